"""The rest of the old plan on the rolled data, which has the same products and lines in the same order."""

import numpy as np

from lotline.editing.carrying import resupplied
from lotline.editing.layout import refit_changeovers
from lotline.editing.starts import timed_again
from lotline.rolling.days import first_periods
from lotline.rolling.state import Actuals, Closing, close_periods
from solver import Plan, Problem


def remaining_plan(old: Problem, plan: Plan, done: int, closing: Closing, new: Problem) -> Plan:
    """`closing` is on the new periods."""
    runs = tuple(refit_changeovers(new, line, state.runs) for line, state in zip(new.lines, closing.lines, strict=True))
    firsts, left = first_periods(old, done, new), len(old.periods) - done
    before = close_periods(old, plan, done, Actuals()).stock[:, None] - old.demand[:, done:].cumsum(axis=1)
    after = new.opening_stock[:, None] - new.demand.cumsum(axis=1)
    changed = ~np.isclose(before, after[:, np.array(firsts[1:], int) - 1]).all(axis=1)
    changed |= new.demand[:, firsts[-1] :].any(axis=1) | (firsts[-1] > left) | (left == 0)
    changed |= ~np.isclose(old.receipts[:, done:].sum(axis=1), new.receipts.sum(axis=1))
    return timed_again(old, plan, new, resupplied(new, Plan(runs, closing.bought), changed))
