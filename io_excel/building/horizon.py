"""The plan's periods: the workbook's own, of which the first few may give way to their days."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import pairwise

import numpy as np

from io_excel.building.periods import Periods
from io_excel.building.settings import Settings, row_of
from io_excel.building.sheet import Sheets
from io_excel.building.spans import Dates, Span, seconds_by_period
from io_excel.columns import WEEKDAYS
from io_excel.findings import shown
from io_excel.limits import MAX_PERIODS
from io_excel.weekdays import weekdays
from solver.problem import Floats
from solver.scheduling.clock import joined

DAY, WEEK = timedelta(days=1), timedelta(days=7)
NEEDS_DATES = "That needs dates as period headers. Use dates in Demand and Capacity, or leave it blank."


@dataclass(frozen=True)
class Horizon:
    headers: Periods
    """The workbook's periods, with any that are over. `columns` says in which each of the plan's `periods` lies."""
    periods: Periods
    columns: tuple[int, ...]
    dates: Dates | None = None
    column_dates: Dates = ()
    working: tuple[tuple[Span, ...], ...] = ()
    """By column, the days over which its demand and capacity are spread, where periods are dates."""
    rests: bool = False
    """Whether some days of the week are no working days."""
    now: datetime | None = None
    """Plan from, where it is later than the start of the first column."""

    @property
    def divided(self) -> bool:
        return len(self.periods) > len(set(self.columns))

    @cached_property
    def weeks(self) -> tuple[float, ...] | None:
        return tuple((end - start) / WEEK for start, end in pairwise(self.dates)) if self.dates else None

    @cached_property
    def shares(self) -> tuple[float, ...]:
        """Of its column's length."""
        if not self.dates:
            return (1.0,) * len(self.periods)
        edges, spans = self.column_dates, zip(self.columns, pairwise(self.dates), strict=True)
        return tuple((end - start) / (edges[column + 1] - edges[column]) for column, (start, end) in spans)

    @cached_property
    def working_seconds(self) -> list[float]:
        """By column."""
        return [sum((end - start).total_seconds() for start, end in spans) for spans in self.working]

    @cached_property
    def to_come(self) -> Floats:
        """By column, the share of its working days that lies within the horizon."""
        return self._spreading(0).sum(axis=1) if self.now else np.ones(len(self.headers))

    @cached_property
    def _spreadings(self) -> dict[int, Floats]:
        return {}

    def _spreading(self, early: int) -> Floats:
        """[column, period]: the share of a column's working days that is due in a period."""
        if early not in self._spreadings:
            first, *ends = self.dates or ()
            dates = (first, *(end + early * DAY for end in ends))
            seconds = np.array([seconds_by_period(list(spans), dates) for spans in self.working])
            self._spreadings[early] = seconds / np.array(self.working_seconds)[:, None]
        return self._spreadings[early]

    def spread(self, by_column: Sequence[float] | Floats, early: int = 0) -> tuple[float, ...]:
        """Over the working days, each due so many days `early`. What lies before the horizon is left out."""
        if self.dates and (self.divided or self.now or early):
            by_column = np.asarray(by_column) @ self._spreading(early)
        return tuple(map(float, by_column))

    def by_column(self, by_period: Sequence[float]) -> tuple[float, ...]:
        return tuple(np.bincount(self.columns, by_period, len(self.headers)).tolist())

    def periods_in(self, columns: int) -> int:
        """How many periods so many first columns hold, of those that are not over."""
        return bisect_left(self.columns, self.columns[0] + columns)

    def periods_before(self, moment: datetime | None) -> int:
        """How many have ended by then."""
        return max(bisect_right(self.dates, moment) - 1, 0) if moment and self.dates else 0

    def period_of(self, date: datetime) -> int | None:
        """What is due before the horizon counts in its first period, and what is due after it in none."""
        dates = self.dates or ()
        return None if date >= dates[-1] else max(bisect_right(dates, date) - 1, 0)


def read_horizon(sheets: Sheets, headers: Periods, dates: Dates | None, settings: Settings) -> Horizon:
    def refuse(setting: str, remedy: str) -> None:
        sheets["Settings"].reject(row_of(sheets["Settings"], setting), "Value", remedy)

    plain = tuple(range(len(headers)))
    if dates is None or any(end <= start for start, end in pairwise(dates)):
        for setting in ("Plan by day", "Working days", "Days of cover", "Plan from", "Frozen until"):
            if settings[setting] and headers and dates is None:
                refuse(setting, NEEDS_DATES)
        return Horizon(headers, headers, plain)
    days = weekdays(settings["Working days"]) if settings["Working days"] else WEEKDAYS
    if not days:
        refuse("Working days", "Enter days such as Mon-Fri, or Mon-Wed, Fri.")
    open_days = {WEEKDAYS.index(day) for day in days or WEEKDAYS}
    now = max(settings["Plan from"] or dates[0], dates[0])
    if now >= dates[-1]:
        remedy = "Enter an earlier moment, or add later periods to Demand."
        refuse("Plan from", f"The horizon ends before that, as {shown(dates[-1])} begins. {remedy}")
        now = dates[0]
    today = max(datetime.combine(now, time()), dates[0])
    first = bisect_right(dates, today) - 1
    edges = (today, *dates[first + 1 :])
    labels = (headers[first] if today == dates[first] else today, *headers[first + 1 :])
    counts = [(end - start).days for start, end in list(pairwise(edges))[: settings["Plan by day"]]]
    if 0 in counts:
        refuse("Plan by day", "These periods are shorter than a day already. Leave it blank.")
        counts = []
    elif sum(counts) + len(labels) - len(counts) > MAX_PERIODS:
        refuse("Plan by day", f"With their days, the plan would have more than {MAX_PERIODS:,} periods. Enter fewer.")
        counts = []
    by_day = [(first + at, edges[at] + day * DAY) for at, count in enumerate(counts) for day in range(count)]
    starts = tuple(start for _, start in by_day)
    return Horizon(
        headers,
        (*starts, *labels[len(counts) :]),
        (*(column for column, _ in by_day), *plain[first + len(counts) :]),
        (*starts, *edges[len(counts) :]),
        dates,
        tuple(_working_days(span, open_days) for span in pairwise(dates)),
        len(open_days) < len(WEEKDAYS),
        now if now > dates[0] else None,
    )


def _working_days(span: Span, open_days: set[int]) -> tuple[Span, ...]:
    """All of it, if it has none."""
    if len(open_days) == len(WEEKDAYS):
        return (span,)
    start, end = span
    first = datetime.combine(start, time())
    days = (first + day * DAY for day in range((end - first).days + 1))
    worked = [(max(day, start), min(day + DAY, end)) for day in days if day.weekday() in open_days and day < end]
    return tuple(joined(worked)) or (span,)
