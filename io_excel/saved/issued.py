"""The copy of the plan that the floor was last given, and how saved work holds it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from io_excel.saved.run_ids import stored_number, stored_run, stored_time
from solver.reporting.run_parts import Part
from solver.scheduling.clock import Span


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
    spans: tuple[tuple[str, float, float], ...] | None = None
    """Each line's issued times. None means every line, from `since` to `until`."""
    rest: tuple[Part, ...] = ()
    """What the listed runs make on days that were not issued, so that they can be compared whole."""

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
        None if spans is None else tuple((str(line), stored_time(a), stored_time(b)) for line, a, b in spans),
        rest,
    )
