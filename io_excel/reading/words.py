"""Matches what a header or a sheet is called against the vocabulary, and reads the units that it names."""

import re
import unicodedata
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import NamedTuple

from io_excel import vocabulary
from io_excel.columns import FIELDS, SETTING_FIELDS, SHEETS
from io_excel.findings import Unreadable
from io_excel.reading.grid import Raw
from io_excel.vocabulary import terms

EXACT, USUAL, WEAK = 3, 2, 1
"""How well a header matches a column."""
_BRACKETS = re.compile(r"[(\[{（【][^)\]}）】]*[)\]}）】]?")
_THOUSANDS = re.compile(
    r"(?<![\d,.])(x ?1[,. ]?000|'?000'?s?|thousands?|in 1[,. ]?000s?|1[,. ]?000s|tsd)(?!\w)|[(\[]k\b"
)
_OTHER_TABLES = {
    "Changeovers": ("Line", "From", "To", "Setup time", "Setup cost", "Allowed", "Forbidden", "Unit"),
    "Schedule": ("Line", "Run", "Period", "Product", "Setup time", "Quantity", "Start", "Locked", "ID"),
    "Stock": ("Product", "Period", "External", "Short"),
    "Extra shifts": ("Line", "Start", "Locked"),
    "Declined shifts": ("Line", "Start"),
}
_TABLES = {name: (*FIELDS[name], *sheet.also_read) for name, sheet in SHEETS.items() if sheet.across != "product"}
COLUMN_WORDS = {
    table: {
        name: vocabulary.listing(f"columns of {table}", name) or vocabulary.listing("columns", name) or name
        for name in names
    }
    for table, names in (_TABLES | _OTHER_TABLES).items()
}
STEP_COLUMN_WORDS = vocabulary.section("step columns")
_MEASURED = ("Setup time", "Break", "Cost per hour", "Time per batch", "Batch size")
_SETTING_WORDS = {name: vocabulary.listing("settings", name) or name for name in SETTING_FIELDS}
SHEET_WORDS = {name: name for name in SHEETS} | vocabulary.section("sheets")
_FIRST = ("Setup cost", "External cost", "Allowed changeovers", "Setup time", "Downtime", "Overtime", "Shifts")
_LAST = ("Capacity", "Demand", "Rates", "Settings", "Schedule", "Products", "Lines")
_TOLD_BY_CONTENT = ("Orders", "Holidays", "Changeover rules", "Stock lots", "Actuals", "History")
"""They share their words with Demand, Downtime, Setup time, Products and Receipts."""
_PRECEDENCE = (*_FIRST, *(name for name in SHEET_WORDS if name not in (*_FIRST, *_LAST, *_TOLD_BY_CONTENT)), *_LAST)
"""`Line capacity` is Capacity, and `Product demand` is Demand."""
_ABBREVIATIONS = {
    word: meant for meant, words in vocabulary.section("abbreviations").items() for word in vocabulary.plain(words)
}
_TOTAL_STEMS = re.compile("|".join([*vocabulary.plain(terms.TOTALS), "σ", "∑"]))
_PER = [(word,) for word in (*vocabulary.plain(terms.PER), "a", "an", "and")]
_PER_MANY = re.compile(r"(?:per|/) ?(10+|1[,. ]000)(?!\d)")
_UNSPACED = re.compile(r"[\u3040-\u9fff]{2,}|[\u0e00-\u0e7f]{4,}")
"""Chinese, Japanese and Thai put no spaces between words. Shorter ones would be found within others."""
_UNSPACED_PER = re.compile(
    "([每毎]|ต่อ)(小[时時]|分[钟鐘]?|[時秒天日周週月年]|ชั่วโมง|ชม|นาที|วัน|สัปดาห์|เดือน|ปี)|(時間|[分日])(当たり|あたり)"
)
"""`Per hour` and the like within such a word. Japanese also has it the other way round."""
_HOURLY = ("uph", "stundenleistung", "小时产量", "小時產量", "时产量", "時產量", "時間出来高")


@lru_cache(maxsize=1 << 16)
def tokens(text: str) -> tuple[str, ...]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text[:200])).casefold()
    text = re.sub(r"\b1[,. ]000\b", "1000", text)
    text = _UNSPACED_PER.sub(lambda match: f" {' '.join(filter(None, match.groups()))} ", text)
    words = re.findall(r"(?:[^\W_]|[\u0e31-\u0e4e])+|[✓✔√✗✘×∞*]", text.replace("/", " per ").replace("#", " no "))
    words = [word for word in words if word != "*"] or words
    return tuple(_ABBREVIATIONS.get(word, word) for word in words)


