"""Downtime and Overtime, and what they share with Shifts."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, time, timedelta

from io_excel.book import Value
from io_excel.columns import DERIVED_FROM
from io_excel.findings import listed
from io_excel.reading.blocks import HEADER, as_text
from io_excel.reading.context import Context
from io_excel.reading.date_order import day_first
from io_excel.reading.dates import moment, time_of_day
from io_excel.reading.drafts import Draft
from io_excel.reading.grid import Raw
from io_excel.reading.layout import Layout
from io_excel.reading.numbers import tidy
from io_excel.reading.shapes.records import join_columns, lines_named
from io_excel.reading.steps.calendars import says_optional
from io_excel.reading.steps.cells import flag
from io_excel.reading.totals import without_totals
from io_excel.reading.values import Values
from io_excel.reading.words import mentions
from io_excel.vocabulary import terms

_DAY = timedelta(days=1)


def owners(context: Context, layout: Layout, row: list[Raw]) -> list[str | None]:
    if "Line" in layout.columns:
        return lines_named(context, row[layout.columns["Line"]])
    named = context.line_in([*layout.block.titles[:1], layout.block.grid.name])
    context.note(layout.block, f"It has no Line column, and applies to {named or 'every line'}.")
    return [named] if named else list(context.lines.known)


def clock_value(cell: Raw) -> Value:
    clock = time_of_day(cell)
    return (as_text(cell) or None) if clock is None else (datetime.min + clock).time()


def join_offer(
    context: Context, draft: Draft, layout: Layout, keys: dict[int, int]
) -> tuple[dict[int, int], Callable[[list[Raw], timedelta | None], dict[int, Value]]]:
    """Also what reads whether a row of some length is optional, and on what terms."""
    names: list[str] = [name for name in ("Optional", "Cost", "Shift") if name in layout.columns]
    columns, converters = join_columns(context, draft, layout, names, keys)
    remark, hourly = layout.step_columns.get("Remark"), layout.step_columns.get("Cost per hour")
    if (at := layout.step_columns.get("Mandatory", remark)) is not None:
        columns[own := draft.column("Optional")] = at
        converters[own] = lambda cell: (
            "yes" if (says_optional(as_text(cell)) if at == remark else flag(as_text(cell)) is False) else None
        )
        places = [
            layout.block.where(row, at) for row, cell in enumerate(layout.block.cells(at)) if converters[own](cell)
        ]
        if places:
            context.findings.warn(f"The shifts beside {listed(places)} are optional: each is worked only if that pays.")
    number = Values(context, layout, [] if hourly is None else [hourly]).number

    def offer(row: list[Raw], length: timedelta | None) -> dict[int, Value]:
        cells = {own: convert(row[columns[own]]) for own, convert in converters.items()}
        if hourly is not None and length and draft.has("Optional") and cells.get(draft.column("Optional")) == "yes":
            rate = number(row[hourly])
            cost = tidy(rate * (length / timedelta(hours=1))) if isinstance(rate, int | float) else rate
            cells[draft.column("Cost")] = cells.get(draft.column("Cost")) or cost
        return cells

    return columns, offer


def add_spans(context: Context, draft: Draft, layout: Layout, start: int, end: int) -> None:
    if layout.role == draft.name:
        layout = without_totals(context, layout, [start], [], lambda cell: False)
    if DERIVED_FROM in layout.block.names:
        marks = [row[layout.block.names.index(DERIVED_FROM)] for row in layout.block.body]
        layout = replace(layout, block=layout.block.keeping([at for at, mark in enumerate(marks) if mark is None]))
    block, date = layout.block, layout.columns.get("Date")
    cells = [row[column] for row in block.body for column in (start, end, date) if column is not None]
    order = day_first(context, layout, cells)
    spans = {
        index: read_span(row[start], row[end], None if date is None else moment(row[date], order), order)
        for index, row in enumerate(block.body)
        if layout.role == draft.name or row[start] is not None or row[end] is not None
    }
    whole_days = all(isinstance(each, datetime) and each.time() == time() for span in spans.values() for each in span)
    extra = _DAY if spans and whole_days and date is None and _ends_with_last_day(context, layout, end) else timedelta()
    if not spans:
        return
    columns, offer = join_offer(context, draft, layout, {0: layout.columns.get("Line", start), 1: start, 2: end})
    for index, (opens, closes) in spans.items():
        for line in owners(context, layout, block.body[index]):
            values = {0: line, 1: opens, 2: closes + extra if isinstance(closes, datetime) else closes}
            length = values[2] - opens if isinstance(values[2], datetime) and isinstance(opens, datetime) else None
            draft.add(values | offer(block.body[index], length), (block.places, index, columns))


def read_span(start: Raw, end: Raw, date: Value, order: bool) -> tuple[Value, Value]:
    """A bare time of day belongs to the row's date, and an end before the start to the day after."""
    opens, closes = moment(start, order), moment(end, order)
    if isinstance(date, datetime) and not isinstance(opens, datetime) and (clock := time_of_day(start)) is not None:
        opens = date + clock
    if isinstance(opens, datetime) and not isinstance(closes, datetime) and (clock := time_of_day(end)) is not None:
        closes = datetime.combine(opens, time()) + clock
        if closes <= opens:
            closes += _DAY
    return opens, closes


def _ends_with_last_day(context: Context, layout: Layout, end: int) -> bool:
    """Under the header End, a date is its 00:00. Under End date, people mostly mean the whole of that day."""
    block = layout.block
    if block.names[end] == "End":
        return False
    question, options = f"Is the day under {block.names[end]} included?", {"yes": "Yes, all of it", "no": "No"}
    usual = "yes" if mentions(block.names[end], terms.LAST_DAY) else "no"
    included = context.offer(f"last day|{block.key}", question, options, block=block, assumed=usual)
    if included is None:
        included = usual
        what = "as the last whole day" if included == "yes" else "as 00:00 of that day"
        context.findings.warn(f"The dates under {block.where(HEADER, end)} have no time, and are each taken {what}.")
    return included == "yes"
