"""The three methods on one problem, as the columns that the experiment's tables share."""

from collections.abc import Sequence
from typing import NamedTuple

from benchmarks.markdown import amount, percent
from benchmarks.measure import Task, measure_all, side_by_side
from benchmarks.thesis.page import Outcome
from solver import Options, Problem, Result

METHODS = ("glsp", "two-phase", "best")
COLUMNS = ("`glsp`", "Its gap", "`two-phase`", "Least phase-one gap", "`best`", "Its gap")


class Comparison(NamedTuple):
    glsp: Result
    two_phase: Result
    best: Result | Outcome

    def cells(self) -> list[str]:
        pattern_gaps = [trial.phase_one_gap for trial in self.two_phase.trials if trial.phase_one_gap is not None]
        gaps = self.glsp.gap, min(pattern_gaps, default=None), self.best.gap
        costs = ("no plan" if result.cost is None else amount(result.cost) for result in self)
        return [cell for cost, gap in zip(costs, gaps, strict=True) for cell in (cost, percent(gap))]


def compare(
    problems: Sequence[Problem], seconds: float, threads: int | None, best: Sequence[Outcome] = ()
) -> list[Comparison]:
    """`best` is run unless its outcomes are given. Runs on one core, as `glsp` always does, go side by side."""

    def results(method: str) -> list[Result]:
        options = Options(method=method, time_limit=seconds, threads=threads)
        at_a_time = side_by_side() if method == "glsp" or threads == 1 else 1
        runs = measure_all([Task(problem, options) for problem in problems], at_a_time)
        return [run.result for run in runs if run.result]

    ours: Sequence[Result | Outcome] = best or results("best")
    return [Comparison(*each) for each in zip(results("glsp"), results("two-phase"), ours, strict=True)]
