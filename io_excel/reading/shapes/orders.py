"""Orders and Receipts: lists whose rows stay as they are, each with its date or period."""

from dataclasses import replace
from datetime import timedelta
from functools import lru_cache

from io_excel.book import Value
from io_excel.columns import FIELDS
from io_excel.findings import Unreadable, listed, shown
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.date_order import day_first
from io_excel.reading.dates import moment, next_month
from io_excel.reading.drafts import Draft
from io_excel.reading.layout import Layout
from io_excel.reading.periods import Axis, Period
from io_excel.reading.roles import BY_NAME, DEMAND, LIST, RECEIPTS, Role
from io_excel.reading.shapes.by_period import BEYOND, UNDATED, figure_converter, position_of
from io_excel.reading.shapes.records import hidden_columns
from io_excel.reading.shapes.series import Series, read_series
from io_excel.reading.shapes.unlisted import keeps_name

_DAY = timedelta(days=1)


def read_list(context: Context, layout: Layout) -> Series:
    """As a list of demand, which is what the periods are settled from."""
    columns = {"Period" if name == "Due" else name: column for name, column in layout.columns.items()}
    return read_series(context, replace(layout, role=DEMAND, shape=LIST, columns=columns), True)


def read_dues(context: Context, role: Role, lists: list[Series], axis: Axis, is_all_demand: bool = False) -> Draft:
    """A list in the planner's own form that `is_all_demand` may have undated and empty rows, which are left out."""
    numbered = any("ID" in series.layout.columns for series in lists)
    draft = Draft(role, [name for name in FIELDS[role] if numbered or name != "ID"])
    for series in lists:
        clean = {"Product", "Due", "Quantity"} <= set(series.layout.block.names)
        _add_rows(context, draft, series, axis, is_all_demand and not clean, clean)
    return draft


def _add_rows(context: Context, draft: Draft, series: Series, axis: Axis, lenient: bool, clean: bool) -> None:
    layout, block = series.layout, series.layout.block
    found = {**layout.columns, "Due": layout.columns["Period"]}
    columns = {draft.column(name): found[name] for name in FIELDS[draft.name] if name in found}
    product, due, quantity = (draft.column(name) for name in ("Product", "Due", "Quantity"))
    draft.read_from(replace(layout, role=BY_NAME[draft.name]), columns)
    convert = lru_cache(4096, typed=True)(figure_converter(context, series, "Demand", axis, found["Quantity"])([]))
    dues = {period: _due(axis, period, clean) for period in set(series.periods)}
    names = {cell: context.products.spelling(cell) for cell in {row[found["Product"]] for row in block.body}}
    asked_as = layout if draft.name == "Orders" else replace(layout, role=RECEIPTS)
    kept = {name for name in names.values() if keeps_name(context, asked_as, name)}
    left_out: dict[str, list[str]] = {}
    released = hidden_columns(draft, layout, "Line", "Start") if "Line" in layout.step_columns else {}
    columns |= released
    texts = [(own, at) for own, at in columns.items() if own not in (product, due, quantity)]
    starts = block.cells(layout.step_columns["Start"]) if len(released) > 1 else []
    order = day_first(context, layout, starts)
    for index, (row, period) in enumerate(zip(block.body, series.periods, strict=True)):
        cells: dict[int, Value] = {own: as_text(row[at]) or None for own, at in texts}
        if starts:
            cells[draft.column("Start")] = moment(starts[index], order)
        amount = convert(row[columns[quantity]])
        if block.copies and block.is_copy(index, columns[quantity]):
            amount = Unreadable("merged", "is merged with its neighbour. Unmerge them, and give each row its figure.")
        when, date_fault = dues[period]
        cells |= {product: names[row[columns[product]]], due: when, quantity: amount}
        if cells[product] not in kept:
            reason, at = "for a product that is not listed", product
        elif date_fault == "past the horizon" or (date_fault == "undated" and lenient):
            reason, at = date_fault, due
        elif amount is None and lenient:
            reason, at = "with no quantity", quantity
        elif date_fault and _leaves_out(context, series, draft.name):
            reason, at = "with no readable date", due
        elif not isinstance(amount, int | float) and _leaves_out(context, series, draft.name):
            reason, at = "with no quantity", quantity
        else:
            draft.add(cells, (block.places, index, columns))
            continue
        number = as_text(row[found["Order"]]) if "Order" in found else ""
        left_out.setdefault(reason, []).append(block.where(index, columns[at]) + (f" ({number})" if number else ""))
    for reason, places in left_out.items():
        count = f"{len(places):,} rows {reason} are" if len(places) > 1 else f"1 row {reason} is"
        context.findings.warn(f"In {block.grid.label}, {count} left out: {listed(places, 50)}.")
        context.note(layout.block, f"{count} left out.")


def _leaves_out(context: Context, series: Series, role: str) -> bool:
    block = series.layout.block
    text = f"{block.grid.label} has rows with no quantity or no readable date."
    return context.offer(f"unusable|{role}", text, {"leave": "Leave them out"}, block=block, required=True) is not None


def _due(axis: Axis, period: Period, clean: bool) -> tuple[Value, str]:
    """What the Due cell is to hold, and what keeps the row from being planned, if anything."""
    position, label = position_of(axis, period), period.label
    if isinstance(position, str):
        return Unreadable(str(label), position), "unreadable"
    if position == UNDATED:
        return label and Unreadable(str(label), f"holds {shown(label)}, which is no date. Enter one."), "undated"
    if period.start and period.date and axis.starts:
        if period.date.span == "days":
            return period.start, ""
        # What is due in a week or month is due by its last day, within the period that it begins in.
        end = next_month(period.start) if period.date.span == "months" else period.start + 7 * _DAY
        ends = [*axis.starts[1:], axis.end]
        return max(period.start, (end if position == BEYOND else min(end, ends[max(position, 0)])) - _DAY), ""
    if position == BEYOND:
        return label, "" if clean and isinstance(label, int) else "past the horizon"
    if axis.starts:
        return max(axis.starts[max(position, 0)], [*axis.starts, axis.end][max(position, 0) + 1] - _DAY), ""
    return axis.periods[max(position, 0)].label, ""
