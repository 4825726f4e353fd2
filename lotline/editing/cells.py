"""Edits of the clean tables. Each returns new tables and keeps track of where the other values came from."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from io_excel.book import Table, Tables, Value
from io_excel.columns import BY_PERIOD, COLUMNS, MATRICES, REQUIRED, RULES, SETTINGS

Cell = tuple[int, int]
Record = Mapping[Value, Value]
_EDITED = " It has been edited since."


def shown_table(tables: Tables, name: str) -> Table:
    """The table with a place for everything that it could hold: optional columns, settings, or the table itself."""
    table = tables.get(name) or _new_table(tables, name)
    spare = tuple(column for column in COLUMNS.get(name, ()) if column not in table.headers)
    rows = table.rows
    if name == "Settings":
        rows += tuple((setting,) for setting in SETTINGS if not any(row[:1] == (setting,) for row in rows))
    return replace(table, headers=table.headers + spare, rows=rows)


def value_at(table: Table, row: int, column: int) -> Value:
    return table.rows[row][column] if row < len(table.rows) and column < len(table.rows[row]) else None


def number_of(value: Value) -> float:
    """0 for a cell that holds no number."""
    return float(value) if isinstance(value, int | float) else 0.0


def with_cells(tables: Tables, name: str, values: Mapping[Cell, Value]) -> Tables:
    """Positions are those of `shown_table`; rows beyond its end are added."""
    table, stored = _filled(shown_table(tables, name), values), tables.get(name)
    # Places that were only offered go again, but not those before a filled one, which would move under the cursor.
    filled = [cell for cell, value in values.items() if value is not None]
    if name in COLUMNS:
        width = max([len((stored or _new_table(tables, name)).headers), *(column + 1 for _, column in filled)])
        table = _without_columns(table, range(width, len(table.headers)))
    height = max([len(stored.rows) if stored else 0, *(row + 1 for row, _ in filled)])
    table = _without_rows(table, range(height, len(table.rows)))
    return {**tables, name: table}


def without_rows(tables: Tables, name: str, rows: Collection[int]) -> Tables:
    """A product that is deleted from Products leaves the other tables too."""
    if name not in tables:
        return tables
    table = tables[name]
    changed = {**tables, name: _without_rows(table, rows)}
    if name == "Products":
        key = table.headers.index("Product")
        gone = {value_at(table, row, key) for row in rows} - {
            value_at(changed[name], row, key) for row in range(len(table.rows))
        }
        for other in tables.keys() - {name}:
            changed[other] = _without_products(tables[other], gone - {None})
    return changed


def with_renamed(tables: Tables, what: str, old: Value, new: Value) -> Tables:
    """In every table, since what is renamed in one alone is missing from the others.

    `what` is Product, Line, Family or another column of Products that Changeover rules may name.
    """

    def renamed(table: Table) -> Table:
        rows = tuple(
            tuple(new if _is(value, old) and _names(table, row, at, what) else value for at, value in enumerate(cells))
            for row, cells in enumerate(table.rows)
        )
        across = table.name in MATRICES and what in ("Product", "Family")
        first = key_columns(table) if across else len(table.headers)
        headers = (*table.headers[:first], *(new if header == old else header for header in table.headers[first:]))
        return replace(table, headers=headers, rows=rows)

    return {name: renamed(table) for name, table in tables.items()}


def renaming(tables: Tables, name: str, cell: Cell, new: Value) -> tuple[str, Value] | None:
    """What typing that into a cell renames, and its old name: the last of its kind gives way to one not yet known."""
    table = tables.get(name)
    if table is None or cell[1] >= len(table.headers):
        return None
    header, old = str(table.headers[cell[1]]), value_at(table, *cell)
    ruled = {row["Attribute"] for row in records(tables.get(RULES))}
    if name == "Products" and (header == "Product" or header in ruled):
        known = [row[header] for row in records(table)]
    elif name in ("Lines", "Capacity") and header == "Line":
        others = {row["Line"] for other in ("Capacity", "Shifts") for row in records(tables.get(other))}
        known = [*(row[header] for row in records(table)), *(others - {old})]
    else:
        return None
    return (header, old) if old and new and new not in known and known.count(old) == 1 else None


def _is(value: Value, name: Value) -> bool:
    """A rule holds a product's 250 as text."""
    return value == name or (isinstance(value, int | float) and f"{value:.15g}" == name)


def _names(table: Table, row: int, column: int, what: str) -> bool:
    """Whether a cell is one for the names of `what`."""
    header = table.headers[column] if column < len(table.headers) else None
    if table.name == RULES and header in ("From", "To"):
        return value_at(table, row, table.headers.index("Attribute")) == what
    if table.name in MATRICES:
        return column < key_columns(table) and what in (("Line",) if header == "Line" else ("Product", "Family"))
    if what == "Product":
        return header in ("Product", "Starting product", "Component")
    if (table.name, header, what) == ("Needs", "Product", "Family"):
        return True
    return header == what and (what == "Line" or table.name == "Products")


def records(table: Table | None) -> list[dict[Value, Value]]:
    """The rows that hold anything, each by header."""
    if table is None:
        return []
    blank = dict.fromkeys(table.headers)
    rows = (row for row in table.rows if any(value not in (None, "") for value in row))
    return [blank | dict(zip(table.headers, row, strict=False)) for row in rows]


def stated_settings(tables: Tables) -> Record:
    return {row["Setting"]: row["Value"] for row in records(tables.get("Settings"))}


def with_records(tables: Tables, name: str, rows: Iterable[Record], headers: Iterable[Value] | None = None) -> Tables:
    """Without `headers`, the table keeps its own and gains those that it lacks. No cell keeps its place in the file."""
    rows = list(rows)
    if headers is None:
        headers = dict.fromkeys(
            [*(tables[name].headers if name in tables else ()), *(key for row in rows for key in row)]
        )
    headers = tuple(headers)
    return {**tables, name: Table(name, headers, tuple(tuple(row.get(header) for header in headers) for row in rows))}


