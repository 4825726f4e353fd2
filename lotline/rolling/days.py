"""After a roll, further periods are planned by day. What was planned for them as a whole is laid onto their days."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from lotline.rolling.state import Closing, LineState
from solver import Line, Lot, Problem, Run
from solver.tolerances import NEGLIGIBLE


def first_periods(old: Problem, done: int, new: Problem) -> list[int]:
    """For each of the old periods that are left, and for their end: the new period that begins with it."""
    if not old.period_dates or not new.period_dates or new.period_columns is None:
        return list(range(len(old.periods) - done + 1))
    return [bisect_left(new.period_dates, date) for date in old.period_dates[done:]]


def on_new_periods(closing: Closing, old: Problem, done: int, new: Problem) -> Closing:
    firsts = first_periods(old, done, new)
    bought = np.zeros_like(new.demand)
    bought[:, firsts[:-1]] = closing.bought
    lines = (
        _laid_out(state, line, firsts, new.whole_units) for state, line in zip(closing.lines, new.lines, strict=True)
    )
    return closing._replace(lines=tuple(lines), bought=bought)


def _laid_out(state: LineState, line: Line, firsts: list[int], whole: bool) -> LineState:
    days = _Days(line, firsts, whole)
    reserved: dict[int, float] = {}
    for period, time in state.reserved.items():
        reserved |= {lot.period: lot.setup_time for lot in days.take(Lot(period, time, 0.0), 1.0)}
    runs = []
    for product, lots in state.runs:
        pace = line.rates[product].time_per_unit if product in line.rates else 0.0
        runs.append(Run(product, tuple(part for lot in lots for part in days.take(lot, pace))))
    return LineState(state.setup, tuple(runs), reserved)


class _Days:
    """Fills each period's days from the first. What does not fit stays on the last that has any time."""

    def __init__(self, line: Line, firsts: list[int], whole: bool) -> None:
        self._capacity, self._free, self._firsts, self._whole = line.capacity, list(line.capacity), firsts, whole
        self._reached = 0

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
