"""Collects faults and warnings, so that the user hears of all of them at once."""

from collections.abc import Iterable, Sequence
from datetime import datetime, time
from difflib import get_close_matches
from itertools import islice

from io_excel.book import Finding, InputError, Risk, Tables, Unread
from io_excel.limits import MAX_FINDINGS


class Unreadable(str):
    """Stands in a table for a cell that gave no value. `complaint` follows the cell's address in the fault."""

    complaint: str
    askable: bool

    def __new__(cls, text: str, complaint: str = "", askable: bool = False) -> "Unreadable":
        self = super().__new__(cls, text)
        self.complaint, self.askable = complaint, askable
        return self


class Findings:
    def __init__(self) -> None:
        self.faults: dict[str, Finding] = {}
        self.warnings: dict[str, Finding] = {}
        self._items: dict[str, dict[str, None]] = {}

    def fault(self, finding: Finding | str) -> None:
        _add(self.faults, finding)

    def warn(self, finding: Finding | str, risk: Risk = Risk.USUAL) -> None:
        _add(self.warnings, Finding(finding, risk=risk) if isinstance(finding, str) else finding)

    def warn_of_each(self, opening: str, item: str, risk: Risk, most: int = 8) -> None:
        """One warning that lists all the items with this opening."""
        items = self._items.setdefault(opening, {})
        if item not in items:
            items[item] = None
            more = f"; and {len(items) - most:,} more" if len(items) > most else ""
            self.warnings[opening] = Finding(f"{opening}: {'; '.join(islice(items, most))}{more}.", risk=risk)

    def ask(self, message: str) -> None:
        """A fault that the import assistant can settle."""
        self.fault(Finding(message, askable=True))

    @property
    def full(self) -> bool:
        return len(self.faults) > MAX_FINDINGS

    def refuse_on_faults(self, tables: Tables | None = None) -> None:
        if self.faults:
            raise InputError(tuple(self.faults.values()), tables)


def _add(findings: dict[str, Finding], finding: Finding | str) -> None:
    if len(findings) >= MAX_FINDINGS:
        finding = f"There are more than these {MAX_FINDINGS:,}. Fix them and reload to see the rest."
    if isinstance(finding, str):
        finding = Finding(finding)
    findings.setdefault(finding.message, finding)


def not_used(unread: Sequence[Unread]) -> Finding:
    """The warning about one table or note, or about some of a table's columns."""
    unread = sorted(unread, key=lambda each: -each.risk)
    first = unread[0]
    if first.column is None:
        what = f"The sheet {shown(first.sheet)}" if first.place == first.sheet else f"The table {first.place}"
        text = f"{what} is not used. It may be {first.meaning}."
    elif first.note:
        text = f'The note "{first.note}" at {first.place} is not read. It may be {first.meaning}.'
    else:
        columns = [f"{shown(each.column) if each.column else 'with no header'} at {each.place}" for each in unread]
        text = f"The columns {listed(columns, 30)} are" if unread[1:] else f"The column {columns[0]} is"
        text += " not used."
        if first.risk > Risk.LOW:
            text += f" {'The first' if unread[1:] else 'It'} may be {first.meaning}."
    return Finding(text, risk=first.risk, unread=tuple(unread))


def refusal(message: str) -> InputError:
    return InputError((Finding(message),))


def column_letters(column: int) -> str:
    """A for column 0. openpyxl could tell, but the window starts without it."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def address(sheet: str, row: int, column: int) -> str:
    """A cell as Excel names it, from positions that count from 0."""
    return f"{sheet}!{column_letters(column)}{row + 1}"


def shown(value: object) -> str:
    """A value as a message quotes it."""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "minutes")
    if isinstance(value, time):
        return value.isoformat("minutes")
    if isinstance(value, float):
        return f"{value:,.10g}"
    if isinstance(value, str):
        return f'"{value[:60]}…"' if len(value) > 60 else f'"{value}"'
    return "nothing" if value is None else str(value)


def listed(items: Sequence[str], most: int = 8) -> str:
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing."""
    spellings = {other.casefold(): other for other in known}
    text = name.casefold()[:80]
    padded = [other for other in spellings if other.lstrip("0") == text.lstrip("0")]
    close = padded or get_close_matches(text, spellings, n=1, cutoff=0.6)
    return f' Did you mean "{spellings[close[0]]}"?' if close else ""
