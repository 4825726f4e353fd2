"""Planners' own files had a Lead time or an Optional before Lotline read either, and must still open.

So outside the clean form such a column counts only where all of it can be used, and else is listed as unread.
"""

from dataclasses import replace

from io_excel.columns import FIELDS, SECONDS, SHOP_COLUMNS
from io_excel.columns.declaration import Column, Kind, Measure
from io_excel.findings import shown
from io_excel.reading.blocks import HEADER, as_text
from io_excel.reading.context import Context
from io_excel.reading.grid import Raw
from io_excel.reading.headers import is_figure, starts_clean
from io_excel.reading.layout import Layout, column_key
from io_excel.reading.numbers import days_in, readings
from io_excel.reading.periods import DAYS
from io_excel.reading.roles import DEMAND
from io_excel.reading.shapes.settings import yes_no_text
from io_excel.reading.unread import report_column
from io_excel.reading.values import is_dash
from io_excel.reading.words import is_one_of, mentions, units_in, unknown_remark
from io_excel.vocabulary import terms


def without_unfit(context: Context, layout: Layout) -> Layout:
    for name, declared in _unconfirmed(context, layout).items():
        if cause := _objection(layout, declared):
            layout = _without(context, layout, name, cause)
    return layout


def without_days(context: Context, layout: Layout) -> Layout:
    """Where the periods turn out to have no dates."""
    for name, declared in _unconfirmed(context, layout).items():
        if declared.measure is Measure.DAYS and not _is_clean(layout, name):
            layout = _without(context, layout, name, "that needs dates as period headers")
    return layout


def _unconfirmed(context: Context, layout: Layout) -> dict[str, Column]:
    """Those that the planner has not picked in the import assistant."""
    table = "Products" if layout.role is DEMAND else layout.role
    return {
        name: FIELDS[table][name]
        for name, at in layout.columns.items()
        if name in SHOP_COLUMNS.get(table, ())
        and (name != "Cost" or "Optional" in layout.columns)
        and column_key(layout.block, layout.role, at) not in context.answers.choices
    }


def _is_clean(layout: Layout, name: str) -> bool:
    block = layout.block
    return block.grid.name == layout.role and starts_clean(block.grid) and block.names[layout.columns[name]] == name


def _objection(layout: Layout, declared: Column) -> str:
    block, name, at = layout.block, declared.name, layout.columns[declared.name]
    filled = [index for index, row in enumerate(block.body) if row[at] is not None]
    declared = replace(declared, whole=False, most=None) if units_in(block.names[at]).time == "hours" else declared
    filled = [index for index in filled if name != "Purchase multiple" or block.body[index][at] != 0]
    wrong = [index for index in filled if not _fits(block.body[index][at], declared)]
    # In the clean form a slip is a fault, and only a column with nothing usable in it means something else.
    worded = [index for index in filled if index in wrong or days_in(block.body[index][at]) is not None]
    if wrong and (len(worded) == len(filled) > 1 or not _is_clean(layout, name)):
        return f"{block.where(wrong[0], at)} holds {shown(as_text(block.body[wrong[0]][at]))}"
    if _is_clean(layout, name) or declared.kind is Kind.TEXT:
        return ""
    if name in layout.rivals:
        return f"{block.where(HEADER, layout.rivals[name][1])} could be that too"
    units = units_in(block.names[at])
    known = {*DAYS, "hours"} if declared.measure is Measure.DAYS else SECONDS if declared.kind is Kind.DURATION else {}
    remark = unknown_remark(block.names[at]) and not (
        name == "Lead time" and mentions(block.names[at], terms.WORKING_DAYS)
    )
    # In `Size minimum`, there are no minutes.
    span = units.per or (None if declared.measure is Measure.QUANTITY and units.time == "minutes" else units.time)
    if units.percent or remark or (span or "") not in ("", *known):
        return "its unit does not fit" if declared.kind is not Kind.YES_NO else ""
    if name == "Clean every":
        time = layout.columns.get("Cleaning time")
        if time is None or any(block.body[index][time] is None for index in filled):
            return "not every line with one has a Cleaning time"
    if (key := layout.columns.get("Product")) is not None:
        stated = {(block.body[index][key], block.body[index][at]) for index in filled}
        return "a product has more than one" if len(stated) > len(dict(stated)) else ""
    return ""


def _fits(cell: Raw, declared: Column) -> bool:
    if declared.kind is Kind.YES_NO:
        return yes_no_text(cell) in ("yes", "no")
    if declared.measure is Measure.DAYS and days_in(cell) is not None:
        return True
    if declared.kind is Kind.TEXT or is_dash(cell) or (declared.may_say_none and is_one_of(cell, terms.NO_LIMIT)):
        return True
    numbers = readings(cell) if isinstance(cell, str) else (cell,) if isinstance(cell, int | float) else ()
    number = next((each for each in numbers if each is not None), None)
    if number is None:
        return declared.kind is Kind.DURATION and is_figure(cell)
    in_range = (number > 0 if declared.positive else number >= 0) and number <= (declared.most or number)
    return in_range and not (declared.whole and number % 1)


def _without(context: Context, layout: Layout, name: str, cause: str) -> Layout:
    report_column(context, layout, layout.columns[name], f"the {name}, but {cause}")
    return replace(
        layout,
        columns={other: at for other, at in layout.columns.items() if other != name},
        rivals={other: those for other, those in layout.rivals.items() if other != name},
        stepped={*layout.stepped, layout.columns[name]},
    )
