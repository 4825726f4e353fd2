"""Window MIPs: free a part of the plan, and solve the tight model there with all quantities free."""

import math
import random
import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from solver.best.cuts import StockRows
from solver.best.lanes import Lane
from solver.best.plant import Plant
from solver.best.tight import TightModel, Walk, fixed_choices, walks_of
from solver.best.tight_cell import Arc, Choices
from solver.evaluation import Evaluation
from solver.plan import Runs
from solver.quantities import best_quantities

Window = dict[tuple[Lane, int], set[Arc]]
"""By lane and period, the changeovers that may be used besides the plan's own."""
Guide = Mapping[tuple[int, int], set[Arc]]
"""By line and period, the changeovers that the LP uses."""

# A window starts from a good plan and is small, so HiGHS's own heuristics and restarts only take time.
QUICK_SEARCH: dict[str, bool | int] = {
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")},
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}


@dataclass
class Surroundings:
    """What a neighbourhood chooses its window from. `size` is about the number of changeovers to free."""

    plant: Plant
    plan: Evaluation
    size: float
    chance: random.Random
    guide: Guide = field(default_factory=dict)

    @cached_property
    def walks(self) -> dict[Lane, list[Walk]]:
        return {lane: walks_of(lane, self.plan.plan.runs) for lane in self.plant.lanes}

    def walk(self, lane: Lane, period: int) -> Walk:
        return self.walks[lane][period - lane.periods.start] if period in lane.periods else ()

    def related_lanes(self, count: int) -> list[Lane]:
        lines = self.plant.related_lines(count, self.chance, self.plant.working_lines)
        return [lane for lane in self.plant.lanes if lane.index in lines]

    def grow(self, lanes: Sequence[Lane], arcs_of: Callable[[Lane, int], set[Arc] | None]) -> Window:
        """Frees neighbouring periods around a random one, until the window has its size."""
        periods = range(self.plant.locks.frozen_periods, len(self.plant.problem.periods))
        centre = self.chance.uniform(periods.start - 0.5, periods.stop - 0.5)
        window: Window = {}
        freed = 0
        for count, period in enumerate(sorted(periods, key=lambda period: abs(period - centre))):
            if freed >= self.size and count >= 2:
                break
            for lane in lanes:
                if period in lane.periods and (arcs := arcs_of(lane, period)) is not None:
                    window[lane, period] = arcs
                    freed += len(arcs) + len(self.walk(lane, period))
        return window


def free_periods(around: Surroundings) -> Window:
    """A few periods of a few lines, in any order of cheap changeovers."""
    lanes = around.related_lanes(around.chance.choice([1, 2, 2, 3]))
    cheap = {lane: _cheap_arcs(around.plant, lane, around.chance) for lane in lanes}
    return around.grow(lanes, lambda lane, period: cheap[lane] | _nearby_arcs(around, lane, period))


def free_products(around: Surroundings) -> Window:
    """A few products may be made anywhere, or dropped, over many periods."""
    plant, chance = around.plant, around.chance
    lanes = around.related_lanes(chance.choice([2, 3, 4]))
    lane = chance.choice(lanes)
    slot = chance.randrange(len(lane.products))
    kin = np.argsort(np.minimum(plant.effort(lane)[slot], plant.effort(lane)[:, slot]))[
        : chance.choice([3, 99])
    ].tolist()
    products = {lane.products[each] for each in [slot, *chance.sample(kin, min(chance.choice([1, 2, 3]), len(kin)))]}

    def arcs_of(lane: Lane, period: int) -> set[Arc]:
        free = {lane.slot[product] for product in products if product in lane.slot}
        walk = around.walk(lane, period)
        others = [slot for slot in around.walk(lane, period - 1)[-2:-1] + walk if slot not in free]
        touching = {arc for one in free for other in {*walk, *others, *free} for arc in ((one, other), (other, one))}
        return touching | set(pairwise(others))

    return around.grow(lanes, arcs_of)


def slip_changeovers(around: Surroundings) -> Window:
    """Changeovers may slip into the period before or after, and runs may be skipped."""
    return around.grow(around.related_lanes(around.chance.choice([1, 2, 4])), lambda *at: _nearby_arcs(around, *at))


def follow_the_lp(around: Surroundings) -> Window:
    """The changeovers that the bound's LP would like."""
    lanes = around.related_lanes(around.chance.choice([1, 2, 4])) if around.size < math.inf else around.plant.lanes
    return around.grow(lanes, lambda lane, period: set(around.guide.get((lane.index, period), ())))


