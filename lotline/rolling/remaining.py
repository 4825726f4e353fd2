"""The rest of the old plan on the rolled data, which has the same products and lines in the same order."""

from bisect import bisect_left
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lotline.editing.carrying import resupplied
from lotline.editing.days import Places, fitted_to_days, new_days, onto_days
from lotline.editing.starts import fitted_to_the_clock, timed_again
from lotline.rolling.state import Actuals, Closing, close_periods
from solver import Evaluation, Plan, Problem


def places_after(old: Problem, done: int, new: Problem) -> Places:
    """The old periods count from the first that is left."""
    firsts = list(range(len(old.periods) - done + 1))
    if old.period_dates and new.period_dates and new.period_columns is not None:
        firsts = [bisect_left(new.period_dates, date) for date in old.period_dates[done:]]
    return {period: range(first, end) for period, (first, end) in enumerate(pairwise(firsts))}


def remaining_plan(before: Evaluation, done: int, closing: Closing, new: Problem) -> tuple[Plan, list[str]]:
    """With notes on what it had to give up."""
    old, places, offered = before.problem, places_after(before.problem, done, new), frozenset(new.optional_shifts)
    shifts, locked = before.plan.shifts & offered, before.plan.locked_shifts & offered
    new = new.working(shifts)
    timed, runs = before.timetable.rows if before.timetable else [], []
    for line, state in enumerate(closing.lines):
        starts = [(row.product, row.period - done, row.start) for row in timed if row.line == line]
        runs.append(onto_days(new, line, state.runs, places, starts))
    bought = np.zeros_like(new.demand)
    bought[:, [days[0] for days in places.values()]] = closing.bought
    changed = _needs_changed(before, done, new, places)
    rest = replace(before.plan, runs=tuple(runs), external=bought, starts=None, shifts=shifts, locked_shifts=locked)
    supplied = resupplied(new, rest, changed)
    left = timed_again(old, before.plan, new, supplied)
    if before.valid and new_days(places):
        return fitted_to_days(new, left, places, before.short[:, done:].sum(axis=1))
    plan = fitted_to_the_clock(new, left)
    if plan.runs == left.runs:
        return plan, []
    return plan, ["Some runs were delayed or trimmed, to fit the components and crews."]


def _needs_changed(before: Evaluation, done: int, new: Problem, places: Places) -> NDArray[np.bool_]:
    """By product: whether its purchases were planned for another stock, demand or periods."""
    old, ends = before.problem, [days[-1] for days in places.values()]
    if not places or new_days(places):
        return np.ones(len(new.products), dtype=bool)
    planned = close_periods(old, before.plan, done, Actuals()).stock[:, None] - old.demand[:, done:].cumsum(axis=1)
    present = new.opening_stock[:, None] - new.demand.cumsum(axis=1)
    changed = ~np.isclose(planned, present[:, ends]).all(axis=1) | new.demand[:, ends[-1] + 1 :].any(axis=1)
    return np.asarray(changed | ~np.isclose(old.receipts[:, done:].sum(axis=1), new.receipts.sum(axis=1)))
