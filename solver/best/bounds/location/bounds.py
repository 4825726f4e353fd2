"""Solves the facility-location LP in ever longer rounds, each of which ends in a proven bound."""

import math
import time
from collections.abc import Iterator

from solver.best.bounds.location.first_order import FirstOrderLp
from solver.best.bounds.location.model import LocationModel
from solver.best.plant import Plant
from solver.evaluation import Evaluation
from solver.tolerances import TINY

_FIRST_ROUND = 1000
"""Steps."""
_FIRST_STRIDE, _LATER_STRIDE = 20, 40
"""Steps between two restarts. Step lengths have more to learn at first."""
_EAGER_PART = 0.45
"""Of a round. In the rest, eagerness falls."""
_EAGERNESS, _LAST_EAGERNESS = 0.9, 0.05
_SEPARATE_EVERY = 6
"""Restarts."""
_SEPARATING_PART = 0.25
"""Of the time so far, at most."""
_STALLED = 0.003, 0.08
"""The share by which a round must raise the bound: at first, and what is added to that over the whole time."""
_CELL_SECONDS = 7e-4
"""About what a first round takes for each product that a machine can make in a period."""
_MOST_CELLS = 25_000


def first_round_seconds(plant: Plant) -> float:
    """Infinite where the LP would take too much memory."""
    cells = sum(len(machine.products) * len(machine.periods) for machine in plant.machines)
    return _CELL_SECONDS * cells if cells <= _MOST_CELLS else math.inf


def location_bounds(plant: Plant, plan: Evaluation, seconds: float) -> Iterator[float]:
    """Yields bounds for plans no shorter than this one, until they stall or time is up."""
    rounds, steps, best = _Rounds(plant, plan, seconds), _FIRST_ROUND, 0.0
    while True:
        began = time.monotonic()
        rounds.run(steps)
        yield (bound := rounds.lp.bound())
        now = time.monotonic()
        wanted = _STALLED[0] + _STALLED[1] * (now - rounds.began) / max(seconds, TINY)
        stalled = steps > _FIRST_ROUND * (1 if best else 4) and bound <= best * (1 + wanted)
        if stalled or now + (now - began) > rounds.deadline:
            return
        steps, best = 2 * steps, max(best, bound)


class _Rounds:
    def __init__(self, plant: Plant, plan: Evaluation, seconds: float) -> None:
        self.began = time.monotonic()
        self.model = LocationModel(plant, plan)
        self.lp = FirstOrderLp(self.model.lp, plan.cost)
        # Working out the bound takes about as long as building the LP.
        self.deadline = self.began + seconds - (time.monotonic() - self.began)
        self.separating = 0.0

    def run(self, steps: int) -> None:
        """It takes fewer if time is short."""
        began, strides, progress, first = time.monotonic(), 0, 0.0, steps == _FIRST_ROUND
        stride = _FIRST_STRIDE if first else _LATER_STRIDE
        while progress < 1:
            fallen = max((progress - _EAGER_PART) / (1 - _EAGER_PART), 0)
            self.lp.improve(stride, _EAGERNESS ** (1 - fallen) * _LAST_EAGERNESS**fallen)
            strides += 1
            if progress < _EAGER_PART and not first and not strides % _SEPARATE_EVERY:
                self._separate()
            progress = max(strides * stride / steps, (time.monotonic() - began) / max(self.deadline - began, TINY))

    def _separate(self) -> None:
        began, values = time.monotonic(), self.lp.values
        if self.separating < _SEPARATING_PART * (began - self.began):
            if sum(line.separate_detours(values) for line in self.model.lines):
                self.lp.take_additions()
            self.separating += time.monotonic() - began
