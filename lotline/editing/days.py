"""Turns what was planned for a period as a whole into a plan for its days."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lotline.editing.starts import best_fit, relocked, timed_again
from solver.breach import figure
from solver.evaluation import Evaluation, evaluate
from solver.plan import Lot, Plan, Run
from solver.problem import Floats, Problem
from solver.scheduling.layout import Piece, lay_out, makeable, working_edges
from solver.scheduling.locks import Locks
from solver.scheduling.supply import with_supply
from solver.tolerances import UNSEEN

Places = Mapping[int, Sequence[int]]
"""For each old period, the new ones that take its work: one, or the days that it has become."""


def new_days(places: Places) -> list[int]:
    return sorted(day for days in places.values() if len(days) > 1 for day in days)


def _with_new_days_free(problem: Problem, places: Places) -> Problem:
    """Nobody has seen the rows of the new days yet, so they are not held, even if those days are frozen."""
    return replace(problem, frozen_periods=min([problem.frozen_periods, *new_days(places)]))


def onto_days(
    problem: Problem, index: int, runs: Sequence[Run], places: Places, starts: Sequence[tuple[int | None, int, float]]
) -> tuple[Run, ...]:
    """`runs` are in the old periods, and fill their days in order.

    Rows that have `starts`, as (product, old period, time), stay at those times, so that lines still fit each other.
    """
    line, clock = problem.lines[index], problem.clocks[index]
    edges, times = working_edges(line), defaultdict(list)
    for product, period, time in starts:
        times[product, period].append(time)

    def piece(product: int, lot: Lot) -> Piece:
        days, known = places[lot.period], times[product, lot.period]
        start = known.pop(0) if known else -math.inf
        target = edges[days[0]] + sum(clock.used_by(day, start) for day in days)
        return Piece(lot._replace(period=days[0]), target, days[-1], pinned=len(days) == 1)

    pieces = [(product, [piece(product, lot) for lot in lots]) for product, lots in runs]
    return lay_out(_with_new_days_free(problem, places), line, pieces)[0]


def fitted_to_days(problem: Problem, plan: Plan, places: Places, short_before: Floats) -> tuple[Plan, list[str]]:
    """Days have rules that their period hid: each has a demand and a closing stock, and may be a shutdown.

    `short_before` is what the old plan had short of each product. The notes say what the days have cost.
    """
    days, end = new_days(places), max(own[-1] for own in places.values()) + 1

    def more_short(evaluation: Evaluation) -> Floats:
        return np.asarray(evaluation.short[:, :end].sum(axis=1) - short_before)

    best = _mended(problem, plan, places) or evaluate(problem, plan)
    change = None if best.plan.runs == plan.runs else "some runs were delayed or trimmed, to keep the rules"
    if change or (more_short(best) > UNSEEN).any():
        runs = tuple(_in_daily_shares(problem, line, own, places) for line, own in enumerate(plan.runs))
        shared = timed_again(problem, plan, problem, plan.with_runs(runs))
        daily = _mended(problem, shared, places) if runs != plan.runs else None
        locks = Locks.of(_with_new_days_free(problem, places), best.plan)
        if daily and (not best.valid or (daily.beats(best) and locks.kept_by(daily.plan))):
            best, change = daily, "the runs were divided among the days, to follow each day's demand"
    since = f"Planned by day from {problem.period_name(days[0])}"
    notes = [f"{since}, {change}."] if change else []
    for product, units in zip(problem.products, more_short(best).tolist(), strict=True):
        if units > UNSEEN:
            remedy = "A solve with those days not frozen may do better."
            notes.append(f"{since}, {figure(units)} more of {product.name} is short than in the old plan. {remedy}")
    return best.plan, notes


def _mended(problem: Problem, plan: Plan, places: Places) -> Evaluation | None:
    """Buys anew, or else delays and trims runs: frozen ones only if that fails, and locked ones last of all."""
    for supplied in (plan, with_supply(problem, plan)):
        if (evaluation := evaluate(problem, supplied)).valid:
            return evaluation
    for frozen in dict.fromkeys((_with_new_days_free(problem, places).frozen_periods, 0)):
        if found := best_fit(replace(problem, frozen_periods=frozen), plan):
            return evaluate(problem, found.plan)
    rows = ((line, run, lot) for line, runs in enumerate(plan.runs) for run in runs for lot in run.lots)
    locked = {(line, run.product, lot.period) for line, run, lot in rows if lot.locked and lot.quantity}
    found = best_fit(replace(problem, frozen_periods=0), _with_locks(plan, locked, False)) if locked else None
    return evaluate(problem, _with_locks(found.plan, locked, True)) if found else None


def _in_daily_shares(problem: Problem, index: int, runs: tuple[Run, ...], places: Places) -> tuple[Run, ...]:
    """Each working day makes its share of every product of its period. Every other day goes through them backwards."""
    line, edges = problem.lines[index], working_edges(problem.lines[index])
    rows = [(run.product, lot) for run in runs for lot in run.lots]
    pieces = []
    for days in sorted({tuple(days) for days in places.values()}):
        own = [(product, lot) for product, lot in rows if lot.period in days]
        working = [day for day in days if line.capacity[day] > 0]
        if len(working) < 2 or any(lot.locked for _, lot in own):
            pieces += [(product, [Piece(lot, 0.0, lot.period, pinned=True)]) for product, lot in own]
            continue
        left = dict.fromkeys((product for product, _ in own), 0.0)
        for product, lot in own:
            left[product] += lot.quantity
        for count, day in enumerate(working):
            for product in reversed(left) if count % 2 else left:
                later = makeable(problem, left[product] * (1 - 1 / (len(working) - count)))
                share, left[product] = left[product] - later, later
                if share:
                    pieces.append((product, [Piece(Lot(day, 0.0, share), edges[day], days[-1])]))
    return lay_out(_with_new_days_free(problem, places), line, pieces)[0]


def _with_locks(plan: Plan, rows: set[tuple[int, int, int]], locked: bool) -> Plan:
    """`rows` are (line, product, period)."""
    return relocked(plan, lambda line, _, product, lot: locked if (line, product, lot.period) in rows else lot.locked)
