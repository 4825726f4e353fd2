"""What another plan, or other data, does to the same orders."""

import numpy as np

from solver import Evaluation
from solver.problem import Floats
from solver.reporting.orders import AFTER_THE_HORIZON, OrderStatus, order_status
from solver.tolerances import UNSEEN

_NEVER = 1e6


def lateness(status: OrderStatus) -> Floats:
    """Days late by order; very many for one that is short or never ready."""
    return np.where(status.status == AFTER_THE_HORIZON, 0.0, np.nan_to_num(status.days_late, nan=_NEVER))


def slipping(before: Evaluation, after: Evaluation) -> list[int]:
    """The orders that become late, later or shorter. Those that only one has, at its end, do not count."""
    shared = slice(min(len(before.problem.orders), len(after.problem.orders)))
    if not shared.stop:
        return []
    old, new = order_status(before), order_status(after)
    worse = (lateness(new)[shared] > lateness(old)[shared]) | (new.short[shared] > old.short[shared] + UNSEEN)
    return [int(order) for order in np.flatnonzero(worse)]
