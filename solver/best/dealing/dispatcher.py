"""Decides what each free worker does next. Time goes to the kinds of search that have lately paid."""

import logging
import math
import random
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.best.dealing.bound_jobs import BoundJobs
from solver.best.dealing.tuning import TUNING
from solver.best.jobs import Anneal, BoundJob, BreakTies, Done, Fit, FixAndOptimise, Job, Repair, SearchSetups
from solver.best.plant import Plant
from solver.best.search.cooling import Cooling, polishing_seconds, thorough_seconds
from solver.best.search.elite_pool import ElitePool
from solver.best.search.fix_and_optimise import NEIGHBOURHOODS, LpSupport
from solver.best.search.parallel_cooling import ParallelCooling
from solver.best.search.setup_search import can_search_setups
from solver.evaluation import Evaluation
from solver.plan import Plan
from solver.processes.workers import Worker
from solver.scoreboard import Scoreboard

_log = logging.getLogger(__name__)

_HEATS = {name: rest for name, *rest in TUNING.heats}


class JobGain(NamedTuple):
    """What one job did. It is logged, and the benchmark adds these up."""

    job: str
    seconds: float
    gain: float
    """As a share of the best plan's cost."""
    early: bool
    """It began before the first cooling had ended, when any search gains."""


class Idle(NamedTuple):
    """How long a worker waited for a job. It is logged too."""

    seconds: float


@dataclass
class _Search:
    """One kind of search, and how it has fared."""

    seconds: float = 0.0
    gain: float = 0.0
    size: float = TUNING.window_size


class _Progress(NamedTuple):
    """The last clearly better plan."""

    seconds: float
    shortage: float
    cost: float
    coolings: int


@dataclass
class _Assignment:
    job: Job
    name: str
    began: float
    base: Evaluation | None
    gain: float = 0.0


