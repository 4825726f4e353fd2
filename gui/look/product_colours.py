"""The export's product colours, for Qt. The window can also colour by family."""

from functools import cache

from PySide6.QtGui import QColor

from gui.look import theme
from io_excel.colours import PALETTE, product_colour
from solver import Problem


def colour_numbers(problem: Problem) -> list[int]:
    """By product, its place in the palette. A product with no family is one of its own."""
    by_family = theme.of_application().by_family
    groups = [(by_family and product.family) or index for index, product in enumerate(problem.products)]
    places = {group: place for place, group in enumerate(dict.fromkeys(groups))}
    return [places[group] % len(PALETTE) for group in groups]


@cache
def palette_fill(number: int) -> QColor:
    return QColor(product_colour(number))


def product_fill(problem: Problem, product: int) -> QColor:
    return palette_fill(
        colour_numbers(problem)[product] if theme.of_application().by_family else product % len(PALETTE)
    )
