"""A table as it was found on a sheet: its headers and its rows, before anything is known of what they mean."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property

from io_excel.findings import Unreadable, address, shown
from io_excel.reading.grid import Grid, Raw
from io_excel.reading.number_formats import Padded

HEADER = -1
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\ud800-\udfff\ufffe\uffff]")


def as_text(value: Raw) -> str:
    """A cell as a name or a header: on one line, and with the zeros that its format shows."""
    if isinstance(value, Unreadable):
        return value
    if isinstance(value, str):
        return value if value.isprintable() else " ".join(_CONTROLS.sub("", value).split())
    if isinstance(value, Padded):
        return value.text
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else f"{value:.15g}"


@dataclass(frozen=True)
class Places:
    """Where a block's cells stand on their sheet. It holds no cells, so a Book may keep it."""

    sheet: str
    header: int
    rows: list[int]
    columns: list[int]
    flipped: bool = False

    def where(self, row: int, column: int) -> str:
        down, across = self.header if row == HEADER else self.rows[row], self.columns[column]
        return address(self.sheet, *((across, down) if self.flipped else (down, across)))


@dataclass(eq=False)
class Block:
    grid: Grid
    places: Places
    headers: list[tuple[Raw, ...]]
    """For each column, what stands in its header rows, from the top down."""
    body: list[list[Raw]]
    titles: list[str]
    """The text above it, nearest first."""
    bounds: tuple[int, int, int, int]
    """Top, left, bottom and right on the sheet, headers included."""
    copies: set[tuple[int, int]] = field(default_factory=set)
    """The sheet's cells that only repeat a merged cell."""
    key: str = ""
    """Stays the same in next week's file of this layout."""

    @property
    def width(self) -> int:
        return len(self.headers)

    @property
    def range(self) -> str:
        top, left, bottom, right = self.bounds
        return f"{address(self.grid.label, top, left)}:{address('', bottom, right)[1:]}"

    @cached_property
    def names(self) -> list[str]:
        """Each column's header as one text."""
        return [" ".join(map(as_text, parts)) for parts in self.headers]

    @property
    def labels(self) -> list[str]:
        """What may say what the table holds."""
        return [self.grid.name, *self.titles[:2]]

    def cells(self, column: int) -> list[Raw]:
        return [row[column] for row in self.body]

    def heading(self, column: int) -> str:
        """As messages name a column."""
        return f"{shown(self.names[column])} at {self.where(HEADER, column)}"

    def where(self, row: int, column: int) -> str:
        return self.places.where(row, column)

    def sample(self, column: int, size: int = 300) -> list[Raw]:
        """The column's first filled cells."""
        return [row[column] for row in self.body[:size] if row[column] is not None]

    def is_copy(self, row: int, column: int) -> bool:
        cell = self.places.rows[row], self.places.columns[column]
        return (cell[::-1] if self.places.flipped else cell) in self.copies

    def keeping(self, rows: list[int]) -> "Block":
        places = replace(self.places, rows=[self.places.rows[row] for row in rows])
        return replace(self, places=places, body=[self.body[row] for row in rows])

    def with_cells(self, column: int, cells: Iterable[Raw]) -> "Block":
        pairs = zip(self.body, cells, strict=True)
        return replace(self, body=[[*row[:column], cell, *row[column + 1 :]] for row, cell in pairs])

    def flipped(self, labels: list[int], columns: Sequence[int]) -> "Block":
        """Turned on its side: the cells of the `labels` columns become the headers, and `columns` the rows."""
        old = self.places
        headers = [tuple(row[label] for label in labels if row[label] is not None) for row in self.body]
        body = [[(self.headers[c] or (None,))[-1], *(row[c] for row in self.body)] for c in columns]
        rows = [old.columns[column] for column in columns]
        places = Places(old.sheet, old.columns[labels[-1]], rows, [old.header, *old.rows], not old.flipped)
        return replace(self, places=places, headers=[self.headers[labels[-1]], *headers], body=body)
