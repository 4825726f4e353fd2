"""Keeps the good plans that were not the best, and decides when to take the best parts of them."""

import random
from collections import deque

from solver.best.jobs import FixAndOptimise
from solver.plan import Runs

_OLDER_PLANS = 2
"""Blended in beside the newest. Many more make a window too slow."""


class ElitePool:
    def __init__(self) -> None:
        self._plans: deque[Runs] = deque(maxlen=6)
        self._due = False
        self._size = 400.0
        self._idle = 0.0
        """Seconds spent on blending since it last paid."""

    def add(self, runs: Runs) -> None:
        if runs not in self._plans:
            self._plans.appendleft(runs)
            self._due = True

    def next_job(self, now: float, chance: random.Random) -> FixAndOptimise | None:
        if not self._due or self._idle > 0.15 * now:
            return None
        self._due = False
        newest, *older = self._plans
        others = newest, *chance.sample(older, min(len(older), _OLDER_PLANS))
        return FixAndOptimise(0.8 + now / 30, self._size, others=others)

    def job_done(self, seconds: float, *, finished: bool, paid: bool) -> None:
        self._idle = 0.0 if paid else self._idle + seconds
        self._size = min(1.25 * self._size, 2000) if finished else 0.6 * self._size
