"""What a worker process does: one job after another, each reporting plans and bounds as it finds them."""

import random
import time
from functools import singledispatchmethod
from itertools import product

from solver.best.anneal.annealer import cool
from solver.best.anneal.convert import Loaded
from solver.best.bound import Relaxation
from solver.best.cooling import polishing_seconds
from solver.best.jobs import (
    Anneal,
    Branch,
    Cut,
    Done,
    Job,
    LeastShort,
    MinimiseShortage,
    Price,
    Proof,
    RelaxAndFix,
    Repair,
    SolveWindow,
)
from solver.best.lagrangian import lagrangian_bounds
from solver.best.plant import Plant
from solver.best.relax_and_fix import relax_and_fix
from solver.best.repair import sequences_to_try
from solver.best.windows import NEIGHBOURHOODS, WindowContext, blend, solve_window
from solver.evaluation import Evaluation, evaluate
from solver.locks import Locks
from solver.problem import Problem
from solver.quantities import best_quantities
from solver.supply import plan_with_supply
from solver.workers import Link


def work(link: Link, problem: Problem, locks: Locks) -> None:
    runner = JobRunner(Plant(problem, locks), link)
    while True:
        job = link.receive()
        link.send(runner.run(job))


class JobRunner:
    def __init__(self, plant: Plant, link: Link) -> None:
        self.plant, self.link = plant, link
        self._relaxation: Relaxation | None = None

    @singledispatchmethod
    def run(self, job: Job) -> Done:
        raise TypeError(f"No worker does a {type(job).__name__}.")

    def _found(self, evaluation: Evaluation | None) -> None:
        if evaluation:
            self.link.send(evaluation.plan)

    def _given(self, job: Job) -> Evaluation:
        assert job.plan is not None
        return evaluate(self.plant.problem, job.plan)

    @run.register
    def _repair(self, job: Repair) -> Done:
        """Any valid plan will do, so every quick way is tried before a slow one."""
        problem, deadline = self.plant.problem, time.monotonic() + job.seconds
        sequences = list(sequences_to_try(self.plant, job.runs))
        for seconds, runs, same_batches in product(
            [1 + 2 * polishing_seconds(problem), job.seconds], sequences, [True, False]
        ):
            repaired = best_quantities(problem, runs, seconds, same_batches=same_batches)
            self._found(repaired)
            if repaired or time.monotonic() > deadline:
                break
        return Done(finished=True)

    @run.register
    def _anneal(self, job: Anneal) -> Done:
        began, problem = time.monotonic(), self.plant.problem
        loaded = Loaded(self.plant.only(job.lines) if job.lines else self.plant, self._given(job))
        if not loaded.fits:
            return Done(finished=False)
        # Where there is no time for the LP, the annealer's quantities stand.
        polishing = polishing_seconds(problem)
        polishing *= job.cooling.ends and polishing < 0.5 * job.seconds
        # Reading the runs back takes about as long as loading them, except that the first load also reads the kernels.
        seconds = max(job.seconds - polishing - 2 * (time.monotonic() - began), 0.7 * (job.seconds - polishing))
        runs = cool(
            loaded, job.cooling, seconds, job.seed, lambda runs: self.link.send(plan_with_supply(problem, runs))
        )
        if runs and job.cooling.ends:
            plan = plan_with_supply(problem, runs)
            self.link.send(plan)
            if polishing and (polished := best_quantities(problem, runs, max(2 * polishing, 1.0), same_batches=True)):
                self._found(polished)
                runs = polished.plan.runs
        return Done(finished=True, runs=runs)

    @run.register
    def _window(self, job: SolveWindow) -> Done:
        around = WindowContext(self.plant, self._given(job), job.size, random.Random(job.seed), job.support)
        window = blend(around, job.others) if job.others else NEIGHBOURHOODS[job.neighbourhood](around)
        found, finished = solve_window(around, window, job.seconds)
        self._found(found)
        return Done(finished)

    def _relaxed(self, plan: Evaluation) -> Relaxation:
        if self._relaxation is None:
            self._relaxation = Relaxation(self.plant, plan.total_short)
        self._relaxation.allow_short(plan.total_short)
        return self._relaxation

    @run.register
    def _least_short(self, job: MinimiseShortage) -> Done:
        plan = self._given(job)
        units, found = self._relaxed(plan).least_short(plan, job.seconds)
        self._found(found)
        self.link.send(LeastShort(units))
        return Done(finished=True)

    @run.register
    def _cut(self, job: Cut) -> Done:
        plan = self._given(job)
        relaxation = self._relaxed(plan)
        for bound in relaxation.cut_rounds(job.seconds, self.plant.span(plan.plan.runs)):
            self.link.send(Proof(bound, relaxation.short))
        return Done(finished=True, support=relaxation.support, lp_seconds=relaxation.lp_seconds)

    @run.register
    def _roll(self, job: RelaxAndFix) -> Done:
        plan = self._given(job)
        rolled = relax_and_fix(self._relaxed(plan), plan, job.periods.start, job.periods.step, job.seconds, job.seed)
        self._found(rolled)
        return Done(rolled is not None, runs=rolled.plan.runs if rolled else None)

    @run.register
    def _branch(self, job: Branch) -> Done:
        plan = self._given(job)
        relaxation = self._relaxed(plan)

        def report(bound: float) -> None:
            self.link.send(Proof(bound, relaxation.short))

        solution, found = relaxation.branch(plan, job.seconds, job.gap, report)
        self._found(found)
        report(solution.bound)
        return Done(solution.finished)

    @run.register
    def _price(self, job: Price) -> Done:
        plan = self._given(job)
        for bound in lagrangian_bounds(self.plant, plan, job.seconds):
            self.link.send(Proof(bound, plan.total_short))
        return Done(finished=True)
