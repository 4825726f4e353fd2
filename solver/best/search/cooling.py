"""How hot annealing starts and how long it takes, both derived from the problem."""

import math
from dataclasses import dataclass, replace

from solver.best.plant import Plant
from solver.evaluation import Evaluation
from solver.plan import Plan
from solver.problem import Problem

_MOVES_A_SECOND = 400_000
_UNIT_LOTS_HEAT = 0.3
"""Of a changeover."""
_QUENCH = 0.92
"""From this share of the time on, the temperature falls tenfold more."""
_FREEZE = 0.98
"""And from this one, until even the prices that break ties count."""


@dataclass(frozen=True)
class Cooling:
    hot: float
    cold: float
    since: float = 0.0
    until: float = 1.0
    """The part of the whole cooling that one job covers."""
    late_price: float = 0.0
    """Above 0, what must be on time may be late until near the end. That frees full lines, but may leave a shortage.

    It is the first price, in changeovers, of an ordinary demand that is one period late.
    """

    @classmethod
    def for_plan(
        cls, plant: Plant, plan: Evaluation, seconds: float, heat: float = 1.0, *, annealed: bool = True
    ) -> "Cooling":
        """Starts at a share of what one run costs; the more moves each run will get, the larger the share."""
        runs = _run_count(plant, plan.plan)
        # Where a searched plan's cost is mostly lateness, a changeover is worth the output that its time displaces.
        late = annealed * plan.costs["backlog"] / (plan.cost or 1.0)
        changeover = plant.scales.cost + late**4 * plant.line_time_price * plant.changeover_time
        # Production and most purchases follow from demand, whatever the runs are.
        cost_per_run = max(
            (plan.cost - plan.costs["production"] - 0.8 * plan.costs["external"]) / runs, 0.3 * changeover
        )
        hot = heat * cost_per_run * min(0.004 * math.sqrt(seconds * _MOVES_A_SECOND / runs), 0.5)
        if plant.unit_lots is not None:
            # No quantities are left to fine-tune, so the time goes to the temperatures at which sequences settle.
            hot = min(hot, _UNIT_LOTS_HEAT * changeover * math.sqrt(heat))
            return cls(hot, min(hot / 3, 0.1 * changeover))
        return cls(hot, min(hot / 10, 0.1 * changeover))

    @classmethod
    def from_changeovers(cls, plant: Plant, heat: float, fall: float = 10) -> "Cooling":
        return cls(heat * plant.scales.cost, heat * plant.scales.cost / fall)

    @classmethod
    def for_ties(cls, plant: Plant) -> "Cooling":
        return cls(0.0005 * plant.scales.cost, 0.00005 * plant.scales.cost)

    def cooler(self, heat: float) -> "Cooling":
        return replace(self, hot=heat * self.hot, cold=min(self.cold, heat * self.hot / 5))

    def part(self, since: float, until: float) -> "Cooling":
        return replace(self, since=since, until=until)

    @property
    def ends(self) -> bool:
        return self.until >= 1

    def share(self, progress: float) -> float:
        return self.since + progress * (self.until - self.since)

    def temperature(self, progress: float) -> float:
        share = self.share(progress)
        if share < _QUENCH:
            return float(self.hot * (self.cold / self.hot) ** (share / _QUENCH))
        freezing = max(share - _FREEZE, 0) / (1 - _FREEZE)
        return float(self.cold * 0.1 ** ((share - _QUENCH) / (1 - _QUENCH) + 4 * freezing))


def thorough_seconds(plant: Plant, plan: Plan) -> float:
    """About how long one cooling needs before a second one is worth more than a longer first."""
    return max(1.5 * float((_run_count(plant, plan) / 100) ** 1.5), 2.0)


def polishing_seconds(problem: Problem) -> float:
    """About how long the quantity LP takes after a cooling; on the clock, with making the plan fit."""
    size = problem.demand.size
    return 0.1 + size / 4000 if problem.timed else 0.05 + 2 * float((size / 10_000) ** 1.5)


def _run_count(plant: Plant, plan: Plan) -> int:
    return max(sum(map(len, plan.runs)), len(plant.problem.products))
