"""Columns beside the products that reading left out, since no rule named them yet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from io_excel.book import Finding, InputError, Tables
from io_excel.reading.blocks import HEADER, as_text
from io_excel.saved.work import Scenario
from io_excel.unread_data import narrowed
from lotline.editing.cells import value_at, with_values
from lotline.sources.answers import answers_for, main_file


class UnreadColumn(NamedTuple):
    place: str
    """Of its header, as `Products!D1`."""
    cells: Mapping[str, tuple[str, str]]
    """By product, its value and where that stands."""


def unread_columns(scenario: Scenario) -> dict[str, UnreadColumn]:
    """By header, dismissed or not, from the file as it is now. One that has gone has none."""
    from io_excel.reading.importer import Importer
    from io_excel.reading.layout import lists_products

    path = main_file(scenario, next(iter(scenario.book.unread), None)) or scenario.book.sources[0]
    try:
        importer = Importer(path)
    except InputError:
        return {}
    found = {}
    for layout in importer.interpret(answers_for(scenario, path, importer.remembered())).layouts:
        block, key = layout.block, layout.columns.get("Product")
        if key is not None and lists_products(layout):
            for at in layout.unused:
                filled = ((row, own) for row, own in enumerate(block.body) if own[at] is not None)
                cells = {as_text(own[key]): (as_text(own[at]), block.where(row, at)) for row, own in filled}
                if block.names[at] and cells:
                    found[block.names[at]] = UnreadColumn(block.where(HEADER, at), cells)
    return found


def with_unread_column(tables: Tables, header: str, column: UnreadColumn) -> Tables:
    """Matched by name, since products may have been added or deleted since."""
    table = tables["Products"]
    rows = {str(value_at(table, row, table.headers.index("Product"))): row for row in range(len(table.rows))}
    cells = {name: cell for name, cell in column.cells.items() if name in rows}
    table = with_values(tables, "Products", "Product", header, {name: cell[0] for name, cell in cells.items()})[
        "Products"
    ]
    at = table.headers.index(header)
    sources = {(HEADER, at): column.place} | {(rows[name], at): cell[1] for name, cell in cells.items()}
    return {**tables, "Products": replace(table, sources={**table.sources, **sources})}


def still_true(warnings: Sequence[Finding], tables: Tables) -> list[Finding]:
    """The warnings about the file, less what they say of columns that have been taken in since."""
    table = tables["Products"]
    # By name too, since in saved work another column may stand in that place.
    taken = {(header, table.sources.get((HEADER, at))) for at, header in enumerate(table.headers)}
    unread = (each for warning in warnings for each in warning.unread)
    return narrowed(warnings, (each for each in unread if (each.column, each.place) not in taken))
