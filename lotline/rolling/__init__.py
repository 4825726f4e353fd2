"""Rolling forward: the first periods are done, and new ones are added."""
