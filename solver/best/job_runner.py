"""What a worker process does: one job after another, each reporting plans and bounds as it finds them."""

import random
import time
from contextlib import suppress
from dataclasses import replace
from functools import singledispatchmethod
from itertools import product

from solver.best.bounds.horizon_parts import HorizonParts
from solver.best.bounds.lagrangian import lagrangian_bounds
from solver.best.bounds.location.bounds import location_bounds
from solver.best.bounds.relaxation import Relaxation
from solver.best.jobs import (
    Anneal,
    Branch,
    BreakTies,
    Cut,
    Done,
    Fit,
    FixAndOptimise,
    Job,
    LeastShort,
    Locate,
    MinimiseShortage,
    Price,
    Proof,
    RelaxAndFix,
    Repair,
    SearchSetups,
    SplitHorizon,
)
from solver.best.native import loader
from solver.best.native.warmup import kernels_cached
from solver.best.plant import PartOfPlant, Plant
from solver.best.search.anneal.annealer import cool
from solver.best.search.anneal.convert import Loaded
from solver.best.search.anneal.stages import stage_by_stage
from solver.best.search.cooling import Cooling, polishing_seconds
from solver.best.search.fix_and_optimise import Surroundings, fix_and_optimise
from solver.best.search.relax_and_fix import relax_and_fix
from solver.best.search.repair import sequences_to_try
from solver.best.search.setup_search import search_setups
from solver.evaluation import Evaluation, evaluate
from solver.model.linear import Model
from solver.model.quantities import best_quantities, made_to_fit, retimed
from solver.plan import Plan
from solver.problem import Problem
from solver.processes.workers import Link
from solver.scheduling.locks import Locks
from solver.tolerances import ROUNDING

_STAGES_PART, _AFTER_STAGES_HEAT = 0.55, 0.15
"""Of a cooling that begins stage by stage: the time for that, and the heat that is left for all together."""


def load_kernels() -> None:
    with suppress(OSError):  # they are still being compiled
        loader.load()


def stand_by() -> None:
    """What a worker can do before it has a problem."""
    load_kernels()
    model = Model()
    model.variable()
    model.solve()


def work(link: Link, problem: Problem, searched: Problem, locks: Locks) -> None:
    load_kernels()
    runner = JobRunner(Plant(problem, locks), Plant(searched, locks), link)
    while True:
        job = link.receive()
        link.send(runner.run(job))


