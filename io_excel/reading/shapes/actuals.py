"""Actuals: each row as it stands, with its dates and times joined."""

from datetime import datetime, time

from io_excel.book import Value
from io_excel.columns import FIELDS
from io_excel.findings import Unreadable, shown
from io_excel.reading.context import Context
from io_excel.reading.date_order import day_first
from io_excel.reading.dates import moment, time_of_day
from io_excel.reading.drafts import Draft
from io_excel.reading.grid import Raw
from io_excel.reading.layout import Layout
from io_excel.reading.roles import ACTUALS
from io_excel.reading.shapes.records import join_columns
from io_excel.reading.shapes.spans import read_span
from io_excel.reading.totals import without_totals
from io_excel.reading.values import is_dash
from io_excel.reading.words import total_word

_TIMES = ("Date", "Start", "Start time", "End", "End time")


def read_actuals(context: Context, layouts: list[Layout]) -> Draft:
    draft = Draft(ACTUALS, list(FIELDS[ACTUALS]))
    start, end = draft.column("Start"), draft.column("End")
    for layout in layouts:
        named = [layout.columns["Product"]]
        layout = without_totals(
            context, layout, named, [layout.columns["Quantity"]], lambda c: c in context.products or not total_word(c)
        )
        block, times = layout.block, {name: layout.columns[name] for name in _TIMES if name in layout.columns}
        places = {
            own: next((times[n] for n in names if n in times), None)
            for own, names in ((start, ("Start", "Date", "Start time")), (end, ("End", "End time", "Date")))
        }
        plain = [name for name in layout.columns if name not in _TIMES]
        columns, converters = join_columns(
            context, draft, layout, plain, {k: v for k, v in places.items() if v is not None}
        )
        order = day_first(context, layout, [row[at] for row in block.body for at in times.values()])
        for index, row in enumerate(block.body):
            cells = {own: convert(row[columns[own]]) for own, convert in converters.items()}
            cells[start], cells[end] = _span(
                {name: row[at] for name, at in times.items() if not is_dash(row[at])}, order
            )
            draft.add(cells, (block.places, index, columns))
    return draft


def _span(cells: dict[str, Raw], order: bool) -> tuple[Value, Value]:
    date = moment(cells.get("Date"), order)
    first, last = (_joined(cells.get(name), cells.get(f"{name} time"), order) for name in ("Start", "End"))
    opens, closes = read_span(first or cells.get("Date"), last, date, order)
    whole_day = isinstance(closes, datetime) and closes == opens and closes.time() == time()
    return _checked(opens), None if whole_day else _checked(closes)


def _joined(day: Raw, clock: Raw, order: bool) -> Raw:
    date, hour = moment(day, order), time_of_day(clock)
    if isinstance(date, datetime) and clock is not None:
        return clock if hour is None else datetime.combine(date, time()) + hour
    return clock if day is None else day


def _checked(value: Value) -> Value:
    if type(value) is str:
        return Unreadable(
            value, f"holds {shown(value)}. Enter a date, with a time if needed, such as 2027-01-04 06:00."
        )
    return value
