"""The workbook's periods as time passes: those that are over go, and new ones continue the pattern."""

from collections.abc import Collection
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import cast

from io_excel.book import Tables, Value
from io_excel.building import stated_horizon
from io_excel.findings import refusal, shown
from lotline.daily.moment import Cut
from lotline.editing.cells import records, stated_settings, with_records, with_setting
from lotline.sources.periods import with_periods
from solver.problem import PeriodLabel

_WEEK = timedelta(days=7)


def with_later_periods(tables: Tables, count: int) -> Tables:
    """They have the line's usual capacity, the last period's prices, and no demand."""
    if not count:
        return tables
    horizon = stated_horizon(with_setting(tables, "Plan from", None))
    added, end = next_periods(list(horizon.headers), list(horizon.column_dates), count)
    tables = with_periods(tables, [*horizon.headers, *added])
    return with_setting(tables, "Horizon end", end) if end else tables


def from_now_on(tables: Tables, cut: Cut, before: Tables) -> Tables:
    """Without what is over. `before` are the old plan's. Raises `InputError` where no period would be left."""
    settings, horizon = stated_settings(tables), stated_horizon(with_setting(tables, "Plan from", None))
    periods = cast("list[PeriodLabel]", list(horizon.headers))
    if cut.moment is None:
        # A newer forecast may have left them out already.
        gone = before["Demand"].headers[1 : 1 + cut.over]
        if not (periods := [period for period in periods if period not in gone]):
            raise refusal("All the periods are over. Add a period, or take a newer forecast.")
        if frozen := settings.get("Frozen periods"):
            tables = with_setting(tables, "Frozen periods", max(cast(int, frozen) - cut.over, 0) or None)
        return _with_overdue_orders(with_periods(tables, periods), periods[0], gone)
    dates = horizon.column_dates
    if cut.moment >= dates[-1]:
        raise refusal(
            f"{shown(cut.moment)} is past the horizon, which ends as {shown(dates[-1])} begins. Enter an earlier "
            "moment, add later periods to Demand, or take a newer forecast."
        )
    today = datetime.combine(cut.moment, datetime.min.time())
    if over := sum(end <= today for end in dates[1:]):
        tables = with_periods(tables, periods[over:])
        if len(periods) - over == 1 or settings.get("Horizon end"):
            tables = with_setting(tables, "Horizon end", dates[-1])
    if isinstance(until := settings.get("Frozen until"), datetime) and until <= cut.moment:
        tables = with_setting(tables, "Frozen until", None)
    return _without_past_spans(with_setting(tables, "Plan from", cut.moment), today)


def next_periods(
    labels: list[PeriodLabel], dates: list[datetime], count: int
) -> tuple[list[PeriodLabel], datetime | None]:
    """Their headers, and the new horizon's end. `dates` are the present ones' starts and end, if they have any."""
    from lotline.daily.labels import next_label

    present = len(labels)
    if not dates:
        for _ in range(count):
            labels = [*labels, next_label(labels, date.today())]
        return labels[present:], None
    # An end that was only taken from the period before gives way to the calendar's own pattern.
    if count and len(dates) > 2 and dates[-1] - dates[-2] == dates[-2] - dates[-3]:
        dates = [*dates[:-1], _next_date(dates[:-1])]
    for _ in range(count):
        dates = [*dates, _next_date(dates)]
    return list(dates[present:-1]), dates[-1]


def _next_date(dates: list[datetime]) -> datetime:
    """The end of the period that starts at the last of `dates`."""
    start = dates[-1]
    if all(each.day == 1 for each in dates):
        months = (start.year - dates[-2].year) * 12 + start.month - dates[-2].month
        year, month = divmod(start.year * 12 + start.month - 1 + max(months, 1), 12)
        return start.replace(year=year, month=month + 1, day=1)
    # Working days repeat by the week: a Friday's period takes in the weekend.
    lengths = {begins: ends - begins for begins, ends in pairwise(dates)}
    return start + lengths.get(start - _WEEK, start - dates[-2])


def _with_overdue_orders(tables: Tables, first: PeriodLabel, gone: Collection[Value]) -> Tables:
    """A period that is over can no longer be named."""
    for name in ("Orders", "Receipts"):
        rows = records(tables.get(name))
        if any(row["Due"] in gone for row in rows):
            tables = with_records(tables, name, (row | {"Due": first} if row["Due"] in gone else row for row in rows))
    return tables


def _without_past_spans(tables: Tables, today: datetime) -> Tables:
    for name, column, least in (("Downtime", "End", today), ("Overtime", "End", today), ("Holidays", "Date", None)):
        rows = records(tables.get(name))
        ends = ((row, row[column]) for row in rows)
        left = [row for row, end in ends if not isinstance(end, datetime) or (end > least if least else end >= today)]
        tables = with_records(tables, name, left) if len(left) < len(rows) else tables
    return tables
