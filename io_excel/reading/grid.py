"""A sheet as cells with their addresses, whatever kind of file it came from."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from io_excel.findings import Unreadable, refusal
from io_excel.limits import MAX_CELLS
from io_excel.stamps import Stamp

Raw = str | int | float | bool | datetime | timedelta | None
"""A time of day and a duration are the same thing in a spreadsheet, so both are a timedelta."""
Progress = Callable[[float, str], None]


@dataclass
class Grid:
    name: str
    rows: dict[int, dict[int, Raw]] = field(default_factory=dict)
    """By row and column from 0, filled cells only."""
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    """Top, left, bottom and right, inclusive."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    percent_columns: set[int] = field(default_factory=set)
    """Those with a number that is shown as a percentage."""
    hidden: bool = False
    separator: str | None = None
    """For a text file."""
    file: Path = Path()
    label: str = ""
    """What addresses call it: the name, with the file's where several are read."""

    def put(self, row: int, column: int, value: Raw) -> None:
        if type(value) is str:
            value = text_cell(value)
        if value is not None:
            self.rows.setdefault(row, {})[column] = value


@dataclass
class Source:
    """What one file, or one folder of text files, holds."""

    grids: list[Grid]
    format_version: str | None = None
    """Only where Lotline wrote it."""
    code_page: str | None = None
    """Only where it had to be judged from the text."""
    last_id: int = 0
    """The highest number that a run has had, where Lotline wrote it."""
    empty_files: list[str] = field(default_factory=list)
    stamp: Stamp = Stamp(datetime.min, 0, "")
    cut_off: str | None = None
    """The row in which a text file stops short, as it does while it is being written."""


_ERROR_TEXT = re.compile(
    r"#(N/?A|NV|N/[AD]|N/B|GETTING_DATA|#+|[¡¿]?[A-ZÉÍÚ/0 ]{3,14}[!?])|Err:\d{3}",
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\u202a\u202c"))


def text_cell(text: str) -> str | None:
    text = (text if text.isascii() else text.translate(_INVISIBLE)).strip()
    if text[:1] in ("#", "E") and _ERROR_TEXT.fullmatch(text):
        return error_cell(text)
    return text or None


def error_cell(text: str) -> Unreadable:
    return Unreadable(text, f"shows the error {text}. Fix the formula or lookup in Excel, save, and reload.")


def uncalculated_cell() -> Unreadable:
    return Unreadable(
        "=…", "holds a formula that was never calculated, so it has no value. Open the file in Excel, save, and reload."
    )


def check_cell_count(count: int, name: str) -> None:
    if count > MAX_CELLS:
        raise refusal(
            f"{name} has more than {MAX_CELLS:,} filled cells, which is the most that Lotline reads. "
            "Save a copy with only the tables that the plan needs."
        )
