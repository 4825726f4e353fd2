"""A table while steps work on it, with the means to look into its columns."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cache
from operator import itemgetter
from typing import Any

from io_excel.findings import column_letters, shown
from io_excel.reading.blocks import HEADER, Block, as_text
from io_excel.reading.contents import holds_dates, holds_figures
from io_excel.reading.context import Context
from io_excel.reading.date_order import day_first
from io_excel.reading.dates import Span, moment, spelt
from io_excel.reading.grid import Raw
from io_excel.reading.headers import is_figure, starts_clean
from io_excel.reading.layout import Layout, column_key
from io_excel.reading.names import folded, loosely, natural, parts_of
from io_excel.reading.numbers import seconds_in
from io_excel.reading.roles import ACROSS, PRODUCTS, RECORDS, UNUSED, Role
from io_excel.reading.steps.cells import flag, rank_in_words
from io_excel.reading.steps.step import Applied
from io_excel.reading.totals import without_totals
from io_excel.reading.values import Values
from io_excel.reading.words import (
    WEAK,
    is_one_of,
    key,
    mentions,
    step_column_match,
    total_word,
)
from io_excel.vocabulary import terms

_FIGURES = ("Quantity", "Opening stock", "Capacity", "Quantity per unit", "External cost", "Setup time", "Setup cost")


class StepError(Exception):
    """Why a step cannot be applied to this file."""


def labels_of(block: Block) -> list[str]:
    """What steps call the columns: their headers, where those tell them apart."""
    counts, columns = Counter(block.names), block.places.columns
    return [
        name if name and counts[name] == 1 else f"{name or 'Column'} {column_letters(column)}"
        for name, column in zip(block.names, columns, strict=True)
    ]


@dataclass
class TableSet:
    """The tables that steps work on together."""

    context: Context
    horizon: Callable[[], Span | None] = lambda: None
    """From the plan's first moment to its end, where the periods have dates."""
    tables: list["Worktable"] = field(default_factory=list)
    codes: set[str] = field(default_factory=set)
    """The products, spelt loosely."""
    own_units: dict[str, str] = field(default_factory=dict)
    """By product, spelt in the same way."""

    def add(self, layout: Layout) -> "Worktable":
        self.tables.append(Worktable(self, layout))
        return self.tables[-1]

    def of(self, *roles: Role) -> list["Worktable"]:
        return [table for table in self.tables if table.role in roles and not table.layout.missing]

    def idle(self) -> list["Worktable"]:
        """Those with no role, in which a step may look something up."""
        used = {table.block.key for table in self.tables if table.role and not table.layout.missing}
        return [Worktable(self, Layout(each, UNUSED, RECORDS)) for each in self.context.blocks if each.key not in used]

    def adopt(self, layout: Layout) -> "Worktable":
        """In place of any other reading of that table."""
        self.tables[:] = [table for table in self.tables if table.block.key != layout.block.key]
        return self.add(layout)

    def looked_up(self, key: str) -> "Worktable":
        known = next((table for table in self.tables if table.block.key == key), None)
        if known and not known.layout.missing:
            return known
        block = next((block for block in self.context.blocks if block.key == key), None)
        if block is None:
            raise StepError("the table that it looks up is not in the file")
        return self.adopt(Layout(block, UNUSED, RECORDS))


