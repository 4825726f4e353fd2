"""Settles the periods of the plan: those of Demand or, for an order list, those of Capacity or of the orders."""

from datetime import datetime, time, timedelta
from itertools import pairwise

from io_excel.findings import Unreadable, refusal, shown
from io_excel.limits import MAX_PERIODS
from io_excel.reading.context import Context
from io_excel.reading.dates import WrittenDate, next_month, spelt, whole_number
from io_excel.reading.layout import Layout
from io_excel.reading.periods import Axis, Period
from io_excel.reading.roles import DEMAND, LINES, PRODUCTS, RATES
from io_excel.reading.shapes.series import Series
from io_excel.reading.words import mentions, units_in
from io_excel.vocabulary import terms

_SPANS = {"days": "By day", "weeks": "By week", "months": "By month"}


def settle_axis(
    context: Context, layouts: list[Layout], demand: list[Series], capacity: list[Series], end: datetime | None
) -> Axis:
    wide_demand, wide_capacity = ([series for series in each if not series.is_list] for each in (demand, capacity))
    if wide_demand:
        axis = Axis(_joined(wide_demand), end)
        axis = axis.dated_like(Axis(_joined(wide_capacity))) if wide_capacity else axis
    elif wide_capacity:
        axis = Axis(_joined(wide_capacity), end)
    else:
        return _from_lists(context, layouts, capacity or demand, end, are_starts=bool(capacity))
    lists = [series for series in (*demand, *capacity) if series.is_list]
    return axis.dated_around([period.start for series in lists for period in series.periods if period.start])


def _joined(tables: list[Series]) -> list[Period]:
    """A repeat within the first table is kept, for the last stage to refuse."""
    periods = list(tables[0].periods)
    for series in tables[1:]:
        known = Axis(list(periods))
        periods += [period for period in series.periods if known.position(period) is None]
    return periods


def _from_lists(
    context: Context, layouts: list[Layout], lists: list[Series], end: datetime | None, are_starts: bool
) -> Axis:
    periods = list(dict.fromkeys(period for series in lists for period in series.periods))
    periods = [period for period in periods if period.label is not None and not isinstance(period.label, Unreadable)]
    days = sorted({datetime.combine(period.start, time()) for period in periods if period.start})
    if not days:
        return Axis(_undated(periods), end)
    spans = {period.date.span for period in periods if period.start and period.date}
    usual = spans.pop() if spans in ({"weeks"}, {"months"}) else _evident_span(days, lists)
    if are_starts and usual != "months":
        return Axis([Period(day, spelt(day)) for day in days], end)
    block, question = lists[0].layout.block, "How long are the periods that the orders add up into?"
    weekly = any(
        each.role is LINES
        and "Capacity" in each.columns
        and units_in(each.block.names[each.columns["Capacity"]]).per == "weeks"
        for each in layouts
    )
    if usual or weekly:
        span = (
            context.offer("period length", question, _SPANS, block=block, assumed=usual or "weeks") or usual or "weeks"
        )
    else:
        cause = (
            f"{block.range} lists orders by date, but no table says what the periods are. "
            "Add a Capacity sheet with dated periods, or choose days, weeks or months in the import assistant."
        )
        span = context.ask("period length", question, _SPANS, block, cause) or "weeks"
    first = datetime(days[0].year, days[0].month, 1) if span == "months" else days[0]
    # Orders that all fall on a Friday are due late in their week, and do not begin it.
    roles, shifted = {each.role for each in layouts if "/" not in each.block.key}, any(each.shifted for each in lists)
    one_list = weekly and roles.isdisjoint((DEMAND, PRODUCTS, RATES)) and "weeks begin" not in context.answers.choices
    if span == "weeks" and (usual != "weeks" or (one_list and not shifted)):
        first -= timedelta(days=first.weekday())
    elif (
        span == "weeks" and not shifted and mentions(block.names[lists[0].layout.columns["Period"]], terms.WEEK_ENDING)
    ):
        first -= timedelta(days=6)
    starts = [first]
    last = min(days[-1], end - timedelta(seconds=1)) if end else days[-1]
    while (
        after := next_month(starts[-1]) if span == "months" else starts[-1] + timedelta(7 if span == "weeks" else 1)
    ) <= last:
        starts.append(after)
    if len(starts) > MAX_PERIODS:
        context.findings.ask(
            f"{block.range} runs from {shown(first)} to {shown(last)}, which is more than {MAX_PERIODS:,} periods. "
            "Correct a stray date, set a Horizon end, or plan in longer periods."
        )
        starts = starts[:MAX_PERIODS]
    dates = [WrittenDate(start.year, start.month, None if span == "months" else start.day) for start in starts]
    return Axis(list(map(Period, starts, dates)), end or after)


def _evident_span(days: list[datetime], lists: list[Series]) -> str | None:
    """A forecast has one row per product and period, on a regular beat. Orders fall on any day."""
    steps = {(later - earlier).days for earlier, later in pairwise(days)}
    if steps and all(day.day == 1 for day in days):
        return "months"
    if steps and all(step % 7 == 0 for step in steps):
        return "weeks"
    rows = [
        (None if series.key is None else row[series.key], period.start)
        for series in lists
        for row, period in zip(series.layout.block.body, series.periods, strict=True)
    ]
    return "days" if steps <= {1, 2, 3} and 1 in steps and len(set(rows)) == len(rows) else None


def _undated(periods: list[Period]) -> list[Period]:
    def number(period: Period) -> int | None:
        date = period.date
        if date:
            return date.week if date.span == "weeks" else (date.month or 0) * 4 if date.span == "months" else None
        return whole_number(period.label if isinstance(period.label, str | int) else None)

    numbered = {found: period for period in periods if (found := number(period)) is not None}
    if not periods or len(numbered) < len(periods):
        return periods
    order = sorted(numbered)
    gap, after = max(((later - earlier, later) for earlier, later in pairwise(order)), default=(0, 0))
    if order[-1] <= 53 and gap > max(26, order[0] + 52 - order[-1]):
        # Weeks or months that run over the new year.
        return [numbered[each] for each in sorted(order, key=lambda each: (each < after, each))]
    if any(period.date for period in periods):
        return [numbered[each] for each in order]
    if order[-1] - order[0] >= MAX_PERIODS:
        raise refusal(f"The demand's periods run from {order[0]} to {order[-1]}; Lotline takes up to {MAX_PERIODS:,}.")
    return [numbered.get(each, Period(each)) for each in range(order[0], order[-1] + 1)]
