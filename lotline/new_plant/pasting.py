"""Where the cells of a block from Excel go: by their headers and product codes if it has any, or else by position."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from datetime import datetime
from itertools import count
from typing import NamedTuple

from io_excel.findings import listed
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from io_excel.reading.headers import is_figure
from io_excel.reading.names import folded
from io_excel.reading.words import column_for, is_one_of, units_in
from io_excel.vocabulary import terms
from lotline.new_plant.steps import Demand, Field, Products, Step

Block = Sequence[Sequence[Raw]]
ReadDate = Callable[[Raw], object]


class Pasted(NamedTuple):
    cells: dict[tuple[int, Hashable], Raw]
    note: str = ""
    """What had no place."""


class _RefusedError(ValueError):
    pass


def pasted(step: Step, block: Block, row: int, column: int, read_date: ReadDate) -> Pasted:
    """`row` and `column` are the positions of the selected cell. Dates among the headers become Demand's periods."""
    width = max(map(len, block), default=0)
    block = [[*(None if cell == "" else cell for cell in cells), *[None] * (width - len(cells))] for cells in block]
    try:
        if not width:
            return Pasted({})
        if step.named_rows is None:
            return _into_list(step, block, row, column)
        return _into_products_rows(step, block, row, column, read_date)
    except _RefusedError as error:
        return Pasted({}, f"Nothing was pasted: {error}")


def _into_list(step: Step, block: Block, row: int, column: int) -> Pasted:
    """Lines or Products, whose rows are added as they are needed."""
    headers = {at: as_text(cell) for at, cell in enumerate(block[0]) if cell is not None}
    keys = _by_header(step, headers)
    if len(keys) >= max(len(headers) / 2, 2) and not any(is_figure(block[0][at]) for at in headers):
        left_out, block = [text for at, text in headers.items() if at not in keys], block[1:]
    else:
        left_out, keys = [], _by_position(step, range(len(block[0])), column)
    rows: Sequence[int] = range(row, row + len(block))
    code = next((at for at, key in keys.items() if key == "Product"), None)
    if isinstance(step, Products) and code is not None and len(keys) > 1:
        known = {folded(name): own for own, name in step.names.items()}
        free = count(max(step.filled_rows, default=-1) + 1)
        # A code that comes twice gets a row of its own, and so shows as a fault.
        found = (known.pop(folded(as_text(cells[code])), None) for cells in block)
        rows = [next(free) if own is None else own for own in found]
    return _placed(block, rows, keys, left_out)


def _into_products_rows(step: Step, block: Block, row: int, column: int, read_date: ReadDate) -> Pasted:
    """Changeovers or Demand, which have a row for each product."""
    named = step.named_rows or {}
    known = {folded(name): own for own, name in named.items()}
    codes = [folded(as_text(cells[0])) for cells in block]
    has_codes = len(block[0]) > 1 and not known.keys().isdisjoint(codes)
    if has_codes and codes[0] not in known and not (block[0][0] is not None and is_figure(block[0][0])):
        headers, block, codes = block[0], block[1:], codes[1:]
    elif not has_codes and block[1:] and all(_is_header(cell, read_date) for cell in block[0]):
        headers, block = block[0], block[1:]
    else:
        headers = []
    columns, left_out = list(range(has_codes, len(block[0]))), list[str]()
    rows: Sequence[int | None] = list(named)[row : row + len(block)]
    if has_codes:
        rows = [known.get(code) for code in codes]
        unknown = [as_text(cells[0]) for cells, own in zip(block, rows, strict=True) if own is None and cells[0]]
        if repeated := [named[own] for own, times in Counter(rows).items() if own is not None and times > 1]:
            raise _RefusedError(f"{listed(repeated)} comes more than once in the first column. Keep one row for each.")
        if 2 * len(unknown) > len(block):
            raise _RefusedError(f"the first column has some products, but {listed(unknown)} are none. Copy it again.")
        left_out += unknown
    elif len(rows) < len(block):
        raise _RefusedError("what you copied has more rows than there are products from here on.")
    while has_codes and columns[1:] and all(_is_wordy(cells[columns[0]]) for cells in block):
        left_out.append(f"the column with {as_text(block[0][columns.pop(0)])}")
    titles = {at: headers[at] for at in columns if headers and headers[at] is not None}
    keys = _by_title(step, titles, read_date) if titles else _by_position(step, columns, 0 if has_codes else column)
    left_out += (as_text(titles.get(at)) or f"column {at + 1}" for at in columns if at not in keys)
    return _placed(block, rows, keys, left_out)


def _placed(block: Block, rows: Sequence[int | None], keys: dict[int, Hashable], left_out: list[str]) -> Pasted:
    placed = ((row, cells) for row, cells in zip(rows, block, strict=True) if row is not None)
    note = f"Left out, since this step has no place for them: {listed(left_out, 8)}." if left_out else ""
    return Pasted({(row, key): cells[at] for row, cells in placed for at, key in keys.items()}, note)


def _is_header(cell: Raw, read_date: ReadDate) -> bool:
    text = as_text(cell)
    return isinstance(read_date(cell), datetime) or (text[:1].isalpha() and text.upper() != "X")


def _is_wordy(cell: Raw) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha() and len(cell.split()) + sum(map(str.isalpha, cell)) > 3


def _by_position(step: Step, columns: Sequence[int], start: int) -> dict[int, Hashable]:
    fields = step.fields[start:]
    if len(columns) > len(fields):
        more = " Raise the number of periods." * isinstance(step, Demand)
        raise _RefusedError(f"what you copied has {len(columns)} columns, and {len(fields)} fit here.{more}")
    return {at: field.key for at, field in zip(columns, fields, strict=False)}


def _by_title(step: Step, titles: dict[int, Raw], read_date: ReadDate) -> dict[int, Hashable]:
    """Periods that are not dates, such as W1, go in their order."""
    if not isinstance(step, Demand):
        return _by_header(step, {at: as_text(title) for at, title in titles.items()})
    dates = {at: date for at, title in titles.items() if isinstance(date := read_date(title), datetime)}
    if not dates:
        return _by_position(step, [at for at, title in titles.items() if not is_one_of(title, terms.TOTALS)], 0)
    if len(set(dates.values())) < len(dates):
        raise _RefusedError("a date comes more than once in the first row. Keep one column for each.")
    step.take_dates(dates.values())
    return {at: step.periods.index(date) for at, date in dates.items()}


def _by_header(step: Step, headers: dict[int, str]) -> dict[int, Hashable]:
    keys: dict[int, Hashable] = {}
    for at, header in headers.items():
        if (field := _headed(step, header)) and field.key not in keys.values():
            keys[at] = field.key
        elif isinstance(step, Products) and folded(header).endswith("name") and "Description" not in keys.values():
            keys[at] = "Description" if "Product" in keys.values() else "Product"
    return keys


def _headed(step: Step, header: str) -> Field | None:
    """A header that states another unit than its column's is for none."""
    fields = step.fields
    for field in fields:
        if folded(header) in (folded(field.column.name), folded(field.title)):
            return field
    meant = (column_for(step.table, header) or ("",))[0] if step.table else ""
    speeds, units = [field for field in fields if isinstance(field.key, int)], units_in(header)
    has_unit = re.search(r"[(/]|\bper\b", header, re.IGNORECASE)
    if meant == "Rate" and len(speeds) == 1:
        return speeds[0] if not has_unit or "hours" in (units.per, units.time) else None
    return None if has_unit else next((field for field in fields if field.key == meant), None)
