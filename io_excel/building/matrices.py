"""Resolves the setup tables, with their families and their rows per line, into a value for each pair of products."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import product as combinations

import numpy as np
from numpy.typing import NDArray

from io_excel.book import Book, Value
from io_excel.building.sheet import HEADER, Sheet
from io_excel.columns import FORBIDDEN
from io_excel.findings import Findings, shown
from io_excel.limits import MAX_NUMBER
from solver import Product
from solver.problem import Floats

Positions = NDArray[np.int32]


@dataclass(frozen=True)
class Entries:
    """One line's matrix over some products: not a number where there is no entry, and infinite where forbidden."""

    values: Floats
    rows: Positions
    """With `columns`, the cell of the table that each value came from, or -1."""
    columns: Positions


class Matrix:
    """A Setup time or Setup cost table."""

    def __init__(self, sheet: Sheet, products: Sequence[Product], lines: Collection[str]) -> None:
        self.sheet, self._products = sheet, products
        self._first = (sheet.index("From") or 0) + 1
        self.row_of: dict[tuple[str | None, str], int] = {}
        self.column_of: dict[str, int] = {}
        # A spare last row and column of no entries is where the position -1 leads.
        self._values = np.full((len(sheet.table.rows) + 1, len(sheet.table.headers) + 1), np.nan)
        names = {product.name for product in products} | {product.family for product in products if product.family}
        self._read_headers(names)
        self._read_rows(names, lines)
        self.own_lines = {line for line, _ in self.row_of if line}

    def _read_headers(self, names: set[str]) -> None:
        sheet = self.sheet
        for column in range(self._first, len(sheet.table.headers)):
            name = sheet.known(HEADER, column, names, "product or family", "Products")
            if name and (first := self.column_of.setdefault(name, column)) != column:
                sheet.fault(HEADER, column, f"repeats {shown(name)} of {sheet.where(HEADER, first)}. Keep one of them.")

    def _read_rows(self, names: set[str], lines: Collection[str]) -> None:
        sheet, width = self.sheet, len(self.sheet.table.headers)
        seen: dict[object, int] = {}
        for row in sheet.rows():
            cells = [
                value if (type(value) is float or type(value) is int) and 0 <= value <= MAX_NUMBER
                else math.nan if value is None else self._entry(row, column)
                for column, value in enumerate(sheet.table.rows[row][self._first : width], self._first)
            ]  # fmt: skip
            self._values[row, self._first : self._first + len(cells)] = cells
            line = None
            if self.owner(row) is not None:
                line = sheet.known(row, "Line", lines, "line", "Capacity or Shifts") if lines else None
                if line is None:
                    continue
            name = sheet.known(row, "From", names, "product or family", "Products")
            if name and sheet.first_time(seen, (line, name), row, "From", f"the row for {shown(name)}"):
                self.row_of[line, name] = row

    def owner(self, row: int) -> Value:
        """A column headed Line among the products is a product."""
        column = self.sheet.index("Line")
        return self.sheet.value(row, column) if column is not None and column < self._first else None

    def _entry(self, row: int, column: int) -> float:
        value = self.sheet.value(row, column)
        if value is None:
            return math.nan
        if value == FORBIDDEN:
            return math.inf
        if isinstance(value, str):
            self.sheet.reject(row, column, f"Enter a number, or {FORBIDDEN} to forbid the changeover.")
            return 0.0
        return self.sheet.number(row, column) or 0.0

    def entries(self, line: str | None, products: Sequence[int]) -> Entries:
        size = len(products)
        found = Entries(
            np.full((size, size), np.nan), np.full((size, size), -1, np.int32), np.full((size, size), -1, np.int32)
        )
        levels = self._names(products)
        for owner, sources, targets in combinations(dict.fromkeys((line, None)), levels, levels):
            rows, columns = self._positions(owner, sources, targets)
            if rows.max(initial=-1) < 0 or columns.max(initial=-1) < 0:
                continue
            values = self._values[np.ix_(rows, columns)]
            new = np.isnan(found.values) & ~np.isnan(values)
            np.copyto(found.values, values, where=new)
            np.copyto(found.rows, rows[:, None], where=new)
            np.copyto(found.columns, columns[None, :], where=new)
        return found

    def has_gaps(self, line: str | None, products: Sequence[int]) -> bool:
        return bool((np.isnan(self.entries(line, products).values) & ~np.eye(len(products), dtype=bool)).any())

    def cleaned(self, line: str | None, products: Sequence[int]) -> NDArray[np.bool_]:
        """Which products have a positive entry of their own on the diagonal."""
        names = self._names(products)[0]
        own, shared = (self._values[self._positions(owner, names, names)] for owner in (line, None))
        entry = np.where(np.isnan(own), shared, own)
        return np.asarray(np.isfinite(entry) & (entry > 0))

    def home(self, line: str, source: int, target: int) -> tuple[int | None, int | None]:
        """The row and the column in which a pair's entry would best be written."""
        sources, targets = ([self._products[p].name, self._products[p].family or ""] for p in (source, target))
        rows = (self.row_of.get((owner, name)) for owner in (line, None) for name in sources)
        columns = (self.column_of.get(name) for name in targets)
        return next((r for r in rows if r is not None), None), next((c for c in columns if c is not None), None)

    def _names(self, products: Sequence[int]) -> tuple[list[str], list[str]]:
        chosen = [self._products[index] for index in products]
        return [product.name for product in chosen], [product.family or "" for product in chosen]

    def _positions(self, owner: str | None, sources: list[str], targets: list[str]) -> tuple[Positions, Positions]:
        rows = np.array([self.row_of.get((owner, name), -1) for name in sources], np.int32)
        return rows, np.array([self.column_of.get(name, -1) for name in targets], np.int32)


class Origins:
    """Says which entry of a setup table each of a line's changeovers came from.

    `line`, `source` and `target` are positions in the problem. `table` is "Setup time" or "Setup cost".
    """

    def __init__(self, book: Book, table: str, line: int) -> None:
        problem = book.problem
        self._position = problem.lines[line].changeovers.position
        self._sheet = Sheet(book.tables[table], Findings())
        matrix = self._matrix = Matrix(self._sheet, problem.products, [each.name for each in problem.lines])
        self._entries = matrix.entries(problem.lines[line].name, list(self._position))

    def cell(self, source: int, target: int) -> tuple[int, int] | None:
        """The row and column in the clean table."""
        pair = self._position[source], self._position[target]
        row, column = int(self._entries.rows[pair]), int(self._entries.columns[pair])
        return None if row < 0 else (row, column)

    def describe(self, source: int, target: int) -> str:
        """Such as `Cola → Water on Filler 1, Setup time!C4`."""
        if (cell := self.cell(source, target)) is None:
            return "no entry"
        sheet, (row, column) = self._sheet, cell
        line = f" on {owner}" if (owner := self._matrix.owner(row)) else ""
        return f"{sheet.value(row, 'From')} → {sheet.value(HEADER, column)}{line}, {sheet.where(row, column)}"
