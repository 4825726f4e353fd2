"""Decides what each free worker does next. Time goes to the kinds of search that have lately paid."""

import logging
import math
import random
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.best.blending import Blending
from solver.best.campaign import Campaign
from solver.best.cooling import Cooling, polishing_seconds, thorough_seconds
from solver.best.jobs import Done, Job
from solver.best.plant import Plant
from solver.best.proving import Proving
from solver.best.windows import NEIGHBOURHOODS, Guide
from solver.evaluation import Evaluation
from solver.plan import Plan
from solver.scoreboard import Scoreboard
from solver.workers import Worker

_log = logging.getLogger(__name__)

_HEATS = {"reheat": (0.6, 2.0), "rewarm": (0.12, 0.5)}
"""The two kinds of annealing, with their start temperature relative to the usual one."""
_BOUND_JOBS = ("cut", "price", "branch", "least_short", "roll")


class Earning(NamedTuple):
    """What one job did. It is logged, and the benchmark adds these up."""

    job: str
    seconds: float
    gain: float
    """As a share of the best plan's cost."""
    early: bool
    """It began before the first cooling had ended, when any search gains."""


@dataclass
class _Search:
    """One kind of search, and how it has fared."""

    seconds: float = 0.0
    gain: float = 0.0
    size: float = 120.0


@dataclass
class _Assignment:
    job: Job
    name: str
    began: float
    base: Evaluation | None
    gain: float = 0.0


