"""Knows a list of stock, and its quantity under a header that would mean something else elsewhere."""

from io_excel.reading.blocks import Block
from io_excel.reading.contents import holds_figures
from io_excel.reading.words import is_one_of, mentions
from io_excel.vocabulary import plain, terms


def lists_stock(block: Block) -> bool:
    return any(mentions(text, terms.STOCK_SHEETS) for text in (block.grid.name, *block.titles[:2]))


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
