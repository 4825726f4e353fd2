"""Fix and optimise: free a part of the plan, and solve the tight model there with all quantities free."""

import random
import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from solver.best.bounds.cuts import StockRows
from solver.best.bounds.tight import TightModel, Walk, fixed_choices, walks_of
from solver.best.plant import Plant
from solver.evaluation import Evaluation
from solver.model.bucket import Arc, Choices
from solver.model.quantities import best_quantities
from solver.scheduling.machines import Machine

Neighbourhood = dict[tuple[Machine, int], set[Arc]]
"""By machine and period, the changeovers that may be used besides the plan's own."""
LpSupport = Mapping[tuple[int, int], set[Arc]]
"""By line and period, the changeovers that the LP uses."""

# A neighbourhood starts from a good plan and is small, so HiGHS's own heuristics and restarts only take time.
QUICK_SEARCH: dict[str, bool | int] = {
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")},
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}


@dataclass
class Surroundings:
    """What a neighbourhood is chosen from. `size` is about the number of changeovers to free."""

    plant: Plant
    plan: Evaluation
    size: float
    chance: random.Random
    support: LpSupport = field(default_factory=dict)

    @cached_property
    def walks(self) -> dict[Machine, list[Walk]]:
        return {machine: walks_of(machine, self.plan.plan.runs) for machine in self.plant.machines}

    def walk(self, machine: Machine, period: int) -> Walk:
        return self.walks[machine][period - machine.periods.start] if period in machine.periods else ()

    def related_machines(self, count: int) -> list[Machine]:
        lines = self.plant.related_lines(count, self.chance, self.plant.working_lines)
        return [machine for machine in self.plant.machines if machine.index in lines]

    def grow(self, machines: Sequence[Machine], arcs_of: Callable[[Machine, int], set[Arc]]) -> Neighbourhood:
        """Frees neighbouring periods around a random one, until the neighbourhood has its size."""
        periods = range(self.plant.locks.frozen_periods, len(self.plant.problem.periods))
        centre = self.chance.uniform(periods.start - 0.5, periods.stop - 0.5)
        neighbourhood: Neighbourhood = {}
        freed = 0
        for count, period in enumerate(sorted(periods, key=lambda period: abs(period - centre))):
            if freed >= self.size and count >= 2:
                break
            for machine in machines:
                if period in machine.periods:
                    arcs = neighbourhood[machine, period] = arcs_of(machine, period)
                    freed += len(arcs) + len(self.walk(machine, period))
        return neighbourhood


Chooser = Callable[[Surroundings], Neighbourhood]


def free_periods(around: Surroundings) -> Neighbourhood:
    """A few periods of a few lines, in any order of cheap changeovers."""
    machines = around.related_machines(around.chance.choice([1, 2, 2, 3]))
    cheap = {machine: _cheap_arcs(around.plant, machine, around.chance) for machine in machines}
    return around.grow(machines, lambda machine, period: cheap[machine] | _nearby_arcs(around, machine, period))


def free_products(around: Surroundings) -> Neighbourhood:
    """A few products may be made anywhere, or dropped, over many periods."""
    plant, chance = around.plant, around.chance
    machines = around.related_machines(chance.choice([2, 3, 4]))
    machine = chance.choice(machines)
    slot = chance.randrange(len(machine.products))
    effort = plant.effort(machine)
    kin = np.argsort(np.minimum(effort[slot], effort[:, slot]))[: chance.choice([3, 99])].tolist()
    products = {machine.products[each] for each in [slot, *chance.sample(kin, min(chance.choice([1, 2, 3]), len(kin)))]}

    for _ in range(len(machines) - 1):
        products |= {other for product in products for other in plant.neighbours(product)}

    def arcs_of(machine: Machine, period: int) -> set[Arc]:
        free = {machine.slot[product] for product in products if product in machine.slot}
        walk = around.walk(machine, period)
        others = [slot for slot in around.walk(machine, period - 1)[-2:-1] + walk if slot not in free]
        touching = {arc for one in free for other in {*walk, *others, *free} for arc in ((one, other), (other, one))}
        return touching | set(pairwise(others))

    return around.grow(machines, arcs_of)


def follow_the_lp(around: Surroundings) -> Neighbourhood:
    """The changeovers that the bound's LP would like."""
    return around.grow(
        around.plant.machines, lambda machine, period: set(around.support.get((machine.index, period), ()))
    )


def _cheap_arcs(plant: Plant, machine: Machine, chance: random.Random) -> set[Arc]:
    effort, slots = plant.effort(machine), range(len(machine.products))
    noisy = effort * np.random.default_rng(chance.getrandbits(32)).uniform(1, 1.3, effort.shape)
    leaving, entering = np.argsort(noisy, axis=1)[:, :4].tolist(), np.argsort(noisy, axis=0)[:4].T.tolist()
    arcs = {(slot, target) for slot in slots for target in leaving[slot]}
    arcs |= {(source, slot) for slot in slots for source in entering[slot]}
    return arcs | {(slot, slot) for slot in slots} | {(machine.origin, slot) for slot in slots}


def _nearby_arcs(around: Surroundings, machine: Machine, period: int) -> set[Arc]:
    path = around.walk(machine, period - 1)[:-1] + around.walk(machine, period) + around.walk(machine, period + 1)[1:]
    return set(pairwise(path)) | set(zip(path, path[2:], strict=False))


def fix_and_optimise(
    around: Surroundings, neighbourhood: Neighbourhood, seconds: float
) -> tuple[Evaluation | None, bool]:
    """A plan that differs from the given one, if any was found, and whether the search came to its end."""
    deadline, plant, plan = time.monotonic() + seconds, around.plant, around.plan
    choices = {
        machine: _choices(around, machine, neighbourhood)
        for machine in dict.fromkeys(machine for machine, _ in neighbourhood)
    }
    if not choices:
        return None, True
    tight = TightModel(
        plant.problem,
        plant.machines,
        choices,
        plant.locks,
        exact=plant.tiny,
        may_be_short=plan.shortage > 0,
        around=plan,
    )
    tight.stock.price_shortage(plant.scales.short_price)
    _strengthen(plant, tight, (period for _, period in neighbourhood), plant.span(plan.plan.runs))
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
    found = best_quantities(plant.problem, plan.plan.with_runs(runs), max(seconds, 2.0)) if runs else None
    return found, solution.finished


def _choices(around: Surroundings, machine: Machine, neighbourhood: Neighbourhood) -> list[Choices]:
    locked = Counter(lot.period for _, lot in around.plant.locks.rows[machine.index])
    choices = []
    for period, walk in zip(machine.periods, around.walks[machine], strict=True):
        # The model does not know the order of locked rows, so a period with several stays as it is.
        if (machine, period) not in neighbourhood or locked[period] > 1 or period < around.plant.locks.frozen_periods:
            choices.append(fixed_choices(walk))
            continue
        starts = Counter(walk[1:])
        arcs: Counter[Arc] = Counter()
        for source, target in sorted(neighbourhood[machine, period] | set(pairwise(walk))):
            if target != machine.origin and machine.changeover(source, target).time < np.inf:
                arcs[source, target] = max(starts[target], 1) + (machine.rates[target].max_lot < np.inf)
        choices.append(Choices(arcs))
    return choices


def _strengthen(plant: Plant, tight: TightModel, periods: Iterable[int], span: int) -> None:
    free = sorted(set(periods))
    rows = StockRows(tight)
    for machine in tight.buckets:
        for group in plant.clusters(machine).groups():
            rows.add_group(machine, frozenset(group))
    for product in tight.products:
        rows.add_spans(product, free, span)
