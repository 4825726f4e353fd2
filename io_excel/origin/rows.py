"""How the rows of each table are told apart, and a table whose rows can be changed by header."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from io_excel.book import Table, Value
from io_excel.columns import MATRICES, REQUIRED, RULES
from io_excel.origin import Cells

KEYS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("Products", "Demand", "External cost"), ("Product",)),
    **dict.fromkeys(("Lines", "Capacity"), ("Line",)),
    **dict.fromkeys(MATRICES, ("Line", "From")),
    **{"Rates": ("Line", "Product"), "Crews and tools": ("Name",), "Settings": ("Setting",)},
}
"""The tables in which these columns name each row. The others are lists."""
_SPAN = (("Line", "Start"), ("Line", "End"))
LIKENESSES: dict[str, tuple[tuple[str, ...], ...]] = {
    "Orders": (("Order", "Product", "Due"), ("Order", "Product"), ("Order", "Product", "Customer", "Quantity")),
    "Receipts": (("ID", "Product", "Due"), ("ID", "Product"), ("ID", "Product", "Quantity")),
    "Stock lots": (("Lot", "Product", "Expires"), ("Lot", "Product"), ("Lot", "Product", "Quantity")),
    "Actuals": (("ID", "Line", "Product", "Start"),),
    "History": (("Product", "Date"),),
    "Shifts": (("Line", "Day", "Start"), ("Line", "Day", "End")),
    "Downtime": _SPAN,
    "Overtime": _SPAN,
    "Holidays": (("Date",),),
    "Components": (("Product", "Component"),),
    "Needs": (("Name", "During", "Line", "Product"),),
    RULES: (("Attribute", "From", "To", "Line"),),
}
"""For each list, the columns in which two rows may agree to be the same entry, the surest first."""
NUMBERS = ("Order", "ID", "Lot")
Record = dict[Value, Value]
_HEADER = -1
_MOST_PLACES = 50_000


def plain(value: Value) -> Value:
    """Equal for values that a trip through a spreadsheet makes of each other, such as 250 and "250"."""
    return f"{value + 0.0:.12g}" if isinstance(value, int | float) else None if value == "" else value


def same(left: Value, right: Value) -> bool:
    return left == right or plain(left) == plain(right)


def values_in(record: Mapping[Value, Value], columns: Iterable[Value]) -> tuple[Value, ...]:
    return tuple(plain(record.get(column)) for column in columns)


def whole(record: Mapping[Value, Value]) -> frozenset[tuple[Value, Value]]:
    return frozenset((header, plain(value)) for header, value in record.items())


def cells_of(record: Mapping[Value, Value], columns: Iterable[Value] | None = None) -> Cells:
    return tuple((each, record[each]) for each in (record if columns is None else columns) if each in record)


def filled(headers: Iterable[Value], row: Iterable[Value]) -> Record:
    return {header: value for header, value in zip(headers, row, strict=False) if value is not None and value != ""}


def subject_of(name: str) -> str:
    """A column that every likeness of the list has."""
    return next(each for each in LIKENESSES[name][0] if each not in NUMBERS)


def row_name(sheet: str, cells: Cells) -> tuple[Value, ...]:
    """The few values by which the planner knows a row."""
    record = dict(cells)
    return tuple(record[each] for each in KEYS.get(sheet) or LIKENESSES[sheet][0] if each in record)


@dataclass(eq=False)
class Row:
    cells: Record
    """Without its blanks."""
    table: Table | None = None
    """With `position`, where it was taken from."""
    position: int = 0
    taken: dict[Value, "Row"] = field(default_factory=dict)
    """For the cells that were taken from another row."""

    def put(self, column: Value, value: Value) -> None:
        if value is None:
            self.cells.pop(column, None)
        else:
            self.cells[column] = value

    def place(self, column: Value) -> str | None:
        if column in self.taken:
            return self.taken[column].place(column)
        if self.table is None or column not in self.table.headers:
            return None
        return self.table.sources.get((self.position, self.table.headers.index(column)))


def rows_of(table: Table | None, positions: Iterable[int] | None = None) -> list[Row]:
    if table is None:
        return []
    chosen = range(len(table.rows)) if positions is None else positions
    return [Row(cells, table, at) for at in chosen if (cells := filled(table.headers, table.rows[at]))]


def near(name: str, table: Table | None, records: Sequence[Mapping[Value, Value]]) -> list[int] | None:
    """Where a list has rows that could be the same entries as these. A long one has few."""
    if name in KEYS or table is None:
        return None
    column = "Order" if name == "Orders" and all("Order" in each for each in records) else subject_of(name)
    wanted = {plain(each.get(column)) for each in records}
    values = table.column(column) or [None] * len(table.rows)
    alike = {value for value in set(values) if plain(value) in wanted}
    return [at for at, value in enumerate(values) if value in alike]


class Rows:
    """A table while it is changed. Its cells keep their addresses in the files."""

    def __init__(self, name: str, table: Table | None, near: Sequence[int] | None = None) -> None:
        """With `near`, only the rows in those positions are looked at, and the others are carried along."""
        self.name, self._before = name, table
        self.headers: list[Value] = list(table.headers if table else REQUIRED[name])
        self.rows, self._near = rows_of(table, near), near
        self._indexes: dict[tuple[Value, ...], dict[tuple[Value, ...], list[Row]]] = {}

    def alike(self, record: Mapping[Value, Value], columns: tuple[Value, ...]) -> list[Row]:
        """The rows that agreed with it in those columns, when those were first asked for."""
        if columns not in self._indexes:
            index = self._indexes[columns] = {}
            for row in self.rows:
                index.setdefault(values_in(row.cells, columns), []).append(row)
        return self._indexes[columns].get(values_in(record, columns), [])

    def add(self, row: Row) -> Row:
        self.rows.append(row)
        for columns, index in self._indexes.items():
            index.setdefault(values_in(row.cells, columns), []).append(row)
        for header in row.cells:
            self.add_column(header)
        return row

    def add_column(self, header: Value) -> None:
        if header in self.headers:
            return
        later = (at for at, each in enumerate(self.headers) if _is_later(each, header))
        leads = header == "Line" and self.name in MATRICES
        self.headers.insert(0 if leads else next(later, len(self.headers)), header)

    def remove(self, rows: Iterable[Row]) -> None:
        gone = set(rows)
        self.rows, self._indexes = [row for row in self.rows if row not in gone], {}

    def table(self, like: Table | None = None) -> Table:
        """`like` says how it was read, where that is not the table that it began as."""
        model, headers = like or self._before, tuple(self.headers)
        order, before = self._in_order(), self._before
        same_columns = before is not None and headers == before.headers

        def cells(row: Row | int) -> tuple[Value, ...]:
            if isinstance(row, Row):
                return tuple(map(row.cells.get, headers))
            assert before
            return (
                before.rows[row] if same_columns else tuple(map(filled(before.headers, before.rows[row]).get, headers))
            )

        rows = tuple(map(cells, order))
        if model and (headers, rows) == (model.headers, model.rows):
            return model
        places = _Places(headers, order, before, Row({}, model, _HEADER))
        sources = places if len(rows) * len(headers) > _MOST_PLACES else dict(places)
        return Table(self.name, headers, rows, sources, model.how_read if model else "")

    def _in_order(self) -> list[Row | int]:
        """A row that was only carried along is given by its position."""
        if self._near is None or self._before is None:
            return list(self.rows)
        near = set(self._near)
        kept = {row.position: row for row in self.rows if row.table is self._before}
        old = (kept.get(at, at) for at in range(len(self._before.rows)) if at in kept or at not in near)
        return [*old, *(row for row in self.rows if row.table is not self._before)]


def _is_later(header: Value, other: Value) -> bool:
    return isinstance(header, datetime) and isinstance(other, datetime) and header > other


@dataclass
class _Places(Mapping[tuple[int, int], str]):
    """Worked out when asked for, since a list may be very long."""

    headers: tuple[Value, ...]
    rows: list[Row | int]
    before: Table | None
    head: Row

    def __getitem__(self, cell: tuple[int, int]) -> str:
        if not (_HEADER <= cell[0] < len(self.rows) and 0 <= cell[1] < len(self.headers)):
            raise KeyError(cell)
        row = self.head if cell[0] == _HEADER else self.rows[cell[0]]
        place = (row if isinstance(row, Row) else Row({}, self.before, row)).place(self.headers[cell[1]])
        if place is None:
            raise KeyError(cell)
        return place

    def __iter__(self) -> Iterator[tuple[int, int]]:
        cells = ((row, column) for row in range(_HEADER, len(self.rows)) for column in range(len(self.headers)))
        return (cell for cell in cells if cell in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)
