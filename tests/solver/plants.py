"""Tiny problems and plans for tests, written tersely or drawn at random.

problem = plant([product(0, 8, holding_cost=1), product(4, 0)], line([10, 10], setup_time=2, setup_cost=50))
by_hand = plan(problem, [run(1, (0, 0, 4)), run(0, (1, 2, 8))])
"""

import math
import random
from dataclasses import replace
from datetime import datetime
from functools import cache

import numpy as np

from solver import Changeover, Changeovers, Line, Lot, Plan, Problem, Product, Rate, Run
from solver.problem import Component, Need, Resource
from tests.solver.brute_force import TooManyLayoutsError, layouts

X = math.inf
"""A forbidden pair, or a period in which a product cannot be bought."""


def product(*demand, external_cost=None, **fields):
    """`external_cost` is one price or one a period. `plant` names the products A, B, C and so on."""
    if external_cost is not None:
        external_cost = tuple(np.broadcast_to(external_cost, len(demand)).astype(float).tolist())
    return Product("", tuple(map(float, demand)), external_cost=external_cost, **fields)


def line(capacity, setup_time=0, setup_cost=0, rates=None, **fields):
    """A matrix is one number for every pair, or rows. `rates` is one `Rate` for all products, or one by product."""

    def build(name, count):
        matrices = Changeovers(tuple(range(count)), _matrix(setup_time, count), _matrix(setup_cost, count))
        by_product = rates if isinstance(rates, dict) else dict.fromkeys(range(count), rates or Rate(1.0))
        return Line(name, tuple(map(float, capacity)), by_product, matrices, **fields)

    return build


def plant(products, *lines, **fields):
    named = tuple(replace(each, name=chr(ord("A") + index)) for index, each in enumerate(products))
    built = tuple(build(f"Line {number}", len(named)) for number, build in enumerate(lines, 1))
    return Problem(named, built, tuple(range(1, len(named[0].demand) + 1)), **fields)


def run(product, *lots):
    """Each lot is (period, setup time, quantity)."""
    return Run(product, tuple(Lot(*lot) for lot in lots))


def plan(problem, *runs_by_line, external=None):
    bought = np.zeros(problem.demand.shape) if external is None else np.array(external, dtype=float)
    return Plan(tuple(map(tuple, runs_by_line)), bought)


def _matrix(entries, count):
    return np.array(entries, dtype=float) if np.ndim(entries) else np.where(np.eye(count), 0.0, float(entries))


@cache
def random_problem(seed, plant_rules=False, line_count=None):
    """1-2 lines, 2-3 products and 2-3 periods that mix the core rules, and with `plant_rules` all others but locks.

    Draws again until brute force can list every layout quickly, so `optimum` is exact on it.
    """
    draw = random.Random(f"{seed} {plant_rules}")
    lines = line_count or draw.choice([1, 1, 2])
    count, periods, strict = draw.choice([2, 3, 3]), draw.choice([2, 3, 3]), draw.random() < 0.4
    while True:
        problem = plant(
            [_random_product(draw, periods, plant_rules) for _ in range(count)],
            *(_random_line(draw, count, periods, plant_rules, alone=lines == 1) for _ in range(lines)),
            strict_periods=strict,
            storage_limit=draw.choice([X, X, X, 3, 8]),
        )
        try:
            if 12 <= math.prod(len(layouts(problem, each, limit=5000)) for each in problem.lines) <= 1000:
                return problem
        except TooManyLayoutsError:
            continue


def longer_problem(seed):
    """Four products over eight periods with every rule, which is beyond brute force."""
    draw = random.Random(f"longer {seed}")
    lines = draw.choice([1, 2])
    return plant(
        [_random_product(draw, 8, True) for _ in range(4)],
        *(_random_line(draw, 4, 8, True, alone=lines == 1) for _ in range(lines)),
        strict_periods=draw.random() < 0.4,
    )


def _random_product(draw, periods, plant_rules):
    prices = [draw.choice([X, 4, 12, 30]) for _ in range(periods)]
    fields = {
        "holding_cost": draw.choice([0, 0.5, 1, 3]),
        "opening_stock": draw.choice([0, 0, 0, 0, 2, 9, -2]),
        "external_cost": draw.choice([None, None, 15, 40, prices]),
        "backlog_cost": draw.choice([None, None, None, 2, 9]),
    }
    if plant_rules:
        fields |= draw.choice([{}, {}, {"safety_stock": draw.choice([1, 3]), "safety_cost": draw.choice([2, 12])}])
        fields |= {"max_stock": draw.choice([X, X, X, 1, 4]), "shelf_life": draw.choice([None, None, None, 0, 1, 2])}
    return product(*(draw.choice([0, 0, 1, 2, 3, 4, 6]) for _ in range(periods)), **fields)


