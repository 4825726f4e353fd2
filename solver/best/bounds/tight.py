"""The tight model: buckets joined along each machine, feeding the stock rows. It gives both bounds and plans."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from solver.evaluation import Evaluation
from solver.model.bucket import Arc, Boundary, Bucket, Choices
from solver.model.linear import Model
from solver.model.stock import StockModel
from solver.plan import Lot, Run, Runs, quantities_made
from solver.problem import Floats, Problem
from solver.rules import RULES, close_stock
from solver.scheduling.changeovers import ready_period
from solver.scheduling.locks import Locks
from solver.scheduling.machines import Machine, runs_by_line
from solver.tolerances import LP_NOISE, ROUNDING, TINY

Walk = tuple[int, ...]
MachineChoices = Mapping[Machine, Sequence[Choices]]


class TightModel:
    """Machines that have no choices stay as they are in `around`."""

    def __init__(
        self,
        problem: Problem,
        machines: Sequence[Machine],
        choices: MachineChoices,
        locks: Locks,
        *,
        exact: bool,
        may_be_short: bool,
        around: Evaluation | None = None,
    ) -> None:
        self.problem, self.machines, self.locks, self.around = problem, machines, locks, around
        self.model = Model()
        self.stock = StockModel(self.model, problem)
        self.buckets = {
            machine: self._add_machine(machine, machine_choices, exact) for machine, machine_choices in choices.items()
        }
        self.products = list(range(len(problem.products)))
        if around is not None and len(choices) < len(machines):
            self._leave_out_other_machines(around)
        self._keep_locked_rows()
        close_stock(self.stock, self.products, may_be_short=may_be_short, exact=exact)

    def _add_machine(self, machine: Machine, choices: Sequence[Choices], exact: bool) -> list[Bucket]:
        model = self.model
        boundary = Boundary({machine.first_slot: model.variable(1, 1)}, under_way=model.variable(1, 1))
        buckets = []
        for period, own, following in zip(machine.periods, choices, [*choices[1:], None], strict=True):
            if own.walk is not None:
                slots = {own.walk[-1]}
            elif following is not None and following.walk is not None:
                slots = {following.walk[0]}
            else:
                slots = {*boundary.setup, *(target for _, target in own.arcs)}
            after = Boundary({slot: model.variable(0, 1, integer=len(slots) > 1) for slot in sorted(slots)})
            buckets.append(Bucket(self.stock, machine, period, own, (boundary, after), exact))
            for rule in RULES:
                rule.bucket_rows(buckets[-1])
            boundary = after
        return buckets

    def _leave_out_other_machines(self, around: Evaluation) -> None:
        if not self.problem.component_order:
            self.products = sorted({product for product, _ in self.stock.supply})
        inside = [machine.own_runs(around.plan.runs) for machine in self.buckets]
        made_inside = quantities_made(self.problem, runs_by_line(self.problem, list(self.buckets), inside))
        self.stock.made_elsewhere = around.made - made_inside
        self.stock.most_stored -= np.delete(around.stock, self.products, axis=0).sum(axis=0)

    def _keep_locked_rows(self) -> None:
        for machine, buckets in self.buckets.items():
            kept: dict[tuple[int, int], list[Lot]] = defaultdict(list)
            for product, lot in self.locks.rows[machine.index]:
                kept[product, lot.period].append(lot)
            for bucket in buckets:
                frozen = bucket.period < self.locks.frozen_periods
                for slot, made in bucket.made.items():
                    lots = kept.get((machine.products[slot], bucket.period), [])
                    quantity = sum(lot.quantity for lot in lots)
                    if frozen:
                        self.model.equal([(made, 1)], quantity)
                    elif quantity > 0:
                        bucket.keep_rows(slot, quantity)
                if frozen and bucket.early_work is not None:
                    rows = (lot for _, lot in self.locks.rows[machine.index] if lot.period == bucket.period)
                    self.model.upper[bucket.early_work] = [0.0, *(lot.setup_time for lot in rows)][-1]

    def connected(self) -> Model:
        """A copy that rules out detached loops of changeovers. The LP is quicker without that, and hardly weaker."""
        model = self.model.copy()
        for buckets in self.buckets.values():
            for bucket in buckets:
                bucket.connect(model)
        return model

    def hint(self, walks: Mapping[Machine, Sequence[Walk]]) -> dict[int, float]:
        """The changeovers of a known plan, for the solver to complete."""
        hint: dict[int, float] = {}
        for machine, buckets in self.buckets.items():
            for bucket, walk in zip(buckets, walks[machine], strict=True):
                counts = Counter(pairwise(walk))
                hint |= {variable: counts[arc] for arc, variable in bucket.arcs.items()}
                hint |= {variable: slot == walk[-1] for slot, variable in bucket.after.setup.items()}
        return hint

    def sequence(self, values: Floats) -> Runs | None:
        """The runs of a solution, with the periods they work in; their quantities are for the LP to set."""
        machine_runs = []
        for machine in self.machines:
            if machine in self.buckets:
                machine_runs.append(_machine_runs(machine, self.buckets[machine], values))
            else:
                machine_runs.append(machine.own_runs(self.around.plan.runs) if self.around else [])
        return self.locks.impose(runs_by_line(self.problem, self.machines, machine_runs))


def walks_of(machine: Machine, runs: Runs) -> list[Walk]:
    """By period: the setup at its start, then each run whose changeover is completed in it."""
    started: dict[int, list[int]] = defaultdict(list)
    setup = machine.first_slot
    for number, run in enumerate(machine.own_runs(runs)):
        # A run that follows itself with no changeover of the matrix is joined to the one before.
        if (slot := machine.slot[run.product]) != setup or (number and machine.setup_time[slot, slot] < math.inf):
            started[ready_period(run)].append(setup := slot)
    walks, setup = [], machine.first_slot
    for period in machine.periods:
        walks.append((setup, *started[period]))
        setup = walks[-1][-1]
    return walks


def fixed_choices(walk: Walk) -> Choices:
    return Choices(Counter(pairwise(walk)), walk)


def all_choices(problem: Problem, machine: Machine, locks: Locks) -> list[Choices]:
    """Leaves out nothing that an optimal plan could need, so that the model's bound holds for the whole problem."""
    times = _changeover_times(machine)
    arcs = [(source, target) for source, target in np.argwhere(np.isfinite(times)).tolist()]
    frozen = _frozen_walks(machine, locks)
    choices = [fixed_choices(walk) for walk in frozen]
    for period in machine.periods[len(frozen) :]:
        most = most_starts(problem, machine, period, len(locks.rows[machine.index]))
        fits = times + machine.min_lot * machine.pace <= machine.line.capacity[period] * (1 + ROUNDING)
        usable = [arc for arc in arcs if most[arc[1]] and (fits[arc] or not problem.strict_periods)]
        choices.append(Choices(Counter({arc: most[arc[1]] for arc in usable})))
    return choices


