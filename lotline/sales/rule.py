"""A planner's simple rule, to compare Lotline with: make what runs out first."""

import heapq
import math

import numpy as np

from lotline.daily.lines import Row, RunLeft, as_planned
from lotline.daily.remaining import remaining_plan
from solver import Evaluation, Lot, Problem, evaluate
from solver.scheduling.supply import empty_plan
from solver.tolerances import NEGLIGIBLE

_DAYS = 14
"""How far ahead it plans. Only the first week is lived."""


def by_the_rule(problem: Problem, up_to: float) -> Evaluation:
    """A free line makes the product with the fewest days of stock, up to `up_to` days, once half of that is gone."""
    empty = evaluate(problem, empty_plan(problem))
    lines, edges = as_planned(empty), problem.day_edges
    daily = np.maximum(problem.gross_demand.sum(axis=1) / edges[-1], NEGLIGIBLE)
    most = np.minimum(up_to * daily, problem.stock_limit[:, 0])
    supplied, set_up = problem.opening_stock.copy(), [line.starting_product for line in problem.lines]
    passed = [np.append(0, np.cumsum(line.capacity)) for line in problem.lines]
    free = [(0.0, index, 0.0) for index in range(len(lines))]
    while free:
        _, index, used = heapq.heappop(free)
        line, period = problem.lines[index], int(np.searchsorted(passed[index], used + NEGLIGIBLE, "right")) - 1
        if period >= len(problem.periods) or edges[period] >= _DAYS:
            continue
        day = edges[period] + (used - passed[index][period]) / line.capacity[period] * (
            edges[period + 1] - edges[period]
        )
        stock, last = supplied - day * daily, set_up[index]
        able = (at for at in line.rates if daily[at] > NEGLIGIBLE and stock[at] < most[at] / 2)
        able = (at for at in able if at == last or line.changeover(last, at))
        if (product := min(able, key=lambda at: stock[at] / daily[at], default=None)) is None:
            used = min(passed[index][period + 1], used + line.capacity[period] / (edges[period + 1] - edges[period]))
        else:
            rate = line.rates[product]
            quantity = max(most[product] - stock[product], rate.min_lot)
            step = rate.lot_multiple or (1.0 if problem.whole_units else 0.0)
            quantity = float(min(math.ceil(quantity / step) * step if step else quantity, rate.max_lot))
            row = Row(Lot(period, 0.0, quantity), problem.period_edges[period])
            lines[index].runs.append(RunLeft(None, problem.products[product].name, (row,)))
            changeover = line.changeover(last, product)
            used += (changeover.time if changeover else 0.0) + quantity * rate.time_per_unit
            supplied[product], set_up[index] = supplied[product] + quantity, product
        heapq.heappush(free, (float(np.interp(used, passed[index], edges)), index, used))
    return remaining_plan(empty, lines, np.zeros_like(problem.demand), problem)[0]
