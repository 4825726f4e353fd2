"""Periods as each table writes them, and the one axis of periods that all tables are put on."""

from bisect import bisect_right
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise

from io_excel.book import Value
from io_excel.building.periods import period_starts
from io_excel.findings import Unreadable, shown
from io_excel.reading.blocks import as_text
from io_excel.reading.dates import WrittenDate, full_year, next_month, spelt, spelt_number, whole_number
from io_excel.reading.grid import Raw
from io_excel.reading.words import key, mentions
from io_excel.vocabulary import terms

Parts = tuple[Raw, ...]
DAYS = {"days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}


@dataclass(frozen=True)
class Period:
    label: Value
    """Its header in the clean form: its start where that is known, else what was written."""
    date: WrittenDate | None = None

    @property
    def start(self) -> datetime | None:
        return self.label if isinstance(self.label, datetime) else None

    @property
    def keys(self) -> list[Hashable]:
        """What a table that leaves out the year could call it, the closest first."""
        date, number = self.date, whole_number(self.label if isinstance(self.label, str | int) else None)
        if date is None:
            return [("text", key(str(self.label))) if number is None else ("number", number)]
        if date.span != "days":
            return [(date.span, date.week or date.month), ("number", date.week or date.month)]
        week = self.start.isocalendar().week if self.start else None
        wider: list[Hashable] = [("weeks", week), ("months", date.month), ("number", week)] if week else []
        return [("days", date.month, date.day), *wider]


def span_named(text: str) -> str | None:
    """Whether a header says that the numbers under or beside it are weeks or months."""
    if mentions(text, terms.WEEKS):
        return "weeks"
    return "months" if mentions(text, terms.MONTHS) else None


def read_period(parts: Parts, span: str | None, day_first: bool, numbers_are_dates: bool) -> Period:
    if broken := next((part for part in parts if isinstance(part, Unreadable)), None):
        return Period(broken)
    if not parts:
        return Period(None)
    date = _combined(parts, span, numbers_are_dates)
    written, number = " ".join(map(as_text, parts)), whole_number(parts[-1])
    if date is None:
        plain = parts[-1] if isinstance(parts[-1], float) else as_text(parts[-1]) if number is None else number
        return Period(written if len(parts) > 1 and whole_number(parts[0]) else plain)
    if date.maybe_week and span == "weeks":
        date = WrittenDate(date.year, week=date.month)
    date = date.in_order(day_first)._replace(either_order=False)
    if date.year is None:
        return Period(as_text(parts[-1]) if len(parts) == 1 or number is None else written, date)
    if (start := date.start()) is None:
        what = f"week {date.week}, which {date.year} does not have" if date.week is not None else "no date"
        return Period(Unreadable(written, f"holds {shown(written)}, which is {what}. Correct it."))
    return Period(start, date)


def _combined(parts: Parts, span: str | None, numbers_are_dates: bool) -> WrittenDate | None:
    """One date from such as a year above a week, or a month above a day."""
    dates = [date for part in parts if (date := spelt(part))]
    numbers = [number for part in parts if (number := whole_number(part)) is not None]
    if len(parts) == 1 and not dates:
        date = spelt_number(parts[0], span == "weeks")
        return date if date and (numbers_are_dates or date.span == "days") else None
    year = next((full_year(n) for n in numbers if n > 1900), None) or next((d.year for d in dates if d.year), None)
    small = next((number for number in numbers if number <= 53), None)
    finest = min(reversed(dates), key=lambda date: DAYS[date.span], default=None)
    month = next((date.month for date in dates if date.span == "months"), None)
    if small is not None and (finest is None or finest.span == "months"):
        if span == "weeks" or (span is None and small > 31):
            finest = WrittenDate(week=small)
        elif month or span == "months":
            finest = WrittenDate(None, month, small) if month else WrittenDate(month=small)
    if finest is None or finest.year:
        return finest
    if year and month and finest.week:
        year += (month == 12 and finest.week == 1) - (month == 1 and finest.week > 51)
    return finest._replace(year=year)


def with_years(periods: Sequence[Period], first_year: int) -> list[Period] | None:
    """Dates periods that give no year, moving on a year wherever they start again. None if one does not exist."""
    dated: list[Period] = []
    year = first_year
    for period in periods:
        if period.date is None:
            return None
        year = period.date.year or year
        start = period.date.start(year)
        if start and dated and dated[-1].start and start <= dated[-1].start and not period.date.year:
            year += 1
            start = period.date.start(year)
        if start is None:
            return None
        dated.append(Period(start, period.date._replace(year=year)))
    return dated


@dataclass
class Axis:
    periods: list[Period]
    stated_end: datetime | None = None

    @cached_property
    def starts(self) -> list[datetime]:
        """Empty unless every period is dated, in order."""
        starts = [period.start for period in self.periods if period.start]
        in_order = len(starts) == len(self.periods) and all(a < b for a, b in pairwise(starts))
        return period_starts(starts) if in_order else []

    @property
    def monthly(self) -> bool:
        named = all(period.date and period.date.span == "months" for period in self.periods)
        return named or (len(self.starts) > 1 and all(next_month(a) == b for a, b in pairwise(self.starts)))

    @cached_property
    def end(self) -> datetime:
        last, date = self.starts[-1], self.periods[-1].date
        if self.stated_end and self.stated_end > last:
            return self.stated_end
        if self.monthly:
            return next_month(last)
        if date and date.span == "weeks":
            return last + timedelta(days=7)
        return last + (last - self.starts[-2] if len(self.starts) > 1 else timedelta(days=1))

    @cached_property
    def lengths(self) -> list[float]:
        """In days, where known."""
        if self.starts:
            return [(end - start) / timedelta(days=1) for start, end in pairwise([*self.starts, self.end])]
        spans = {period.date.span if period.date else "days" for period in self.periods}
        return [DAYS[spans.pop()]] * len(self.periods) if spans in ({"weeks"}, {"months"}) else []

    @property
    def period_days(self) -> float | None:
        if self.periods and self.monthly:
            return DAYS["months"]
        return self.lengths[0] if len(set(self.lengths)) == 1 else None

    @cached_property
    def _positions(self) -> dict[Hashable, list[int]]:
        positions: dict[Hashable, list[int]] = {}
        for index, period in enumerate(self.periods):
            for each in (("label", period.label), *period.keys):
                positions.setdefault(each, []).append(index)
        return positions

    def position(self, period: Period) -> int | None:
        """Of the same period, however it is written."""
        for each in (("label", period.label), *period.keys):
            found = self._positions.get(each, [])
            if len(found) == 1 and (
                each == ("label", period.label) or not (period.start and self.periods[found[0]].start)
            ):
                return found[0]
        return None

    def containing(self, moment: datetime) -> int:
        """-1 before the first period, and the number of periods after the last."""
        return len(self.starts) if moment >= self.end else bisect_right(self.starts, moment) - 1

    def dated_like(self, other: "Axis") -> "Axis":
        """Takes the years that these periods leave out from the same periods in another table."""
        found = [other.position(period) for period in self.periods]
        if self.starts or not other.starts or None in found or len(set(found)) < len(found):
            return self
        return replace(self, periods=[other.periods[index] for index in found if index is not None])

    def dated_around(self, moments: Sequence[datetime]) -> "Axis":
        """Takes the years that these periods leave out from the dates of the orders."""
        if self.starts or not moments or not self.periods:
            return self
        middle = sorted(moments)[len(moments) // 2].year
        axes = [
            replace(self, periods=dated)
            for year in (middle, middle - 1, middle + 1)
            if (dated := with_years(self.periods, year))
        ]
        scores = [
            (sum(axis.starts[0] <= moment < axis.end for moment in moments), axis) for axis in axes if axis.starts
        ]
        count, best = max(scores, key=lambda scored: scored[0], default=(0, self))
        return best if count else self
