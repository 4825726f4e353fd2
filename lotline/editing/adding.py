"""Adds a product or a line to every table that needs one, as a copy of one that is there."""

from collections.abc import Mapping
from dataclasses import replace

from io_excel.book import Table, Tables, Value
from io_excel.columns import MATRICES, RULES
from lotline.editing.cells import key_columns, marked, records, value_at

_ITS_OWN = ("Opening stock", "Starting product", "Under way", "Run since cleaning")
"""What tells how things stand, and so is not copied."""


def with_product(tables: Tables, name: str, description: str, like: str, times: Mapping[str, float | None]) -> Tables:
    """It has no stock and no demand. `times` has the Time per unit on each line whose speed differs from `like`'s.

    None there means that the line cannot make it.
    """
    changed = dict(tables)
    for sheet in tables.keys() & {"Products", "Rates", "External cost", "Components", "Needs"}:
        changed[sheet] = _with_copies(tables[sheet], "Product", like, name)
    for sheet in tables.keys() & MATRICES:
        changed[sheet] = _with_row_and_column(tables[sheet], like, name)
    if RULES in tables:
        by_product = {"Attribute": "Product"}
        changed[RULES] = _with_copies(
            _with_copies(tables[RULES], "From", like, name, by_product), "To", like, name, by_product
        )
    if "Demand" in tables:
        changed["Demand"] = _with_rows(tables["Demand"], [{"Product": name}])
    if description or "Description" in tables["Products"].headers:
        changed["Products"] = _with_cell(changed["Products"], {"Product": name}, "Description", description or None)
    for line, time in times.items():
        changed["Rates"] = _with_time(changed.get("Rates") or _every_rate(changed), line, name, time)
    return changed


def with_line(tables: Tables, name: str, like: str) -> Tables:
    """With the other's hours, speeds, changeovers and needs, but none of its stops or overtime."""
    sheets = tables.keys() & {"Capacity", "Shifts", "Lines", "Rates", "Needs", RULES, *MATRICES}
    return {**tables, **{sheet: _with_copies(tables[sheet], "Line", like, name) for sheet in sheets}}


def _matches(row: Mapping[Value, Value], wanted: Mapping[str, Value]) -> bool:
    return all(row.get(header) == value for header, value in wanted.items())


def _with_copies(table: Table, column: str, like: str, name: str, only: Mapping[str, Value] | None = None) -> Table:
    rows = (row for row in records(table) if _matches(row, {column: like, **(only or {})}))
    own = [] if table.name in MATRICES else _ITS_OWN
    return _with_rows(table, [{**{key: row[key] for key in row if key not in own}, column: name} for row in rows])


def _with_rows(table: Table, rows: list[dict[Value, Value]]) -> Table:
    """The cells that are there keep their places in the file."""
    headers = tuple(dict.fromkeys([*table.headers, *(key for row in rows for key in row)]))
    added = tuple(tuple(row.get(header) for header in headers) for row in rows)
    return marked(replace(table, headers=headers, rows=(*table.rows, *added)), table)


def _with_cell(table: Table, key: Mapping[str, Value], column: str, value: Value) -> Table:
    headers = tuple(dict.fromkeys([*table.headers, column]))
    rows = (
        tuple({**own, column: value}.get(header) for header in headers) if _matches(own, key) else row
        for row in table.rows
        for own in [dict(zip(table.headers, row, strict=False))]
    )
    return replace(table, headers=headers, rows=tuple(rows))


def _with_row_and_column(table: Table, like: str, name: str) -> Table:
    """Between the two, it takes the shortest changeover that `like` has to any other."""
    first, width = key_columns(table), len(table.headers)
    if like not in table.headers[first:]:
        return _with_copies(table, "From", like, name)
    at, rows, copies = table.headers.index(like, first), [], []
    for number in range(len(table.rows)):
        cells = [value_at(table, number, column) for column in range(width)]
        between = cells[at]
        if cells[first - 1] == like:
            others = (cell for cell in (*cells[first:at], *cells[at + 1 :]) if isinstance(cell, int | float))
            between = min(others, default=0)
            copies.append((*cells[: first - 1], name, *cells[first:at], between, *cells[at + 1 :], cells[at]))
        rows.append((*cells, between))
    return marked(replace(table, headers=(*table.headers, name), rows=(*rows, *copies)), table)


def _every_rate(tables: Tables) -> Table:
    """Once Rates has rows, a line makes only what is listed there."""
    lines = dict.fromkeys(row["Line"] for sheet in ("Shifts", "Capacity") for row in records(tables.get(sheet)))
    made = [row["Product"] for row in records(tables["Products"]) if row.get("Time per unit") is not None]
    return Table("Rates", ("Line", "Product"), tuple((line, product) for line in lines for product in made))


def _with_time(rates: Table, line: str, product: str, time: float | None) -> Table:
    key: dict[str, Value] = {"Line": line, "Product": product}
    own = [row for row in rates.rows if _matches(dict(zip(rates.headers, row, strict=False)), key)]
    if time is None:
        return replace(rates, rows=tuple(row for row in rates.rows if row not in own))
    return _with_cell(
        rates if own else _with_rows(rates, [{"Line": line, "Product": product}]), key, "Time per unit", time
    )
