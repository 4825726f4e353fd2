"""How the plant works: settings that would fit a workbook, and the tables with them written in."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import Literal

import numpy as np

from io_excel import Book, build_book
from io_excel.book import Tables, Value
from io_excel.columns import BY_PERIOD, SECONDS, WEEKDAYS
from io_excel.weekdays import in_short, weekdays
from lotline.changeover_cost import with_added_cost
from lotline.cleaning_rule import CleaningRule, shared_cleaning, with_cleaning
from lotline.editing.cells import Record, records, stated_settings, with_records, with_setting
from solver import Problem

Length = Literal["day", "week", "month"]
_DAY, _DAY_MINUTES = timedelta(days=1), 1440
_OFFERED = ("Plan by day", "Days of cover", "Late delivery", "Whole units")
_DAYS_PER_WEEK = "Days per week"
_USUAL_COVER = 3.0
_USUAL_MINUTES = (60, 30, 15)


@dataclass(frozen=True)
class Setup:
    first_day: datetime | None
    """With `length`, gives undated periods their dates. None leaves the periods as they are."""
    length: Length
    working_days: tuple[str, ...]
    start: time | None
    """When work starts on the lines that have no Shifts yet. None gives them none."""
    hours: float | None
    """A day, on each of those lines. None keeps the time that Capacity states."""
    weeks_by_day: int
    days_of_cover: float
    late_delivery: bool
    whole_units: bool
    holidays: tuple[datetime, ...]
    steady_runs: bool = True
    shortest_run: float = 0.0
    """In the workbook's time unit."""
    cleaning: CleaningRule | None = None
    """None leaves each line its own."""
    added_cost: float = 0.0
    """Of each changeover, beside its time."""


def worth_offering(book: Book) -> bool:
    """For dated data or a planner's own form, as long as it has no plan and uses none of these settings."""
    places = ((name, place) for name, table in book.tables.items() for place in table.sources.values())
    if book.plan or any(stated_settings(book.tables).get(name) is not None for name in _OFFERED):
        return False
    return bool(book.problem.period_dates) or any(place.partition("!")[0].strip("'") != name for name, place in places)


def propose(book: Book, today: datetime) -> Setup:
    """What the workbook states stays; the rest is what suits most plants."""
    problem, stated = book.problem, stated_settings(book.tables)
    monday = datetime.combine(today, time()) + _DAY * (7 - today.weekday())
    busiest = max(max(line.capacity) for line in problem.lines) * SECONDS.get(problem.time_unit, math.nan) / 3600
    length: Length = "day" if busiest <= 24 else "month" if busiest > 168 else "week"
    cover, dates = stated.get("Days of cover"), problem.period_dates
    by_day = [date for date, label in zip(dates or (), problem.columns, strict=False) if label < _count(stated)]
    amounts = (value for row in book.tables["Demand"].rows for value in row[1:] if isinstance(value, float))
    whole = all(value.is_integer() for value in amounts) and all(
        float(rate.lot_multiple or 1).is_integer() for line in problem.lines for rate in line.rates.values()
    )
    has_target = any(product.safety_stock or product.days_of_cover for product in problem.products)
    return Setup(
        first_day=None if dates else monday,
        length=length,
        working_days=_working_days(book, busiest / {"day": 7 * 24, "week": 24, "month": 24 * 30 / 7}[length]),
        start=time(6) if can_take_shifts(problem) else None,
        hours=None,
        weeks_by_day=2 if stated.get("Plan by day") is None else math.ceil(len(by_day) / 7),
        days_of_cover=float(cover) if isinstance(cover, int | float) else 0.0 if has_target else _USUAL_COVER,
        late_delivery=stated.get("Late delivery") != "no",
        whole_units=problem.whole_units or (whole and stated.get("Whole units") is None),
        holidays=tuple(
            date for row in records(book.tables.get("Holidays")) if isinstance(date := row["Date"], datetime)
        ),
        steady_runs=problem.steady_runs or (stated.get("Steady runs") is None and not problem.strict_periods),
        shortest_run=float(least)
        if isinstance(least := stated.get("Shortest run"), int | float)
        else _shortest(problem),
        cleaning=shared_cleaning(book),
    )


