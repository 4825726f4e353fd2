"""The exact optimum of a tiny problem, by trying every order of runs in every placement.

It shares no model with the solving methods, so it can judge their plans and bounds.
"""

import itertools
import math
from collections import defaultdict
from functools import partial
from typing import NamedTuple

import numpy as np

from solver import Changeover, Lot, Plan, Run, evaluate
from solver.model.linear import Model


class Optimum(NamedTuple):
    short: float
    cost: float
    plan: Plan


class Placed(NamedTuple):
    """A run with rows in `periods`. Its changeover ends, and its production may begin, in `ready`."""

    product: int
    changeover: Changeover
    under_way: bool
    periods: tuple[int, ...]
    ready: int


class TooManyLayoutsError(ValueError):
    """The problem is not tiny, or neither max lots nor capacity limits its number of runs."""


def optimum(problem):
    """Least shortage first, then least cost. The plan is confirmed by the evaluator."""
    candidates = sorted(itertools.product(*(layouts(problem, line) for line in problem.lines)), key=_setup_cost)
    short = math.inf
    for candidate in candidates:
        if found := _Quantities(problem, candidate).better_than(short):
            short = found[0]
        if short <= 1e-9:
            break
    cost, plan = math.inf, None
    for candidate in candidates:
        if _setup_cost(candidate) >= cost:
            break
        if found := _Quantities(problem, candidate, allowed_short=short).better_than(cost):
            cost, plan = found
    evaluation = evaluate(problem, plan)
    assert evaluation.valid, evaluation.breaches
    assert math.isclose(evaluation.shortage, short, abs_tol=1e-4), (evaluation.shortage, short)
    assert math.isclose(evaluation.cost, cost, abs_tol=1e-3), (evaluation.cost, cost)
    return Optimum(evaluation.shortage, evaluation.cost, plan)


def layouts(problem, line, limit=20_000):
    """Every sequence of placed runs that the line has room for, but for those that only allow less than another."""
    by_sequence = defaultdict(dict)
    for count, layout in enumerate(_extensions(problem, line, (), 0.0)):
        if count > limit or len(layout) > 20:
            raise TooManyLayoutsError
        sequence = tuple((run.product, run.changeover) for run in layout if not run.under_way)
        by_sequence[sequence].setdefault(_freedoms(problem, layout), layout)
    kept = []
    for placements in by_sequence.values():
        widest = []
        for freedoms in sorted(placements, key=len, reverse=True):
            if not any(freedoms < other for other in widest):
                widest.append(freedoms)
        kept += [placements[freedoms] for freedoms in widest]
    return kept


def _setup_cost(candidate):
    return sum(run.changeover.cost for layout in candidate for run in layout)


def _freedoms(problem, layout):
    """What each run may do in which period. Runs count from the last, since the one under way is optional."""
    allowed = set()
    for number, run in enumerate(reversed(layout)):
        allowed |= {(number, "make", period) for period in run.periods if period >= run.ready}
        if run.changeover.time > 0:
            allowed |= {(number, "set up", period) for period in run.periods if period <= run.ready}
        if problem.strict_periods and not run.under_way:
            allowed.add((number, "begin", run.ready))
    return frozenset(allowed)


def _extensions(problem, line, layout, used):
    """The layout and all that continue it. `used` is the least time that it takes of its last period."""
    yield layout
    last = layout[-1].periods[-1] if layout else -1
    rows = sum(last in run.periods for run in layout)
    stops = [period for period, time in enumerate(line.capacity) if line.restart and time == 0]
    free = range(max(last + (rows == line.max_lots), 0), len(line.capacity))
    for periods in (chosen for size in range(1, len(free) + 1) for chosen in itertools.combinations(free, size)):
        if any(periods[0] <= stop <= periods[-1] for stop in stops):
            continue
        restarted = any(last < stop < periods[0] for stop in stops)
        source = layout[-1].product if layout else line.starting_product
        for product in line.rates:
            under_way = not layout and product == source and not restarted
            if under_way:
                changeover = Changeover(0.0, 0.0)
            else:
                changeover = line.restart if restarted else line.changeover(source, product)
            if changeover is None:
                continue
            for ready in periods[:1] if problem.strict_periods or changeover.time == 0 else periods:
                run = Placed(product, changeover, under_way, periods, ready)
                taken = _least_use(problem, line, run, used if periods[0] == last else 0.0)
                if taken is not None:
                    yield from _extensions(problem, line, (*layout, run), taken)


def _least_use(problem, line, run, used):
    """Does the changeover and the min lot as early as can be: the time used in the last period, or None."""
    rate = line.rates[run.product]
    setup, making = run.changeover.time, 0.0 if run.under_way else rate.min_lot * rate.time_per_unit
    for period in run.periods:
        left = line.capacity[period] - (used if period == run.periods[0] else 0.0)
        done = min(setup, left)
        setup, left = setup - done, left - done
        if period >= run.ready:
            done = min(making, left)
            making, left = making - done, left - done
            if setup > 1e-9 or (problem.strict_periods and making > 1e-9):
                return None
    return line.capacity[run.periods[-1]] - left if making <= 1e-9 else None


