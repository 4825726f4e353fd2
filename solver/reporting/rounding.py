"""How shares are rounded for people. Screen, paper, Excel and the command line all show these values."""

import math

from solver.tolerances import NEGLIGIBLE, ROUNDING


def service_shown(share: float) -> float:
    """Down to a tenth of a percent, so that 100 % means all."""
    return math.floor(1000 * share + NEGLIGIBLE) / 1000


def use_shown(share: float) -> float:
    return round(share, 2)


def gap_digits(gap: float) -> int:
    """The decimals of its percentage."""
    return 2 if gap < 0.001 else 1


def gap_shown(gap: float) -> float:
    """Up, since it is a promise. What is only a solver's noise is 0."""
    steps = 100 * 10.0 ** gap_digits(gap)
    return math.ceil(gap * steps - ROUNDING) / steps if gap >= NEGLIGIBLE else 0.0
