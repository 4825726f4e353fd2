"""The stock balance that all three models of the thesis share.

It is the textbook's, in the workbook's units and without plant rules, which is why it is not `solver.model.stock`.
"""

import math
from collections import defaultdict

import numpy as np

from solver.model.linear import Model
from solver.problem import Floats, Problem
from solver.tolerances import LP_NOISE, ROUNDING

Cell = tuple[int, int]
"""(product, period)"""


class StockRows:
    """Add what is made to `made`, then call `balance`. Shortage is held at zero until it is allowed."""

    def __init__(self, model: Model, problem: Problem) -> None:
        self._model, self._problem = model, problem
        self.made: dict[Cell, list[tuple[int, float]]] = defaultdict(list)
        self.stock: dict[Cell, int] = {}
        self.bought: dict[Cell, int] = {}
        self.backlog: dict[Cell, int] = {}
        self.short: dict[Cell, int] = {}

    def balance(self) -> None:
        model = self._model
        for index, product in enumerate(self._problem.products):
            net_before: list[tuple[int, float]] = []
            for period, demand in enumerate(product.demand):
                cell, price = (index, period), float(self._problem.external_cost[index, period])
                self.stock[cell] = model.variable(cost=product.holding_cost)
                net, supply = [(self.stock[cell], 1.0)], list(self.made[cell])
                if price < math.inf:
                    self.bought[cell] = model.variable(cost=price)
                    supply.append((self.bought[cell], 1.0))
                if product.backlog_cost is not None:
                    self.backlog[cell] = model.variable(cost=product.backlog_cost)
                    net.append((self.backlog[cell], -1.0))
                elif price == math.inf:
                    self.short[cell] = model.variable(upper=0.0)
                    supply.append((self.short[cell], 1.0))
                due = demand if period else demand - product.opening_stock
                model.equal([*net_before, *supply, *((variable, -sign) for variable, sign in net)], due)
                net_before = net

    def limit_storage(self) -> None:
        products = range(len(self._problem.products))
        for period, room in enumerate(self._problem.storage_room.tolist()):
            if room < math.inf:
                self._model.row([(self.stock[product, period], 1.0) for product in products], upper=room)

    def allow_shortage(self, price: float = 0.0) -> None:
        for variable in self.short.values():
            self._model.upper[variable], self._model.cost[variable] = math.inf, price

    def minimise_shortage(self) -> None:
        """Sets the costs aside until `minimise_cost`."""
        self._costs = self._model.cost
        self._model.cost = [0.0] * len(self._costs)
        self.allow_shortage(price=1.0)

    def minimise_cost(self, short: float) -> None:
        self._model.cost = self._costs
        self._model.row(
            [(variable, 1.0) for variable in self.short.values()], upper=short + LP_NOISE + ROUNDING * short
        )

    def external(self, values: Floats) -> Floats:
        external = np.zeros_like(self._problem.demand)
        for cell, variable in self.bought.items():
            external[cell] = max(values[variable], 0.0)
        return external
