"""Deciding on optional shifts."""
