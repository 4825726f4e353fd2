"""Gathers rows and cells from several readings into one set of fresh tables."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from io_excel.book import Table, Value
from io_excel.origin.rows import KEYS, Row, Rows, rows_of, whole


class Gathered:
    def __init__(self) -> None:
        self._lists: dict[str, Table] = {}
        self._by_cell: dict[str, Rows] = {}
        self.cells: dict[str, set[tuple[Value, Value]]] = {}
        """The name and column of each cell that was put, blanks included."""

    def add_rows(self, name: str, table: Table | None, positions: Sequence[int]) -> None:
        before = self._lists.get(name)
        first = not (before and before.rows)
        if table and first and len(positions) == len(table.rows):
            self._lists[name] = table
            return
        rows, wanted = Rows(name, before), set(positions)
        if table and first:
            rows.headers = list(table.headers)
        # A report of the week so far repeats yesterday's rows, and two stock lists may share a product's lots.
        seen = Counter(whole(row.cells) for row in rows.rows if name in ("Actuals", "Stock lots"))
        for row in (row for row in rows_of(table) if row.position in wanted):
            seen[cells := whole(row.cells)] -= 1
            if seen[cells] < 0:
                rows.add(row)
        self._lists[name] = rows.table(table)

    def add_cells(self, name: str, table: Table | None, cells: Iterable[tuple[Value, Value]]) -> None:
        """By name and column. What `table` lacks is blank."""
        key = KEYS[name][0]
        read = {row.cells.get(key): row for row in rows_of(table)}
        rows = self._by_cell.setdefault(name, Rows(name, table and replace(table, headers=(key,), rows=())))
        for label, column in cells:
            row = next(iter(rows.alike({key: label}, (key,))), None) or rows.add(Row({key: label}))
            theirs = read.get(label) or Row({key: label})
            row.taken |= {key: row.taken.get(key, theirs), column: theirs}
            row.put(column, theirs.cells.get(column))
            rows.add_column(column)
            self.cells.setdefault(name, set()).add((label, column))

    def tables(self) -> dict[str, Table]:
        return self._lists | {name: rows.table() for name, rows in self._by_cell.items() if rows.rows}
