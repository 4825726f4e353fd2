"""The ordinary size of a problem's figures, so that no method depends on the units they are given in."""

from dataclasses import dataclass

import numpy as np

from solver.problem import Floats, Problem


@dataclass(frozen=True, eq=False)
class Scales:
    quantity: Floats
    """By product."""
    time: float
    cost: float
    """About one changeover, or one period's holding where changeovers are free."""
    short_price: float
    """A price per unit short that outweighs any likely cost of avoiding it."""


def scales_of(problem: Problem) -> Scales:
    everything = _typical(problem.demand) or 1.0
    orders = np.count_nonzero(problem.demand > 0, axis=1)
    quantity = np.where(orders, problem.demand.clip(min=0).sum(axis=1) / np.maximum(orders, 1), everything)
    matrices = {id(line.changeovers): line.changeovers.cost for line in problem.lines}.values()
    setup = _typical(np.array([_typical(matrix) for matrix in matrices]))
    made = max((rate.unit_cost for line in problem.lines for rate in line.rates.values()), default=0.0)
    dearest = (
        len(problem.periods) * (problem.holding_cost.max() + _largest(problem.backlog_cost) + problem.safety_cost.max())
        + _largest(problem.external_cost)
        + made
    )
    cost = setup or _typical(problem.holding_cost * quantity) or dearest * everything or 1.0
    time = _typical(np.array([line.capacity for line in problem.lines])) or 1.0
    return Scales(quantity, time, cost, 100 * float(dearest + cost / np.median(quantity)))


def _typical(values: Floats) -> float:
    positive = values[(values > 0) & np.isfinite(values)]
    return float(positive.mean()) if positive.size else 0.0


def _largest(values: Floats) -> float:
    return float(values[np.isfinite(values)].max(initial=0.0))
