"""What the planner enters in each step. A cell is kept by the row that its line or product was typed in.

So going back to rename either, or to add one, loses nothing that a later step holds.
"""

from collections.abc import Hashable, Iterable, Iterator
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple, cast

from io_excel.book import Value
from io_excel.columns import FORBIDDEN, Kind
from io_excel.columns.declaration import Column
from io_excel.weekdays import weekdays
from lotline import formats

_SPARE_ROWS = 3
_REMEDIES = {
    Kind.NAME: "Enter a name.",
    Kind.WEEKDAY: "Enter days, such as Mon-Fri.",
    Kind.CLOCK: "Enter a time of day, such as 06:00.",
    Kind.DURATION: "Enter minutes, or X where that changeover is not allowed.",
    Kind.NUMBER: "Enter a number that is 0 or more.",
}


class Field(NamedTuple):
    """A column of a step. Pasted headers are matched to `column.name`."""

    key: Hashable
    title: str
    column: Column


class Fault(NamedTuple):
    message: str
    cell: tuple[int, Hashable] | None = None


class Step:
    title: str
    hint: str
    table = ""
    """The sheet whose words its pasted headers may use."""

    def __init__(self) -> None:
        self.cells: dict[tuple[int, Hashable], Value] = {}

    @property
    def fields(self) -> list[Field]:
        raise NotImplementedError

    @property
    def named_rows(self) -> dict[int, str] | None:
        """The products that its rows stand for. None where rows are added by typing."""
        return None

    @property
    def rows(self) -> list[int]:
        if (named := self.named_rows) is not None:
            return list(named)
        return list(range(max(self.filled_rows, default=-1) + 1 + _SPARE_ROWS))

    @property
    def filled_rows(self) -> list[int]:
        keys = {field.key for field in self.fields}
        return sorted({row for row, key in self.cells if key in keys})

    def enter(self, row: int, key: Hashable, value: Value) -> None:
        if value is None:
            self.cells.pop((row, key), None)
        else:
            self.cells[row, key] = value

    def row_title(self, row: int) -> str:
        return str(row + 1)

    def if_blank(self, row: int, key: Hashable) -> Value:
        return None

    def faults(self) -> Iterator[Fault]:
        named, fields = self.named_rows, self.fields
        for row in self.filled_rows if named is None else named:
            for key, title, column in fields:
                if not _fits(value := self.cells.get((row, key)), column):
                    where = f"{named[row] if named else f'Row {row + 1}'}, {' '.join(title.split())}"
                    holds = "is empty" if value is None else f"holds “{formats.exact(value)}”"
                    yield Fault(f"{where} {holds}. {_REMEDIES[column.kind]}", (row, key))


def _fits(value: Value, column: Column) -> bool:
    if value is None or column.kind in (Kind.NAME, Kind.TEXT):
        return value is not None or not column.required
    if column.kind is Kind.WEEKDAY:
        return bool(weekdays(value))
    if column.kind is Kind.CLOCK:
        return isinstance(value, time)
    return (column.may_forbid and value == FORBIDDEN) or (isinstance(value, int | float) and value >= 0)


def _field(name: str, title: str, kind: Kind = Kind.NUMBER, *, required: bool = False) -> Field:
    return Field(name, title, Column(name, kind=kind, required=required))


class Lines(Step):
    title, table = "Lines", "Shifts"
    hint = "When does each line work? For a second shift, or the time after a break, give the line another row."

    def __init__(self) -> None:
        super().__init__()
        first: tuple[Value, ...] = "Line 1", "Mon-Fri", time(6), time(14)
        self.cells = {(0, field.key): value for field, value in zip(self.fields, first, strict=True)}

    @property
    def fields(self) -> list[Field]:
        titles = {"Line": "Line", "Day": "Days", "Start": "From", "End": "Until"}
        kinds = Kind.NAME, Kind.WEEKDAY, Kind.CLOCK, Kind.CLOCK
        return [_field(*each, kind, required=True) for each, kind in zip(titles.items(), kinds, strict=True)]

    @property
    def names(self) -> dict[int, str]:
        """By the first row of each."""
        rows = sorted((row for row, key in self.cells if key == "Line"), reverse=True)
        return dict(sorted((row, name) for name, row in {str(self.cells[row, "Line"]): row for row in rows}.items()))

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        spellings: dict[str, str] = {}
        for row, name in self.names.items():
            if (first := spellings.setdefault(name.casefold(), name)) != name:
                yield Fault(f"{name} is also spelt {first}. Use one spelling, or another name.", (row, "Line"))
        if not self.filled_rows:
            yield Fault("Enter at least one line.", (0, "Line"))