def key(text: str) -> str:
    return "".join(tokens(text))


@cache
def phrases(listing: str) -> dict[str, float]:
    """The keys of a vocabulary entry, with their strength. Planners often leave accents out."""
    found: dict[str, float] = {}
    for word in listing.split(","):
        strength = (WEAK if vocabulary.WEAK_MARK in word else USUAL) - (0 if vocabulary.FIRST_MARK in word else 0.25)
        if spelling := key(word.strip()):
            found[spelling] = max(strength, found.get(spelling, 0))
        if not spelling.isascii() and len(spelling) > 3:
            bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", spelling))
            found.setdefault(bare if bare.isascii() else spelling, min(strength, USUAL - 0.25))
    return found


@cache
def _unspaced(listing: str) -> list[str]:
    return [spelling for spelling in phrases(listing) if _UNSPACED.fullmatch(spelling)]


def is_text(value: Raw) -> bool:
    return isinstance(value, str) and not isinstance(value, Unreadable)


def is_one_of(value: Raw, listing: str) -> bool:
    return isinstance(value, str) and not isinstance(value, Unreadable) and key(value) in phrases(listing)


def mentions(text: str, listing: str) -> bool:
    if find(tokens(text), phrases(listing)) is not None:
        return True
    return not text.isascii() and any(word in key(text) for word in _unspaced(listing))


def find(words: tuple[str, ...], keys: Mapping[str, object]) -> tuple[int, int] | None:
    """The longest stretch of `words` that spells one of `keys`."""
    for length in range(min(len(words), 5), 0, -1):
        for start in range(len(words) - length + 1):
            if "".join(words[start : start + length]) in keys:
                return start, start + length
    return None


def _by_word(entries: Mapping[str, str]) -> dict[str, str]:
    """Pieces are what is counted where no unit is named, so their name is blank."""
    return {word: "" if name == "pieces" else name for name, listing in entries.items() for word in phrases(listing)}


TIME_UNITS = _by_word(vocabulary.section("time units"))
_QUANTITY_UNITS = _by_word(vocabulary.section("units"))
UNITS_IN_CELLS = _QUANTITY_UNITS | _by_word(vocabulary.section("units in cells"))
_FILLER = {*TIME_UNITS, *_QUANTITY_UNITS, *phrases(terms.CURRENCIES)}
_FILLER |= {
    *phrases(terms.PER),
    *["in", "a", "an", "and", "period", "periods", "100", "1000", "000", "000s", "x1000", "thousands"],
}


class Units(NamedTuple):
    time: str | None = None
    """As in `Changeover (min)`."""
    per: str | None = None
    """As in `Units per hour`."""
    quantity: str | None = None
    scale: float = 1.0
    """1000 for figures in thousands, and 0.001 for figures per thousand."""
    percent: bool = False


@lru_cache(maxsize=4096)
def units_in(text: str) -> Units:
    words, lower = tokens(text), text.casefold()
    time = per = quantity = None
    for index, word in enumerate(words):
        unit = "minutes" if word == "m" and re.search(r"[(\[]m[)\]]", lower) else TIME_UNITS.get(word)
        # A leading "min" is a minimum, unless it is all there is or something is counted per.
        if word == "min" and index == 0 and words[1:2] not in ((), ("per",)):
            continue
        # By itself, this is "time" as often as "hours".
        if words == ("時間",):
            continue
        # "Cost per unit week" is per week, but "Time per unit (min)" is in minutes.
        implied = unit in ("weeks", "months", "years") and "per" in words[:index]
        implied = implied or words[index + 1 : index + 2] in (("当たり",), ("あたり",))
        if unit and (implied or words[index - 1 : index] in _PER or word.endswith(("ly", "annual", "pa"))):
            per = unit
        elif unit:
            time = unit
        elif word in (*_HOURLY, "wochenstunden"):
            per = "hours" if word in _HOURLY else "weeks"
        quantity = quantity or _QUANTITY_UNITS.get(word)
    many = _PER_MANY.search(lower)
    scale = 1 / int(re.sub(r"\D", "", many[1])) if many else 1000.0 if _THOUSANDS.search(lower) else 1.0
    return Units(time, per, quantity or None, scale, "%" in text or "percent" in words)


