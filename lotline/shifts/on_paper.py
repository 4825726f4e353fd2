"""A line's time, cut into its shifts, each with its breaks and stops."""

from collections.abc import Iterator
from typing import NamedTuple

from solver import Problem
from solver.scheduling.clock import SECONDS, Span, between, to_axis, to_minute

_WEEK = 7 * SECONDS["days"]
_A_MONDAY = 4 * SECONDS["days"]
"""On the time axis, which begins on a Thursday."""


class ShiftPart(NamedTuple):
    """What of a shift lies in some stretch of time. Time outside all shifts has no `hours`."""

    name: str
    span: Span
    hours: Span | None = None
    breaks: tuple[Span, ...] = ()
    stops: tuple[Span, ...] = ()

    @property
    def title(self) -> str:
        return (self.name or clock_span(self.hours)) if self.hours else "Overtime"

    @property
    def facts(self) -> list[str]:
        own = [clock_span(self.hours)] if self.name and self.hours else []
        pauses = [(each, "break") for each in self.breaks] + [(each, "line stopped") for each in self.stops]
        return own + [f"{kind} {clock_span(span)}" for span, kind in sorted(pauses)]


def clock_span(span: Span) -> str:
    return " to ".join(f"{to_minute(time):%H:%M}" for time in span)


def shift_parts(problem: Problem, line: int, start: float, end: float) -> Iterator[ShiftPart]:
    """They cover all the time from `start` to `end`, in order. Of two that overlap, the earlier has the time."""
    stops, since = problem.clocks[line].stops(), start
    begins = to_axis(problem.plan_from) if problem.plan_from else start
    for week in range(int((start - _A_MONDAY) // _WEEK) - 1, int((end - _A_MONDAY) // _WEEK) + 1):
        for name, weekly in problem.lines[line].shifts:
            spans = [(_A_MONDAY + week * _WEEK + opens, _A_MONDAY + week * _WEEK + closes) for opens, closes in weekly]
            hours = spans[0][0], spans[-1][1]
            first, last = max(hours[0], since), min(hours[1], end)
            if first < last:
                if since < first:
                    yield ShiftPart("", (since, first))
                within = [(max(opens, first, begins), min(closes, last)) for opens, closes in stops]
                breaks = [part for span in within for part in between(spans, *span)]
                stopped = tuple(part for span in within for part in between(breaks, *span))
                yield ShiftPart(name, (first, last), hours, tuple(breaks), stopped)
                since = last
    if since < end:
        yield ShiftPart("", (since, end))


def shift_at(problem: Problem, line: int, time: float) -> str:
    """Blank on a line with no Shifts. A start may lie a hair before its shift, by rounding."""
    return next(shift_parts(problem, line, time + 1, time + 2)).title if problem.lines[line].shifts else ""
