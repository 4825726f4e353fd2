"""The best quantities for a sequence, with locks and frozen starts kept. It solves, so it runs in a child process."""

from collections.abc import Iterator
from dataclasses import replace

from lotline.editing.starts import fitted_to_the_clock, keeping_locks
from solver import Evaluation, Plan, Problem, evaluate
from solver.model.quantities import best_quantities, retimed
from solver.problem import Floats
from solver.scheduling.frozen_rows import frozen_rows, with_first_locked, with_locks_of

FIXING_SECONDS = 20.0
"""Half is the solver's own limit; the rest is for starting the process and building the model."""


def fixed_plans(problem: Problem, plan: Plan) -> Iterator[Plan]:
    if fixed := solved_quantities(problem, plan, FIXING_SECONDS / 2):
        yield fixed.plan


def solved_quantities(
    problem: Problem, plan: Plan, seconds: float, *, same_batches: bool = False, most_unmet: Floats | None = None
) -> Evaluation | None:
    """The options are those of `best_quantities`."""
    before, frozen = plan, frozen_rows(problem, plan)
    plan = replace(plan, runs=with_first_locked(plan.runs, frozen))
    if problem.timed and problem.frozen_periods:
        # A model by period knows no starts, so the frozen ones need the model on the clock.
        fitting = evaluate(problem, fitted_to_the_clock(problem, plan))
        fixed = retimed(fitting, seconds, same_batches=same_batches, most_unmet=most_unmet) if fitting.valid else None
    else:
        fixed = best_quantities(problem, plan, seconds, same_batches=same_batches, most_unmet=most_unmet)
    kept = keeping_locks(problem, plan, fixed.plan) if fixed else None
    return kept and replace(kept, plan=with_locks_of(before, kept.plan, frozen))
