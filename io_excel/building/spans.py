"""Stretches of wall-clock time."""

from bisect import bisect_right
from datetime import datetime

Span = tuple[datetime, datetime]
Dates = tuple[datetime, ...]


def without(spans: list[Span], gaps: list[Span]) -> list[Span]:
    """Both lists are sorted and disjoint."""
    left: list[Span] = []
    for start, end in spans:
        index = bisect_right(gaps, start, key=lambda gap: gap[1])
        while index < len(gaps) and gaps[index][0] < end:
            if gaps[index][0] > start:
                left.append((start, gaps[index][0]))
            start, index = gaps[index][1], index + 1
        if start < end:
            left.append((start, end))
    return left


def seconds_by_period(spans: list[Span], dates: Dates) -> list[float]:
    totals = [0.0] * (len(dates) - 1)
    for start, end in spans:
        period = max(bisect_right(dates, start) - 1, 0)
        while period < len(totals) and dates[period] < end:
            totals[period] += (min(end, dates[period + 1]) - max(start, dates[period])).total_seconds()
            period += 1
    return totals
