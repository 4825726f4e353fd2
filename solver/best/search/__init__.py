"""The ways to find a better plan."""
