"""What several products that run out have in common. It is quick enough to follow every edit, unlike `causes`."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lotline.why.lacks import lacking_components
from solver import Evaluation

_FULL = 0.93
"""The share of its time from which a line is called full: what is left lies between runs, in bits."""


class SharedCause(NamedTuple):
    """A component that is lacking, or else the lines that could make the product, all of them full."""

    component: int | None
    lines: tuple[int, ...] = ()


def by_cause(evaluation: Evaluation, first_unmet: Mapping[int, int]) -> dict[SharedCause, list[int]]:
    """The products of `first_unmet`, which has the period in which each runs out. Some have no such cause."""
    problem, groups = evaluation.problem, defaultdict(list)
    capacity = np.array([line.capacity for line in problem.lines])
    is_full = evaluation.used.cumsum(axis=1) >= _FULL * capacity.cumsum(axis=1)
    for product, period in first_unmet.items():
        lines = tuple(at for at, line in enumerate(problem.lines) if product in line.rates)
        units = float((evaluation.backlog + evaluation.short)[product, period])
        if lines and is_full[lines, period].all():
            groups[SharedCause(None, lines)].append(product)
        elif (component := _lacking(evaluation, product, period, units)) is not None:
            groups[SharedCause(component)].append(product)
    return groups


def _lacking(evaluation: Evaluation, product: int, period: int, units: float) -> int | None:
    """The one that is furthest upstream. What is not made at all comes before what the lines could make more of."""
    problem, found = evaluation.problem, []
    takes = dict(problem.products[product].components)
    for component in lacking_components(evaluation, product, period, units):
        further = _lacking(evaluation, component, period, units * takes[component])
        found.append(component if further is None else further)
    return min(found, key=lambda at: at in problem.made_products, default=None)