NEIGHBOURHOODS = {free.__name__: free for free in (free_periods, free_products, slip_changeovers, follow_the_lp)}


def blend(around: Surroundings, others: Iterable[Runs]) -> Window:
    """Where other good plans differ, their changeovers may be used too."""
    differences: Window = {}
    for other in others:
        for lane in around.plant.lanes:
            for period, own, walk in zip(lane.periods, around.walks[lane], walks_of(lane, other), strict=True):
                if own != walk:
                    differences.setdefault((lane, period), set()).update(pairwise(walk))
    return around.grow(around.plant.lanes, lambda *at: differences.get(at))


def _cheap_arcs(plant: Plant, lane: Lane, chance: random.Random) -> set[Arc]:
    effort, slots = plant.effort(lane), range(len(lane.products))
    noisy = effort * np.random.default_rng(chance.getrandbits(32)).uniform(1, 1.3, effort.shape)
    leaving, entering = np.argsort(noisy, axis=1)[:, :4].tolist(), np.argsort(noisy, axis=0)[:4].T.tolist()
    arcs = {(slot, target) for slot in slots for target in leaving[slot]}
    arcs |= {(source, slot) for slot in slots for source in entering[slot]}
    return arcs | {(slot, slot) for slot in slots} | {(lane.origin, slot) for slot in slots}


def _nearby_arcs(around: Surroundings, lane: Lane, period: int) -> set[Arc]:
    path = around.walk(lane, period - 1)[:-1] + around.walk(lane, period) + around.walk(lane, period + 1)[1:]
    return set(pairwise(path)) | set(zip(path, path[2:], strict=False))


def solve_window(around: Surroundings, window: Window, seconds: float) -> tuple[Evaluation | None, bool]:
    """A plan that differs from the given one, if any was found, and whether the window was searched to its end."""
    deadline, plant, plan = time.monotonic() + seconds, around.plant, around.plan
    choices = {lane: _choices(around, lane, window) for lane in dict.fromkeys(lane for lane, _ in window)}
    if not choices:
        return None, True
    tight = TightModel(
        plant.problem,
        plant.lanes,
        choices,
        plant.locks,
        exact=plant.tiny,
        may_be_short=plan.total_short > 0,
        around=plan,
    )
    tight.stock.price_shortage(plant.scales.short_price)
    _strengthen(plant, tight, (period for _, period in window), plant.span(plan.plan.runs))
    hint = tight.hint(around.walks)
    solution = tight.connected().solve(
        deadline - time.monotonic(),
        gap=0.0,
        hint=hint,
        seed=around.chance.getrandbits(30),
        settings={**QUICK_SEARCH, "mip_abs_gap": 2e-5 * plan.cost / tight.model.cost_unit},
    )
    if solution.values is None or all(abs(solution.values[variable] - value) < 0.5 for variable, value in hint.items()):
        return None, solution.finished
    runs = tight.sequence(solution.values)
    return runs and best_quantities(plant.problem, runs, max(seconds, 2.0)) or None, solution.finished


def _choices(around: Surroundings, lane: Lane, window: Window) -> list[Choices]:
    locked = Counter(lot.period for _, lot in around.plant.locks.rows[lane.index])
    choices = []
    for period, walk in zip(lane.periods, around.walks[lane], strict=True):
        # The model does not know the order of locked rows, so a period with several stays as it is.
        if (lane, period) not in window or locked[period] > 1 or period < around.plant.locks.frozen_periods:
            choices.append(fixed_choices(walk))
            continue
        starts = Counter(walk[1:])
        arcs: Counter[Arc] = Counter()
        for source, target in sorted(window[lane, period] | set(pairwise(walk))):
            if target != lane.origin and lane.changeover(source, target).time < np.inf:
                arcs[source, target] = max(starts[target], 1) + (lane.rates[target].max_lot < np.inf)
        choices.append(Choices(arcs))
    return choices


def _strengthen(plant: Plant, tight: TightModel, periods: Iterable[int], span: int) -> None:
    free = sorted(set(periods))
    rows = StockRows(tight)
    for lane in tight.cells:
        for group in plant.clusters(lane).groups():
            rows.add_group(lane, frozenset(group))
    for product in tight.products:
        rows.add_spans(product, free, span)
