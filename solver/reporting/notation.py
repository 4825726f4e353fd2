"""How numbers are written for a person, and read back. The window follows the PC's marks; all else is English."""

import math
import re
from contextvars import ContextVar
from typing import NamedTuple


class Notation(NamedTuple):
    decimal: str = "."
    group: str = ","


_MARKS = ContextVar[Notation]("marks")
"""The window's threads inherit it."""


def notation() -> Notation:
    return _MARKS.get(Notation())


def use_notation(marks: Notation) -> None:
    # Windows lets a user choose one mark for both.
    _MARKS.set(marks._replace(group="") if marks.group == marks.decimal else marks)


def written(value: float, spec: str) -> str:
    """`spec` is a Python format."""
    decimal, group = notation()
    return format(value, spec).translate({ord("."): decimal, ord(","): group})


def read_number(text: str) -> float | None:
    """None for what is no number, or is one only with another country's marks: `2,5` in English, `2.5` in German."""
    decimal, group = notation()
    groups = "|".join([r"\s", *("'’" if group in ("'", "’") else [re.escape(group)] if group else [])])
    # India puts the digits above the thousands in pairs.
    whole = rf"\d*|[1-9]\d{{0,2}}(?:(?:{groups})\d{{3}})+|[1-9]\d?(?:(?:{groups})\d\d)+(?:{groups})\d{{3}}"
    found = re.fullmatch(rf"([-+−]?)({whole})(?:{re.escape(decimal)}(\d*))?([eE][-+]?\d{{1,3}})?", text.strip())
    if found is None or not (found[2] or found[3]):
        return None
    digits = re.sub(r"\D", "", found[2])
    number = float(f"{found[1].replace('−', '-')}{digits}.{found[3] or 0}{found[4] or ''}")
    return number if math.isfinite(number) else None
