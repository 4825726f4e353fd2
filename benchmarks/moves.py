"""What each annealing move earns: its share of the accepted cost changes, and what a cooling costs without it."""

import argparse
import statistics
import sys
from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from benchmarks.markdown import heading, machine, percent, row
from io_excel import read_book
from solver import Problem, evaluate
from solver.best.anneal.annealer import cool
from solver.best.anneal.convert import Loaded
from solver.best.anneal.deck import Deck
from solver.best.anneal.moves import Move
from solver.best.construct import construct
from solver.best.cooling import Cooling
from solver.best.plant import Plant
from solver.best.warmup import compile_kernels
from solver.locks import Locks
from solver.problem import Floats
from solver.quantities import best_quantities
from solver.supply import plan_with_supply


class _Trials:
    """Coolings of one workbook from its constructed plan, one for each seed."""

    def __init__(self, problem: Problem, seconds: float, seeds: int) -> None:
        self.plant, self.seconds, self.seeds = Plant(problem, Locks.of(problem, None)), seconds, seeds
        self.first = evaluate(problem, plan_with_supply(problem, construct(self.plant, lambda: True)))

    def run(self, without: Collection[Move] = ()) -> tuple[float | None, Floats]:
        """The median cost, unless that plan is short, and each move's share of the gain."""
        costs, earned = [], np.zeros(len(Move))
        cooling = Cooling.for_plan(self.plant, self.first, self.seconds)
        for seed in range(self.seeds):
            deck = Deck(without)
            runs = cool(Loaded(self.plant, self.first), cooling, self.seconds, seed, lambda runs: None, deck)
            plan = best_quantities(self.plant.problem, runs, 20.0, same_batches=True) if runs else None
            costs.append(plan.cost if plan and not plan.total_short else np.inf)
            earned += deck.earned
        cost = statistics.median(costs)
        return cost if cost < np.inf else None, earned / earned.sum()


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.moves", description=__doc__)
    parser.add_argument("books", type=Path, nargs="+", metavar="BOOK")
    parser.add_argument("--seconds", type=float, default=2.0, help="of one cooling")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--shares-only", action="store_true", help="leave no move out, which is much quicker")
    given = parser.parse_args(arguments)
    compile_kernels()
    books = [_Trials(read_book(path).problem, given.seconds, given.seeds) for path in given.books]
    with_all = [trials.run() for trials in books]
    print(f"{machine()}\n\n{heading('Move', *(path.stem for path in given.books))}")
    for move in Move:
        cells = []
        for trials, (usual, shares) in zip(books, with_all, strict=True):
            cells.append(percent(shares[move]))
            if not given.shares_only and usual:
                cost, _ = trials.run([move])
                cells[-1] += f", {100 * (cost / usual - 1):+.1f} %" if cost else ", short"
        print(row(move.name.lower().replace("_", " "), *cells), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
