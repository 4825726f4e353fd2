"""What each search and each bound is worth: the method is run without it, and beside that whole.

A part is tried on the workbooks where it gained most in the whole method's runs or, if it is a bound, had most time.
"""

import argparse
import math
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

from benchmarks.markdown import heading, machine, row
from benchmarks.measure import Measurement, Task, measure_all
from io_excel import read_book
from solver import Options, Problem
from solver.best.native.warmup import compile_kernels

_ESSENTIAL = ("repair", "ties", "fit", "first cooling")
"""Without these a solve has no valid plan, or does not end."""
_A_SECOND = 1e-6


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.parts", description=__doc__)
    parser.add_argument("books", type=Path, nargs="+", metavar="BOOK")
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--each", type=int, default=3, help="workbooks for each part")
    parser.add_argument("--part", action="append", help="only this one; may be repeated")
    parser.add_argument("--together", action="store_true", help="switch the named parts off at once")
    given = parser.parse_args(arguments)
    compile_kernels()

    def runs(problem: Problem, *without: str) -> list[Measurement]:
        options = (Options(time_limit=given.seconds, seed=seed) for seed in range(given.seeds))
        return list(measure_all(Task(problem, each, without=without) for each in options))

    problems = {path.stem: read_book(path).problem for path in given.books}
    print(f"{given.seconds:g} s, {given.seeds} seeds; {machine()}\n")
    print(
        heading("Without", "Workbook", "Cost", "Spread of seeds", "Bound", "Spread of seeds", "Cost at 2 s", "Seconds")
    )
    whole = {name: runs(problem) for name, problem in problems.items()}
    worth: dict[tuple[str, ...], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for name, own in whole.items():
        for job in (job for run in own for job in run.earnings if job.job in (given.part or [job.job])):
            gain = 0.0 if job.early else job.gain
            worth[tuple(given.part) if given.together else (job.job,)][name] += gain + _A_SECOND * job.seconds
    for parts in (parts for parts in worth if parts[0] not in _ESSENTIAL):
        for name in sorted(worth[parts], key=worth[parts].__getitem__, reverse=True)[: given.each]:
            print(row(", ".join(parts), name, *_against(runs(problems[name], *parts), whole[name])), flush=True)
    return 0


def _against(runs: list[Measurement], whole: list[Measurement]) -> list[str]:
    """The change in the mean, and the range of the whole method's runs, as shares of its mean."""
    ends, whole_ends = ([run.end for run in each if run.end] for each in (runs, whole))
    cells = []
    for figure in ("cost", "bound"):
        own, usual = ([getattr(end, figure) or 0.0 for end in each] for each in (ends, whole_ends))
        size = mean(usual) or math.inf
        cells += [f"{100 * (mean(own) - mean(usual)) / size:+.2f} %", f"{100 * (max(usual) - min(usual)) / size:.2f} %"]
    if (more_short := mean(end.short for end in ends) - mean(end.short for end in whole_ends)) > 1e-4:
        cells[0] += f", {more_short:,.0f} more short"
    early, usually = (mean(moment.cost for run in each if (moment := run.at(2) or run.end)) for each in (runs, whole))
    return [
        *cells,
        f"{100 * (early / usually - 1):+.1f} %",
        " against ".join(f"{mean(end.seconds for end in each):.1f}" for each in (ends, whole_ends)),
    ]


if __name__ == "__main__":
    sys.exit(main())
