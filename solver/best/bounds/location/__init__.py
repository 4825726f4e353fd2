"""The facility-location LP: a bound for plants whose tight model is too slow to solve."""
