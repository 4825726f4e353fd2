"""The rest of the old plan on the rolled data, which has the same products and lines in the same order."""

import numpy as np

from lotline.editing.carrying import resupplied
from lotline.editing.layout import refit_changeovers
from lotline.rolling.days import first_periods
from lotline.rolling.state import Actuals, Closing, close_periods
from solver import Plan, Problem
from solver.clock import period_edges
from solver.plan import Runs, Starts


def remaining_plan(old: Problem, plan: Plan, done: int, closing: Closing, new: Problem) -> Plan:
    """`closing` is on the new periods."""
    runs = tuple(refit_changeovers(new, line, state.runs) for line, state in zip(new.lines, closing.lines, strict=True))
    firsts, left = first_periods(old, done, new), len(old.periods) - done
    before = close_periods(old, plan, done, Actuals()).stock[:, None] - old.demand[:, done:].cumsum(axis=1)
    after = new.opening_stock[:, None] - new.demand.cumsum(axis=1)
    changed = ~np.isclose(before, after[:, np.array(firsts[1:], int) - 1]).all(axis=1)
    changed |= new.demand[:, firsts[-1] :].any(axis=1) | (firsts[-1] > left) | (left == 0)
    return resupplied(new, Plan(runs, closing.bought, _starts(plan, done, closing, old, runs)), changed)


def _starts(plan: Plan, done: int, closing: Closing, old: Problem, runs: Runs) -> Starts | None:
    """The rows keep their times where they are the very rows that were left."""
    if plan.starts is None or any(state.reserved for state in closing.lines):
        return None
    shift, starts = 0.0 if old.period_dates else period_edges(old)[done], []
    for before, after, times in zip(plan.runs, runs, plan.starts, strict=True):
        rows = [(run.product, lot.period - done, *lot[1:3]) for run in before for lot in run.lots]
        left = [row for row in rows if row[1] >= 0]
        if left != [(run.product, *lot[:3]) for run in after for lot in run.lots]:
            return None
        starts.append(tuple(time - shift for time in times[len(rows) - len(left) :]))
    return tuple(starts)
