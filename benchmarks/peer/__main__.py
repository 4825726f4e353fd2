"""Lotline beside the annealer of discrete-optimization, each on two cores, and each with its processes started.

The peer runs one cooling on each core, fitted to the time, and the better plan counts. Lotline's evaluator costs both.
"""

import argparse
import json
import math
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import groupby
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.markdown import amount, heading, machine, row
from benchmarks.measure import Measurement
from io_excel import read_book
from solver import Lot, Options, Problem, Run, evaluate
from solver.best.job_runner import stand_by
from solver.best.native.warmup import compile_kernels
from solver.processes.workers import Standby
from solver.scheduling.supply import plan_with_supply
from solver.solving import solve_with

_CORES = 2
_STARTING_SECONDS = 1.5


def cost_of(problem: Problem, items: Sequence[int]) -> float:
    """Of making one of each item, period by period; any other number is idle time. Infinite if demand is late."""
    making = [(period, item) for period, item in enumerate(items) if 0 <= item < len(problem.products)]
    runs = tuple(
        Run(item, tuple(Lot(period, 0.0, 1.0) for period, _ in own))
        for item, own in groupby(making, lambda each: each[1])
    )
    found = evaluate(problem, plan_with_supply(problem, (runs,)))
    return found.cost if found.valid and not found.shortage else math.inf


class _Peer:
    def __init__(self, problem: Problem, processes: Sequence["subprocess.Popen[str]"]) -> None:
        self._problem, self._processes = problem, processes
        line, products = problem.lines[0], range(len(problem.products))
        changeovers = [[(line.changeover(a, b) or (0, 0))[1] for b in products] for a in products]
        instance = [problem.demand.astype(np.int64).tolist(), changeovers, problem.holding_cost.tolist()]
        self._ask([instance] * len(processes))

    def _ask(self, questions: Sequence[object]) -> list[str]:
        for process, question in zip(self._processes, questions, strict=True):
            print(json.dumps(question), file=process.stdin, flush=True)
        answers = [process.stdout.readline() for process in self._processes if process.stdout]
        if not all(answers):
            sys.exit("The peer failed. Install benchmarks/peer/requirements.txt into the environment of --python.")
        return answers

    def cost(self, seconds: float, seed: int) -> float:
        answers = map(json.loads, self._ask([[seconds, _CORES * seed + core] for core in range(_CORES)]))
        return min(cost_of(self._problem, items) for items, _ in answers)


@contextmanager
def _peer(python: Path, problem: Problem) -> Iterator[_Peer]:
    command = [str(python), "-I", str(Path(__file__).with_name("annealer.py"))]
    with ExitStack() as stack:
        pipe = subprocess.PIPE
        started = (subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) for _ in range(_CORES))
        yield _Peer(problem, [stack.enter_context(process) for process in started])


def _lotline(problem: Problem, seconds: float, seed: int) -> Measurement:
    run, standby = Measurement(), Standby()
    with standby.keeping(_CORES, stand_by):
        time.sleep(_STARTING_SECONDS)
        run.note(
            solve_with(standby, problem, Options(time_limit=seconds, seed=seed, threads=_CORES), run.note, None, None)
        )
    return run


def _reached(run: Measurement, cost: float) -> float:
    return next((each.seconds for each in run.moments if not each.short and each.cost <= cost + 0.01), math.inf)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peer", description=__doc__)
    parser.add_argument("books", type=Path, nargs="+", help="pigment workbooks")
    parser.add_argument("--python", type=Path, required=True, help="that of the peer's environment")
    parser.add_argument("--seconds", type=float, nargs="+", default=[1, 5, 30])
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args(arguments)
    compile_kernels()
    print(f"The median of {given.seeds} seeds: Lotline's cost, and the peer's. {machine()}\n")
    print(heading("Workbook", *(f"{each:g} s" for each in given.seconds), "The peer's last cost is reached after"))
    for path in given.books:
        problem, cells, seeds = read_book(path).problem, [], range(given.seeds)
        with _peer(given.python, problem) as peer:
            for seconds in given.seconds:
                theirs = median(peer.cost(seconds, seed) for seed in seeds)
                runs = [_lotline(problem, seconds, seed) for seed in seeds]
                ours = median(run.end.cost if run.end and not run.end.short else math.inf for run in runs)
                cells.append("; ".join(amount(cost) if cost < math.inf else "short" for cost in (ours, theirs)))
        reached = median(_reached(run, theirs) for run in runs)
        print(row(path.stem, *cells, f"{reached:.1f} s" if reached < math.inf else "never"), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
