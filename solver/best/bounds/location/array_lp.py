"""An LP that is built from whole arrays of variables and rows. One at a time would take longer than solving it."""

import math

import numpy as np
from numpy.typing import ArrayLike

from solver.best.native.records import NONE
from solver.model.linear import Model
from solver.problem import Floats, Ints

Term = tuple[Ints, ArrayLike]
"""Variables and their coefficients. A variable that is `NONE` is left out."""


class ArrayLp:
    """It goes on from a model, whose variables keep their numbers. No variable is below 0."""

    def __init__(self, model: Model) -> None:
        self.cost_unit, self.offset = model.cost_unit, model.offset
        self._variables = [np.array([model.upper, model.cost, model.unit])]
        self._rows = [np.array([model.row_lower, model.row_upper])]
        self._entries = [model.entries()]
        self._guesses: list[tuple[Ints, Floats]] = []
        self.variable_count, self.row_count = len(model.cost), len(model.row_lower)

    def variables(self, upper: ArrayLike, cost: ArrayLike = 0.0, unit: ArrayLike = 1.0) -> Ints:
        """In the arguments' common shape; `NONE` where the upper bound is 0."""
        columns = np.array(np.broadcast_arrays(upper, cost, unit), dtype=np.float64)
        wanted = columns[0] > 0
        self._variables.append(columns[:, wanted])
        numbers = _numbered(wanted, self.variable_count)
        self.variable_count += int(wanted.sum())
        return numbers

    def rows(
        self, *terms: Term, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf, where: ArrayLike = True
    ) -> Ints:
        """In the arguments' common shape; `NONE` where there is no row."""
        shape = np.broadcast_shapes(*map(np.shape, (lower, upper, where, *(variables for variables, _ in terms))))
        wanted = np.broadcast_to(np.asarray(where, dtype=bool), shape)
        self._rows.append(np.array([np.broadcast_to(side, shape)[wanted] for side in (lower, upper)], np.float64))
        numbers = _numbered(wanted, self.row_count)
        self.row_count += int(wanted.sum())
        for term in terms:
            self.add(numbers, *term)
        return numbers

    def equal(self, *terms: Term, value: ArrayLike = 0.0, where: ArrayLike = True) -> Ints:
        return self.rows(*terms, lower=value, upper=value, where=where)

    def add(self, rows: Ints, variables: Ints, coefficients: ArrayLike = 1.0) -> None:
        """More terms; a row that comes several times gets their sum."""
        rows, variables, values = np.broadcast_arrays(rows, variables, np.asarray(coefficients, dtype=np.float64))
        there = (rows != NONE) & (variables != NONE) & (values != 0)
        self._entries.append((rows[there], variables[there], values[there]))

    def guess(self, rows: Ints, prices: Floats) -> None:
        """Where the search for their prices begins."""
        self._guesses.append((rows[rows != NONE], prices[rows != NONE]))

    def guessed_prices(self) -> Floats:
        prices = np.zeros(self.row_count)
        for rows, own in self._guesses:
            prices[rows] = own
        return prices

    def arrays(self) -> tuple[Floats, Floats, tuple[Ints, Ints, Floats]]:
        """Upper bound, cost and unit by variable; both sides by row; and each entry's row, variable and value."""
        rows, variables, values = map(np.concatenate, zip(*self._entries, strict=True))
        return np.hstack(self._variables), np.hstack(self._rows), (rows, variables, values)


def _numbered(wanted: ArrayLike, first: int) -> Ints:
    return np.where(wanted, first - 1 + np.cumsum(wanted).reshape(np.shape(wanted)), NONE)