class Dispatcher:
    def __init__(self, board: Scoreboard, plant: Plant, start: Plan | None, unfitted: Plan | None = None) -> None:
        self.board, self.plant = board, plant
        self.kernels_ready = False
        self.chance = random.Random(board.options.seed)
        self.assigned: dict[Worker, _Assignment] = {}
        self.searches = {name: _Search() for name in (*NEIGHBOURHOODS, *_HEATS, "setups")}
        self.bound_jobs = BoundJobs(board, plant, self.chance)
        self.prover: Worker | None = None
        self.parallel: ParallelCooling | None = None
        self.support: LpSupport = {}
        # Annealing waits for the repair, which is worth much time only if there is no plan without it.
        patient = board.options.time_limit * TUNING.repair_share
        repair_seconds = 1 + polishing_seconds(plant.problem) if board.best else patient
        self.queue: list[Job] = [Repair(repair_seconds, start.runs)] if start else []
        self.unfitted = None if start else unfitted
        self.queue += [Fit(patient, plan=self.unfitted)] if self.unfitted else []
        self.warm_start = start is not None
        self.coolings = 0
        self.elite = ElitePool()
        self.annealed_at = math.inf
        self.improved_at = 0.0
        self.breaking_ties = False
        self.waiting_since: dict[Worker, float] = {}
        self.quick_coolings = self.long_coolings = 0
        self.progress = _Progress(0.0, math.inf, math.inf, 0)
        self.coolings_done = 0

    @property
    def annealed(self) -> bool:
        return self.annealed_at < math.inf

    @property
    def hopeless(self) -> bool:
        return self.board.best is None and not self.queue and not self.assigned

    @property
    def stalled(self) -> bool:
        """The plan has hardly improved for long, and no long cooling is on its way."""
        board, last = self.board, self.progress
        if board.best is None:
            return False
        if board.best.shortage < last.shortage or board.best.cost < last.cost * (1 - TUNING.clear_gain):
            last = self.progress = _Progress(board.seconds, board.best.shortage, board.best.cost, self.coolings_done)
        cooling = any(own.name in ("long", "stage") for own in self.assigned.values())
        cooling = cooling or (self.parallel is not None and not self.parallel.over)
        waited = board.seconds - last.seconds > max(TUNING.least_stall_seconds, last.seconds)
        return waited and not cooling and self.coolings_done >= last.coolings + TUNING.stall_coolings

    def is_on_a_window(self, worker: Worker) -> bool:
        return worker in self.assigned and isinstance(self.assigned[worker].job, FixAndOptimise)

    def overdue(self, worker: Worker) -> bool:
        """HiGHS now and then runs far past its time limit."""
        own = self.assigned.get(worker)
        late = self.board.seconds - TUNING.overdue_seconds
        return own is not None and late > own.began + TUNING.overdue_factor * own.job.seconds

    def next_job(self, worker: Worker) -> Job | None:
        board = self.board
        if worker in self.assigned or board.time_left < TUNING.least_job_seconds:
            return None
        name, job = self._choose(worker)
        if job is None:
            self.waiting_since.setdefault(worker, board.seconds)
            return None
        self.note_idle(worker)
        seconds = min(job.seconds, board.time_left - min(TUNING.closing_seconds, TUNING.closing_part * board.time_left))
        plan = job.plan or (board.best.plan if board.best else None)
        job = replace(job, seconds=seconds, plan=plan, seed=self.chance.getrandbits(31))
        self.assigned[worker] = _Assignment(job, name or type(job).__name__, board.seconds, board.best)
        if name in self.searches:
            self.searches[name].seconds += seconds  # for now, so that the next worker picks something else
        return job

    def note_idle(self, worker: Worker) -> None:
        if worker in self.waiting_since:
            _log.debug("%s", Idle(self.board.seconds - self.waiting_since.pop(worker)))

    def _choose(self, worker: Worker) -> tuple[str, Job | None]:
        board, best = self.board, self.board.best
        if self.queue and isinstance(self.queue[0], Repair):
            return "", self.queue.pop(0)
        if best is None:
            return "", None
        repairing = any(isinstance(own.job, Repair) for own in self.assigned.values())
        limit, tiny = board.options.time_limit, self.plant.tiny
        if board.ties_open and not repairing and (board.gap_reached or (tiny and self.annealed)):
            if not self.breaking_ties:
                self.breaking_ties = True
                return "", BreakTies(TUNING.tie_seconds + polishing_seconds(self.plant.problem))
            if board.gap_reached:
                return "", None
        proving = tiny and board.seconds < min(TUNING.tiny_proof_seconds, limit * TUNING.tiny_proof_share)
        may_anneal = self.kernels_ready and bool(self.plant.machines) and not repairing and not proving
        if may_anneal and (opening := self._opening(best)):
            return opening
        if self.queue:
            return "whole_lp" * isinstance(self.queue[0], FixAndOptimise), self.queue.pop(0)
        if job := self._prove(worker):
            return "", job
        if may_anneal and self._is_large(best) and not self.parallel and self.long_coolings < board.options.cores:
            return self._one_long_cooling(worker, best)
        if self.parallel and not self.parallel.over:
            free = board.options.cores - sum(isinstance(own.job, BoundJob) for own in self.assigned.values())
            others = (
                board.options.cores - free + sum(isinstance(own.job, FixAndOptimise) for own in self.assigned.values())
            )
            job = self.parallel.next_job(board.seconds, free, self.chance)
            # A worker waits for the next stage only if that will need it.
            if job or board.options.cores - others <= self.parallel.most_workers:
                return "stage", job
        if job := self.elite.next_job(board.seconds, self.chance):
            return "blend", job
        if repairing or not self.plant.machines:
            return "", None
        return self._search(best, may_anneal)

    def _opening(self, best: Evaluation) -> tuple[str, Job] | None:
        """Quick coolings, so that a good plan is on screen within the first second, and then the first proper one."""
        plant, limit = self.plant, self.board.options.time_limit
        if self.coolings:
            return None
        # A shared cooling shows no plan until late, so only a short solve goes straight to it.
        hurried = limit * TUNING.first_cooling_share < TUNING.first_cooling_seconds
        in_parallel = hurried and self._cools_in_parallel and self._is_large(best)
        quick = 1 if plant.whole_model_fits or in_parallel else TUNING.quick_coolings
        if self.quick_coolings < quick and not (plant.tiny or self.warm_start or self.annealed or plant.problem.timed):
            self.quick_coolings += 1
            seconds = min(limit * TUNING.quick_cooling_share, TUNING.quick_cooling_seconds)
            cooling = Cooling.for_plan(plant, best, seconds, TUNING.quick_heat, annealed=False)
            return "quick", Anneal(seconds, cooling, polished=False)
        # Beside a single quick cooling the bound begins, and a long cooling waits for its plan.
        quick_under_way = any(own.name == "quick" for own in self.assigned.values())
        if quick_under_way and (in_parallel or (plant.whole_model_fits and self.prover is None)):
            return None
        short = limit * TUNING.first_cooling_share <= TUNING.quick_cooling_seconds
        if self.quick_coolings and (short or in_parallel):
            self.coolings, self.annealed_at = 1, self.board.seconds
            return None
        return "first", self._first_cooling(best)

    def _is_large(self, best: Evaluation) -> bool:
        """Too large for several coolings in the time that is left."""
        thorough = thorough_seconds(self.plant, best.plan)
        return not self.plant.whole_model_fits and thorough > self.board.time_left / TUNING.fewest_coolings

    @property
    def _cools_in_parallel(self) -> bool:
        many_lines = len(self.plant.working_lines) >= TUNING.parallel_from_lines
        return many_lines and not self.plant.problem.timed and self.board.options.cores > 1

    @property
    def _has_stages(self) -> bool:
        return len(self.plant.made_stages) > 1

    def _first_cooling(self, best: Evaluation) -> Job:
        most = TUNING.tiny_first_cooling_seconds if self.plant.tiny else TUNING.first_cooling_seconds
        seconds = min(self.board.options.time_limit * TUNING.first_cooling_share, most)
        if (self._has_stages or self.unfitted) and not self.plant.tiny:
            # What the forward pass trims off a first plan says nothing of what a run costs.
            self.coolings += 1
            thorough = thorough_seconds(self.plant, self.unfitted or best.plan)
            seconds = min(max(most, TUNING.timed_first_part * thorough), TUNING.timed_first_part * self.board.time_left)
            cooling = Cooling.from_changeovers(
                self.plant, TUNING.warm_first_heat if self.warm_start else TUNING.timed_first_heat
            )
            by_stages = self._has_stages and not self.warm_start
            return Anneal(seconds, cooling, polished=False, by_stages=by_stages, plan=self.unfitted)
        return self._anneal(best, seconds, TUNING.warm_first_heat if self.warm_start else 1.0)

    def _prove(self, worker: Worker) -> Job | None:
        if self.prover not in (None, worker):
            return None  # the model lives in that worker
        stalled = self.board.seconds - self.improved_at > self.board.options.time_limit * TUNING.stalled_share
        job = self.bound_jobs.next_job(annealed=self.annealed, kernels_ready=self.kernels_ready, stalled=stalled)
        if job:
            self.prover = worker
        return job

    def _search(self, best: Evaluation, may_anneal: bool) -> tuple[str, Job | None]:
        board = self.board
        thorough = thorough_seconds(self.plant, best.plan)
        names = [name for name in NEIGHBOURHOODS if self.support or name != "follow_the_lp"]
        cooling_together = self.parallel is not None and not self.parallel.over
        if may_anneal and not cooling_together and (thorough < 2 * board.time_left or self.plant.whole_model_fits):
            names += [*_HEATS, *["setups"] * can_search_setups(self.plant)]
        gains = sum(search.gain for search in self.searches.values()) or 1.0
        name = min(names, key=lambda each: self._served(each, gains))
        seconds = thorough * (1 + board.seconds / TUNING.cooling_doubles_after)
        seconds = min(seconds, board.options.time_limit * TUNING.cooling_share)
        if name == "setups":
            return name, self._search_setups(best, seconds)
        if name in _HEATS:
            low, high, length = _HEATS[name]
            seconds *= length
            late = name == "reheat" and self.chance.random() < TUNING.late_chance
            job = self._anneal(best, seconds, low * (high / low) ** self.chance.random(), late=late)
            if name == "reheat" and self._has_stages and self.chance.random() < TUNING.stages_chance:
                return name, replace(job, seconds=2 * seconds, by_stages=True)
            return name, job
        seconds = TUNING.window_seconds + board.seconds * TUNING.window_growth
        return name, FixAndOptimise(seconds, self.searches[name].size, name, self.support)

    def _search_setups(self, best: Evaluation, seconds: float) -> SearchSetups:
        sizes = [len(machine.products) * len(machine.periods) for machine in self.plant.machines]
        (machine,), (low, high) = self.chance.choices(range(len(sizes)), sizes), TUNING.setup_climbs
        hottest = Cooling.for_plan(self.plant, best, seconds, TUNING.setup_heat).hot
        climbs = low * (high / low) ** self.chance.random()
        return SearchSetups(seconds * math.sqrt(sizes[machine] / sum(sizes)), machine, hottest, climbs)

    def _served(self, name: str, gains: float) -> float:
        """Its time so far, against its due. A window is as good as its LP, so a wide gap favours annealing."""
        search, weight, overhead = self.searches[name], 1.0, TUNING.window_overhead
        if name not in NEIGHBOURHOODS:
            for_gap = min((self.board.gap or 0.0) / TUNING.gap_per_weight, TUNING.most_gap_weight)
            weight, overhead = TUNING.cooling_weight + for_gap, TUNING.cooling_overhead
            weight *= TUNING.setups_weight if name == "setups" else 1
        return (search.seconds + overhead) / (weight + TUNING.gain_weight * search.gain / gains)

    def _one_long_cooling(self, worker: Worker, best: Evaluation) -> tuple[str, Job | None]:
        board, thorough = self.board, thorough_seconds(self.plant, best.plan)
        heat = TUNING.warm_long_heat if self.warm_start else 1.0
        if not self.annealed:
            return ("first", self._first_cooling(best)) if board.options.cores > 2 else ("", None)
        self.long_coolings += 1
        # The rest is for windows, which seldom find anything when they have to ignore lot multiples.
        part = TUNING.long_cooling_part_with_multiples if self.plant.has_lot_multiples else TUNING.long_cooling_part
        seconds = max(thorough, part * board.time_left)
        if not self._cools_in_parallel:
            # The second worker's cooling keeps demand on time, in case the others end short.
            return "long", self._anneal(best, min(seconds, board.time_left), heat, late=self.long_coolings != 2)
        seconds = min(seconds, TUNING.parallel_part * board.time_left - TUNING.closing_seconds)
        cooling = Cooling.for_plan(self.plant, best, seconds * board.options.cores, TUNING.parallel_heat * heat)
        self.parallel = ParallelCooling(self.plant, best, (board.seconds, board.seconds + seconds), cooling)
        return self._choose(worker)

    def _anneal(self, best: Evaluation, seconds: float, heat: float, *, late: bool = False) -> Anneal:
        self.coolings += 1
        cooling = replace(Cooling.for_plan(self.plant, best, seconds, heat), lets_be_late=late)
        return Anneal(seconds, cooling)

    def plan_found(self, worker: Worker, plan: Plan) -> None:
        board, own, before = self.board, self.assigned[worker], self.board.best
        if board.offer(plan):
            assert board.best is not None
            self.improved_at = board.seconds
            if before and before.cost:
                own.gain += max(1 - board.best.cost / before.cost, TUNING.counted_gains[0])
        elif own.name in NEIGHBOURHOODS and own.base is not before:
            self.elite.add(plan.runs)  # another worker was quicker, but both gains may be had

    def job_done(self, worker: Worker, done: Done) -> None:
        own = self.assigned.pop(worker)
        job, seconds = own.job, self.board.seconds - own.began
        earning = JobGain(own.name, seconds, own.gain, own.began < self.annealed_at)
        _log.debug("%s, given %.2f s", earning, job.seconds)
        self.support = done.support or self.support
        self.bound_jobs.job_done(job, done)
        if done.support and not self.plant.tiny:
            # Where the LP is nearly whole, its changeovers hold the optimum.
            best, wanted = self.board.best, 1 + 2 * done.lp_seconds
            used = sum(map(len, done.support.values())) / max(best.changeover_count if best else 0, 1)
            wanted = wanted if used < TUNING.nearly_whole else min(wanted, self.board.options.time_limit / 20)
            self.queue.insert(0, FixAndOptimise(wanted, math.inf, "follow_the_lp", done.support))
        if isinstance(job, BreakTies):
            self.board.ties_open = False
        if isinstance(job, Anneal) and own.name != "quick":
            self.coolings_done += job.cooling.ends
            self.annealed_at = min(self.annealed_at, self.board.seconds)
        if search := self.searches.get(own.name):
            search.seconds += seconds - job.seconds
            fading = math.exp(-seconds / TUNING.memory_seconds)
            for other in self.searches.values():
                other.seconds, other.gain = other.seconds * fading, other.gain * fading
            search.gain += min(own.gain, TUNING.counted_gains[1])
            quick, finished, unfinished = TUNING.window_resizing
            factor = quick if seconds < TUNING.quick_window_part * job.seconds else finished
            size, least = search.size * (factor if done.finished else unfinished), TUNING.least_window_size
            search.size = min(max(size, least), self.plant.size + least)
        if own.name == "blend":
            self.elite.job_done(seconds, finished=done.finished, paid=own.gain > 0)
        if self.parallel and isinstance(job, Anneal) and job.lines:
            if plan := self.parallel.job_ended(job, done.runs):
                self.board.offer(plan)
        elif done.runs and self.board.best and own.base and done.runs != self.board.best.plan.runs:
            self.elite.add(done.runs)
        elif done.runs and own.base and own.name not in ("quick", "first"):
            self.elite.add(own.base.plan.runs)

    def job_lost(self, worker: Worker) -> None:
        if worker in self.assigned:
            self.job_done(worker, Done(finished=False))
        if worker is self.prover:
            self.prover = None
