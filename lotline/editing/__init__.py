"""Changes to a plan and to its tables."""
