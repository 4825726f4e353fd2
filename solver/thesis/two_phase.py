"""The `two-phase` method (GLSP-TE): a sweep of K*, on all cores.

Every value first gets a constructed pattern, which fills the chart within moments. Phase one's MIP then takes the
values in the order of those plans' costs.
"""

import math
from collections import deque
from dataclasses import dataclass

from solver.breach import figure
from solver.evaluation import Evaluation, evaluate
from solver.plan import Plan
from solver.processes.workers import Ended, Standby, Worker, WorkerPool
from solver.result import BatchTrial, CannotSolveError, Result
from solver.scoreboard import Scoreboard
from solver.thesis.batches import batch_times
from solver.thesis.incumbents import scratch_folder
from solver.thesis.pattern import Pattern
from solver.thesis.scope import admit, conclude
from solver.thesis.trial import Done, Found, Job, PatternBound, work
from solver.tolerances import NEGLIGIBLE, ROUNDING, RULE_SLACK

SIZE_LIMIT = 300_000
"""Phase one's changeover variables, above which its MIP would only fill the memory."""
_LEAST_SHARE = 1 / 6
"""Of the time limit, for one value's MIP: thinner slices end before it has improved anything."""
_OVERRUN = 2.0
"""Seconds past its slice after which a worker is replaced."""


@dataclass
class _Trial:
    batch_time: float
    pattern: Pattern | None = None
    """The best by phase one's objective, which need not be the one that gave the best plan."""
    objective: float = math.inf
    bound: float | None = None
    best: Evaluation | None = None
    finished: bool = False

    def promise(self) -> tuple[float, float]:
        return (round(self.best.total_short, 4), self.best.cost) if self.best else (math.inf, math.inf)

    def report(self, least_short: float) -> BatchTrial:
        gap = None
        if self.bound is not None:
            gap = max(self.objective - self.bound, 0.0) / self.objective if self.objective > ROUNDING else 0.0
        if self.best is None:
            outcome = "Failed in phase two: the changeovers and min lots do not fit."
            return BatchTrial(self.batch_time, None, gap, outcome)
        if self.best.total_short > least_short * (1 + NEGLIGIBLE) + 10 * RULE_SLACK:
            return BatchTrial(self.batch_time, None, gap, f"Leaves {figure(self.best.total_short)} units short.")
        outcome = "Phase one reached its gap." if self.finished else "Phase one has not reached its gap."
        return BatchTrial(self.batch_time, self.best.cost, gap, outcome)


def solve_two_phase(board: Scoreboard, start: Plan | None = None, standby: Standby | None = None) -> Result:
    options = board.options
    if options.batch_count < 1 or not (options.batch_time is None or 0 < options.batch_time < math.inf):
        raise CannotSolveError("K* and the number of K* values must be above 0.")
    admit(board, start)
    with scratch_folder() as folder, WorkerPool(standby) as pool:
        sweep = _Sweep(board, pool, folder)
        while board.running() and sweep.hand_out_jobs():
            if received := pool.next_message():
                sweep.take(*received)
    if board.best is None and board.trials:
        board.warnings.append("No pattern passed phase two, so there is no plan. Use the best method.")
    return conclude(board, start, all(trial.finished for trial in sweep.trials))


class _Sweep:
    def __init__(self, board: Scoreboard, pool: WorkerPool, folder: str) -> None:
        self._board, self._crew, self._folder = board, pool, folder
        problem = board.problem
        self.trials = [_Trial(batch_time) for batch_time in batch_times(problem, board.options)]
        self._waiting = deque(self.trials)
        self._busy: dict[Worker, tuple[_Trial, float]] = {}
        self._constructing = True
        self._too_large = len(problem.lines[0].rates) ** 2 * len(problem.periods) > SIZE_LIMIT
        if self._too_large:
            board.warnings.append("Phase one is too large to optimise here, so its patterns are only constructed.")
        for _ in range(min(board.options.cores, len(self.trials))):
            self._start_worker()

    def _start_worker(self) -> None:
        self._crew.start(work, self._board.problem, self._board.options, self._folder)

    def hand_out_jobs(self) -> bool:
        """False once nothing is left to do, or nobody to do it."""
        board = self._board
        for worker, (_, deadline) in list(self._busy.items()):
            if board.seconds > deadline + _OVERRUN:
                del self._busy[worker]
                worker.end()
                self._start_worker()
        if not self._waiting and not self._too_large and not (self._constructing and self._busy):
            self._constructing = False
            running = [trial for trial, _ in self._busy.values()]
            unfinished = (t for t in self.trials if not t.finished and not any(t is other for other in running))
            self._waiting.extend(sorted(unfinished, key=_Trial.promise))
        for worker in self._crew.workers:
            if self._waiting and worker not in self._busy:
                seconds = None if self._constructing else self._slice()
                trial = self._waiting.popleft()
                self._busy[worker] = trial, math.inf if seconds is None else board.seconds + seconds
                worker.send(Job(trial.batch_time, trial.pattern, seconds))
        return bool(self._busy)

    def _slice(self) -> float:
        left = self._board.time_left
        fair = left / math.ceil(len(self._waiting) / len(self._crew.workers))
        return min(max(fair, self._board.options.time_limit * _LEAST_SHARE), left)

    def take(self, worker: Worker, message: object) -> None:
        trial = self._busy[worker][0] if worker in self._busy else None
        match message:
            case Ended(failure):
                self._busy.pop(worker, None)
                self._board.warnings += [failure] if failure else []
            case Found(pattern, objective, plan) if trial:
                if objective < trial.objective:
                    trial.pattern, trial.objective = pattern, objective
                evaluation = evaluate(self._board.problem, plan) if plan else None
                if evaluation and evaluation.valid and (trial.best is None or evaluation.beats(trial.best)):
                    trial.best = evaluation
                    self._board.offer(evaluation.plan)
            case PatternBound(bound) if trial:
                trial.bound = max(bound, trial.bound or 0.0)
            case Done(finished) if trial:
                trial.finished = finished
                del self._busy[worker]
        tried = sorted((trial for trial in self.trials if trial.pattern is not None), key=lambda t: t.batch_time)
        least_short = min((trial.best.total_short for trial in tried if trial.best), default=0.0)
        self._board.trials = [trial.report(least_short) for trial in tried]
