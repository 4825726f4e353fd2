"""The header that follows the last one, where periods are not dates."""

import re
from collections.abc import Sequence
from datetime import date

from io_excel.columns import WEEKDAYS
from io_excel.reading.dates import MONTH_NAMES, WEEK_WORD
from solver.problem import PeriodLabel

_SHORT_MONTHS = [
    short for year in MONTH_NAMES if year[0].isascii() and len(set(short := [name[:3] for name in year])) == 12
]
_NAMED = [MONTH_NAMES[0], *_SHORT_MONTHS, *MONTH_NAMES[1:], [day.lower() for day in WEEKDAYS]]
_MONTH, _PERIOD = "m|month|monat|mois|mes", "p|per|period|periode"
_IN_A_YEAR = {WEEK_WORD: 53, "q|qtr|quarter|quartal|trimestre": 4, _MONTH: 12, "h|hy|half": 2, _PERIOD: 12}
"""By the word before a number: how many a year can have."""
_FULL_YEAR = re.compile(r"(19|20|25)\d\d")
_YEAR = re.compile(r"(?<!\d)(\d{4}|\d\d)(?!\d)")
_ROUND = re.compile(r" \(\d+\)$")


def next_label(labels: Sequence[PeriodLabel], today: date) -> PeriodLabel:
    """One that is already there gets the number of its round, as in `Q1 (2)`."""
    last = labels[-1]
    if isinstance(last, int | float):
        before = labels[-2] if len(labels) > 1 else None
        label = last + (last - before if isinstance(before, int | float) and before < last else 1)
        return label if label not in labels else max(each for each in labels if isinstance(each, int | float)) + 1
    texts = [_ROUND.sub("", str(label)) for label in labels]
    text = _next_in_year(texts, today) or _next_named(texts) or _next_number(texts)
    rounds = (f"{text} ({number})" if number > 1 else text for number in range(1, len(labels) + 2))
    return next(each for each in rounds if each not in labels)


def _name_in(text: str, names: Sequence[str]) -> re.Match[str] | None:
    return re.search(rf"(?<![^\W\d_])({'|'.join(names)})(?![^\W\d_])", text, re.IGNORECASE)


def _names_a_month(text: str) -> bool:
    return any(_name_in(text, names) for names in _NAMED if len(names) == 12)


def _next_named(texts: list[str]) -> str | None:
    """In the language and spelling that most of the headers have."""
    text = texts[-1]
    fitting = [(names, found) for names in _NAMED if (found := _name_in(text, names)) and found[0].lower() in names]
    if not fitting:
        return None
    names, found = max(fitting, key=lambda fit: sum(bool(_name_in(each, fit[0])) for each in texts))
    at, numbers = names.index(found[0].lower()) + 1, re.findall(r"\d+", text)
    # Two digits that change within a year are a day.
    steady = at == 1 or all(re.findall(r"\d+", before) == numbers for before in texts[-2:])
    has_year = len(numbers) == 1 and (len(numbers[0]) == 4 or (len(numbers[0]) == 2 and steady))
    if found[0] != text.rstrip(".") and not (len(names) == 12 and has_year):
        return None
    name = names[at % len(names)]
    name = name.upper() if found[0].isupper() else name if found[0].islower() else name.capitalize()
    return _with(text, found.span(), name, new_year=at == len(names))


def _next_in_year(texts: list[str], today: date) -> str | None:
    for word, most in _IN_A_YEAR.items():
        pattern = re.compile(rf"(?<![^\W\d_])(?:{word})[-. _]*(\d\d?)(?!\d)", re.IGNORECASE)
        text = _without_dates(texts[-1], pattern)
        if not (found := pattern.search(text)):
            continue
        numbers = [each[1] for each in map(pattern.search, texts) if each]
        first, number = int(numbers[0]), int(found[1])
        year, last = _YEAR.search(text[: found.start()] + " " + text[found.end() :]), most
        if word == WEEK_WORD:
            # A week with no year is taken as the one nearest to today.
            nearest = today.year + round((today.isocalendar().week - number) / 52)
            last = date(2000 + int(year[0]) % 100 if year else nearest, 12, 28).isocalendar().week
        elif word == _PERIOD and "13" in numbers:
            last = most = 13
        from_one = word in (WEEK_WORD, _MONTH) and (first == 1 or number - first >= 51)
        only_counted = number > most or (not year and (from_one or word == _PERIOD))
        following = number + 1 if only_counted or number < last else 1
        like_iso = year and word == WEEK_WORD and all(len(each) == 2 for each in numbers)
        width = 2 if like_iso or any(each[0] == "0" for each in numbers) else 1
        return _with(text, found.span(1), f"{following:0{width}d}", new_year=following == 1)
    return None


def _without_dates(text: str, numbered: re.Pattern[str]) -> str:
    """The dates in `W10 (08 Mar)` hold for that week alone."""
    if not (found := numbered.search(text)):
        return text
    before, after = text[: found.start()], text[found.end() :]
    year = re.match(r"[-/ ]*\d{4}(?![-/.]?\d)", after)
    dated = [_names_a_month(part) or re.search(r"\d[-/.]\d\d?(?!\d)", part) for part in (before, after)]
    if not any(dated):
        return text
    return ("" if dated[0] else before) + found[0] + (year[0] if year else "")


def _with(text: str, span: tuple[int, int], part: str, *, new_year: bool) -> str:
    before, after = text[: span[0]], text[span[1] :]
    if new_year:
        before, after = (_YEAR.sub(lambda year: str(int(year[0]) + 1), each, count=1) for each in (before, after))
    return before + part + after


def _next_number(texts: list[str]) -> str:
    """A year steps only where the headers are years, and the day of a month never does."""
    text = texts[-1]
    for found in reversed([] if _names_a_month(text) else list(re.finditer(r"\d+", text))):
        earlier, later = (
            _with(text, found.span(), f"{int(found[0]) + step:0{len(found[0])}d}", new_year=False) for step in (-1, 1)
        )
        if not _FULL_YEAR.fullmatch(found[0]) or texts[-2:-1] == [earlier]:
            return later
    return "Next 1"
