"""The keys under which answers about a table are remembered."""

from collections import Counter

from io_excel.reading.answers import fingerprint, steady_name
from io_excel.reading.blocks import Block
from io_excel.reading.contents import is_period, overlap
from io_excel.reading.words import is_layout_word, is_one_of, key, sheet_role
from io_excel.vocabulary import first, terms


def name_blocks(blocks: list[Block]) -> None:
    """Keys a table by its sheet and by the headers that do not change with the periods and products."""
    seen: Counter[str] = Counter()
    for block in blocks:
        wide = sum(map(is_period, block.headers)) > 1 or overlap(block)[0] > 1
        down = any(is_one_of(name, first(terms.PERIOD)) for name in block.names[:1])
        named = zip(block.names, block.headers, strict=True)
        words = [
            key(name) for name, parts in named if not is_period(parts) and (is_layout_word(name) or not (wide or down))
        ]
        # A text file's name is no part of its layout.
        stem = fingerprint(["" if block.grid.separator else steady_name(block.grid.name), *words])
        if block.grid.separator and (wide or down):
            stem = fingerprint([stem, sheet_role(block.grid.name, in_format_1=True) or ""])
        block.key = f"{stem}-{seen[stem]}"
        seen[stem] += 1
