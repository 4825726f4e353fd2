"""The periods that come after the horizon's end."""

from bisect import bisect_left
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import cast

from io_excel.book import Tables, demand_column
from lotline.rolling.labels import next_label
from solver import Problem
from solver.problem import PeriodLabel

_WEEK = timedelta(days=7)


def done_periods(problem: Problem, columns: int) -> int:
    """How many of the plan's periods the workbook's first so many hold."""
    return bisect_left(problem.columns, columns)


def headers(problem: Problem) -> list[PeriodLabel]:
    """The workbook's periods, before any gave way to its days."""
    return [problem.periods[done_periods(problem, column)] for column in range(problem.columns[-1] + 1)]


def stated_headers(problem: Problem, tables: Tables) -> list[PeriodLabel]:
    """The same, as Demand has them: the first may have begun before Plan from."""
    return cast("list[PeriodLabel]", list(tables["Demand"].headers[demand_column(tables["Demand"], problem, 0) :]))


def next_periods(
    problem: Problem, count: int, first: PeriodLabel | None = None
) -> tuple[list[PeriodLabel], datetime | None]:
    """Their headers, continuing the pattern of the present ones, and the new horizon's end where they are dates.

    `first` is the first of `stated_headers`.
    """
    if problem.period_dates:
        present = len(headers(problem))
        dates = [problem.period_dates[done_periods(problem, column)] for column in range(present + 1)]
        if problem.plan_from and isinstance(first, datetime):
            dates[0] = min(first, dates[0])
        # An end that was only taken from the period before gives way to the calendar's own pattern.
        if count and len(dates) > 2 and dates[-1] - dates[-2] == dates[-2] - dates[-3]:
            dates[-1] = _next_date(dates[:-1])
        for _ in range(count):
            dates.append(_next_date(dates))
        return list(dates[present:-1]), dates[-1]
    labels = list(problem.periods)
    for _ in range(count):
        labels.append(next_label(labels, date.today()))
    return labels[len(problem.periods) :], None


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
