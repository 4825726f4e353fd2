"""Changes to clean tables by name. Each returns new tables, whose cells no longer claim a place in the user's file."""

from collections.abc import Iterable, Mapping

from io_excel.book import Table, Tables, Value

Record = Mapping[Value, Value]


def records(table: Table | None) -> list[dict[Value, Value]]:
    """The rows that hold anything, each by header."""
    if table is None:
        return []
    blank = dict.fromkeys(table.headers)
    rows = (row for row in table.rows if any(value not in (None, "") for value in row))
    return [blank | dict(zip(table.headers, row, strict=False)) for row in rows]


def with_records(tables: Tables, name: str, rows: Iterable[Record], headers: Iterable[Value] | None = None) -> Tables:
    """Without `headers`, the table keeps its own and gains those that it lacks."""
    rows = list(rows)
    if headers is None:
        headers = dict.fromkeys(
            [*(tables[name].headers if name in tables else ()), *(key for row in rows for key in row)]
        )
    headers = tuple(headers)
    return {**tables, name: Table(name, headers, tuple(tuple(row.get(header) for header in headers) for row in rows))}


def with_values(tables: Tables, name: str, key: str, column: Value, values: Mapping[str, Value]) -> Tables:
    """Sets one column in the rows that `key` names, adding the table, column or row where there is none."""
    rows = {row[key]: row for row in records(tables.get(name))}
    for label, value in values.items():
        rows.setdefault(label, {key: label})[column] = value
    return with_records(tables, name, rows.values())


def with_setting(tables: Tables, setting: str, value: Value) -> Tables:
    return with_values(tables, "Settings", "Setting", "Value", {setting: value})
