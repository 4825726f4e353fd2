"""Stretches of wall-clock time."""

from bisect import bisect_right
from datetime import datetime, timedelta

from solver.scheduling.clock import between

Span = tuple[datetime, datetime]
Dates = tuple[datetime, ...]
A_MONDAY = datetime(2024, 1, 1)


def weeks_later(dates: Dates) -> list[timedelta]:
    """From the week of `A_MONDAY` to each of the horizon's, and the one before: its last night shift may reach in."""
    first, last = ((date - A_MONDAY).days // 7 for date in (dates[0], dates[-1]))
    return [timedelta(weeks=count) for count in range(first - 1, last + 1)]


def without(spans: list[Span], gaps: list[Span]) -> list[Span]:
    """Both lists are sorted and disjoint."""
    return [part for start, end in spans for part in between(gaps, start, end)]


def seconds_by_period(spans: list[Span], dates: Dates) -> list[float]:
    totals = [0.0] * (len(dates) - 1)
    for start, end in spans:
        period = max(bisect_right(dates, start) - 1, 0)
        while period < len(totals) and dates[period] < end:
            totals[period] += (min(end, dates[period + 1]) - max(start, dates[period])).total_seconds()
            period += 1
    return totals
