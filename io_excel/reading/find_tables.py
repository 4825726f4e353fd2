"""The second stage: finds the tables on a sheet, among titles, notes, empty rows and each other."""

from io_excel.findings import refusal
from io_excel.limits import MAX_CELLS
from io_excel.reading.blocks import Block, Places, as_text
from io_excel.reading.dates import spelt, whole_number
from io_excel.reading.grid import Grid, Raw
from io_excel.reading.headers import (
    LOOK_AHEAD,
    Cells,
    Rows,
    Sign,
    counts_up,
    groups,
    headers_in,
    is_figure,
    is_key,
    is_title,
    starts_clean,
    within,
)
from io_excel.reading.words import is_column_word, is_text, setting_for, sheet_role, total_word

_MOST_BLOCKS = 300
_SEARCH_DEPTH = 200
"""Rows without a header after which the rest of a sheet is taken to hold none."""
_TITLE_ROWS = 6
_HEADER_ROWS = 3


def find_blocks(grid: Grid, header_row: int | None = None) -> tuple[list[Block], Rows]:
    """The tables in reading order, and the cells that belong to none."""
    rows: Rows = sorted(grid.rows.items())
    blocks: list[Block] = []
    if header_row in grid.rows:
        index = [number for number, _ in rows].index(header_row)
        block, rows = _cut_out(grid, rows, index, rows[index][1])
        blocks, rows = [block], [(number, cells) for number, cells in rows if number > header_row]
    elif starts_clean(grid):
        block, rows = _cut_out(grid, rows, 0, next(groups(rows[0][1], rows[1:LOOK_AHEAD])))
        blocks = [block]
    elif sheet_role(grid.name) == "Settings" and (settings := _bare_settings(grid, rows)):
        return [settings], []
    while len(blocks) < _MOST_BLOCKS and (found := _first_header(rows)):
        block, rows = _cut_out(grid, rows, *found)
        blocks.append(block)
    return sorted(blocks, key=lambda block: block.bounds), rows


def _bare_settings(grid: Grid, rows: Rows) -> Block | None:
    """Settings often come with no header row, or with their names along the top."""
    rows = [(number, cells) for number, cells in rows if len(cells) > 1]
    start = next((index for index, (_, cells) in enumerate(rows) if setting_for(cells[min(cells)])), None)
    if start is None or (start and all(is_column_word(as_text(v)) for v in list(rows[start - 1][1].values())[:2])):
        return None
    rows = rows[start:]
    number, columns = rows[0][0], sorted(rows[0][1])
    if setting_for(rows[0][1][columns[1]]) and len(rows) == 2:
        body = [[cells.get(column) for _, cells in rows] for column in columns]
        places = Places(grid.label, columns[0], columns, [number for number, _ in rows], flipped=True)
    else:
        columns = columns[:2]
        body = [[cells.get(column) for column in columns] for _, cells in rows]
        places = Places(grid.label, number, [number for number, _ in rows], columns)
    return Block(grid, places, [("Setting",), ("Value",)], body, [], (number, columns[0], rows[-1][0], columns[-1]))


def _first_header(rows: Rows) -> tuple[int, Cells] | None:
    """The position in `rows` of the first header, and its cells."""
    for index in range(min(len(rows), _SEARCH_DEPTH)):
        for cells, sign in headers_in(rows, index):
            near = [within(row, min(cells) - 1, max(cells) + 1) for _, row in rows[index + 1 : index + 3]]
            alone = len(cells) == 1 and (not any(near) or any(len(row) > 1 for row in near))
            if not alone and not is_title(rows, index, cells, sign):
                return index, cells
    return None


def _are_years(cells: Cells) -> bool:
    return all((whole_number(value) or 0) in range(1950, 2800) for value in cells.values())


def _kinds(cells: Cells) -> dict[int, str]:
    return {at: "figure" if is_figure(value) else "date" if spelt(value) else "text" for at, value in cells.items()}


