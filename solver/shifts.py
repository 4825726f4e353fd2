"""Shifts that a plan may work or leave."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from solver.scheduling.clock import joined

ShiftKey = tuple[int, datetime]
"""A line's position, and the `start` of one of its optional shifts."""
Spans = tuple[tuple[datetime, datetime], ...]


class OptionalShift(NamedTuple):
    """One that comes round every week is one of these for each week."""

    start: datetime
    """With `end`, as the workbook states it. No two of a line's have the same."""
    end: datetime
    spans: Spans
    """The time that it adds: within the horizon, and without breaks, downtime or what the line has anyway."""
    cost: float
    name: str = ""


@dataclass(frozen=True)
class Offers:
    """A line's optional shifts, with the time that it has without them."""

    shifts: tuple[OptionalShift, ...]
    """In time order."""
    regular_capacity: tuple[float, ...]
    regular_times: Spans
    worked: frozenset[datetime] = frozenset()
    """The starts of those that the line's capacity and working times include."""
    undecided: frozenset[datetime] = frozenset()
    """Those of them that a bound must be free to leave, and to save the cost of."""

    def spans_of(self, starts: Collection[datetime]) -> Spans:
        return tuple(joined(span for shift in self.shifts if shift.start in starts for span in shift.spans))


def seconds_in_periods(spans: Spans, dates: Sequence[datetime]) -> list[float]:
    """The spans are disjoint."""
    return [
        sum(
            (min(end, closes) - max(start, opens)).total_seconds()
            for start, end in spans
            if start < closes and opens < end
        )
        for opens, closes in zip(dates, dates[1:], strict=False)
    ]
