"""The first rows of each line that stay as they are, and stay first: a run under way, and all before Frozen until.

A search knows them as locked rows. They are locked for it, and unlocked again in what it finds.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import accumulate

from solver.plan import Plan, Run, Runs
from solver.problem import Problem
from solver.scheduling.clock import to_axis
from solver.tolerances import NEGLIGIBLE


def frozen_rows(problem: Problem, plan: Plan) -> tuple[int, ...]:
    """By line, how many they are."""
    problem = problem.working(plan.shifts)
    return tuple(_count(problem, plan, index) for index in range(len(problem.lines)))


def rows_of_next_runs(problem: Problem, plan: Plan, days: float) -> tuple[int, ...]:
    """By line, those of the runs that begin within so many days."""
    if not problem.period_dates:
        return (0,) * len(problem.lines)
    until = (problem.plan_from or problem.period_dates[0]) + timedelta(days=days)
    begun = frozen_rows(replace(problem, frozen_until=until), plan)
    ends = ([0, *accumulate(len(run.lots) for run in runs)] for runs in plan.runs)
    return tuple(next(end for end in own if end >= rows) for own, rows in zip(ends, begun, strict=True))


def thaw_time(problem: Problem) -> float:
    """Where the frozen time ends, whether by Frozen periods or by Frozen until."""
    edge = problem.period_edges[min(problem.frozen_periods, len(problem.periods))]
    return max(edge, to_axis(problem.frozen_until)) if problem.frozen_until else edge


def thawed(problem: Problem, *, until: bool = True) -> Problem:
    """With no run held as under way and, unless told otherwise, no Frozen until."""
    if not any(line.under_way for line in problem.lines) and not (until and problem.frozen_until):
        return problem
    lines = tuple(replace(line, under_way=False) for line in problem.lines)
    return replace(problem, lines=lines, frozen_until=None if until else problem.frozen_until)


def with_first_locked(runs: Runs, counts: Sequence[int]) -> Runs:
    return _with_locks(runs, [[True] * rows for rows in counts])


def with_locks_of(before: Plan, plan: Plan, counts: Sequence[int]) -> Plan:
    """The first rows of `plan` are locked only where those of `before` are."""
    lines = zip(before.runs, counts, strict=True)
    locks = [[lot.locked for run in runs for lot in run.lots][:rows] for runs, rows in lines]
    return replace(plan, runs=_with_locks(plan.runs, locks))


def _with_locks(runs: Runs, locks: Sequence[Sequence[bool]]) -> Runs:
    def line(own: tuple[Run, ...], wanted: Iterator[bool]) -> tuple[Run, ...]:
        return tuple(
            Run(product, tuple(lot._replace(locked=next(wanted, lot.locked)) for lot in lots)) for product, lots in own
        )

    return tuple(line(own, iter(wanted)) if wanted else own for own, wanted in zip(runs, locks, strict=True))


def _count(problem: Problem, plan: Plan, index: int) -> int:
    line, runs, rows = problem.lines[index], plan.runs[index], 0
    begun = sum(_begin_before_the_thaw(problem, plan, index)) if problem.frozen_until else 0
    if line.under_way and runs and runs[0].product == line.starting_product:
        begun = max(begun, int(not any(line.capacity[: runs[0].lots[0].period])))
    for run in runs:
        if rows >= begun:
            break
        # A steady run cannot be held in part, nor a lot that has begun. A changeover is held with what it is for.
        making = next((at for at, lot in enumerate(run.lots) if lot.quantity), len(run.lots) - 1)
        rate = line.rates.get(run.product)
        is_lot = (
            not rows and line.under_way and rate and (rate.max_lot < math.inf or rate.lot_multiple or rate.min_lot > 1)
        )
        rows += len(run.lots) if line.steady or is_lot else min(max(begun - rows, making + 1), len(run.lots))
    return rows


def _begin_before_the_thaw(problem: Problem, plan: Plan, index: int) -> Iterator[bool]:
    assert problem.frozen_until
    line, moment = problem.lines[index], to_axis(problem.frozen_until)
    last = bisect_right(problem.period_edges, moment) - 1
    left = problem.clocks[index].used_by(last, moment) if 0 <= last < len(problem.periods) else 0.0
    rows = ((run.product, lot) for run in plan.runs[index] for lot in run.lots)
    starts = plan.starts[index] if plan.starts else ()
    for number, (product, lot) in enumerate(rows):
        if lot.period != last:
            yield lot.period < last
        else:
            yield starts[number] < moment - problem.grace if number < len(starts) else left > NEGLIGIBLE
            left -= lot.setup_time + (lot.quantity * line.rates[product].time_per_unit if product in line.rates else 0)
