"""Which lines there are, from whichever tables name them."""

import re

from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.layout import Layout, having, lists_products
from io_excel.reading.roles import ACROSS, CHANGEOVERS, LINES, LIST, MATRIX, RATES, SHIFTS
from io_excel.reading.words import SHEET_WORDS, find, is_one_of, key, phrases
from io_excel.vocabulary import terms


def declare_lines(context: Context, layouts: list[Layout], capacity: list[Layout]) -> None:
    lines = having(layouts, LINES)
    _declare(context, _cells(lines))
    for name in _cells([each for each in capacity if each.shape == ACROSS or len(each.block.body) > 1]):
        context.lines.declare(name) if not lines and capacity[0].shape != LIST else context.lines.adopt(name)
    _declare(context, _cells(having(layouts, SHIFTS)), may_list=True)
    if not context.lines.known and not capacity:
        matrix = [each.block.names[at] for each in having(layouts, RATES) if each.shape == MATRIX for at in each.values]
        others = [*having(layouts, RATES, *CHANGEOVERS), *filter(lists_products, layouts)]
        _declare(context, [*_cells(others), *matrix], may_list=True)
    if not context.lines.known and not capacity:
        _declare(context, _in_sheet_names(layouts) or ["Line 1"])


def _cells(layouts: list[Layout]) -> list[str]:
    return [
        as_text(row[layout.columns["Line"]])
        for layout in layouts
        if "Line" in layout.columns
        for row in layout.block.body
        if row.count(None) < len(row) - 1 or layout.role is LINES
    ]


def _declare(context: Context, cells: list[str], may_list: bool = False) -> None:
    for cell in dict.fromkeys(cells):
        for part in re.split(r"\s*[,;]\s*", cell) if may_list and cell not in context.lines else [cell]:
            if not (may_list and is_one_of(part, terms.EVERY_LINE)):
                context.lines.adopt(part)


def _in_sheet_names(layouts: list[Layout]) -> list[str]:
    """What is left of `Transition_Plant1` and `Transition_Plant2`."""
    names = []
    for role in CHANGEOVERS:
        sheets = list(dict.fromkeys(layout.block.grid.name for layout in having(layouts, role)))
        for sheet in sheets if len(sheets) > 1 else ():
            words = tuple(sheet.replace("_", " ").split())
            known = phrases(", ".join(SHEET_WORDS[each] for each in CHANGEOVERS))
            start, end = find(tuple(map(key, words)), known) or (0, 0)
            names.append(" ".join(words[:start] + words[end:]).strip(" -()"))
    return [name for name in names if name]
