"""One timed solve in a process of its own, so that its memory is its own too."""

import logging
import multiprocessing
import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import psutil

from benchmarks.baselines import stage_by_stage, weeks_then_days
from solver import Options, Plan, Problem, Progress, Result, solve
from solver.best.dealing.dispatcher import Idle, JobGain
from solver.best.portfolio import solve_best
from solver.scoreboard import FALSE_BOUND, Scoreboard
from solver.thesis.glsp import SIZE_LIMIT, run_glsp
from solver.thesis.glsp_model import changeover_variables
from solver.tolerances import NEGLIGIBLE, SLIVER

BASELINES = {
    "textbook": "the micro-period MIP on HiGHS, on one core",
    "planner": "a plan by weeks laid onto the days, or one stage after another, and then repaired",
}
_BASELINE_MEMORY = 3 * 2**30


class Task(NamedTuple):
    problem: Problem
    options: Options
    baseline: str = ""
    """One of `BASELINES`, in place of `options.method`."""
    weekly: Problem | None = None
    without: tuple[str, ...] = ()
    """Parts of the method that are switched off."""
    start: Plan | None = None


class Moment(NamedTuple):
    seconds: float
    cost: float
    short: float
    bound: float | None
    gap: float | None

    def is_as_good_as(self, other: "Moment") -> bool:
        if abs(self.short - other.short) > SLIVER:
            return self.short < other.short
        return self.cost <= other.cost * (1 + NEGLIGIBLE)


@dataclass
class Measurement:
    result: Result | None = None
    moments: list[Moment] = field(default_factory=list)
    """Every progress report that had a plan, then the result."""
    earnings: list[JobGain] = field(default_factory=list)
    idle_seconds: float = 0.0
    """Of all workers together."""
    parent_seconds: float = 0.0
    """Processor time of the thread that deals the jobs."""
    total_bytes: int = 0
    largest_bytes: int = 0
    without_plan: str = "no plan"
    """What to show where there is none."""

    @property
    def end(self) -> Moment | None:
        return self.moments[-1] if self.moments else None

    def at(self, seconds: float) -> Moment | None:
        return next((moment for moment in reversed(self.moments) if moment.seconds <= seconds), None)

    def note(self, progress: Progress) -> None:
        if plan := progress.evaluation:
            self.moments.append(Moment(progress.seconds, plan.cost, plan.total_short, progress.bound, progress.gap))

    def count(self, record: logging.LogRecord) -> bool:
        self.earnings += [each for each in record.args or () if isinstance(each, JobGain)]
        self.idle_seconds += sum(each.seconds for each in record.args or () if isinstance(each, Idle))
        return False

    def watch_memory(self, done: threading.Event, full: threading.Event) -> None:
        """Resident memory, four times a second. Pages that processes share count once for each."""
        own = psutil.Process()
        while True:
            sizes = [0]
            for process in (own, *own.children(recursive=True)):
                with suppress(psutil.Error):
                    sizes.append(process.memory_info().rss)
            self.total_bytes = max(self.total_bytes, sum(sizes))
            self.largest_bytes = max(self.largest_bytes, *sizes)
            if sum(sizes) > _BASELINE_MEMORY:
                full.set()
            if done.wait(0.25):
                return


def measure_all(tasks: Iterable[Task], at_a_time: int = 1) -> Iterator[Measurement]:
    """In the order of the tasks. Nothing runs while the caller handles a result, unless `at_a_time` is above 1."""
    pool = ProcessPoolExecutor(at_a_time, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
    try:
        if at_a_time == 1:
            yield from (pool.submit(_measure, task).result() for task in tasks)
        else:
            yield from pool.map(_measure, tasks)
    finally:
        pool.shutdown(cancel_futures=True)


def side_by_side() -> int:
    """How many one-core runs go at a time."""
    return min(Options().cores, 2)


def _measure(task: Task) -> Measurement:
    if task.baseline == "textbook" and changeover_variables(task.problem) > SIZE_LIMIT:
        return Measurement(without_plan="too large")
    measurement, done, full = Measurement(), threading.Event(), threading.Event()
    watcher = threading.Thread(target=measurement.watch_memory, args=(done, full))
    watcher.start()
    dispatcher_log = logging.getLogger(JobGain.__module__)
    dispatcher_log.setLevel(logging.DEBUG)
    dispatcher_log.addFilter(measurement.count)
    try:
        board = Scoreboard(task.problem, task.options, measurement.note, full)
        if task.baseline == "textbook":
            measurement.result = run_glsp(board)
        elif task.baseline:
            weeks_then_days(board, task.weekly) if task.weekly else stage_by_stage(board)
            measurement.result = board.result()
        else:
            began = time.thread_time()
            measurement.result = (
                solve_best(board, None, without=task.without)
                if task.without
                else solve(task.problem, task.options, measurement.note, start=task.start)
            )
            measurement.parent_seconds = time.thread_time() - began
    finally:
        done.set()
        watcher.join()
    if FALSE_BOUND in measurement.result.warnings:
        raise RuntimeError(FALSE_BOUND)
    measurement.note(measurement.result)
    if task.baseline and full.is_set():
        measurement.without_plan = "out of memory"
    return measurement
