"""The ordinary size of a problem's figures, so that no method depends on the units they are given in."""

from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.problem import Floats, Problem

_STOCK_WEIGHT = 0.1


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
    # By the workbook's periods, so that planning by day changes no size.
    demand = np.add.reduceat(problem.gross_demand, np.flatnonzero(np.diff(problem.columns, prepend=-1)), axis=1)
    everything = _typical(demand) or 1.0
    orders = np.count_nonzero(demand > 0, axis=1)
    quantity = np.where(orders, demand.clip(min=0).sum(axis=1) / np.maximum(orders, 1), everything)
    matrices = {id(line.changeovers): line.changeovers.cost for line in problem.lines}.values()
    setup = _typical(np.array([_typical(matrix) for matrix in matrices]))
    made = max((rate.unit_cost for line in problem.lines for rate in line.rates.values()), default=0.0)
    dearest = (
        sum(problem.period_weights or [len(problem.periods)])
        * (problem.holding_cost.max() + _largest(problem.backlog_cost) + problem.safety_cost.max())
        + _largest(problem.external_cost)
        + made
    )
    cost = setup or _typical(problem.holding_cost * quantity) or dearest * everything or 1.0
    time = _typical(np.array([line.capacity for line in problem.lines])) or 1.0
    return Scales(quantity, time, cost, 100 * float(dearest * _depth(problem) + cost / np.median(quantity)))


def _depth(problem: Problem) -> float:
    """How many units, of it and its components, one unit of a product takes at most."""
    units = np.ones(len(problem.products))
    for component in reversed(problem.component_order):
        for parent, quantity in problem.parents[component]:
            units[parent] += quantity * units[component]
    return float(units.max())


class TimePrices(NamedTuple):
    holding: Floats
    """[product, period]"""
    changeover: float
    """On top of its time, so that one that takes none still counts."""


def time_prices(problem: Problem) -> TimePrices:
    """Stock and changeovers in line time, as in a workbook with no costs."""
    pace = np.full(len(problem.products), np.inf)
    for line in problem.lines:
        made = list(line.rates)
        pace[made] = np.minimum(pace[made], [rate.time_per_unit for rate in line.rates.values()])
    weeks = np.ones(len(problem.periods))
    if dates := problem.period_dates:
        weeks = np.array([(end - start) / timedelta(days=7) for start, end in pairwise(dates)])
    time = _typical(np.array([line.capacity for line in problem.lines]))
    return TimePrices(_STOCK_WEIGHT * np.outer(np.where(np.isfinite(pace), pace, 0), weeks), 0.001 * time)


def _typical(values: Floats) -> float:
    positive = values[(values > 0) & np.isfinite(values)]
    return float(positive.mean()) if positive.size else 0.0


def _largest(values: Floats) -> float:
    return float(values[np.isfinite(values)].max(initial=0.0))
