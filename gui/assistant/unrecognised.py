"""The tables that were not recognised, and may hold what a refused file lacks."""

import re

from io_excel.book import Finding
from io_excel.reading.blocks import Block
from io_excel.reading.importer import Outcome

_OPENING = "What is missing may be in"


def points_at_tables(fault: Finding) -> bool:
    return fault.message.startswith(_OPENING)


def unrecognised(outcome: Outcome) -> dict[str, str]:
    """By each table's key, its name in the fault."""
    said = next((fault.message.removeprefix(_OPENING) for fault in outcome.faults if points_at_tables(fault)), "")
    used = {layout.block.key for layout in outcome.layouts}
    names: list[tuple[Block, str]] = [
        (block, block.range if sheet.blocks[1:] else sheet.grid.label)
        for sheet in outcome.sheets
        for block in sheet.blocks
        if block.key not in used
    ]
    return {block.key: name for block, name in names if re.search(f"(^|,| and) {re.escape(name)}(,| and )", said)}
