"""Proposes to leave out the products that nothing asks for, and that could not be planned as they stand."""

from collections.abc import Iterator

from io_excel.reading.blocks import as_text
from io_excel.reading.layouts import CHANGEOVERS, DOWN, MATRIX
from io_excel.reading.steps.running import run
from io_excel.reading.steps.status_phrases import says_only
from io_excel.reading.steps.statuses import flag
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import FLOWS, Worktable
from io_excel.reading.words import is_one_of, mentions, total_word
from io_excel.vocabulary import terms


def named_in(table: Worktable, names: tuple[str, ...]) -> set[str]:
    layout = table.layout
    cells = [cell for name in names if name in layout.columns for cell in table.distinct(layout.columns[name])]
    if layout.shape in (DOWN, MATRIX):
        cells += [part for column in layout.values for part in table.block.headers[column]]
    return {table.spelling(cell) for cell in cells if cell is not None}


def _with_figures(table: Worktable, columns: list[int]) -> set[str]:
    key = table.layout.columns["Product"]
    return {
        table.spelling(row[key]) for row in table.block.body if any(row[at] not in (None, 0, "0") for at in columns)
    }


def _with_entries(table: Worktable) -> set[str]:
    filled = (at for at in table.layout.values if any(row[at] is not None for row in table.block.body))
    return {table.spelling(part) for at in filled for part in table.block.headers[at]}


def _marked(table: Worktable) -> set[str]:
    key, found = table.layout.columns["Product"], set()
    for column in table.spare:
        name, texts = table.labels[column], table.texts(column)
        if mentions(name, terms.DISCONTINUED):
            gone = {text for text in texts if flag(text)}
        elif mentions(name, terms.ACTIVE):
            gone = {text for text in texts if flag(text) is False}
        else:
            says = says_only if mentions(name, terms.STATUS) else is_one_of
            gone = {text for text in texts if says(text, terms.DISCONTINUED)}
        found |= {table.spelling(row[key]) for row in table.block.body if gone and as_text(row[column]) in gone}
    return found


def leave_out_unasked(tables: list[Worktable]) -> None:
    tables = [table for table in tables if not table.layout.missing]
    lists = [table for table in tables if table.layout.role == "Products"]
    if not lists or lists[0].context.own_format or not any(table.layout.role in FLOWS for table in tables):
        return
    asked, timed, stocked, paired, marked = (set[str]() for _ in range(5))
    for table in tables:
        role, columns = table.layout.role, table.layout.columns
        if role in CHANGEOVERS and table.layout.shape == MATRIX:
            rows = (row for row in table.block.body if any(row[at] is not None for at in table.layout.values))
            left = {table.spelling(row[columns["From"]]) for row in rows}
            paired |= left | _with_entries(table)
        elif role in CHANGEOVERS:
            paired |= named_in(table, ("From", "To"))
        elif role == "Rates":
            timed |= named_in(table, ("Product",))
        elif role == "Products":
            own = {name: _with_figures(table, [at]) for name, at in columns.items()}
            timed |= own.get("Time per unit", set()) | own.get("Rate", set())
            asked |= own.get("Safety stock", set())
            stocked |= own.get("Opening stock", set())
            paired |= own.get("Family", set()) | own.get("Setup time", set()) | own.get("Setup cost", set())
            marked |= _marked(table)
        elif role == "Demand" and table.layout.values and table.layout.shape != DOWN:
            asked |= _with_figures(table, table.layout.values)
        else:
            asked |= named_in(table, ("Product", "Component", "Starting product"))
    master = set().union(*(named_in(table, ("Product",)) for table in lists if not table.is_stock))
    if not asked & (master or stocked):
        return

    def is_idle(name: str) -> bool:
        unplannable = bool(timed and name not in timed) or bool(paired & asked and name not in paired)
        unlisted = bool(master) and name not in master
        gone = (name in marked or name not in stocked) and unplannable
        return name not in asked and (gone or (unlisted and name not in timed))

    for table in lists:
        run(
            table,
            _dropping(
                table, [text for text in table.texts(table.layout.columns["Product"]) if is_idle(table.spelling(text))]
            ),
        )


def _dropping(table: Worktable, names: list[str]) -> Iterator[Step]:
    key = table.layout.columns["Product"]
    if names := [name for name in names if not total_word(name)]:
        table.leave_out_totals()
        if names := [name for name in names if name in table.texts(key)]:
            yield Step("drop", table.labels[key], "unasked", values=tuple(names))
            table.context.unasked |= set(map(table.spelling, set(names) - set(table.texts(key))))
