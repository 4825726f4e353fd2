"""How long a line has run since its last cleaning, and how runs are made to fit between two."""

import math
from collections.abc import Iterator, Sequence

from solver.breach import exceeds
from solver.plan import Lot, Run
from solver.problem import Line, Problem
from solver.scheduling.changeovers import openings, refit_changeovers
from solver.scheduling.locks import is_kept
from solver.scheduling.machines import greatest_lot, least_lot, rate_between_cleanings, whole_rate
from solver.tolerances import LP_NOISE, NEGLIGIBLE


def running_times(line: Line, runs: Sequence[Run]) -> Iterator[float]:
    """By run: the production time since the last cleaning, as it ends."""
    time = line.cleaning.running if line.cleaning else 0.0
    for run, opening in zip(runs, openings(line, runs), strict=True):
        making = run.quantity * line.rates[run.product].time_per_unit if run.product in line.rates else 0.0
        time = making + (0.0 if opening.cleaned else time)
        yield time


def overdue_runs(line: Line, runs: Sequence[Run]) -> Iterator[tuple[int, float]]:
    """Those that make something when a cleaning is due, each with its running time."""
    for number, time in enumerate(running_times(line, runs) if line.cleaning else ()):
        if line.cleaning and exceeds(runs[number].quantity, 0) and exceeds(time, line.cleaning.every):
            yield number, time


def with_cleanings(problem: Problem, line: Line, runs: Sequence[Run]) -> tuple[Run, ...]:
    """The same runs, if they are cleaned in time. An excess that only rounding to whole units made is taken off."""
    runs = list(runs)
    for number in [number for number, _ in overdue_runs(line, runs)] if problem.whole_units else ():
        _without_rounding(problem, line, runs, number)
    if not any(overdue_runs(line, runs)):
        return tuple(runs)
    return refit_changeovers(problem, line, [part for run in runs for part in between_cleanings(problem, line, run)])


def _without_rounding(problem: Problem, line: Line, runs: list[Run], number: int) -> None:
    assert line.cleaning is not None
    excess = list(running_times(line, runs))[number] - line.cleaning.every
    begun, trimmed = list(openings(line, runs)), {}
    for index in range(number, -1, -1):
        run, rate = runs[index], line.rates[runs[index].product]
        free = not is_kept(problem, run) and (rate.lot_multiple or 1) == 1 and run.lots[-1].quantity >= 1
        if exceeds(excess, 0) and free and run.quantity - 1 >= rate.min_lot:
            last = run.lots[-1]._replace(quantity=run.lots[-1].quantity - 1)
            trimmed[index], excess = Run(run.product, (*run.lots[:-1], last)), excess - rate.time_per_unit
        if begun[index].cleaned:
            break
    for index, run in trimmed.items() if not exceeds(excess, 0) else ():
        runs[index] = run


def between_cleanings(problem: Problem, line: Line, run: Run) -> list[Run]:
    """A run that is too long for the line, in about equal parts. Each later one begins with a cleaning."""
    rate = line.rates.get(run.product)
    if line.cleaning is None or rate is None or not exceeds(run.quantity * rate.time_per_unit, line.cleaning.every):
        return [run]
    rate = whole_rate(problem, rate_between_cleanings(line, rate))
    most, step = greatest_lot(rate), rate.lot_multiple or float(problem.whole_units)
    if is_kept(problem, run) or not 0 < most >= least_lot(rate):
        return [run]
    parts = []
    for left in range(math.ceil(run.quantity / most - LP_NOISE), 1, -1):
        share = run.quantity / left
        share = math.ceil(share / step - LP_NOISE) * step if step else share
        first, run = _cut(run, max(share, least_lot(rate)), line.cleaning.time)
        parts.append(first)
    return [*parts, run]


def _cut(run: Run, quantity: float, setup_time: float) -> tuple[Run, Run]:
    index, lots = 0, run.lots
    while index + 1 < len(lots) and quantity >= lots[index].quantity - NEGLIGIBLE:
        quantity, index = quantity - lots[index].quantity, index + 1
    lot, quantity = lots[index], max(quantity, 0.0)
    first = (*lots[:index], lot._replace(quantity=quantity)) if quantity > NEGLIGIBLE else lots[:index]
    second = Lot(lot.period, setup_time, lot.quantity - quantity), *lots[index + 1 :]
    return Run(run.product, first), Run(run.product, second)
