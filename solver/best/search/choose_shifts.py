"""Which optional shifts to try next."""

import random
from dataclasses import replace

import numpy as np

from solver.best.bounds.bounded_problem import with_undecided_shifts
from solver.best.plant import Plant
from solver.evaluation import Evaluation, evaluate
from solver.model.linear import Model
from solver.model.stock import StockModel
from solver.problem import Floats, Problem
from solver.rules import close_stock
from solver.scheduling.locks import Locks
from solver.scheduling.reshifting import with_shifts
from solver.shifts import ShiftKey, seconds_in_periods
from solver.tolerances import TINY

_CHANGEOVER_SHARES = 0.4, 1.0
"""Of the time that they take in the plan. A full line makes longer runs, but may not manage to, so both are weighed."""
_CLEAR_SAVING = 1.5
"""A shift must save so many times its cost, since real runs use its time less well than the model does."""
_FULL, _NEAR_DAYS = 0.96, 4
"""A line is full around a shift if it uses that share of its time within so many days."""
_UNLIKELY = 0.03
"""The weight of trying a shift where the line has time to spare."""


def shifts_for_the_load(plant: Plant, plan: Evaluation, seconds: float) -> frozenset[ShiftKey]:
    """The cheapest choice if any line could make any amount at any time, and changeovers only slowed it down."""
    problem, model = with_undecided_shifts(plant.problem, plant.locks), Model()
    first, second = (_load(model, problem, plan, share) for share in _CHANGEOVER_SHARES)
    for key, worked in first.shifts.items():
        model.equal([(worked, 1), (second.shifts[key], -1)])
        for variable in (worked, second.shifts[key]):
            model.cost[variable] *= _CLEAR_SAVING
    values = model.solve(seconds, gap=0.002).values
    return plan.plan.shifts if values is None else first.worked_shifts(values)


def _load(model: Model, problem: Problem, plan: Evaluation, share: float) -> StockModel:
    stock = StockModel(model, problem)
    for index, (line, runs) in enumerate(zip(problem.lines, plan.plan.runs, strict=True)):
        changing = sum(lot.setup_time for run in runs for lot in run.lots)
        stretch = 1 + share * changing / max(plan.used[index].sum() - changing, changing, TINY)
        for period, capacity in enumerate(line.capacity):
            work = []
            for product, rate in line.rates.items() if capacity else ():
                made = model.variable(cost=rate.unit_cost, unit=float(stock.scales.quantity[product]))
                stock.supply[product, period].append(made)
                work.append((made, stretch * rate.time_per_unit))
            if undecided := stock.undecided_time.get((index, period)):
                work, capacity = work + [(shift, -time) for shift, time in undecided.added], capacity - undecided.own
            model.row(work, upper=max(capacity, 0.0))
    close_stock(stock, range(len(problem.products)), may_be_short=True, exact=False)
    stock.price_shortage(stock.scales.short_price)
    return stock


def changed_shifts(plan: Evaluation, locks: Locks, chance: random.Random) -> frozenset[ShiftKey]:
    """One shift more where a line is full, or one less; now and then both, or a second one."""
    problem, shifts = plan.problem, set(plan.plan.shifts)
    free = sorted(locks.free_shifts(problem))
    weights = [shift_promise(plan, key) for key in free]
    return frozenset(shifts.symmetric_difference(chance.choices(free, weights, k=chance.choice([1, 1, 2]))))


def shift_promise(plan: Evaluation, key: ShiftKey) -> float:
    """How likely it is to pay to decide otherwise about it, up to 1."""
    problem, (line, _) = plan.problem, key
    if key in plan.plan.shifts:
        return 1.0
    day = (problem.optional_shifts[key].start - (problem.period_dates or ())[0]).days
    near = (problem.day_edges[1:] > day - _NEAR_DAYS) & (problem.day_edges[:-1] < day + _NEAR_DAYS)
    capacity = np.array(problem.lines[line].capacity)
    full = plan.used[line, near].sum() >= _FULL * capacity[near].sum()
    return 1.0 if full or plan.shortage else _UNLIKELY


def without_idle_shifts(plan: Evaluation, locks: Locks) -> Evaluation:
    """Leaves those that the work of their periods does not need, if that gives a better plan."""
    problem, shifts = plan.problem, plan.plan.shifts
    spare = np.array([line.capacity for line in problem.lines]) - plan.used
    for key in sorted(shifts - locks.kept_shifts, key=lambda key: -problem.optional_shifts[key].cost):
        if ((time := _time_of(problem, key)) <= spare[key[0]] + problem.grace / problem.axis_unit).all():
            shifts, spare[key[0]] = shifts - {key}, spare[key[0]] - time
    if shifts == plan.plan.shifts:
        return plan
    fewer = evaluate(problem, with_shifts(problem, replace(plan.plan, starts=None), shifts))
    return fewer if fewer.valid and fewer.beats(plan) and locks.kept_by(fewer.plan) else plan


def _time_of(problem: Problem, key: ShiftKey) -> Floats:
    seconds = seconds_in_periods(problem.optional_shifts[key].spans, problem.period_dates or ())
    return np.array([each / problem.axis_unit for each in seconds])
