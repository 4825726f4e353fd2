"""The stock side of the forward pass: what is at hand, what must be bought, and what overfills a store."""

import math

import numpy as np

from solver.breach import exceeds, with_tolerance
from solver.plan import Lot
from solver.problem import Floats, Problem
from solver.scheduling.availability import Availability
from solver.scheduling.layout import makeable
from solver.scheduling.locks import is_kept_lot
from solver.scheduling.placed import Placed
from solver.scheduling.purchases import lot_above, lot_below
from solver.scheduling.timetable import level_curve
from solver.stock import rounding_slack
from solver.tolerances import LP_NOISE, ROUNDING


def bought_as_needed(problem: Problem, component: int) -> bool:
    """Otherwise only what the plan buys is there, since a whole purchase lot might not find room."""
    limited = problem.storage_limit < math.inf or np.isfinite(problem.stock_limit[component]).any()
    return not (problem.products[component].bought_in_lots and limited)


class Stores:
    """Unless it `trims`, it buys nothing and cuts nothing."""

    def __init__(self, problem: Problem, bought: Floats, trims: bool) -> None:
        self.problem, self.bought, self.trims = problem, bought.copy(), trims
        self.ahead = bought.copy()
        """The purchases that were given, less what overfills a store."""
        self.level, self.slack = problem.opening_stock.copy(), rounding_slack(problem)
        self.stock, self.made = np.zeros_like(problem.demand), np.zeros(len(problem.products))
        self.makers: list[list[Placed]] = [[] for _ in problem.products]
        self.period = 0
        self.for_sale: dict[int, float] = {}
        self._as_needed = [each for each in problem.component_order if trims and bought_as_needed(problem, each)]

    def open(self, period: int, free: Availability) -> None:
        problem, self.period = self.problem, period
        at_hand = np.maximum(self.level, 0) + problem.receipts[:, period] + self.bought[:, period]
        free.open(period, {component: float(at_hand[component]) for component in problem.component_order})
        for_sale = (each for each in self._as_needed if problem.external_cost[each, period] < math.inf)
        self.for_sale = {component: free.base.pop(component) for component in for_sale}
        self.made[:] = 0

    def take_in(self, run: Placed, lot: Lot) -> None:
        if len(run.lots) == 1:
            self.makers[run.plan.product].append(run)
        self.made[run.plan.product] += lot.quantity

    def close(self, free: Availability) -> None:
        problem, period = self.problem, self.period
        for component, base in self.for_sale.items():
            lacking = -min((level for _, level in level_curve(base, free.flows[component])), default=0.0)
            if lacking > ROUNDING:
                self.bought[component, period] += math.ceil(lacking - LP_NOISE) if problem.whole_units else lacking
                if (product := problem.products[component]).bought_in_lots:
                    self.bought[component, period] = lot_above(problem, product, self.bought[component, period])
        used = problem.consumed(self.made[:, None])[:, 0]
        self.level += (
            problem.receipts[:, period] + self.bought[:, period] + self.made - used - problem.demand[:, period]
        )
        self.level[np.abs(self.level) <= self.slack] = 0  # as the evaluator does
        if problem.whole_units:
            # What is lacking will be bought in whole units, and the part of a unit that is left over takes room.
            buys = (self.level < 0) & problem.must_be_bought[:, period] & np.isinf(problem.backlog_cost)
            self.level[buys] %= 1
        self.level = np.where(np.isfinite(problem.backlog_cost), self.level, np.maximum(self.level, 0))
        stock, limit = self.stock[:, period], problem.most_stock[:, period]
        stock[:] = np.maximum(self.level, 0)
        for product in np.flatnonzero(stock > with_tolerance(limit)).tolist() if self.trims else ():
            self._cut(product, stock[product] - limit[product], or_drop=True)
        for or_drop in (False, True) if self.trims else ():
            if exceeds(stock.sum(), problem.most_stored[period]):
                for product in np.argsort(problem.opening_left[:, period] - stock).tolist():
                    if (excess := stock.sum() - problem.most_stored[period]) > 0:
                        self._cut(product, min(excess, stock[product]), or_drop=or_drop)

    def _cut(self, product: int, excess: float, *, or_drop: bool) -> None:
        """Notes that the latest rows should make less, and goes on as if they had."""
        rows = [(lot, run) for run in self.makers[product] for lot in run.lots if lot.quantity > run.cuts[lot.period]]
        rows = sorted((row for row in rows if not is_kept_lot(self.problem, row[0])), key=lambda row: -row[0].period)
        excess = math.ceil(excess - LP_NOISE) if self.problem.whole_units else excess
        for period in np.flatnonzero(self.ahead[product, : self.period + 1])[::-1].tolist():
            less = min(excess, bought := self.ahead[product, period])
            if self.problem.products[product].bought_in_lots and less > 0:
                less = bought - lot_below(self.problem, self.problem.products[product], bought - less)
            self.ahead[product, period] -= less
            self._lower_stock(product, period, less)
            excess = max(excess - less, 0.0)
        for keeps_lot_rules in (True, False) if or_drop else (True,):
            for lot, run in rows:
                stock = self.stock[product, lot.period : self.period + 1]
                less = min(excess, lot.quantity - run.cuts[lot.period])
                if keeps_lot_rules:
                    less = min(
                        less,
                        max(run.made, run.plan.quantity) - sum(run.cuts.values()) - run.least,
                        stock[:-1].min(initial=math.inf),
                    )
                    less = makeable(self.problem, less)
                if less > ROUNDING:
                    run.cuts[lot.period] += less
                    self._lower_stock(product, lot.period, less)
                    excess -= less

    def _lower_stock(self, product: int, since: int, less: float) -> None:
        stock = self.stock[product, since : self.period + 1]
        stock[:] = np.maximum(stock - less, 0)
        self.level[product] -= less