def _shortest(problem: Problem) -> float:
    """An hour, or less where that would make more of some product than the shelf or the whole horizon takes."""
    if (seconds := SECONDS.get(problem.time_unit)) is None:
        return 0.0
    room = problem.stock_limit + problem.gross_demand
    most = np.minimum(problem.gross_demand.sum(axis=1), np.where(problem.gross_demand > 0, room, np.inf).min(axis=1))
    times = (
        most[p] * rate.time_per_unit * seconds for line in problem.lines for p, rate in line.rates.items() if most[p]
    )
    least = min(times, default=0)
    return next((minutes * 60 / seconds for minutes in _USUAL_MINUTES if minutes * 60 <= least), 0.0)


def can_take_shifts(problem: Problem) -> bool:
    whole_days = all(date.time() == time() for date in problem.period_dates or ())
    return problem.time_unit in SECONDS and whole_days and not all(line.on_shifts for line in problem.lines)


def set_up(book: Book, setup: Setup) -> Tables:
    """Raises `InputError` where the periods cannot take the dates."""
    tables, problem = book.tables, book.problem
    if setup.first_day and not problem.period_dates:
        tables = _with_dates(tables, setup)
        problem = build_book(tables).problem
    values: dict[str, Value] = {
        "Late delivery": "yes" if setup.late_delivery else "no",
        "Whole units": "yes" if setup.whole_units else "no",
        "Steady runs": "yes" if setup.steady_runs else "no",
        "Shortest run": setup.shortest_run,
    }
    if problem.period_dates:
        edges = _column_edges(problem)
        near = [end - start for start, end in pairwise(edges) if start < edges[0] + 7 * _DAY * setup.weeks_by_day]
        values["Working days"], values["Days of cover"] = in_short(setup.working_days), setup.days_of_cover
        values["Plan by day"] = len(near) if near and min(near) >= _DAY < max(near) else 0
        if problem.plan_from:
            edges = _column_edges(build_book(with_setting(tables, "Plan from", None)).problem)
        if _DAYS_PER_WEEK in stated_settings(tables):
            others = [row for row in records(tables["Settings"]) if row["Setting"] != _DAYS_PER_WEEK]
            tables = with_records(tables, "Settings", others)
        tables = _with_holidays(tables, setup.holidays)
        if setup.start is not None and can_take_shifts(problem):
            tables = _with_shifts(tables, setup, edges, SECONDS[problem.time_unit] / 60)
    for name, value in values.items():
        tables = with_setting(tables, name, value)
    if setup.added_cost:
        tables = with_added_cost(tables, setup.added_cost)
    return with_cleaning(tables, book, setup.cleaning)


def _column_edges(problem: Problem) -> list[datetime]:
    dates = problem.period_dates or ()
    return [dates[problem.columns.index(column)] for column in dict.fromkeys(problem.columns)] + [dates[-1]]


def _count(stated: Record) -> float:
    return count if isinstance(count := stated.get("Plan by day"), int | float) else 0


def _working_days(book: Book, full_days: float) -> tuple[str, ...]:
    """`full_days` is how many days of 24 hours the busiest line's week takes."""
    stated, dates = stated_settings(book.tables), book.problem.period_dates or ()
    days = weekdays(stated.get("Working days"))
    if not days and (count := str(stated.get(_DAYS_PER_WEEK)).removesuffix(".0")).isdecimal():
        days = list(WEEKDAYS[: int(count)])
    regular = (row for row in records(book.tables.get("Shifts")) if row.get("Optional") != "yes")
    days = days or [day for row in regular for day in weekdays(row["Day"])]
    if not days and dates and (dates[1] - dates[0]).days <= 3:
        periods = range(len(dates) - 1)
        days = [WEEKDAYS[dates[at].weekday()] for at in periods if any(one.capacity[at] for one in book.problem.lines)]
    days = days or list(WEEKDAYS[: 7 if full_days > 6 else 6 if full_days > 5 else 5])
    return tuple(day for day in WEEKDAYS if day in days)