class _Quantities:
    """The best quantities for one layout a line: least shortage, or least cost within `allowed_short`."""

    def __init__(self, problem, candidate, allowed_short=None):
        self.problem, self.candidate, self.model = problem, candidate, Model()
        self.made, self.bought, self.shorts, self.stored = defaultdict(list), {}, {}, defaultdict(list)
        self.untouched, self.margin = defaultdict(float), 0.999 if problem.whole_units else 0
        self.rows = [self._add_line(line, layout) for line, layout in zip(problem.lines, candidate, strict=True)]
        for index, product in enumerate(problem.products):
            self._add_stock(index, product)
        for period, stocks in self.stored.items():
            self.model.row(stocks, upper=max(problem.storage_limit, self.untouched[period]) + self.margin * len(stocks))
        if allowed_short is None:
            self.model.offset = 0.0
            self.model.cost = [self.shorts.get(variable, 0.0) for variable in range(len(self.model.cost))]
        else:
            self.model.row(self.shorts.items(), upper=max(allowed_short, 0.0) + 1e-9)

    def better_than(self, record):
        """(objective, plan), or None where this layout cannot beat the record."""
        solution = self.model.solve(engine="glop", relaxed=True)
        if solution.objective < record - 1e-7 and any(self.model.integer):
            solution = self.model.solve(engine="scip", gap=0.0)
        return (solution.objective, self._plan(solution.values)) if solution.objective < record - 1e-7 else None

    def _add_line(self, line, layout):
        model, time_used, rows = self.model, defaultdict(list), []
        model.offset += sum(run.changeover.cost for run in layout) + line.idle_cost * sum(line.capacity)
        for run in layout:
            rate, lots = line.rates[run.product], []
            unit_cost = rate.unit_cost - line.idle_cost * rate.time_per_unit
            for period in run.periods:
                setup = model.variable(upper=math.inf if period <= run.ready else 0, cost=-line.idle_cost)
                most, whole = math.inf if period >= run.ready else 0, self.problem.whole_units
                quantity = model.variable(upper=most, cost=unit_cost, integer=whole)
                time_used[period] += [(setup, 1), (quantity, rate.time_per_unit)]
                self.made[run.product, period].append((quantity, 1))
                lots.append((period, setup, quantity))
            total = [(quantity, 1) for _, _, quantity in lots]
            model.equal([(setup, 1) for _, setup, _ in lots], run.changeover.time)
            model.row(total, upper=rate.max_lot)
            if not run.under_way:
                model.row(total[:1] if self.problem.strict_periods else total, lower=rate.min_lot)
                if rate.lot_multiple:
                    model.equal([*total, (model.variable(integer=True), -rate.lot_multiple)])
            rows.append(lots)
        for period, terms in time_used.items():
            model.row(terms, upper=line.capacity[period])
        return rows

    def _add_stock(self, index, product):
        model, problem, before, untouched = self.model, self.problem, [], product.opening_stock
        for period, due in enumerate(product.demand):
            weight = problem.period_weights[period] if problem.period_weights else 1
            received = product.receipts[period] if product.receipts else 0
            untouched = max(untouched + received - due, 0)
            self.untouched[period] += untouched
            limit = max(self._limit(index, product, period), untouched) + self.margin
            stock = model.variable(upper=limit, cost=product.holding_cost * weight)
            self.stored[period].append((stock, 1))
            price = product.external_cost[period] if product.external_cost else math.inf
            supply, after, lacking = list(self.made[index, period]), [(stock, 1)], None
            if price < math.inf:
                self.bought[index, period] = model.variable(cost=price, integer=problem.whole_units)
                supply.append((self.bought[index, period], 1))
            if product.backlog_cost is not None:
                lacking = model.variable(cost=product.backlog_cost * weight)
                after.append((lacking, -1))
            elif price == math.inf:
                lacking = model.variable()
                self.shorts[lacking] = product.priority
                supply.append((lacking, 1))
            opening = 0.0 if period else product.opening_stock
            model.equal([*before, *supply, *((variable, -sign) for variable, sign in after)], due - opening - received)
            before = after
            if target := problem.safety_target[index, period]:
                self._add_safety_stock(product, stock, lacking, target, weight)

    def _limit(self, index, product, period):
        if self.problem.period_columns:
            return self.problem.stock_limit[index, period]
        if product.shelf_life is None or period + product.shelf_life >= len(product.demand):
            return product.max_stock
        return min(product.max_stock, sum(product.demand[period + 1 : period + 1 + product.shelf_life]))

    def _add_safety_stock(self, product, stock, lacking, target, weight):
        model = self.model
        model.row([(stock, 1), (model.variable(cost=product.safety_cost * weight), 1)], lower=target)
        if lacking is not None:
            # Otherwise it could pay to keep the safety stock while customers go without.
            in_stock = model.variable(upper=1, integer=True)
            owed = sum(product.demand) + abs(product.opening_stock)
            makeable = sum(
                sum(line.capacity) / rate.time_per_unit for line in self.problem.lines for rate in line.rates.values()
            )
            model.row([(stock, 1), (in_stock, -(owed + target + makeable + sum(product.receipts or ())))], upper=0)
            model.row([(lacking, 1), (in_stock, owed)], upper=owed)

    def _plan(self, values):
        external = np.zeros(self.problem.demand.shape)
        for cell, variable in self.bought.items():
            external[cell] = max(values[variable], 0.0)
        runs = (map(partial(_run, values), *pair) for pair in zip(self.candidate, self.rows, strict=True))
        return Plan(tuple(map(tuple, runs)), external)


def _run(values, placed, rows):
    lots = [
        Lot(period, max(float(values[setup]), 0.0), max(float(values[quantity]), 0.0))
        for period, setup, quantity in rows
    ]
    return Run(placed.product, tuple([lot for lot in lots if lot.setup_time + lot.quantity > 1e-9] or lots[:1]))
