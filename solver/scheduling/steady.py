"""Runs that do not stand idle."""

from collections.abc import Sequence
from itertools import pairwise

from solver.breach import exceeds
from solver.plan import Run, Runs
from solver.problem import NO_CHANGEOVER, Floats, Line, Problem, Rate
from solver.scheduling.changeovers import openings
from solver.scheduling.clock import SECONDS
from solver.tolerances import LP_NOISE, NEGLIGIBLE, UNSEEN

_FEW_MINUTES = 600.0
"""In seconds."""
ROOM_TO_ROUND = 0.011
"""Of a period. A search leaves so much for rounding to whole units, which is no pause."""


def may_stand(problem: Problem, line: Line, product: int, time: float) -> bool:
    """Whether a steady run may leave so much of a period unused, and go on afterwards."""
    if problem.whole_units and time < line.rates[product].time_per_unit * (1 - LP_NOISE / 2):
        return True
    return not exceeds(time, 0)


def pauses(problem: Problem, line: Line, run: Run, used: Sequence[float] | Floats) -> list[tuple[int, float]]:
    """The periods after which it stands idle, and for how long, where rows follow each other from a period's start."""
    making = [lot.period for lot in run.lots if lot.quantity > NEGLIGIBLE and run.product in line.rates]
    found = []
    for before, after in pairwise(making):
        left = [line.capacity[before] - used[before], *line.capacity[before + 1 : after]]
        if not all(may_stand(problem, line, run.product, time) for time in left):
            found.append((before, float(sum(left))))
    return found


def may_begin_again(line: Line, product: int) -> bool:
    return line.changeover(product, product) == NO_CHANGEOVER


def parted_at_pauses(problem: Problem, line: Line, runs: Sequence[Run]) -> tuple[Run, ...]:
    """Makes two runs of one that stands idle, where both keep the lot rules. The forward pass closes other gaps."""
    used, parted = [0.0] * len(line.capacity), []
    for product, lots in runs:
        for lot in lots:
            used[lot.period] += lot.setup_time + lot.quantity * line.rates[product].time_per_unit
    for run, opening in zip(runs, openings(line, runs), strict=True):
        rate, exempt = line.rates[run.product], opening.under_way
        making = [lot.period for lot in run.lots if lot.quantity > NEGLIGIBLE]
        for before, after in pairwise(making) if may_begin_again(line, run.product) else ():
            first = Run(run.product, tuple(lot for lot in run.lots if lot.period <= before))
            second = Run(run.product, run.lots[len(first.lots) :])
            # Where starts are decisions, a run's first row can wait until it reaches the period's end.
            waits = problem.timed and sum(lot.quantity > NEGLIGIBLE for lot in first.lots) == 1
            left = (0.0 if waits else line.capacity[before] - used[before]) + sum(line.capacity[before + 1 : after])
            idle = exceeds(left, ROOM_TO_ROUND * line.capacity[before] * problem.whole_units)
            if idle and (exempt or _is_a_lot(rate, first.quantity)) and _is_a_lot(rate, second.quantity):
                parted.append(first)
                run, exempt = second, False
        parted.append(run)
    return tuple(parted)


def _is_a_lot(rate: Rate, quantity: float) -> bool:
    batches = quantity / rate.lot_multiple if rate.lot_multiple else 0.0
    return not exceeds(rate.min_lot, quantity) and not exceeds(abs(batches - round(batches)), 0)


def few_minutes(problem: Problem) -> float:
    """A row that makes something for less time than this is not worth printing. It is 0 unless runs are steady."""
    return _FEW_MINUTES / SECONDS[problem.time_unit] if problem.steady_runs and problem.time_unit in SECONDS else 0.0


def short_rows(problem: Problem, runs: Runs) -> int:
    least = few_minutes(problem) * (1 - UNSEEN)
    return sum(
        0 < lot.quantity * line.rates[product].time_per_unit < least
        for line, own in zip(problem.lines, runs if least else (), strict=False)
        for product, lots in own
        for lot in lots
        if product in line.rates
    )
