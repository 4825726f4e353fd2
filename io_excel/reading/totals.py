"""Leaves the total rows and the notes out of a table, and checks totals against their cells."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import timedelta
from operator import itemgetter

from io_excel.book import Risk, Unread
from io_excel.findings import Unreadable, listed, not_used, shown
from io_excel.reading.answers import fingerprint, steady_name
from io_excel.reading.blocks import HEADER, as_text
from io_excel.reading.context import Context
from io_excel.reading.grid import Grid, Raw
from io_excel.reading.headers import is_figure
from io_excel.reading.layout import Layout
from io_excel.reading.roles import PRODUCTS
from io_excel.reading.values import Values
from io_excel.reading.words import EXACT, is_one_of, is_text, mentions, total_word
from io_excel.vocabulary import section
from solver.tolerances import NEGLIGIBLE

Figure = Callable[[Raw], float | None]
Sums = dict[int, float]
_MEASURED = re.compile(r"(?i)\d ?(\w+ )?(h|hrs?|hours?|mins?|minutes?|seconds?|days?)\b")
_AVERAGES = ("average", "avg", "mean")


def without_totals(
    context: Context, layout: Layout, keys: Sequence[int], figures: Sequence[int], is_name: Callable[[Raw], bool]
) -> Layout:
    """`keys` are the columns that say what a row is about, and `is_name` knows a real product or line there."""
    if layout.bare:
        return layout
    block = layout.block
    rows = _Rows(layout, keys, figures, _figure_reader(Values(context, layout, figures)))
    notes: list[int] = []
    footer = _footer_start(layout)
    cells = set().union(*(map(itemgetter(at), block.body) for at in rows.labels))
    words = {cell for cell in cells if type(cell) is str and not cell.isdecimal() and total_word(cell)}
    words = {cell for cell in words if not is_name(cell)}
    averages = {cell for cell in cells if type(cell) is str and cell.lower() in _AVERAGES}
    for index, row in enumerate(block.body):
        if not (words or averages or None in row):
            rows.kept.append(index)
            continue
        said = [str(row[at]) for at in rows.labels if row[at] in words] if words else []
        filled, name = len(row) - row.count(None), row[keys[0]]
        sparse = filled < block.width and filled <= (2 if index >= footer else 1)
        if (sparse or name in averages) and _is_note(row, keys, is_name):
            notes.append(index)
        elif (said or name is None) and rows.is_total(row, said):
            rows.totals[index] = len(rows.kept)
        else:
            rows.kept.append(index)
    rows.check_totals(context)
    _check_total_columns(context, layout, rows.kept, rows.figure)
    _tell(context, layout, list(rows.totals), notes)
    if len(rows.kept) == len(block.body):
        return layout
    # A note under a table may give its unit, unless that belongs to a figure of the note.
    said = [as_text(cell) for index in notes if index > max(rows.kept, default=0) for cell in block.body[index] if cell]
    said = [text for text in said if not _MEASURED.search(text)]
    return replace(layout, block=replace(block.keeping(rows.kept), titles=[*block.titles, *said]))


def _footer_start(layout: Layout) -> int:
    """The first of the last rows, if they stand apart and hold no figure, as in `Prepared by | Ann`."""
    body, places = layout.block.body, layout.block.places.rows
    start = len(body)
    for index in range(len(body) - 1, 0, -1):
        if any(is_figure(cell) or isinstance(cell, Unreadable) for cell in body[index]):
            break
        start = index if places[index] > places[index - 1] + 1 else start
    return start


class _Rows:
    def __init__(self, layout: Layout, keys: Sequence[int], figures: Sequence[int], figure: Figure) -> None:
        self._layout, self._body, self._keys = layout, layout.block.body, keys
        self._figures, self.figure = figures, figure
        taken = {*figures, *layout.totals}
        self.labels = [column for column in range(layout.block.width) if column not in taken]
        self.kept: list[int] = []
        self.totals: dict[int, int] = {}
        """Each total row, with the number of kept rows above it."""
        self._running: list[Sums] = [dict.fromkeys(figures, 0.0)]

    def _stated(self, row: list[Raw]) -> Sums:
        return {column: number for column in self._figures if (number := self.figure(row[column])) is not None}

    def _sums(self, start: int, end: int) -> Sums:
        """Of the kept rows from `start` to `end`."""
        while len(self._running) <= end:
            row, before = self._body[self.kept[len(self._running) - 1]], self._running[-1]
            self._running.append({column: total + (self.figure(row[column]) or 0) for column, total in before.items()})
        return {column: total - self._running[start][column] for column, total in self._running[end].items()}

    def is_total(self, row: list[Raw], said: list[str]) -> bool:
        name, stated, end = row[self._keys[0]], self._stated(row), len(self.kept)
        labelled = bool(said) and (name is None or any(row[column] in said for column in self._keys))
        if labelled and (self._layout.role is not PRODUCTS or name is None or total_word(name) == EXACT):
            return True
        since = next(reversed(self.totals.values()), 0)
        parts = [self._sums(start, end) for start in (since, 0)]
        agrees = bool(stated) and end > 0 and any(_agree(stated, sums) for sums in parts)
        if labelled:
            # A product may be called Total Care. Among a product's data, only some columns are worth adding up.
            timed = any(self._layout.columns.get(speed) in stated for speed in ("Time per unit", "Rate"))
            return end > since + 1 and (agrees or (not timed and any(_partly(stated, sums) for sums in parts)))
        if said:
            return agrees and EXACT in map(total_word, said) and self._body[self.kept[-1]][self._keys[0]] == name
        return agrees and end > 1 and all(row[column] is None for column in self.labels)

    def check_totals(self, context: Context) -> None:
        """A total may stand above or below its rows, and cover its own group, all so far, or the whole table."""
        ends = [0, *self.totals.values(), len(self.kept)]
        for position, index in enumerate(self.totals, 1):
            before, here, after = ends[position - 1 : position + 2]
            spans = ((before, here), (0, here), (here, after), (0, len(self.kept)))
            stated, parts = self._stated(self._body[index]), [self._sums(*span) for span in spans if span[0] < span[1]]
            fits = _partly if self._layout.role is PRODUCTS else _agree
            if stated and parts and not any(_agree(stated, sums) or fits(stated, sums) for sums in parts):
                closest = min(parts, key=lambda sums: sum(abs(stated[column] - sums[column]) for column in stated))
                column = next(column for column in stated if not _close(stated[column], closest[column]))
                _warn_of_total(context, self._layout.block.where(index, column), stated[column], closest[column])


def _agree(stated: Sums, sums: Sums) -> bool:
    return all(_close(number, sums[column]) for column, number in stated.items())


def _partly(stated: Sums, sums: Sums) -> bool:
    return any(number and _close(number, sums[column]) for column, number in stated.items())


def _figure_reader(values: Values) -> Figure:
    def figure(cell: Raw) -> float | None:
        number = cell / timedelta(hours=1) if isinstance(cell, timedelta) else values.number(cell)
        return number if isinstance(number, int | float) else None

    return figure


def _is_note(row: list[Raw], keys: Sequence[int], is_name: Callable[[Raw], bool]) -> bool:
    column, cell = next((column, cell) for column, cell in enumerate(row) if cell is not None)
    return (
        is_text(cell)
        and not str(cell).lstrip("-+").replace(".", "").isdigit()
        and not (column in keys and is_name(cell))
    )


def _close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=NEGLIGIBLE, abs_tol=NEGLIGIBLE)


def _warn_of_total(context: Context, place: str, stated: float, worked_out: float) -> None:
    context.findings.warn(
        f"{place} gives a total of {shown(float(stated))}, but its cells add up to {shown(float(worked_out))}. "
        "The cells are used; check whether one is wrong or missing."
    )


def _check_total_columns(context: Context, layout: Layout, rows: list[int], figure: Figure) -> None:
    block, last = layout.block, -1
    for total in layout.totals:
        spans = [[c for c in layout.values if since < c < total] for since in (last, -1)] + [layout.values]
        for index in rows:
            row = block.body[index]
            sums = [sum(figure(row[column]) or 0 for column in span) for span in spans if span]
            stated = figure(row[total])
            broken = any(isinstance(row[column], Unreadable) for column in layout.values)
            if stated is not None and sums and not broken and not any(_close(stated, each) for each in sums):
                _warn_of_total(context, block.where(index, total), stated, sums[0])
        last = total


def report_note(context: Context, grid: Grid, place: str, text: str) -> None:
    """One that has a figure, other than a date or a page number, beside a word for a time, a limit or a cost."""
    bare = re.sub(r"(?i)\d+([-./:]\d+){2}|\d+:\d\d|\b(19|20)\d\d\b|page \d+( of \d+)?", "", text)
    ruling = re.search("[$€£฿]", text) or any(mentions(text, words) for words in section("risks").values())
    key = f"note|{fingerprint([steady_name(grid.label), text])}"
    if re.search(r"\d", bare) and ruling and context.answers.choices.get(key) != "":
        meaning = "a rule or a cost in words, which only you can type in"
        context.findings.warn(not_used([Unread(grid.label, "Note", place, (text[:1000],), meaning, Risk.HIGH, key)]))


def _tell(context: Context, layout: Layout, totals: list[int], notes: list[int]) -> None:
    block = layout.block
    places = [block.where(row, 0) for row in totals] + [block.where(HEADER, column) for column in layout.totals]
    if places:
        context.note(
            layout.block, f"The totals at {listed([place.rpartition('!')[2] for place in places], 4)} are left out."
        )
    for row in notes:
        column, cell = next((column, cell) for column, cell in enumerate(block.body[row]) if cell is not None)
        text = as_text(cell)
        prose = (
            len(text.split()) > 3
            or text[0] in "*#("
            or text[-1] in ".:"
            or is_one_of(text.split()[0], "note, notes, source")
        )
        if prose:
            report_note(context, block.grid, block.where(row, column), text)
        else:
            place = block.where(row, column)
            context.findings.warn(
                f"{place} holds {shown(text)} and is taken as a heading or a note, so its row is not used."
            )
    if notes:
        context.note(layout.block, f"{len(notes)} row{'s' if len(notes) > 1 else ''} of notes or headings left out.")
