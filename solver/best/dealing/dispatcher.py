"""Gives each free worker to the first part of the method that applies."""

import logging
import math
import time
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.best.dealing import long_coolings, opening, proofs, searches
from solver.best.dealing.searches import TakesTurns
from solver.best.dealing.situation import Assignment, Part, Situation
from solver.best.dealing.stalling import Stalling
from solver.best.jobs import CLOSING_SECONDS, Done, Job
from solver.best.search.cooling import polishing_seconds
from solver.best.search.fix_and_optimise import free_periods, free_products
from solver.plan import Plan
from solver.processes.workers import Worker
from solver.rules import refuses

_log = logging.getLogger(__name__)
_LEAST_JOB_SECONDS = 0.05
_CLOSING_PART = 0.3
"""Of the time left: the most that is kept back for handing in the last plans."""
_OVERDUE_FACTOR, _OVERDUE_SECONDS = 4, 10
_LEAST_GAIN = 1e-5


def parts_of_the_method(now: Situation) -> Iterator[Part]:
    """In the order in which they are asked, which is that of the table in docs/method.md."""
    yield from (opening.RepairStart(now), searches.TieBreak(now))
    yield from (opening.QuickCooling(now), opening.FirstCooling(now), opening.FitFirstPlan(now))
    yield opening.ShiftsForTheLoad(now)

    yield searches.FollowLp(now)
    if now.plant.tiny:
        yield from (proofs.LeastShortage(now), proofs.LpWithCuts(now))
    else:
        if now.plant.size <= proofs.FEW_CHANGEOVERS:
            yield from (proofs.LpWithCuts(now), proofs.Location(now))
        else:
            yield from (proofs.Lagrangian(now), proofs.Location(now), proofs.LpWithCuts(now))
        yield from (proofs.LeastShortage(now), proofs.HorizonInParts(now))
    yield proofs.BranchAndBound(now)

    yield from (long_coolings.AwaitFirstCooling(now), long_coolings.SharedCooling(now), long_coolings.LongCooling(now))
    yield from (searches.Neighbourhood(now, free_periods), searches.Neighbourhood(now, free_products))
    yield from (
        searches.FurtherCooling(now),
        searches.WarmCooling(now),
        searches.ShiftTrial(now),
        searches.SetupSearch(now),
    )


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


class Dispatcher:
    def __init__(self, situation: Situation, without: Collection[str] = ()) -> None:
        """`without` names parts that are switched off, to measure what they are worth."""
        self.now, self.stalling = situation, Stalling(situation)
        parts = (part for part in parts_of_the_method(situation) if part.name not in without)
        self.parts = [part for part in parts if not refuses(part.method, situation.plant.problem)]
        self._closing_seconds = min(CLOSING_SECONDS, polishing_seconds(situation.plant.problem))
        self._waiting_since: dict[Worker, float] = {}

    def next_job(self, worker: Worker) -> Job | None:
        now, board = self.now, self.now.board
        if worker in now.assigned or board.time_left < _LEAST_JOB_SECONDS:
            return None
        part = self._part_for(worker)
        if part is None or (job := part.job()) is None:
            self._waiting_since.setdefault(worker, board.seconds)
            return None
        self.note_idle(worker)
        part.jobs, part.shortage_given = part.jobs + 1, board.best.shortage if board.best else math.inf
        if isinstance(part, proofs.Proving):
            now.prover = worker
        most = board.time_left - min(self._closing_seconds, _CLOSING_PART * board.time_left)
        job = replace(job, seconds=min(job.seconds, most), deadline=time.monotonic() + most)
        job = replace(job, plan=job.plan or now.best.plan, seed=now.chance.getrandbits(31))
        now.assigned[worker] = Assignment(part, job, board.seconds)
        return job

    def _part_for(self, worker: Worker) -> Part | None:
        able = (part for part in self.parts if self.now.board.best or not part.needs_a_plan)
        if self.now.prover not in (None, worker) or self.now.shortage_comes_first:
            able = (part for part in able if not isinstance(part, proofs.Proving))
        applying = (part for part in able if part.applies())
        first = next(applying, None)
        if not isinstance(first, TakesTurns):
            return first
        in_turn = [first, *(part for part in applying if isinstance(part, TakesTurns))]
        gains = sum(part.gain for part in self.parts if isinstance(part, TakesTurns))
        return min(in_turn, key=lambda part: part.served(gains))

    def plan_found(self, worker: Worker, plan: Plan) -> None:
        now, own, before = self.now, self.now.assigned[worker], self.now.board.best
        if now.board.offer(plan):
            now.improved_at = now.board.seconds
            self.stalling.note_plan()
            if before and before.cost:
                own.gain += max(1 - now.best.cost / before.cost, _LEAST_GAIN)

    def job_done(self, worker: Worker, done: Done) -> None:
        now, own = self.now, self.now.assigned.pop(worker)
        earning = JobGain(own.part.name, now.board.seconds - own.began, own.gain, own.began < now.annealed_at)
        _log.debug("%s, given %.2f s", earning, own.job.seconds)
        now.proving_seconds += earning.seconds * isinstance(own.part, proofs.Proving)
        own.part.learn(own, done)
        for part in self.parts:
            part.observe(own, done)
        self.stalling.note_job(own)

    def job_lost(self, worker: Worker) -> None:
        if worker in self.now.assigned:
            self.job_done(worker, Done(finished=False))
        if worker is self.now.prover:
            self.now.prover = None

    def overdue(self, worker: Worker) -> bool:
        """HiGHS now and then runs far past its time limit."""
        own, late = self.now.assigned.get(worker), self.now.board.seconds - _OVERDUE_SECONDS
        return own is not None and late > own.began + _OVERDUE_FACTOR * own.job.seconds

    def note_idle(self, worker: Worker) -> None:
        if worker in self._waiting_since:
            _log.debug("%s", Idle(self.now.board.seconds - self._waiting_since.pop(worker)))
