"""Short solves of the workbooks that are hard to start: a frozen week, a shortage, stages and a scarce crew.

Where check_plan.py stands beside the folder, it checks every exported plan. The exit status is 1 if a check fails.
"""

import argparse
import math
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from benchmarks.markdown import amount, heading, machine, row
from benchmarks.measure import Task, measure_all
from benchmarks.quality import Case, faults_of
from io_excel import read_book
from solver import Options
from solver.best.native.warmup import compile_kernels


class _Trial(NamedTuple):
    name: str
    seconds: float
    threads: int
    seeds: int


_TRIALS = (
    _Trial("frozen-week", 10, 2, 3),
    _Trial("short-by-seed", 8, 1, 10),
    _Trial("tiny-short-first", 2, 1, 10),
    _Trial("slow-components", 5, 2, 3),
    _Trial("slow-components", 60, 2, 2),
    _Trial("pack-x10", 10, 2, 3),
    _Trial("pack-x10", 60, 2, 1),
)


def _range(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(map(amount, (min(values), max(values)))))


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.stress", description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args(arguments).folder.resolve()
    compile_kernels()
    print(f"{machine()}\n")
    print(heading("Workbook", "Limit, s", "Cores", "Seeds", "Cost", "Short", "Longest pause, s"))
    faults = []
    for name, seconds, threads, seeds in _TRIALS:
        book = read_book(folder / f"{name}.xlsx")
        options = (Options(time_limit=seconds, threads=threads, seed=seed) for seed in range(seeds))
        runs = list(measure_all(Task(book.problem, each, start=book.plan) for each in options))
        case = Case(name, book, math.inf, attainable=False, proven=False, original=None)
        faults += [
            f"{name}: {fault}" for run in runs for fault in faults_of(case, run, folder.parent / "check_plan.py")
        ]
        ends = [run.moments[-1] for run in runs]
        pause = max(b - a for run in runs for a, b in pairwise([0.0, *(each.seconds for each in run.moments)]))
        costs, shortages = _range([end.cost for end in ends]), _range([end.short for end in ends])
        print(row(name, f"{seconds:g}", threads, seeds, costs, shortages, f"{pause:.1f}"), flush=True)
    for fault in faults:
        print(f"FAULT {fault}")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
