"""The Schedule and Stock sheets, typed and with the plan's own names, for reading a plan from."""

from collections.abc import Mapping
from datetime import datetime
from functools import partial

from io_excel.book import Table, Value
from io_excel.findings import Unreadable
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.date_order import day_first
from io_excel.reading.dates import moment
from io_excel.reading.drafts import Draft
from io_excel.reading.grid import Raw
from io_excel.reading.layout import Layout
from io_excel.reading.number_formats import RoundedMoment
from io_excel.reading.periods import Axis, Period, read_period, span_named
from io_excel.reading.shapes.settings import yes_no_text
from io_excel.reading.totals import without_totals
from io_excel.reading.values import Convert, Values

_LABELS = ("Line", "Run", "Period", "Product", "Start", "Locked", "ID")


def read_plan_table(context: Context, layouts: list[Layout], axis: Axis, shifted: Mapping[object, datetime]) -> Table:
    draft = Draft(layouts[0].role)
    for layout in layouts:
        figures = [column for name, column in layout.columns.items() if name not in _LABELS]
        keys = [layout.columns.get(name, 0) for name in ("Product", "Period", "Line")]
        layout = without_totals(context, layout, keys, figures, lambda c: c in context.products or c in context.lines)
        values, block = Values(context, layout, figures), layout.block
        columns = {draft.column(name): column for name, column in layout.columns.items()}
        converters = {
            draft.column(name): _converter(context, layout, values, name, axis, shifted) for name in layout.columns
        }
        draft.read_from(layout, columns)
        lines = list(context.lines.known)
        only = lines[0] if len(lines) == 1 else context.line_in([*block.titles[:1], block.grid.name])
        implied: dict[int, Value] = (
            {draft.column("Line"): only} if only and draft.name == "Schedule" and "Line" not in layout.columns else {}
        )
        for index, row in enumerate(block.body):
            cells = {own: convert(row[columns[own]]) for own, convert in converters.items()}
            draft.add(implied | cells, (block.places, index, columns))
    return draft.table(context.notes)


def _converter(
    context: Context, layout: Layout, values: Values, name: str, axis: Axis, shifted: Mapping[object, datetime]
) -> Convert:
    column = layout.columns[name]
    if name == "Period":
        cells = {row[column] for row in layout.block.body}
        order, span = day_first(context, layout, cells), span_named(layout.block.names[column])

        def label(cell: Raw) -> Value:
            period = read_period(() if cell is None else (cell,), span, order, bool(axis.starts))
            start = shifted.get(period.start)
            position = axis.position(period)
            position = axis.position(Period(start)) if position is None and start else position
            return period.label if position is None else axis.periods[position].label

        return {cell: label(cell) for cell in cells}.__getitem__
    if name == "Start":
        order = day_first(context, layout, {row[column] for row in layout.block.body if isinstance(row[column], str)})
        return partial(_start, is_day_first=order)
    if name == "Setup time":
        return values.duration(name, column)
    others: dict[str, Convert] = {
        "Line": context.lines.spelling,
        "Product": context.products.spelling,
        "Run": lambda cell: as_text(cell) or None,
        "ID": lambda cell: None if isinstance(cell, Unreadable) else as_text(cell) or None,
        "Locked": yes_no_text,
    }
    return others.get(name, values.number)


def _start(cell: Raw, is_day_first: bool) -> Value:
    """Rounding it could push the row's end into the next shift."""
    if isinstance(cell, RoundedMoment):
        return cell.stored
    return cell if isinstance(cell, datetime | int | float) else moment(cell, is_day_first)