class Agenda:
    def __init__(self, board: Scoreboard, plant: Plant, start: Plan | None) -> None:
        self.board, self.plant = board, plant
        self.kernels_ready = False
        self.chance = random.Random(board.options.seed)
        self.assigned: dict[Worker, _Assignment] = {}
        self.searches = {name: _Search() for name in (*NEIGHBOURHOODS, *_HEATS)}
        self.proving = Proving(board, plant, self.chance)
        self.prover: Worker | None = None
        self.campaign: Campaign | None = None
        self.guide: Guide = {}
        # Annealing waits for the repair, which is worth much time only if there is no plan without it.
        repair_seconds = board.options.time_limit / 2 if board.best is None else 1 + polishing_seconds(plant.problem)
        self.queue = [Job("repair", repair_seconds, others=(start.runs,))] if start else []
        self.warm_start = start is not None
        self.coolings = 0
        self.blending = Blending()
        self.annealed_at = math.inf
        self.improved_at = 0.0

    @property
    def annealed(self) -> bool:
        return self.annealed_at < math.inf

    @property
    def hopeless(self) -> bool:
        return self.board.best is None and not self.queue and not self.assigned

    def is_on_a_window(self, worker: Worker) -> bool:
        return worker in self.assigned and self.assigned[worker].job.kind == "window"

    def overdue(self, worker: Worker) -> bool:
        """HiGHS now and then runs far past its time limit."""
        own = self.assigned.get(worker)
        return own is not None and self.board.seconds - own.began > 4 * own.job.seconds + 10

    def next_job(self, worker: Worker) -> Job | None:
        board = self.board
        if worker in self.assigned or board.time_left < 0.05:
            return None
        name, job = self._choose(worker)
        if job is None:
            return None
        seconds = min(job.seconds, board.time_left - min(0.4, 0.3 * board.time_left))
        plan = job.plan or (board.best.plan if board.best else None)
        job = replace(job, seconds=seconds, plan=plan, seed=self.chance.getrandbits(31))
        self.assigned[worker] = _Assignment(job, name or job.kind, board.seconds, board.best)
        if name in self.searches:
            self.searches[name].seconds += seconds  # for now, so that the next worker picks something else
        return job

    def _choose(self, worker: Worker) -> tuple[str, Job | None]:
        board, best = self.board, self.board.best
        if self.queue and self.queue[0].kind == "repair":
            return "", self.queue.pop(0)
        if best is None:
            return "", None
        repairing = any(own.job.kind == "repair" for own in self.assigned.values())
        may_anneal = (
            self.kernels_ready
            and bool(self.plant.lanes)
            and not repairing
            and not (self.plant.tiny and board.seconds < min(1.5, board.options.time_limit / 4))
        )
        if may_anneal and not self.coolings:
            # A short first cooling, so that a decent plan is on screen soon.
            return "first", self._anneal(
                best,
                min(board.options.time_limit / 8, 0.5 if self.plant.tiny else 2.5),
                0.3 if self.warm_start else 1.0,
            )
        if self.queue:
            return "whole_lp", self.queue.pop(0)
        if job := self._prove(worker):
            return "", job
        if self.campaign and not self.campaign.over:
            free = board.options.cores - sum(own.job.kind in _BOUND_JOBS for own in self.assigned.values())
            return "stage", self.campaign.next_job(board.seconds, free, self.chance)
        if job := self.blending.next_job(board.seconds, self.chance):
            return "blend", job
        if repairing or not self.plant.lanes:
            return "", None
        return self._search(worker, best, may_anneal)

    def _prove(self, worker: Worker) -> Job | None:
        if self.prover not in (None, worker):
            return None  # the model lives in that worker
        stalled = self.board.seconds - self.improved_at > self.board.options.time_limit / 4
        job = self.proving.next_job(annealed=self.annealed, kernels_ready=self.kernels_ready, stalled=stalled)
        if job:
            self.prover = worker
        return job

    def _search(self, worker: Worker, best: Evaluation, may_anneal: bool) -> tuple[str, Job | None]:
        board = self.board
        thorough = thorough_seconds(self.plant, best)
        large = not self.plant.whole_model_fits and thorough > board.time_left / 5
        if may_anneal and large and self.coolings <= board.options.cores:
            return self._one_long_cooling(worker, best, thorough)
        names = [name for name in NEIGHBOURHOODS if self.guide or name != "follow_the_lp"]
        names += _HEATS if may_anneal and (thorough < 2 * board.time_left or self.plant.whole_model_fits) else ()
        gains = sum(search.gain for search in self.searches.values()) or 1.0
        name = min(names, key=lambda each: self._served(each, gains))
        if name in _HEATS:
            low, high = _HEATS[name]
            seconds = min(thorough * (1 + board.seconds / 30), board.options.time_limit / 4) * (
                0.5 if name == "rewarm" else 1
            )
            late = name == "reheat" and self.chance.random() < 2 / 3
            return name, self._anneal(best, seconds, low * (high / low) ** self.chance.random(), late=late)
        seconds = 0.6 + board.seconds / 40
        return name, Job("window", seconds, neighbourhood=name, size=self.searches[name].size, guide=self.guide)

    def _served(self, name: str, gains: float) -> float:
        """Its time so far, against its due. A window is as good as its LP, so a wide gap favours annealing."""
        search, anneals = self.searches[name], name in _HEATS
        share = 2 + min((self.board.gap or 0.0) / 0.02, 4) if anneals else 1
        return (search.seconds + (0.4 if anneals else 0.1)) / (share + 8 * search.gain / gains)

    def _one_long_cooling(self, worker: Worker, best: Evaluation, thorough: float) -> tuple[str, Job | None]:
        board = self.board
        heat = 0.4 if self.warm_start else 1.0
        if not self.annealed:
            return "", None
        # The rest is for windows, which seldom find anything when they have to ignore lot multiples.
        seconds = max(thorough, (0.95 if self.plant.has_lot_multiples else 0.7) * board.time_left)
        if len(self.plant.working_lines) < 4 or board.options.cores == 1:
            # The second worker's cooling keeps demand on time, in case the others end short.
            return "long", self._anneal(best, min(seconds, board.time_left), heat, late=self.coolings != 2)
        self.coolings = board.options.cores + 1
        seconds = min(seconds, 0.98 * board.time_left - 0.3)
        cooling = Cooling.for_plan(self.plant, best, seconds * board.options.cores, 1.1 * heat)
        self.campaign = Campaign(self.plant, best, (board.seconds, board.seconds + seconds), cooling)
        return self._choose(worker)

    def _anneal(self, best: Evaluation, seconds: float, heat: float, *, late: bool = False) -> Job:
        self.coolings += 1
        cooling = replace(Cooling.for_plan(self.plant, best, seconds, heat), lets_be_late=late)
        return Job("anneal", seconds, cooling=cooling)

    def plan_found(self, worker: Worker, plan: Plan) -> None:
        board, own, before = self.board, self.assigned[worker], self.board.best
        if board.offer(plan):
            assert board.best is not None
            self.improved_at = board.seconds
            own.gain += max(1 - board.best.cost / before.cost, 1e-5) if before and before.cost else 0.0
        elif own.job.neighbourhood and own.base is not before:
            self.blending.add(plan.runs)  # another worker was quicker, but both gains may be had

    def job_done(self, worker: Worker, done: Done) -> None:
        own = self.assigned.pop(worker)
        job, seconds = own.job, self.board.seconds - own.began
        earning = Earning(own.name, seconds, own.gain, own.began < self.annealed_at)
        _log.debug("%s, given %.2f s and size %.0f", earning, job.seconds, job.size)
        self.guide = done.guide or self.guide
        self.proving.job_done(job, done)
        if done.guide and not self.plant.tiny:
            # Where the LP is nearly whole, its changeovers hold the optimum.
            whole = Job(
                "window", 1 + 2 * done.lp_seconds, neighbourhood="follow_the_lp", size=math.inf, guide=done.guide
            )
            self.queue.insert(0, whole)
        if job.kind == "anneal":
            self.annealed_at = min(self.annealed_at, self.board.seconds)
        if search := self.searches.get(own.name):
            search.seconds += seconds - job.seconds
            fading = math.exp(-seconds / 8)
            for other in self.searches.values():
                other.seconds, other.gain = other.seconds * fading, other.gain * fading
            search.gain += min(own.gain, 0.002)
            search.size *= (1.25 if seconds < 0.3 * job.seconds else 1.05) if done.finished else 0.75
            search.size = min(max(search.size, 20.0), self.plant.size + 20)
        if own.name == "blend":
            self.blending.job_done(seconds, finished=done.finished, paid=own.gain > 0)
        if own.name == "stage":
            self._stage_ended(job, done)
        elif done.runs and self.board.best and own.base and done.runs != self.board.best.plan.runs:
            self.blending.add(done.runs)
        elif done.runs and own.base and own.name != "first":
            self.blending.add(own.base.plan.runs)

    def _stage_ended(self, job: Job, done: Done) -> None:
        assert self.campaign is not None
        if plan := self.campaign.job_ended(job, done.runs):
            self.board.offer(plan)

    def job_lost(self, worker: Worker) -> None:
        if worker in self.assigned:
            self.job_done(worker, Done(finished=False))
        if worker is self.prover:
            self.prover = None
