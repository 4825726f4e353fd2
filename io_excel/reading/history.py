"""Tells past sales from demand, which has the same shapes and many of the same words."""

from dataclasses import replace
from datetime import datetime, timedelta

from io_excel.columns import FIELDS
from io_excel.reading.blocks import Block
from io_excel.reading.context import Context
from io_excel.reading.dates import proven_orders, spelt, spelt_number
from io_excel.reading.layout import ANSWERED, Layout, having
from io_excel.reading.layouts import lay_out
from io_excel.reading.roles import ACROSS, CAPACITY, DEMAND, HISTORY, ORDERS
from io_excel.reading.words import EXACT, SHEET_WORDS, mentions
from io_excel.vocabulary import strong, terms

_LONG_BEFORE = timedelta(days=21)


def with_history(context: Context, blocks: list[Block], layouts: list[Layout], lent: list[Layout]) -> list[Layout]:
    """A table that is named for history is that, unless nothing else could be the demand and it may be.

    One that is only named for sales is history where it begins long before the plan does.
    """
    roles = {each.block.key: each for each in layouts}
    found: dict[str, Layout] = {}
    for block in blocks:
        own = roles.get(block.key)
        answered = f"role|{block.key}" in context.answers.choices
        if not answered and _is_named(context, block, SHEET_WORDS[HISTORY]) and (own is None or _may_be_sales(own)):
            layout = replace(lay_out(context, block, HISTORY), strength=EXACT)
            found |= {} if layout.missing else {block.key: layout}
    others = [each for each in (*layouts, *lent) if each.block.key not in found]
    has_demand = bool(having(others, DEMAND, ORDERS)) or bool(lent)
    starts = [dates[0] for each in having(others, DEMAND, CAPACITY) if (dates := dates_of(each))]
    start = context.horizon[0] if context.horizon else max(starts, default=None)

    def is_past(layout: Layout) -> bool:
        block, dates = layout.block, dates_of(layout)
        if block.grid.name == HISTORY and set(block.names) - {""} <= FIELDS[HISTORY].keys():
            return True
        if _is_named(context, block, strong(SHEET_WORDS[HISTORY])) and has_demand:
            return bool(dates) and (start is None or dates[0] < start)
        if not (dates and start) or dates[0] > start - _LONG_BEFORE:
            return False
        are_orders = block.key in roles and (
            roles[block.key].role is ORDERS or "Order" in lay_out(context, block, ORDERS).columns
        )
        return dates[-1] < start or (bool(having(others, DEMAND)) and not are_orders)

    past = {key: layout for key, layout in found.items() if is_past(layout)}
    # Beside the sheet of that very name, another is more likely a copy or a summary than more sales.
    past = {key: layout for key, layout in past.items() if layout.block.grid.name == HISTORY} or past
    return [*(each for each in layouts if each.block.key not in past), *past.values()]


def dates_of(layout: Layout) -> list[datetime]:
    """Roughly, and in order. None is asked about."""
    block = layout.block
    if layout.shape == ACROSS:
        cells = {block.headers[at][-1] for at in layout.values if block.headers[at]}
    else:
        cells = set(block.cells(layout.columns["Period"])) if "Period" in layout.columns else set()
    written = [date for cell in cells if (date := spelt(cell) or spelt_number(cell, False)) and date.year]
    day_first = False not in proven_orders(date for date in written if date.either_order)
    return sorted(start for date in written if (start := date.in_order(day_first).start()))


def _is_named(context: Context, block: Block, words: str) -> bool:
    alone = sum(other.grid.file == block.grid.file for other in context.blocks) == 1
    labels = [*block.labels, *([block.grid.file.stem] if alone else [])]
    if any(mentions(label, words) and mentions(label, terms.NOT_SALES) for label in labels):
        return False
    if any(mentions(label, strong(SHEET_WORDS[HISTORY])) for label in labels):
        return not any(mentions(label, terms.FORECAST_ONLY) for label in labels)
    ahead = f"{terms.FORECAST_ONLY}, {SHEET_WORDS[ORDERS]}"
    return any(mentions(label, words) for label in labels) and not any(mentions(label, ahead) for label in labels)


def _may_be_sales(layout: Layout) -> bool:
    return layout.strength != ANSWERED and (layout.role.is_demand or bool(layout.missing))
