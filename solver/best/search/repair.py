"""Makes a starting plan valid again after the data or the plan was changed, keeping as much of it as it can."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import product

from solver.best.plant import Plant
from solver.evaluation import evaluate
from solver.plan import Lot, Plan, Run, Runs
from solver.problem import Line, Problem
from solver.scheduling.changeovers import fit_changeovers, openings
from solver.scheduling.locks import Locks, is_kept, only_kept
from solver.scheduling.supply import plan_with_supply, with_supply
from solver.tolerances import ROUNDING


def quick_repairs(problem: Problem, start: Plan) -> Iterator[Plan]:
    """The plan as it is, and with its purchases and changeovers brought up to date."""
    yield start
    for runs in (start.runs, _refitted(problem, start.runs)):
        yield with_supply(problem, start.with_runs(runs))


def sequences_to_try(plant: Plant, runs: Runs) -> Iterator[Runs]:
    """For the quantity LP: the sequence less the runs that cannot fit, and then less all that is not locked."""
    problem, locks = plant.problem, plant.locks
    fitting = tuple(_fitting(problem, line, own) for line, own in zip(problem.lines, runs, strict=True))
    candidates = [runs, _refitted(problem, fitting)]
    for kept, early in product([fitting, only_kept(problem, runs)], [False, True]) if locks else ():
        bridged = tuple(_bridged(line, own, early) for line, own in zip(problem.lines, kept, strict=True))
        candidates.append(_refitted(problem, bridged))
    for candidate in dict.fromkeys(candidates):
        if imposed := locks.impose(candidate):
            yield imposed


def _bridged(line: Line, runs: Sequence[Run], early: bool) -> tuple[Run, ...]:
    """Gets round each forbidden changeover by the fewest min lots, made just before it or, if `early`, once free."""
    bridged: list[Run] = []
    for run, opening in zip(runs, openings(line, runs), strict=True):
        if opening.changeover is None and opening.source is not None and run.product in line.rates:
            period = bridged[-1].lots[-1].period if early and bridged else run.lots[0].period
            between = _way_round(line, opening.source, run.product)
            bridged += [Run(each, (Lot(period, 0.0, line.rates[each].min_lot),)) for each in between]
        bridged.append(run)
    return tuple(bridged)


def _way_round(line: Line, source: int, target: int) -> list[int]:
    ways, queue = {source: list[int]()}, deque([source])
    while queue:
        at = queue.popleft()
        if line.changeover(at, target):
            return ways[at]
        for other in line.rates.keys() - ways.keys():
            if line.changeover(at, other):
                ways[other] = [*ways[at], other]
                queue.append(other)
    return []


def lock_conflicts(problem: Problem, locks: Locks) -> list[str]:
    """What is wrong with the kept rows when nothing else is made, each with the rows it concerns."""
    bare = tuple(
        tuple(
            run._replace(lots=tuple(lot for lot in run.lots if lot.locked or lot.period < locks.frozen_periods))
            for run in own
        )
        for own in only_kept(problem, locks.start)
    )
    problem = problem.working(locks.start_shifts)
    runs = _refitted(problem, bare)
    evaluation = evaluate(problem, plan_with_supply(problem, locks.impose(runs) or runs))
    reasons = []
    for breach in evaluation.breaches or [None]:
        rows = [
            locks.describe(problem, line, row)
            for line, kept in enumerate(locks.rows)
            for row in kept
            if breach is None
            or (
                breach.line in (None, line)
                and breach.product in (None, row.product)
                and (row.lot.period <= (breach.period or 0) if breach.line is None else row.lot.period == breach.period)
            )
        ]
        named = "; ".join(rows[:6]) + (f"; and {len(rows) - 6} more" if len(rows) > 6 else "")
        cause = f" {breach.message}" if breach else ""
        reasons.append(f"No plan was found that keeps {named or 'the locked rows'}.{cause} Unlock or change them.")
    return reasons


def _refitted(problem: Problem, runs: Runs) -> Runs:
    return tuple(fit_changeovers(problem, line, own) for line, own in zip(problem.lines, runs, strict=True))


def _fitting(problem: Problem, line: Line, runs: Sequence[Run]) -> tuple[Run, ...]:
    """Drops each free run that is forbidden, or whose changeover and min lot no longer find room."""
    free, rows = list(line.capacity), [0] * len(line.capacity)
    for run in runs:
        for lot in run.lots if is_kept(problem, run) and run.product in line.rates else ():
            free[lot.period] -= lot.setup_time + lot.quantity * line.rates[run.product].time_per_unit
            rows[lot.period] += 1
    fitting: list[Run] = []
    for run in runs:
        if is_kept(problem, run):
            fitting.append(run)
            continue
        lots = tuple(lot for lot in run.lots if line.capacity[lot.period] > 0 and rows[lot.period] != line.max_lots)
        lots = tuple(lot for lot in lots if not any(lots[0].period < stop < lot.period for stop in line.shutdowns))
        if not lots or run.product not in line.rates or (fitting and fitting[-1].lots[-1].period > lots[0].period):
            continue
        *_, opening = openings(line, [*fitting[-1:], Run(run.product, lots)])
        if opening.changeover is None:
            if opening.source == run.product and fitting and fitting[-1].lots[-1].period < lots[0].period:
                fitting[-1] = Run(run.product, fitting[-1].lots + lots)
            continue
        rate = line.rates[run.product]
        needed = opening.changeover.time + (0 if opening.under_way else rate.min_lot * rate.time_per_unit)
        periods = [lot.period for lot in lots[: 1 if problem.strict_periods else None]]
        if needed <= sum(max(free[period], 0) for period in periods) * (1 + ROUNDING):
            for period in periods:
                taken = min(needed, max(free[period], 0))
                free[period], needed = free[period] - taken, needed - taken
            for lot in lots:
                rows[lot.period] += 1
            fitting.append(Run(run.product, lots))
    return tuple(fitting)
