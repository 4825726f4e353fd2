"""Choosing and comparing scenarios."""
