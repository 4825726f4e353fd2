"""The marks along the time axis: periods, and finer or coarser ones to suit the zoom."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QFontMetrics

from lotline import formats
from lotline.folding import Folding, closed_times
from solver import Problem
from solver.reporting.notation import written
from solver.scheduling.clock import Span, to_datetime
from solver.tolerances import ROUNDING

HOUR, DAY = 3600, 86400


class Mark(NamedTuple):
    start: float
    end: float
    text: str


class Ruler:
    def __init__(self, problem: Problem, also_open: Sequence[Span] = (), folded: bool = False) -> None:
        """It reaches back over whole days, to the earliest of the times that are `also_open`."""
        self.problem, self.also_open, self.folded = problem, also_open, folded
        self.edges = problem.period_edges
        earliest = min([self.edges[0], *(start for start, _ in also_open)])
        self.start = self.edges[0] - math.ceil((self.edges[0] - earliest) / DAY) * DAY
        self.closed = closed_times(problem, self.start, also_open)
        self.folding = Folding(self.closed if folded else ())
        self.places = self.folding.place(np.array(self.edges))
        """Those of the edges."""
        midnights = self.folding.place(self.start + DAY * np.arange(15.0))
        self._working_day = float(np.diff(midnights[: max(int((self.edges[-1] - self.start) / DAY), 1) + 1]).max())
        self._titles = [formats.period_title(problem, period) for period in range(len(problem.periods))]
        self._daily = bool(problem.period_dates) and self.edges[-1] - self.edges[0] <= DAY * len(self._titles)
        self._brief = [title.removeprefix("Period ") for title in self._titles]
        self._month_names = [f"{date:%b %Y}" for date in problem.period_dates or ()]
        if dates := problem.period_dates:
            self._brief = [f"{date:%a} {date.day}" if self._daily else f"{date.day} {date:%b}" for date in dates[:-1]]

    def period_at(self, time: float) -> int | None:
        period = bisect_right(self.edges, time) - 1
        return period if 0 <= period < len(self._titles) else None

    def visible(self, start: float, end: float) -> range:
        return range(max(bisect_right(self.edges, start) - 1, 0), min(bisect_left(self.edges, end), len(self._titles)))

    def rows(self, start: float, end: float, width: float, metrics: QFontMetrics) -> tuple[list[Mark], list[Mark]]:
        """The upper and the lower row of marks."""
        scale = width / (self.folding.place(end) - self.folding.place(start))
        upper, lower = self._rows(start, end, scale, metrics)
        if start < self.edges[0] and not (lower and lower[0].start < self.edges[0]):
            roomy = self._working_day * scale >= 52
            days = [(time, to_datetime(time)) for time in _multiples(self.start, self.edges[0], DAY)]
            lower = [Mark(at, at + DAY, f"{day:%a} {day.day}" if roomy else str(day.day)) for at, day in days] + lower
        return upper, lower

    def _rows(self, start: float, end: float, scale: float, metrics: QFontMetrics) -> tuple[list[Mark], list[Mark]]:
        shown, room = self.visible(start, end), (self.places[-1] - self.places[0]) / len(self._titles) * scale
        if not self.problem.period_dates:
            return self._periods(shown, room, metrics), self._numbers(start, end, scale)
        day_width = self._working_day * scale
        if day_width >= 110:
            if any(line.on_shifts for line in self.problem.lines):
                return _days(start, end, in_full=True), self._hours(start, end, scale)
            return self._weeks(shown), _days(start, end, in_full=True)
        if self.problem.period_columns and not self._daily:
            return self._weeks(shown), self._mixed_periods(shown, day_width)
        if self._daily:
            return self._weeks(shown), self._day_periods(shown, day_width, metrics)
        if day_width >= 20:
            return self._periods(shown, room, metrics), _days(start, end, in_full=False)
        return self._months(shown), self._periods(shown, room, metrics)

    def period_row(self, rows: tuple[list[Mark], list[Mark]]) -> list[Mark]:
        """Of the two rows, the finer one whose marks start on periods."""
        starts, ahead = set(self.edges), [mark for mark in rows[1] if mark.end > self.edges[0]]
        return rows[1] if self.problem.period_dates and all(mark.start in starts for mark in ahead) else rows[0]

    def _periods(self, shown: range, room: float, metrics: QFontMetrics) -> list[Mark]:
        def widest(titles: list[str]) -> int:
            return metrics.horizontalAdvance(max(titles, key=len)) + 12

        titles = self._titles if widest(self._titles) <= room else self._brief
        return self._thinned(titles, shown, math.ceil(widest(titles) / max(room, ROUNDING)))

    def _day_periods(self, shown: range, room: float, metrics: QFontMetrics) -> list[Mark]:
        if room >= metrics.horizontalAdvance("Wed 28") + 10:
            return self._thinned(self._brief, shown, 1)
        numbers = [title.split()[1] for title in self._brief]
        return self._thinned(numbers, shown, math.ceil((metrics.horizontalAdvance("28") + 9) / room))

    def _mixed_periods(self, shown: range, day_width: float) -> list[Mark]:
        """Days, then longer periods. A mark that has no room for its text shows none."""
        marks = []
        for period in shown:
            start, end = self.edges[period : period + 2]
            date = to_datetime(start)
            day = f"{date:%a} {date.day}" if day_width >= 52 else str(date.day)
            marks.append(Mark(start, end, day if end - start <= DAY else self._brief[period]))
        return marks

    def _thinned(self, titles: list[str], shown: range, step: int) -> list[Mark]:
        firsts = range(shown.start - shown.start % step, shown.stop, step)
        return [Mark(self.edges[at], self.edges[min(at + step, len(titles))], titles[at]) for at in firsts]

    def _weeks(self, shown: range) -> list[Mark]:
        if len(shown) > 70 or any(self.edges[at + 1] - self.edges[at] > 7 * DAY for at in shown):
            return self._months(shown)
        marks = []
        for week, group in groupby(shown, lambda period: to_datetime(self.edges[period]).isocalendar().week):
            periods = list(group)
            text = f"Week {week}" + (f" · {formats.day(to_datetime(self.edges[periods[0]]))}" if self._daily else "")
            marks.append(Mark(self.edges[periods[0]], self.edges[periods[-1] + 1], text))
        return marks

    def _months(self, shown: range) -> list[Mark]:
        months = groupby(shown, self._month_names.__getitem__)
        groups = [(text, list(group)) for text, group in months]
        return [Mark(self.edges[periods[0]], self.edges[periods[-1] + 1], text) for text, periods in groups]

    def _hours(self, start: float, end: float, scale: float) -> list[Mark]:
        """A mark in a folded night moves on to when work begins."""
        steps = (60, 300, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR)
        step = next((step for step in steps if step * scale >= 48), DAY)
        times = dict.fromkeys(map(self.folding.next_unfolded, _multiples(start, end + step, step)))
        return [Mark(time, until, f"{to_datetime(time):%H:%M}") for time, until in pairwise(times)]

    def _numbers(self, start: float, end: float, scale: float) -> list[Mark]:
        least = 80 / scale
        power = 10 ** math.floor(math.log10(least))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
        return [Mark(time, time + step, written(time, ",.10g")) for time in _multiples(start, end, step)]


def _multiples(start: float, end: float, step: float) -> list[float]:
    return [number * step for number in range(math.floor(start / step), math.ceil(end / step))]


def _days(start: float, end: float, *, in_full: bool) -> list[Mark]:
    write = formats.day if in_full else lambda date: str(date.day)
    return [Mark(time, time + DAY, write(to_datetime(time))) for time in _multiples(start, end, DAY)]
