"""Reads the tables that have periods or due dates, and settles the plan's periods from them."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from functools import partial
from typing import NamedTuple

from io_excel.columns.fields import ON_TOP
from io_excel.findings import refusal
from io_excel.limits import MAX_PERIODS
from io_excel.reading.blocks import HEADER
from io_excel.reading.contents import is_date
from io_excel.reading.context import Context
from io_excel.reading.dates import Span, spelt
from io_excel.reading.drafts import Draft, Drafts
from io_excel.reading.history import dates_of
from io_excel.reading.layout import Layout, having
from io_excel.reading.periods import Axis, Period
from io_excel.reading.places import ASSISTANT
from io_excel.reading.roles import (
    ACROSS,
    BY_PERIOD,
    CAPACITY,
    DEMAND,
    DOWNTIME,
    HISTORY,
    HOLIDAYS,
    LINES,
    LIST,
    ORDERS,
    OVERTIME,
    RECEIPTS,
    SETTINGS,
    SHIFTS,
    Role,
)
from io_excel.reading.shapes import orders
from io_excel.reading.shapes.by_period import read_by_period
from io_excel.reading.shapes.calendars import read_holidays
from io_excel.reading.shapes.horizon import settle_axis
from io_excel.reading.shapes.period_steps import shift_periods, spread_months
from io_excel.reading.shapes.series import Series, read_series, without_past
from io_excel.reading.shapes.settings import read_settings, set_default, setting, settle_counted_days, stated_weekdays
from io_excel.reading.shapes.working_days import working_days
from io_excel.reading.steps.proposing import with_steps

_WEEKS = 6


class Timing(NamedTuple):
    axis: Axis
    series: dict[Role, list[Series]]

    @property
    def shifted(self) -> dict[object, datetime]:
        return {old: new for own in self.series.values() for each in own for old, new in each.shifted.items()}


def horizon_of(context: Context, layouts: list[Layout]) -> Span | None:
    """From the plan's first moment to its end. Steps need it first, so it takes a reading of its own, in silence."""
    if context.horizon:
        return context.horizon
    for roles in ((DEMAND, CAPACITY), (DEMAND, CAPACITY, ORDERS)):
        quiet = replace(Context.begin(context.answers), blocks=context.blocks, own_format=context.own_format)
        own, _ = with_steps(quiet, [each for each in layouts if each.role in (*roles, SETTINGS, LINES, SHIFTS)])
        settings, _ = read_settings(quiet, having(own, SETTINGS))
        if horizon := span_of(read_timing(quiet, own, settings).axis, settings):
            return horizon
    return None


def span_of(axis: Axis, settings: Draft) -> Span | None:
    now = setting(settings, "Plan from")
    return (now if isinstance(now, datetime) else axis.starts[0], axis.end) if axis.starts else None


def read_timing(context: Context, layouts: list[Layout], settings: Draft) -> Timing:
    series, end = _series(context, layouts), setting(settings, "Horizon end")
    end = end if isinstance(end, datetime) else None
    periods = [period for each in series[CAPACITY][:1] for period in dict.fromkeys(each.periods)]
    if all(period.start for period in periods):
        capacity = Axis(sorted(periods, key=lambda period: period.start or datetime.min), end)
        closed = set(read_holidays(context, layouts).values("Date"))
        week = partial(
            working_days, context, having(layouts, SHIFTS, LINES), series[CAPACITY], stated_weekdays(settings)
        )
        series[DEMAND] = [spread_months(context, each, capacity, week, closed) for each in series[DEMAND]]
        series[DEMAND] = [without_past(context, each, capacity) for each in series[DEMAND]]
    axis = settle_axis(context, layouts, [*series[DEMAND], *series[ORDERS]], series[CAPACITY], end)
    if not axis.periods and (sold := [day for each in having(layouts, HISTORY) for day in dates_of(each)[-1:]]):
        axis = _weeks_after(context, max(sold))
    check_size(len(axis.periods), MAX_PERIODS, "periods")
    return Timing(axis, series)


def _weeks_after(context: Context, last: datetime) -> Axis:
    monday = datetime.combine(last, time()) + timedelta(days=7 - last.weekday())
    context.findings.warn(f"No table gives the periods, so they are the {_WEEKS} weeks after the history ends.")
    starts = (monday + timedelta(weeks=week) for week in range(_WEEKS))
    return Axis([Period(start, spelt(start)) for start in starts])


def _series(context: Context, layouts: list[Layout]) -> dict[Role, list[Series]]:
    by_period, lists = having(layouts, *BY_PERIOD), having(layouts, ORDERS, RECEIPTS)
    wide = [layout for layout in by_period if layout.shape == ACROSS]
    # A header such as 202703 stays a plain label unless something else has to be placed in time.
    timed = bool(having(layouts, SHIFTS, DOWNTIME, OVERTIME, HOLIDAYS, ORDERS)) or any(
        layout.shape == LIST for layout in by_period
    )
    timed |= len({any(map(is_date, layout.block.headers)) for layout in wide}) > 1
    for layout in having(wide, DEMAND):
        check_size(len(layout.values), MAX_PERIODS, "periods")
    found = shift_periods(
        context,
        [read_series(context, each, timed) for each in by_period],
        [orders.read_list(context, e) for e in lists],
    )
    pairs = list(zip([*by_period, *lists], found, strict=True))
    return {role: [each for layout, each in pairs if layout.role is role] for role in (*BY_PERIOD, ORDERS, RECEIPTS)}


def read_periods(context: Context, timing: Timing, settings: Draft) -> Drafts:
    """The tables on the plan's periods. What they show of the settings is added to those."""
    axis, series = timing
    settle_counted_days(context, settings, bool(axis.starts))
    drafts: Drafts = {role: read_by_period(context, role, series[role], axis) for role in BY_PERIOD}
    drafts[ORDERS] = orders.read_dues(context, ORDERS, series[ORDERS], axis, not series[DEMAND])
    drafts[RECEIPTS] = orders.read_dues(context, RECEIPTS, series[RECEIPTS], axis)
    if not series[DEMAND]:
        for each in (series[CAPACITY] or series[ORDERS])[:1]:
            drafts[DEMAND].sources.rows[HEADER] = each.layout.block.places, HEADER, {0: 0}
    elif series[ORDERS] and context.answers.choices.get("demand tables") == "all" and len(series[DEMAND]) == 1:
        set_default(settings, "Forecast", ON_TOP, ASSISTANT)
    spelt_out, starts = any(period.date and period.date.span != "days" for period in axis.periods), axis.starts
    uneven = starts and (len(starts) == 1 or axis.end - starts[-1] != starts[-1] - starts[-2])
    if uneven and (spelt_out or any(each.is_list for each in series[DEMAND] or series[ORDERS])):
        set_default(settings, "Horizon end", axis.end, "The end of the last period")
    return drafts


def check_size(count: int, most: int, what: str) -> None:
    if count > most:
        raise refusal(f"The workbook has {count:,} {what}; Lotline takes up to {most:,}. Plan fewer at once.")
