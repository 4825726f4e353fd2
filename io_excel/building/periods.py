"""The periods, their dates, and the tables that have a column for each."""

import math
from collections.abc import Collection
from datetime import datetime, time, timedelta
from itertools import pairwise

from io_excel.building.settings import Settings, row_of
from io_excel.building.sheet import HEADER, Sheet, Sheets
from io_excel.findings import Unreadable, listed, shown
from solver.problem import PeriodLabel

Periods = tuple[PeriodLabel, ...]
_LONGEST_HORIZON = timedelta(days=100 * 366)


def read_periods(sheet: Sheet) -> Periods:
    columns: dict[PeriodLabel, int] = {}
    for column in range(1, len(sheet.table.headers)):
        label = sheet.value(HEADER, column)
        if isinstance(label, Unreadable | bool) or not isinstance(label, str | int | float | datetime):
            sheet.reject(HEADER, column, "Enter the period's date, number or name.")
        elif isinstance(label, datetime) and sheet.moment(HEADER, column) is None:
            continue
        elif (first := columns.setdefault(label, column)) != column:
            earlier = sheet.where(HEADER, first)
            sheet.fault(HEADER, column, f"repeats the period {shown(label)} of {earlier}. Give each period one column.")
    if len(sheet.table.headers) < 2:
        sheet.fault(HEADER, 0, f"has no periods beside it. Add a column to {sheet.name} for each period.", askable=True)
    dated = [(label, column) for label, column in columns.items() if isinstance(label, datetime)]
    for (before, _), (label, column) in pairwise(dated):
        if label < before:
            sheet.fault(HEADER, column, f"holds {shown(label)}, after {shown(before)}. Put the periods in time order.")
    if dated:
        for other, column in columns.items():
            if not isinstance(other, datetime):
                text = f"holds {shown(other)}, but the other periods are dates. Enter a date, or remove the column."
                sheet.fault(HEADER, column, text, askable=True)
    return tuple(columns)


def period_starts(labels: list[datetime]) -> list[datetime]:
    """A period starts at 00:00 of its date, unless there are several to a day."""
    days = [datetime.combine(label, time()) for label in labels]
    return days if len(set(days)) == len(days) else labels


def period_dates(sheets: Sheets, periods: Periods, settings: Settings) -> tuple[datetime, ...] | None:
    """Each period's start, then the end of the horizon."""
    starts = period_starts(sorted(label for label in periods if isinstance(label, datetime)))
    end = settings["Horizon end"]
    row = row_of(sheets["Settings"], "Horizon end") if end else 0
    if not starts or len(starts) < len(periods):
        if end is not None and periods:
            sheets["Settings"].warn(row, "Value", "is not used: a Horizon end needs dates as period headers.")
        return None
    if end is not None and not starts[-1] < end < starts[0] + _LONGEST_HORIZON:
        sheets["Settings"].reject(row, "Value", f"Enter the first day after the period of {shown(starts[-1])}.")
        end = None
    if end is None and len(starts) == 1:
        sheets["Demand"].warn(HEADER, 1, "is the only period, and is taken as one day. Set Horizon end to change that.")
        end = starts[0] + timedelta(days=1)
    return (*starts, end or starts[-1] + (starts[-1] - starts[-2]))


def rows_by_period(
    sheet: Sheet, periods: Periods, names: Collection[str] | None, blank: float = 0.0
) -> dict[str, tuple[float, ...]]:
    """Each product's or line's values, in the order of `periods`. An infinite `blank` lets periods be left out."""
    own = periods if sheet.name == "Demand" else read_periods(sheet)
    position = {label: index for index, label in reversed(list(enumerate(sheet.table.headers[1:])))}
    if periods:
        for label in [label for label in own if label not in set(periods)]:
            text = f"holds the period {shown(label)}, which Demand does not have. Use the same periods in both."
            sheet.fault(HEADER, position[label] + 1, text, askable=sheet.name == "Capacity")
        missing = [shown(label) for label in periods if label not in position]
        if missing and own and not math.isinf(blank):
            text = f"starts a table with no column for {listed(missing)}. Give {sheet.name} every period of Demand."
            sheet.fault(HEADER, 0, text, askable=True)
    key = "Line" if sheet.name == "Capacity" else "Product"
    numbers = {row: sheet.numbers(row, 1, blank) for row in sheet.rows()}
    return {
        name: tuple(numbers[row][position[label]] if label in position else blank for label in periods)
        for name, row in sheet.by_name(key, key.lower(), names, "Products").items()
    }
