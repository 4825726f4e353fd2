"""A quick proven bound, for plants of any size.

Demand and capacity are given prices instead of being kept, which leaves one small dynamic programme per machine. Any
prices give a bound; the volume algorithm of Barahona and Anbil looks for good ones. Min lots, lot and stock limits
and idle cost are left out, which can only lower the bound.
"""

import math
import time
from collections.abc import Iterator

import numpy as np

from solver.best.bounds.echelon import echelon_problem, rising_requirement
from solver.best.native import loader
from solver.best.native.records import NODE, SUBPROBLEM, VISIT, WAITING, Records, Subproblems
from solver.best.plant import Plant
from solver.evaluation import Evaluation
from solver.problem import Floats
from solver.scheduling.machines import Machine
from solver.tolerances import ROUNDING, TINY

_LEAST_STEP = 1e-5
_CLOSED = 1e100
"""The price of time in a period that has none."""


def lagrangian_bounds(plant: Plant, plan: Evaluation, seconds: float) -> Iterator[float]:
    """Yields a rising bound for plans no shorter than this one, until it stalls or time is up."""
    deadline, reported = time.monotonic() + seconds, 0.0
    dual = _Dual(plant, plan.shortage)
    prices = dual.first_prices()
    best, direction = dual.value(prices)
    boldness, failures = 0.1, 0
    while time.monotonic() < deadline and boldness > _LEAST_STEP:
        direction[(prices <= 0) & (direction < 0)] = 0
        # The plan may be far from the best, so the step aims only a little above the bound.
        aim = min(plan.cost - best, 0.1 * max(abs(best), 0.1 * plan.cost)) if plan.cost > best else 1e-3 * plan.cost
        trial = np.maximum(prices + boldness * aim / max(float(direction @ direction), TINY) * direction, 0)
        value, slope = dual.value(trial)
        gap = slope - direction
        share = np.clip(-(direction @ gap) / max(float(gap @ gap), TINY), 0.01, 0.1)
        if value > best:
            prices, best, failures = trial, value, 0
            boldness = min(boldness * (1.1 if slope @ direction > 0 else 1), 2.0)
        elif (failures := failures + 1) % 20 == 0:
            boldness *= 0.66
        direction += share * gap
        if time.monotonic() > reported + 0.5:
            reported = time.monotonic()
            yield best * (1 - ROUNDING)
    yield best * (1 - ROUNDING)


class _Dual:
    """Prices are in one vector, in money: each demand's whole worth, then each line period's whole capacity."""

    def __init__(self, plant: Plant, short: float) -> None:
        problem = self.problem = echelon_problem(plant.problem, short > 0)
        periods, holding = len(problem.periods), problem.holding_price
        # A safety stock that is worth holding counts as demand, which may be late at the cost of missing it.
        safety = np.where(problem.safety_price > holding, problem.safety_target, 0)
        late = np.minimum(problem.backlog_price, np.where(safety > 0, problem.safety_price - holding, math.inf))
        needed = safety - problem.position
        self.demand = rising_requirement(problem, needed)
        self.constant = float((holding * (self.demand.cumsum(axis=1) - needed + safety)).sum())
        self.otherwise = _cost_without_making(problem.external_cost, holding, late)
        if short > 0:
            price = plant.scales.short_price / 100
            lost = np.where(
                np.isinf(problem.backlog_cost)[:, None] & ~problem.must_be_bought,
                price * problem.priority[:, None],
                math.inf,
            )
            self.otherwise = np.minimum(self.otherwise, _cost_without_making(lost, holding, late))
            self.constant -= price * short
        waiting = np.zeros(holding.shape, WAITING)
        waiting["held"] = problem.held_until
        # A finite stand-in for "cannot be late" only lowers the bound.
        waiting["late"][:, 1:] = np.minimum(late, 100 * plant.scales.short_price).cumsum(axis=1)[:, :-1]
        self.capacity = np.array([line.capacity for line in problem.lines])
        self.period_length = np.maximum(self.capacity.max(axis=1, keepdims=True), TINY)
        self.split_time = np.zeros((len(problem.lines), 1))
        for machine in plant.machines if not problem.strict_periods else ():
            self.split_time[machine.index] = max(self.split_time[machine.index, 0], machine.longest_changeover)
        trees = [_nodes(plant, machine) for machine in plant.machines]
        starts = np.cumsum([0, *map(len, trees)])
        machines = [
            (
                machine.index,
                machine.periods.start,
                machine.periods.stop,
                start,
                machine.origin,
                len(tree),
                _may_rest(machine),
            )
            for machine, tree, start in zip(plant.machines, trees, starts, strict=False)
        ]
        visits = np.zeros((periods, max(map(len, trees))), VISIT)
        self.subproblems = Subproblems(
            np.array(machines, SUBPROBLEM), np.concatenate(trees), self.demand, waiting, visits
        )

    def first_prices(self) -> Floats:
        nodes = self.subproblems.nodes[self.subproblems.nodes["product"] >= 0]
        unit_cost = np.full(len(self.demand), math.inf)
        np.minimum.at(unit_cost, nodes["product"], nodes["unit_cost"])
        worth = np.minimum(unit_cost[:, None] + self.problem.holding_price, self.otherwise)
        return np.concatenate(
            [(np.where(np.isfinite(worth), worth, 0) * self.demand).ravel(), np.zeros(self.capacity.size)]
        )

    def value(self, prices: Floats) -> tuple[float, Floats]:
        """The bound that these prices prove, and its slope."""
        worth = prices[: self.demand.size].reshape(self.demand.shape) / np.maximum(self.demand, TINY**2)
        time_price = prices[self.demand.size :].reshape(self.capacity.shape) / self.period_length
        served, used = np.zeros_like(self.demand), np.zeros_like(self.capacity)
        earned = loader.call(
            "earnings", self.subproblems, worth, np.where(self.capacity > 0, time_price, _CLOSED), served, used
        )
        # One changeover can be begun in the period before, where time is cheaper there.
        moved = self.split_time * (np.diff(time_price, axis=1) > 0)
        used[:, :-1] += moved
        used[:, 1:] -= moved
        earned += float((moved * np.diff(time_price, axis=1)).sum())
        paid = (np.minimum(worth, self.otherwise) * self.demand).sum() - (time_price * self.capacity).sum()
        unmet = ((worth < self.otherwise) - served) * (self.demand > 0)
        slope = np.concatenate([unmet.ravel(), ((used - self.capacity) / self.period_length).ravel()])
        return self.constant + float(paid) - earned, slope


