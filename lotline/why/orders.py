"""Why one order is late or short."""

from lotline.orders.slips import lateness
from lotline.why.causes import Cause, find_causes
from solver import Evaluation, Problem
from solver.reporting.orders import order_status
from solver.tolerances import UNSEEN


def order_causes(evaluation: Evaluation, index: int, *, optimal: bool = False) -> list[Cause]:
    """Those of its product, from its own period until it is ready, in time order."""
    status, order = order_status(evaluation), evaluation.problem.orders[index]
    if order.period is None or not lateness(status)[index]:
        return []
    ready = int(status.ready_period[index])
    end = order.period + 1 if status.short[index] else len(evaluation.problem.periods) if ready < 0 else ready
    causes = find_causes(evaluation, optimal=optimal, only=(order.product, range(order.period, end)))
    return sorted((cause for cause in causes if cause.kind != "bought"), key=lambda cause: cause.period)


def columns_to_plan_by_day(evaluation: Evaluation, index: int) -> int | None:
    """For a late order whose due day the search cannot see: the Plan by day that would show it."""
    problem: Problem = evaluation.problem
    status, period = order_status(evaluation), problem.orders[index].period
    if period is None or status.by_day[index] or not lateness(status)[index]:
        return None
    return problem.columns[period] + 1


def helps(before: Evaluation, after: Evaluation, index: int) -> bool:
    old, new = order_status(before), order_status(after)
    return bool(lateness(new)[index] < lateness(old)[index] or new.short[index] < old.short[index] - UNSEEN)
