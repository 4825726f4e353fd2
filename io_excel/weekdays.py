"""Days of the week in their usual spellings."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import groupby

from io_excel.columns import WEEKDAYS
from io_excel.vocabulary import plain, rows, terms


def spellings(ways: Sequence[Sequence[str]]) -> dict[str, int]:
    """Each name, and its first three letters, with its position. Of two languages, the earlier counts."""
    whole = {name: number for names in reversed(ways) for number, name in enumerate(names)}
    return {name[:3]: number for name, number in whole.items() if name < "ก" and name[:3] != "jui"} | whole


@cache
def day_spellings() -> dict[str, int]:
    return spellings(rows("days"))


@cache
def _named_ranges() -> dict[str, str]:
    ranges = {"mo-su": terms.DAILY, "mo-fr": terms.WEEKDAYS, "sa-su": terms.WEEKEND}
    return {word: days for days, words in ranges.items() for word in plain(words)}


@cache
def _until() -> re.Pattern[str]:
    return re.compile("|".join(["[-–…~〜～]", *(f" {word} " if word < "ก" else word for word in plain(terms.UNTIL))]))


def weekdays(value: object) -> list[str]:
    """The days that `Mon`, `Monday to Friday`, `Sat, Sun` or `daily` name; none if it is anything else."""
    text = value.casefold().replace(".", "").replace("วัน", "") if isinstance(value, str) else ""
    # In Portuguese and Dutch, these marks part no days.
    text = text.replace("-feira", "").replace(" t/m ", "-")
    days: list[str] = []
    for part in re.split(r"[,;/&+、，]| and ", _named_ranges().get(text, text)):
        ends = [day_spellings().get(end.strip()) for end in _until().split(part)]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            return []
        days += [WEEKDAYS[(first + step) % 7] for step in range((last - first) % 7 + 1)]
    return days


def in_short(days: Iterable[str]) -> str:
    """Such as `Mon-Wed, Fri`."""
    chosen = set(days)
    stretches = (list(stretch) for inside, stretch in groupby(WEEKDAYS, chosen.__contains__) if inside)
    return ", ".join("-".join(dict.fromkeys((stretch[0], stretch[-1]))) for stretch in stretches)
