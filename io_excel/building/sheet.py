"""Takes checked values out of a clean table, with a fault for each cell that will not do."""

import math
from collections.abc import Collection, Iterator
from datetime import datetime
from typing import Any

from io_excel.book import Finding, Table, Value
from io_excel.columns import FIELDS, FORBIDDEN, MATRICES, REQUIRED
from io_excel.columns.declaration import Column, Kind
from io_excel.findings import Findings, Unreadable, address, shown, suggestion
from io_excel.limits import MAX_NUMBER

Place = int | str
"""A column, by its position or its header."""
_ANY_NUMBER = Column("")
HEADER = -1
_MOST_SUGGESTIONS = 50
"""Looking for a near name is slow, and of no use where nothing matches."""


class Sheet:
    def __init__(self, table: Table, findings: Findings) -> None:
        self.table, self.name, self.findings = table, table.name, findings
        self._columns: dict[Value, int] = {}
        for index, header in enumerate(table.headers):
            self._columns.setdefault(header, index)

    def has(self, column: str) -> bool:
        return column in self._columns

    def index(self, column: Place) -> int | None:
        return column if isinstance(column, int) else self._columns.get(column)

    def complete(self) -> bool:
        """Whether the columns that the table cannot do without are there."""
        missing = [column for column in REQUIRED[self.name] if not self.has(column)]
        for column in missing:
            self.findings.ask(f"{self.where(HEADER, 0)}: {self.name} has no {column} column. Add one.")
        return not missing

    def rows(self) -> Iterator[int]:
        """The rows that hold anything."""
        return (index for index, row in enumerate(self.table.rows) if any(v is not None and v != "" for v in row))

    def value(self, row: int, column: Place) -> Value:
        index = self.index(column)
        values = self.table.headers if row == HEADER else self.table.rows[row]
        value = values[index] if index is not None and index < len(values) else None
        return None if value == "" else value

    def where(self, row: int, column: Place) -> str:
        index = self.index(column) or 0
        return self.table.sources.get((row, index)) or address(self.name, row + 1, index)

    def finding(self, row: int, column: Place, text: str, askable: bool = False) -> Finding:
        return Finding(f"{self.where(row, column)} {text}", self.name, row, self.index(column) or 0, askable)

    def fault(self, row: int, column: Place, text: str, askable: bool = False) -> None:
        self.findings.fault(self.finding(row, column, text, askable))

    def warn(self, row: int, column: Place, text: str) -> None:
        self.findings.warn(self.finding(row, column, text))

    def reject(self, row: int, column: Place, remedy: str) -> None:
        value = self.value(row, column)
        if isinstance(value, Unreadable):
            self.fault(row, column, value.complaint, value.askable)
        else:
            self.fault(row, column, f"{'is blank' if value is None else 'holds ' + shown(value)}. {remedy}")

    def record(self, row: int) -> dict[str, Any]:
        """Every declared column of a row, as `checked` gives it."""
        return {name: self.checked(row, name, declared) for name, declared in FIELDS[self.name].items()}

    def checked(self, row: int, column: Place, declared: Column) -> Any:
        """The value, of the declared kind and within its limits; the default where it is blank or at fault."""
        value = self.value(row, column)
        if value is None:
            if declared.required:
                self.reject(row, column, f"Enter {' or '.join(declared.choices) or 'the ' + declared.name.lower()}.")
        elif declared.choices:
            value = " ".join(str(value).lower().split())
            if value not in declared.choices:
                self.reject(row, column, f"Enter {' or '.join(declared.choices)}.")
                value = None
        elif declared.kind in (Kind.TEXT, Kind.WEEKDAY):
            value = self.words(row, column)
        elif declared.kind is Kind.NAME:
            value = self.text(row, column, declared.name.lower())
        elif declared.kind is Kind.MOMENT:
            value = self.moment(row, column)
        elif declared.may_forbid and isinstance(value, str):
            if value != FORBIDDEN:
                self.reject(row, column, f"Enter a number, or {FORBIDDEN} to forbid the changeover.")
            return math.inf
        elif declared.kind is Kind.YES_NO:
            value = {"yes": True, "no": False}.get(str(value).lower())
            if value is None:
                self.reject(row, column, "Enter yes or no.")
        else:
            value = self.number(row, column, declared)
        return declared.default if value is None else value

    def number(self, row: int, column: Place, limits: Column = _ANY_NUMBER) -> float | None:
        """None where the cell is blank or at fault."""
        value = self.value(row, column)
        if value is None:
            return None
        if isinstance(value, bool) or not isinstance(value, int | float):
            self.reject(row, column, "Enter a number.")
        elif limits.positive and value < 1 / MAX_NUMBER:
            tiny = "That is as good as 0. " if value > 0 else ""
            self.reject(row, column, f"{tiny}Enter a number above 0{self._or(limits)}.")
        elif value < 0 and not limits.signed:
            self.reject(row, column, "It cannot be negative: enter 0 or more.")
        elif limits.below is not None and value >= limits.below:
            self.reject(row, column, f"Enter a number below {limits.below:g}. {limits.help}.")
        elif limits.most is not None and value > limits.most:
            self.reject(row, column, f"Enter a number up to {limits.most:g}. {limits.help}.")
        elif not abs(value) <= MAX_NUMBER:
            bound = f"from {-MAX_NUMBER:,.0f} to" if limits.signed else "up to"
            cause = "That is too large: check for a code or a slip, or count in a larger unit."
            self.reject(row, column, f"{cause} Enter a number {bound} {MAX_NUMBER:,.0f}{self._or(limits)}.")
        elif limits.whole and value != int(value):
            self.reject(row, column, "Enter a whole number.")
        else:
            return int(value) if limits.whole else float(value)
        return None

    def _or(self, limits: Column) -> str:
        """The right way to say `none` or `never`, which is what an extreme number is often meant for."""
        if self.name in MATRICES or limits.may_forbid:
            return f", or {FORBIDDEN} to forbid the changeover"
        if self.name == "External cost" or (self.name == "Rates" and limits.may_say_none):
            return ", or leave it blank to take the value in Products"
        if limits.if_blank == "No limit":
            return ", or leave it blank for no limit"
        return f", or leave it blank: {limits.if_blank[0].lower()}{limits.if_blank[1:]}" if limits.may_say_none else ""

    def numbers(self, row: int, first: int, blank: float) -> list[float]:
        """The row from column `first` on."""
        values: list[float] = []
        cells = self.table.rows[row][first : len(self.table.headers)]
        for column, value in enumerate(cells, first):
            if (type(value) is float or type(value) is int) and 0 <= value <= MAX_NUMBER:
                values.append(float(value))
            else:
                number = None if value is None else self.number(row, column)
                values.append(blank if number is None else number)
        return values + [blank] * (len(self.table.headers) - first - len(values))

    def moment(self, row: int, column: Place) -> datetime | None:
        value = self.value(row, column)
        if isinstance(value, datetime) and value.tzinfo is None and 1950 <= value.year <= 2200:
            return value
        if isinstance(value, datetime) and value.tzinfo is None:
            self.reject(row, column, "Enter a date in the years 1950 to 2200.")
        elif column in ("Start", "End"):
            self.reject(row, column, "Enter a date, with a time if needed, such as 2027-01-04 06:00.")
        else:
            self.reject(row, column, "Enter a date, such as 2027-01-04.")
        return None

    def text(self, row: int, column: Place, what: str | None = None) -> str | None:
        """A name. It may be blank unless `what` says what it names."""
        value = self.value(row, column)
        if isinstance(value, str) and not isinstance(value, Unreadable) and value.strip():
            return value
        if value is not None or what:
            self.reject(row, column, f"Enter the {what or 'name'} as text.")
        return None

    def words(self, row: int, column: Place) -> str:
        """Whatever the cell holds, as text."""
        value = self.value(row, column)
        if isinstance(value, Unreadable):
            self.warn(row, column, f"{value.complaint} It is taken as blank.")
            return ""
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        return shown(value) if isinstance(value, datetime) else "" if value is None else str(value)

    def known(self, row: int, column: Place, names: Collection[str], what: str, home: str) -> str | None:
        """A name that must be one of `names`, which the table `home` lists."""
        name = self.text(row, column, what)
        if name is None or name in names:
            return name
        hint = suggestion(name, names) if len(self.findings.faults) < _MOST_SUGGESTIONS else ""
        self.fault(row, column, f"names the {what} {shown(name)}, which {home} does not list.{hint} Correct or add it.")
        return None

    def first_time(self, seen: dict[object, int], key: object, row: int, column: Place, what: str) -> bool:
        first = seen.setdefault(key, row)
        if first != row:
            # Elsewhere a name comes from a list, so a new one would be the next fault.
            names_its_own = self.name in ("Products", "Capacity", "Crews and tools")
            remedy = (
                "Remove or rename the duplicate." if names_its_own else "Put both into one row, or correct this one."
            )
            self.fault(row, column, f"repeats {what} of {self.where(first, column)}. {remedy}")
        return first == row

    def by_name(self, column: str, what: str, names: Collection[str] | None = None, home: str = "") -> dict[str, int]:
        """The row of each name in `column`."""
        rows: dict[str, int] = {}
        seen: dict[object, int] = {}
        for row in self.rows():
            name = self.text(row, column, what) if names is None else self.known(row, column, names, what, home)
            if name is not None and self.first_time(seen, name, row, column, f"the {what} {shown(name)}"):
                rows[name] = row
        return rows


Sheets = dict[str, Sheet]
