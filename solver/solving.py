"""The one way in, for every method."""

from dataclasses import replace
from functools import lru_cache

from solver.evaluation import Evaluation
from solver.plan import Plan
from solver.problem import Problem
from solver.processes.power import kept_awake
from solver.processes.workers import Standby
from solver.result import METHODS, OnProgress, Options, Progress, Result, Stop
from solver.scheduling.frozen_rows import frozen_rows, rows_of_next_runs, thawed, with_first_locked, with_locks_of
from solver.scoreboard import Scoreboard


def solve(
    problem: Problem,
    options: Options | None = None,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
    start: Plan | None = None,
) -> Result:
    """Plans until the gap is reached, time is up or `stop` is set.

    `on_progress` is called on this thread, about ten times a second. The result is never worse than a valid
    `start`, and keeps its locked and frozen rows. Raises `CannotSolveError` where those cannot hold, or
    where the method cannot take the problem. The work runs in spawned processes, so a calling script needs the
    usual `if __name__ == "__main__"` guard.
    """
    return solve_with(None, problem, options or Options(), on_progress, stop, start)


@kept_awake()
def solve_with(
    standby: Standby | None,
    problem: Problem,
    options: Options,
    on_progress: OnProgress | None,
    stop: Stop | None,
    start: Plan | None,
) -> Result:
    """As `solve`, on processes that the window has started ahead."""
    if options.method not in METHODS:
        raise ValueError(f"Unknown method {options.method!r}; choose one of {', '.join(METHODS)}.")
    if options.method != "best":
        # The thesis's methods start afresh.
        problem = thawed(problem, until=False)
    elif start and not options.kept_days and any(line.under_way for line in problem.lines):
        from solver.scheduling.under_way import with_enough_under_way

        start = with_enough_under_way(problem, start)
    counts = frozen_rows(problem, start) if start else ()
    if start and options.kept_days and options.method == "best":
        counts = tuple(map(max, counts, rows_of_next_runs(problem, start, options.kept_days)))
    if start is None or not any(counts):
        return _solve(standby, problem, options, on_progress, stop, start)

    @lru_cache(maxsize=1)
    def unlocked(found: Evaluation | None) -> Evaluation | None:
        return found and replace(found, plan=with_locks_of(start, found.plan, counts))

    def report(progress: Progress) -> None:
        if on_progress:
            on_progress(replace(progress, evaluation=unlocked(progress.evaluation)))

    locked = replace(start, runs=with_first_locked(start.runs, counts))
    result = _solve(standby, problem, options, on_progress and report, stop, locked)
    return replace(result, evaluation=unlocked(result.evaluation))


def _solve(
    standby: Standby | None,
    problem: Problem,
    options: Options,
    on_progress: OnProgress | None,
    stop: Stop | None,
    start: Plan | None,
) -> Result:
    board = Scoreboard(problem, options, on_progress, stop, start)
    if options.method == "best":
        from solver.best.portfolio import solve_best

        return solve_best(board, start, standby)
    from solver.thesis import solve_glsp, solve_two_phase

    return (solve_glsp if options.method == "glsp" else solve_two_phase)(board, start, standby)
