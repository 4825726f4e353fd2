"""The jobs that a worker can be given: what each is told, and what it does."""

import math
import random
import time
from dataclasses import dataclass, field, replace
from itertools import product

from solver.best.bounds.horizon_parts import HorizonParts
from solver.best.bounds.lagrangian import lagrangian_bounds
from solver.best.bounds.location.bounds import location_bounds
from solver.best.bounds.relaxation import Relaxation
from solver.best.job_runner import JobRunner
from solver.best.native.warmup import kernels_cached
from solver.best.plant import PartOfPlant, Plant
from solver.best.search.anneal.annealer import cool
from solver.best.search.anneal.convert import Loaded, starting_point
from solver.best.search.anneal.near_periods import near_periods_mended
from solver.best.search.anneal.stages import stage_by_stage
from solver.best.search.choose_shifts import shifts_for_the_load
from solver.best.search.cooling import Cooling, polishing_seconds
from solver.best.search.fix_and_optimise import Chooser, LpSupport, Surroundings, fix_and_optimise
from solver.best.search.on_the_clock import clock_seconds, put_on_the_clock
from solver.best.search.repair import sequences_to_try
from solver.best.search.setup_search import search_setups
from solver.evaluation import Evaluation, evaluate
from solver.model.quantities import best_quantities, made_to_fit
from solver.plan import Plan, Runs
from solver.scoreboard import LeastShort, Proof
from solver.tolerances import ROUNDING

CLOSING_SECONDS = 0.4
"""Kept back from the last jobs for handing in their plans."""
_STAGES_PART, _AFTER_STAGES_HEAT = 0.55, 0.15
"""Of a cooling that begins stage by stage: the time for that, and the heat that is left for all together."""
_NEAR_PART = 0.3
_MOST_CHOOSING_SECONDS = 3.0
"""The load's MIP mostly needs a tenth of that. Cut short, it chooses nothing, so it may use all of a short job."""
_POLISHING_GAIN = 0.01
"""The quantity LP seldom saves more of a plan's cost."""


@dataclass(frozen=True)
class Done:
    finished: bool = True
    """The job ran to its natural end, not to its time limit."""
    support: LpSupport | None = None
    lp_seconds: float = math.inf
    bound: float = 0.0
    """What the tight model has proven."""
    runs: Runs | None = None
    """Where a cooling ended."""
    cost: float = 0.0
    """Where a search of setups ended."""


@dataclass(frozen=True)
class Job:
    seconds: float
    plan: Plan | None = field(default=None, kw_only=True)
    """The dispatcher fills in the best so far."""
    seed: int = field(default=0, kw_only=True)
    deadline: float = field(default=math.inf, kw_only=True)
    """By `time.monotonic`, which all processes share. A worker that is still starting gets its job late."""

    def in_the_time_left(self) -> "Job":
        return replace(self, seconds=min(self.seconds, max(self.deadline - time.monotonic(), self.seconds / 10)))

    def run(self, runner: JobRunner) -> Done:
        assert self.plan is not None
        runner.work_shifts(self.plan.shifts)
        return self.do(runner, self.judged(runner.plant, self.plan))

    def judged(self, plant: Plant, plan: Plan) -> Evaluation:
        return evaluate(plant.problem, plan)

    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        raise NotImplementedError


class Repair(Job):
    """Any valid plan will do, so every quick way is tried before a slow one."""

    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        deadline, quickly = time.monotonic() + self.seconds, 1 + 2 * polishing_seconds(runner.problem)
        sequences = sequences_to_try(runner.plant, start.plan.runs)
        if runner.problem.has_run_rules:
            runner.found(made_to_fit(runner.problem, start.plan))
        for seconds, runs, same_batches in product([quickly, self.seconds], sequences, [True, False]):
            repaired = best_quantities(runner.problem, start.plan.with_runs(runs), seconds, same_batches=same_batches)
            runner.found(repaired)
            if repaired or time.monotonic() > deadline:
                break
        return Done()


class Fit(Job):
    """Makes the constructed plan fit, where that is too slow for the parent."""

    def run(self, runner: JobRunner) -> Done:
        assert self.plan is not None
        runner.work_shifts(self.plan.shifts)
        runner.hand_in(self.plan)
        return Done()


