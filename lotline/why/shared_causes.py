"""What several products that run out have in common. It is quick enough to follow every edit, unlike `causes`."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from lotline.why.lacks import lacking_components
from solver import Evaluation
from solver.tolerances import UNSEEN

_FULL = 0.93
"""The share of its time from which a line is called full: what is left lies between runs, in bits."""


class SharedCause(NamedTuple):
    """A bought component that is lacking, or else the lines that could make what is wanted, all of them full."""

    component: int | None
    lines: tuple[int, ...] = ()


def by_cause(evaluation: Evaluation, first_unmet: Mapping[int, int]) -> dict[SharedCause, list[int]]:
    """The products of `first_unmet`, which has the period in which each runs out. Some have no such cause."""
    problem, groups, unmet = evaluation.problem, defaultdict(list), evaluation.backlog + evaluation.short
    capacity = np.array([line.capacity for line in problem.lines]).cumsum(axis=1)
    has_room = evaluation.used.cumsum(axis=1) < _FULL * capacity

    def causes(product: int, period: int, units: float, until: int | None) -> Iterator[SharedCause]:
        """Its own, then those of the components that it lacks."""
        lines = tuple(at for at, line in enumerate(problem.lines) if product in line.rates and capacity[at, period])
        if lines and not has_room[lines, period].any():
            yield SharedCause(None, lines)
        takes = dict(problem.products[product].components)
        for component in lacking_components(evaluation, product, period, units, until):
            if component in problem.made_products:
                yield from causes(component, period, units * takes[component], until)
            else:
                yield SharedCause(component)

    for product, period in first_unmet.items():
        caught_up = np.flatnonzero(evaluation.backlog[product, period:] <= UNSEEN)
        until = period + int(caught_up[0]) if len(caught_up) and caught_up[0] else None
        found = causes(product, period, float(unmet[product, period]), until)
        # More line time is of no use while a material is missing.
        if cause := min(found, key=lambda each: each.component is None, default=None):
            groups[cause].append(product)
    return groups
