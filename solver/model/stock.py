"""The stock side of every linear model: stock, backlog, purchases and shortage."""

import math
from collections import defaultdict

import numpy as np

from solver.linear import Model
from solver.problem import Floats, Problem
from solver.scales import scales_of
from solver.tolerances import ROUNDING, TINY

Cell = tuple[int, int]
"""(product, period)"""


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
        self.made_elsewhere = np.zeros_like(problem.demand)
        """By lines that are not in the model."""
        self.storage_room = problem.storage_room.copy()

    def balance(self, product: int, may_be_short: bool) -> None:
        problem, model = self.problem, self.model
        unit, holding = float(self.scales.quantity[product]), problem.holding_price[product].tolist()
        late = problem.backlog_price[product].tolist()
        due = (problem.demand[product] - self.made_elsewhere[product]).tolist()
        due[0] -= problem.opening_stock[product]
        prices = problem.external_cost[product].tolist()
        before: list[tuple[int, float]] = []
        for period, price in enumerate(prices):
            cell = product, period
            self.stock[cell] = model.variable(cost=holding[period], unit=unit)
            level = [(self.stock[cell], 1.0)]
            inflow = [(variable, 1.0) for variable in self.supply.get(cell, ())]
            if math.isfinite(late[period]):
                self.backlog[cell] = model.variable(cost=late[period], unit=unit)
                level.append((self.backlog[cell], -1.0))
            if math.isfinite(price):
                self.external[cell] = model.variable(cost=price, unit=unit)
                inflow.append((self.external[cell], 1.0))
            elif math.isinf(late[period]) and may_be_short and due[period] > 0:
                self.short[cell] = model.variable(0, due[period], unit=unit)
                inflow.append((self.short[cell], 1.0))
            model.equal([*before, *inflow, *((variable, -sign) for variable, sign in level)], due[period])
            before = level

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
