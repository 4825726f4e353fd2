"""Edits of Changeover rules as a plant thinks of them: a From and To table for each attribute."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from io_excel.book import Table, Tables, Value
from io_excel.building.sheet import Sheet
from io_excel.columns import FIELDS, RULES
from io_excel.findings import Findings
from lotline.editing.cells import (
    key_columns,
    records,
    shown_table,
    value_at,
    with_cells,
    with_header,
    without_column,
    without_rows,
)

_MOST_VALUES = 40
"""Beyond that, a table shows only the values that its rules name."""


class RuleKey(NamedTuple):
    """A blank means any."""

    attribute: str
    source: str
    target: str
    line: str


def rule_rows(tables: Tables) -> dict[RuleKey, int]:
    """The first row of each, sound or not."""
    sheet, found = Sheet(shown_table(tables, RULES), Findings()), dict[RuleKey, int]()
    for row in sheet.rows():
        found.setdefault(RuleKey(*(sheet.words(row, name) for name in ("Attribute", "From", "To", "Line"))), row)
    return found


def attributes(tables: Tables) -> list[str]:
    return list(dict.fromkeys(key.attribute for key in rule_rows(tables) if key.attribute))


def values_of(tables: Tables, attribute: str) -> list[str]:
    """A full table keeps its own order, as from light to dark. Any other has that of the products."""
    products = Sheet(tables["Products"], Findings())
    keys = [key for key in rule_rows(tables) if key.attribute == attribute]
    full = [key.source for key in keys if key.source and key.target]
    ruled = [value for key in keys for value in (key.source, key.target)]
    own = dict.fromkeys(products.words(row, attribute) for row in products.rows())
    if len(own) > _MOST_VALUES:
        return list(filter(None, dict.fromkeys(ruled)))
    first = full if {*full} >= own.keys() - {""} else []
    return list(filter(None, dict.fromkeys([*first, *own, *ruled])))


def usual_name(tables: Tables, attribute: str) -> str:
    """What most of its rules are called."""
    sheet = Sheet(shown_table(tables, RULES), Findings())
    names = Counter(sheet.words(row, "Name") for key, row in rule_rows(tables).items() if key.attribute == attribute)
    return max(names, key=names.__getitem__, default="")


def with_entries(tables: Tables, column: str, entries: Mapping[RuleKey, Value]) -> Tables:
    """Sets the Time, Cost or Name of those rules. A time makes a rule, and clearing it removes the rule."""
    table, rows = shown_table(tables, RULES), rule_rows(tables)
    cells: dict[tuple[int, int], Value] = {}
    gone, end = set(), len(table.rows)
    for key, value in entries.items():
        if key in rows and column == "Time" and value is None:
            gone.add(rows[key])
        elif key in rows:
            cells[rows[key], table.headers.index(column)] = value
        elif value is not None:
            record: dict[str, Value] = dict(zip(("Attribute", "From", "To", "Line"), key, strict=True))
            record |= {
                "Name": usual_name(tables, key.attribute),
                "Time": _inherited_time(table, rows, key),
                column: value,
            }
            cells |= {(end, table.headers.index(name)): each for name, each in record.items() if each != ""}
            end += 1
    return without_rows(with_cells(tables, RULES, cells) if cells else tables, RULES, gone)


def closest_row(rows: Mapping[RuleKey, int], key: RuleKey) -> int | None:
    """The rule that counts in a cell of a table: its own, or else the closest that covers it."""
    attribute, source, target, line = key
    pairs = [(source, target)] + ([] if source and source == target else [(source, ""), ("", target), ("", "")])
    keys = (RuleKey(attribute, *pair, owner) for owner in (line, "") for pair in pairs)
    return next((rows[each] for each in keys if each in rows), None)


def _inherited_time(table: Table, rows: Mapping[RuleKey, int], key: RuleKey) -> Value:
    row = closest_row(rows, key)
    return 0 if row is None else value_at(table, row, table.headers.index("Time"))


def with_attribute(tables: Tables, attribute: str, time: Value, name: str) -> Tables:
    """With one rule, for any change of it, and a column of Products if it has none."""
    products, key = tables["Products"], RuleKey(attribute, "", "", "")
    if attribute not in products.headers:
        tables = {**tables, "Products": replace(products, headers=(*products.headers, attribute))}
    return with_entries(with_entries(tables, "Time", {key: time}), "Name", {key: name or None})


def with_attribute_renamed(tables: Tables, old: str, new: str) -> Tables:
    at = tables[RULES].headers.index("Attribute")
    cells = {(row, at): new for row in range(len(tables[RULES].rows)) if value_at(tables[RULES], row, at) == old}
    return with_cells(with_header(tables, "Products", old, new), RULES, cells)


def without_attribute(tables: Tables, attribute: str) -> Tables:
    """Its column of Products goes too, unless that has a meaning of its own."""
    at, table = tables[RULES].headers.index("Attribute"), tables[RULES]
    tables = without_rows(
        tables, RULES, [row for row in range(len(table.rows)) if value_at(table, row, at) == attribute]
    )
    return tables if attribute in FIELDS["Products"] else without_column(tables, "Products", attribute)


def without_setup_times(tables: Tables) -> Tables:
    """But for each product's cleaning after its Max lot, which no rule can give."""
    table, products = tables["Setup time"], {row["Product"] for row in records(tables["Products"])}
    first = key_columns(table)
    pairs = ((row, at) for row in range(len(table.rows)) for at in range(first, len(table.headers)))
    filled = [cell for cell in pairs if value_at(table, *cell) is not None]
    cleanings = {
        (row, at)
        for row, at in filled
        if table.headers[at] == value_at(table, row, first - 1) and table.headers[at] in products
        if value_at(table, row, at)
    }
    if not cleanings:
        return {name: other for name, other in tables.items() if other is not table}
    return with_cells(tables, table.name, {cell: None for cell in filled if cell not in cleanings})
