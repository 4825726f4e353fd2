"""What each product must have had by each period, and in which periods the facility-location LP looks for it."""

import numpy as np

from solver.best.bounds.echelon import echelons, rising_requirement
from solver.best.plant import Plant
from solver.evaluation import Evaluation
from solver.problem import Floats
from solver.tolerances import NEGLIGIBLE, TINY

_MOST_SHARES = 80_000
"""Pairs of a requirement and a line's period. Each takes about 3 kB."""


class Requirements:
    """Demand, and safety stock that is worth holding. A component's include those of the products that hold it.

    Arrays are [product, period].
    """

    def __init__(self, plant: Plant, plan: Evaluation) -> None:
        problem = self.problem = plant.problem
        links = [(product, *link) for product, own in enumerate(echelons(problem)) for link in own.items()]
        self.product, self.holder, self.units = map(np.array, zip(*links, strict=True))
        self.target = np.where(problem.safety_price > problem.holding_price, problem.safety_target, 0)
        self.required = rising_requirement(problem, self.echelon(self.target - problem.position))
        self.so_far = self.required.cumsum(axis=1)
        room = self.echelon(problem.most_stock - problem.position)
        self.most_so_far = np.minimum.accumulate(room[:, ::-1], axis=1)[:, ::-1]
        """The most supply that stock limits allow."""
        self.may_lag = self.echelon(1.0 * (np.isfinite(problem.backlog_price) | (self.target > 0))) > 0
        self.held = problem.holding_price[:, ::-1].cumsum(axis=1)[:, ::-1]
        """What a unit costs to hold to the end."""
        inside = (sum(units * self.held[part] for part, units in each.components) for each in problem.products)
        self.added = np.maximum([own - parts for own, parts in zip(self.held, inside, strict=True)], 0)
        """What of that is not its components'."""
        self._reach(plant, plan)

    def echelon(self, values: Floats) -> Floats:
        total = np.zeros_like(self.problem.demand)
        np.add.at(total, self.product, self.units[:, None] * values[self.holder])
        return total

    def _reach(self, plant: Plant, plan: Evaluation) -> None:
        """The `first` and `last` period in which a requirement is followed. A shorter reach only weakens the bound."""
        problem, scales, (products, periods) = self.problem, plant.scales, self.required.shape
        runs = np.bincount([run.product for runs in plan.plan.runs for run in runs], minlength=products)
        ends, due = np.cumsum(problem.period_weights or np.ones(periods)), np.arange(periods)
        cycle = ends[-1] / np.maximum(runs, 1)
        economic_cycle = np.sqrt(2 * scales.cost / np.maximum(problem.holding_cost * scales.quantity, TINY))
        early = np.clip(economic_cycle, cycle, 2 * cycle)[:, None]
        lags = self.echelon(plan.backlog + np.maximum(problem.safety_target - plan.stock, 0)) > NEGLIGIBLE
        late = ((0.3 + 2 * lags.mean(axis=1)) * cycle)[:, None]
        lines = np.array([len({machine.index for machine in own}) for own in plant.machines_making])[:, None]
        for part in 0.7 ** np.arange(12):
            self.first = np.minimum(np.searchsorted(ends, ends - part * early), np.maximum(due - 2, 0))
            last = np.minimum(np.maximum(np.searchsorted(ends, ends + part * late), due + 1), periods - 1)
            self.last = np.where(self.may_lag, last, due)
            if ((self.last - self.first + 1) * lines)[self.required > 0].sum() <= _MOST_SHARES:
                break
