"""Making a late order in time on the data as it is, whatever that costs."""

import time

from lotline.editing.starts import fitted_to_the_clock, keeping_locks
from lotline.orders.more_output import Shortfall, due_time, plans_with
from lotline.orders.slips import lateness, slipping
from solver import Evaluation
from solver.reporting.orders import order_status
from solver.tolerances import NEGLIGIBLE

_SECONDS = 3.0


def expedited(evaluation: Evaluation, index: int) -> Evaluation | None:
    """Of the plans with a run added for it that have it on time, one that makes the fewest other orders later."""
    problem, order, deadline = evaluation.problem, evaluation.problem.orders[index], time.monotonic() + _SECONDS
    if order.period is None:
        return None
    cell = order.product, order.period
    lacking = float(evaluation.backlog[cell] + evaluation.short[cell] - order_status(evaluation).behind[index])
    shortfall = Shortfall(
        order.product,
        lacking if lacking > NEGLIGIBLE else order.quantity,
        order.period,
        due_time(problem, order.product, order.due, order.period),
    )
    found = []
    for plan in plans_with(evaluation, shortfall):
        kept = keeping_locks(problem, evaluation.plan, fitted_to_the_clock(problem, plan))
        if kept and not lateness(order_status(kept))[index]:
            found.append(kept)
        if time.monotonic() > deadline:
            break
    return min(found, key=lambda each: (len(slipping(evaluation, each)), each.shortage, each.cost), default=None)
