"""Constructs a plan around what must stay of another. Annealing is slow to fill weeks that are empty."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from solver.best.plant import Plant
from solver.best.search.construct import construct
from solver.evaluation import Evaluation, evaluate_by_period
from solver.plan import Plan, Run, Starts
from solver.problem import Problem
from solver.scheduling.changeovers import refit_changeovers
from solver.scheduling.locks import is_kept_lot
from solver.scheduling.supply import with_supply

_EMPTY_SHARE = 0.1
"""Of the constructed plan's line time."""


def constructed_around(plant: Plant, start: Plan, going_on: Callable[[], bool]) -> Plan:
    """It keeps the periods that have kept rows and, in a calm re-plan, the near ones. It may not fit yet."""
    problem = plant.problem
    near = problem.commitments.made.shape[1] if problem.commitments else 0
    given = tuple(tuple(_staying(problem, runs, near)) for runs in start.runs)
    lines = zip(problem.lines, construct(plant, going_on, given), strict=True)
    plan = with_supply(problem, start.with_runs(tuple(refit_changeovers(problem, *each) for each in lines)))
    return replace(plan, starts=_starts(problem, start, plan, given) if start.starts and any(given) else None)


def is_clearly_better(constructed: Plan, start: Evaluation) -> bool:
    """It is judged by period, which hides what crews and components will cost it.

    So on the clock it only replaces a start that leaves the last periods empty.
    """
    found, last = evaluate_by_period(start.problem, constructed), np.flatnonzero(start.used.any(axis=0)).max(initial=-1)
    if start.problem.timed and found.used[:, last + 1 :].sum() <= _EMPTY_SHARE * found.used.sum():
        return False
    sold = start.problem.demand.any(axis=1)
    short, short_before = found.short[sold].sum(), start.short[sold].sum()
    return bool(short < short_before / 2 or (short <= short_before and found.cost < start.cost))


def _staying(problem: Problem, runs: Sequence[Run], near: int) -> Iterator[Run]:
    periods = {*range(near), *(lot.period for run in runs for lot in run.lots if is_kept_lot(problem, lot))}
    return (run for run in runs if any(lot.period in periods for lot in run.lots))


def _starts(problem: Problem, start: Plan, plan: Plan, given: Sequence[Sequence[Run]]) -> Starts:
    """A row that stays keeps its start, which suits its crews and components. The others follow each other."""
    lines = []
    for index, (line, clock) in enumerate(zip(problem.lines, problem.clocks, strict=True)):
        known: dict[tuple[int, int], list[float]] = {}
        rows = ((run, lot) for run in start.runs[index] for lot in run.lots)
        for (run, lot), time in zip(rows, (start.starts or ())[index], strict=True):
            if run in given[index]:
                known.setdefault((run.product, lot.period), []).append(time)
        used, own = [0.0] * len(line.capacity), []
        for product, lots in plan.runs[index]:
            for period, setup_time, quantity, _ in lots:
                times = known.get((product, period))
                own.append(times.pop(0) if times else clock.time(period, used[period], starting=True))
                used[period] = (
                    clock.used_by(period, own[-1]) + setup_time + quantity * line.rates[product].time_per_unit
                )
        lines.append(tuple(own))
    return tuple(lines)