def _with_dates(tables: Tables, setup: Setup) -> Tables:
    assert setup.first_day
    labels, dates = tables["Demand"].headers[1:], [setup.first_day]
    while len(dates) <= len(labels):
        if setup.length == "month":
            following = (dates[-1].replace(day=1) + 31 * _DAY).replace(day=min(setup.first_day.day, 28))
        else:
            following = dates[-1] + _DAY * (7 if setup.length == "week" else 1)
        while setup.length == "day" and WEEKDAYS[following.weekday()] not in (setup.working_days or WEEKDAYS):
            following += _DAY
        dates.append(following)
    starts, dated = dict(zip(labels, dates, strict=False)), dict(tables)
    # An order is due by the end of its period, and a receipt is at hand from the start.
    last_days = {label: end - _DAY for label, end in zip(labels, dates[1:], strict=True)}
    for name, table in tables.items():
        if name in BY_PERIOD:
            headers = (table.headers[0], *(starts.get(label, label) for label in table.headers[1:]))
            dated[name] = replace(table, headers=headers)
        elif "Due" in table.headers and name in ("Orders", "Receipts"):
            due, at = last_days if name == "Orders" else starts, table.headers.index("Due")
            rows = (tuple(due.get(v, v) if column == at else v for column, v in enumerate(row)) for row in table.rows)
            dated[name] = replace(table, rows=tuple(rows))
    return with_setting(dated, "Horizon end", dates[-1])


def _with_holidays(tables: Tables, holidays: tuple[datetime, ...]) -> Tables:
    known = {row["Date"]: row for row in records(tables.get("Holidays"))}
    if set(known) == set(holidays):
        return tables
    return with_records(tables, "Holidays", [known.get(date, {"Date": date}) for date in sorted(set(holidays))])


def _with_shifts(tables: Tables, setup: Setup, edges: list[datetime], unit_minutes: float) -> Tables:
    """One shift a day. Where a period's Capacity differs from the usual, Downtime or Overtime keeps the difference."""
    assert setup.start is not None
    on_shifts = {row["Line"] for row in records(tables.get("Shifts"))}
    added: dict[str, list[Record]] = {"Shifts": [], "Downtime": [], "Overtime": []}
    earliest, kept = setup.start.hour * 60 + setup.start.minute, []

    def span(minutes: int) -> tuple[int, int]:
        """It starts earlier where it would run into the next day, which may be another period."""
        start = min(earliest, _DAY_MINUTES - minutes)
        return start, start + minutes

    for row in records(tables.get("Capacity")):
        stated = [row[label] for label in tables["Demand"].headers[1:]]
        totals = [value * unit_minutes if isinstance(value, int | float) else 0.0 for value in stated]
        usual, by_day = (round(setup.hours * 60), {}) if setup.hours else _daily_minutes(setup, edges, totals)
        if row["Line"] in on_shifts or not usual or max([usual, *by_day.values()]) > _DAY_MINUTES:
            kept.append(row)
            continue
        opens, closes = span(usual)
        clock = {"Start": time(*divmod(opens, 60)), "End": time(*divmod(closes % _DAY_MINUTES, 60))}
        added["Shifts"].append({"Line": row["Line"], "Day": in_short(setup.working_days), **clock})  # type: ignore[dict-item]
        for day, minutes in by_day.items():
            start, end = span(minutes)
            if WEEKDAYS[day.weekday()] not in setup.working_days:
                changes = [("Overtime", start, end)]
            elif minutes < usual:
                changes = [("Downtime", opens + minutes, closes)]
            else:
                changes = [("Overtime", start, opens), ("Overtime", closes, end)]
            for name, *ends in changes:
                first, last = (day + timedelta(minutes=minute) for minute in ends)
                if first < last:
                    added[name].append({"Line": row["Line"], "Start": first, "End": last})
    for name, rows in added.items():
        if rows:
            tables = with_records(tables, name, [*records(tables.get(name)), *rows])
    return with_records(tables, "Capacity", kept) if added["Shifts"] else tables


def _daily_minutes(setup: Setup, edges: list[datetime], totals: list[float]) -> tuple[int, dict[datetime, int]]:
    """The usual working day, and each day's own minutes, which add up to its period's total."""
    periods = []
    for start, end in pairwise(edges):
        every = [start + day * _DAY for day in range((end - start).days)]
        periods.append([day for day in every if WEEKDAYS[day.weekday()] in setup.working_days] or every)
    lengths = Counter(round(total / len(days)) for total, days in zip(totals, periods, strict=True) if total)
    usual = max(lengths, key=lengths.__getitem__, default=0)
    by_day: dict[datetime, int] = {}
    for total, days in zip(totals, periods, strict=True):
        worked = [day for day in days if day not in setup.holidays]
        if len(worked) < len(days):
            # Capacity may already allow for the holiday, which must not be taken off twice.
            total = min(total, max(usual, total / len(days)) * len(worked))
        by_day |= {day: round(total / len(worked)) for day in worked}
    return usual, by_day
