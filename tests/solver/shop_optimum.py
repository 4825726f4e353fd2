"""Tiny one-line plants with the shop rules, and their optimum by trying everything, a time unit at a time.

All times and quantities are whole. It shares nothing with the solving methods or the evaluator.
"""

import itertools
import math
import random
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

from solver import Changeover, Rate
from solver.problem import Cleaning
from solver.shifts import Offers, OptionalShift
from tests.solver.plants import X, line, plant, product

MONDAY = datetime(2027, 1, 4)
RESTARTS = -1


def on_days(problem, *extra):
    """Each period becomes a day, worked from 00:00. Each extra shift is (day, hours, cost), and begins at 14:00."""
    dates = [MONDAY + timedelta(days=day) for day in range(len(problem.periods) + 1)]
    lines = []
    for own in problem.lines:
        times = tuple(
            (day, day + timedelta(hours=hours)) for day, hours in zip(dates, own.capacity, strict=False) if hours
        )
        spans = [
            (dates[day] + timedelta(hours=14), dates[day] + timedelta(hours=14 + hours)) for day, hours, _ in extra
        ]
        shifts = tuple(OptionalShift(*span, (span,), cost) for span, (*_, cost) in zip(spans, extra, strict=True))
        offers = Offers(shifts, own.capacity, times) if extra else None
        lines.append(replace(own, working_times=times, on_shifts=True, offers=offers))
    return replace(problem, lines=tuple(lines), periods=tuple(dates[:-1]), period_dates=tuple(dates))


@cache
def random_shop_problem(seed):
    draw = random.Random(f"shop {seed}")
    count, periods = draw.choice([(2, 3), (2, 3), (3, 2)])
    products = [
        product(
            *(draw.choice([0, 0, 1, 2, 3, 5]) for _ in range(periods)),
            holding_cost=draw.choice([0.5, 1, 3]),
            opening_stock=draw.choice([0, 0, 0, 2]),
            backlog_cost=draw.choice([None, 4, 9]),
            max_stock=draw.choice([X, X, X, 4]),
            **draw.choice(
                [{}, {}, {}, {"external_cost": 6, "min_purchase": 3, "purchase_multiple": draw.choice([None, 2])}]
            ),
        )
        for _ in range(count)
    ]
    rates = {}
    for index in range(count):
        least = draw.choice([1, 2, 2, 3])
        rates[index] = Rate(
            draw.choice([1, 1, 1, 2]), least, 0, draw.choice([X, X, least + 2]), draw.choice([None, None, None, 2])
        )
    time = [[draw.choice([0, 0, 1] if a == b else [0, 1, 1, 2, 3, X]) for b in range(count)] for a in range(count)]
    cost = [[draw.choice([0, 2, 5, 12]) * (a != b or time[a][b] > 0) for b in range(count)] for a in range(count)]
    capacity = [draw.choice([0, 4, 5, 6, 7]) for _ in range(periods)]
    fields = {"starting_product": draw.choice([None, *range(count)]), "steady": draw.random() < 0.7}
    fields |= {"idle_cost": draw.choice([0, 0, 0, 0.5]), "restart": draw.choice([None, None, None, Changeover(1, 3)])}
    if draw.random() < 0.6:
        fields["cleaning"] = Cleaning(
            draw.choice([6, 7, 8]), draw.choice([1, 2]), draw.choice([3, 8]), draw.choice([0, 3, 6])
        )
    days = sorted(draw.sample(range(periods), draw.choice([0, 1, 2])))
    extra = [(day, draw.choice([2, 3]), draw.choice([2, 6, 15])) for day in days]
    return on_days(plant(products, line(capacity, time, cost, rates, **fields), whole_units=True), *extra)


class Setup(NamedTuple):
    """The line between two steps."""

    product: int | None
    made: int = 0
    """By the open run."""
    setup_left: int = 0
    running: int = 0
    is_run: bool = False
    """Otherwise the line only is set up, as at the start."""
    under_way: bool = False
    stopped: bool = False


@cache
def shop_optimum(seed):
    """(short, cost)"""
    problem = random_shop_problem(seed)
    own, found = problem.lines[0], []
    shifts = own.offers.shifts if own.offers else ()
    for chosen in (each for size in range(len(shifts) + 1) for each in itertools.combinations(shifts, size)):
        capacity = [int(time) for time in own.capacity]
        for shift in chosen:
            capacity[(shift.start - MONDAY).days] += (shift.end - shift.start).seconds // 3600
        for made, cost in _outputs(own, capacity).items():
            stock = [_supplied(each, tuple(row[index] for row in made)) for index, each in enumerate(problem.products)]
            found.append(
                (
                    sum(each[0] for each in stock),
                    cost + sum(each[1] for each in stock) + sum(shift.cost for shift in chosen),
                )
            )
    return min(found)


