"""Turns a cooling's result into a valid plan, where the annealer has only priced crews and components."""

from collections.abc import Callable

from solver.best.plant import Plant
from solver.best.search.cooling import polishing_seconds
from solver.evaluation import Evaluation, best_of, evaluate
from solver.model.quantities import is_as_good, made_to_fit, retimed, supplied
from solver.plan import Plan
from solver.problem import Problem
from solver.scheduling.fitting import fitted

_SMALL_LOSS = 0.01
_MOST_LPS = 8
"""A good plan is retimed for as long as so many LPs take."""
_SECONDS_A_RUN = 0.001


def clock_seconds(plant: Plant, plan: Plan) -> float:
    """About how long fitting the plan and its first LP take."""
    return polishing_seconds(plant.problem) + plant.has_stages * _SECONDS_A_RUN * sum(map(len, plan.runs))


def put_on_the_clock(
    problem: Problem, plan: Plan, on_found: Callable[[Evaluation | None], None], thoroughly: bool, to_beat: float
) -> None:
    """Reports each better plan at once, since the solve may end at any moment."""
    wanted, lp_seconds = evaluate(problem, plan), polishing_seconds(problem)
    best = best_of(wanted) or best_of(evaluate(problem, fitted(problem, plan)))
    on_found(best)
    if best is None or not is_as_good(best, wanted, _SMALL_LOSS):
        # The forward pass mends a lack of components by waiting, and the LP by other quantities. Either may be better.
        if best:
            on_found(best := retimed(best, lp_seconds, same_batches=True, rounds=1))
        mended = supplied(wanted, _MOST_LPS * lp_seconds)
        on_found(best := best_of(best, made_to_fit(problem, mended or plan)))
    if best:
        seconds, rounds = max(_MOST_LPS * lp_seconds, 1.0), _MOST_LPS if thoroughly else 1
        on_found(retimed(best, seconds, same_batches=True, on_better=on_found, to_beat=to_beat, rounds=rounds))
