"""What a single cell says: a unit, a tick or a rank."""

import re

from io_excel.reading.grid import Raw
from io_excel.reading.numbers import tidy
from io_excel.reading.words import UNITS_IN_CELLS, is_one_of, key, yes_or_no
from io_excel.vocabulary import terms

_FLAGS = {"x": True, "1": True, "l": True, "j": True, "t": True, "0": False, "f": False, "-": False}
PACKS = ("cases", "pallets", "packs", "dozen")
SINGLES = ("", "bottles", "cans")
SMALL_UNITS = ("grams", "milligrams", "ounces", "millilitres", "centilitres", "millimetres", "centimetres")
_SCALES = (
    {"milligrams": 1e-6, "grams": 0.001, "kg": 1, "tonnes": 1000, "ounces": 0.028349523125, "pounds": 0.45359237},
    {"millilitres": 0.001, "centilitres": 0.01, "litres": 1, "hectolitres": 100},
    {"millimetres": 0.001, "centimetres": 0.01, "metres": 1},
    {"": 1, "dozen": 12},
)


def fixed_size(unit: str, own: str) -> float | None:
    return next((tidy(scale[unit] / scale[own]) for scale in _SCALES if unit in scale and own in scale), None)


def unit_named(text: str) -> str:
    """Blank for pieces, and the word itself where it is not known."""
    spelling = key(text.replace("(s)", ""))
    return UNITS_IN_CELLS.get(spelling, spelling)


def is_unit(text: str) -> bool:
    return key(text.replace("(s)", "")) in UNITS_IN_CELLS


def with_unit(cell: Raw) -> tuple[str, str] | None:
    """The figure and the unit of `40 g`."""
    match = re.fullmatch(r"([\d.,]+) ?([^\W\d]+)", cell) if type(cell) is str else None
    return (match[1], match[2]) if match and is_unit(match[2]) else None


def flag(text: str) -> bool | None:
    return _FLAGS.get(text.lower(), yes_or_no(text))


def rank_in_words(text: str) -> int | None:
    kinds = (terms.TOP, terms.HIGH, terms.MEDIUM, terms.LOW, terms.BOTTOM)
    return next((rank for rank, words in enumerate(kinds, 1) if is_one_of(text, words)), None)


def same_unit(unit: str, own: str | None) -> bool:
    return unit == own or (unit in SINGLES and (own is None or own in SINGLES))
