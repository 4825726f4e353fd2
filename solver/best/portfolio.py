"""The default method: construct a plan, then keep every core busy improving the plan or the bound."""

import logging
import random
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from solver.best.dealing.dispatcher import Dispatcher
from solver.best.dealing.situation import Situation
from solver.best.first_plans import FirstPlans
from solver.best.job_runner import work
from solver.best.jobs import Done, FixAndOptimise
from solver.best.native.warmup import compile_kernels, kernels_cached
from solver.best.plant import Plant
from solver.best.search.repair import lock_conflicts
from solver.best.search.search_problem import commitments_of, plain_problem, search_problem
from solver.evaluation import evaluate
from solver.plan import Plan
from solver.processes.workers import Ended, Standby, Worker, WorkerPool
from solver.result import CannotSolveError, Result
from solver.scheduling.locks import Locks
from solver.scheduling.supply import empty_plan
from solver.scoreboard import LeastShort, Proof, Scoreboard

_log = logging.getLogger(__name__)
_SPARE_WORKERS = 3
"""How many failed processes are replaced."""


def solve_best(
    board: Scoreboard, start: Plan | None, standby: Standby | None = None, without: Collection[str] = ()
) -> Result:
    """`without` names parts of the method to leave out, for a benchmark."""
    problem, locks = plain_problem(board.problem), Locks.of(board.problem, start)
    if problem.frozen_periods and start is None:
        board.warnings.append("Frozen periods is set, but there is no schedule to freeze, so every period was planned.")
        problem = replace(problem, frozen_periods=0)
    if locks:
        board.keeps_locks = locks.kept_by
    board.commitments = commitments_of(problem, start, board.options)
    searched = search_problem(problem, board.commitments)
    plant = Plant(searched.working(locks.free_shifts(problem) | locks.worked_shifts), locks)
    board.ties_open = searched is not problem or plant.tiny  # which also gives a tiny plan exact quantities
    with WorkerPool(standby) as pool:
        start_worker = partial(pool.start, work, problem, plant.problem, locks)
        # A tiny problem is solved before more processes would have started.
        for _ in range(min(board.options.cores, 2) if plant.tiny else board.options.cores):
            start_worker()
        situation = Situation(board, plant, random.Random(board.options.seed), start)
        FirstPlans(situation).offer()
        _Coordinator(pool, Dispatcher(situation, without), start_worker).run()
    board.ties_open = False
    if board.best is None and board.status() != "stopped":
        if not locks.keeps_rows:
            breach = evaluate(problem, empty_plan(problem)).breaches[0]
            raise CannotSolveError(f"No plan was found, and making nothing breaks a rule too. {breach.message}")
        raise CannotSolveError(*lock_conflicts(problem, locks))
    if _makes_nothing_for_want_of_time(situation):
        board.warnings.append("The plan makes nothing, because the solve ended too soon. Solve again, with more time.")
    if board.best and not board.shortage_settled:
        board.warnings.append("It is not proven that the shortage cannot be less. A longer solve may reduce it.")
    return board.result()


def _makes_nothing_for_want_of_time(now: Situation) -> bool:
    best, problem = now.board.best, now.plant.problem
    if best is None or any(best.plan.runs) or now.annealed or now.board.gap_reached:
        return False
    could_make = bool(now.plant.machines) and problem.frozen_periods < len(problem.periods)
    return could_make and bool(best.short.any() or best.backlog.any() or best.plan.external.any())


class _Coordinator:
    """Hands out the dispatcher's jobs, and takes in what the workers find."""

    def __init__(self, pool: WorkerPool, dispatcher: Dispatcher, start_worker: Callable[[], Worker]) -> None:
        self.pool, self.dispatcher, self.start_worker = pool, dispatcher, start_worker
        self.now, self.board = dispatcher.now, dispatcher.now.board
        self.workers, self.spare = pool.workers, _SPARE_WORKERS
        self.presolve_crashes = 0
        self.compiler: Worker | None = None

    def run(self) -> None:
        now, board = self.now, self.board
        now.kernels_ready = kernels_cached()
        while board.running() and self.workers:
            worth_compiling = not now.plant.tiny or board.seconds > 3
            if worth_compiling and not now.kernels_ready and self.compiler is None:
                self.compiler = self.pool.start(compile_kernels)
            for worker in self.workers.copy():
                if self.dispatcher.overdue(worker):
                    worker.end()
                    self._replace(worker)
                elif job := self.dispatcher.next_job(worker):
                    worker.send(job)
            if board.best is None and not now.assigned:
                break
            if message := self.pool.next_message():
                self._take(*message)
            board.stalled = board.options.ends_when_stalled and self.dispatcher.stalling.stalled
        for worker in self.workers:
            self.dispatcher.note_idle(worker)

    def _take(self, worker: Worker, message: object) -> None:
        match message:
            case Plan():
                self.dispatcher.plan_found(worker, message)
            case Proof(bound, short):
                self.board.prove(bound, short)
            case LeastShort(units):
                self.board.prove_short(units)
            case Done():
                self.dispatcher.job_done(worker, message)
            case Ended(crashed=True) if self._excuses_crash(worker):
                self._replace(worker)
            case Ended(failure):
                if failure:
                    self.board.warnings.append(f"{failure} The best plan so far was kept.")
                if worker is self.compiler:
                    self.now.kernels_ready = failure is None
                elif self.spare:
                    self.spare -= 1
                    self._replace(worker)
                else:
                    self.dispatcher.job_lost(worker)
                    self.workers.remove(worker)

    def _excuses_crash(self, worker: Worker) -> bool:
        """HiGHS's presolve crashes on one neighbourhood in some hundreds. That is harmless unless it is frequent."""
        own = self.now.assigned.get(worker)
        if own is None or not isinstance(own.job, FixAndOptimise):
            return False
        self.presolve_crashes += 1
        _log.info("Fix and optimise crashed its process.")
        return self.presolve_crashes <= 2 + self.board.seconds / 15

    def _replace(self, worker: Worker) -> None:
        self.dispatcher.job_lost(worker)
        self.workers[self.workers.index(worker)] = self.start_worker()
