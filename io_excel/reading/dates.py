"""Dates, weeks, months and times of day in their usual spellings."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from io_excel.book import Value
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from io_excel.reading.number_formats import EPOCH_1900
from io_excel.vocabulary import plain, rows, terms
from io_excel.weekdays import day_spellings, spellings

MONTH_NAMES = rows("months")
_MONTHS = {name: number + 1 for name, number in spellings(MONTH_NAMES).items()}
WEEK_WORD = f"(?:{'|'.join(sorted(plain(terms.BEFORE_A_WEEK), key=len, reverse=True))})"
_SEPARATOR = r"[-/. ,_']*"
_WEEKS = (
    re.compile(rf"(?P<year>\d{{4}}|\d\d){_SEPARATOR}{WEEK_WORD}{_SEPARATOR}(?P<week>\d\d?)"),
    re.compile(rf"{WEEK_WORD}{_SEPARATOR}(?P<year>\d{{4}})[-/. ]?(?P<week>\d\d)"),
    re.compile(rf"{WEEK_WORD}{_SEPARATOR}(?P<week>\d\d?)(?:[-/. ,_'(]+(?P<year>\d{{4}})\)?|[/' ]+(?P<short>\d\d))?"),
    re.compile(r"(?:(?P<year>\d{4})年 ?)?第(?P<week>\d\d?)[周週]"),
)
_TIME = r"(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)?"
_ENDS_IN_TIME = re.compile(rf"(.*?)(?:[ ,]+|t){_TIME} ?(?:z|utc|[-+]\d\d:?\d\d)?")
_PREFIX = re.compile(r"(w/?c|w/?b|w/?e|week (of|starting|commencing|beginning|ending|ended|to)|from)\b[ .:]*")
_BUDDHIST_ERA = 543


Span = tuple[datetime, datetime]


class WrittenDate(NamedTuple):
    """The parts of a date that a cell states."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    week: int | None = None
    clock: timedelta = timedelta()
    either_order: bool = False
    """The day and the month are written as two numbers, here taken day first."""
    maybe_week: bool = False
    """As in 2027-01, here taken as a month."""

    def in_order(self, day_first: bool) -> "WrittenDate":
        return self._replace(month=self.day, day=self.month) if self.either_order and not day_first else self

    @property
    def span(self) -> str:
        return "weeks" if self.week is not None else "months" if self.day is None else "days"

    def start(self, year: int | None = None) -> datetime | None:
        """None if there is no such date, or no year."""
        year = self.year or year
        try:
            if year is None or not 1950 <= year <= 2200:
                return None
            if self.week is not None:
                return datetime.fromisocalendar(year, self.week, 1)
            return datetime(year, self.month or 0, 1 if self.day is None else self.day) + self.clock
        except (ValueError, OverflowError):
            return None


def full_year(number: int) -> int | None:
    """Thai workbooks count Buddhist years: 2569, or 69, is 2026."""
    if number < 100:
        return 2000 + number if number < 60 else 2500 + number - _BUDDHIST_ERA
    year = number - _BUDDHIST_ERA if number > 2400 else number
    return year if 1950 <= year <= 2200 else None


def spelt(value: Raw) -> WrittenDate | None:
    """None where it does not look like a date. A bare number never does: see `spelt_number`."""
    if isinstance(value, datetime):
        # Excel takes a Buddhist year typed in two digits for the 1900s.
        year = full_year(value.year % 100 if 1960 <= value.year < 1990 and value.year != 1970 else value.year)
        midnight = datetime.combine(value, time())
        return WrittenDate(year or value.year, value.month, value.day, clock=value - midnight)
    return _spelt_text(value) if type(value) is str and len(value) < 60 else None


def whole_number(value: Raw) -> int | None:
    if isinstance(value, str):
        return int(value.partition(".")[0]) if re.fullmatch(r"\d{1,9}(\.0+)?", value) else None
    return int(value) if isinstance(value, int) and not isinstance(value, bool) else None


