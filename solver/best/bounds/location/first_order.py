"""Solves a large LP roughly, and still proves a bound: any prices do, since every variable has a limit.

The method is the primal-dual hybrid gradient with Halpern's reflection and restarts (Lu and Yang, 2024). At each
restart, what has lately moved far is given longer steps, which takes many times fewer than a fixed scaling.
"""

import numpy as np

from solver.best.bounds.location.array_lp import ArrayLp
from solver.best.native import loader
from solver.best.native.records import Iterates, Rows, Saddle
from solver.problem import Floats, Ints
from solver.tolerances import ROUNDING, TINY

_FIRST_PRICE = 30.0
"""In the LP's cost unit."""
_LEAST_WEIGHT = 0.03
"""Of the mean."""
_MENDING_PASSES = 6


class FirstOrderLp:
    def __init__(self, lp: ArrayLp, most_cost: float) -> None:
        """Solutions that cost more than `most_cost` are of no interest."""
        self._lp, self._most_cost = lp, most_cost
        self._load()
        self._saddle.prices.latest[self._place] = lp.guessed_prices() * self._row_unit / lp.cost_unit

    def _load(self) -> None:
        lp = self._lp
        (upper, cost, self._unit), sides, (rows, variables, values) = lp.arrays()
        budget = self._most_cost - lp.offset - cost[cost < 0] @ upper[cost < 0]
        upper[cost > 0] = np.minimum(upper[cost > 0], max(budget, 0) / cost[cost > 0])
        self._cost, self._upper = cost * self._unit / lp.cost_unit, upper / self._unit
        values, largest = values * self._unit[variables], np.zeros(lp.row_count)
        np.maximum.at(largest, rows, np.abs(values))
        self._row_unit = np.where(largest > 0, largest, 1)
        self._rows, self._place = _packed(sides / self._row_unit, rows, variables, values / self._row_unit[rows])
        self._saddle = Saddle(
            Rows(*self._rows[:2], *(each.astype(np.float32) for each in self._rows[2:])),
            self._cost.astype(np.float32),
            self._upper.astype(np.float32),
            _iterates(lp.variable_count, 1.0),
            _iterates(lp.row_count, _FIRST_PRICE),
            *np.zeros((2, lp.variable_count), np.float32),
        )

    def take_additions(self) -> None:
        """Goes on from where it is, with the variables and rows that the LP has gained."""
        before, place = self._saddle, self._place
        self._load()
        for old, new, source, target in (
            (before.values, self._saddle.values, slice(None), slice(len(before.cost))),
            (before.prices, self._saddle.prices, place, self._place[: len(place)]),
        ):
            new.weight[:] = old.weight.mean()
            new.latest[target], new.weight[target] = old.latest[source], old.weight[source]

    @property
    def values(self) -> Floats:
        """They keep the rows only roughly."""
        return np.asarray(self._saddle.values.latest * self._unit)

    def improve(self, steps: int, eagerness: float) -> None:
        """Eagerness of about 1 gets on fastest; far less leaves prices that prove nearly all that they promise."""
        loader.call("primal_dual_steps", self._saddle, eagerness, steps)
        for side in (self._saddle.values, self._saddle.prices):
            moved = np.abs(side.latest - side.anchor)
            if (mean := moved.mean()) > TINY:
                side.weight[:] *= np.sqrt(np.sqrt((moved + _LEAST_WEIGHT * mean) / side.weight))

    def bound(self) -> float:
        rows, prices = self._rows, np.nan_to_num(self._saddle.prices.latest).astype(np.float64)
        loader.call("mend_prices", rows, self._upper, prices, self._reduced_cost(prices), _MENDING_PASSES)
        reduced_cost = self._reduced_cost(prices)
        pays = reduced_cost < np.where(np.isinf(self._upper), -TINY, 0)
        terms = np.concatenate(
            [
                prices[prices > 0] * rows.lower[prices > 0],
                prices[prices < 0] * rows.upper[prices < 0],
                reduced_cost[pays] * self._upper[pays],
            ]
        )
        proven = float(terms.sum() - ROUNDING * np.abs(terms).sum())
        return self._lp.offset + self._lp.cost_unit * proven

    def _reduced_cost(self, prices: Floats) -> Floats:
        rows = self._rows
        paid = rows.values * np.repeat(prices, np.diff(rows.starts))
        return np.asarray(self._cost - np.bincount(rows.variables, paid, len(self._cost)))


def _packed(sides: Floats, rows: Ints, variables: Ints, values: Floats) -> tuple[Rows, Ints]:
    """As the kernel wants them: each with an even number of entries. Also each one's place among them."""
    count = sides.shape[1]
    lengths, last = np.bincount(rows, minlength=count), np.zeros(count, dtype=np.int64)
    last[rows] = variables
    missing = np.where(lengths, lengths % 2, 2)
    padding, lengths = np.repeat(np.arange(count), missing), lengths + missing
    values = np.append(values, np.zeros(len(padding)))
    order = np.argsort(np.minimum(lengths, 255).astype(np.uint8), kind="stable")
    place = np.argsort(order)
    entries = np.argsort(place[np.append(rows, padding)], kind="stable")
    starts, variables = np.append(0, lengths[order].cumsum()), np.append(variables, last[padding])[entries]
    lower, upper = (side[order] for side in sides)
    return Rows(starts.astype(np.uint32), variables.astype(np.uint32), values[entries], lower, upper), place


def _iterates(count: int, weight: float) -> Iterates:
    iterates = Iterates(*np.zeros((5, count), np.float32))
    iterates.weight[:] = weight
    return iterates
