"""What differs between the data of two scenarios."""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, time
from typing import NamedTuple

from io_excel.book import INPUT_SHEETS, Table, Tables, Value
from io_excel.columns import BY_PERIOD, MATRICES, RULES
from lotline.editing.cells import Record, records
from solver.tolerances import TINY

_KEYS = ("Setting", "Order", "Name", "Line", "Product", "From", "Component")
_OWN_KEYS = {RULES: ("Line", "Attribute", "From", "To"), "Products": ("Product",)}
_LISTS = ("Shifts", "Downtime", "Overtime", "Holidays", "Receipts", "Needs", "Stock lots", "Actuals", "History")
_ROWS_THAT_COUNT = ("Products", "Capacity", "Rates", "Orders", "Components", "Crews and tools", RULES, *MATRICES)
"""A row of these says something even with no figures in it."""
PRESENT, ABSENT = "present", "absent"


class Difference(NamedTuple):
    table: str
    where: str
    left: Value
    right: Value


def data_differences(left: Tables, right: Tables) -> list[Difference]:
    """Rows and columns are matched by name, so their order is no difference."""
    differences: list[Difference] = []
    for name in INPUT_SHEETS:
        first, second = left.get(name), right.get(name)
        if first != second:
            differences += (_list_differences if name in _LISTS else _cell_differences)(name, first, second)
    return differences


def _list_differences(name: str, left: Table | None, right: Table | None) -> Iterator[Difference]:
    first, second = (Counter(map(_span_name, records(table))) for table in (left, right))
    yield from (Difference(name, where, PRESENT, ABSENT) for where in first - second)
    yield from (Difference(name, where, ABSENT, PRESENT) for where in second - first)


def _span_name(row: Record) -> str:
    if "Start" not in row or "Product" in row:
        return ", ".join(filter(None, map(_text, row.values())))
    span = f"{row['Line']}, {_text(row.get('Day'))} {_text(row['Start'])} to {_text(row['End'])}".replace("  ", " ")
    terms = (f"{name} {_text(row[name])}" for name in ("Shift", "Optional", "Cost") if row.get(name) is not None)
    return ", ".join((span, *terms))


def _cell_differences(name: str, left: Table | None, right: Table | None) -> Iterator[Difference]:
    keys = _OWN_KEYS.get(name, _KEYS)
    first, second = _by_name(left, keys), _by_name(right, keys)
    headers = [table.headers if table else () for table in (left, right)]
    columns = [header for header in dict.fromkeys([*headers[0], *headers[1]]) if header not in keys]
    if name in BY_PERIOD + MATRICES and left and right:
        # A period or product that one side lacks is one difference, not one a row.
        one_sided = [column for column in columns if (column in headers[0]) != (column in headers[1])]
        yield from (_one_sided(name, f"Column {_text(column)}", column in headers[0]) for column in one_sided)
        columns = [column for column in columns if column not in one_sided]
    for key in dict.fromkeys([*first, *second]):
        if name in _ROWS_THAT_COUNT and (key in first) != (key in second):
            yield _one_sided(name, key, key in first)
            continue
        for column in columns:
            values = first.get(key, {}).get(column), second.get(key, {}).get(column)
            if not _same(*values, blank_is_zero=name in ("Demand", "Capacity") or column == "Opening stock"):
                joint = " → " if name in MATRICES else ", "
                yield Difference(name, key if name == "Settings" else f"{key}{joint}{_text(column)}", *values)


def _by_name(table: Table | None, keys: tuple[str, ...]) -> dict[str, Record]:
    """An order may have several rows for one product, which are told apart by their place."""
    rows: dict[str, Record] = {}
    seen: Counter[str] = Counter()
    for row in records(table):
        name = ", ".join(str(row[key]) for key in keys if row.get(key))
        seen[name] += 1
        rows[name if seen[name] == 1 else f"{name} ({seen[name]})"] = row
    return rows


def _one_sided(name: str, where: str, on_left: bool) -> Difference:
    return Difference(name, where, *((PRESENT, ABSENT) if on_left else (ABSENT, PRESENT)))


def _same(left: Value, right: Value, blank_is_zero: bool) -> bool:
    if blank_is_zero:
        left, right = left or 0, right or 0
    if isinstance(left, int | float) and isinstance(right, int | float):
        return math.isclose(left, right, rel_tol=TINY)
    return left == right


def _text(value: Value) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if isinstance(value, time):
        return f"{value:%H:%M}"
    return "" if value is None else f"{value:g}" if isinstance(value, float) else str(value)
