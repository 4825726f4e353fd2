"""What each file gave of each table, in short, so that a later reading can tell what is new."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from io_excel.book import INPUT_SHEETS, Reading, Table, Tables, Value
from io_excel.columns import BY_PERIOD, FIELDS
from io_excel.origin import Origin, Part, Source
from io_excel.origin.rows import KEYS, filled, plain, values_in, whole
from io_excel.reading.answers import fingerprint
from io_excel.reading.places import ASSISTANT, LABEL, STOCK, file_at
from io_excel.saved.work import Scenario

BY_CELL = ("Products", "Lines", "Settings")
"""Several files may each give some columns, or some settings, of these."""
OPENING, LOTS, PLAN = "Opening stock", "Stock lots", "Schedule"
Owned = dict[tuple[Value, Value], tuple[int, int]]
"""By name and column: where the cell is in the table."""


def row_mark(name: str, record: Mapping[Value, Value]) -> str:
    return fingerprint(map(repr, values_in(record, KEYS[name])) if name in KEYS else sorted(map(repr, whole(record))))


def _digest(entries: Iterable[object]) -> str:
    """Their order does not count."""
    return fingerprint(sorted(map(repr, entries)))


def _rows_digest(table: Table, rows: Iterable[int]) -> str:
    """Nor does the order of the columns."""
    columns = sorted(range(len(table.headers)), key=lambda at: str(table.headers[at]))
    own = [table.rows[row] for row in rows]
    values = [[row[at] if at < len(row) else None for row in own] for at in columns]
    kept = [
        (table.headers[at], each)
        for at, each in zip(columns, values, strict=True)
        if table.name in BY_PERIOD or any(each)
    ]
    return _digest([[header for header, _ in kept], *zip(*(each for _, each in kept), strict=True)])


class Shares:
    """Each file's rows and cells in one reading."""

    def __init__(self, reading: Reading, is_main: bool = True) -> None:
        """Values that the import assistant supplied go with the first file, if it `is_main`."""
        self.reading, self._first, self._is_main = reading, next(iter(reading.holdings)), is_main
        self.tables = {name: reading.tables[name] for name in INPUT_SHEETS if name in reading.tables}
        self.cells = {name: self._cells(self.tables[name]) for name in BY_CELL if name in self.tables}
        self.rows = {name: self._rows(table) for name, table in self.tables.items() if name not in BY_CELL}

    def _owner(self, place: str | None) -> Path | None:
        if (place or "").startswith(LABEL) or (place == ASSISTANT and not self._is_main):
            return None
        return file_at(self.reading, place) or self._first

    def _cells(self, table: Table) -> dict[Path, Owned]:
        owned: dict[Path, Owned] = {}
        key = table.headers.index(KEYS[table.name][0])
        for row, cells in enumerate(table.rows):
            for at, value in enumerate(cells):
                if value is not None and (owner := self._owner(table.sources.get((row, at)))):
                    owned.setdefault(owner, {})[cells[key], table.headers[at]] = row, at
        return owned

    def _rows(self, table: Table) -> dict[Path, list[int]]:
        from io_excel.reading.holdings import files_of_rows

        owned: dict[Path, list[int]] = {}
        lent = str(table.sources.get((-1, 0))).startswith(LABEL) and table.name != "Rates"
        for row, owner in enumerate(files_of_rows(self.reading, table)):
            if owner or (not lent and self._owner(table.sources.get((row, 0))) or self._speeds(table)):
                owned.setdefault(owner or self._first, []).append(row)
        if not table.rows and (owner := self._owner(table.sources.get((-1, 0)) or LABEL)):
            owned[owner] = []
        return owned

    def _speeds(self, table: Table) -> bool:
        """A line's one speed gives it a row of Rates for each of the work's products."""
        return table.name == "Rates" and "Rate" in self.reading.holdings[self._first].columns.get("Lines", ())

    def parts(self, path: Path) -> dict[str, Part]:
        holding = self.reading.holdings[path]
        parts = {name: part for name in BY_CELL if (part := self._cells_part(name, path))}
        released = [each[:-1] for each in self.reading.released if file_at(self.reading, each.place) == path]
        for name in (name for name in INPUT_SHEETS if name not in (*BY_CELL, LOTS)):
            owners = self.rows.get(name, {})
            if path in owners or name in holding.columns:
                table, rows = self.tables.get(name) or Table(name, (), ()), owners.get(path, [])
                # Rows of demand add up across files, so that no file has any to itself.
                digest = _rows_digest(table, range(len(table.rows)) if name == "Demand" else rows)
                marked = name == "Receipts" or (len(owners) > 1 and name != "Actuals")
                records = [filled(table.headers, table.rows[row]) for row in rows] if marked else []
                marks = [row_mark(name, each) for each in records]
                marks += [str(each.get("Product")) for each in records if name == "Receipts"]
                more = released if name == "Receipts" else []
                parts[name] = Part(len(rows) + len(more), {"": _digest([digest, *more])}, tuple(dict.fromkeys(marks)))
        if (schedule := self.schedule(path)).get("Schedule"):
            digests = (_rows_digest(table, range(len(table.rows))) for table in schedule.values())
            parts["Schedule"] = Part(len(schedule["Schedule"].rows), {"": _digest(digests)})
        if STOCK in holding.names:
            lots = self.tables.get(LOTS) or Table(LOTS, (), ())
            opening = [(name, plain(value)) for (name, at), value in self.values("Products", path) if at == OPENING]
            digest = _digest([_rows_digest(lots, self.rows.get(LOTS, {}).get(path, [])), *opening])
            parts[STOCK] = Part(len(holding.names[STOCK]), {"": digest}, tuple(sorted(holding.names[STOCK])))
        return parts

    def schedule(self, path: Path) -> Tables:
        sheets = (table for name, table in self.reading.tables.items() if name not in INPUT_SHEETS)
        return {table.name: table for table in sheets if self._owner(table.sources.get((-1, 0))) == path}

    def values(self, name: str, path: Path) -> list[tuple[tuple[Value, Value], Value]]:
        owned = self.cells.get(name, {}).get(path, {})
        return [(cell, self.tables[name].rows[row][at]) for cell, (row, at) in owned.items()]

    def _cells_part(self, name: str, path: Path) -> Part | None:
        holding, key = self.reading.holdings[path], KEYS[name][0]
        values = [(cell, plain(value)) for cell, value in self.values(name, path) if cell[1] != OPENING]
        if name == "Settings":
            stated = {str(row): _digest([value]) for (row, column), value in values if column == "Value"}
            return Part(len(stated), stated) if stated else None
        names = set(holding.names.get(name, ()))
        if not names and STOCK in holding.names and name == "Products":
            return None
        names |= {str(row) for (row, _), _ in values}
        held = [each for each in holding.columns.get(name, ()) if each in FIELDS[name] and each != OPENING]
        columns: dict[str, list[object]] = {each: [] for each in held} | {key: list(names)}
        for (row, column), value in values:
            if column != key:
                columns.setdefault(str(column), []).append((row, value))
        return (
            Part(len(names), {each: _digest(own) for each, own in columns.items()}, tuple(sorted(names)))
            if names
            else None
        )

    def source(self, path: Path, apart: bool = False) -> Source:
        stamp = self.reading.holdings[path].stamp
        return Source(
            path.absolute(),
            stamp.modified,
            stamp.size,
            stamp.digest,
            datetime.now(),
            self.parts(path),
            None,
            apart,
            stamp.ends_line,
        )


def with_sources(scenario: Scenario) -> Scenario:
    """For a scenario whose book comes straight from files, which become its sources."""
    reading = scenario.book.reading
    if reading is None:
        return scenario
    shares = Shares(reading)
    origin = Origin(tuple(map(shares.source, reading.holdings)), dict(reading.answers), since=scenario.book.tables)
    return replace(scenario, book=replace(scenario.book, reading=None), origin=origin)