def _end_of_table(rows: Rows, index: int, header: Cells, left: int, right: int, is_clean: bool) -> int:
    """Where the next table begins: at this header again, or at another one after a break."""
    last_number, last, watched = rows[index][0], header, 0
    for position in range(index + 1, len(rows)):
        number, whole = rows[position]
        if not watched and number == last_number + 1 and _is_ordinary(whole, last, header):
            last_number, last = number, whole
            continue
        cells = within(whole, left, right)
        if (
            cells == header
            and type(cells[min(cells)]) is str
            and (len(cells) > 2 or not any(map(is_figure, cells.values())))
        ):
            return position
        if number > last_number + 1 and last is not header:
            watched = _HEADER_ROWS
        if watched and len(cells) > 2 and _renames_corner(cells, header):
            return position
        if watched and _starts_another(rows, position, last, left, right, is_clean and number == position):
            return position
        if cells:
            watched = _HEADER_ROWS if len(cells) == 1 else max(watched - 1, 0)
            last_number, last = number, last if len(cells) == 1 or _are_years(cells) else cells
    return len(rows)


def _renames_corner(cells: Cells, header: Cells) -> bool:
    """The header again, but with another line's name in its corner."""
    others = [column for column in cells if column > min(cells)]
    return all(cells[column] == header.get(column) and not is_figure(cells[column]) for column in others)


def _is_ordinary(cells: Cells, last: Cells, header: Cells) -> bool:
    """A quick test that passes nearly every row of a long list."""
    return len(cells) > 1 and cells.keys() == last.keys() and cells != header


def _starts_another(rows: Rows, position: int, last: Cells, left: int, right: int, is_unbroken: bool) -> bool:
    """`last` is the table's last row so far. A row that is like it in kind is one more of its rows.

    `is_unbroken`: the table is in the clean form, with no empty row so far. A lone cell is then a row, and no title.
    """
    for cells, sign in headers_in(rows, position):
        if len(cells) < 2 or min(cells) > right + 1 or max(cells) < left:
            continue
        if sign < Sign.WORDS and (is_unbroken or (setting_for(cells[min(cells)]) and setting_for(last[min(last)]))):
            continue
        known, kinds = _kinds(last), _kinds(cells)
        unlike = min(cells) != min(last) or any(known.get(column, kind) != kind for column, kind in kinds.items())
        worded = all(type(value) is str and len(value) > 3 for value in cells.values()) and set(kinds.values()) == {
            "text"
        }
        matrix = sign == Sign.PATTERN and "date" not in kinds.values() and _has_blank_corner(rows, position, cells)
        if (
            sign == Sign.WORDS
            or matrix
            or (unlike and (worded or (sign == Sign.PATTERN and list(kinds.values()).count("date") > 1)))
        ):
            return True
        if sign == Sign.HINT and (is_key(cells[min(cells)]) or min(cells) > min(last)) and unlike:
            return True
    return False


def _has_blank_corner(rows: Rows, position: int, cells: Cells) -> bool:
    return any(min(cells) - 1 in row for _, row in rows[position + 1 : position + 2])


def _continues_header(header: Cells, cells: Cells, left: int) -> bool:
    """A second header row has nothing under the first header: it gives units, weekdays, or the rest of each name."""
    keys = [column for column, value in header.items() if is_key(value)]
    if left in cells or any(column in cells for column in keys):
        return False
    figures = [value for value in cells.values() if is_figure(value)]
    return not figures or (len(figures) == len(cells) >= len(header) - 1 and len(figures) > 1 and counts_up(figures))


def _extent(rows: Rows, index: int, header: Cells, is_clean: bool) -> tuple[int, int, int]:
    """The table's first and last column, and the position of the row after it. A corner may be blank."""
    left, right = min(header), max(header)
    others = rows[index][1].keys() - header.keys()
    near = [cells for _, cells in rows[index + 1 : index + 3]]
    while left - 1 not in others and any(left - 1 in cells and left in cells for cells in near):
        left -= 1
    while right + 1 not in others and any(right + 1 in cells for cells in near[:1]):
        right += 1
    end = _end_of_table(rows, index, header, left, right, is_clean)
    while index + 1 < end < len(rows) and _belongs_to_next(rows, end - 1, left, right):
        end -= 1
    used = set().union(*(cells for _, cells in rows[index + 1 : end] if left in cells))
    while right + 1 in used and right + 1 not in others:
        right += 1
    return left, right, end


