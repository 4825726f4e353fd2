"""Turns what is typed or pasted into a cell's value, with the importer's parsers.

Where the importer would ask, this PC's way of writing decides. What is still unclear stays text, and so is a fault.
"""

import math
import re
from bisect import bisect_right
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from PySide6.QtCore import QLocale

from io_excel.book import Table, Value
from io_excel.columns import BY_PERIOD, FIELDS, FORBIDDEN, MATRICES, SECONDS, SETTING_FIELDS, WEEKDAYS, Kind
from io_excel.columns.declaration import Column, Measure
from io_excel.findings import Unreadable
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw, text_cell
from io_excel.vocabulary import terms
from io_excel.weekdays import in_short, weekdays
from lotline.editing.cells import key_columns, value_at
from solver.reporting.notation import notation, read_number

if TYPE_CHECKING:
    from io_excel.reading.dates import WrittenDate


Dates = Sequence[datetime]
"""Each period's start, then the end of the horizon. Empty where the periods have no dates."""
_ATTRIBUTE, _UNKNOWN = Column("", kind=Kind.TEXT), Column("", kind=Kind.ANY)
_DAY, _NEAR = timedelta(days=1), timedelta(days=120)


def column_of(table: Table, row: int, column: int) -> Column:
    if table.name == "Settings" and column == 1:
        return SETTING_FIELDS.get(str(value_at(table, row, 0)), _UNKNOWN)
    if table.name in (*BY_PERIOD, *MATRICES):
        timed = table.name in ("Capacity", "Setup time")
        return Column("", kind=Kind.NAME if column < key_columns(table) else Kind.DURATION if timed else Kind.NUMBER)
    return FIELDS[table.name].get(str(table.headers[column]), _ATTRIBUTE if table.name == "Products" else _UNKNOWN)


def typed_value(cell: Raw, column: Column, time_unit: str, dates: Dates = ()) -> Value:
    from io_excel.reading.numbers import tidy
    from io_excel.reading.shapes.settings import time_unit_named, yes_no_text
    from io_excel.reading.shapes.spans import clock_value
    from io_excel.reading.values import is_dash
    from io_excel.reading.words import is_one_of

    cell = text_cell(cell) if type(cell) is str else cell
    if cell is None or isinstance(cell, Unreadable):
        return cell
    kind, text = column.kind, as_text(cell)
    if kind in (Kind.NAME, Kind.TEXT):
        return time_unit_named(text) if column.name == "Time unit" else text
    if kind is Kind.WEEKDAY:
        return in_short(weekdays(text)) or text
    if kind is Kind.YES_NO:
        return yes_no_text(cell)
    if kind is Kind.CLOCK:
        return clock_value(cell)
    if kind is Kind.MOMENT:
        return typed_moment(cell, dates) or text
    if kind is Kind.DUE:
        return _due(cell, dates)
    if text.upper() == FORBIDDEN:
        return FORBIDDEN
    if is_dash(cell) or (column.may_say_none and is_one_of(cell, terms.NO_LIMIT)):
        return None
    if column.measure is Measure.SHARE and text.endswith("%") and (percent := typed_number(text, "%")) is not None:
        return tidy(percent / 100)
    number = typed_number(cell, time_unit if kind is Kind.DURATION else "")
    return text if number is None else number


def typed_number(cell: Raw, unit: str = "") -> float | None:
    """`unit` may follow the number. If it starts with a unit of time, any duration is converted to that."""
    from io_excel.reading.numbers import number_in, seconds_in, tidy

    per_unit = SECONDS.get(unit.strip().partition(" ")[0])
    if isinstance(cell, timedelta):
        return tidy(cell.total_seconds() / per_unit) if per_unit else None
    if not isinstance(cell, str):
        return None if cell is None or isinstance(cell, bool | datetime) else float(cell)
    mark, group = notation()
    # A mark that this PC does not use could be either: in French, `1.200` may be 1.2 or 1200.
    if set(re.findall(r"[.,](?=\d)", cell)) - {mark, group}:
        return None
    for text in (cell.strip().removesuffix(unit.strip()), cell):
        if (number := read_number(text)) is not None or (number := number_in(text.strip(), mark)) is not None:
            return number if math.isfinite(number) else None
        if per_unit and (seconds := seconds_in(text, mark)) is not None:
            return tidy(seconds / per_unit)
    return None


def typed_moment(cell: Raw, dates: Dates = ()) -> datetime | None:
    date = _written(cell)
    return _start(date, cell, dates) if date and date.span == "days" else None


def typed_period(cell: Raw, dates: Dates = ()) -> Value:
    """A week or a month is its first day, where the periods are dates."""
    from io_excel.reading.dates import whole_number

    text = as_text(cell).strip()
    if not dates and (number := whole_number(text.removeprefix("Period "))) is not None:
        return number
    date = _written(cell)
    return (_start(date, cell, dates) if date and (dates or date.span == "days") else None) or text


def typed_dates(text: str, dates: Dates = ()) -> list[datetime | str]:
    """A list of them. The comma of `Dec 25, 2027` parts none."""
    found: list[datetime | str] = []
    for entry in filter(None, map(str.strip, re.split(r"[;\t\n]|,(?!\s*\d{4}(?![-/.\d]))", text))):
        parts = [date for part in entry.split() if (date := typed_moment(part, dates))]
        found += parts if len(parts) == len(entry.split()) else [typed_moment(entry, dates) or entry]
    return found


def _due(cell: Raw, dates: Dates) -> Value:
    """As in a file, a week or a month is due on its last day, within the period in which it begins."""
    from io_excel.reading.dates import next_month

    start, date = typed_period(cell, dates), _written(cell)
    if not isinstance(start, datetime) or date is None or date.span == "days":
        return start
    end = next_month(start) if date.span == "months" else start + 7 * _DAY
    return max(start, min([end, *dates[max(bisect_right(dates, start), 1) :][:1]]) - _DAY)


def _written(cell: Raw) -> "WrittenDate | None":
    """With its day and month in their places, if that can be told."""
    from io_excel.reading.dates import spelt, spelt_number

    date = spelt(cell) or spelt_number(cell)
    if date is None or date.maybe_week:
        return None
    order = re.sub(r"[^dMy]", "", QLocale.system().dateFormat(QLocale.FormatType.ShortFormat))[:1]
    if order == "y" and isinstance(cell, str) and re.match(r"\s*\d\d[-/.]\d\d?[-/.]\d\d(?!\d)", cell):
        return None
    if not date.either_order or date.day == date.month:
        return date
    if max(date.day or 0, date.month or 0) > 12:
        return date.in_order((date.day or 0) > 12)
    return None if order == "y" else date.in_order(order == "d")


def _start(date: "WrittenDate", cell: Raw, dates: Dates) -> datetime | None:
    """Lotline shows `Mon 8 Mar`, with no year. That is the one such day in the horizon, or failing that near it."""
    from io_excel.reading.dates import spelt

    if date.year or not dates:
        return date.start()
    first, _, rest = as_text(cell).partition(" ")
    # Mar is also a Tuesday, in French and Spanish.
    named = weekdays(first.rstrip(",")) if spelt(rest) else []
    years = range(dates[0].year - 1, dates[-1].year + 2)
    days = [day for year in years if (day := date._replace(clock=timedelta()).start(year))]
    days = [day for day in days if not named or WEEKDAYS[day.weekday()] in named]
    inside = [day for day in days if dates[0] - _DAY < day <= dates[-1]]
    near = inside or [day for day in days if dates[0] - _NEAR <= day <= dates[-1] + _NEAR]
    return near[0] + date.clock if len(near) == 1 else None
