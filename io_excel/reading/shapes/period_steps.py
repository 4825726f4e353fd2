"""The steps that shift and spread periods, which can run only once the periods have been read."""

from collections.abc import Callable, Collection
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise

from io_excel.columns import WEEKDAYS
from io_excel.findings import shown
from io_excel.reading.blocks import as_text
from io_excel.reading.context import Context
from io_excel.reading.dates import WrittenDate, next_month, spelt
from io_excel.reading.grid import Raw
from io_excel.reading.numbers import tidy
from io_excel.reading.periods import Axis, Period
from io_excel.reading.shapes.series import Series
from io_excel.reading.shapes.working_days import WorkingDays
from io_excel.reading.steps.running import chosen_step, record
from io_excel.reading.steps.step import MONTH_START, Step, number_of, own_steps
from io_excel.reading.steps.table import TableSet, Worktable
from io_excel.reading.words import mentions
from io_excel.vocabulary import terms
from io_excel.weekdays import in_short

_DAY = timedelta(days=1)
_FRIDAY = 4


def _days(series: Series) -> set[datetime]:
    return {each.start for each in set(series.periods) if each.start and each.date and each.date.span == "days"}


def _says_ending(series: Series) -> bool:
    layout, block = series.layout, series.layout.block
    columns = [layout.columns["Period"]] if series.is_list else [0, *layout.values[:1]]
    texts = [*(block.names[at] for at in columns), *block.titles[:3], block.grid.name]
    texts += [as_text(part) for parts in block.headers[:3] for part in parts if not series.is_list]
    return any(mentions(text, terms.WEEK_ENDING) or text[:3] == "WE " or text == "WE" for text in texts)


def _proposed_shift(series: Series, everything: list[Series]) -> Step | None:
    """A table with the same dates as one that says they end its weeks means the same by them."""
    days = _days(series)
    steps = {(later - earlier).days for earlier, later in pairwise(sorted(days))}
    if len(days) > 1 and all((day + _DAY).day == 1 for day in days) and min(steps) >= 28:
        return None if series.is_list else Step("shift", by=MONTH_START)
    if not days or any(step % 7 for step in steps):
        return None
    if not any(_says_ending(other) and (other is series or _days(other) & days) for other in everything):
        return None
    starts = {each.start for other in everything if other is not series for each in set(other.periods)}
    fitting = [back for back in (6, 5, 4) if any(day - back * _DAY in starts for day in days)]
    return Step("shift", by=str(-(fitting or [4 if min(days).weekday() == _FRIDAY else 6])[0]))


def shift_periods(context: Context, everything: list[Series], dated_lists: list[Series]) -> list[Series]:
    """A due date in `dated_lists` is right as it stands, so only the planner's own steps shift it."""
    proposals = [_proposed_shift(series, everything) for series in everything] + [None] * len(dated_lists)
    shifted = []
    for series, proposed in zip([*everything, *dated_lists], proposals, strict=True):
        own = own_steps(context.answers.choices, series.layout.block.key)
        steps: list[tuple[str, Step | None]] = [(key, step) for key, step in own.items() if step.kind == "shift"]
        table = Worktable(TableSet(context), series.layout)
        for key, step in steps or ([chosen_step(table, proposed)] if proposed else []):
            series = _shift(table, series, key, step) if step else series
        shifted.append(series)
    return shifted


def _shift(table: Worktable, series: Series, key: str, step: Step) -> Series:
    days = max(-3660.0, min(number_of(step.by) or 0, 3660))

    def shifted(period: Period) -> Period:
        if period.start is None:
            return period
        start = period.start.replace(day=1) if step.by == MONTH_START else period.start + days * _DAY
        return Period(start, spelt(start))

    moved = {period: shifted(period) for period in set(series.periods)}
    rows = len(series.layout.block.body)
    record(table, key, step, (rows, rows), rows)
    starts: dict[object, datetime] = {old.start: new.start for old, new in moved.items() if new.start}
    return Series(series.layout, [moved[period] for period in series.periods], {**series.shifted, **starts})


def _months(series: Series) -> bool:
    periods = [each for each in set(series.periods) if each.start and each.date]
    named = all(each.date and each.date.span == "months" for each in periods)
    firsts = len(periods) > 1 and all(each.start and each.start.day == 1 for each in periods)
    return bool(periods) and (named or firsts) and (series.is_list or len(periods) == len(series.periods))


