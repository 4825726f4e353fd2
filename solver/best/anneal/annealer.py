"""Runs the annealing kernel: cools it by the clock, and favours the moves that are paying."""

import math
import time
from collections.abc import Callable

import numpy as np

from solver.best.anneal.convert import Loaded
from solver.best.anneal.moves import MOVES
from solver.best.anneal.search import anneal, recost
from solver.best.anneal.state import MOVE, State
from solver.best.anneal.timing import WAYS
from solver.best.compiled import Records
from solver.best.cooling import Cooling
from solver.plan import Runs
from solver.problem import Ints

_BATCH = 4000
"""Moves between two looks at the clock."""
_LENIENT_UNTIL = 0.6


def cool(loaded: Loaded, cooling: Cooling, seconds: float, seed: int, on_better: Callable[[Runs], None]) -> Runs | None:
    """The best runs met or, if the cooling is to go on from here, the last."""
    state, began = loaded.state, time.monotonic()
    state.search["random"] = np.random.default_rng(seed).integers(1, 2**63)
    moves = np.zeros(len(MOVES) * WAYS, MOVE)
    best, least, reported = state.segments, math.inf, float(state.search["cost"][0])
    next_report, lenient = began + 0.5, True
    while (now := time.monotonic()) < began + seconds:
        progress = (now - began) / seconds
        if lenient and cooling.share(progress) > _LENIENT_UNTIL:
            lenient, least = False, math.inf
            _enforce_limits(state)
        anneal(state, moves, _deck(moves), cooling.temperature(progress), _BATCH)
        cost = float(state.search["cost"][0])
        if cooling.ends and cost < least and (len(state.segments) < 20_000 or now > next_report):
            best, least = state.segments.copy(), cost
        if now > next_report:
            if least < reported and (runs := loaded.runs(best)):
                on_better(runs)
                reported = least
            next_report = time.monotonic() + max(0.5, 25 * (time.monotonic() - now))
    return loaded.runs(best if least < state.search["cost"][0] else state.segments)


def _enforce_limits(state: State) -> None:
    """Overstock is cheap at first, to let runs pass each other; but the LP cannot take away what min lots force."""
    excess = np.maximum(state.store["stored"] - state.store["room"], 0).sum()
    state.search["cost"] += 99 * state.search["storage_price"] * excess
    state.search["storage_price"] *= 100
    state.products["excess_price"] *= 100
    recost(state)


def _deck(moves: Records) -> Ints:
    """By the cost changes that each kind lately had accepted for its work; none drops out altogether."""
    merit = ((moves["gain"] + 1e-12) / (moves["tries"] + 1)) ** 0.7
    weights = merit / merit.sum() + 0.15 / len(moves)
    moves["gain"] *= 0.96
    moves["tries"] *= 0.96
    return np.repeat(np.arange(len(moves)), np.ceil(500 * weights).astype(int))
