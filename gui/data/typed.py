"""Turns what is typed or pasted into a cell's value. What is unclear stays text, and so becomes a fault."""

import re
from datetime import datetime, time

from PySide6.QtCore import QLocale

from io_excel.book import Table, Value
from io_excel.columns import BY_PERIOD, COLUMNS, FORBIDDEN, MATRICES, SECONDS, SETTINGS, Kind
from io_excel.weekdays import in_short, weekdays
from lotline.editing.cells import key_columns, value_at
from solver.notation import read_number


def kind_of(table: Table, row: int, column: int) -> Kind:
    if table.name == "Settings" and column == 1:
        return SETTINGS.get(str(value_at(table, row, 0)), Kind.ANY)
    if table.name in (*BY_PERIOD, *MATRICES):
        timed = table.name in ("Capacity", "Setup time")
        return Kind.NAME if column < key_columns(table) else Kind.DURATION if timed else Kind.NUMBER
    return COLUMNS[table.name].get(str(table.headers[column]), Kind.ANY)


def typed_value(text: str, kind: Kind, time_unit: str) -> Value:
    text = text.strip()
    if not text or kind in (Kind.NAME, Kind.TEXT):
        return text or None
    value: Value = None
    if kind is Kind.WEEKDAY:
        value = in_short(weekdays(text)) or None
    elif kind is Kind.DUE:
        value = typed_period(text)
    elif kind is Kind.CLOCK:
        if clock := re.fullmatch(r"([01]?\d|2[0-3]|24(?=(?::00)*$))(?::([0-5]\d)(?::00)?)?", text):
            value = time(int(clock[1]) % 24, int(clock[2] or 0))
    elif kind is Kind.MOMENT:
        value = _moment(text)
    elif text.upper() == FORBIDDEN:
        value = FORBIDDEN
    elif (
        kind is Kind.DURATION
        and time_unit in SECONDS
        and (span := re.fullmatch(r"(\d+):([0-5]\d)(?::([0-5]\d))?", text))
    ):
        value = (int(span[1]) * 3600 + int(span[2]) * 60 + int(span[3] or 0)) / SECONDS[time_unit]
    elif kind is not Kind.YES_NO:
        value = read_number(text)
    return text if value is None else value


def typed_period(text: str) -> Value:
    text = text.strip()
    return _moment(text) or (int(text) if re.fullmatch(r"[0-9]{1,9}", text) else text)


def _moment(text: str) -> datetime | None:
    """Year first, or else in the system's order, as Excel pastes it."""
    found = re.fullmatch(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})(?:[ T]+(\d{1,2}):(\d\d)(?::00)?)?", text)
    if found is None or 4 not in (len(found[1]), len(found[3])):
        return None
    year, month, day, hour, minute = (int(part or 0) for part in found.groups())
    if len(found[3]) == 4:
        month_first = QLocale.system().dateFormat(QLocale.FormatType.ShortFormat).startswith("M")
        year, month, day = (day, year, month) if month_first else (day, month, year)
    try:
        return datetime(year, month, day, hour, minute)
    except ValueError:
        return None
