"""A time axis on which nights, weekends and other times when no line works take hardly any room."""

from collections.abc import Iterable, Sequence
from typing import TypeVar, cast

import numpy as np

from solver import Problem
from solver.problem import Floats
from solver.scheduling.clock import SECONDS, Span, between, joined, to_axis

Times = TypeVar("Times", float, Floats)
_SHORTEST = 3 * SECONDS["hours"]
"""Breaks, and the gap between two shifts, keep their length."""
_SHARE = 0.05
"""Of its length, what a folded stretch keeps, so that a weekend still looks longer than a night."""


class Folding:
    """Maps a time to its place on the folded axis, and back. With no spans, the two are the same."""

    def __init__(self, spans: Sequence[Span] = ()) -> None:
        self.spans: Floats = np.array(spans, dtype=float).reshape(-1, 2)
        saved = np.cumsum((1 - _SHARE) * np.diff(self.spans).ravel())
        self._times = self.spans.ravel()
        self._saved = np.column_stack([np.append(0, saved)[:-1], saved]).ravel()
        self._places = self._times - self._saved

    def place(self, time: Times) -> Times:
        return cast(Times, time - np.interp(time, self._times, self._saved)) if len(self.spans) else time

    def time(self, place: float) -> float:
        return place + float(np.interp(place, self._places, self._saved)) if len(self.spans) else place

    def next_unfolded(self, time: float) -> float:
        at = int(self._times.searchsorted(time, side="right"))
        return float(self._times[at]) if at % 2 else time


def open_times(problem: Problem) -> list[Span]:
    """When any line can work. A shift on offer counts, so that deciding it moves nothing."""
    if not problem.period_dates or any(line.working_times is None and any(line.capacity) for line in problem.lines):
        return [(problem.period_edges[0], problem.period_edges[-1])]
    dated = {span for line in problem.lines for span in line.working_times or ()}
    dated.update(span for shift in problem.optional_shifts.values() for span in shift.spans)
    return [(to_axis(start), to_axis(end)) for start, end in dated]


def closed_times(problem: Problem, since: float, also_open: Iterable[Span] = ()) -> list[Span]:
    """From `since` to the horizon's end."""
    worked = joined([*open_times(problem), *also_open])
    closed = between(worked, since, problem.period_edges[-1]) if worked else ()
    return [(start, end) for start, end in closed if end - start >= _SHORTEST]
