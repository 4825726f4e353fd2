"""The plan's periods: the workbook's own, of which the first few may give way to their days."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import pairwise

from io_excel.building.periods import Periods
from io_excel.building.settings import Settings, row_of
from io_excel.building.sheet import Sheets
from io_excel.building.spans import Dates, Span, seconds_by_period
from io_excel.columns import WEEKDAYS
from io_excel.limits import MAX_PERIODS
from io_excel.weekdays import weekdays
from solver.scheduling.clock import joined

DAY = timedelta(days=1)
NEEDS_DATES = "That needs dates as period headers. Use dates in Demand and Capacity, or leave it blank."


@dataclass(frozen=True)
class Horizon:
    headers: Periods
    """The workbook's periods. `columns` says in which of them each of the plan's `periods` lies."""
    periods: Periods
    columns: tuple[int, ...]
    dates: Dates | None = None
    working: tuple[tuple[Span, ...], ...] | None = None
    """By column, the days over which its demand and capacity are spread; None where periods are not dates."""
    rests: bool = False
    """Whether some days of the week are no working days."""

    @property
    def divided(self) -> bool:
        return len(self.periods) > len(self.headers)

    @cached_property
    def weeks(self) -> tuple[float, ...] | None:
        return tuple((end - start) / (7 * DAY) for start, end in pairwise(self.dates)) if self.dates else None

    @cached_property
    def shares(self) -> tuple[float, ...]:
        """Of its column's length."""
        return self._shares(list(self.weeks or [1.0] * len(self.periods)))

    @cached_property
    def working_shares(self) -> tuple[float, ...]:
        """Of its column's working days."""
        if not self.divided or not self.working or not self.dates:
            return self.shares
        return self._shares(seconds_by_period([span for spans in self.working for span in spans], self.dates))

    def _shares(self, lengths: list[float]) -> tuple[float, ...]:
        totals = self.by_column(lengths)
        return tuple(length / totals[column] for column, length in zip(self.columns, lengths, strict=True))

    def by_column(self, by_period: Sequence[float]) -> tuple[float, ...]:
        totals = [0.0] * len(self.headers)
        for column, amount in zip(self.columns, by_period, strict=True):
            totals[column] += amount
        return tuple(totals)

    def spread(self, by_column: tuple[float, ...]) -> tuple[float, ...]:
        if not self.divided:
            return by_column
        return tuple(by_column[c] * share for c, share in zip(self.columns, self.working_shares, strict=True))

    def periods_in(self, columns: int) -> int:
        """How many periods so many first columns hold."""
        return bisect_right(self.columns, columns - 1)


def read_horizon(sheets: Sheets, headers: Periods, dates: Dates | None, settings: Settings) -> Horizon:
    def refuse(setting: str, remedy: str) -> None:
        sheets["Settings"].reject(row_of(sheets["Settings"], setting), "Value", remedy)

    plain = tuple(range(len(headers)))
    if dates is None or any(end <= start for start, end in pairwise(dates)):
        for setting in ("Plan by day", "Working days", "Days of cover"):
            if settings[setting] and headers and dates is None:
                refuse(setting, NEEDS_DATES)
        return Horizon(headers, headers, plain)
    days = weekdays(settings["Working days"]) if settings["Working days"] else WEEKDAYS
    if not days:
        refuse("Working days", "Enter days such as Mon-Fri, or Mon-Wed, Fri.")
    open_days = {WEEKDAYS.index(day) for day in days or WEEKDAYS}
    spans = list(pairwise(dates))
    counts = [(end - start).days for start, end in spans[: settings["Plan by day"]]]
    if 0 in counts:
        refuse("Plan by day", "These periods are shorter than a day already. Leave it blank.")
        counts = []
    elif sum(counts) + len(spans) - len(counts) > MAX_PERIODS:
        refuse("Plan by day", f"With their days, the plan would have more than {MAX_PERIODS:,} periods. Enter fewer.")
        counts = []
    by_day = [(column, dates[column] + day * DAY) for column, count in enumerate(counts) for day in range(count)]
    starts = tuple(start for _, start in by_day)
    return Horizon(
        headers,
        (*starts, *headers[len(counts) :]),
        (*(column for column, _ in by_day), *plain[len(counts) :]),
        (*starts, *dates[len(counts) :]),
        tuple(_working_days(span, open_days) for span in spans),
        len(open_days) < len(WEEKDAYS),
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
