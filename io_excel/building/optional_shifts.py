"""The rows of Shifts and Overtime that a plan may work or leave."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

from io_excel.building.prices import Pricing
from io_excel.building.sheet import Sheet, Sheets
from io_excel.building.spans import Dates, Span, weeks_later, without
from io_excel.columns import FIELDS
from solver.scheduling.clock import joined
from solver.shifts import OptionalShift


class Part(NamedTuple):
    """One row's share of a shift, one time that it comes round."""

    span: Span
    sheet: str
    row: int


class OptionalRows:
    def __init__(self, sheets: Sheets, pricing: Pricing, seconds_per_unit: float) -> None:
        self._sheets, self._pricing, self._seconds = sheets, pricing, seconds_per_unit
        self._records: dict[tuple[str, int], dict[str, Any]] = {
            (name, row): own
            for name in ("Shifts", "Overtime")
            if name in sheets
            for row, own in _optional(sheets[name])
        }

    def __contains__(self, place: tuple[str, int]) -> bool:
        return place in self._records

    def of_line(self, week: dict[tuple[int, str], Span], overtime: dict[int, Span], dates: Dates) -> list[list[Part]]:
        """The parts of each shift, in time order. `week` is by row and day, and `overtime` by row."""
        weekly: dict[object, list[Part]] = {}
        for (row, day), span in week.items():
            if own := self._records.get(("Shifts", row)):
                weekly.setdefault((own["Shift"] or row, day), []).append(Part(span, "Shifts", row))
        shifts = [
            sorted(part._replace(span=(part.span[0] + later, part.span[1] + later)) for part in parts)
            for later in weeks_later(dates)
            for parts in weekly.values()
        ]
        return sorted(shifts + [[Part(s, "Overtime", row)] for row, s in overtime.items() if ("Overtime", row) in self])

    def shifts(self, offered: list[list[Part]], taken: list[Span]) -> tuple[OptionalShift, ...]:
        """Those that add any time to what is `taken`: closed, or worked anyway."""
        found: dict[datetime, tuple[Part, OptionalShift]] = {}
        for parts in offered:
            first, start = parts[0], parts[0].span[0]
            if not (spans := without(joined(part.span for part in parts), taken)):
                continue
            if start in found:
                self._refuse_twin(first, found[start][0])
            name, end = self._records[first.sheet, first.row].get("Shift") or "", max(part.span[1] for part in parts)
            found.setdefault(start, (first, OptionalShift(start, end, tuple(spans), sum(map(self._cost, parts)), name)))
        return tuple(shift for _, shift in found.values())

    def _cost(self, part: Part) -> float:
        length = (part.span[1] - part.span[0]).total_seconds() / self._seconds
        return self._pricing.cost(self._records[part.sheet, part.row]["Cost"], length)

    def _refuse_twin(self, part: Part, other: Part) -> None:
        self._sheets[part.sheet].fault(
            part.row,
            "Start",
            f"starts an optional shift at the same moment as {self._sheets[other.sheet].where(other.row, 'Start')}, "
            "so a plan could not say which is worked. Let the longer one start where the shorter ends, or remove one.",
        )


def _optional(sheet: Sheet) -> Iterator[tuple[int, dict[str, Any]]]:
    declared = {name: column for name, column in FIELDS[sheet.name].items() if not column.required}
    for row in sheet.rows():
        own = {name: sheet.checked(row, name, column) for name, column in declared.items()}
        if own["Optional"]:
            yield row, own
        elif own["Cost"]:
            text = "is not used: only optional time has a cost. Enter yes under Optional if the plan is to decide."
            sheet.warn(row, "Cost", text)
