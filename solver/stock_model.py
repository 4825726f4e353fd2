"""The stock side of every linear model: balance, backlog, purchases, shortage, limits and safety stock."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from solver.linear import Model
from solver.problem import Floats, Problem
from solver.scales import scales_of
from solver.tolerances import ROUNDING, TINY

Cell = tuple[int, int]
"""(product, period)"""


class StockModel:
    """Lines register their quantities in `supply`; `close` then adds the rows."""

    def __init__(self, model: Model, problem: Problem) -> None:
        self.model, self.problem, self.scales = model, problem, scales_of(problem)
        model.cost_unit = self.scales.cost / 16
        self.supply: dict[Cell, list[int]] = defaultdict(list)
        self.stock: dict[Cell, int] = {}
        self.backlog: dict[Cell, int] = {}
        self.external: dict[Cell, int] = {}
        self.short: dict[Cell, int] = {}
        self.made_elsewhere = np.zeros_like(problem.demand)
        """By lines that are not in the model."""
        self.storage_room = problem.storage_room.copy()

    def close(self, products: Iterable[int], *, may_be_short: bool, exact: bool) -> None:
        """Unless `exact`, the model may hold safety stock while demand waits, which makes it a relaxation."""
        products = list(products)
        for product in products:
            self._balance(product, may_be_short)
            if self.problem.safety_stock[product] > 0:
                self._safety_stock(product, exact)
        if math.isfinite(self.problem.storage_limit):
            for period, room in enumerate(self.storage_room.tolist()):
                self.model.row([(self.stock[product, period], 1) for product in products], upper=max(room, 0))

    def _balance(self, product: int, may_be_short: bool) -> None:
        problem, model = self.problem, self.model
        unit, holding = float(self.scales.quantity[product]), float(problem.holding_cost[product])
        late_cost = problem.products[product].backlog_cost
        due = (problem.demand[product] - self.made_elsewhere[product]).tolist()
        due[0] -= problem.opening_stock[product]
        limits, prices = problem.stock_limit[product].tolist(), problem.external_cost[product].tolist()
        before: list[tuple[int, float]] = []
        for period, price in enumerate(prices):
            cell = product, period
            self.stock[cell] = model.variable(0, limits[period], holding, unit=unit)
            level = [(self.stock[cell], 1.0)]
            inflow = [(variable, 1.0) for variable in self.supply.get(cell, ())]
            if late_cost is not None:
                self.backlog[cell] = model.variable(cost=late_cost, unit=unit)
                level.append((self.backlog[cell], -1.0))
            if math.isfinite(price):
                self.external[cell] = model.variable(cost=price, unit=unit)
                inflow.append((self.external[cell], 1.0))
            elif late_cost is None and may_be_short and due[period] > 0:
                self.short[cell] = model.variable(0, due[period], unit=unit)
                inflow.append((self.short[cell], 1.0))
            model.equal([*before, *inflow, *((variable, -sign) for variable, sign in level)], due[period])
            before = level

    def _safety_stock(self, product: int, exact: bool) -> None:
        problem, model = self.problem, self.model
        item, unit = problem.products[product], float(self.scales.quantity[product])
        owed_at_most = sum(item.demand) + max(-item.opening_stock, 0)
        tempting = item.safety_cost > item.holding_cost + (item.backlog_cost or 0)
        for period in range(len(problem.periods)):
            cell = product, period
            below = model.variable(0, item.safety_stock, item.safety_cost, unit=unit)
            model.row([(below, 1), (self.stock[cell], 1)], lower=item.safety_stock)
            unmet = self.short.get(cell, self.backlog.get(cell) if tempting else None)
            if unmet is not None:
                # Demand comes first: while any is unmet, the whole target is missed.
                lacking = model.variable(0, 1, integer=exact)
                model.row([(unmet, 1), (lacking, -owed_at_most)], upper=0)
                model.row([(below, 1), (lacking, -item.safety_stock)], lower=0)

    def price_shortage(self, price: float) -> None:
        for variable in self.short.values():
            self.model.cost[variable] = price

    def limit_shortage(self, most: float) -> int:
        return self.model.row([(variable, 1) for variable in self.short.values()], upper=most * (1 + ROUNDING))

    def shortage(self, values: Floats) -> float:
        return float(values[list(self.short.values())].sum())

    def count_only_shortage(self, model: Model) -> Model:
        """A model with the same rows, whose objective is the units short."""
        return model.with_objective(dict.fromkeys(self.short.values(), 1.0), float(self.scales.quantity.min()))

    def purchases(self, values: Floats) -> Floats:
        bought = np.zeros_like(self.problem.demand)
        for cell, variable in self.external.items():
            bought[cell] = values[variable]
        return np.where(bought > 10 * TINY * self.scales.quantity[:, None], bought, 0.0)
