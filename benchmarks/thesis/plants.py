"""The thesis's workbooks, and the smaller problems that its tests cut from them."""

from dataclasses import replace
from functools import cache

import numpy as np

from io_excel import read_book
from resources import examples
from solver import Problem


@cache
def workbook(name: str) -> Problem:
    return read_book(next(example.path for example in examples() if example.path.stem == name)).problem


def cut_down(problem: Problem, products: int, micro_periods: int) -> Problem:
    """Keeps the first products."""
    line, kept = problem.lines[0], tuple(range(products))
    cells = np.ix_(*[[line.changeovers.position[product] for product in kept]] * 2)
    matrices = replace(
        line.changeovers, products=kept, time=line.changeovers.time[cells], cost=line.changeovers.cost[cells]
    )
    line = replace(line, rates={p: line.rates[p] for p in kept}, changeovers=matrices, max_lots=micro_periods)
    return replace(problem, products=problem.products[:products], lines=(line,))


def validity_instance(seed: int) -> Problem:
    """The first three products and half the line, for three periods of three micro-periods."""
    random, problem = np.random.default_rng(seed), cut_down(workbook("scn1"), 3, 3)
    demands = np.maximum(random.normal(300, 120, (3, 3)), 0).round().tolist()
    products = tuple(
        replace(product, demand=tuple(demand), external_cost=product.external_cost and product.external_cost[:3])
        for product, demand in zip(problem.products, demands, strict=True)
    )
    line = replace(problem.lines[0], capacity=tuple(random.uniform(1200, 1350, 3).round().tolist()))
    return replace(problem, products=products, lines=(line,), periods=problem.periods[:3])
