"""The time axis that all lines share.

Where periods are dates, a time is wall-clock seconds since 1970, with no time zone and no daylight saving.
Otherwise it is in the problem's time unit from the start of the horizon, and a period is as long as the
largest capacity in it.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import accumulate
from typing import TypeVar

from solver.tolerances import ROUNDING

Span = tuple[float, float]
Time = TypeVar("Time", float, datetime)
SECONDS = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "days": 86400.0}
_EPOCH = datetime(1970, 1, 1)
_STORED_ERROR = 0.0006
"""Seconds by which a start that a workbook stored to the nearest millisecond may be off."""


def to_axis(moment: datetime) -> float:
    return (moment - _EPOCH).total_seconds()


def to_datetime(time: float) -> datetime:
    return _EPOCH + timedelta(seconds=round(time, 3))


def as_stored(time: float) -> float:
    """To the millisecond, which is all that a workbook holds. Rounding up could push a row's end past a stop."""
    return math.floor(1000 * time + 0.002) / 1000


def to_minute(time: float) -> datetime:
    """The minute that Excel shows for it: the seconds are rounded, and then left out."""
    return to_second(time).replace(second=0)


def to_second(time: float) -> datetime:
    return (to_datetime(time) + timedelta(seconds=0.5)).replace(microsecond=0)


class LineClock:
    """Places a line's used capacity on the axis, pausing over its stops."""

    def __init__(
        self,
        capacity: Sequence[float],
        working_times: Iterable[tuple[datetime, datetime]] | None,
        edges: Sequence[float],
        dated: bool,
    ) -> None:
        self._capacity, self._edges, self._least_nudge = capacity, edges, _STORED_ERROR if dated else 0.0
        self._spans: list[list[Span]] = [[] for _ in capacity]
        if working_times is not None:
            for opens, closes in working_times:
                self._add(to_axis(opens), to_axis(closes))
        else:
            for period, time in enumerate(capacity):
                if time > 0:
                    end = edges[period + 1] if dated else edges[period] + time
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
        nudge = max(worked[-1] * ROUNDING, self._least_nudge) * (1 if starting else -1)
        index = min(max(bisect_right(worked, elapsed + nudge) - 1, 0), len(spans) - 1)
        return spans[index][0] + elapsed - worked[index]

    def used_by(self, period: int, time: float) -> float:
        """How much of the period's capacity has gone by at that time."""
        worked = 0.0
        for start, end in self._spans[period]:
            if time <= start:
                break
            worked += min(time, end) - start
        return worked / self.stretch(period)

    def stretch(self, period: int) -> float:
        """The time on the axis that one unit of capacity takes."""
        worked, capacity = self._worked[period][-1], self._capacity[period]
        return worked / capacity if worked > 0 and capacity > 0 else 1.0

    def open_spans(self, period: int) -> list[Span]:
        return self._spans[period]

    def spans(self, period: int, since: float, until: float) -> list[Span]:
        """Where that part of the period's capacity lies."""
        if until <= since:
            return []
        first, last = self.time(period, since, starting=True), self.time(period, until)
        return [(max(a, first), min(b, last)) for a, b in self._spans[period] if max(a, first) < min(b, last)]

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


def joined(spans: Iterable[tuple[Time, Time]]) -> list[tuple[Time, Time]]:
    whole: list[tuple[Time, Time]] = []
    for start, end in sorted(spans):
        if whole and start <= whole[-1][1]:
            whole[-1] = whole[-1][0], max(end, whole[-1][1])
        else:
            whole.append((start, end))
    return whole


def between(stops: list[tuple[Time, Time]], start: Time, end: Time) -> Iterator[tuple[Time, Time]]:
    """The parts of a span that lie outside the stops, which are sorted and disjoint."""
    index = bisect_right(stops, start, key=lambda stop: stop[1])
    while index < len(stops) and stops[index][0] < end:
        if stops[index][0] > start:
            yield start, stops[index][0]
        start, index = stops[index][1], index + 1
    if start < end:
        yield start, end