def with_values(tables: Tables, name: str, key: str, column: Value, values: Mapping[str, Value]) -> Tables:
    """Sets one column in the rows that `key` names, adding the table, column or row where there is none."""
    table = tables.get(name) or Table(name, (), ())
    headers = (*table.headers, *(header for header in (key, column) if header not in table.headers))
    labels = [value_at(table, row, headers.index(key)) for row in range(len(table.rows))]
    rows = {label: row for row, label in enumerate([*labels, *(label for label in values if label not in labels)])}
    cells: dict[Cell, Value] = {(rows[label], headers.index(key)): label for label in values}
    cells |= {(rows[label], headers.index(column)): value for label, value in values.items()}
    return {**tables, name: marked(_filled(replace(table, headers=headers), cells), table)}


def with_setting(tables: Tables, setting: str, value: Value) -> Tables:
    return with_values(tables, "Settings", "Setting", "Value", {setting: value})


def with_span(tables: Tables, name: str, line_start_end: Sequence[Value]) -> Tables:
    table = shown_table(tables, name)
    columns = (table.headers.index(column) for column in REQUIRED[name])
    return with_cells(
        tables, name, {(len(table.rows), column): value for column, value in zip(columns, line_start_end, strict=True)}
    )


def with_column(tables: Tables, name: str, header: Value) -> Tables:
    """A new last column. A new period has no demand, and the capacity of the one before."""
    changed = {**tables, name: shown_table(tables, name)}
    for other in _sharing_columns(changed, name):
        table = changed[other]
        if header not in table.headers:
            width = len(table.headers)
            rows = tuple(
                (
                    *(value_at(table, row, column) for column in range(width)),
                    value_at(table, row, width - 1) if other == "Capacity" else None,
                )
                for row in range(len(table.rows))
            )
            changed[other] = replace(table, headers=(*table.headers, header), rows=rows)
    return changed


def with_header(tables: Tables, name: str, old: Value, new: Value) -> Tables:
    renamed = {
        other: replace(
            tables[other], headers=tuple(new if header == old else header for header in tables[other].headers)
        )
        for other in _sharing_columns(tables, name)
    }
    return {**tables, **renamed}


def without_column(tables: Tables, name: str, header: Value) -> Tables:
    narrower = {
        other: _without_columns(tables[other], [at for at, one in enumerate(tables[other].headers) if one == header])
        for other in _sharing_columns(tables, name)
    }
    return {**tables, **narrower}


def key_columns(table: Table) -> int:
    """How many columns name a row, in a table whose other columns are periods or products."""
    return table.headers.index("From") + 1 if table.name in MATRICES and "From" in table.headers else 1


def marked(table: Table, before: Table | None) -> Table:
    """The account of how a table was read has its totals, which an edit outdates."""
    if table == before or not table.how_read or table.how_read.endswith(_EDITED):
        return table
    return replace(table, how_read=table.how_read + _EDITED)


def _filled(table: Table, values: Mapping[Cell, Value]) -> Table:
    rows = list(table.rows)
    rows += [()] * (max((row for row, _ in values), default=-1) + 1 - len(rows))
    edited = {row: [value_at(table, row, column) for column in range(len(table.headers))] for row, _ in values}
    for (row, column), value in values.items():
        edited[row][column] = value
    for row, row_values in edited.items():
        rows[row] = tuple(row_values)
    return replace(table, rows=tuple(rows))


def _sharing_columns(tables: Tables, name: str) -> list[str]:
    return [other for other in (BY_PERIOD if name in BY_PERIOD else (name,)) if other in tables]


def _new_table(tables: Tables, name: str) -> Table:
    models = ("Demand",) if name in BY_PERIOD else MATRICES if name in MATRICES else ()
    model = next((tables[other] for other in models if other in tables), None)
    if model is None:
        return Table(name, tuple(COLUMNS[name]) if name in (RULES, "Actuals") else REQUIRED[name], ())
    return Table(name, model.headers if name in MATRICES else (*REQUIRED[name], *model.headers[1:]), ())


def _without_products(table: Table, names: Collection[Value]) -> Table:
    keys = [at for at, header in enumerate(table.headers) if header in ("Product", "Component", "From", "To")]
    cells = ((row, key) for row in range(len(table.rows)) for key in keys)
    rows = {cell[0] for cell in cells if value_at(table, *cell) in names and _names(table, *cell, "Product")}
    first = key_columns(table) if table.name in MATRICES else len(table.headers)
    columns = [column for column in range(first, len(table.headers)) if table.headers[column] in names]
    return _without_columns(_without_rows(table, rows), columns)


def _without_rows(table: Table, gone: Collection[int]) -> Table:
    if not gone:
        return table
    kept = sorted(set(range(len(table.rows))) - set(gone))
    moved = {old: new for new, old in enumerate(kept)} | {-1: -1}
    sources = {(moved[row], column): place for (row, column), place in table.sources.items() if row in moved}
    return replace(table, rows=tuple(table.rows[row] for row in kept), sources=sources)


def _without_columns(table: Table, gone: Collection[int]) -> Table:
    if not gone:
        return table
    kept = [column for column in range(len(table.headers)) if column not in gone]
    moved = {old: new for new, old in enumerate(kept)}
    sources = {(row, moved[column]): place for (row, column), place in table.sources.items() if column in moved}
    rows = tuple(tuple(value_at(table, row, column) for column in kept) for row in range(len(table.rows)))
    return replace(table, headers=tuple(table.headers[column] for column in kept), rows=rows, sources=sources)