class Products(Step):
    title, table = "Products", "Products"
    hint = "How many units an hour does each line make of each product? Leave it blank where a line cannot make it."

    def __init__(self, lines: Lines) -> None:
        super().__init__()
        self.lines = lines

    @property
    def fields(self) -> list[Field]:
        return [
            _field("Product", "Product", Kind.NAME, required=True),
            _field("Description", "Description", Kind.TEXT),
            *(Field(row, f"{name}\nper hour", Column(name)) for row, name in self.lines.names.items()),
            _field("Opening stock", "In stock"),
            _field("Min lot", "Smallest run"),
            _field("Unit", "Unit", Kind.TEXT),
        ]

    @property
    def names(self) -> dict[int, str]:
        return {row: str(name) for row in self.filled_rows if (name := self.cells.get((row, "Product"))) is not None}

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        seen, lines = dict[str, int](), self.lines.names
        for row, name in self.names.items():
            if (first := seen.setdefault(name.casefold(), row)) != row:
                yield Fault(f"{name} is in rows {first + 1} and {row + 1}. Keep one of them.", (row, "Product"))
            elif not any(self.cells.get((row, line)) for line in lines):
                yield Fault(f"No line makes {name}. Enter its speed under at least one.", (row, min(lines, default=0)))
        if not self.filled_rows:
            yield Fault("Enter at least one product.", (0, "Product"))
        for line, name in lines.items():
            if not any(self.cells.get((row, line)) for row in self.filled_rows):
                yield Fault(f"{name} makes nothing. Enter a speed under it, or go back and clear the line.", (0, line))


class _ByProduct(Step):
    def __init__(self, products: Products) -> None:
        super().__init__()
        self.products = products

    @property
    def named_rows(self) -> dict[int, str]:
        return self.products.names

    def row_title(self, row: int) -> str:
        code, description = (formats.exact(self.products.cells.get((row, key))) for key in ("Product", "Description"))
        return formats.described(code, description)


class Changeovers(_ByProduct):
    title = "Changeovers"
    hint = (
        "Minutes, from the row's product to the column's. Enter only those that differ from the usual; X forbids one."
    )

    def __init__(self, products: Products) -> None:
        super().__init__(products)
        self.usual = 30.0

    @property
    def fields(self) -> list[Field]:
        names = self.products.names.items()
        return [Field(row, name, Column(name, kind=Kind.DURATION, may_forbid=True)) for row, name in names]

    def enter(self, row: int, key: Hashable, value: Value) -> None:
        """A product does not change over to itself."""
        super().enter(row, key, None if row == key else value)

    def if_blank(self, row: int, key: Hashable) -> Value:
        return None if row == key else self.usual


class Demand(_ByProduct):
    title = "Demand"
    hint = "How many units of each product are to ship in each period? A blank is 0."

    def __init__(self, products: Products, today: datetime) -> None:
        super().__init__(products)
        self.periods: list[datetime] = []
        self.set_periods(datetime.combine(today, time()) + timedelta(days=7 - today.weekday()), 4, 7)

    def set_periods(self, first: datetime, count: int, days: int) -> None:
        self.periods, self.days = [first + timedelta(days=days * at) for at in range(count)], days

    def take_dates(self, dates: Iterable[datetime]) -> None:
        """They become the periods, with those that already hold demand. `days` is 0 unless they are weeks or days."""
        old, step = self.periods, timedelta(days=self.days or 7)
        dated = {at: old[at] if at < len(old) else old[-1] + (at + 1 - len(old)) * step for at in self._filled_periods}
        self.periods = sorted({*dates, *dated.values()})
        self.cells = {(row, self.periods.index(dated[cast(int, at)])): units for (row, at), units in self.cells.items()}
        steps = {(later - earlier).days for earlier, later in pairwise(self.periods)} or {self.days or 7}
        self.days = steps.pop() if steps in ({1}, {7}) else 0

    @property
    def _filled_periods(self) -> set[int]:
        return {cast(int, at) for _, at in self.cells}

    @property
    def fields(self) -> list[Field]:
        start = "Week of\n" if self.days == 7 else ""
        titles = (formats.day(date) for date in self.periods)
        return [Field(at, start + title, Column(title)) for at, title in enumerate(titles)]

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        names = self.products.names
        own = [key for (row, key), units in self.cells.items() if units and row in names]
        if any(key not in range(len(self.periods)) for key in own):
            yield Fault("Later periods hold demand too. Raise the number of periods, or clear those first.")
        elif not own:
            yield Fault("Enter the demand for at least one product.", (self.rows[0], 0))
