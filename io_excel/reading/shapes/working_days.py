"""On which days of the week the plant works, from whatever in the workbook tells."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from io_excel.columns import WEEKDAYS
from io_excel.reading.context import Context
from io_excel.reading.layout import Layout
from io_excel.reading.roles import SHIFTS
from io_excel.reading.shapes.series import Series
from io_excel.reading.values import Values
from io_excel.weekdays import weekdays


class WorkingDays(NamedTuple):
    days: frozenset[int]
    """From 0 for Monday."""
    source: str


def working_days(
    context: Context, layouts: list[Layout], capacity: list[Series], stated: Iterable[int]
) -> WorkingDays | None:
    """The days on which any line works. Those `stated` in the settings come first."""
    found = (
        WorkingDays(frozenset(stated), "Settings"),
        WorkingDays(frozenset(_of_shifts(layouts)), "Shifts"),
        WorkingDays(frozenset(_of_daily_capacity(context, capacity)), "Capacity"),
        WorkingDays(frozenset(range(_most_days_per_week(context, layouts))), "the lines' days per week"),
    )
    return next((each for each in found if each.days), None)


def _named(cells: Iterable[object]) -> set[int]:
    return {WEEKDAYS.index(day) for cell in cells for day in weekdays(cell)}


def _of_shifts(layouts: list[Layout]) -> set[int]:
    return _named(row[each.columns["Day"]] for each in layouts if each.role is SHIFTS for row in each.block.body)


def _of_daily_capacity(context: Context, capacity: list[Series]) -> set[int]:
    """Capacity that names most days of the week is by day, and has time on the working ones."""
    named, worked = set(), set()
    for series in capacity:
        layout, body = series.layout, series.layout.block.body
        columns = [layout.columns["Capacity"]] if series.is_list else layout.values
        number = Values(context, layout, columns).number
        cells = [[row[columns[0]]] for row in body] if series.is_list else [[row[at] for row in body] for at in columns]
        for period, own in zip(series.periods, cells, strict=True):
            if period.start:
                named.add(period.start.weekday())
                worked |= {period.start.weekday()} if any(map(number, own)) else set()
    return worked if len(named) > 3 else set()


def _most_days_per_week(context: Context, layouts: list[Layout]) -> int:
    counts = [0]
    for layout in layouts:
        if (column := layout.columns.get("Days per week")) is not None:
            numbers = map(Values(context, layout, [column]).number, (row[column] for row in layout.block.body))
            counts += [math.ceil(n) for n in numbers if isinstance(n, int | float) and 0 < n <= 7]
    return max(counts)
