"""What the columns of a table hold, judged by their cells."""

from datetime import timedelta

from io_excel.findings import Unreadable
from io_excel.reading.blocks import Block, as_text
from io_excel.reading.context import Context
from io_excel.reading.dates import spelt, spelt_number, whole_number
from io_excel.reading.grid import Raw
from io_excel.reading.headers import is_figure
from io_excel.reading.names import folded
from io_excel.reading.numbers import DASHES, is_number
from io_excel.reading.words import (
    EXACT,
    is_column_word,
    is_one_of,
    is_text,
    key,
    mentions,
    step_column_match,
    total_word,
    yes_or_no,
)
from io_excel.vocabulary import plain, strong, terms
from solver.tolerances import NEGLIGIBLE


def is_period(parts: tuple[Raw, ...]) -> bool:
    return any(spelt(part) or whole_number(part) is not None or isinstance(part, Unreadable) for part in parts)


def is_date(parts: tuple[Raw, ...]) -> bool:
    return any(spelt(part) for part in parts)


def holds_figures(block: Block, column: int) -> bool:
    cells = [cell for cell in block.sample(column) if cell not in DASHES]
    words = sum(is_text(cell) and not is_number(cell) and not str(cell)[0].isdigit() for cell in cells)
    return 2 * words <= len(cells)


def holds_dates(block: Block, column: int) -> bool:
    cells = block.sample(column, 40)
    return 2 * sum(spelt(cell) is not None for cell in cells) > len(cells)


def holds_entries(block: Block, column: int) -> bool:
    """Whether it could be a column of a matrix."""
    cells = block.sample(column)
    marks = sum(yes_or_no(cell) is not None or cell in ("X", "x") for cell in cells)
    padded = any(as_text(cell)[:1] == "0" and as_text(cell).isdigit() and len(as_text(cell)) > 1 for cell in cells)
    return not padded and (holds_figures(block, column) or 2 * marks >= len(cells))


def holds_names(block: Block, column: int) -> bool:
    """No dates, and no times of day."""
    timed = any(isinstance(cell, timedelta) or ":" in as_text(cell) for cell in block.sample(column, 20))
    return not timed and not holds_dates(block, column) and not mentions(block.names[column], f"{terms.TIME}, valid")


def has_names(block: Block, besides: int) -> bool:
    return any(not holds_figures(block, column) for column in range(block.width) if column != besides)


def overlap(block: Block) -> tuple[int, int]:
    """The most headers that come again down one of the first columns, and that column."""
    best = 0, 0
    for column in range(min(block.width - 1, 4)):
        across = {folded(as_text(part)) for parts in block.headers[column + 1 :] for part in parts}
        count = len(across & {folded(as_text(cell)) for cell in block.sample(column, 2500)})
        best = max(best, (count, column), key=lambda found: found[0])
    return best


def is_total_column(context: Context, block: Block, column: int) -> bool:
    parts = block.headers[column]
    if not parts:
        return column == block.width - 1 and any(map(is_number, block.sample(column))) and _adds_up(block, column)
    name = as_text(parts[-1])
    if not total_word(name) or name in context.products.known:
        return False
    return total_word(name) == EXACT or is_period(parts[:-1]) or not context.named_elsewhere(name, block)


def _adds_up(block: Block, column: int) -> bool:
    def figure(cell: Raw) -> float:
        return cell if isinstance(cell, int | float) else 0.0

    periods = [other for other in range(1, column) if is_period(block.headers[other])]
    rows = block.body
    return len(periods) > 1 and all(
        not is_text(row[column]) and abs(sum(figure(row[c]) for c in periods) - figure(row[column])) < NEGLIGIBLE
        for row in rows
    )


def period_columns(context: Context, block: Block, free: list[int]) -> list[int]:
    """A column of figures among the periods is kept whatever it is called, so that a mistyped date is a fault."""
    sure = [column for column in free if is_period(block.headers[column])]
    dated = any(is_date(block.headers[column]) or spelt_number(block.names[column]) for column in sure)

    def is_one(column: int) -> bool:
        name = block.names[column]
        if not holds_figures(block, column) or is_one_of(name, terms.REMARKS):
            return False
        if sure and column < sure[0]:
            return any(map(str.isdigit, name)) or (not dated and context.named_elsewhere(name, block))
        if dated and column > sure[-1] and name and not any(map(str.isdigit, name)):
            return context.named_elsewhere(name, block)
        return True

    return sorted({*sure, *(column for column in free if is_one(column))})


def lists_stock(block: Block) -> bool:
    lots = all(any(step_column_match(name, each) for each in block.names) for name in ("Lot", "Expires"))
    dated = any(is_one_of(name, strong(terms.PERIOD)) for name in block.names)
    return (lots and not dated) or any(mentions(text, terms.STOCK_SHEETS) for text in block.labels)


def stock_column(block: Block, spare: list[int]) -> int | None:
    """In a list of stock, the `spare` column that holds it: the first, if there is one for each warehouse."""
    spare = [at for at in spare if holds_figures(block, at)]
    for words in plain(terms.STOCK_QUANTITY):
        for column in spare:
            if is_one_of(block.names[column].partition("(")[0], words):
                return column
    stores = [at for at in spare if not mentions(block.names[at], terms.BLOCKED)]
    return stores[0] if len(spare) > 1 and stores and all(is_store(block.names[at]) for at in stores) else None


def is_store(header: str) -> bool:
    """`Depot North` heads the stock in one place, where `Depot` or `Depot no` heads the places themselves."""
    other = f"{terms.NO_QUANTITY}, {terms.ON_HAND}, {terms.BLOCKED}, code, nr, total, quantity, min, max, capacity"
    return mentions(header, terms.STORE) and not is_one_of(header, terms.PLACE) and not mentions(header, other)


def explains_columns(context: Context, block: Block) -> bool:
    """A glossary lists the other tables' headers, with words beside them."""
    if block.width > 6 or len(block.body) > 200:
        return False
    worded = [at for at, name in enumerate(block.names) if at and not mentions(name, terms.EXAMPLE)]
    if any(is_figure(row[at]) for row in block.body for at in worded if row[at]):
        return False
    names = {
        key(name) for other in context.blocks if other is not block for name in other.names if is_column_word(name)
    }
    columns = ([key(as_text(cell)) for cell in block.sample(at)] for at in range(min(block.width, 2)))
    return key(block.grid.name) != "settings" and any(len(names.intersection(cells)) > 2 for cells in columns)
