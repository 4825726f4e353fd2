"""Re-planning: the periods that are over close, and new ones are added."""
