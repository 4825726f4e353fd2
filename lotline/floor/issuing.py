"""Keeping the record of what the floor holds, as lists and change notices go out."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime

from io_excel.saved.issued import Issued, NamedSpan
from lotline import formats
from lotline.floor.periods import named_periods, parts_onto, spans_onto
from solver import Evaluation, Problem
from solver.reporting.run_parts import Part, parts_between, run_parts
from solver.scheduling.clock import SECONDS, Span, between, joined, to_axis

_KEPT_BEHIND = 14 * SECONDS["days"]
"""An update that is undone goes back in time, and must find what had been issued for then."""


def plan_begins(problem: Problem) -> float:
    return to_axis(problem.plan_from) if problem.plan_from else problem.period_edges[0]


def version_title(issued: Issued) -> str:
    return f"Version {issued.version}, issued {formats.day(issued.at)} {issued.at:%Y %H:%M}"


def in_times_of(problem: Problem, issued: Issued) -> Issued:
    """The record on that problem's axis. It covers nothing where only one of the two has dates."""
    periods = named_periods(problem)
    if periods == issued.periods:
        return issued
    parts, rest = (tuple(parts_onto(own, issued.periods, periods)) for own in (issued.parts, issued.rest))
    spans = _tidy(spans_onto(issued.spans or (), issued.periods, periods))
    return replace(issued, parts=parts, rest=rest, spans=spans, periods=periods)


def after_issue(issued: Issued | None, evaluation: Evaluation, spans: Iterable[NamedSpan], at: datetime) -> Issued:
    """The record once the plan has gone out for those lines and times; all others stay as they were.

    Where the floor already holds just that, it is a reprint, and `issued` comes back as it is.
    """
    problem, plan = evaluation.problem, run_parts(evaluation)
    now, old = plan_begins(problem), in_times_of(problem, issued) if issued else None
    fresh = _tidy((line, max(start, now), end) for line, start, end in spans)
    parts = _within(plan, fresh)
    listed = {part.id for part in parts}
    had = [(line.name, *span) for line in problem.lines for span in old.covers(line.name)] if old else []
    oldest = now - _KEPT_BEHIND if problem.period_dates else -math.inf
    covered = _tidy((line, max(start, oldest), end) for line, start, end in (*had, *fresh))
    rest = _outside((part for part in plan if part.id in listed), covered)
    if issued and old:
        known = _within(old.parts, fresh), [part for part in old.rest if part.id in listed]
        if _tidy([*had, *fresh]) == _tidy(had) and all(map(_same, known, (parts, rest))):
            return issued
        parts += _outside(_within(old.parts, covered), fresh)
        others = {part.id for part in parts} - listed
        rest += _outside((part for part in old.rest if part.id in others), covered)
    return Issued(
        at,
        min((start for _, start, _ in covered), default=now),
        max((end for _, _, end in covered), default=now),
        _in_order(problem, parts),
        issued.version + 1 if issued else 1,
        covered,
        _in_order(problem, rest),
        named_periods(problem),
    )


def _by_line(spans: Iterable[NamedSpan]) -> dict[str, list[Span]]:
    lines: dict[str, list[Span]] = defaultdict(list)
    for line, start, end in spans:
        lines[line] += [(float(start), float(end))] if start < end else []
    return lines


def _tidy(spans: Iterable[NamedSpan]) -> tuple[NamedSpan, ...]:
    return tuple((line, *span) for line, own in sorted(_by_line(spans).items()) for span in joined(own))


def _within(parts: Iterable[Part], spans: Iterable[NamedSpan]) -> list[Part]:
    lines = _by_line(spans)
    return [cut for part in parts for span in lines[part.line] for cut in parts_between([part], *span)]


def _outside(parts: Iterable[Part], spans: Iterable[NamedSpan]) -> list[Part]:
    gaps = {line: list(between(own, -math.inf, math.inf)) for line, own in _by_line(spans).items()}
    always = [(-math.inf, math.inf)]
    return [cut for part in parts for gap in gaps.get(part.line, always) for cut in parts_between([part], *gap)]


def _in_order(problem: Problem, parts: Iterable[Part]) -> tuple[Part, ...]:
    lines = {line.name: index for index, line in enumerate(problem.lines)}
    return tuple(sorted(parts, key=lambda part: (lines[part.line], part.start)))


def _same(these: Sequence[Part], those: Sequence[Part]) -> bool:
    return set(these) == set(those)
