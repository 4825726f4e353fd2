"""Echelon stock: a component together with what of it is in its parents. It makes each stage a lot-sizing problem."""

import math
from dataclasses import replace

import numpy as np

from solver.problem import Component, Floats, Problem
from solver.stock import rounding_slack

_COMPONENTS_SHARE = 0.5
"""Of a product's backlog cost."""


def echelons(problem: Problem) -> list[dict[int, float]]:
    """By product: the units of it in one unit of itself, and of each product that holds it however indirectly."""
    within = [{product: 1.0} for product in range(len(problem.products))]
    for component in problem.component_order:
        for parent, quantity in problem.parents[component]:
            for holder, units in within[parent].items():
                within[component][holder] = within[component].get(holder, 0.0) + quantity * units
    return within


def rising_requirement(problem: Problem, needed: Floats) -> Floats:
    """By period, from the supply that is `needed` so far. A requirement that later falls away is left out.

    So is one that is only rounding noise: it would call for a whole changeover.
    """
    rising = np.maximum(np.minimum.accumulate(needed[:, ::-1], axis=1)[:, ::-1], 0)
    required = np.diff(rising, axis=1, prepend=0)
    return np.where(required > 2 * rounding_slack(problem)[:, None], required, 0)


def echelon_problem(problem: Problem, may_be_short: bool) -> Problem:
    """A problem with no components in which no plan is dearer.

    Each product pays the holding cost that it adds to its components'. Its backlog cost is shared with them, since
    they may then be behind too.
    """
    if not problem.component_order:
        return problem
    linked, holding = _linked(problem, may_be_short)
    within = echelons(linked)
    count = np.zeros(len(problem.products))
    for component in linked.component_order:
        count[list(within[component])] += 1
    owed = np.where(problem.has_demand, problem.backlog_cost, math.inf)
    late = problem.backlog_cost.copy()
    for component in linked.component_order:
        shares = (_COMPONENTS_SHARE * owed[p] / (count[p] * units) for p, units in within[component].items())
        late[component] = min(shares)
        for holder, units in within[component].items():
            late[holder] -= units * late[component] if owed[holder] < math.inf else 0
    products = []
    for index, product in enumerate(linked.products):
        holders, weights = list(within[index]), np.array(list(within[index].values()))
        added = max(holding[index] - sum(quantity * holding[part] for part, quantity in product.components), 0.0)
        product = replace(
            product,
            demand=tuple(weights @ problem.demand[holders]),
            receipts=tuple(weights @ problem.receipts[holders]),
            opening_stock=float(weights @ problem.opening_stock[holders]),
            holding_cost=added,
            backlog_cost=None if math.isinf(late[index]) else float(late[index]),
            components=(),
        )
        products.append(replace(product, safety_cost=0.0) if problem.parents[index] else product)
    return replace(problem, products=tuple(products))


def _linked(problem: Problem, may_be_short: bool) -> tuple[Problem, list[float]]:
    """Only the links that fix a component's demand, and holding costs that do not fall from stage to stage."""
    for_sale = np.isfinite(problem.external_cost).any(axis=1)
    avoidable = for_sale | (may_be_short & problem.has_demand & np.isinf(problem.backlog_cost))
    obtainable = problem.made_products | set(np.flatnonzero(for_sale).tolist())
    holding, products = problem.holding_cost.tolist(), list(problem.products)
    for index, product in enumerate(problem.products):
        kept: list[Component] = []
        for part in product.components:
            alike = product.period_weights == problem.products[part.product].period_weights
            if avoidable[index] or problem.has_demand[part.product] or part.product not in obtainable or not alike:
                holding[part.product] = 0.0  # using it would have lowered its stock
            else:
                kept.append(part)
        products[index] = replace(product, components=tuple(kept))
    finished = (index for index, parents in enumerate(problem.parents) if not parents)
    for index in (*finished, *problem.component_order):
        inside = sum(quantity * holding[part] for part, quantity in products[index].components)
        for component, _ in products[index].components if inside > holding[index] else ():
            holding[component] *= holding[index] / inside
    return replace(problem, products=tuple(products)), holding
