"""Rounds a plan's quantities to whole units."""

import math

import numpy as np

from solver.plan import Run, Runs, quantities_made
from solver.problem import Problem, Rate
from solver.scheduling.changeovers import openings
from solver.scheduling.locks import is_kept_lot
from solver.scheduling.machines import greatest_lot, least_lot, whole_rate
from solver.tolerances import NEGLIGIBLE


def in_whole_units(problem: Problem, runs: Runs) -> Runs:
    """Each product's output so far is never less than it was, as far as the lot rules allow.

    A component is rounded after all that use it, and also makes what their rounding takes.
    """
    rounded, begun = (
        [list(own) for own in runs],
        [list(openings(*each)) for each in zip(problem.lines, runs, strict=True)],
    )
    places: list[list[tuple[int, int, int]]] = [[] for _ in problem.products]
    for line, own in enumerate(runs):
        for number, run in enumerate(own):
            places[run.product].append((run.lots[0].period, line, number))
    added = -quantities_made(problem, runs)
    finished = (product for product, parents in enumerate(problem.parents) if not parents)
    for product in (*finished, *problem.component_order):
        taken = sum(
            (takes * added[parent] for parent, takes in problem.parents[product]), np.zeros(len(problem.periods))
        )
        ahead = -max(float(taken.cumsum().max()), 0.0)
        for _, line, number in sorted(places[product]):
            rate, planned = whole_rate(problem, problem.lines[line].rates[product]), runs[line][number]
            run = rounded[line][number] = _rounded(problem, rate, planned, ahead, begun[line][number].under_way)
            ahead = min(ahead + run.quantity - planned.quantity, 1 - 2 * NEGLIGIBLE)
            for lot in run.lots:
                added[product, lot.period] += lot.quantity
    return tuple(map(tuple, rounded))


def _rounded(problem: Problem, rate: Rate, run: Run, ahead: float, under_way: bool) -> Run:
    """`ahead` is what the product's earlier runs have made too much."""
    total = float(math.ceil(run.quantity - ahead - NEGLIGIBLE))
    if not under_way:
        step = rate.lot_multiple or 1.0
        # A whole batch more is too much to make for a fraction that rounding took.
        total = min(total, math.ceil(run.quantity - NEGLIGIBLE)) if step > 1 else total
        total = min(max(math.ceil(total / step - NEGLIGIBLE) * step, least_lot(rate)), greatest_lot(rate))
    total = min(total, rate.max_lot)
    first = math.ceil(rate.min_lot) if problem.strict_periods and not under_way else 0
    whole, made, so_far = [], 0.0, -ahead
    for index, lot in enumerate(run.lots):
        so_far += lot.quantity
        until = min(max(math.ceil(so_far - NEGLIGIBLE), first), total)
        if not any(later.quantity for later in run.lots[index + 1 :]):
            until = total
        kept = is_kept_lot(problem, lot) or (not lot.quantity and index + 1 < len(run.lots))
        whole.append(lot if kept else lot._replace(quantity=float(max(round(until - made), 0))))
        made += whole[-1].quantity
    return Run(run.product, tuple(whole))
