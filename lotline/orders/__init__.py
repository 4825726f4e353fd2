"""Orders: how they stand, what a change does to them, and when a new one can be promised."""
