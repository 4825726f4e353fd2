"""The inner loops of the first-order LP method. They use single precision, since memory is what limits them."""

import numpy as np

from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.records import Rows, Saddle
from solver.problem import Floats
from solver.tolerances import ROUNDING, TINY

_ZERO = np.float32(0)
_ONE, _TWO = np.uint32(1), np.uint32(2)
_MOST_KINKS = 6


@kernel
def primal_dual_steps(lp: Saddle, eagerness: float, count: int) -> float:
    """Restarts from the latest step. The greater the `eagerness`, the faster prices move and the slower values."""
    _restart(lp, eagerness)
    values, reduced_cost, reflected = lp.values, lp.reduced_cost, lp.reflected
    for number in range(count):
        pull = np.float32(1 / (number + 2))
        for j in range(len(reflected)):
            latest = min(max(values.point[j] - values.step[j] * reduced_cost[j], _ZERO), lp.upper[j])
            values.latest[j] = latest
            reflected[j] = latest + latest - values.point[j]
        for j in range(len(reflected)):
            values.point[j] = reflected[j] + pull * (values.anchor[j] - reflected[j])
            reduced_cost[j] = lp.cost[j]
        _move_prices(lp, pull)
    return 0.0


@inlined
def _move_prices(lp: Saddle, pull: np.float32) -> None:
    """Each new price is taken off the reduced costs at once, so the matrix is read once for each step."""
    (starts, variables, values, lower, upper), (point, anchor, latest, _, step) = lp.rows, lp.prices
    reflected, reduced_cost = lp.reflected, lp.reduced_cost
    for i in range(len(lower)):
        first, end = starts[i], starts[i + 1]
        # Every row has at least two entries, and most have no more.
        one, other = variables[first], variables[first + _ONE]
        total = values[first] * reflected[one] + values[first + _ONE] * reflected[other]
        entry = first + _TWO
        while entry < end:
            total += values[entry] * reflected[variables[entry]]
            total += values[entry + _ONE] * reflected[variables[entry + _ONE]]
            entry += _TWO
        price = max(point[i] + step[i] * (lower[i] - total), _ZERO)
        price += min(point[i] + step[i] * (upper[i] - total), _ZERO)
        latest[i] = price
        price += price - point[i]
        price += pull * (anchor[i] - price)
        point[i] = price
        if price != 0:
            entry = first + np.uint32(0)
            while entry < end:
                reduced_cost[variables[entry]] -= values[entry] * price
                reduced_cost[variables[entry + _ONE]] -= values[entry + _ONE] * price
                entry += _TWO


@kernel
def _restart(lp: Saddle, eagerness: float) -> None:
    """Pock and Chambolle's steps, with weights: they are short enough to converge whatever the weights are."""
    rows, values, prices = lp.rows, lp.values, lp.prices
    for j in range(len(lp.cost)):
        values.point[j] = values.anchor[j] = values.latest[j]
        values.step[j], lp.reduced_cost[j] = TINY, lp.cost[j]
    for i in range(len(rows.lower)):
        prices.point[i] = prices.anchor[i] = prices.latest[i]
        total = TINY
        for entry in range(rows.starts[i], rows.starts[i + 1]):
            variable, size = rows.variables[entry], abs(rows.values[entry])
            total += size * values.weight[variable]
            values.step[variable] += size * prices.weight[i]
            lp.reduced_cost[variable] -= rows.values[entry] * prices.point[i]
        prices.step[i] = 0.99 * eagerness * prices.weight[i] / total
    for j in range(len(lp.cost)):
        values.step[j] = 0.99 / eagerness * values.weight[j] / values.step[j]


@kernel
def mend_prices(rows: Rows, upper: Floats, prices: Floats, reduced_cost: Floats, passes: int) -> float:
    """Moves one price at a time, as far as that raises the bound that they prove."""
    count = len(prices)
    for number in range(passes):
        for index in range(count):
            row = count - 1 - index if number % 2 else index
            if not _move_price(rows, upper, prices, reduced_cost, row, 1.0):
                _move_price(rows, upper, prices, reduced_cost, row, -1.0)
    return 0.0


@inlined
def _move_price(rows: Rows, upper: Floats, prices: Floats, reduced_cost: Floats, row: int, way: float) -> bool:
    for kinks in range(_MOST_KINKS):
        price = prices[row]
        slope = way * (rows.lower[row] if price > 0 or (price == 0 and way > 0) else rows.upper[row])
        if slope == -np.inf:
            return kinks > 0
        distance = abs(price) if price * way < 0 and rows.lower[row] != rows.upper[row] else np.inf
        for entry in range(rows.starts[row], rows.starts[row + 1]):
            variable, value = rows.variables[entry], way * rows.values[entry]
            cost = reduced_cost[variable] if abs(reduced_cost[variable]) > TINY else 0.0
            if value != 0 and (cost < 0 or (cost == 0 and value > 0)):
                slope -= value * upper[variable]
            if cost * value > 0:
                distance = min(distance, cost / value)
        if not slope > ROUNDING or distance == np.inf:
            return kinks > 0
        prices[row] += way * distance
        for entry in range(rows.starts[row], rows.starts[row + 1]):
            reduced_cost[rows.variables[entry]] -= way * distance * rows.values[entry]
    return True
