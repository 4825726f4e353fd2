"""The few tolerances, from the finest to the coarsest."""

TINY = 1e-12
"""Keeps a division away from zero, or tells two floats apart."""
ROUNDING = 1e-9
"""What sums of floats are off by."""
LP_NOISE = 1e-7
"""What an LP solver's values are off by."""
NEGLIGIBLE = 1e-6
"""An amount that counts as nothing."""
RULE_SLACK = 1e-5
"""By how much a rule may be missed and still hold."""
SLIVER = 1e-4
"""An amount, or a share of a period, too small to plan with or to draw."""
UNSEEN = 1e-3
"""An amount too small to tell a planner about."""
