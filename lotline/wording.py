"""Periods as a sentence says them, and finding a text by some of its words."""

from itertools import groupby

from io_excel.findings import listed
from lotline.formats import count, day
from solver.problem import Problem


def has_words(text: str, words: str) -> bool:
    """In any order and any case, and each may be only a part of a word."""
    return all(word in text.casefold() for word in words.casefold().split())


def during(problem: Problem, *periods: int) -> str:
    """As `from W1 to W4 and in W7`, for periods in rising order. Of many stretches, only the latest are named."""
    stretches = [[period for _, period in group] for _, group in groupby(enumerate(periods), lambda p: p[1] - p[0])]
    phrases = [
        f"from {_name(problem, stretch[0])} to {_name(problem, stretch[-1])}"
        if len(stretch) > 1
        else f"{'on' if _days(problem, stretch[0]) == 1 else 'in'} {_name(problem, stretch[0])}"
        for stretch in stretches[-2:]
    ]
    if earlier := sum(map(len, stretches[:-2])):
        phrases.append(f"in {count(earlier, 'earlier period')}")
    return listed(phrases)


def _days(problem: Problem, period: int) -> int:
    dates = problem.period_dates
    return (dates[period + 1] - dates[period]).days if dates else 0


def _name(problem: Problem, period: int) -> str:
    if not (problem.period_dates and (days := _days(problem, period))):
        return problem.period_name(period)
    date = problem.period_dates[period]
    if days == 1:
        return day(date)
    return f"the {'week' if days == 7 else 'period'} of {date.day} {date:%b}"
