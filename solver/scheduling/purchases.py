"""Rounds purchases up to what a supplier will sell."""

import math

import numpy as np

from solver.breach import exceeds
from solver.problem import Floats, Problem, Product
from solver.scheduling.machines import whole_multiple
from solver.stock import stock_flow
from solver.tolerances import LP_NOISE


def in_purchase_lots(problem: Problem, made: Floats, external: Floats) -> Floats:
    """Each period buys the least that leaves the stock that `external` does, as far as the stores have room."""
    rough = [
        index
        for index, product in enumerate(problem.products)
        if product.bought_in_lots and any(exceeds(abs(lot_above(problem, product, q) - q), 0) for q in external[index])
    ]
    if not rough:
        return external
    flow, bought = stock_flow(problem, made, external), external.copy()
    wanted, change = flow.stock - flow.backlog, made + problem.receipts - problem.consumed(made) - problem.demand
    bought[rough] = 0
    for index in rough:
        product, level = problem.products[index], problem.opening_stock[index]
        others = np.delete(stock_flow(problem, made, bought).stock, index, axis=0).sum(axis=0)
        room = np.minimum(problem.most_stock[index], problem.most_stored - others)
        for period, price in enumerate(problem.external_cost[index].tolist()):
            level += change[index, period]
            if price < math.inf and exceeds(wanted[index, period], level):
                ahead = level + np.append(0, change[index, period + 1 :].cumsum())
                most = lot_below(problem, product, float((room[period:] - ahead).min()))
                bought[index, period] = min(lot_above(problem, product, wanted[index, period] - level), most)
                level += bought[index, period]
            level = max(level, 0.0) if product.backlog_cost is None else level
    return bought


def purchase_step(problem: Problem, product: Product) -> float:
    """0 where any quantity will do."""
    if not problem.whole_units:
        return product.purchase_multiple or 0.0
    return whole_multiple(product.purchase_multiple or 1.0)


def lot_above(problem: Problem, product: Product, quantity: float) -> float:
    """The least that can be bought and is at least that."""
    if not exceeds(quantity, 0):
        return 0.0
    quantity, step = max(quantity, product.min_purchase), purchase_step(problem, product)
    return math.ceil(quantity / step - LP_NOISE) * step if step else quantity


def lot_below(problem: Problem, product: Product, quantity: float) -> float:
    """The most that can be bought and is at most that."""
    step = purchase_step(problem, product)
    quantity = math.floor(quantity / step + LP_NOISE) * step if step and quantity < math.inf else quantity
    return 0.0 if exceeds(product.min_purchase, quantity) else max(quantity, 0.0)


def most_worth_buying(problem: Problem, product: int) -> float:
    """Over the horizon: its demand and its target, and what the lines could use if they made nothing else."""
    most = problem.demand[product].sum() + problem.safety_target[product].max() - min(problem.opening_stock[product], 0)
    for line in problem.lines:
        uses = (
            takes / line.rates[parent].time_per_unit
            for parent, takes in problem.parents[product]
            if parent in line.rates
        )
        most += sum(line.capacity) * max(uses, default=0.0)
    return float(most)
