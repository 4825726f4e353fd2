"""The one way in, for every method."""

from solver.plan import Plan
from solver.problem import Problem
from solver.processes.power import kept_awake
from solver.processes.workers import Standby
from solver.result import METHODS, OnProgress, Options, Result, Stop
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
    `start`, and keeps its locked rows and frozen periods. Raises `CannotSolveError` where those cannot hold, or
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
    board = Scoreboard(problem, options, on_progress, stop, start)
    if options.method == "best":
        from solver.best.portfolio import solve_best

        return solve_best(board, start, standby)
    from solver.thesis import solve_glsp, solve_two_phase

    return (solve_glsp if options.method == "glsp" else solve_two_phase)(board, start, standby)
