"""A sheet as cells with their addresses, whatever kind of file it came from."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path

from io_excel.findings import Unreadable, refusal
from io_excel.limits import MAX_CELLS
from solver.scheduling.clock import to_axis, to_second

Raw = str | int | float | bool | datetime | timedelta | None
"""A time of day and a duration are the same thing in a spreadsheet, so both are a timedelta."""
Progress = Callable[[float, str], None]

ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A", 43: "#N/A"}
"""By their code in Excel's binary formats."""
EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)


class Padded(int):
    """A number shown with leading zeros, which as a code is `text`."""

    text: str


class RoundedMoment(datetime):
    """To the second, since formulas give 13:59:59.997 for 14:00. `stored` is what the cell holds."""

    stored: datetime | None = None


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
    empty_files: list[str] = field(default_factory=list)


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


def number_cell(number: float, number_format: str, epoch: datetime) -> Raw:
    """What a stored number means under its format."""
    kind, zeros = _format_kind(number_format)
    if kind and abs(number) < 2_900_000:
        span = timedelta(milliseconds=round(number * 86_400_000))
        # No plan is for 1900: a date that early is a duration of over a day.
        if kind == "elapsed" or number < (1000 if kind == "time" else 61):
            return span
        return _to_the_second(epoch + span)
    if not (abs(number) < 1e15 and number == int(number)):
        return number
    if zeros and number >= 0:
        padded = Padded(number)
        digits = f"{int(number):0{zeros.count('0')}d}"
        extra = len(digits) - zeros.count("0")
        rest = iter(digits[extra:])
        padded.text = digits[:extra] + "".join(next(rest) if mark == "0" else mark for mark in zeros)
        return padded
    return int(number)


def _to_the_second(stored: datetime) -> datetime:
    if not stored.microsecond:
        return stored
    second = to_second(to_axis(stored))
    rounded = RoundedMoment.combine(second.date(), second.time())
    rounded.stored = stored
    return rounded


def shows_percent(number_format: str) -> bool:
    """A quoted percent sign is only text."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


@lru_cache(maxsize=1024)
def _format_kind(number_format: str) -> tuple[str, str]:
    """Whether it shows a date, a time or elapsed time; and its pattern, if it pads a code with zeros."""
    section = number_format.split(";")[0]
    pattern = section.replace("\\", "").replace('"', "")
    if re.fullmatch(r"0[0-]*0", pattern):
        return "", pattern
    if re.search(r"\[(h+|m+|s+)\]", section, re.IGNORECASE):
        return "elapsed", ""
    marks = re.sub(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|standard', "", section.lower())
    if re.search(r"[#?]|(?<![.,0])0", marks):
        return "", ""
    if re.search(r"[dyb]|mmm", marks):
        return "date", ""
    return "time" if re.search(r"[hs]", marks) else "date" if "m" in marks else "", ""


def check_cell_count(count: int, name: str) -> None:
    if count > MAX_CELLS:
        raise refusal(
            f"{name} has more than {MAX_CELLS:,} filled cells, which is the most that Lotline reads. "
            "Save a copy with only the tables that the plan needs."
        )
