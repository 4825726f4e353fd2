"""The Orders view, and promising a date."""
