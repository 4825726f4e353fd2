"""The forecast from history, and the cover curve."""
