"""The timeline and the run lists on paper."""
