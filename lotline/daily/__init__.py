"""The daily routine: what was made, where the plant stands now, and what is left of the plan."""