def _cut_out(grid: Grid, rows: Rows, index: int, header: Cells) -> tuple[Block, Rows]:
    """The block under a header, and the rows with its cells taken out."""
    left, right, end = _extent(rows, index, header, rows[index][0] == min(header) == 0 and starts_clean(grid))
    number, start = rows[index][0], index
    body = rows[index + 1 : end]
    whole_rows = all(left <= column <= right for column in set().union(*(cells for _, cells in body)))
    if not whole_rows:
        body = [(at, own) for at, cells in body if (own := within(cells, left, right))]
    head = [(number, header)]
    if len(body) > 1 and body[0][0] == number + 1 and _continues_header(header, body[0][1], left):
        head.append(body.pop(0))
    while start and len(head) < _HEADER_ROWS and rows[start - 1][0] == head[0][0] - 1:
        upper = within(rows[start - 1][1], left, right)
        if not _is_upper_header(upper, left):
            break
        start -= 1
        head.insert(0, (rows[start][0], upper))
    titles: list[str] = []
    kept: Rows = []
    for position, (at, cells) in enumerate(rows[:end]):
        if position > index and whole_rows:
            break
        own = within(cells, left, right) if position >= start else within(cells, left - 2, right)
        is_a_title = start - _TITLE_ROWS <= position < start and len(own) <= 4 and sum(map(is_figure, own.values())) < 2
        if own and is_a_title:
            titles.insert(0, " ".join(map(as_text, own.values())))
        if position < start and not is_a_title:
            kept.append((at, cells))
        elif len(own) < len(cells):
            kept.append((at, {column: value for column, value in cells.items() if column not in own}))
    return _block(grid, head, body, titles, number), kept + rows[end:]


def _belongs_to_next(rows: Rows, position: int, left: int, right: int) -> bool:
    """A title, or an upper header row, of the table that follows."""
    cells = within(rows[position][1], left, right)
    labelled = len(cells) == 2 and (is_key(first := cells[min(cells)]) or as_text(first).endswith(":"))
    if labelled or (len(cells) <= 1 and not any(map(is_figure, cells.values()))):
        return True
    return left not in cells or _are_years(cells)


def _is_upper_header(cells: Cells, left: int) -> bool:
    beyond = [value for column, value in cells.items() if column > left]
    if not beyond:
        return False
    first = cells.get(left)
    label = is_text(first) and as_text(first).casefold() in ("year", "month")
    return (
        first is None
        or label
        or (len(beyond) > 1 and not any(as_text(value).endswith(":") for value in cells.values()))
    )


def _block(grid: Grid, head: Rows, body: Rows, titles: list[str], header_row: int) -> Block:
    columns = sorted(set().union(*(cells for _, cells in head + body)))
    if len(columns) * len(body) > 4 * MAX_CELLS:
        raise refusal(
            f"The table on {grid.label} spans more than {4 * MAX_CELLS:,} cells. Remove what the plan does not need."
        )
    table = {number: list(map(cells.get, columns)) for number, cells in head + body}
    copies = _fill_merged(grid, table, columns, head[-1][0])
    for number, _ in head[:-1]:
        # A year or a month is often written once, over the first of its columns.
        for position in range(1, len(columns)):
            before = table[number][position - 1]
            if table[number][position] is None and (spelt(before) or (whole_number(before) or 0) > 1900):
                table[number][position] = before
    headers: list[tuple[Raw, ...]] = [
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
        if top > last_header and right > left and not is_figure(value) and len(grid.rows[top]) == 1:
            continue
        across = columns[position[left] : position[left] + right - left + 1]
        for row in range(top, min(bottom, last_row if top > last_header else last_header) + 1):
            for column in across if row in table else ():
                label = top > last_header and column > left and total_word(value)
                if column <= right and table[row][position[column]] is None and not label:
                    table[row][position[column]] = value
                    copies.add((row, column))
    return copies
