"""Days of the week in their usual spellings."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from io_excel.columns import WEEKDAYS

_DAY_NAMES = (
    "monday mo montag lundi จันทร์",
    "tuesday tu tues di dienstag อังคาร",
    "wednesday we weds mi mittwoch พุธ",
    "thursday th thur thurs do donnerstag พฤหัสบดี พฤหัส",
    "friday fr freitag ศุกร์",
    "saturday sa samstag เสาร์",
    "sunday su so sonntag อาทิตย์",
)


def spellings(names: Sequence[str]) -> dict[str, int]:
    whole = {name: number for number, listing in enumerate(names) for name in listing.split()}
    return {name[:3]: number for name, number in whole.items() if name < "ก" and name[:3] != "jui"} | whole


DAY_SPELLINGS = spellings(_DAY_NAMES)


def weekdays(value: object) -> list[str]:
    """The days that `Mon`, `Monday to Friday`, `Sat, Sun` or `daily` name; none if it is anything else."""
    text = value.casefold().replace(".", "").replace("วัน", "") if isinstance(value, str) else ""
    named = {"daily": "mo-su", "every day": "mo-su", "all": "mo-su", "weekdays": "mo-fr", "weekend": "sa-su"}
    days: list[str] = []
    for part in re.split(r"[,;/&+]| and ", named.get(text, text)):
        ends = [DAY_SPELLINGS.get(end.strip()) for end in re.split(r"[-–…]| to | bis ", part)]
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
