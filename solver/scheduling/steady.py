"""Runs that do not stand idle."""

from collections.abc import Sequence
from itertools import pairwise

from solver.breach import exceeds
from solver.plan import Run
from solver.problem import Floats, Line, Problem
from solver.tolerances import LP_NOISE, NEGLIGIBLE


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
