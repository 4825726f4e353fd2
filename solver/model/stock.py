"""The stock side of every linear model: stock, backlog, purchases and shortage."""

import math
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.model.linear import Model, Sum, scaled
from solver.model.scales import scales_of
from solver.problem import Floats, Problem
from solver.shifts import ShiftKey, seconds_in_periods
from solver.tolerances import ROUNDING, RULE_SLACK, TINY

Cell = tuple[int, int]
"""(product, period)"""
_EXACT_UP_TO = 100
"""Products × periods."""


class Work(NamedTuple):
    """Line time. `product` is None for a changeover whose product is not known."""

    line: int
    period: int
    product: int | None
    changing: bool
    variable: int
    time: float


class UndecidedTime(NamedTuple):
    """What a line's period loses unless its optional shifts are worked."""

    added: Sum
    """By each shift's variable, the time that it alone has."""
    own: float
    """All of that."""
    shared: float
    """What several have."""


class StockModel:
    """Lines register their quantities in `supply`; `balance` then adds a product's rows."""

    def __init__(self, model: Model, problem: Problem) -> None:
        self.model, self.problem, self.scales = model, problem, scales_of(problem)
        model.cost_unit = self.scales.cost / 16
        self.supply: dict[Cell, list[int]] = defaultdict(list)
        self.stock: dict[Cell, int] = {}
        self.backlog: dict[Cell, int] = {}
        self.external: dict[Cell, int] = {}
        self.short: dict[Cell, int] = {}
        self.below_target: dict[Cell, int] = {}
        self.balances: dict[Cell, int] = {}
        """The rows."""
        self.made_elsewhere = np.zeros_like(problem.demand)
        """By lines that are not in the model."""
        self.work: list[Work] = []
        """Registered only where the plant has crews or tools."""
        self.most_stored = problem.most_stored.copy()
        self.storage_rows: dict[int, int] = {}
        """By period."""
        self.shifts: dict[ShiftKey, int] = {}
        """1 if it is worked, for the optional shifts that the model decides."""
        for key in problem.undecided_shifts:
            self.shifts[key] = model.variable(0, 1, problem.optional_shifts[key].cost, integer=True)

    @property
    def is_small(self) -> bool:
        """Whole-number choices are then solved to the end."""
        return self.problem.demand.size <= _EXACT_UP_TO

    @cached_property
    def undecided_time(self) -> dict[tuple[int, int], UndecidedTime]:
        """By line and period."""
        problem, found = self.problem, {}
        for index, line in enumerate(problem.lines):
            if (offers := line.offers) is None or not offers.undecided:
                continue
            sets = [offers.worked, offers.worked - offers.undecided]
            sets += [offers.worked - {start} for start in sorted(offers.undecided)]
            times = np.array([seconds_in_periods(offers.spans_of(each), problem.period_dates or ()) for each in sets])
            variables = [self.shifts[index, start] for start in sorted(offers.undecided)]
            for period, (most, *own) in enumerate(((times[0] - times[1:]) / problem.axis_unit).T.tolist()):
                if most > 0:
                    added = [(variable, time) for variable, time in zip(variables, own, strict=True) if time > 0]
                    found[index, period] = UndecidedTime(added, sum(own), max(most - sum(own), 0.0))
        return found

    @cached_property
    def _used_elsewhere(self) -> Floats:
        return self.problem.consumed(self.made_elsewhere)

    def used(self, cell: Cell) -> Sum:
        """As a component, by the lines in the model."""
        parents = self.problem.parents[cell[0]]
        return [(made, quantity) for parent, quantity in parents for made in self.supply.get((parent, cell[1]), ())]

    def balance(self, product: int, may_be_short: bool) -> None:
        problem, model = self.problem, self.model
        unit, holding = float(self.scales.quantity[product]), problem.holding_price[product].tolist()
        late = problem.backlog_price[product].tolist()
        owed = problem.demand[product].copy()
        owed[0] -= problem.opening_stock[product]
        due = (owed - problem.receipts[product] - self.made_elsewhere[product] + self._used_elsewhere[product]).tolist()
        # A component's stock may go into its parents, and leave all its own demand short.
        owed[0] += max(problem.opening_stock[product], 0)
        most_short = owed.tolist() if problem.parents[product] else due
        prices, must_be_bought = problem.external_cost[product].tolist(), problem.must_be_bought[product].tolist()
        before: list[tuple[int, float]] = []
        for period, price in enumerate(prices):
            cell = product, period
            self.stock[cell] = model.variable(cost=holding[period], unit=unit)
            level = [(self.stock[cell], 1.0)]
            inflow = [(variable, 1.0) for variable in self.supply.get(cell, ())]
            inflow += scaled(self.used(cell), -1)
            if math.isfinite(late[period]):
                self.backlog[cell] = model.variable(cost=late[period], unit=unit)
                level.append((self.backlog[cell], -1.0))
            if math.isfinite(price):
                self.external[cell] = model.variable(cost=price, unit=unit)
                inflow.append((self.external[cell], 1.0))
            if not must_be_bought[period] and math.isinf(late[period]) and may_be_short and most_short[period] > 0:
                self.short[cell] = model.variable(0, most_short[period], unit=unit)
                inflow.append((self.short[cell], 1.0))
            outflow = ((variable, -sign) for variable, sign in level)
            self.balances[cell] = model.equal([*before, *inflow, *outflow], due[period])
            before = level

    @property
    def _weights(self) -> dict[int, float]:
        return {variable: float(self.problem.priority[product]) for (product, _), variable in self.short.items()}

    def price_shortage(self, price: float) -> None:
        for variable, weight in self._weights.items():
            self.model.cost[variable] = price * weight

    def limit_shortage(self, most: float) -> int:
        return self.model.row(self._weights.items(), upper=most * (1 + ROUNDING))

    def limit_unmet(self, most: Floats | None) -> None:
        """Limits backlog and shortage, less closing stock, by product and period."""
        for cell in self.stock if most is not None else ():
            if most is not None and math.isfinite(most[cell]):
                unmet = [(own[cell], 1.0) for own in (self.backlog, self.short) if cell in own]
                # Stock beside a shortage would be kept for later, which the rules do not allow.
                held = [(self.stock[cell], -1.0)] if most[cell] < 0 else []
                self.model.row([*unmet, *held], upper=float(most[cell]))

    def shortage(self, values: Floats) -> float:
        return float(sum(values[variable] * weight for variable, weight in self._weights.items()))

    def count_only_shortage(self, model: Model) -> Model:
        """A model with the same rows, whose objective is the shortage."""
        return model.with_objective(self._weights, float(self.scales.quantity.min()))

    def worked_shifts(self, values: Floats) -> frozenset[ShiftKey]:
        return self.problem.worked_shifts - {key for key, worked in self.shifts.items() if values[worked] < 0.5}

    def purchases(self, values: Floats) -> Floats:
        bought = np.zeros_like(self.problem.demand)
        for cell, variable in self.external.items():
            bought[cell] = values[variable]
        if self.problem.whole_units:
            bought = np.where(np.abs(bought - bought.round()) < RULE_SLACK, bought.round(), bought)
        return np.where(bought > 10 * TINY * self.scales.quantity[:, None], bought, 0.0)
