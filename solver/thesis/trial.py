"""A worker's side of the sweep: both phases for one K* at a time."""

import math
import time
from typing import NamedTuple

from solver.plan import Plan
from solver.problem import Floats, Problem
from solver.processes.workers import Link
from solver.result import Options
from solver.thesis.first_pattern import first_pattern
from solver.thesis.incumbents import solve_watched
from solver.thesis.pattern import Pattern
from solver.thesis.phase_one import PhaseOne
from solver.thesis.phase_two import allocate
from solver.tolerances import ROUNDING

_FREE_PERIODS = 3
"""Periods freed at a time before the whole model is tried."""


class Job(NamedTuple):
    batch_time: float
    pattern: Pattern | None
    """To start from; None has one constructed."""
    seconds: float | None
    """For the MIP; None skips it."""


class Found(NamedTuple):
    pattern: Pattern
    objective: float
    """Phase one's."""
    plan: Plan | None
    """None where the pattern failed in phase two."""


class PatternBound(NamedTuple):
    """On phase one's objective, not on any plan."""

    bound: float


class Done(NamedTuple):
    finished: bool


def work(link: Link, problem: Problem, options: Options, folder: str) -> None:
    while True:
        job: Job = link.receive()
        deadline = time.monotonic() + (job.seconds or 0.0)
        search = _Search(link, problem, options, job)
        link.send(Done(job.seconds is not None and search.optimise(deadline, folder)))


class _Search:
    def __init__(self, link: Link, problem: Problem, options: Options, job: Job) -> None:
        self._link, self._problem, self._options, self._batch_time = link, problem, options, job.batch_time
        self._objective = math.inf
        if job.pattern is None:
            self._hand_in(*first_pattern(problem, job.batch_time))
        else:
            self._pattern = job.pattern

    def _hand_in(self, pattern: Pattern, objective: float) -> None:
        if objective < self._objective * (1 - ROUNDING):
            self._pattern, self._objective = pattern, objective
            plan = allocate(self._problem, [pattern], strict=self._problem.strict_periods)
            self._link.send(Found(pattern, objective, plan))

    def optimise(self, deadline: float, folder: str) -> bool:
        """Tells whether phase one reached its gap."""
        phase_one = PhaseOne(self._problem, self._batch_time)
        model, seed = phase_one.model, self._options.seed

        def take(values: Floats) -> None:
            self._hand_in(phase_one.pattern(values), float(values @ model.cost))

        def prove(bound: float) -> None:
            if 0 <= bound < math.inf:
                self._link.send(PatternBound(bound))

        # On thirty periods HiGHS alone rarely betters its start, but it does when given a few periods at a time.
        halfway, horizon = (time.monotonic() + deadline) / 2, len(self._problem.periods)
        for first in range(0, horizon - 1, _FREE_PERIODS - 1) if horizon > 2 * _FREE_PERIODS else ():
            if (seconds := halfway - time.monotonic()) <= 0:
                break
            part = phase_one.with_free_periods(self._pattern, range(first, first + _FREE_PERIODS))
            solution = part.solve(min(seconds, 1.0), gap=1e-3, hint=phase_one.hint(self._pattern), seed=seed)
            if solution.values is not None:
                take(solution.values)

        seconds, gap, hint = deadline - time.monotonic(), self._options.phase_one_gap, phase_one.hint(self._pattern)
        return solve_watched(model, folder, take, prove, seconds=seconds, gap=gap, hint=hint, seed=seed).finished
