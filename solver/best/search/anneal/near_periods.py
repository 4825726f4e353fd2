"""Mends the near periods of a calm re-plan several times over, and keeps the best.

A change there costs far more than any temperature overcomes, so the first few moves decide how a breakdown is met.
"""

import math

from solver.best.plant import Plant
from solver.best.search.anneal.annealer import annealed
from solver.best.search.anneal.convert import Loaded, starting_point
from solver.best.search.cooling import Cooling
from solver.evaluation import Evaluation

_TRY_SECONDS, _FEWEST_TRIES = 0.05, 4


def near_periods_mended(plant: Plant, start: Evaluation, cooling: Cooling, seconds: float, seed: int) -> Evaluation:
    """Its result may break rules that a cooling only prices."""
    loaded, tries = Loaded(plant, start), max(round(seconds / _TRY_SECONDS), _FEWEST_TRIES)
    state = loaded.state
    if not loaded.fits or not state.search["near_periods"][0]:
        return start
    state.search["last_period"] = state.search["near_periods"] - 1
    first, least, best = [array.copy() for array in state], math.inf, state.segments
    for number in range(tries):
        for array, kept in zip(state, first, strict=True):
            array[...] = kept
        segments = annealed(loaded, cooling, seconds / tries, seed + number, None)
        if state.search["cost"][0] < least:
            least, best = state.search["cost"][0], segments.copy()
    plan = loaded.plan_of(best)
    return starting_point(plant, plan) if plan else start
