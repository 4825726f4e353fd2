"""Solving from the window: its options, its progress, and the trade-off."""
