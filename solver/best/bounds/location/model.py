"""The facility-location LP. Each period's requirement of a product is shared out among the periods that may make it.

A run, or a visit to a group of products, can meet the whole of a requirement once, but no more. So half a changeover
buys half of every requirement, where the stock rows of the tight model have to be found one by one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.best.bounds.location.array_lp import ArrayLp
from solver.best.bounds.location.lines import LineRows
from solver.best.bounds.location.requirements import Requirements
from solver.best.native.records import NONE
from solver.best.plant import Plant
from solver.evaluation import Evaluation
from solver.model.linear import Model
from solver.model.stock import Cell, StockModel
from solver.problem import Floats, Ints
from solver.rules import close_stock
from solver.scheduling.machines import Machine
from solver.scheduling.purchases import most_worth_buying
from solver.tolerances import TINY


class _Shares(NamedTuple):
    """Of requirements, that one source may meet: by slot, then by requirement, then by period."""

    variables: Ints
    slot: Ints
    due: Ints
    period: Ints
    """Counted from the source's first."""
    required: Floats
    most: Floats
    supplied: Ints
    """[period, slot]: the rows that the source's quantities must fill."""


class LocationModel:
    """Holds the best of the plans that are no shorter than the given one."""

    def __init__(self, plant: Plant, plan: Evaluation) -> None:
        self.problem, self.unit, self.requirements = plant.problem, plant.scales.quantity, Requirements(plant, plan)
        stock = self.stock = StockModel(Model(), plant.problem)
        made = [self._made(machine) for machine in plant.machines]
        close_stock(stock, range(len(self.problem.products)), may_be_short=plan.shortage > 0, exact=False)
        stock.limit_shortage(plan.shortage)
        self._limit_stock(plan)
        lp = self.lp = ArrayLp(stock.model)
        lp.offset += sum(line.idle_cost * sum(line.capacity) for line in self.problem.lines if not line.rates)
        self.lines = [
            LineRows(lp, plant, *pair, plan.plan.runs, stock) for pair in zip(plant.machines, made, strict=True)
        ]
        self._pool()
        for line in self.lines:
            self._make(line)
        self._buy()
        # Prices would take long to add up the holding cost by themselves.
        lp.guess(self._table(stock.balances), -self.requirements.held)
        lp.guess(self.pool, self.requirements.added)
        lp.guess(self.met, self.requirements.added * self.requirements.required)

    def _made(self, machine: Machine) -> Ints:
        stock, made = self.stock, np.zeros((len(machine.periods), machine.origin), dtype=np.int64)
        for slot, (product, rate) in enumerate(zip(machine.products, machine.rates, strict=True)):
            for index, period in enumerate(machine.periods):
                most = machine.line.capacity[period] / rate.time_per_unit
                made[index, slot] = variable = stock.model.variable(0, most, rate.unit_cost, unit=self.unit[product])
                stock.supply[product, period].append(variable)
        return made

    def _limit_stock(self, plan: Evaluation) -> None:
        """A bound from inexact prices needs a limit on every variable."""
        stock, problem, upper = self.stock, self.problem, self.stock.model.upper
        with np.errstate(divide="ignore"):
            supply = (plan.cost + TINY) / problem.external_cost
        for product in np.flatnonzero(np.isinf(supply).any(axis=1)).tolist():
            supply[product] = np.minimum(supply[product], most_worth_buying(problem, product))
        for cell, variable in stock.external.items():
            upper[variable] = supply[cell] if not problem.external_cost[cell] else upper[variable]
        supply += problem.receipts
        for cell, made in stock.supply.items():
            supply[cell] += sum(upper[variable] for variable in made)
        most_stock = np.maximum(problem.opening_stock, 0)[:, None] + supply.cumsum(axis=1)
        most_owed = np.maximum(-problem.opening_stock, 0)[:, None] + problem.demand.cumsum(axis=1)
        for variables, most in ((stock.stock, most_stock), (stock.backlog, most_owed)):
            for cell, variable in variables.items():
                upper[variable] = min(upper[variable], most[cell])

    def _table(self, numbers: dict[Cell, int]) -> Ints:
        table = np.full(self.problem.demand.shape, NONE)
        for cell, number in numbers.items():
            table[cell] = number
        return table

    def _add_echelon(self, rows: Ints, variables: Ints) -> None:
        self.lp.add(
            rows[self.requirements.product], variables[self.requirements.holder], self.requirements.units[:, None]
        )

    def _pool(self) -> None:
        """Supply from outside a requirement's reach goes through a pool of stock and backlog, as in a plain model."""
        lp, requirements, required, unit = self.lp, self.requirements, self.requirements.required, self.unit[:, None]
        product, periods = np.arange(len(required))[:, None], required.shape[1]
        early, late = (
            lp.variables((required > 0) & (requirements.first > 0)),
            lp.variables((required > 0) & requirements.may_lag),
        )
        self.met = lp.equal((early, 1), (late, 1), value=1, where=required > 0)
        ahead = lp.variables(requirements.so_far[:, -1:] - requirements.so_far, unit=unit)
        behind = lp.variables(requirements.so_far * requirements.may_lag, unit=unit)
        self.pool = lp.rows((ahead, -1), (behind, 1), lower=0)
        lp.add(self.pool[:, 1:], ahead[:, :-1])
        lp.add(self.pool[:, 1:], behind[:, :-1], -1)
        lp.add(self.pool[product, requirements.first - 1], early, -required)
        lp.add(
            self.pool[product, (requirements.last + 1) % periods], late, -required * (requirements.last + 1 < periods)
        )
        self.unmet = lp.rows((behind, -1), lower=0, where=requirements.may_lag)
        self._add_echelon(self.unmet, self._table(self.stock.backlog))
        self._add_echelon(self.unmet, np.where(requirements.target > 0, self._table(self.stock.below_target), NONE))
        product, due = np.nonzero(required)
        self._unmet_until(product, due, requirements.last[product, due] + 1, late[product, due])

    def _unmet_until(self, product: Ints, due: Ints, period: Ints, shares: Ints) -> None:
        required = self.requirements.required[product, due]
        for delay in range(int((period - due).max(initial=0))):
            late = due + delay < period
            self.lp.add(self.unmet[product[late], due[late] + delay], shares[late], -required[late])

    def _shares(self, products: Ints, periods: range, supplies: NDArray[np.bool_]) -> _Shares:
        """`supplies` is [period, slot]."""
        lp, requirements, period = self.lp, self.requirements, np.array(periods)
        within = (requirements.first[products, :, None] <= period) & (period <= requirements.last[products, :, None])
        within &= requirements.required[products, :, None] > 0
        within &= (
            requirements.most_so_far[products][:, None, periods]
            > (requirements.so_far - requirements.required)[products, :, None]
        )
        slot, due, index = np.nonzero(within)
        product, period = products[slot], period[index]
        required = requirements.required[product, due]
        # What comes first is used first, so a stock limit leaves room for only so much of a later requirement.
        most = np.minimum(
            1 + (requirements.most_so_far[product, period] - requirements.so_far[product, due]) / required, 1
        )
        shares = lp.variables(most * supplies[index, slot])
        lp.add(self.met[product, due], shares)
        self._unmet_until(product, due, period, shares)
        pooled = lp.variables(requirements.so_far[products, -1] * supplies, unit=self.unit[products])
        lp.add(self.pool[products][:, periods].T, pooled)
        supplied = lp.rows((pooled, -1), lower=0, where=supplies)
        lp.add(supplied[index, slot], shares, -required)
        lp.guess(supplied, requirements.added[products][:, periods].T)
        return _Shares(shares, slot, due, index, required, most, supplied)

    def _make(self, line: LineRows) -> None:
        lp, machine = self.lp, line.machine
        supplies = np.broadcast_to(line.capacity > 0, line.made.shape)
        shares, slot, due, period, required, most, supplied = self._shares(
            np.array(machine.products), machine.periods, supplies
        )
        lp.add(supplied, line.made)
        lp.rows((shares, 1), (line.ready[period, slot], -most), upper=0, where=shares != NONE)
        same_requirement = np.append(False, (slot[1:] == slot[:-1]) & (due[1:] == due[:-1]))[: len(slot)]
        for access in line.access:
            carried, entries, stays, mixed = (table[period, slot] for table in access)
            # A setup that is carried in can meet a requirement only as far as it has not met it before.
            unspent = lp.variables(same_requirement & (carried != NONE))
            lp.rows((unspent, 1), (carried, -1), upper=0, where=unspent != NONE)
            reached = (carried != NONE) | (entries != NONE)
            before, after = np.where(same_requirement, unspent, carried), np.roll(unspent, -1)
            lp.rows((shares, 1), (after, 1), (before, -1), (entries, -1), upper=0, where=reached)
            in_mixed_period = lp.variables((stays != NONE) & (shares != NONE))
            lp.rows((shares, 1), (stays, -most), (in_mixed_period, -1), upper=0, where=in_mixed_period != NONE)
            lp.add(mixed, in_mixed_period, required)

    def _buy(self) -> None:
        """Purchases and shortage meet requirements too, with no setup."""
        sources = self._table(self.stock.external), self._table(self.stock.short)
        supplies = self.requirements.echelon(1.0 * (np.maximum(*sources) != NONE)) > 0
        products, supplied = np.flatnonzero(supplies.any(axis=1)), np.full(supplies.shape, NONE)
        supplied[products] = self._shares(products, range(supplies.shape[1]), supplies[products].T).supplied.T
        for variables in sources:
            self._add_echelon(supplied, variables)