def unknown_remark(text: str) -> str | None:
    """What a header adds in brackets, if that is no unit known here."""
    remarks = (remark for remark in _BRACKETS.findall(text) if ":" not in remark)
    return next((remark for remark in remarks if not _FILLER.issuperset(tokens(remark))), None)


def units_in_title(text: str) -> Units:
    """A title is prose, in which `Next 14 days` names no unit: only brackets and plain statements count."""
    units = units_in(" ".join(["times", *_BRACKETS.findall(text)]))
    if rate := re.search(r"(?i)(\w+ ?)?(\bper |/ ?)(h|hr|hour|min|minute|second|day|week|month)\b", text):
        stated = units_in(f"times {rate[0]}")
        units = stated._replace(time=units.time or stated.time)
    elif units.time is None:
        said = re.search(
            r"(?i)(?<![\d ]\d )(?<![a-z])(minutes|hours|seconds|hrs|mins|min$|(?<=in )(days|min\b))(.*)", text
        )
        units = units_in(f"times {said[0]}") if said else units
    return units._replace(scale=1000.0) if _THOUSANDS.search(text.casefold()) else units


@lru_cache(maxsize=1 << 14)
def column_for(table: str, text: str) -> tuple[str, float] | None:
    """The column of `table` that a header names, and how well."""
    match, words = _match(text, table, COLUMN_WORDS[table]), tokens(text)
    if match and match[0] == "Safety stock" and units_in(text).time in ("days", "weeks"):
        return "Days of cover", USUAL
    if match and match[0] == "Rate" and "Time per unit" in COLUMN_WORDS[table] and is_time_per_unit(text):
        return "Time per unit", match[1]
    if match is None and len(words) > 1 and words[0] in _QUANTITY_UNITS:
        # As in "Cases ordered". It gives way to any other match.
        rest = _match(" ".join(words[1:]), table, COLUMN_WORDS[table])
        return ("Quantity", WEAK - 0.5) if rest and rest[0] == "Quantity" else None
    return match or (_side(words) if table == "Changeovers" else None)


def is_time_per_unit(text: str) -> bool:
    """As in `Run rate (min/unit)`."""
    words = tokens(text)
    return any(word in TIME_UNITS and after in _PER for word, after in zip(words, zip(words[1:]), strict=False))


def _side(words: tuple[str, ...]) -> tuple[str, float] | None:
    """From or To at either end of a name for products, as in `ItemIdFrom`."""
    named = f"{terms.PRODUCT}, {COLUMN_WORDS['Products']['Family']}"
    for side, rest in ((words[0], words[1:]), (words[-1], words[:-1])) if len(words) > 1 else ():
        for column in ("From", "To"):
            if side in phrases(COLUMN_WORDS["Changeovers"][column]) and "".join(rest) in phrases(named):
                return column, USUAL - 0.5
    return None


@lru_cache(maxsize=1 << 14)
def step_column_match(name: str, text: str) -> float:
    """How well a header names a step column, or 0. `BOM quantity` is no BOM, and `Operation (h)` no operation."""
    words = phrases(STEP_COLUMN_WORDS[name])
    if name in _MEASURED:
        return (_match(text, "", {name: STEP_COLUMN_WORDS[name]}) or ("", 0))[1]
    return words.get(key(text)) or (0 if units_in(text).time else words.get(key(_BRACKETS.sub("", text)), 0))


def likeliest_column(table: str, text: str, names: list[str]) -> str | None:
    """The one of `names` that has a word nearest in spelling to the header, or the longest that is part of it."""
    own = COLUMN_WORDS.get(table, COLUMN_WORDS["Changeovers"]) | STEP_COLUMN_WORDS
    words = {word: name for name in names for word in phrases(own.get(name, name))}
    if close := get_close_matches(key(_BRACKETS.sub("", text)), words, n=1, cutoff=0.8):
        return words[close[0]]
    found = find(tokens(text), words)
    return words["".join(tokens(text)[slice(*found)])] if found and found[1] - found[0] > 1 else None


def setting_for(value: Raw) -> str | None:
    match = _match(value, "Settings", _SETTING_WORDS) if isinstance(value, str) else None
    return match[0] if match else None