def _random_line(draw, count, periods, plant_rules, alone):
    makes = draw.sample(range(count), count if draw.random() < (0.85 if alone else 0.3) else count - 1)
    rates = {index: _random_rate(draw, plant_rules) for index in sorted(makes)}
    time, cost = np.zeros((count, count)), np.zeros((count, count))
    for pair in np.ndindex(count, count):
        if pair[0] != pair[1]:
            # Entries this uneven give shortcuts through a third product, and changeovers longer than a period.
            time[pair], cost[pair] = draw.choice([0, 1, 1, 2, 3, 5, 13]), draw.choice([0, 1, 3, 8, 20, 45])
            if draw.random() < 0.12:
                draw.choice([time, cost])[pair] = X
        elif plant_rules and draw.random() < 0.6:
            time[pair], cost[pair] = draw.choice([1, 2]), draw.choice([0, 4])
    fields = {"starting_product": draw.choice([None, *range(count)]), "max_lots": draw.choice([None, None, 1, 2, 2, 3])}
    capacity = [draw.choice([0, 4, 6, 8, 8, 10, 10, 12]) for _ in range(periods)]
    if plant_rules:
        fields["idle_cost"] = draw.choice([0, 0, 0, 0.5, 3])
        if draw.random() < 0.35:
            fields["restart"] = Changeover(draw.choice([0, 2]), draw.choice([1, 10]))
            capacity[draw.randrange(periods)] = 0
    return line(capacity, time, cost, rates, **fields)


def _random_rate(draw, plant_rules):
    rate = Rate(draw.choice([0.5, 1, 1, 2]), draw.choice([0, 1, 1, 2, 3, 5, 7]), draw.choice([0, 0, 0, 1, 2]))
    if not plant_rules:
        return rate
    max_lot = draw.choice([X, X, rate.min_lot + 1, rate.min_lot + 3])
    return replace(rate, max_lot=max_lot, lot_multiple=draw.choice([None, None, None, 1, 2]))


@cache
def random_floor_problem(seed):
    """A random problem on dates, two of its periods being the days of one, with the rules for days."""
    draw = random.Random(f"floor {seed}")
    problem = random_problem(1000 + seed, plant_rules=seed % 3 == 0)
    count, whole_units = len(problem.periods), draw.random() < 0.4
    dates = [datetime(2027, 1, day) for day in (4, 5, 6, 13)][: count + 1]

    def on_the_floor(product):
        cover = draw.choice([0, 0, 1, 3])
        return replace(
            product,
            demand=tuple(due * draw.choice([1, 1, 0.8]) for due in product.demand),
            priority=draw.choice([1, 1, 3, 0.5]),
            receipts=draw.choice([None, tuple(draw.choice([0, 0, 2, 7]) for _ in range(count))]),
            days_of_cover=cover,
            safety_cost=product.safety_cost or draw.choice([0.3, 6]) * bool(cover),
        )

    return replace(
        problem,
        products=tuple(map(on_the_floor, problem.products)),
        periods=tuple(dates[:-1]),
        period_dates=tuple(dates),
        period_columns=(0, 0, 1)[:count],
        period_weights=(0.5, 0.5, 1)[:count],
        whole_units=whole_units,
    )


@cache
def random_timed_problem(seed):
    """Two lines and two periods. A is made from C, or the lines share a crew or a tool, or both."""
    draw = random.Random(f"timed {seed}")
    stages, shares = seed % 3 != 0, seed % 3 != 1
    products = [
        product(
            *(draw.choice([0, 2, 4, 6]) for _ in range(2)),
            holding_cost=draw.choice([0.5, 1, 2]),
            backlog_cost=draw.choice([3, 9, 9, None]),
            external_cost=draw.choice([None, None, None, 20]),
        )
        for _ in range(3)
    ]
    if stages:
        products[0] = replace(products[0], components=(Component(2, draw.choice([1, 1, 2])),))
        products[2] = product(
            0,
            0,
            holding_cost=draw.choice([0, 0.5, 1]),
            wait=draw.choice([0, 1, 2]),
            max_stock=draw.choice([X, X, 3]),
            opening_stock=draw.choice([0, 0, 2]),
            receipts=draw.choice([None, None, (0, 3)]),
        )
    lines = []
    for makes in ((0, 1), draw.choice([(2,), (1, 2)])):
        rates = {each: Rate(draw.choice([0.5, 1, 1]), draw.choice([1, 2, 3])) for each in makes}
        setup = draw.choice([1, 2, 3])
        capacity = [draw.choice([8, 10]) for _ in range(2)]
        lines.append(line(capacity, setup, 2 * setup, rates, starting_product=draw.choice(makes), max_lots=2))
    need = draw.choice([Need("changeover"), Need("production"), Need("run", products=frozenset({1, 2}))])
    return plant(products, *lines, resources=(Resource("Crew", 1, (need,)),) * shares)