def spread_months(
    context: Context,
    series: Series,
    capacity: Axis,
    week: Callable[[], WorkingDays | None],
    holidays: Collection[object],
) -> Series:
    """A forecast by month goes onto Capacity's weeks or days. The share of a month outside them is left out."""
    table, block = Worktable(TableSet(context), series.layout), series.layout.block
    own = [item for item in own_steps(context.answers.choices, block.key).items() if item[1].kind == "spread"]
    if not _months(series) or not capacity.starts or max(capacity.lengths) > 14:
        if own:
            context.findings.ask(f"{block.range} cannot be spread: that needs months, and Capacity by week or by day.")
            record(table, *own[0], (len(block.body), len(block.body)), 0)
        return series
    firsts = {each.start for each in series.periods if each.start}
    if not own and not any(first < capacity.end and next_month(first) > capacity.starts[0] for first in firsts):
        return series
    key, step = own[0] if own else chosen_step(table, Step("spread"))
    if step is None:
        return series
    weekdays = _days_to_spread_over(context, week())

    @cache
    def shares(month: datetime) -> dict[int, float]:
        days = [month + count * _DAY for count in range((next_month(month) - month).days)]
        days = [day for day in days if day.weekday() in weekdays and day not in holidays] or days
        found = [capacity.containing(day) for day in days]
        return {at: found.count(at) / len(days) for at in dict.fromkeys(found) if 0 <= at < len(capacity.starts)}

    number, units = table.numbers(table.figures), table.units()
    spread = (_spread_list if series.is_list else _spread_wide)(series, capacity, shares, number)
    after = Worktable(table.among, spread.layout).units()
    record(table, key, step, (len(block.body), len(spread.layout.block.body)), None, (units, after))
    months = {each.start for each in series.periods if each.start}
    bare = [at for at in range(len(capacity.starts)) if not any(at in shares(month) for month in months)]
    if bare and not series.is_list:
        context.findings.warn(f"{block.range} has no forecast for the period {shown(capacity.starts[bare[0]])}.")
    return spread


def _days_to_spread_over(context: Context, told: WorkingDays | None) -> Collection[int]:
    if told:
        days = in_short(WEEKDAYS[day] for day in told.days)
        context.findings.warn(f"Months are spread over {days}, the working days according to {told.source}.")
        return told.days
    options = {str(count): in_short(WEEKDAYS[:count]) for count in (5, 6, 7)}
    choice = context.offer("working days", "Over which days are months spread?", options, assumed="7")
    days = f"{options[choice]}, as answered in the import assistant" if choice else "all seven days"
    context.findings.warn(f"Months are spread over {days}. For others, set Working days in Settings.")
    return range(int(choice or 7))


Shares = Callable[[datetime], dict[int, float]]


def _spread_wide(series: Series, axis: Axis, shares: Shares, number: Callable[[Raw], Raw]) -> Series:
    layout, block = series.layout, series.layout.block
    months = [
        (column, shares(each.start)) for column, each in zip(layout.values, series.periods, strict=True) if each.start
    ]
    sources = [[(column, own[at]) for column, own in months if at in own] for at in range(len(axis.starts))]

    def figure(row: list[Raw], parts: list[tuple[int, float]]) -> Raw:
        total = 0.0
        for column, share in parts:
            if isinstance(cell := number(row[column]), int | float):
                total += cell * share
            elif cell is not None:
                return cell
        return tidy(total)

    columns = [block.places.columns[parts[0][0] if parts else layout.values[-1]] for parts in sources]
    wider = replace(
        block,
        headers=[*block.headers, *((start,) for start in axis.starts)],
        body=[[*row, *(figure(row, parts) for parts in sources)] for row in block.body],
        places=replace(block.places, columns=[*block.places.columns, *columns]),
    )
    values, stepped = list(range(block.width, wider.width)), {*layout.stepped, *layout.values}
    return Series(replace(layout, block=wider, values=values, stepped=stepped, spread=True), list(axis.periods))


def _spread_list(series: Series, axis: Axis, shares: Shares, number: Callable[[Raw], Raw]) -> Series:
    layout, block, column = series.layout, series.layout.block, series.layout.columns["Quantity"]
    kept, body, periods = [], [], []
    for index, (row, period) in enumerate(zip(block.body, series.periods, strict=True)):
        cell, parts = number(row[column]), [(period, row)]
        if period.start and isinstance(cell, int | float):
            starts = ((axis.starts[at], share) for at, share in shares(period.start).items())
            parts = [
                (
                    Period(day, WrittenDate(day.year, day.month, day.day)),
                    [*row[:column], tidy(cell * share), *row[column + 1 :]],
                )
                for day, share in starts
            ]
        kept += [index] * len(parts)
        periods += [part[0] for part in parts]
        body += [part[1] for part in parts]
    return Series(replace(layout, block=replace(block.keeping(kept), body=body), spread=True), periods)
