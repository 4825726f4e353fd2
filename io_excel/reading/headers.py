"""Judges whether a row of cells heads a table."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from enum import IntEnum
from itertools import pairwise

from io_excel.columns import FIELDS, MATRICES
from io_excel.findings import Unreadable
from io_excel.reading.blocks import as_text
from io_excel.reading.dates import spelt, spelt_number, whole_number
from io_excel.reading.grid import Grid, Raw
from io_excel.reading.numbers import is_number, seconds_in
from io_excel.reading.words import is_column_word, is_key_word

Cells = dict[int, Raw]
Rows = list[tuple[int, Cells]]
LOOK_AHEAD = 12


class Sign(IntEnum):
    """What shows a row to be a header, from the weakest up."""

    NONE = 0
    SHAPE = 1
    """Text, as wide as the figures under it."""
    HINT = 2
    """A word such as Product at its start, or numbers that count up."""
    PATTERN = 3
    """Dates, or names that come again down its left."""
    WORDS = 4
    """A word such as Product, with periods or more known words."""


def is_figure(value: Raw) -> bool:
    if type(value) is str and value[0].isdigit() and not is_number(value):
        return any(seconds_in(value, mark) is not None for mark in ".,")
    return is_number(value) or isinstance(value, timedelta)


def starts_clean(grid: Grid) -> bool:
    """A sheet that opens as the clean form does has its headers in row 1, whatever its products are called."""
    first = grid.rows.get(0, {})
    if grid.name in MATRICES:
        return first.get(0) == "From" or (first.get(0), first.get(1)) == ("Line", "From")
    return grid.name in FIELDS and first.get(0) == next(iter(FIELDS[grid.name]))


def is_key(value: Raw) -> bool:
    return type(value) is str and is_key_word(value)


def counts_up(values: Sequence[Raw]) -> bool:
    """Period numbers, which start again at the new year, or dates written as numbers."""
    if all(spelt_number(value) for value in values) and len(set(values)) == len(values):
        return True
    numbers = [number for value in values if (number := whole_number(value)) is not None]
    steady = all(
        later == earlier + 1 or (later == 1 and earlier in (12, 52, 53)) for earlier, later in pairwise(numbers)
    )
    return len(numbers) == len(values) and steady


def within(cells: Cells, left: int, right: int) -> Cells:
    if left <= min(cells) and max(cells) <= right:
        return cells
    return {column: value for column, value in cells.items() if left <= column <= right}


def groups(cells: Cells, below: Rows) -> Iterator[Cells]:
    """Splits a row where an empty column parts two tables that stand side by side."""
    columns, below = sorted(cells), below[:LOOK_AHEAD]
    stretches = [[columns[0]]]
    for before, column in pairwise(columns):
        if column > before + 1 and any(all(gap not in row for _, row in below[:2]) for gap in (before + 1, column - 1)):
            stretches.append([])
        stretches[-1].append(column)
    group: Cells = {}
    for stretch in stretches:
        values = [cells[column] for column in stretch]
        figures = [value for value in values if is_figure(value)]
        opens = is_key(values[0]) and (len(group) > 1 or not any(map(is_key, group.values())))
        cornerless = len(group) > 1 and any(stretch[0] - 1 in row for _, row in below[:1])
        is_data = figures and (len(figures) < len(values) or not counts_up(figures))
        starts = (stretch[0], *(group if len(group) == 1 else ()))
        titles = any(is_key(row.get(column)) for _, row in below[:1] for column in starts)
        if group and (opens or cornerless or is_data or titles):
            yield group
            group = {}
        group |= {column: cells[column] for column in stretch}
    yield group


def sign_of(cells: Cells, below: Rows) -> Sign:
    values = [cells[column] for column in sorted(cells)]
    figures = [value for value in values if is_figure(value)]
    texts = [value for value in values[:60] if type(value) is str and not is_figure(value)]
    dates = sum(spelt(value) is not None or isinstance(value, Unreadable) for value in values)
    words, counted = sum(map(is_column_word, texts)), len(figures) > 1 and counts_up(figures)
    # In `0 | Frame | 1`, the figures number no periods.
    counted &= not (len(figures) == 2 and is_figure(values[0]) and not is_figure(values[1]))
    matrix = len(values) > 1 and _heads_matrix(cells, below)
    # Such as "Printed | 11.12.2026" or "From | 1 Jan | To | 31 Jan".
    labelled = dates and 2 * words >= len(values) and all(spelt(value) for value in values[1::2])
    down = [row[min(cells)] for _, row in below[:3] if min(cells) in row]
    if (
        is_key(values[0])
        and not dates
        and len(down) > 1
        and all(spelt(cell) or spelt_number(cell) for cell in down[:2])
    ):
        return Sign.WORDS
    if any(map(is_key, texts)) and not labelled and (matrix or counted or dates > 1 or words > max(1, len(figures))):
        return Sign.WORDS
    if matrix or (dates > 1 and 2 * dates >= len(values) and not figures and not labelled):
        return Sign.PATTERN
    if labelled or (len(values) % 2 == 0 and all(as_text(value).endswith(":") for value in values[::2])):
        return Sign.NONE
    years = all(1900 < (whole_number(figure) or 0) < 2800 for figure in figures)
    if is_key(values[0]) or (counted and len(values) <= len(figures) + 2 and not years):
        return Sign.HINT
    under = [own for _, row in below[:3] if (own := within(row, min(cells) - 1, max(cells) + 1))]
    fits = under and len(cells) >= len(under[0]) - 1 > 0 and any(is_figure(v) for row in under for v in row.values())
    return Sign.SHAPE if len(values) > 1 and not figures and not dates and fits else Sign.NONE


def _heads_matrix(cells: Cells, below: Rows) -> bool:
    first = min(cells)
    for column in (first - 1, first, first + 1):
        if is_figure(cells.get(column)) or (
            column > first and not is_key(cells[first]) and not is_key(cells.get(column))
        ):
            break
        across = {as_text(value).casefold() for at, value in cells.items() if at > column}
        down = {as_text(row[column]).casefold() for _, row in below if column in row}
        distinct = len(across) == sum(at > column for at in cells)
        if len(across & down) >= max(2, 0.6 * min(len(across), len(down))) and (distinct or is_key(cells[first])):
            return True
    return False


def below_of(rows: Rows, index: int) -> Rows:
    """As many rows as it takes to tell whether row `index` heads a matrix."""
    return rows[index + 1 : index + 1 + max(LOOK_AHEAD, min(len(rows[index][1]), 2000))]


def headers_in(rows: Rows, index: int) -> Iterator[tuple[Cells, Sign]]:
    below = below_of(rows, index)
    return ((cells, sign) for cells in groups(rows[index][1], below) if (sign := sign_of(cells, below)))


def is_title(rows: Rows, index: int, cells: Cells, sign: Sign) -> bool:
    """Such as `Line: | Filler 2`, or a row of months, above the true header."""
    figured = 0
    for position in range(index + 1, min(index + 1 + LOOK_AHEAD, len(rows))):
        adjacent = rows[position][0] == rows[index][0] + 1
        for other, its in headers_in(rows, position):
            if min(other) > max(cells) + 2 or max(other) < min(cells):
                continue
            if sign >= Sign.PATTERN:
                upper = not any(map(is_key, cells.values())) and len(other) > len(cells)
                dated = any(map(spelt, cells.values())) and is_key(other[min(other)])
                return adjacent and upper and (its == Sign.WORDS or dated)
            if len(other) > 1 and (its > sign or (its == sign and len(other) > len(cells) and not adjacent)):
                return True
        under = within(rows[position][1], min(cells) - 1, max(cells))
        figured += sum(map(is_figure, under.values())) * (1 + (len(under) > 2)) if len(under) > 1 else 0
        if sign >= Sign.PATTERN or figured > 1:
            break
    return False
