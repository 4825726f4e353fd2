"""Downtime as an update sees it: what lies in the time that has passed, and which lines are down now."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from io_excel.book import Tables
from lotline.daily.moment import Cut
from lotline.editing.cells import records, with_span
from solver import Problem
from solver.scheduling.clock import SECONDS, Span, between, joined, to_axis, to_datetime


class Stop(NamedTuple):
    line: str
    start: datetime
    end: datetime


class Stops(NamedTuple):
    spans: dict[str, list[Span]]
    """By line, sorted and disjoint."""

    def past(self, known: Tables, cut: Cut) -> list[Stop]:
        """Those between the plan's start and now that its own tables do not have."""
        had = _by_line(stops_in(known))
        return [
            Stop(line, to_datetime(start), to_datetime(end))
            for line, spans in self.spans.items()
            for span in spans
            for start, end in between(had.get(line, []), max(span[0], cut.start), min(span[1], cut.now))
        ]

    def down_at(self, time: float) -> set[str]:
        return {line for line, spans in self.spans.items() if any(start <= time < end for start, end in spans)}


def stops_by_line(problem: Problem, *tables: Tables) -> Stops:
    """A row at fault is left for the check of the new data."""
    lines = {line.name for line in problem.lines} if problem.period_dates and problem.time_unit in SECONDS else ()
    return Stops(_by_line(stop for each in tables for stop in stops_in(each) if stop.line in lines))


def with_stops(tables: Tables, stops: Iterable[Stop]) -> Tables:
    for stop in stops:
        tables = with_span(tables, "Downtime", stop)
    return tables


def stops_in(tables: Tables) -> Iterator[Stop]:
    for row in records(tables.get("Downtime")):
        start, end = row.get("Start"), row.get("End")
        if isinstance(start, datetime) and isinstance(end, datetime) and start < end:
            yield Stop(str(row.get("Line")), start, end)


def _by_line(stops: Iterable[Stop]) -> dict[str, list[Span]]:
    spans: dict[str, list[Span]] = {}
    for line, start, end in stops:
        spans.setdefault(line, []).append((to_axis(start), to_axis(end)))
    return {line: joined(own) for line, own in spans.items()}
