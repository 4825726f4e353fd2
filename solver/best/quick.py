"""A good plan from one process, with no bound: the method's first steps, for a caller that needs very many plans."""

from typing import cast

from solver.best.job_runner import JobRunner
from solver.best.jobs import Anneal
from solver.best.native.warmup import kernels_cached
from solver.best.plant import Plant
from solver.best.search.construct import construct
from solver.best.search.cooling import Cooling
from solver.best.search.search_problem import plain_problem, search_problem
from solver.evaluation import Evaluation, evaluate
from solver.model.quantities import made_to_fit
from solver.plan import Plan
from solver.problem import Problem
from solver.processes.workers import Link
from solver.scheduling.frozen_rows import thawed
from solver.scheduling.locks import Locks
from solver.scheduling.supply import empty_plan, plan_with_supply


class _Best:
    """Takes the place of the line to a parent process."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self.evaluation = problem, evaluate(problem, empty_plan(problem))

    def send(self, plan: Plan) -> None:
        if (found := evaluate(self._problem, plan)).valid and found.beats(self.evaluation):
            self.evaluation = found


def quick_plan(problem: Problem, start: Plan | None, seconds: float, seed: int = 0) -> Evaluation:
    """It keeps no locks and works no optional shift. It may call HiGHS, so it belongs in a child process."""
    plain, best = plain_problem(thawed(problem)), _Best(problem)
    plant = Plant(search_problem(plain, None), Locks.of(plain, None))
    for plan in filter(None, (start, plan_with_supply(plain, construct(plant, lambda: True)))):
        if fitting := made_to_fit(plain, plan):
            best.send(fitting.plan)
    runner = JobRunner(plant, plant, cast(Link, best))
    for first, share in ((True, 0.45), (False, 0.55)) if kernels_cached() else ():
        if plain.timed:
            cooling = Cooling.from_changeovers(plant, 0.7 if first else 0.3)
        else:
            cooling = Cooling.for_plan(plant, best.evaluation, share * seconds, 1.0, annealed=not first)
        Anneal(share * seconds, cooling, polished=False, plan=best.evaluation.plan, seed=seed).run(runner)
    return best.evaluation
