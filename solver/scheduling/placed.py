"""A run on its way through the forward pass."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from solver.breach import exceeds
from solver.plan import Lot, Run
from solver.problem import Rate
from solver.scheduling.changeovers import Opening
from solver.tolerances import LP_NOISE


@dataclass
class Interval:
    """From one cleaning to the next."""

    spare: float
    """The production time that its runs, as planned, leave of it."""


@dataclass
class Placed:
    """A run as planned, and what has become of it."""

    line: int
    plan: Run
    rate: Rate
    opening: Opening
    wanted_starts: dict[int, float]
    interval: Interval
    lots: list[Lot] = field(default_factory=list)
    starts: list[float] = field(default_factory=list)
    setup_done: float = 0.0
    made: float = 0.0
    extra: float = 0.0
    worked_until: float = -math.inf
    delay: int = 0
    broken: bool = False
    cuts: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    """By period: what overfills a store."""

    @property
    def least(self) -> float:
        return 0.0 if self.opening.under_way else self.rate.min_lot

    @property
    def setup_left(self) -> float:
        return (self.opening.changeover.time if self.opening.changeover else 0.0) - self.setup_done

    @property
    def unmade(self) -> float:
        return self.plan.quantity + self.extra - self.made

    def add(self, lot: Lot) -> None:
        self.lots.append(lot)
        self.setup_done, self.made = self.setup_done + lot.setup_time, self.made + lot.quantity

    def allowed(self, total: float) -> float:
        """The most that the run may end on, up to that total; negative if there is none."""
        if (multiple := self.rate.lot_multiple) and not self.opening.under_way:
            total = math.floor(total / multiple + LP_NOISE) * multiple
        return -1.0 if exceeds(self.least, total) else total

    @property
    def may_end(self) -> bool:
        return not exceeds(self.setup_left, 0) and not exceeds(self.made, self.allowed(self.made))
