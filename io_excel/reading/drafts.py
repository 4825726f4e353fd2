"""A clean table in the making, which keeps track of where each of its values stood."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from io_excel.book import Table, Value
from io_excel.reading.blocks import HEADER, Places
from io_excel.reading.layout import Layout

Cell = tuple[int, int]


@dataclass
class Sources(Mapping[Cell, str]):
    """Addresses are worked out when asked for, since a matrix may have millions."""

    columns: list[int] | None = None
    """The draft's columns that the finished table has."""
    rows: dict[int, tuple[Places, int, Mapping[int, int]]] = field(default_factory=dict)
    """For each clean row: its block, its row there, and the block's column for each clean one."""
    cells: dict[Cell, str] = field(default_factory=dict)

    def __getitem__(self, cell: Cell) -> str:
        if self.columns is not None:
            if not 0 <= cell[1] < len(self.columns):
                raise KeyError(cell)
            cell = cell[0], self.columns[cell[1]]
        if cell in self.cells:
            return self.cells[cell]
        places, row, columns = self.rows[cell[0]]
        return places.where(row, columns.get(cell[1], next(iter(columns.values()))))

    def __iter__(self) -> Iterator[Cell]:
        kept = {old: new for new, old in enumerate(self.columns or ())}
        yield from ((row, column) for row in self.rows for column in kept.values())
        yield from ((row, kept[column]) for row, column in self.cells if row not in self.rows and column in kept)

    def __len__(self) -> int:
        return sum(1 for _ in self)


class Draft:
    def __init__(self, name: str, headers: Sequence[Value] = ()) -> None:
        self.name = str(name)
        self.headers = list(headers)
        self.rows: list[dict[int, Value]] = []
        self.sources = Sources()
        self.layouts: list[Layout] = []
        self.notes: list[str] = []
        self.dropped: set[int] = set()
        """Columns that are read along, but are no part of the clean form."""
        self._positions = {header: index for index, header in enumerate(self.headers)}

    def column(self, header: Value, again: bool = False) -> int:
        """Adds the column if it is new, or if it is wanted `again`, as a repeat for the last stage to refuse."""
        if header not in self._positions or again:
            self._positions.setdefault(header, len(self.headers))
            self.headers.append(header)
            return len(self.headers) - 1
        return self._positions[header]

    def has(self, header: Value) -> bool:
        return header in self._positions

    def read_from(self, layout: Layout, columns: Mapping[int, int]) -> None:
        if not any(other.block.key == layout.block.key for other in self.layouts):
            self.layouts.append(layout)
        self.sources.rows.setdefault(HEADER, (layout.block.places, HEADER, columns))
        if self.sources.rows[HEADER][2] is not columns:
            first = self.sources.rows[HEADER][2]
            for own in columns.keys() - first.keys():
                self.sources.cells.setdefault((HEADER, own), layout.block.where(HEADER, columns[own]))

    def add(self, values: dict[int, Value], origin: tuple[Places, int, Mapping[int, int]] | None = None) -> int:
        self.rows.append(values)
        if origin:
            self.sources.rows[len(self.rows) - 1] = origin
        return len(self.rows) - 1

    def copy(self, row: int, changes: Mapping[Value, Value]) -> int:
        """Adds the row again, with other values under some headers."""
        new = self.add(
            self.rows[row] | {self.column(name): value for name, value in changes.items()}, self.sources.rows.get(row)
        )
        cells = self.sources.cells
        cells.update({(new, at): cells[row, at] for at in self.rows[new] if (row, at) in cells})
        return new

    def keep(self, rows: Iterable[int]) -> None:
        moved = {old: new for new, old in enumerate(rows)}
        self.rows, sources = [self.rows[old] for old in moved], self.sources
        moved[HEADER] = HEADER
        sources.rows = {moved[row]: origin for row, origin in sources.rows.items() if row in moved}
        sources.cells = {(moved[row], at): place for (row, at), place in sources.cells.items() if row in moved}

    def add_named(self, cells: Mapping[str, Value], source: str) -> int:
        row = self.add({})
        for header, value in cells.items():
            self.put(row, self.column(header), value, source)
            self.sources.cells.setdefault((HEADER, self.column(header)), source)
        return row

    def place(self, row: int, header: Value) -> str:
        return self.sources.get((row, self.column(header)), f"{self.name}")

    def put(self, row: int, column: int, value: Value, source: str) -> None:
        self.rows[row][column] = value
        self.sources.cells[row, column] = source

    def get(self, row: int, header: Value) -> Value:
        return self.rows[row].get(self._positions.get(header, -1))

    def values(self, header: Value) -> list[Value]:
        return [self.get(row, header) for row in range(len(self.rows))]

    def table(self, notes: Mapping[str, Iterable[str]], totals: str = "") -> Table:
        columns = self.sources.columns = [column for column in range(len(self.headers)) if column not in self.dropped]
        said = [
            " ".join([f"Read from {layout.block.range} as {layout.shape}.", *notes.get(layout.block.key, ())])
            for layout in self.layouts[:6]
        ]
        said += [f"And from {len(self.layouts) - 6} more tables."] if len(self.layouts) > 6 else []
        rows = tuple(tuple(map(row.get, columns)) for row in self.rows)
        return Table(
            self.name,
            tuple(self.headers[column] for column in columns),
            rows,
            self.sources,
            " ".join([*said, *self.notes, totals]).strip(),
        )


Drafts = dict[str, Draft]
