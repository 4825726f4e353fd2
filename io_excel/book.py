"""A workbook as Lotline understands it: tables in the clean form, and the problem and plan that they state."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from io_excel.columns import FIELDS, SETTING_FIELDS, SHEETS
from io_excel.stamps import Stamp
from solver import Evaluation, Plan, Problem
from solver.breach import with_tolerance
from solver.sales.outlook import Outlook

Value = str | int | float | datetime | time | None

INPUT_SHEETS = tuple(SHEETS)
FORMAT_VERSION = 3
FORMAT_PROPERTY = "Lotline format"
"""The custom document property that holds the format version of a workbook that Lotline wrote."""


@dataclass(frozen=True)
class Table:
    """One sheet of the clean form, with its headers and typed values, however the user's file spelt them."""

    name: str
    headers: tuple[Value, ...]
    rows: tuple[tuple[Value, ...], ...]
    sources: Mapping[tuple[int, int], str] = field(default_factory=dict, compare=False)
    """By (row, column), with row -1 for the headers: where the value stood in the user's file, as `Sheet!C4`."""
    how_read: str = field(default="", compare=False)
    """For the user: the table's range, orientation, unit and totals."""

    def column(self, header: str) -> list[Value]:
        """Empty where it has none of that name."""
        at = self.headers.index(header) if header in self.headers else None
        return [] if at is None else [row[at] if at < len(row) else None for row in self.rows]


Tables = Mapping[str, Table]


def format_for(*all_tables: Tables) -> int:
    """The earliest format that holds these tables, so that earlier releases open all that they would read rightly."""
    versions = [1]
    for name, table in (item for tables in all_tables for item in tables.items()):
        for index, header in enumerate(table.headers):
            filled = (row for row in table.rows if index < len(row) and row[index] is not None)
            if name == "Settings" and header == "Value":
                versions += [SETTING_FIELDS[str(row[0])].since for row in filled if row[0] in SETTING_FIELDS]
            elif header in FIELDS[name] and any(filled):
                versions.append(FIELDS[name][str(header)].since)
    return max(versions)


def format_of(book: "Book", evaluation: Evaluation | None) -> int:
    """As `format_for`, but release 2 also lacks scrap on components, efficiency above 1 and stock past a limit."""
    problem, lines = book.problem, book.tables.get("Lines")
    if problem.scrap_uses_components:
        return 3
    if lines and any(isinstance(share, int | float) and share > 1 for share in lines.column("Efficiency")):
        return 3
    if evaluation and problem.whole_units:
        stock, stored = evaluation.stock, evaluation.stock.sum(axis=0)
        if (stock > with_tolerance(problem.stock_limit)).any() or (stored > with_tolerance(problem.storage_room)).any():
            return 3
    return format_for(book.tables)


class Risk(IntEnum):
    """What a warning, or data that was not read, can do to the plan."""

    ROUTINE = 0
    LOW = 1
    USUAL = 2
    HIGH = 3


@dataclass(frozen=True)
class Unread:
    """A column, table or note that holds data, was not used, is not known to be harmless and is not dismissed."""

    sheet: str
    column: str | None
    """None for a whole table."""
    place: str
    samples: tuple[str, ...]
    meaning: str
    """The likeliest, in words that follow `It may be`."""
    risk: Risk
    key: str
    """Of the answer that maps it to one of `options`. A blank answer dismisses it."""
    options: tuple[str, ...] = ()
    likeliest: str | None = None
    """Among the options."""
    file: Path | None = None
    """The main file that it was found in, where that may not be the book's own, as in saved work."""

    @property
    def note(self) -> str | None:
        """Its text, if it is a note that states a rule or a cost in words."""
        return self.samples[0] if self.key.startswith("note|") and self.samples else None


@dataclass(frozen=True)
class Finding:
    """A fault or a warning. `message` says where, what and what to do, and stands alone."""

    message: str
    table: str | None = None
    row: int | None = None
    """With `table` and `column`, the place in the clean table, so that the window can lead to it."""
    column: int | None = None
    askable: bool = False
    """Whether an answer in the import assistant can settle it, with no change to the file."""
    risk: Risk = Risk.USUAL
    unread: tuple[Unread, ...] = ()


def ranked(warnings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(warnings, key=lambda warning: -warning.risk))


class InputError(ValueError):
    """The input was refused. Holds every fault, and whatever tables could be read."""

    def __init__(self, faults: tuple[Finding, ...], tables: Tables | None = None) -> None:
        super().__init__("\n".join(fault.message for fault in faults))
        self.faults = faults
        self.tables: Tables = tables or {}


class ReleasedOrder(NamedTuple):
    """A production order that names a line of the plant."""

    line: str
    product: str
    quantity: float
    start: Value
    due: Value
    id: str | None
    place: str


@dataclass
class Holding:
    stamp: Stamp
    columns: dict[str, set[str]] = field(default_factory=dict)
    """By each table that it has, with rows or without."""
    names: dict[str, set[str]] = field(default_factory=dict)
    """The products or lines that it lists under Products, Stock and Lines."""


@dataclass(frozen=True, eq=False)
class Reading:
    """Clean tables as the files gave them, before they were checked."""

    tables: Tables
    holdings: Mapping[Path, Holding]
    """The main file first."""
    sheets: Mapping[str, Path]
    """By what addresses call them."""
    released: Sequence[ReleasedOrder]
    answers: Mapping[str, str]
    warnings: tuple[Finding, ...]


@dataclass(frozen=True)
class Book:
    tables: Tables
    """The input tables only, by their name in `INPUT_SHEETS`."""
    problem: Problem
    warnings: tuple[Finding, ...] = ()
    plan: Plan | None = None
    """From the Schedule and Stock sheets, as it stands there."""
    sources: tuple[Path, ...] = ()
    """The files that were read, which Lotline never overwrites."""
    stock: Table | None = None
    """The Stock sheet that came with `plan`, for checking what it states."""
    reading: Reading | None = field(default=None, compare=False, repr=False)
    """Only on a book that comes straight from files: the reader's account of what each of them held."""
    outlook: Outlook | None = field(default=None, compare=False, repr=False)
    """Only with History or a Forecast error."""

    @property
    def unread(self) -> tuple[Unread, ...]:
        """The riskiest first."""
        return tuple(sorted((each for warning in self.warnings for each in warning.unread), key=lambda u: -u.risk))

    def column_of(self, period: int) -> int:
        return demand_column(self.tables["Demand"], self.problem, period)


def demand_column(demand: Table, problem: Problem, period: int) -> int:
    """Where one of the plan's periods lies in Demand. The columns before Plan from hold none."""
    return len(demand.headers) - 1 - problem.columns[-1] + problem.columns[period]