@dataclass(frozen=True)
class Anneal(Job):
    cooling: Cooling
    lines: frozenset[int] | None = None
    polished: bool = True
    """By the quantity LP, if there is time."""
    by_stages: bool = False
    """It begins by planning each stage anew, from the last one back."""
    near_first: bool = False
    """It begins with several tries at the near periods of a calm re-plan."""
    chooses_shifts: bool = False
    """It begins by choosing the optional shifts for the load."""
    to_beat: float = math.inf
    """A plan that is clearly dearer is not worth polishing."""

    def judged(self, plant: Plant, plan: Plan) -> Evaluation:
        return starting_point(plant, plan)

    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        seconds, cooling, began = self.seconds, self.cooling, time.monotonic()
        if self.chooses_shifts:
            shifts = shifts_for_the_load(runner.plant, start, min(seconds, _MOST_CHOOSING_SECONDS))
            runner.work_shifts(shifts)
            start = starting_point(runner.plant, replace(start.plan, shifts=shifts))
            seconds = max(seconds - (time.monotonic() - began), seconds / 2)
        plant, problem = runner.plant, runner.problem
        if not plant.machines:
            return Done()
        # Where there is no time for the LP, the annealer's quantities stand. On the clock they may not fit as they are.
        needed = polishing_seconds(problem)
        polishing = needed if self.polished and cooling.ends and needed < 0.5 * seconds else 0.0
        seconds -= min(clock_seconds(plant, start.plan), 0.3 * seconds) if problem.timed else polishing
        if self.by_stages:
            start = stage_by_stage(plant, start, cooling, _STAGES_PART * seconds, self.seed)
            seconds, cooling = (1 - _STAGES_PART) * seconds, cooling.cooler(_AFTER_STAGES_HEAT)
        if self.near_first:
            began = time.monotonic()
            start = near_periods_mended(plant, start, cooling, _NEAR_PART * seconds, self.seed)
            seconds = max(seconds - (time.monotonic() - began), seconds / 3)
        began = time.monotonic()
        loaded = Loaded(PartOfPlant(plant, self.lines) if self.lines else plant, start)
        if not loaded.fits and (fitting := made_to_fit(problem, start.plan)):
            loaded = Loaded(loaded.plant, fitting)
        if not loaded.fits:
            return Done(finished=False)
        # Reading the runs back takes about as long as loading them, and making them fit several times that.
        loading = (time.monotonic() - began) * (6 if problem.whole_units else 2)
        plan = cool(loaded, cooling, max(seconds - loading, 0.6 * seconds), self.seed, runner.hand_in)
        if plan is None or not cooling.ends:
            return Done(runs=plan.runs if plan else None)
        if problem.timed:
            put_on_the_clock(problem, plant.locks.with_frozen_starts(plan), runner.found, self.polished, self.to_beat)
            return Done(runs=plan.runs)
        fitting = runner.hand_in(plan)
        if polishing and not self._is_beaten(fitting):
            plan = fitting.plan if fitting and problem.has_run_rules else plan
            runner.found(best_quantities(problem, plan, max(2 * polishing, 1.0), same_batches=True))
        return Done(runs=plan.runs)

    def _is_beaten(self, plan: Evaluation | None) -> bool:
        return plan is not None and not plan.shortage and plan.cost > self.to_beat * (1 + _POLISHING_GAIN)


@dataclass(frozen=True)
class SearchSetups(Job):
    machine: int
    """Its place in `Plant.machines`."""
    hottest: float
    climbs: float

    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        plant, polishing = runner.plant, polishing_seconds(runner.problem)
        # Optional shifts may join machines or part them.
        if not plant.machines:
            return Done()
        machine, seconds = plant.machines[self.machine % len(plant.machines)], self.seconds - polishing
        runs = search_setups(plant, start, machine, self.hottest, self.climbs, seconds, self.seed)
        found = best_quantities(plant.problem, start.plan.with_runs(runs), max(2 * polishing, 1.0)) if runs else None
        runner.found(found)
        return Done(cost=found.cost if found else 0.0)


@dataclass(frozen=True)
class FixAndOptimise(Job):
    size: float
    choose: Chooser
    support: LpSupport = field(default_factory=dict)

    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        if not runner.plant.machines:
            return Done()
        around = Surroundings(runner.plant, start, self.size, random.Random(self.seed), self.support)
        found, finished = fix_and_optimise(around, self.choose(around), self.seconds)
        runner.found(found)
        return Done(finished)


class BreakTies(Job):
    """Looks among the plans of about the best cost for the one with least waste, or fewest changes."""

    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        plant = runner.plant
        runner.found(best_quantities(plant.problem, start.plan, self.seconds, same_batches=not plant.tiny))
        if plant.tiny:
            runner.found(Relaxation(plant, start.shortage).branch(start, self.seconds, ROUNDING, None)[1])
        elif kernels_cached():
            Anneal(self.seconds, Cooling.for_ties(plant), seed=self.seed).do(runner, start)
        return Done()


class Price(Job):
    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        for bound in lagrangian_bounds(runner.bounded, start, self.seconds):
            runner.link.send(Proof(bound, start.shortage))
        return Done()


class Locate(Job):
    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        for bound in location_bounds(runner.bounded, start, self.seconds):
            runner.link.send(Proof(bound, start.shortage))
        return Done()


class Cut(Job):
    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        relaxation, bound = runner.relaxation(start), 0.0
        for bound in relaxation.cut_rounds(self.seconds, runner.plant.span(start.plan.runs)):
            runner.link.send(Proof(bound, relaxation.short))
        return Done(support=relaxation.support, lp_seconds=relaxation.lp_seconds, bound=bound)


class SplitHorizon(Job):
    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        relaxation = runner.relaxation(start)
        parts = HorizonParts(relaxation.tight)
        for bound in parts.bounds(self.seconds):
            runner.link.send(Proof(bound, relaxation.short))
        return Done(parts.finished)


class MinimiseShortage(Job):
    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        units, found = runner.relaxation(start).least_short(start, self.seconds)
        runner.found(found)
        runner.link.send(LeastShort(units))
        return Done()


@dataclass(frozen=True)
class Branch(Job):
    gap: float

    def do(self, runner: JobRunner, start: Evaluation) -> Done:
        relaxation = runner.relaxation(start)

        def report(bound: float) -> None:
            runner.link.send(Proof(bound, relaxation.short))

        solution, found = relaxation.branch(start, self.seconds, self.gap, report)
        runner.found(found)
        report(solution.bound)
        return Done(solution.finished, bound=solution.bound)
