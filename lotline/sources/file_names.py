"""Which of two exports is the later, by the dates or week numbers in their names."""

import re
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from io_excel.reading.answers import steady_name

_YEAR_FIRST = re.compile(
    r"(?<!\d)(20\d\d)[-_. ]?(\d\d)[-_. ]?(\d\d)(?:[-_. T]?(\d\d)[-_.h]?(\d\d)(?:[-_.]?\d\d)?)?(?!\d)"
)
_YEAR_LAST = re.compile(r"(?<!\d)(\d\d)([-_.]?)(\d\d)\2(20\d\d)(?!\d)")
_MONTH = re.compile(r"(?<!\d)(20\d\d)[-_. ]?(0[1-9]|1[0-2])(?!\d)")
_WEEK = re.compile(r"(?i)(?<![a-z])(?:c?w|kw|wk|week)[ _-]?(\d\d?)(?!\d)")
_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")


def family(path: Path) -> str:
    """The same for every export of one report."""
    return " ".join(re.split(r"[ _.-]+", steady_name(_YEAR_FIRST.sub("", path.stem))))


def other_numbers(path: Path) -> list[str]:
    """Those that are no date, such as a plant's."""
    stem = path.stem
    for pattern in (_YEAR_FIRST, _YEAR_LAST, _MONTH, _WEEK, _YEAR):
        stem = pattern.sub(" ", stem)
    return re.findall(r"\d{3,}", stem)


def order_of(path: Path, other: Path) -> int:
    """1 if `path` is the later, -1 if `other` is, and 0 if their names do not tell."""
    one, two = path.stem, other.stem
    if (first := _days(one)) and (second := _days(two)):
        # Where day and month could be either way round, the two exports are likeliest to be close together.
        left, right = min(
            ((first[way], second[way]) for way in first.keys() & second.keys()),
            key=lambda pair: abs(pair[0] - pair[1]),
            default=(datetime.min, datetime.min),
        )
        return (left > right) - (left < right)
    if (week := _WEEK.search(one)) and (other_week := _WEEK.search(two)):
        years = [_YEAR.search(stem) for stem in (one, two)]
        step = int(week[1]) - int(other_week[1])
        if years[0] and years[1]:
            step += 53 * (int(years[0][0]) - int(years[1][0]))
        elif abs(step) > 26:
            step = -step
        return (step > 0) - (step < 0)
    if (month := _MONTH.search(one)) and (other_month := _MONTH.search(two)):
        return (month.groups() > other_month.groups()) - (month.groups() < other_month.groups())
    return 0


def day_of(path: Path) -> datetime | None:
    """The earliest that its name may mean."""
    return min(_days(path.stem).values(), default=None)


def _days(stem: str) -> dict[str, datetime]:
    """By the way in which it can be read."""
    ways: dict[str, tuple[str, ...]] = {}
    if match := _YEAR_FIRST.search(stem):
        ways["year"] = match.groups("0")
    if match := _YEAR_LAST.search(stem):
        ways |= {"day": (match[4], match[3], match[1], "0", "0"), "month": (match[4], match[1], match[3], "0", "0")}
    days = {}
    for way, parts in ways.items():
        with suppress(ValueError):
            year, month, day, hour, minute = map(int, parts)
            days[way] = datetime(year, month, day, hour, minute)
    return days
