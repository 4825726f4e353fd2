"""The cheapest changeovers to lengthen, so that a line never runs too long without a cleaning."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from solver.breach import exceeds
from solver.problem import Cleaning

_OVERDUE = 1e6
"""The price of running too long, where nothing else is left: more than all cleanings together."""


class Place(NamedTuple):
    """The start of a run."""

    making: float
    """The run's production time."""
    price: float
    """Of a cleaning there; infinite where there can be none."""
    certain: bool = False


def cheapest_places(cleaning: Cleaning, places: Sequence[Place]) -> list[bool]:
    """By run, whether it begins with a cleaning. A shortest path from one cleaning to the next."""
    count = len(places)
    least, before = {-1: 0.0}, {}
    for first in range(-1, count):
        if first not in least:
            continue
        running = cleaning.running if first < 0 else places[first].making
        made = first >= 0 and running > 0
        for following in range(first + 1, count + 1):
            place = places[following] if following < count else Place(0.0, 0.0, True)
            overdue = made and exceeds(running, cleaning.every)
            if place.certain or place.price < math.inf:
                price = (
                    least[first]
                    + (0.0 if place.certain else place.price)
                    + overdue * _OVERDUE * running / cleaning.every
                )
                if price < least.get(following, math.inf):
                    least[following], before[following] = price, first
                if place.certain or overdue:
                    break
            running, made = running + place.making, made or place.making > 0
    cleaned, at = [False] * count, before[count]
    while at >= 0:
        cleaned[at], at = True, before[at]
    return cleaned
