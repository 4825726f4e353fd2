"""How an update went, in a few sentences."""

from collections.abc import Sequence
from datetime import datetime

from io_excel.findings import listed
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.daily.stops import Stop
from lotline.daily.update import Updated
from lotline.floor.changes import change_counts
from lotline.orders.fresh import OrderChange, order_changes
from solver import Evaluation


def new_or_changed_orders(before: Scenario, after: Scenario) -> list[OrderChange]:
    """Without those that are gone because their day has come."""
    old, new = before.book.problem, after.book.problem
    if not (old.orders or new.orders):
        return []
    over = set(old.periods) - set(new.periods)

    def has_shipped(change: OrderChange) -> bool:
        if isinstance(change.due, datetime) and new.period_dates:
            return change.order is None and change.due <= new.period_dates[0]
        return change.order is None and change.due in over

    return [change for change in order_changes(before, after) if not has_shipped(change)]


def outcome_text(brought: Updated, evaluation: Evaluation, stops: Sequence[Stop]) -> str:
    problem, counts = evaluation.problem, change_counts(brought.changes(evaluation))
    begins = formats.day_and_time(problem.plan_from) if problem.plan_from else formats.period_title(problem, 0)
    sentences = [f"The plan now begins {'on' if problem.period_dates else 'with'} {begins}."]
    sentences += [f"{stop.line} is down until {formats.day_and_time(stop.end)}." for stop in stops]
    if brought.attainment is not None:
        sentences.append(f"{formats.line_use(brought.attainment)} of what was planned was made.")
    near = "the next seven days" if problem.period_dates else "the first period"
    if told := [f"{count:,} {kind}" for kind, count in counts.items() if count]:
        sentences.append(f"Runs in {near}: {listed(told)}.")
    return " ".join(sentences)
