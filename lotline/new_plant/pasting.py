"""Where the cells of a block from Excel go: by their headers and product codes if it has any, or else by position."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from io_excel.findings import listed
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from io_excel.reading.names import folded
from io_excel.reading.words import column_for
from lotline.new_plant.steps import Field, Step

Block = Sequence[Sequence[Raw]]


class Pasted(NamedTuple):
    cells: dict[tuple[int, Hashable], Raw]
    note: str = ""
    """What had no place."""


def pasted(step: Step, block: Block, row: int, column: int, *, without_headers: bool = False) -> Pasted:
    """`row` and `column` are the positions of the selected cell."""
    width = max(map(len, block), default=0)
    block = [[*(None if cell == "" else cell for cell in cells), *[None] * (width - len(cells))] for cells in block]
    fields, named, left_out = step.fields, step.named_rows, list[str]()
    if not width:
        return Pasted({})
    by_name = _named_rows(named, block)
    first = int(by_name is not None)
    # Beside the codes there may be their descriptions.
    while by_name and first < width - 1 and _holds_words(block, first):
        first += 1
    headers = {} if without_headers else _by_header(step, block[0], first)
    if headers:
        left_out += (as_text(each) for at, each in enumerate(block[0]) if at >= first and at not in headers and each)
        block, row = block[1:], 0 if row < 2 and len(step.filled_rows) < 2 else row
    elif (start := 0 if by_name else column) + width - first > len(fields):
        surplus = start + width - first - len(fields)
        return Pasted({}, f"Nothing was pasted: what you copied is {surplus} too many columns wide to go in here.")
    else:
        headers = {at: fields[start + at - first].key for at in range(first, width)}
    if by_name:
        rows = [by_name.get(folded(as_text(cells[0]))) for cells in block]
        left_out += (as_text(cells[0]) for cells, own in zip(block, rows, strict=True) if own is None and cells[0])
    elif named is None:
        rows = list(range(row, row + len(block)))
    elif len(rows := list[int | None](named)[row : row + len(block)]) < len(block):
        return Pasted({}, "Nothing was pasted: what you copied has more rows than there are products from here on.")
    placed = ((own, cells) for own, cells in zip(rows, block, strict=True) if own is not None)
    note = f"Left out, since this step has no place for them: {listed(left_out, 8)}." if left_out else ""
    return Pasted({(own, key): cells[at] for own, cells in placed for at, key in headers.items()}, note)


def _named_rows(named: Mapping[int, str] | None, block: Block) -> dict[str, int] | None:
    """If the block's first column holds product codes. It must be mostly so, since a code may look like a quantity."""
    rows = {folded(name): row for row, name in (named or {}).items()}
    texts = [folded(as_text(cells[0])) for cells in block if cells[0] is not None]
    known = sum(text in rows for text in texts)
    return rows if len(block[0]) > 1 and known and 2 * known >= len(texts) and len(set(texts)) == len(texts) else None


def _holds_words(block: Block, column: int) -> bool:
    cells = [cells[column] for cells in block[len(block) > 1 :]]
    return all(isinstance(cell, str) and sum(map(str.isalpha, cell.replace("min", ""))) > 2 for cell in cells)


def _by_header(step: Step, cells: Sequence[Raw], first: int) -> dict[int, Hashable]:
    """Nothing, unless at least two cells and half of them are headers."""
    found: dict[int, Hashable] = {}
    texts = {at: as_text(cell) for at, cell in enumerate(cells) if at >= first and cell is not None}
    for at, text in texts.items():
        if (field := _headed(step, text)) and field.key not in found.values():
            found[at] = field.key
    return found if len(found) >= max(len(texts) / 2, 2) else {}


def _headed(step: Step, header: str) -> Field | None:
    fields = step.fields
    for field in fields:
        if folded(header) in (folded(field.column.name), folded(field.title)):
            return field
    meant = (column_for(step.table, header) or ("",))[0] if step.table else ""
    speeds = [field for field in fields if isinstance(field.key, int)]
    if meant == "Rate" and len(speeds) == 1 and "min" not in header.casefold():
        return speeds[0]
    return next((field for field in fields if field.key == meant), None)
