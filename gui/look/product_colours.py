"""The export's product colours, for Qt. The window can also colour by family, or by any attribute."""

from bisect import bisect_right
from functools import cache

from PySide6.QtGui import QColor

from gui.look import theme
from io_excel.colours import PALETTE, product_colour
from solver import Problem

BY_PRODUCT, BY_FAMILY, BY_SLACK, _BY_ATTRIBUTE = "product", "family", "slack", "attribute "
SLACK_STEPS = (1, 3, 7)
"""In days or periods. Their colours go from strong to faint, so that they can be told apart without hue."""
_SLACK_COLOURS = ("#B2350F", "#F09A4B", "#8DB4D2", "#B9C0C9")
_BLANK, _BLANK_COLOUR = -1, "#E0D2B4"


def colourings(problem: Problem) -> list[tuple[str, str]]:
    """Those that the plant allows: each one's title, and its value for `Theme.colouring`."""
    names = dict.fromkeys(name for product in problem.products for name, _ in product.attributes)
    found = [("Product colours", BY_PRODUCT)]
    found += [("Family colours", BY_FAMILY)] if any(product.family for product in problem.products) else []
    found += [(f"Colours by {name}", _BY_ATTRIBUTE + name) for name in names if name not in ("Product", "Family")]
    return [*found, ("Colours by slack", BY_SLACK)]


def coloured_attribute(problem: Problem) -> tuple[str, list[str]] | None:
    """The attribute that the colours stand for, with each product's value."""
    colouring = theme.of_application().colouring
    if not colouring.startswith(_BY_ATTRIBUTE):
        return None
    name = colouring.removeprefix(_BY_ATTRIBUTE)
    values = [dict(product.attributes).get(name) for product in problem.products]
    return (name, [value or "" for value in values]) if any(value is not None for value in values) else None


def colour_numbers(problem: Problem) -> list[int]:
    """By product, its place in the palette. One with no family is one of its own; a blank attribute is pale."""
    by_family = theme.of_application().colouring == BY_FAMILY
    groups = [(by_family and product.family) or index for index, product in enumerate(problem.products)]
    if attribute := coloured_attribute(problem):
        groups = list(attribute[1])
    places = {group: place for place, group in enumerate(dict.fromkeys(each for each in groups if each != ""))}
    return [places[group] % len(PALETTE) if group in places else _BLANK for group in groups]


def colour_keys(problem: Problem) -> dict[str, QColor]:
    """Where the colours stand for an attribute: its values among the products that are made, the blank one last."""
    if theme.of_application().colouring == BY_SLACK:
        unit, (first, second, third) = "day" if problem.period_dates else "period", SLACK_STEPS
        titles = f"Can slip less than {first} {unit}", f"{first} to {second}", f"{second} to {third}", "More"
        return {
            title: palette_fill(slack_number(steps)) for title, steps in zip(titles, (0, *SLACK_STEPS), strict=True)
        }
    if (attribute := coloured_attribute(problem)) is None:
        return {}
    (name, values), numbers = attribute, colour_numbers(problem)
    made = sorted(problem.made_products, key=lambda at: (not values[at], at))
    return {values[product] or f"No {name}": palette_fill(numbers[product]) for product in made}


def slack_number(steps: float) -> int:
    return _BLANK - 1 - bisect_right(SLACK_STEPS, steps)


@cache
def palette_fill(number: int) -> QColor:
    if number < _BLANK:
        return QColor(_SLACK_COLOURS[_BLANK - 1 - number])
    return QColor(_BLANK_COLOUR if number == _BLANK else product_colour(number))


def product_fill(problem: Problem, product: int) -> QColor:
    own = theme.of_application().colouring == BY_PRODUCT
    return palette_fill(product % len(PALETTE) if own else colour_numbers(problem)[product])
