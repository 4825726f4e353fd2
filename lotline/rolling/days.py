"""After a roll, further periods are planned by day. What was planned for them as a whole is laid onto their days."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from lotline.rolling.state import Closing, LineState
from solver import Evaluation, Line, Lot, Problem, Run
from solver.tolerances import NEGLIGIBLE

_Begun = defaultdict[tuple[int, int], list[float]]
"""By product and period: how much of the period's capacity had gone by when each row began."""


def first_periods(old: Problem, done: int, new: Problem) -> list[int]:
    """For each of the old periods that are left, and for their end: the new period that begins with it."""
    if not old.period_dates or not new.period_dates or new.period_columns is None:
        return list(range(len(old.periods) - done + 1))
    return [bisect_left(new.period_dates, date) for date in old.period_dates[done:]]


def on_new_periods(closing: Closing, before: Evaluation, done: int, new: Problem) -> Closing:
    """Where starts are decisions, each row stays at its time, so that lines still fit each other."""
    firsts, begun = first_periods(before.problem, done, new), [_Begun(list) for _ in new.lines]
    latest = [list(line.capacity) for line in before.problem.lines]
    for row in reversed(before.timetable.rows if before.timetable else []):
        # Starts that were stored are rounded, and may overlap by a moment.
        latest[row.line][row.period] = min(row.begun, latest[row.line][row.period] - (row.ended - row.begun))
        begun[row.line][row.product, row.period - done].insert(0, latest[row.line][row.period])
    bought = np.zeros_like(new.demand)
    bought[:, firsts[:-1]] = closing.bought
    lines = (
        _laid_out(state, line, firsts, new.whole_units, own)
        for state, line, own in zip(closing.lines, new.lines, begun, strict=True)
    )
    return closing._replace(lines=tuple(lines), bought=bought)


def _laid_out(state: LineState, line: Line, firsts: list[int], whole: bool, begun: _Begun) -> LineState:
    days = _Days(line, firsts, whole)
    reserved: dict[int, float] = {}
    for period, time in state.reserved.items():
        reserved |= {lot.period: lot.setup_time for lot in days.take(Lot(period, time, 0.0), 1.0)}
    runs = []
    for product, lots in state.runs:
        pace = line.rates[product].time_per_unit if product in line.rates else 0.0
        parts: list[Lot] = []
        for lot in lots:
            if known := begun[product, lot.period]:
                days.wait(lot.period, known.pop(0))
            parts += days.take(lot, pace)
        runs.append(Run(product, tuple(parts)))
    return LineState(state.setup, tuple(runs), reserved)


class _Days:
    """Fills each period's days from the first. What does not fit stays on the last that has any time."""

    def __init__(self, line: Line, firsts: list[int], whole: bool) -> None:
        self._capacity, self._free, self._firsts, self._whole = line.capacity, list(line.capacity), firsts, whole
        self._reached = 0

    def wait(self, period: int, until: float) -> None:
        """Leaves so much of the period's capacity behind."""
        for day in range(*self._firsts[period : period + 2]):
            self._free[day] = max(min(self._free[day], self._capacity[day] - until), 0.0)
            until -= self._capacity[day]

    def take(self, lot: Lot, pace: float) -> Iterator[Lot]:
        first, end = self._firsts[lot.period : lot.period + 2]
        days = [day for day in range(max(first, self._reached), end) if self._capacity[day] > 0]
        setup_time, quantity = lot.setup_time, lot.quantity
        for day in days[:-1]:
            changing = min(setup_time, self._free[day])
            fits = (self._free[day] - changing) / pace if pace else quantity
            making = min(quantity, float(int(fits)) if self._whole else fits)
            if changing + making > NEGLIGIBLE or setup_time + quantity == 0:
                self._free[day], self._reached = self._free[day] - changing - making * pace, day
                setup_time, quantity = setup_time - changing, quantity - making
                yield Lot(day, changing, making, lot.locked)
                if setup_time + quantity == 0:
                    return
        self._reached = days[-1] if days else max(first, self._reached)
        yield Lot(self._reached, setup_time, quantity, lot.locked)
