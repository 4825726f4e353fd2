"""The `glsp` method: the micro-period model, whole, on HiGHS."""

import math
import time
from typing import NamedTuple

from solver.model.linear import Solution
from solver.plan import Plan
from solver.problem import Floats, Problem
from solver.processes.workers import Ended, Link, Standby, WorkerPool
from solver.result import Options, Result
from solver.scoreboard import LeastShort, Proof, Scoreboard
from solver.thesis.glsp_model import GlspModel, changeover_variables
from solver.thesis.incumbents import scratch_folder, solve_watched
from solver.thesis.phase_two import allocate
from solver.thesis.scope import admit, conclude, why_no_bound

SIZE_LIMIT = 1_000_000
"""Changeover variables. Each takes a few kilobytes in HiGHS."""


class _Finished(NamedTuple):
    """The model is solved to the gap."""


def solve_glsp(board: Scoreboard, start: Plan | None = None, standby: Standby | None = None) -> Result:
    size = changeover_variables(board.problem)
    too_large = [f"a model of {size:,} changeover variables (at most {SIZE_LIMIT:,})"] if size > SIZE_LIMIT else []
    admit(board, start, *too_large)
    return run_glsp(board, start, standby)


def run_glsp(board: Scoreboard, start: Plan | None = None, standby: Standby | None = None) -> Result:
    """Refuses nothing: the benchmark's baseline is this model on any number of lines."""
    objection, finished = why_no_bound(board.problem), False
    if objection:
        board.warnings.append(f"The glsp method proves no bound here: {objection}.")
    with scratch_folder() as folder, WorkerPool(standby) as pool:
        pool.start(_work, board.problem, board.options, board.time_left, folder)
        while board.running() and pool.workers:
            match (pool.next_message() or (None, None))[1]:
                case Plan() as plan:
                    board.offer(plan)
                case Proof(cost, short) if not objection:
                    board.prove(cost, short)
                case LeastShort(units) if not objection:
                    board.prove_short(units)
                case _Finished():
                    finished = True
                case Ended(str(failure)):
                    board.warnings.append(failure)
    return conclude(board, start, finished)


def _work(link: Link, problem: Problem, options: Options, seconds: float, folder: str) -> None:
    deadline = time.monotonic() + seconds
    glsp = GlspModel(problem)

    def hand_in(values: Floats) -> None:
        # A setup variable of 1e-6 lets a sliver of product through 3.4, so quantities come from the rounded pattern.
        if plan := allocate(problem, glsp.patterns(values), strict=True):
            link.send(plan)

    def solve(short: float | None, hint: Floats | None = None) -> Solution:
        """`short` is the shortage allowed, or None while that is what is minimised."""

        def prove(bound: float) -> None:
            if short is not None and math.isfinite(bound):
                link.send(Proof(bound, short))

        model, seconds, gap = glsp.model, deadline - time.monotonic(), 0.0 if short is None else options.gap
        known = None if hint is None else dict(enumerate(hint.tolist()))
        return solve_watched(model, folder, hand_in, prove, seconds=seconds, gap=gap, hint=known, seed=options.seed)

    solution = solve(short=0.0)
    if solution.finished and solution.values is None:
        glsp.rows.minimise_shortage()
        solution = solve(short=None)
        if solution.finished and solution.values is not None:
            link.send(LeastShort(solution.objective))
            glsp.rows.minimise_cost(solution.objective)
            solution = solve(solution.objective, hint=solution.values)
    if solution.finished:
        link.send(_Finished())
