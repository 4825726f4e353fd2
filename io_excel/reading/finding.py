"""The second stage: finds the tables on a sheet, among titles, notes, empty rows and each other."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import pairwise

from io_excel.findings import Unreadable, refusal
from io_excel.limits import MAX_CELLS
from io_excel.reading.blocks import Block, Places, as_text
from io_excel.reading.dates import full_year, spelt, spelt_number, whole_number
from io_excel.reading.grid import Grid, Raw
from io_excel.reading.numbers import is_number
from io_excel.reading.words import is_column_word, is_key_word, is_text, setting_for, sheet_role, total_word

Cells = dict[int, Raw]
Rows = list[tuple[int, Cells]]
_LOOK_AHEAD = 12
_MOST_BLOCKS = 300
_SEARCH_DEPTH = 200
"""Rows without a header after which the rest of a sheet is taken to hold none."""


def find_blocks(grid: Grid, header_row: int | None = None) -> tuple[list[Block], Rows]:
    """The tables in reading order, and the cells that belong to none."""
    rows: Rows = sorted(grid.rows.items())
    blocks: list[Block] = []
    if header_row in grid.rows:
        index = [number for number, _ in rows].index(header_row)
        block, rows = _cut_out(grid, rows, index, rows[index][1])
        blocks, rows = [block], [(number, cells) for number, cells in rows if number > header_row]
    elif rows and sheet_role(grid.name) == "Settings" and (block := _bare_settings(grid, rows)):
        return [block], []
    while len(blocks) < _MOST_BLOCKS and (found := _first_header(rows, by_shape=not blocks)):
        block, rows = _cut_out(grid, rows, *found)
        blocks.append(block)
    return sorted(blocks, key=lambda block: block.bounds), rows


def _bare_settings(grid: Grid, rows: Rows) -> Block | None:
    """Settings often come with no header row."""
    rows = [(number, cells) for number, cells in rows if len(cells) > 1]
    first = [rows[0][1][column] for column in sorted(rows[0][1])] if rows else []
    if not first or not setting_for(first[0]) or setting_for(first[1]):
        return None
    columns = sorted(rows[0][1])[:2]
    places = Places(grid.label, rows[0][0], [number for number, _ in rows], columns)
    body = [[cells.get(column) for column in columns] for _, cells in rows]
    return Block(grid, places, [("Setting",), ("Value",)], body, [], (rows[0][0], columns[0], rows[-1][0], columns[1]))


def _is_figure(value: Raw) -> bool:
    return is_number(value) or isinstance(value, timedelta)


def _counts_up(values: Sequence[Raw]) -> bool:
    """Period numbers, which start again at the new year, or dates written as numbers."""
    numbers = [whole_number(value) for value in values]
    if all(spelt_number(value) for value in values) and len(set(values)) == len(values):
        return True
    return None not in numbers and all(
        b == (a or 0) + 1 or (b == 1 and a in (12, 52, 53)) for a, b in pairwise(numbers)
    )


def _groups(cells: Cells, below: Rows) -> Iterator[Cells]:
    """Splits a row where an empty column parts two tables that stand side by side."""
    columns = sorted(cells)
    stretches = [[columns[0]]]
    for before, column in pairwise(columns):
        if column > before + 1 and any(all(gap not in row for _, row in below) for gap in (before + 1, column - 1)):
            stretches.append([])
        stretches[-1].append(column)
    group: Cells = {}
    for stretch in stretches:
        values = [cells[column] for column in stretch]
        figures = [value for value in values if _is_figure(value)]
        keyed = any(is_text(value) and is_key_word(str(value)) for value in group.values())
        opens = is_text(values[0]) and is_key_word(str(values[0])) and (len(group) > 1 or not keyed)
        cornerless = (
            len(group) > 1 and len(values) > 1 and any(is_text(row.get(stretch[0] - 1)) for _, row in below[:1])
        )
        if group and (opens or cornerless or (figures and is_text(values[0])) or not _counts_up(figures)):
            yield group
            group = {}
        group |= {column: cells[column] for column in stretch}
    yield group


def _header_strength(cells: Cells, below: Rows) -> int:
    """0 for a row that is no header, 1 for one that may be, and 2 for one that surely is."""
    values = [cells[column] for column in sorted(cells)]
    texts = [str(value) for value in values if is_text(value) and not _is_figure(value)]
    figures = [value for value in values if _is_figure(value)]
    dates = sum(spelt(value) is not None or isinstance(value, Unreadable) for value in values)
    keyed = any(map(is_key_word, texts[:40]))
    if len(values) > 1 and _heads_matrix(cells, below):
        return 2
    if keyed and (sum(map(is_column_word, texts[:40])) > max(1, len(figures)) or dates > 1):
        return 2
    if keyed and (len(figures) > 1 and _counts_up(figures)):
        return 2
    if dates > 1 and 2 * dates >= len(values) and not figures:
        return 2
    if keyed and is_key_word(as_text(values[0])):
        return 1
    years = all(full_year(whole_number(figure) or 100) for figure in figures) and (whole_number(values[-1]) or 0) > 99
    return int(len(figures) > 1 and len(values) <= len(figures) + 1 and _counts_up(figures) and not years)


def _heads_matrix(cells: Cells, below: Rows) -> bool:
    """Whether the names along the row come again down a column at its left."""
    first = min(cells)
    for column in (first - 1, first, first + 1):
        across = {as_text(value).casefold() for at, value in cells.items() if at > column}
        down = {as_text(row[column]).casefold() for _, row in below if column in row}
        if len(across & down) >= max(2, 0.6 * min(len(across), len(down))) and len(across) >= 0.8 * (len(cells) - 2):
            return True
    return False


def _first_header(rows: Rows, by_shape: bool) -> tuple[int, Cells] | None:
    """The position in `rows` of the first header, and its cells."""
    plain = None
    for index, (_, row) in enumerate(rows[:_SEARCH_DEPTH]):
        below = rows[index + 1 : index + 1 + max(_LOOK_AHEAD, min(len(row), 2000))]
        for cells in _groups(row, below[:_LOOK_AHEAD]):
            near = [(number, own) for number, other in below if (own := _within(other, min(cells) - 2, max(cells)))]
            strength = _header_strength(cells, below)
            if strength and (near or len(cells) > 1) and not _is_title(cells, strength, rows[index][0], below):
                if len(cells) > 1 or (by_shape and all(len(other) == 1 for _, other in near)):
                    return plain if plain and _has_figures(rows[plain[0] + 1 : index]) else (index, cells)
            elif plain is None and _looks_like_header(cells, near):
                plain = index, cells
    return plain


def _has_figures(rows: Rows) -> bool:
    return sum(any(map(_is_figure, cells.values())) and len(cells) > 1 for _, cells in rows) > 2


def _looks_like_header(cells: Cells, below: Rows) -> bool:
    """For a table whose words are all unknown: a row of text, as wide as the rows with figures under it."""
    if len(cells) < 2 or not below or any(map(_is_figure, cells.values())):
        return False
    return len(cells) >= len(below[0][1]) - 1 > 0 and any(_is_figure(v) for _, row in below[:2] for v in row.values())


def _is_title(cells: Cells, strength: int, number: int, below: Rows) -> bool:
    """Such as `Line: | Filler 2`, or a row of years, above the true header."""
    words = sum(is_text(value) and is_column_word(str(value)) for value in cells.values())
    for position, (other_number, whole) in enumerate(below[:_LOOK_AHEAD]):
        other = _joined_to(whole, min(cells), max(cells))
        if len(other) >= len(cells) and _header_strength(other, below[position + 1 :]) == 2:
            keyed = any(is_text(value) and is_key_word(str(value)) for value in other.values())
            if (
                other_number == number + 1
                and keyed
                and (words == 0 or len(other) > len(cells))
                and min(other) <= min(cells)
            ):
                return True
            dated = sum(spelt(value) is not None for value in cells.values())
            has_own_rows = strength == 2 and not (dated and len(cells) <= 2 * words)
            return len(other) > len(cells) and min(other) <= min(cells) + 2 * (position > 0) and not has_own_rows
        if len(other) > 1 and any(map(_is_figure, other.values())) and (len(cells) > 2 or len(other) > 2 or words > 1):
            return False
    return False


def _joined_to(cells: Cells, left: int, right: int) -> Cells:
    """The cells between two columns, and those that run on from them."""
    while left - 1 in cells:
        left -= 1
    while right + 1 in cells:
        right += 1
    return _within(cells, left, right)


def _within(cells: Cells, left: int, right: int) -> Cells:
    if left <= min(cells) and max(cells) <= right:
        return cells
    return {column: value for column, value in cells.items() if left <= column <= right}


def _kinds(cells: Cells) -> dict[int, str]:
    return {c: "figure" if _is_figure(v) else "date" if spelt(v) else "text" for c, v in cells.items()}


def _end_of_table(rows: Rows, index: int, header: Cells, left: int, right: int) -> int:
    """Where the next table begins: at this header again, or at another one after a break."""
    last_number, last, after_title = rows[index][0], header, False
    for position in range(index + 1, len(rows)):
        number, whole = rows[position]
        cells = _within(whole, left, right)
        if not cells:
            continue
        if cells == header and is_text(cells[min(cells)]):
            return position
        if (number > last_number + 1 or after_title) and last is not header:
            wide = _joined_to(whole, left, right)
            known, kinds = _kinds(last), _kinds(cells)
            named = is_text(first := cells[min(cells)]) and is_key_word(str(first))
            if len(wide) > 1 and (
                named or min(cells) != min(last) or any(known.get(c, k) != k for c, k in kinds.items())
            ):
                strength = _header_strength(wide, rows[position + 1 : position + 1 + max(_LOOK_AHEAD, len(wide))])
                labels = not any(kind == "figure" for kind in kinds.values()) and "figure" in known.values()
                under = [(n, own) for n, row in rows[position + 1 : position + 3] if (own := _within(row, left, right))]
                unknown = labels and _looks_like_header(wide, under) and len(wide) > 2 and "date" not in kinds.values()
                if strength == 2 or (strength and named and labels) or (unknown and _all_words(wide)):
                    return position
        after_title = (
            len(cells) == 1
            or (number > last_number + 1 and min(cells) > min(last))
            or total_word(cells[min(cells)]) > 0
        )
        last_number, last = number, last if len(cells) == 1 else cells
    return len(rows)


def _all_words(cells: Cells) -> bool:
    return all(type(value) is str and len(value) > 3 for value in cells.values())


def _continues_header(header: Cells, cells: Cells, left: int, below: Rows) -> bool:
    """A second header row has nothing under the first header: it gives units, weekdays, or the rest of each name."""
    figures = [value for value in cells.values() if _is_figure(value)]
    keys = [column for column, value in header.items() if is_text(value) and is_key_word(str(value))]
    if not cells or left in cells or any(column in cells for column in keys):
        return False
    if not figures:
        return bool(below)
    return len(figures) > 1 and (_counts_up(figures) or _heads_matrix(cells, below)) and len(header) < len(cells) + 1


def _cut_out(grid: Grid, rows: Rows, index: int, header: Cells) -> tuple[Block, Rows]:
    """The block under a header, and the rows with its cells taken out."""
    number, left, right = rows[index][0], min(header), max(header)
    others = rows[index][1].keys() - header.keys()
    near = [cells for _, cells in rows[index + 1 : index + 1 + _LOOK_AHEAD]]
    while left - 1 not in others and any(left - 1 in cells and (left in cells or len(cells) > 1) for cells in near[:3]):
        left -= 1
    while right + 1 not in others and any(right + 1 in cells for cells in near[:1]):
        right += 1
    end = _end_of_table(rows, index, header, left, right)
    while end < len(rows) and end > index + 1 and _belongs_to_next(rows, end - 1, left, right):
        end -= 1
    used = {column for _, cells in rows[index + 1 : end] for column in cells}
    while right + 1 in used and right + 1 not in others:
        right += 1
    body = [(at, own) for at, cells in rows[index + 1 : end] if (own := _within(cells, left, right))]
    head, start = [(number, header)], index
    if body and body[0][0] == number + 1 and _continues_header(header, body[0][1], left, body[1:_LOOK_AHEAD]):
        head.append(body.pop(0))
    while start and len(head) < 3 and rows[start - 1][0] == head[0][0] - 1:
        upper = _within(rows[start - 1][1], left, right)
        if not _is_upper_header(upper, left):
            break
        start -= 1
        head.insert(0, (rows[start][0], upper))
    titles = [own for _, cells in rows[max(start - 6, 0) : start] if (own := _within(cells, left - 2, right))]
    titles = [cells for cells in titles if len(cells) <= 4]
    block = _block(grid, head, body, [" ".join(map(as_text, cells.values())) for cells in reversed(titles)], number)
    kept = [
        (at, {c: v for c, v in cells.items() if not left - 2 * (position < start) <= c <= right})
        if position >= start or (position >= start - 6 and len(cells) <= 4)
        else (at, cells)
        for position, (at, cells) in enumerate(rows[:end])
    ]
    return block, [(at, cells) for at, cells in kept if cells] + rows[end:]


def _belongs_to_next(rows: Rows, position: int, left: int, right: int) -> bool:
    """A title, or an upper header row, of the table that follows."""
    cells = _within(rows[position][1], left, right)
    if len(cells) <= 1:
        return not any(map(_is_figure, cells.values())) or left not in cells
    return left not in cells and rows[position][0] > rows[position - 1][0] + 1


def _is_upper_header(cells: Cells, left: int) -> bool:
    beyond = [value for column, value in cells.items() if column > left]
    if not beyond:
        return False
    first = cells.get(left)
    return first is None or len(beyond) > 1 or (is_text(first) and as_text(first).casefold() in ("year", "month"))


def _block(grid: Grid, head: Rows, body: Rows, titles: list[str], header_row: int) -> Block:
    columns = sorted({column for _, cells in head + body for column in cells})
    if len(columns) * len(body) > 4 * MAX_CELLS:
        raise refusal(
            f"The table on {grid.label} spans more than {4 * MAX_CELLS:,} cells. Remove what the plan does not need."
        )
    table = {number: [cells.get(column) for column in columns] for number, cells in head + body}
    copies = _fill_merged(grid, table, columns, head[-1][0])
    for number, cells in head[:-1]:
        # A year or a month is often written once, over the first of its columns.
        for position in range(1, len(columns)):
            before = table[number][position - 1]
            if table[number][position] is None and (spelt(before) or (whole_number(before) or 0) > 1900):
                table[number][position] = before
    headers = [
        tuple(dict.fromkeys(value for number, _ in head if (value := table[number][position]) is not None))
        for position in range(len(columns))
    ]
    main = max(head, key=lambda row: (len(row[1]), row[0] == header_row))[0]
    places = Places(grid.label, main, [number for number, _ in body], columns)
    bounds = head[0][0], columns[0], (body or head)[-1][0], columns[-1]
    return Block(grid, places, headers, [table[number] for number, _ in body], titles, bounds, copies)


def _fill_merged(grid: Grid, table: dict[int, list[Raw]], columns: list[int], last_header: int) -> set[tuple[int, int]]:
    copies: set[tuple[int, int]] = set()
    position = {column: index for index, column in enumerate(columns)}
    last_row = max(table)
    for top, left, bottom, right in grid.merged:
        value = grid.rows.get(top, {}).get(left)
        if value is None or top not in table or left not in position:
            continue
        # Text merged along a row of the body is a note or a label, not a value for each column.
        if top > last_header and right > left and not _is_figure(value) and len(grid.rows[top]) == 1:
            continue
        across = columns[position[left] : position[left] + right - left + 1]
        for row in range(top, min(bottom, last_row if top > last_header else last_header) + 1):
            for column in across if row in table else ():
                label = top > last_header and column > left and total_word(value)
                if column <= right and table[row][position[column]] is None and not label:
                    table[row][position[column]] = value
                    copies.add((row, column))
    return copies
