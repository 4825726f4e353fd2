"""Decides what each free worker does next."""

import random
from dataclasses import dataclass, replace

from solver.best.jobs import Done, Job
from solver.best.plant import Plant
from solver.best.windows import NEIGHBOURHOODS, Guide
from solver.evaluation import Evaluation
from solver.plan import Plan
from solver.scoreboard import Scoreboard
from solver.workers import Worker


@dataclass
class _Running:
    job: Job
    began: float
    base: Evaluation | None


class Agenda:
    def __init__(self, board: Scoreboard, plant: Plant, start: Plan | None) -> None:
        self.board, self.plant = board, plant
        self.kernels_ready = False
        self.chance = random.Random(board.options.seed)
        self.running: dict[Worker, _Running] = {}
        self.guide: Guide = {}
        self.sizes = dict.fromkeys(NEIGHBOURHOODS, 100.0)
        limit = board.options.time_limit
        self.queue = [Job("repair", limit / 2, other=start)] if start else []
        self.proofs = ["least_short", "cut", "branch"] if plant.whole_model_fits else []
        self.prover: Worker | None = None

    @property
    def hopeless(self) -> bool:
        return self.board.best is None and not self.queue and not self.running

    def overdue(self, worker: Worker) -> bool:
        return False

    def next_job(self, worker: Worker) -> Job | None:
        best = self.board.best
        if worker in self.running or (best is None and not self.queue):
            return None
        if self.queue:
            job = self.queue.pop(0)
        elif self.proofs and self.prover in (None, worker):
            self.prover = worker
            if self.proofs[0] == "least_short" and best and not best.total_short:
                self.proofs.pop(0)
            job = Job(self.proofs.pop(0), self.board.options.time_limit / 5, size=0.5 * self.board.options.gap)
        else:
            name = self.chance.choice(list(NEIGHBOURHOODS))
            job = Job("window", 1.0, neighbourhood=name, size=self.sizes[name], guide=self.guide)
        job = replace(job, plan=best and best.plan, seed=self.chance.getrandbits(31))
        self.running[worker] = _Running(job, self.board.seconds, best)
        return job

    def plan_found(self, worker: Worker, plan: Plan, kept: bool) -> None:
        pass

    def job_done(self, worker: Worker, done: Done) -> None:
        job = self.running.pop(worker).job
        self.guide = done.guide or self.guide
        if job.neighbourhood:
            self.sizes[job.neighbourhood] *= 1.1 if done.finished else 0.8

    def job_lost(self, worker: Worker) -> None:
        self.running.pop(worker, None)