def _outputs(own, capacity):
    """For all that can be made, by period and product: the least that it costs on the line."""
    running = own.cleaning.running if own.cleaning else 0
    states = {(Setup(own.starting_product, running=running), ()): 0.0}
    for period, time in enumerate(capacity):
        ends, following = {}, {}
        for (setup, made), cost in states.items():
            if setup not in ends:
                ends[setup] = _period(own, setup, time, first=not any(capacity[:period]))
            for (after, output), more in ends[setup].items():
                key = after, (*made, output)
                following[key] = min(following.get(key, math.inf), cost + more)
        states = following
    outputs = {}
    for (setup, made), cost in states.items():
        if _may_end(own, setup):
            outputs[made] = min(outputs.get(made, math.inf), cost)
    return outputs


def _period(own, setup, time, first):
    nothing = (0,) * len(own.rates)
    if own.restart and not time:
        return {(Setup(RESTARTS, running=setup.running), nothing): 0.0} if _may_end(own, setup) else {}
    least, waiting, ends = {}, [((setup, nothing, time), 0.0)], {}
    while waiting:
        state, cost = waiting.pop()
        if cost >= least.get(state, math.inf):
            continue
        least[state], (setup, output, left) = cost, state
        idles = own.steady and setup.made and left >= own.rates[setup.product].time_per_unit
        end = setup._replace(stopped=setup.stopped or bool(idles)), output
        ends[end] = min(ends.get(end, math.inf), cost + own.idle_cost * left)
        if setup.setup_left:
            waiting += [((setup._replace(setup_left=setup.setup_left - 1), output, left - 1), cost)] * (left > 0)
            continue
        if setup.product in own.rates and not setup.stopped:
            rate, every = own.rates[setup.product], own.cleaning.every if own.cleaning else math.inf
            running = setup.running + rate.time_per_unit * bool(own.cleaning)
            if rate.time_per_unit <= left and setup.made < rate.max_lot and running <= every:
                under_way = setup.under_way if setup.is_run else first or not own.steady
                making = Setup(setup.product, setup.made + 1, 0, running, True, under_way)
                more = tuple(units + (index == setup.product) for index, units in enumerate(output))
                waiting.append(((making, more, left - rate.time_per_unit), cost))
        for target in own.rates if _may_end(own, setup) else ():
            for length, price in _changeovers(own, setup, target):
                cleaned = own.cleaning and length >= own.cleaning.time
                waiting.append(
                    ((Setup(target, 0, int(length), 0 if cleaned else setup.running, True), output, left), cost + price)
                )
    return ends


def _may_end(own, setup):
    if not setup.is_run or setup.under_way:
        return True
    rate = own.rates[setup.product]
    return not setup.setup_left and setup.made >= rate.min_lot and not setup.made % (rate.lot_multiple or 1)


def _changeovers(own, setup, target):
    source, same = setup.product, setup.product == target
    if source in (None, RESTARTS):
        plain = (0, 0) if source is None else own.restart
    else:
        plain = own.changeovers.time[source, target], own.changeovers.cost[source, target]
    if same and own.rates[target].max_lot == X:
        plain = (0, 0) if own.steady else None
    elif plain[0] == X or (same and not plain[0]):
        plain = None
    if plain:
        yield plain
    if own.cleaning and (plain[0] < own.cleaning.time if plain else same):
        yield own.cleaning.time, max(own.cleaning.cost, plain[1] if plain else 0)
    if own.cleaning and same and not setup.is_run:
        yield own.cleaning.time, own.cleaning.cost


@cache
def _supplied(item, made):
    """(short, cost) with the best purchases."""
    lots = [0]
    if item.external_cost:
        lots += [units for units in range(int(item.min_purchase), 16) if not units % (item.purchase_multiple or 1)]
    states, untouched = {item.opening_stock: (0, 0.0)}, item.opening_stock
    for period, (due, units) in enumerate(zip(item.demand, made, strict=True)):
        following, untouched = {}, max(untouched - due, 0)
        for (level, (short, cost)), bought in itertools.product(states.items(), lots):
            level += units + bought - due
            lost = max(-level, 0) if item.backlog_cost is None else 0
            level += lost
            if level <= max(item.max_stock, untouched):
                cost += level * item.holding_cost if level >= 0 else -level * item.backlog_cost
                cost += bought and bought * item.external_cost[period]
                following[level] = min(following.get(level, (math.inf, 0)), (short + lost, cost))
        states = following
    return min(states.values(), default=(math.inf, math.inf))
