"""A table while steps work on it, with the means to look into its columns."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from datetime import timedelta
from functools import cache
from operator import itemgetter

from io_excel.findings import column_letters, shown
from io_excel.reading.blocks import HEADER, Block, as_text
from io_excel.reading.contents import holds_dates, holds_figures
from io_excel.reading.context import Context, folded
from io_excel.reading.dates import spelt
from io_excel.reading.grid import Raw
from io_excel.reading.headers import is_figure
from io_excel.reading.layouts import ACROSS, RECORDS, Layout, column_key
from io_excel.reading.numbers import seconds_in
from io_excel.reading.totals import without_totals
from io_excel.reading.values import Values
from io_excel.reading.words import UNITS_IN_CELLS, is_one_of, key, mentions, total_word
from io_excel.vocabulary import terms

DEMANDS = ("Demand", "Orders")
FLOWS = (*DEMANDS, "Receipts")
_FIGURES = ("Quantity", "Opening stock", "Capacity", "Quantity per unit", "External cost", "Setup time", "Setup cost")


class StepError(Exception):
    """Why a step cannot be applied to this file."""


def unit_named(text: str) -> str:
    """Blank for pieces, and the word itself where it is not known."""
    spelling = key(text.replace("(s)", ""))
    return UNITS_IN_CELLS.get(spelling, spelling)


def is_unit(text: str) -> bool:
    return key(text.replace("(s)", "")) in UNITS_IN_CELLS


def labels_of(block: Block) -> list[str]:
    """What steps call the columns: their headers, where those tell them apart."""
    counts, columns = Counter(block.names), block.places.columns
    return [
        name if name and counts[name] == 1 else f"{name or 'Column'} {column_letters(column)}"
        for name, column in zip(block.names, columns, strict=True)
    ]


class Worktable:
    def __init__(self, context: Context, layout: Layout, codes: dict[str, str] | None = None) -> None:
        self.context, self.layout = context, layout
        self.codes = {} if codes is None else codes
        """The products, by their folded names."""
        self.has_totals = True
        self._distinct: dict[int, Counter[Raw]] = {}
        self._labels: list[str] = []

    @property
    def block(self) -> Block:
        return self.layout.block

    @block.setter
    def block(self, block: Block) -> None:
        self.layout.block, self._distinct, self._labels = block, {}, []

    @property
    def labels(self) -> list[str]:
        self._labels = self._labels or labels_of(self.block)
        return self._labels

    @property
    def figures(self) -> list[int]:
        """The columns that the table is about."""
        layout = self.layout
        names = [name for name in _FIGURES if name in layout.columns]
        return layout.values or layout.summed or [layout.columns[name] for name in names[:1]]

    @property
    def is_stock(self) -> bool:
        return self.layout.role == "Products" and set(self.layout.telling) == {"Product", "Opening stock"}

    @property
    def spare(self) -> list[int]:
        """The filled columns that nothing reads yet, and that the planner has not declined."""
        return [at for at in self.layout.unused if at not in self.layout.declined and self._is_used(at)]

    def _is_used(self, column: int) -> bool:
        return any(row[column] is not None for row in self.block.body)

    def at(self, label: str) -> int:
        found = [at for at, own in enumerate(self.labels) if own == label]
        found = found or [at for at, own in enumerate(self.labels) if key(own) == key(label)]
        if not found:
            raise StepError(f"{self.block.range} has no column {shown(label)}")
        self.layout.stepped.add(found[0])
        return found[0]

    def place(self, column: int) -> str:
        return self.block.where(HEADER, column)

    def place_of(self, column: int, text: str) -> str:
        return self.block.where(
            next(i for i, row in enumerate(self.block.body) if as_text(row[column]) == text), column
        )

    def columns(self, words: str, *, whole: bool = False) -> list[int]:
        """The spare columns whose headers mention one of the words, or are one as a `whole`."""
        return [at for at in self.spare if (is_one_of if whole else mentions)(self.block.names[at], words)]

    def column(self, words: str, *, whole: bool = False) -> int | None:
        return next(iter(self.columns(words, whole=whole)), None)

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

    def amounts(self, column: int) -> list[float]:
        """The different numbers in a column."""
        return [n for n in map(self.numbers([column]), self.distinct(column)) if isinstance(n, int | float)]

    def units(self) -> float | None:
        """Its quantities in all, if it holds any."""
        if self.layout.role not in FLOWS and (
            self.layout.role != "Products" or "Opening stock" not in self.layout.columns
        ):
            return None
        number, cells = self.numbers(self.figures), (item for at in self.figures for item in self.distinct(at).items())
        return float(sum(n * count for cell, count in cells if isinstance(n := number(cell), int | float)))

    def other(self, table: str) -> "Worktable":
        block = next((block for block in self.context.blocks if block.key == table), None)
        if block is None:
            raise StepError("the table that it looks up is not in the file")
        self.context.looked_up.add(table)
        known = self.context.layouts.get(table)
        return Worktable(self.context, known or Layout(block, "", RECORDS), self.codes)

    def spelling(self, cell: Raw) -> str:
        text = folded(as_text(cell))
        return text.lstrip("0") if text.isdecimal() else text

    def is_listed(self, cell: Raw) -> bool:
        return self.spelling(cell) in self.codes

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
        if self.has_totals and "Product" in layout.columns and layout.role in (*FLOWS, "Products") and self.figures:
            overdue = self.columns(terms.PAST_DUE) if layout.shape == ACROSS else []
            whole = replace(layout, values=sorted([*overdue, *layout.values]))

            def is_name(cell: Raw) -> bool:
                return self.is_listed(cell) or (not self.codes and not total_word(cell))

            self.block = without_totals(self.context, whole, keys, whole.values or self.figures, is_name).block
            layout.stepped |= set(layout.totals)
            layout.totals, layout.bare = [], layout.role in FLOWS
        self.has_totals = False
