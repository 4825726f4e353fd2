"""Decides which job each free worker gets."""
