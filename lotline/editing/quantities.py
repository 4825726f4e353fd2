"""Fix quantities, as a job for a child process."""

from collections.abc import Iterator

from lotline.editing.starts import keeping_locks
from solver import Plan, Problem
from solver.quantities import fix_quantities

FIXING_SECONDS = 20.0
"""Half is the solver's own limit; the rest is for starting the process and building the model."""


def fixed_plans(problem: Problem, plan: Plan) -> Iterator[Plan]:
    fixed = fix_quantities(problem, plan, FIXING_SECONDS / 2)
    if kept := fixed and keeping_locks(problem, plan, fixed):
        yield kept.plan
