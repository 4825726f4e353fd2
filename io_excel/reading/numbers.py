"""Numbers and durations that were stored as text."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from io_excel.columns import SECONDS
from io_excel.reading.grid import Raw
from io_excel.reading.words import TIME_UNITS
from io_excel.vocabulary import listing, plain, terms

DASHES = ("-", "–", "—", "−", "--", "---")
_WORDS = [*plain(terms.CURRENCIES), "us", "r(?=\\$)", "rs", *plain(listing("units", "pieces"))]
_CURRENCY = re.compile(rf"(?<![^\W\d])({'|'.join(_WORDS)})(?![^\W\d])\.?|[$€£¥฿₹₩₫₽₺]", re.IGNORECASE)
_SIGNED = re.compile(r"\((?P<bracketed>.+)\)|(?P<before>[-+]?) ?(?P<digits>.+?) ?(?P<after>-?)")
_PATTERNS = {
    mark: re.compile(
        rf"(\d+|[1-9]\d{{0,2}}([{other} '])\d{{3}}(\2\d{{3}})*|[1-9]\d?(,\d\d)+,\d{{3}}(?!,))?"
        rf"([{mark}]\d*)?(e[-+]?\d+)?"
    )
    for mark, other in ((".", ","), (",", "."))
}
_CLOCK = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?(?:h|hrs?))?")
_WITH_UNIT = re.compile(r"([\d.,]+) ?([^\W\d][^\d\s.,]*)\.? ?")


class Readings(NamedTuple):
    """What a text means with a decimal point, and with a decimal comma."""

    point: float | None
    comma: float | None


@lru_cache(maxsize=1 << 16)
def readings(text: str) -> Readings:
    if len(text) > 40:
        return Readings(None, None)
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").replace("’", "'")
    text = re.sub(r"(?<=\d)[.,]-$", "", _CURRENCY.sub("", text).strip().lstrip("'").lower())
    match = _SIGNED.fullmatch(text)
    digits = (match["bracketed"] or match["digits"]).strip() if match else ""
    if not match or not re.match(r"[.,]?\d", digits) or (match["before"] and match["after"]):
        return Readings(None, None)
    sign = -1 if match["bracketed"] or "-" in (match["before"], match["after"]) else 1

    def under(mark: str) -> float | None:
        if not _PATTERNS[mark].fullmatch(digits) or digits.count(mark) > 1:
            return None
        return sign * float(re.sub(rf"[^\de+\-{mark}]", "", digits).replace(",", "."))

    return Readings(under("."), under(","))


def is_number(value: Raw) -> bool:
    if isinstance(value, str):
        return readings(value) != (None, None)
    return isinstance(value, int | float) and not isinstance(value, bool)


def decimal_marks(texts: Iterable[str]) -> tuple[dict[str, str], str | None]:
    """The marks that some text can only be read with, each with such a text; and a text that reads both ways."""
    proven: dict[str, str] = {}
    doubtful = None
    for text in texts:
        point, comma = readings(text)
        if point is None and comma is None and (match := _WITH_UNIT.match(text)) and match[2].lower() in TIME_UNITS:
            point, comma = readings(match[1])
        if (point is None) != (comma is None):
            proven.setdefault("." if comma is None else ",", text)
        elif point != comma:
            doubtful = doubtful or text
    return proven, doubtful


def number_in(text: str, mark: str) -> float | None:
    return readings(text)[mark == ","]


def seconds_in(text: str, mark: str) -> float | None:
    """A duration that names its own unit: `1:30`, `45 min`, `1 h 30 min`."""
    text = text.strip().lower()
    if match := _CLOCK.fullmatch(text):
        return int(match[1]) * 3600 + int(match[2]) * 60 + float((match[3] or "0").replace(",", "."))
    if match := re.fullmatch(r"(\d{1,5}) ?h ?([0-5]\d)", text):
        return int(match[1]) * 3600.0 + int(match[2]) * 60
    if len(text) > 40 or _WITH_UNIT.sub("", text) or not text:
        return None
    total = 0.0
    for digits, word in _WITH_UNIT.findall(text):
        number, unit = number_in(digits, mark), "minutes" if word == "m" else TIME_UNITS.get(word)
        if number is None or unit not in SECONDS:
            return None
        total += number * SECONDS[unit]
    return total


def days_in(cell: Raw) -> float | None:
    """A span that names its own unit: `14 days`, `2 weeks` or, as a date formula, `<2W>`."""
    cell = re.sub(r" 00:00:00$", " d", cell) if type(cell) is str else cell
    match = re.fullmatch(r"<?\+?(\d{1,4}) ?([^\W\d]+)>?", cell.casefold()) if type(cell) is str else None
    unit = match and {"w": "weeks", "m": "months"}.get(match[2], TIME_UNITS.get(match[2]))
    return (
        int(match[1]) * {"days": 1, "weeks": 7, "months": 30}[unit]
        if match and unit in ("days", "weeks", "months")
        else None
    )


def tidy(number: float) -> int | float:
    """Without the noise that a conversion of units leaves in the last digits."""
    number = float(f"{number:.15g}")
    return int(number) if abs(number) < 1e15 and number == int(number) else number
