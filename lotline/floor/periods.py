"""Times of one plan as times of another, where periods are not dates.

Such a plant's axis counts from its first period and follows its capacities, so only the periods' names last.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise

from io_excel.saved.issued import NamedSpan
from lotline import formats
from solver import Problem
from solver.reporting.run_parts import Part


def named_periods(problem: Problem) -> tuple[NamedSpan, ...]:
    """Nothing where periods are dates."""
    spans = () if problem.period_dates else pairwise(problem.period_edges)
    return tuple((formats.period_title(problem, period), *span) for period, span in enumerate(spans))


def spans_onto(spans: Iterable[NamedSpan], old: Sequence[NamedSpan], new: Sequence[NamedSpan]) -> list[NamedSpan]:
    """Spans of whole periods, one for each period that both have."""
    places = {name: (start, end) for name, start, end in new}
    return [
        (owner, *places[name])
        for owner, since, until in spans
        for name, start, end in old
        if name in places and since <= (start + end) / 2 <= until and start < end
    ]


def parts_onto(parts: Iterable[Part], old: Sequence[NamedSpan], new: Sequence[NamedSpan]) -> list[Part]:
    """Each keeps its place in its period. Those in a period that `new` lacks are left out."""
    if old == new:
        return list(parts)
    places, starts, moved = {name: (start, end) for name, start, end in new}, [start for _, start, _ in old], []
    for part in parts if old else ():
        name, since, until = old[max(bisect_right(starts, (part.start + part.end) / 2) - 1, 0)]
        if name in places:
            first, last = places[name]
            scale = (last - first) / (until - since) if until > since else 0.0
            start, end = (min(first + max(time - since, 0.0) * scale, last) for time in (part.start, part.end))
            moved.append(part._replace(start=start, end=end))
    return moved
