"""The export's product colours, for Qt. The window can also colour by family."""

from functools import cache

from PySide6.QtGui import QColor

from io_excel.colours import PALETTE, product_colour
from solver import Problem

_by_family = False


def colour_by_family(wanted: bool) -> None:
    global _by_family
    _by_family = wanted


def colour_numbers(problem: Problem) -> list[int]:
    """By product, its place in the palette. A product with no family is one of its own."""
    groups = [(_by_family and product.family) or index for index, product in enumerate(problem.products)]
    places = {group: place for place, group in enumerate(dict.fromkeys(groups))}
    return [places[group] % len(PALETTE) for group in groups]


@cache
def palette_fill(number: int) -> QColor:
    return QColor(product_colour(number))


def product_fill(problem: Problem, product: int) -> QColor:
    return palette_fill(colour_numbers(problem)[product] if _by_family else product % len(PALETTE))
