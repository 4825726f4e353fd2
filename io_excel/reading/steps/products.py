"""Proposes to leave out the products that nothing asks for, and that could not be planned as they stand."""

from collections.abc import Callable, Sequence

from io_excel.reading.blocks import as_text
from io_excel.reading.names import loosely
from io_excel.reading.roles import (
    DEMAND,
    DOWN,
    LINE_PRODUCTS,
    MATRIX,
    MOULDS,
    PHANTOMS,
    PRODUCTS,
    RATES,
    UNUSED,
)
from io_excel.reading.steps.cells import flag
from io_excel.reading.steps.running import run
from io_excel.reading.steps.status_phrases import says_only
from io_excel.reading.steps.statuses import is_in_use
from io_excel.reading.steps.step import Step
from io_excel.reading.steps.table import TableSet, Worktable
from io_excel.reading.words import is_one_of, mentions, total_word
from io_excel.vocabulary import terms


def named_in(table: Worktable, names: tuple[str, ...]) -> set[str]:
    layout = table.layout
    cells = [cell for name in names if name in layout.columns for cell in table.distinct(layout.columns[name])]
    if layout.shape in (DOWN, MATRIX):
        cells += [part for column in layout.values for part in table.block.headers[column]]
    return {loosely(cell) for cell in cells if cell is not None}


def _with_figures(table: Worktable, columns: Sequence[int]) -> set[str]:
    key = table.columns["Product"]
    return {loosely(row[key]) for row in table.block.body if any(row[at] not in (None, 0, "0") for at in columns)}


def _with_entries(table: Worktable) -> set[str]:
    filled = (at for at in table.values if any(row[at] is not None for row in table.block.body))
    return {loosely(part) for at in filled for part in table.block.headers[at]}


def _marked(table: Worktable) -> dict[int, set[str]]:
    """By column, the products that it marks as discontinued."""
    key, found = table.columns["Product"], {}
    for column in table.spare:
        name, texts = table.labels[column], table.texts(column)
        if mentions(name, terms.DISCONTINUED):
            gone = {text for text in texts if flag(text)}
        elif mentions(name, terms.ACTIVE):
            gone = {text for text in texts if flag(text) is False}
        else:
            says = says_only if mentions(name, terms.STATUS) else is_one_of
            gone = {text for text in texts if says(text, terms.DISCONTINUED)}
        found[column] = {loosely(row[key]) for row in table.block.body if gone and as_text(row[column]) in gone}
    return found


def live_products(table: Worktable) -> None:
    """A status says nothing more where it shows every product that is left to be in use."""
    for column, marked in _marked(table).items() if table.role is PRODUCTS else ():
        name, texts = table.labels[column], table.texts(column)
        flags = mentions(name, f"{terms.DISCONTINUED}, {terms.ACTIVE}") and table.holds_flags(column)
        if not marked and (flags or (mentions(name, terms.STATUS) and all(map(is_in_use, texts)))):
            table.account_for(column)


def leave_out_unasked(among: TableSet) -> set[str]:
    """Gives their names, spelt loosely."""
    tables = [table for table in among.tables if table.role not in (UNUSED, MOULDS, PHANTOMS, LINE_PRODUCTS)]
    tables = [table for table in tables if not table.role.is_past]
    tables = [table for table in tables if not table.layout.missing]
    lists = [table for table in tables if table.role is PRODUCTS]
    if not lists or lists[0].context.own_format or not any(table.role.is_flow for table in tables):
        return set()
    asked, timed, stocked, paired, marked = (set[str]() for _ in range(5))
    for table in tables:
        role, columns = table.role, table.columns
        if role.is_changeovers and table.shape == MATRIX:
            rows = (row for row in table.block.body if any(row[at] is not None for at in table.values))
            left = {loosely(row[columns["From"]]) for row in rows}
            paired |= left | _with_entries(table)
        elif role.is_changeovers:
            paired |= named_in(table, ("From", "To"))
        elif role is RATES:
            timed |= named_in(table, ("Product",))
        elif role is PRODUCTS:
            own = {name: _with_figures(table, [at]) for name, at in columns.items()}
            timed |= own.get("Time per unit", set()) | own.get("Rate", set())
            asked |= own.get("Safety stock", set())
            stocked |= own.get("Opening stock", set())
            paired |= own.get("Family", set()) | own.get("Setup time", set()) | own.get("Setup cost", set())
            marked.update(*_marked(table).values())
        elif role is DEMAND and table.values and table.shape != DOWN:
            asked |= _with_figures(table, table.values)
        else:
            asked |= named_in(table, ("Product", "Component", "Starting product"))
    if among.context.standing:
        # What asks for the open work's products is not among these tables.
        asked |= set(map(loosely, among.context.products.known))
    master = set().union(*(named_in(table, ("Product",)) for table in lists if not table.is_stock))
    if not asked & (master or stocked):
        return set()

    def is_idle(name: str) -> bool:
        unplannable = bool(timed and name not in timed) or bool(paired & asked and name not in paired)
        unlisted = bool(master) and name not in master
        gone = (name in marked or name not in stocked) and unplannable
        return name in among.codes and name not in asked and (gone or (unlisted and name not in timed))

    return leave_out(lists, "Product", is_idle, "unasked")


def leave_out(tables: list[Worktable], what: str, is_meant: Callable[[str], bool], reason: str) -> set[str]:
    """Drops the rows about some products or lines, and gives those that are gone. Both are spelt loosely."""
    gone = set()
    for table in (table for table in tables if what in table.columns):
        key = table.columns[what]
        if any(is_meant(loosely(text)) and not total_word(text) for text in table.texts(key)):
            table.leave_out_totals()
            names = tuple(text for text in table.texts(key) if is_meant(loosely(text)) and not total_word(text))
            run(table, [Step("drop", table.labels[key], reason, values=names)] if names else [])
            gone |= set(map(loosely, set(names) - set(table.texts(key))))
    return gone