def _frozen_walks(machine: Machine, locks: Locks) -> list[Walk]:
    count = len(range(machine.periods.start, min(machine.periods.stop, locks.frozen_periods)))
    return walks_of(machine, locks.start)[:count] if count else []


def _changeover_times(machine: Machine) -> Floats:
    """[source slot or origin, target slot]"""
    return np.vstack([machine.setup_time, machine.origin_time + (machine.first_slot != machine.origin and np.inf)])


def most_starts(problem: Problem, machine: Machine, period: int, kept_rows: int = 0) -> list[int]:
    """By slot, how often an optimal plan may need to start the product in one period."""
    capacity, count, times = machine.line.capacity[period], len(machine.products), _changeover_times(machine)
    # Between two runs of a product lies a run that cannot be left out: the only one of its product, or a locked
    # one, or one that a rule calls for. Else the loop could go, and its quantities join other runs.
    quickest = float(times[times > 0].min(initial=math.inf))
    further = (rule.further_starts(problem, machine.line, period, quickest) for rule in RULES if rule.repeats_products)
    reasons = count + kept_rows + sum(further)
    shortest = times.min(axis=0) + machine.min_lot * machine.pace
    partial = 0 if problem.strict_periods else 2
    with np.errstate(divide="ignore", invalid="ignore"):
        room = np.where(shortest > 0, np.floor(capacity / shortest * (1 + ROUNDING)) + partial, np.inf)
    return [int(most) for most in np.minimum(room, min(reasons + 2, machine.line.max_lots or math.inf))]


def _machine_runs(machine: Machine, buckets: Sequence[Bucket], values: Floats) -> list[Run]:
    runs: list[tuple[int, list[Lot]]] = [(machine.first_slot, [])]
    early: list[Lot] = []
    for bucket in buckets:
        walk = bucket.choices.walk or _walk(bucket, runs[-1][0], values)
        carried = walk[0]
        quiet = carried in bucket.quiet and values[bucket.quiet[carried]] > 0.5
        if carried in bucket.made and values[bucket.made[carried]] > ROUNDING and not (quiet and carried in walk[1:]):
            runs[-1][1].append(Lot(bucket.period, 0.0, 1.0))
        for source, slot in pairwise(walk):
            # Its setup time tells whether it is a cleaning.
            runs.append((slot, [*early, Lot(bucket.period, max(machine.changeover(source, slot).time, TINY), 1.0)]))
            early = []
        if bucket.early_work is not None and values[bucket.early_work] > LP_NOISE * bucket.capacity + TINY:
            early.append(Lot(bucket.period, TINY, 0.0))
    if not runs[0][1] and runs[1:] and runs[1][0] == machine.first_slot:
        runs[0][1].append(Lot(runs[1][1][0].period, 0.0, 0.0))
    return [Run(machine.products[slot], tuple(lots)) for slot, lots in runs if lots]


def _walk(bucket: Bucket, setup: int, values: Floats) -> Walk:
    """Hierholzer's method: the changeovers of a bucket, in an order that joins them up."""
    left: Counter[Arc] = Counter({arc: round(values[variable]) for arc, variable in bucket.arcs.items()})
    begun = [arc for arc, variable in bucket.first.items() if values[variable] > 0.5]
    left.subtract(begun)
    targets: dict[int, list[int]] = defaultdict(list)
    for source, target in left.elements():
        targets[source].append(target)
    path, walk = [begun[0][1] if begun else setup], []
    while path:
        if targets[path[-1]]:
            path.append(targets[path[-1]].pop())
        else:
            walk.append(path.pop())
    return (*[setup] * len(begun), *reversed(walk))
