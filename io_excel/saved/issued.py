"""The copy of the plan that the floor was last given, and how saved work holds it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from io_excel.saved.run_ids import stored_number, stored_run, stored_time
from solver.reporting.run_parts import Part
from solver.scheduling.clock import Span

NamedSpan = tuple[str, float, float]
"""A line or a period, with a start and an end."""


@dataclass(frozen=True)
class Issued:
    """Times are on the axis of `solver.scheduling.clock`. Lines and days may come from several versions."""

    at: datetime
    """When the latest version went out."""
    since: float
    until: float
    parts: tuple[Part, ...]
    """What the lists ask for, by line and time. All lie within what `covers` gives."""
    version: int = 1
    spans: tuple[NamedSpan, ...] | None = None
    """Each line's issued times. None means every line, from `since` to `until`."""
    rest: tuple[Part, ...] = ()
    """What the listed runs make on days that were not issued, so that they can be compared whole."""
    periods: tuple[NamedSpan, ...] = ()
    """Where periods are not dates, since the axis then changes with the data."""

    def covers(self, line: str) -> list[Span]:
        """Sorted and disjoint. A line that was issued with nothing to do is covered too."""
        if self.spans is None:
            return [(self.since, self.until)]
        return [(start, end) for name, start, end in self.spans if name == line]


def issued_record(issued: Issued) -> dict[str, Any]:
    return vars(issued) | {"at": issued.at.isoformat()}


def stored_issued(record: dict[str, Any]) -> Issued:
    parts, rest = (tuple(Part(*stored_run(*each)) for each in record[key]) for key in ("parts", "rest"))
    spans = record["spans"]
    return Issued(
        datetime.fromisoformat(record["at"]),
        stored_time(record["since"]),
        stored_time(record["until"]),
        parts,
        stored_number(record["version"]),
        None if spans is None else _stored_spans(spans),
        rest,
        _stored_spans(record["periods"]),
    )


def _stored_spans(spans: list[NamedSpan]) -> tuple[NamedSpan, ...]:
    return tuple((str(name), stored_time(start), stored_time(end)) for name, start, end in spans)