def spelt_number(value: Raw, weeks: bool = False) -> WrittenDate | None:
    """20261214, 202612 as a month or a week, or Excel's own count of days."""
    number = whole_number(value) or (value if isinstance(value, float) else 0)
    if 36_526 <= number < 73_051:
        return spelt(EPOCH_1900 + timedelta(seconds=round(number * 86_400)))
    if isinstance(number, float):
        return None
    if 100_000 <= number < 1_000_000 and (year := full_year(number // 100)):
        return WrittenDate(year, week=number % 100) if weeks else WrittenDate(year, number % 100)
    if 10_000_000 <= number < 100_000_000 and (year := full_year(number // 10_000)):
        return WrittenDate(year, number // 100 % 100, number % 100)
    return None


@lru_cache(maxsize=1 << 16)
def _spelt_text(text: str) -> WrittenDate | None:
    text = " ".join(unicodedata.normalize("NFC", text).casefold().replace("’", "'").lstrip("'").split())
    for pattern in _WEEKS:
        if match := pattern.fullmatch(text):
            year = match["year"] or match.groupdict().get("short")
            return WrittenDate(full_year(int(year)) if year else None, week=int(match["week"]))
    if len(pieces := re.split(r" ?[(–] ?| - | to ", text.rstrip(")"), maxsplit=1)) == 2 and all(pieces):
        # A range, or a week with its date: the first part says when it starts.
        first, second = map(_spelt_text, pieces)
        if first and second and first.day and not first.year and second.year and not first.either_order:
            return first._replace(year=second.year - ((first.month or 0) > (second.month or 0)))
        if first and second:
            return second if second.year and not first.year and "(" in text else first
    text, clock = _PREFIX.sub("", text, count=1), timedelta()
    if match := _ENDS_IN_TIME.fullmatch(text):
        text, time_of_day = match[1], _clock(*match.groups()[1:])
        if time_of_day is None:
            return None
        clock = time_of_day
    if match := re.fullmatch(r"(1[0-2]|0?[1-9])月(?:(\d\d?)日)?", text):
        return WrittenDate(None, int(match[1]), int(match[2]) if match[2] else None, clock=clock)
    text = re.sub(r"(?<=\d) ?[年月日](?!曜)", " ", text).replace("（", "(").replace("）", ")")
    text = re.sub(r"(?<=[ก-๎])\.|(?<=\d)(st|nd|rd|th)\b", "", text)
    if re.search(r"[^\w\u0e31-\u0e4e\-/., '()]", text):
        return None
    words = [word for word in re.findall(r"[^\d\-/., '()_]+", text) if word not in ("of", "de", "พศ", "คศ")]
    words = [
        word for word in words if word in _MONTHS or word.removeprefix("วัน").removesuffix("ที่") not in day_spellings()
    ]
    digits = re.findall(r"\d+", text)
    found = None
    if len(words) == 1 and words[0] in _MONTHS:
        found = _with_month_name(_MONTHS[words[0]], digits, text)
    elif words == ["m"] and len(digits) == 2 and len(digits[0]) == 4:
        found = _all_in_digits(digits, "-")
    elif not words:
        found = _all_in_digits(digits, text)
    return found._replace(clock=clock) if found else None


def _with_month_name(month: int, digits: list[str], text: str) -> WrittenDate | None:
    numbers = [int(part) for part in digits]
    if not numbers:
        return WrittenDate(month=month)
    if len(numbers) == 1:
        # Excel shows a month as Jan-27, and a day as 27-Jan or Jan 27.
        short_year = len(digits[0]) == 2 and not text[0].isdigit() and (re.search(r"[-/']", text) or numbers[0] > 31)
        if len(digits[0]) == 4 or short_year:
            return WrittenDate(year, month) if (year := full_year(numbers[0])) else None
        return WrittenDate(None, month, numbers[0]) if numbers[0] <= 31 else None
    day, written = numbers[1::-1] if len(digits[0]) == 4 else numbers[:2]
    return WrittenDate(year, month, day) if len(numbers) == 2 and (year := full_year(written)) else None


def _all_in_digits(digits: list[str], text: str) -> WrittenDate | None:
    numbers, lengths = [int(part) for part in digits], [len(part) for part in digits]
    if len(numbers) == 3 and "," not in re.sub(r"^\D+", "", text) and lengths[1] <= 2:
        if lengths[0] == 4 and lengths[2] <= 2:
            return WrittenDate(year, numbers[1], numbers[2]) if (year := full_year(numbers[0])) else None
        if lengths[0] <= 2 and lengths[2] in (2, 4) and (year := full_year(numbers[2])):
            return WrittenDate(year, numbers[1], numbers[0], either_order="." not in text or numbers[1] > 12)
    if len(numbers) == 2 and "," not in text:
        if sorted(lengths) in ([1, 4], [2, 4]) and ("." not in text or 2 in lengths):
            part, year = min(numbers), full_year(max(numbers))
            if year and year >= 2000 and 1 <= part <= 53:
                return WrittenDate(year, part, maybe_week=True) if part <= 12 else WrittenDate(year, week=part)
        elif max(lengths) <= 2 and ("/" in text or text.endswith(".")) and min(numbers) in range(1, 13):
            return WrittenDate(None, numbers[1], numbers[0], either_order="/" in text)
    return None


def proven_orders(dates: Iterable[WrittenDate | None]) -> set[bool]:
    """True if some date can only be day first, and False if some can only be month first."""
    unsure = {(date.day or 0, date.month or 0) for date in dates if date and date.either_order}
    return {first > 12 for first, second in unsure if (first > 12) != (second > 12)}


def evenly_spaced(dates: Sequence[WrittenDate], day_first: bool) -> bool:
    """Whether, so read, they go day by day, week by week or month by month."""
    starts = [start for date in dates if (start := date.in_order(day_first).start(2000))]
    steps = {(later - earlier).days for earlier, later in pairwise(sorted(set(starts)))}
    return bool(steps) and (steps <= {1, 2, 3} or steps in ({7}, {14}) or steps <= {28, 29, 30, 31})


def next_month(date: datetime) -> datetime:
    return datetime(date.year + date.month // 12, date.month % 12 + 1, 1)


def _clock(hours: str, minutes: str | None, seconds: str | None, half: str | None) -> timedelta | None:
    hour = int(hours) % 12 + (12 if half == "pm" else 0) if half and int(hours) <= 12 else int(hours)
    clock = timedelta(hours=hour, minutes=int(minutes or 0), seconds=int(seconds or 0))
    return clock if clock <= timedelta(days=1) and int(minutes or 0) < 60 else None


def time_of_day(value: Raw) -> timedelta | None:
    """From 0 to 24 hours. A whole number is an hour, or hours and minutes as in 2230."""
    if isinstance(value, timedelta):
        return timedelta(seconds=round(value.total_seconds())) if timedelta() <= value <= timedelta(days=1) else None
    if isinstance(value, float) and 0 < value < 1:
        return timedelta(seconds=round(value * 86_400))
    text = str(value).strip().lower() if isinstance(value, str | int) else ""
    match = re.fullmatch(r"(\d\d?)(?:[:.h]?(\d\d))?(?::(\d\d))? ?(?:([ap]m)|h|uhr|น\.?)?", text)
    return _clock(*match.groups()) if match else None


def moment(cell: Raw, is_day_first: bool) -> Value:
    date = spelt(cell) or spelt_number(cell)
    return (date and date.span == "days" and date.in_order(is_day_first).start()) or as_text(cell) or None
