"""The problem as the parts of `best` see it, prepared once in each process."""

import math
import random
from collections.abc import Collection
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.best.search.clusters import ClusterTree, changeover_effort, cluster_tree
from solver.best.search.unit_lots import unit_lots
from solver.model.scales import scales_of
from solver.plan import Runs
from solver.problem import Floats, Ints, Problem
from solver.scheduling.locks import Locks
from solver.scheduling.machines import Machine, machines_of

_EXACT_UP_TO = 400
"""Changeover variables up to which the tight model spells out every rule."""
_LP_UP_TO = 25_000
"""Changeover variables up to which its LP takes seconds."""


class Plant:
    def __init__(self, problem: Problem, locks: Locks) -> None:
        self.problem, self.locks, self.scales = problem, locks, scales_of(problem)
        self.machines = machines_of(problem)
        self.stage: int | None = None
        """Where only that stage's products move, and what earlier stages make is there for free."""
        self._by_matrix: dict[int, tuple[Floats, ClusterTree]] = {}

    @cached_property
    def size(self) -> int:
        """The changeover variables of the whole tight model."""
        return sum(len(machine.products) ** 2 * len(machine.periods) for machine in self.machines)

    @property
    def tiny(self) -> bool:
        return self.size <= _EXACT_UP_TO

    @property
    def whole_model_fits(self) -> bool:
        return self.size <= _LP_UP_TO

    @cached_property
    def machines_making(self) -> list[list[Machine]]:
        machines: list[list[Machine]] = [[] for _ in self.problem.products]
        for machine in self.machines:
            for product in machine.products:
                machines[product].append(machine)
        return machines

    @cached_property
    def has_lot_multiples(self) -> bool:
        return any(rate.lot_multiple for machine in self.machines for rate in machine.rates)

    @cached_property
    def unit_lots(self) -> Floats | None:
        return unit_lots(self.problem, self.machines)

    @cached_property
    def must_be_on_time(self) -> NDArray[np.bool_]:
        """By product: it can be neither late nor bought."""
        strict = np.isinf(self.problem.backlog_cost) & np.isinf(self.problem.external_cost).all(axis=1)
        strict[self.only_components] = False
        return np.asarray(strict)

    @cached_property
    def lateness_price(self) -> Floats:
        """By product: about what a unit costs that is a period late. A component holds up its parents."""
        problem, usual = self.problem, self.scales.cost / self.scales.quantity
        price = np.minimum(np.minimum(problem.backlog_cost, problem.external_cost.min(axis=1)), 30 * usual)
        price = np.where(np.isfinite(problem.backlog_cost), problem.backlog_cost, price) + problem.safety_cost
        for component in problem.component_order:
            price[component] = max(price[parent] / quantity for parent, quantity in problem.parents[component])
        return np.asarray(price)

    @cached_property
    def credit_price(self) -> Floats:
        """By product: what the annealer charges for a unit that is used a period too soon."""
        price = 2 * np.maximum(self.lateness_price, self.scales.cost / self.scales.quantity)
        if self.stage is not None:
            price[(self.stages > self.stage) & np.array([bool(own) for own in self.machines_making])] = 0.0
        return np.asarray(price)

    @cached_property
    def line_time_price(self) -> float:
        """What the output of one time unit costs if it is a period late."""
        prices = [self.lateness_price[list(machine.products)] / machine.pace for machine in self.machines]
        return float(np.median(np.concatenate(prices))) if prices else 0.0

    @cached_property
    def changeover_time(self) -> float:
        """An ordinary one."""
        times = [each.setup_time[(each.setup_time > 0) & (each.setup_time < math.inf)] for each in self.machines]
        means = [float(own.mean()) for own in times if own.size]
        return sum(means) / len(means) if means else 0.0

    @cached_property
    def only_components(self) -> list[int]:
        """Those with no demand of their own that cannot be bought."""
        problem = self.problem
        own = problem.has_demand | np.isfinite(problem.external_cost).any(axis=1)
        return [component for component in problem.component_order if not own[component]]

    def span(self, runs: Runs) -> int:
        """About the periods that one run's stock lasts, and so how far a stock row should reach."""
        return min(max(round(self.problem.demand.size / max(sum(map(len, runs)), 1)), 4), 24)

    @cached_property
    def stages(self) -> Ints:
        """By product: how many stages come after it."""
        stages = np.zeros(len(self.problem.products), dtype=np.int64)
        for component in self.problem.component_order:
            stages[component] = 1 + max(stages[parent] for parent, _ in self.problem.parents[component])
        return stages

    @cached_property
    def made_stages(self) -> list[int]:
        return sorted({int(self.stages[product]) for machine in self.machines for product in machine.products})

    @property
    def has_stages(self) -> bool:
        return len(self.made_stages) > 1

    def neighbours(self, product: int) -> list[int]:
        """Its components and parents that some line makes."""
        links = (*self.problem.products[product].components, *self.problem.parents[product])
        return [other for other, _ in links if self.machines_making[other]]

    def related_lines(self, count: int, chance: random.Random, among: Collection[int]) -> set[int]:
        """A random line, and others that share products or components with those chosen, as far as there are any."""
        lines = [chance.choice(sorted(among))]
        for _ in range(20 * count):
            if len(lines) < count:
                product = chance.choice(list(self.problem.lines[chance.choice(lines)].rates))
                product = (
                    chance.choice([product, *self.neighbours(product)]) if self.problem.component_order else product
                )
                other = chance.choice(self.machines_making[product]).index
                if other in among and other not in lines:
                    lines.append(other)
        return set(lines)

    @cached_property
    def working_lines(self) -> set[int]:
        return {machine.index for machine in self.machines}

    def effort(self, machine: Machine) -> Floats:
        """How unwelcome each changeover is, counting its time at half the usual cost of changeover time."""
        return self._structure(machine)[0]

    def clusters(self, machine: Machine) -> ClusterTree:
        return self._structure(machine)[1]

    def _structure(self, machine: Machine) -> tuple[Floats, ClusterTree]:
        key = id(machine.setup_cost)
        if key not in self._by_matrix:
            times = machine.setup_time[(machine.setup_time > 0) & (machine.setup_time < math.inf)]
            effort = changeover_effort(machine, 0.5 * self.scales.cost / float(np.mean(times)) if times.size else 0.0)
            self._by_matrix[key] = effort, cluster_tree(effort)
        return self._by_matrix[key]


class PartOfPlant(Plant):
    """What one cooling works on: some of the lines, or the products of one stage."""

    def __init__(self, whole: Plant, lines: Collection[int] | None = None, stage: int | None = None) -> None:
        self.problem, self.locks, self.scales, self.stage = whole.problem, whole.locks, whole.scales, stage
        self.machines = [machine for machine in whole.machines if lines is None or machine.index in lines]
        self._whole = whole

    def _structure(self, machine: Machine) -> tuple[Floats, ClusterTree]:
        return self._whole._structure(machine)
