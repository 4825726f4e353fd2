"""The header that follows the last one, where periods are not dates."""

import re
from collections.abc import Sequence
from datetime import date

from io_excel.columns import WEEKDAYS
from io_excel.reading.dates import WEEK_WORD
from solver.problem import PeriodLabel

_MONTHS = "January February March April May June July August September October November December"
_NAMED = (_MONTHS.split(), [month[:3] for month in _MONTHS.split()], list(WEEKDAYS))
_IN_A_YEAR = {WEEK_WORD: None, "q|qtr|quarter|quartal|trimestre": 4, "m|month|monat|mois|mes": 12, "h|hy|half": 2}
"""By the word before a number: how many there are. The number of weeks depends on the year."""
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
    text = _next_named(texts[-1]) or _next_in_year(texts[-1], today) or _next_number(texts[-1])
    rounds = (f"{text} ({number})" if number > 1 else text for number in range(1, len(labels) + 2))
    return next(each for each in rounds if each not in labels)


def _next_named(text: str) -> str | None:
    for names in _NAMED:
        if found := re.search(rf"\b({'|'.join(names)})\b", text, re.IGNORECASE):
            at = names.index(found[0].title()) + 1
            name = names[at % len(names)]
            name = name.upper() if found[0].isupper() else name
            if found[0] == text or (len(names) == 12 and _YEAR.search(text)):
                return _with(text, found.span(), name, new_year=at == len(names))
    return None


def _next_in_year(text: str, today: date) -> str | None:
    for word, count in _IN_A_YEAR.items():
        if found := re.search(rf"(?<![^\W\d_])(?:{word})[-. _]*(\d\d?)(?!\d)", text, re.IGNORECASE):
            number, year = int(found[1]), _YEAR.search(text[: found.start()] + " " + text[found.end() :])
            # A week with no year is taken as the one nearest to today.
            nearest = today.year + round((today.isocalendar().week - number) / 52)
            last = count or date(2000 + int(year[0]) % 100 if year else nearest, 12, 28).isocalendar().week
            if number > (count or 53):
                return None  # they are only counted
            following, padded = (1 if number >= last else number + 1), found[1][0] == "0" or bool(year and not count)
            return _with(text, found.span(1), f"{following:0{2 if padded else 1}d}", new_year=following == 1)
    return None


def _with(text: str, span: tuple[int, int], part: str, *, new_year: bool) -> str:
    before, after = text[: span[0]], text[span[1] :]
    if new_year:
        before, after = (_YEAR.sub(lambda year: str(int(year[0]) + 1), each, count=1) for each in (before, after))
    return before + part + after


def _next_number(text: str) -> str:
    if numbered := re.fullmatch(r"(.*?)(\d+)(\D*)", text):
        return f"{numbered[1]}{int(numbered[2]) + 1:0{len(numbered[2])}d}{numbered[3]}"
    return "Next 1"