def _match(text: str, table: str, columns: Mapping[str, str]) -> tuple[str, float] | None:
    spellings = [tokens(text), tokens(_BRACKETS.sub(" ", text))]
    while len(spellings[-1]) > 1 and spellings[-1][-1] in _FILLER:
        spellings.append(spellings[-1][:-1])
    if spellings[1][:1] in (("annual",), ("weekly",), ("daily",), ("monthly",), ("hourly",), ("yearly",)):
        spellings += [words[1:] for words in spellings]
    for words in spellings:
        spelt = "".join(words)
        for column, listing in columns.items():
            # A least run of so many days is another rule than a min lot.
            if spelt in phrases(listing) and not (spelt in ("minrun", "maxrun") and units_in(text).time):
                return column, EXACT if spelt == key(column) else phrases(listing)[spelt]
        if words and (column := _by_units_alone(words, table, columns) or ""):
            return column, WEAK if table == "Changeovers" else USUAL
    return None


def _by_units_alone(words: tuple[str, ...], table: str, columns: Mapping[str, str]) -> str | None:
    """Headers such as `Cases per hour`, `Seconds per unit` or `Minutes`."""
    words = tuple(word for word in words if word not in ("100", "1000")) or words
    if "Rate" in columns and len(words) == 3 and words[1:2] in _PER:
        if words[0] in _QUANTITY_UNITS and words[2] in TIME_UNITS:
            return "Rate"
        if words[0] in TIME_UNITS and words[2] in _QUANTITY_UNITS and "Time per unit" in columns:
            return "Time per unit"
    if TIME_UNITS.get(words[0]) in ("seconds", "minutes", "hours") and words[1:] in ((), ("available",)):
        return {"Changeovers": "Setup time", "Capacity": "Capacity", "Lines": "Capacity"}.get(table)
    return None


@lru_cache(maxsize=1 << 14)
def is_column_word(text: str) -> bool:
    # A product may be called Run or Made, so the words that only Actuals, History and an ID have do not count.
    matches = (column_for(table, text) for table in COLUMN_WORDS if table not in ("Actuals", "History"))
    return any(match and match[1] >= WEAK and match[0] != "ID" for match in matches) or is_one_of(text, terms.REMARKS)


@lru_cache(maxsize=1 << 14)
def is_layout_word(text: str) -> bool:
    """A column word of format 1. Remembered answers are stored under these, so later columns must not count."""
    tables = {table: {n: vocabulary.first(each) for n, each in words.items()} for table, words in COLUMN_WORDS.items()}
    remarks = vocabulary.first(terms.REMARKS)
    found = (FIELDS.get(table, {}).get(match[0]) for table in tables if (match := _match(text, table, tables[table])))
    return any(column is None or column.since == 1 for column in found) or is_one_of(text, remarks)


@lru_cache(maxsize=1 << 14)
def is_key_word(text: str) -> bool:
    """Whether it heads the column that says what each row of a table is about."""
    listings = (terms.PRODUCT, terms.LINE, terms.PERIOD, terms.FROM, terms.SETTING)
    spelt = _BRACKETS.sub("", text)
    # "No." heads the products only in a table that is known by other means.
    return any(phrases(listing).get(key(spelt), 0) >= WEAK for listing in listings) or {"from", "to"} <= set(
        tokens(text)[:4]
    )


def sheet_role(text: str, in_format_1: bool = False) -> str | None:
    for role in _PRECEDENCE:
        listing = SHEET_WORDS[role]
        if find(tokens(text), phrases(vocabulary.first(listing))) if in_format_1 else mentions(text, listing):
            costs = mentions(text, f"{terms.COST}, {terms.CURRENCIES}") or re.search("[$€£฿]", text)
            return "Setup cost" if role == "Setup time" and costs else role
    return None


def total_word(value: Raw) -> int:
    """EXACT for `Total`, WEAK for `Total juices` or `Q1 total`, and 0 for anything else."""
    if not isinstance(value, str) or not _TOTAL_STEMS.search(value.lower()):
        return 0
    words, totals = tokens(value), phrases(terms.TOTALS)
    if "".join(words) in totals or value in ("Σ", "∑"):
        return EXACT
    return WEAK if words and (words[0] in totals or words[-1] in totals or "".join(words[:2]) in totals) else 0


def yes_or_no(value: Raw) -> bool | None:
    if isinstance(value, bool):
        return value
    return True if is_one_of(value, terms.YES) else False if is_one_of(value, terms.NO) else None