def _may_rest(machine: Machine) -> bool:
    return machine.first_slot == machine.origin


def _cost_without_making(price: Floats, holding: Floats, late: Floats) -> Floats:
    """The least cost of a unit due in each period that is got at `price` in any period, or owed to the end."""
    cost = np.column_stack([price, np.zeros(len(price))])
    for period in range(price.shape[1] - 1, -1, -1):
        cost[:, period] = np.minimum(cost[:, period], cost[:, period + 1] + late[:, period])
    for period in range(1, price.shape[1]):
        cost[:, period] = np.minimum(cost[:, period], cost[:, period - 1] + holding[:, period - 1])
    return cost[:, :-1]


def _nodes(plant: Plant, machine: Machine) -> Records:
    """A node pays on entry for leaving it too. The first setup is only left, and the last only entered."""
    count = len(machine.products)
    members = (
        [[slot] for slot in range(count)]
        + [list(group) for group in plant.clusters(machine).groups()]
        + [list(range(count))]
    )
    nodes = np.zeros(len(members), NODE)
    nodes["product"] = -1
    nodes["product"][:count], nodes["pace"][:count] = machine.products, machine.pace
    nodes["unit_cost"][:count] = [rate.unit_cost for rate in machine.rates]
    top = np.arange(count)
    for node in range(count, len(members)):
        nodes["parent"][top[members[node]]] = node
        top[members[node]] = node
    entering, rest = _weights(machine.setup_cost, members[:-1])
    leaving, _ = _weights(rest.T, members[:-1])
    nodes["cost"][:-1] = entering + leaving
    nodes["time"][:-1], _ = _weights(machine.setup_time, members[:-1])
    closing = np.zeros(count)
    for inside, weight in zip(members, leaving, strict=False):
        closing[inside] += weight
    first = machine.origin_cost if _may_rest(machine) else np.where(np.arange(count) == machine.first_slot, 0, math.inf)
    nodes["opening"][:count], nodes["closing"][:count] = first + closing, closing
    return nodes


def _weights(matrix: Floats, members: list[list[int]]) -> tuple[Floats, Floats]:
    """Shares changeovers out among the nodes they enter, groups first; returns the shares and what is left over."""
    left, weights = matrix.copy(), np.zeros(len(members))
    np.fill_diagonal(left, math.inf)
    for node, spare_the_parts in [
        *((node, True) for node in reversed(range(len(members)))),
        *((node, False) for node in range(len(members))),
    ]:
        inside = members[node]
        entering = np.ix_(np.delete(np.arange(len(left)), inside), np.array(inside))
        within = left[np.ix_(inside, inside)].min() if spare_the_parts and len(inside) > 1 else 0.0
        least = left[entering].min(initial=math.inf)
        if within < least < math.inf:
            weights[node] += least - within
            left[entering] -= least - within
    return weights, left
