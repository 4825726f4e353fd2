"""The time axis that all lines share.

Where periods are dates, a time is wall-clock seconds since 1970, with no time zone and no daylight saving.
Otherwise it is in the problem's time unit from the start of the horizon, and a period is as long as the
largest capacity in it.
"""

from bisect import bisect_left, bisect_right
from datetime import datetime, timedelta
from itertools import accumulate

from solver.problem import Line, Problem
from solver.tolerances import ROUNDING

Span = tuple[float, float]
_EPOCH = datetime(1970, 1, 1)


def to_axis(moment: datetime) -> float:
    return (moment - _EPOCH).total_seconds()


def to_datetime(time: float) -> datetime:
    return _EPOCH + timedelta(seconds=round(time, 3))


def period_edges(problem: Problem) -> list[float]:
    """Where each period starts, then where the horizon ends."""
    if problem.period_dates:
        return [to_axis(date) for date in problem.period_dates]
    lengths = (max(times) for times in zip(*(line.capacity for line in problem.lines), strict=True))
    return [0.0, *accumulate(lengths)]


class LineClock:
    """Places a line's used capacity on the axis, pausing over its stops."""

    def __init__(self, problem: Problem, line: Line, edges: list[float]) -> None:
        self._capacity, self._edges = line.capacity, edges
        self._spans: list[list[Span]] = [[] for _ in line.capacity]
        if line.working_times is not None:
            for opens, closes in line.working_times:
                self._add(to_axis(opens), to_axis(closes))
        else:
            for period, time in enumerate(line.capacity):
                if time > 0:
                    end = edges[period + 1] if problem.period_dates else edges[period] + time
                    self._spans[period].append((edges[period], end))
        self._worked = [[0.0, *accumulate(end - start for start, end in spans)] for spans in self._spans]

    def _add(self, start: float, end: float) -> None:
        edges = self._edges
        for period in range(max(bisect_right(edges, start) - 1, 0), min(bisect_left(edges, end), len(self._spans))):
            self._spans[period].append((max(start, edges[period]), min(end, edges[period + 1])))

    def time(self, period: int, used: float, *, starting: bool = False) -> float:
        """When `used` of the period's capacity has gone by. What is `starting` at a stop waits for its end."""
        spans, worked = self._spans[period], self._worked[period]
        if not spans or self._capacity[period] <= 0:
            return self._edges[period]
        elapsed = used / self._capacity[period] * worked[-1]
        nudge = worked[-1] * (ROUNDING if starting else -ROUNDING)
        index = min(max(bisect_right(worked, elapsed + nudge) - 1, 0), len(spans) - 1)
        return spans[index][0] + elapsed - worked[index]

    def stops(self) -> list[Span]:
        """The spans of the horizon in which the line is not available."""
        stops, since = [], self._edges[0]
        for start, end in (span for spans in self._spans for span in spans):
            if start > since:
                stops.append((since, start))
            since = end
        if since < self._edges[-1]:
            stops.append((since, self._edges[-1]))
        return stops
