"""What a stored number means under its format: a date, a duration, a percentage or a code."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

from io_excel.reading.grid import Raw
from solver.scheduling.clock import to_axis, to_second

ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A", 43: "#N/A"}
"""By their code in Excel's binary formats."""
EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)


class Padded(int):
    """A number shown with leading zeros, which as a code is `text`."""

    text: str


class RoundedMoment(datetime):
    """To the second, since formulas give 13:59:59.997 for 14:00. `stored` is what the cell holds."""

    stored: datetime | None = None


@lru_cache(maxsize=1 << 14, typed=True)
def number_cell(number: float, number_format: str, epoch: datetime) -> Raw:
    kind, zeros = _format_kind(number_format)
    if kind and abs(number) < 2_900_000:
        span = timedelta(milliseconds=round(number * 86_400_000))
        # No plan is for 1900: a date that early is a duration of over a day.
        if kind == "elapsed" or number < (1000 if kind == "time" else 61):
            return span
        return _to_the_second(epoch + span)
    if not (abs(number) < 1e15 and number == int(number)):
        return number
    if zeros and number >= 0:
        padded = Padded(number)
        digits = f"{int(number):0{zeros.count('0')}d}"
        extra = len(digits) - zeros.count("0")
        rest = iter(digits[extra:])
        padded.text = digits[:extra] + "".join(next(rest) if mark == "0" else mark for mark in zeros)
        return padded
    return int(number)


def _to_the_second(stored: datetime) -> datetime:
    if not stored.microsecond:
        return stored
    second = to_second(to_axis(stored))
    rounded = RoundedMoment.combine(second.date(), second.time())
    rounded.stored = stored
    return rounded


def shows_percent(number_format: str) -> bool:
    """A quoted percent sign is only text."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


@lru_cache(maxsize=1024)
def _format_kind(number_format: str) -> tuple[str, str]:
    """Whether it shows a date, a time or elapsed time; and its pattern, if it pads a code with zeros."""
    section = number_format.split(";")[0]
    pattern = section.replace("\\", "").replace('"', "")
    if re.fullmatch(r"0[0-]*0", pattern):
        return "", pattern
    if re.search(r"\[(h+|m+|s+)\]", section, re.IGNORECASE):
        return "elapsed", ""
    marks = re.sub(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|standard', "", section.lower())
    if re.search(r"[#?]|(?<![.,0])0", marks):
        return "", ""
    if re.search(r"[dyb]|mmm", marks):
        return "date", ""
    return "time" if re.search(r"[hs]", marks) else "date" if "m" in marks else "", ""