class Worktable:
    """Holds the layout that the last step gave. No layout is ever changed."""

    def __init__(self, among: TableSet, layout: Layout) -> None:
        self.among, self.context, self.layout = among, among.context, layout
        self.has_totals = True
        self.summed: list[int] = []
        """Its figures, where the role does not say which they are."""
        self._distinct: dict[int, Counter[Raw]] = {}
        self._labels: list[str] = []

    @property
    def role(self) -> Role:
        return self.layout.role

    @property
    def shape(self) -> str:
        return self.layout.shape

    @property
    def columns(self) -> Mapping[str, int]:
        return self.layout.columns

    @property
    def values(self) -> Sequence[int]:
        return self.layout.values

    @property
    def block(self) -> Block:
        return self.layout.block

    @block.setter
    def block(self, block: Block) -> None:
        self.layout, self._distinct, self._labels = replace(self.layout, block=block), {}, []

    @property
    def applied(self) -> list[Applied]:
        return list(self.context.steps.get(self.block.key, {}).values())

    def change(self, **fields: Any) -> None:
        self.layout = replace(self.layout, **fields)

    def account_for(self, *columns: int | None) -> None:
        self.change(stepped={*self.layout.stepped, *(at for at in columns if at is not None)})

    def decline(self, column: int) -> None:
        self.change(declined={*self.layout.declined, column})

    def set_column(self, name: str, column: int | None) -> None:
        columns = {other: at for other, at in {**self.columns, name: column}.items() if at is not None}
        layout = self.layout
        self.change(
            columns=columns,
            missing=[each for each in layout.missing if each not in columns],
            guessed=[each for each in layout.guessed if each != name],
            rivals={other: those for other, those in layout.rivals.items() if other != name},
        )

    def find(self, name: str, fits: Callable[[int], bool] = lambda column: True) -> int | None:
        """The step column of this name: the planner's choice, or else a spare one that is called so and `fits`."""
        if name in self.layout.step_columns or name not in self.role.step_columns:
            return self.layout.step_columns.get(name)
        answers, asked = self.context.answers.choices, f"column use|{self.block.key}|"
        named = ((step_column_match(name, self.block.names[at]), at) for at in self.layout.free)
        # What the planner has said of a column holds, even if it has a known name by now.
        found = sorted((-match, at) for match, at in named if match and asked + self.labels[at] not in answers)
        return next((at for _, at in found if self._is_used(at) and fits(at)), None)

    def claim(self, name: str, fits: Callable[[int], bool] = lambda column: True) -> int | None:
        """As `find`, and the column then counts as read."""
        if (column := self.find(name, fits)) is not None:
            self.set_step_column(name, column)
        return column

    def set_step_column(self, name: str, column: int | None) -> None:
        columns = {**self.layout.step_columns, name: column}
        self.change(step_columns={other: at for other, at in columns.items() if at is not None})

    def derive(self, role: Role, shape: str, columns: Mapping[str, int], name: str = "") -> "Worktable":
        """The same rows in a second role. Its other columns are accounted for by this table."""
        block = replace(self.block, key=f"{self.block.key}/{name or role}")
        self.account_for(*columns.values())
        stepped = set(range(block.width))
        other = self.among.add(Layout(block, role, shape, columns, stepped=stepped, strength=self.layout.strength))
        other.has_totals = False
        return other

    def ask(self, kind: str, column: int, question: str, options: Mapping[str, str], cause: str) -> str | None:
        """`cause` goes on from the column's heading."""
        key, cause = f"{kind}|{self.block.key}|{self.labels[column]}", f"{self.block.heading(column)} {cause}"
        return self.context.ask(key, question, options, self.block, cause)

    def assume(self, kind: str, column: int, question: str, options: Mapping[str, str], usual: str, said: str) -> str:
        key, said = f"{kind}|{self.block.key}|{self.labels[column]}", f"{self.block.heading(column)} {said}"
        return self.context.assume(key, question, options, self.block, usual, said)

    @property
    def labels(self) -> list[str]:
        self._labels = self._labels or labels_of(self.block)
        return self._labels

    @property
    def figures(self) -> list[int]:
        """The columns that the table is about."""
        names = [name for name in _FIGURES if name in self.columns]
        return list(self.values) or self.summed or [self.columns[name] for name in names[:1]]

    @property
    def item(self) -> int | None:
        """The column of the products that its figures count."""
        return self.columns.get("Component", self.columns.get("Product"))

    @property
    def is_clean(self) -> bool:
        return self.context.own_format or (self.block.grid.name == self.role and starts_clean(self.block.grid))

    @property
    def is_stock(self) -> bool:
        return self.layout.role is PRODUCTS and set(self.layout.telling) == {"Product", "Opening stock"}

    @property
    def spare(self) -> list[int]:
        """The filled columns that nothing reads yet, and that the planner has not declined."""
        return [at for at in self.layout.free if self._is_used(at)]

    def _is_used(self, column: int) -> bool:
        return any(row[column] is not None for row in self.block.body)

    def at(self, label: str) -> int:
        found = [at for at, own in enumerate(self.labels) if own == label]
        found = found or [at for at, own in enumerate(self.labels) if key(own) == key(label)]
        if not found:
            raise StepError(f"{self.block.range} has no column {shown(label)}")
        self.account_for(found[0])
        return found[0]

    def place(self, column: int) -> str:
        return self.block.where(HEADER, column)

    def place_of(self, column: int, text: str) -> str:
        return self.block.where(
            next(i for i, row in enumerate(self.block.body) if as_text(row[column]) == text), column
        )

    def headed(self, words: str, *, whole: bool = False) -> list[int]:
        """The spare columns whose headers mention one of the words, or are one as a `whole`."""
        return [at for at in self.spare if (is_one_of if whole else mentions)(self.block.names[at], words)]

    def column(self, words: str, *, whole: bool = False) -> int | None:
        return next(iter(self.headed(words, whole=whole)), None)

    def key_column(self, what: str) -> int | None:
        words = terms.PRODUCT if what == "Product" else terms.LINE
        named = (at for at, name in enumerate(self.block.names) if is_one_of(name, words))
        return self.layout.columns.get(what, next(named, None))

    def column_holding(self, texts: Collection[str], besides: int) -> int:
        """The one with the most of these folded texts."""
        columns = [at for at in range(self.block.width) if at != besides] or [besides]
        return max(columns, key=lambda at: sum(folded(text) in texts for text in self.texts(at)))

    def was_chosen(self, column: int) -> bool:
        """Whether the planner has said what this column is."""
        return column_key(self.block, self.layout.role, column) in self.context.answers.choices

    def distinct(self, column: int) -> Counter[Raw]:
        if column not in self._distinct:
            self._distinct[column] = Counter(map(itemgetter(column), self.block.body))
        return self._distinct[column]

    def texts(self, column: int) -> list[str]:
        return list(dict.fromkeys(as_text(cell) for cell in self.distinct(column) if cell is not None))

    def holds_text(self, column: int) -> bool:
        return not holds_figures(self.block, column)

    def holds_numbers(self, column: int) -> bool:
        cells = [cell for cell in self.block.sample(column) if not isinstance(cell, bool)]
        filled = cells or not self.block.sample(column) and any(map(is_figure, filter(None, self.distinct(column))))
        return bool(filled) and holds_figures(self.block, column) and not holds_dates(self.block, column)

    def numbers(self, columns: list[int]) -> Callable[[Raw], Raw]:
        """Reads the cells of these columns as numbers or durations, and leaves the rest as it is."""
        values = Values(self.context, self.layout, columns)

        @cache
        def written(text: str) -> Raw:
            number = values.share(text)
            seconds = seconds_in(text, values.mark) if type(number) is str else None
            if seconds is not None and seconds < 1e12:
                return timedelta(seconds=seconds)
            return number if number is None or isinstance(number, str | int | float) else text

        return lambda cell: written(cell) if type(cell) is str else cell

    def dates(self, column: int) -> dict[Raw, datetime]:
        """By cell, for those that are days."""
        cells = self.distinct(column)
        order = day_first(self.context, self.layout, cells)
        return {cell: day for cell in cells if isinstance(day := moment(cell, order), datetime)}

    def holds_days(self, column: int) -> bool:
        return any(isinstance(moment(cell, True), datetime) for cell in self.block.sample(column))

    def holds_flags(self, column: int) -> bool:
        return len(self.distinct(column)) < 9 and all(flag(text) is not None for text in self.texts(column))

    def in_order(self, column: int) -> list[Raw]:
        """Its different cells: dates by time, High before Low, and V2 before V10."""
        dates = self.dates(column) if holds_dates(self.block, column) else {}

        def place(cell: Raw) -> tuple[object, ...]:
            return dates.get(cell, datetime.max), rank_in_words(as_text(cell)) or 0, natural(as_text(cell))

        return sorted((cell for cell in self.distinct(column) if cell is not None), key=place)

    def named(self, *names: str) -> list[int]:
        """Those of these columns and step columns that it has."""
        known = {**self.layout.step_columns, **self.columns}
        found = (known[name] if name in known else self.find(name) if name == "Step" else None for name in names)
        return [at for at in found if at is not None]

    def position(self) -> list[int]:
        """The column that numbers the rows of an order or a recipe, if it has one."""
        return [at for at in self.headed(terms.POSITION, whole=True) if self.holds_numbers(at)][:1]

    def labelled(self, columns: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.labels[at] for at in columns)

    def count(self, columns: Sequence[int]) -> int:
        """How many different rows these columns have."""
        return len(set(map(itemgetter(*columns), self.block.body)))

    def repeats(self, keys: Sequence[int]) -> bool:
        return bool(keys) and self.count(keys) < len(self.block.body)

    def varies(self, column: int, keys: Sequence[int]) -> bool:
        """Among rows that are alike in the `keys`."""
        return bool(keys) and self.count([column, *keys]) > self.count(keys)

    def figures_in(self, column: int) -> dict[Raw, float]:
        """By cell, for those that are numbers. A duration is in seconds."""
        numbers = zip(self.distinct(column), map(self.numbers([column]), self.distinct(column)), strict=True)
        spans = ((cell, n.total_seconds() if isinstance(n, timedelta) else n) for cell, n in numbers)
        return {cell: n for cell, n in spans if isinstance(n, int | float)}

    def amounts(self, column: int) -> list[float]:
        """The different numbers in a column."""
        return [n for n in map(self.numbers([column]), self.distinct(column)) if isinstance(n, int | float)]

    def is_called(self, words: str) -> bool:
        return any(mentions(label, words) for label in self.block.labels)

    def is_vague(self, name: str, column: int) -> bool:
        """Whether only a weak word makes it that step column."""
        return name not in self.layout.step_columns and step_column_match(name, self.block.names[column]) < WEAK + 0.5

    def units(self) -> float | None:
        """Its quantities in all, if it holds any."""
        if not self.layout.role.is_flow and (
            self.layout.role is not PRODUCTS or "Opening stock" not in self.layout.columns
        ):
            return None
        number, cells = self.numbers(self.figures), (item for at in self.figures for item in self.distinct(at).items())
        return float(sum(n * count for cell, count in cells if isinstance(n := number(cell), int | float)))

    def is_listed(self, cell: Raw) -> bool:
        return loosely(cell) in self.among.codes

    def code_in(self, cell: Raw) -> str | None:
        if cell is None or (total_word(cell) and not self.is_listed(cell)):
            return None
        text = as_text(cell)
        return next((part for part in (text, *parts_of(text)) if self.is_listed(part)), None)

    @staticmethod
    def is_filled(cell: Raw) -> bool:
        """With a figure or a date, where a heading would have words or nothing."""
        return cell is not None and (type(cell) is not str or is_figure(cell) or spelt(cell) is not None)

    def is_heading(self, row: list[Raw], column: int) -> bool:
        """A row that names something, with no quantity."""
        cell = row[column]
        if cell is None or any(self.is_filled(row[at]) for at in self.figures if at != column):
            return False
        if self.layout.values:
            return not mentions(as_text(cell), f"{terms.FORECAST}, {terms.BOOKED}, {terms.NO_DEMAND}")
        return not total_word(cell) and not any(spelt(other) for other in row)

    def leave_out_totals(self) -> None:
        """Before rows are dropped or changed, since a total is of the rows as they stand."""
        layout = self.layout
        keys = [layout.columns[name] for name in ("Product", "Period", "Due") if name in layout.columns]
        if (
            self.has_totals
            and "Product" in layout.columns
            and (self.role.is_flow or self.role is PRODUCTS)
            and self.figures
        ):
            overdue = self.headed(terms.PAST_DUE) if layout.shape == ACROSS else []
            whole = replace(layout, values=sorted([*overdue, *layout.values]))

            def is_name(cell: Raw) -> bool:
                return self.is_listed(cell) or (not self.among.codes and not total_word(cell))

            self.block = without_totals(self.context, whole, keys, whole.values or self.figures, is_name).block
            self.account_for(*layout.totals)
            self.change(totals=(), bare=self.role.is_flow)
        self.has_totals = False
