"""Decides for a whole table whether its dates give the day or the month first."""

from collections.abc import Iterable, Iterator
from datetime import timedelta

from io_excel.reading.blocks import Block, as_text
from io_excel.reading.context import Context
from io_excel.reading.dates import Span, WrittenDate, evenly_spaced, proven_orders, spelt
from io_excel.reading.grid import Raw
from io_excel.reading.layout import Layout
from io_excel.reading.roles import ACTUALS

_NEAR = timedelta(days=10)


def day_first(context: Context, layout: Layout, cells: Iterable[Raw], periods: bool = False) -> bool:
    """Whether 04/01/2027 is the 4th of January in this table. `periods` are known to be evenly spaced."""
    block = layout.block
    dates = {as_text(cell): date for cell in set(cells) if (date := spelt(cell)) and date.either_order}
    unsure = sorted(text for text, date in dates.items() if date.day != date.month)
    if not unsure:
        return True
    orders = proven_orders(dates.values())
    if len(orders) > 1:
        return 2 * sum(proven_orders([date]) == {True} for date in dates.values()) >= sum(
            bool(proven_orders([date])) for date in dates.values()
        )
    if not orders and periods:
        orders = {order for order in (True, False) if evenly_spaced(list(dates.values()), order)}
    if len(orders) != 1:
        orders = proven_orders(date for other in context.written_like(block) for date in _dates(other))
    if len(orders) != 1:
        orders = _matching_real_dates(context, list(dates.values()))
    if len(orders) != 1 and context.horizon:
        orders = _near(context.horizon, list(dates.values()), are_past=layout.role is ACTUALS)
    if len(orders) != 1:
        options = {"day": "Day, then month", "month": "Month, then day"}
        cause = (
            f"{block.range} has dates such as {unsure[0]}, which are ambiguous: day first or month first. "
            "Write them as 2027-01-04, or choose the order in the import assistant."
        )
        question = f"Which comes first in dates such as {unsure[0]}?"
        orders = {context.ask("date order", question, options, block, cause) != "month"}
    context.note(layout.block, f"Dates are read {'day' if True in orders else 'month'} first.")
    return True in orders


def _dates(block: Block) -> Iterator[WrittenDate | None]:
    yield from (spelt(part) for parts in block.headers for part in parts)
    yield from (spelt(cell) for cell in {cell for row in block.body[:2000] for cell in row[:12] if type(cell) is str})


def _matching_real_dates(context: Context, dates: list[WrittenDate]) -> set[bool]:
    """The orders under which all the dates are periods that another table gives beyond doubt."""
    headers = [spelt(part) for block in context.blocks for parts in block.headers for part in parts]
    sure = {date.start() for date in headers if date and not date.either_order} - {None}
    return {order for order in (True, False) if all(date.in_order(order).start() in sure for date in dates)}


def _near(horizon: Span, dates: list[WrittenDate], are_past: bool) -> set[bool]:
    """The orders under which all the dates lie about the open work's horizon, or about its start."""
    first, last = horizon[0] - _NEAR, (horizon[0] if are_past else horizon[1]) + _NEAR
    starts = {order: [date.in_order(order).start() for date in dates] for order in (True, False)}
    return {order for order, days in starts.items() if all(day and first <= day <= last for day in days)}
