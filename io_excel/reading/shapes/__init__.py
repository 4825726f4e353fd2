"""Turns each recognised table, whatever its shape, into its table of the clean form."""