class JobRunner:
    """Bounds are for `bounded`. `plant` also has the prices that break ties and calm a re-plan."""

    def __init__(self, bounded: Plant, plant: Plant, link: Link) -> None:
        self.bounded, self.plant, self.link = bounded, plant, link
        self._relaxation: Relaxation | None = None

    @singledispatchmethod
    def run(self, job: Job) -> Done:
        raise TypeError(f"No worker does a {type(job).__name__}.")

    def _found(self, evaluation: Evaluation | None) -> None:
        if evaluation and self.plant.locks.frozen_starts:
            evaluation = made_to_fit(self.plant.problem, self.plant.locks.with_frozen_starts(evaluation.plan))
        if evaluation:
            self.link.send(evaluation.plan)

    def _hand_in(self, plan: Plan) -> Evaluation | None:
        """An annealer's plan. Only if it had to be made to fit is it evaluated here."""
        problem = self.plant.problem
        if not (problem.timed or problem.whole_units or problem.has_stock_limits):
            self.link.send(plan)
            return None
        fitting = made_to_fit(problem, self.plant.locks.with_frozen_starts(plan))
        self._found(fitting)
        return fitting

    def _given(self, job: Job) -> Evaluation:
        assert job.plan is not None
        return evaluate(self.plant.problem, job.plan)

    @run.register
    def _repair(self, job: Repair) -> Done:
        """Any valid plan will do, so every quick way is tried before a slow one."""
        problem, deadline = self.plant.problem, time.monotonic() + job.seconds
        assert job.plan is not None
        sequences = list(sequences_to_try(self.plant, job.plan.runs))
        for seconds, runs, same_batches in product(
            [1 + 2 * polishing_seconds(problem), job.seconds], sequences, [True, False]
        ):
            repaired = best_quantities(problem, job.plan.with_runs(runs), seconds, same_batches=same_batches)
            self._found(repaired)
            if repaired or time.monotonic() > deadline:
                break
        return Done(finished=True)

    @run.register
    def _anneal(self, job: Anneal) -> Done:
        problem, start = self.plant.problem, self._given(job)
        if job.by_stages:
            seconds = _STAGES_PART * job.seconds
            start = stage_by_stage(self.plant, start, job.cooling, seconds, job.seed)
            job = replace(job, seconds=job.seconds - seconds, cooling=job.cooling.cooler(_AFTER_STAGES_HEAT))
        began = time.monotonic()
        loaded = Loaded(PartOfPlant(self.plant, lines=job.lines) if job.lines else self.plant, start)
        if not loaded.fits:
            return Done(finished=False)
        # Where there is no time for the LP, the annealer's quantities stand.
        polishing = polishing_seconds(problem)
        if not (job.polished and job.cooling.ends and polishing < 0.5 * job.seconds):
            polishing = 0.0
        # Reading the runs back takes about as long as loading them, and making them fit several times that.
        loading = (time.monotonic() - began) * (6 if problem.timed or problem.whole_units else 2)
        seconds = max(job.seconds - polishing - loading, 0.6 * (job.seconds - polishing))
        plan = cool(loaded, job.cooling, seconds, job.seed, self._hand_in)
        if plan is None or not job.cooling.ends:
            return Done(finished=True, runs=plan.runs if plan else None)
        fitting, seconds = self._hand_in(plan), max(2 * polishing, 1.0)
        if fitting and problem.timed:
            polished: Evaluation | None = retimed(
                fitting, max(seconds, polishing_seconds(problem)), same_batches=True, on_better=self._found
            )
        else:
            polished = best_quantities(problem, plan, seconds, same_batches=True) if polishing else None
        self._found(polished)
        return Done(finished=True, runs=(polished.plan if polished else plan).runs)

    @run.register
    def _search_setups(self, job: SearchSetups) -> Done:
        plant, polishing = self.plant, polishing_seconds(self.plant.problem)
        machine, seconds, start = plant.machines[job.machine], job.seconds - polishing, self._given(job)
        runs = search_setups(plant, start, machine, job.hottest, job.climbs, seconds, job.seed)
        found = best_quantities(plant.problem, start.plan.with_runs(runs), max(2 * polishing, 1.0)) if runs else None
        self._found(found)
        return Done(finished=True, runs=found.plan.runs if found else None)

    @run.register
    def _fit(self, job: Fit) -> Done:
        assert job.plan is not None
        self._hand_in(job.plan)
        return Done(finished=True)

    @run.register
    def _break_ties(self, job: BreakTies) -> Done:
        plan = self._given(job)
        self._found(best_quantities(self.plant.problem, plan.plan, job.seconds, same_batches=not self.plant.tiny))
        if self.plant.tiny:
            self._found(Relaxation(self.plant, plan.shortage).branch(plan, job.seconds, ROUNDING, None)[1])
        elif kernels_cached():
            self._anneal(Anneal(job.seconds, Cooling.for_ties(self.plant), plan=job.plan, seed=job.seed))
        return Done(finished=True)

    @run.register
    def _fix_and_optimise(self, job: FixAndOptimise) -> Done:
        around = Surroundings(self.plant, self._given(job), job.size, random.Random(job.seed), job.support, job.others)
        found, finished = fix_and_optimise(around, job.choose(around), job.seconds)
        self._found(found)
        return Done(finished)

    def _relaxed(self, plan: Evaluation) -> Relaxation:
        if self._relaxation is None:
            self._relaxation = Relaxation(self.bounded, plan.shortage, self.plant.problem)
        self._relaxation.allow_short(plan.shortage)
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
        relaxation, bound = self._relaxed(plan), 0.0
        for bound in relaxation.cut_rounds(job.seconds, self.plant.span(plan.plan.runs)):
            self.link.send(Proof(bound, relaxation.short))
        return Done(finished=True, support=relaxation.support, lp_seconds=relaxation.lp_seconds, bound=bound)

    @run.register
    def _relax_and_fix(self, job: RelaxAndFix) -> Done:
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
        return Done(solution.finished, bound=solution.bound)

    @run.register
    def _split_horizon(self, job: SplitHorizon) -> Done:
        relaxation = self._relaxed(self._given(job))
        parts = HorizonParts(relaxation.tight)
        for bound in parts.bounds(job.seconds):
            self.link.send(Proof(bound, relaxation.short))
        return Done(parts.finished)

    @run.register
    def _price(self, job: Price | Locate) -> Done:
        plan = self._given(job)
        for bound in (lagrangian_bounds if isinstance(job, Price) else location_bounds)(
            self.bounded, plan, job.seconds
        ):
            self.link.send(Proof(bound, plan.shortage))
        return Done(finished=True)
