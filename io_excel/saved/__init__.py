"""Saved work and recovery copies: every scenario in one file."""
