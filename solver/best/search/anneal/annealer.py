"""Runs the annealing kernel, and cools it by the clock."""

import math
import time
from collections.abc import Callable

import numpy as np

from solver.best.native import loader
from solver.best.native.records import Records
from solver.best.search.anneal.convert import Loaded
from solver.best.search.anneal.move_selector import MoveSelector
from solver.best.search.anneal.penalties import Penalties
from solver.best.search.cooling import Cooling
from solver.plan import Plan

_BATCH = 4000
"""Moves between two looks at the clock."""
_LAST_REPORT_SECONDS = 0.25
"""Before the end. Drawing a later report would hold up the drawing of the final plan."""
_FEW_CLASHES = 0.02
"""Of the cost."""


def cool(
    loaded: Loaded, cooling: Cooling, seconds: float, seed: int, on_better: Callable[[Plan], object] | None
) -> Plan | None:
    """The best plan met or, if the cooling is to go on from here, the last."""
    return loaded.plan_of(annealed(loaded, cooling, seconds, seed, on_better))


def annealed(
    loaded: Loaded, cooling: Cooling, seconds: float, seed: int, on_better: Callable[[Plan], object] | None
) -> Records:
    """That plan's segments."""
    state, began = loaded.state, time.monotonic()
    state.search["random"] = np.random.default_rng(seed).integers(1, 2**63)
    selector = MoveSelector(state.search["cleans"][0])
    best, least, reported = state.segments, math.inf, float(state.search["cost"][0])
    next_report, penalties = began + 0.5, Penalties(loaded.plant, state, cooling)
    while (now := time.monotonic()) < began + seconds:
        progress = (now - began) / seconds
        if penalties.tighten(cooling.share(progress)):
            least = math.inf
        loader.call("anneal", state, selector.kinds, selector.roulette(), cooling.temperature(progress), _BATCH)
        cost = math.inf if penalties.lets_be_late else float(state.search["cost"][0])
        if cooling.ends and cost < least and (len(state.segments) < 20_000 or now > next_report):
            best, least = state.segments.copy(), cost
        if now > next_report:
            nearly_over = now > began + seconds - _LAST_REPORT_SECONDS
            # Fitting a plan with many clashes takes long, and leaves little of it.
            clashes = state.search["clash_cost"][0] > _FEW_CLASHES * abs(state.search["cost"][0])
            if on_better and not (nearly_over or clashes) and least < reported and (plan := loaded.plan_of(best)):
                on_better(plan)
                reported = least
            next_report = time.monotonic() + max(0.5, 25 * (time.monotonic() - now))
    return best if least < state.search["cost"][0] else state.segments
