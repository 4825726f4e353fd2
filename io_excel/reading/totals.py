"""Leaves the total rows and the notes out of a table, and checks totals against their cells."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import timedelta

from io_excel.findings import Unreadable, listed, shown
from io_excel.reading.blocks import HEADER, as_text
from io_excel.reading.grid import Raw
from io_excel.reading.inquiry import Inquiry
from io_excel.reading.layouts import Layout
from io_excel.reading.values import Values
from io_excel.reading.words import EXACT, is_one_of, is_text, total_word

Figure = Callable[[Raw], float | None]
Sums = dict[int, float]


def without_totals(
    inquiry: Inquiry, layout: Layout, keys: Sequence[int], figures: Sequence[int], is_name: Callable[[Raw], bool]
) -> Layout:
    """`keys` are the columns that say what a row is about, and `is_name` knows a real product or line there."""
    block, figure = layout.block, _figure_reader(Values(inquiry, layout, figures))
    labels = [column for column in range(block.width) if column not in figures and column not in layout.totals]
    kept: list[int] = []
    totals: list[int] = []
    notes: list[int] = []
    since = 0
    for index, row in enumerate(block.body):
        name = row[keys[0]]
        said = [
            cell for column in labels if type(cell := row[column]) is str and total_word(cell) and not is_name(cell)
        ]
        if row.count(None) == len(row) - 1 and block.width > 1 and _is_note(row, keys, is_name):
            notes.append(index)
            continue
        if not said and name is not None:
            kept.append(index)
            continue
        stated = {column: number for column in figures if (number := figure(row[column])) is not None}
        labelled = bool(said) and (name is None or any(row[column] in said for column in keys))
        follows = bool(kept) and (name is None or block.body[kept[-1]][keys[0]] == name)
        bare = not said and all(row[column] is None for column in labels) and len(kept) > 1
        if not (labelled or (follows and (bare or any(total_word(cell) == EXACT for cell in said)))):
            kept.append(index)
            continue
        parts = [_sums(block.body, rows, stated, figure) for rows in (kept[since:], kept)[: 1 + (since > 0)]]
        agrees = any(all(_close(stated[column], sums[column]) for column in stated) for sums in parts)
        # Among a product's data, only some columns are worth adding up.
        partly = (
            any(stated[c] and _close(stated[c], sums[c]) for sums in parts for c in stated) and len(kept) > since + 1
        )
        if labelled and layout.role == "Products" and total_word(name) < EXACT and name is not None and not partly:
            kept.append(index)
        elif labelled or (agrees and stated):
            totals.append(index)
            since = len(kept)
            if not agrees and not (partly and layout.role == "Products"):
                closest = min(parts, key=lambda sums: sum(abs(stated[column] - sums[column]) for column in stated))
                column = next(column for column in stated if not _close(stated[column], closest[column]))
                _warn_of_total(inquiry, block.where(index, column), stated[column], closest[column])
        else:
            kept.append(index)
    _check_total_columns(inquiry, layout, kept, figure)
    _tell(inquiry, layout, totals, notes)
    return replace(layout, block=block.keeping(kept)) if len(kept) < len(block.body) else layout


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


def _sums(body: list[list[Raw]], rows: list[int], columns: Sums, figure: Figure) -> Sums:
    return {column: sum(figure(body[row][column]) or 0 for row in rows) for column in columns}


def _close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-6, abs_tol=1e-6)


def _warn_of_total(inquiry: Inquiry, place: str, stated: float, worked_out: float) -> None:
    inquiry.findings.warn(
        f"{place} gives a total of {shown(float(stated))}, but its cells add up to {shown(float(worked_out))}. "
        "The cells are used; check whether one is wrong or missing."
    )


def _check_total_columns(inquiry: Inquiry, layout: Layout, rows: list[int], figure: Figure) -> None:
    block, last = layout.block, -1
    for total in layout.totals:
        spans = [[c for c in layout.values if since < c < total] for since in (last, -1)] + [layout.values]
        for index in rows:
            row = block.body[index]
            sums = [sum(figure(row[column]) or 0 for column in span) for span in spans if span]
            stated = figure(row[total])
            broken = any(isinstance(row[column], Unreadable) for column in layout.values)
            if stated is not None and sums and not broken and not any(_close(stated, each) for each in sums):
                _warn_of_total(inquiry, block.where(index, total), stated, sums[0])
        last = total


def _tell(inquiry: Inquiry, layout: Layout, totals: list[int], notes: list[int]) -> None:
    block = layout.block
    places = [block.where(row, 0) for row in totals] + [block.where(HEADER, column) for column in layout.totals]
    if places:
        layout.notes.append(f"The totals at {listed([place.rpartition('!')[2] for place in places], 4)} are left out.")
    for row in notes:
        column, cell = next((column, cell) for column, cell in enumerate(block.body[row]) if cell is not None)
        text = as_text(cell)
        prose = (
            len(text.split()) > 3
            or text[0] in "*#("
            or text[-1] in ".:"
            or is_one_of(text.split()[0], "note, notes, source")
        )
        if not prose:
            place = block.where(row, column)
            inquiry.findings.warn(
                f"{place} holds {shown(text)} and its row nothing else, so it is taken as a heading and not used."
            )
    if notes:
        layout.notes.append(f"{len(notes)} row{'s' * (len(notes) > 1)} of notes or headings left out.")
