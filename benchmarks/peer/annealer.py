"""Runs the peer in its own environment, so it imports nothing of Lotline's.

It reads an instance as a line of JSON and says when it is ready. It then answers each `[seconds, seed]` with the item
that each period makes, and the time that this took.
"""

import json
import math
import sys
import time
from typing import Any

from discrete_optimization.lotsizing.capacitatedmultiitem.problem import CapacitatedMultiItemLSP
from discrete_optimization.lotsizing.capacitatedmultiitem.solvers.sa_fast import SimulatedAnnealingLotSizingSolverFast

_FIRST_TEMPERATURE, _LAST_TEMPERATURE, _FACTOR, _ACCEPTED_SHARE = 37.0, 5.0, 0.99, 0.2
"""The peer's defaults, but for the last temperature: it did better with that than with 1."""
_TRIAL_MOVES = 200_000


def anneal(problem: Any, moves: int, seed: int) -> tuple[list[int], float]:
    """One cooling, fitted to so many moves."""
    a_step = math.ceil(moves * math.log(_FACTOR) / math.log(_LAST_TEMPERATURE / _FIRST_TEMPERATURE))
    solver = SimulatedAnnealingLotSizingSolverFast(
        problem,
        T0=_FIRST_TEMPERATURE,
        alpha=_FACTOR,
        n_s=a_step,
        n_a=math.ceil(_ACCEPTED_SHARE * a_step),
        max_iterations=moves,
    )
    began = time.monotonic()
    solution = solver.solve(seed=seed, log_interval=moves).get_best_solution()
    return [int(item) for item in solution.list_item_per_time], time.monotonic() - began


def main() -> None:
    answers, sys.stdout = sys.stdout, sys.stderr
    demand, changeovers, holding = json.loads(input())
    problem = CapacitatedMultiItemLSP(len(demand), len(demand[0]), demand, 1, changeovers, holding)
    anneal(problem, 1000, 0)  # compiles it
    speed = _TRIAL_MOVES / anneal(problem, _TRIAL_MOVES, 0)[1]
    print("ready", file=answers, flush=True)
    for line in sys.stdin:
        seconds, seed = json.loads(line)
        moves = round(speed * seconds)
        items, took = anneal(problem, moves, seed)
        speed = moves / took
        print(json.dumps([items, took]), file=answers, flush=True)


if __name__ == "__main__":
    main()
