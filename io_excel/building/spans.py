"""Stretches of wall-clock time."""

from bisect import bisect_right
from datetime import datetime

from solver.scheduling.clock import between

Span = tuple[datetime, datetime]
Dates = tuple[datetime, ...]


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
