"""One machine in one period of the tight model.

A bucket has no micro-periods: only a count for each changeover that is completed in it, and the setup at both ends.
Unless it is `exact`, it relaxes lot multiples and the finer points of split changeovers, which keeps it small.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from solver.model.linear import Model, Sum, scaled, term
from solver.model.stock import StockModel
from solver.problem import Floats
from solver.scheduling.machines import Machine

Arc = tuple[int, int]
"""(source slot, target slot)"""


@dataclass(frozen=True)
class Choices:
    """What a bucket may do: each changeover at most so often or, if `walk` is given, just that."""

    arcs: Counter[Arc]
    walk: tuple[int, ...] | None = None
    """The setup at the period's start, then each run started in it."""


@dataclass
class Boundary:
    """The variables that carry a machine from one period into the next."""

    setup: dict[int, int]
    """By slot: 1 if the line is set up for it."""
    owed: dict[int, int] = field(default_factory=dict)
    """By slot: what the open run still has to make of its min lot."""
    lot_so_far: dict[int, int] = field(default_factory=dict)
    """By slot, where a max lot or lot multiple needs it."""
    under_way: int | None = None
    """1 while the run that was under way at the start has not ended."""
    prepaid: int | None = None
    """Time already spent on the next changeover."""
    running: int | None = None
    """Production time since the last cleaning."""
    cleaned_ahead: int | None = None
    """Time already spent on the next cleaning, beyond its changeover's own."""


class Bucket:
    def __init__(
        self,
        stock: StockModel,
        machine: Machine,
        period: int,
        choices: Choices,
        ends: tuple[Boundary, Boundary],
        exact: bool,
    ) -> None:
        self.model: Model = stock.model
        self.stock, self.machine, self.period, self.choices, self.exact = stock, machine, period, choices, exact
        self.before, self.after = ends
        self.strict, self.capacity = stock.problem.strict_periods, machine.line.capacity[period]
        self.arcs: dict[Arc, int] = {}
        self.into: dict[int, list[Arc]] = defaultdict(list)
        self.out_of: dict[int, list[Arc]] = defaultdict(list)
        self.starts: dict[int, int] = {}
        self.made: dict[int, int] = {}
        self.ready: dict[int, int] = {}
        """By slot: 1 if the product can be made in this period."""
        self.quiet: dict[int, int] = {}
        """By slot: 1 if its run is carried in but does nothing more."""
        self.first: dict[Arc, int] = {}
        self.early_work: int | None = None
        """Time spent on a changeover that is completed later."""
        self.work: Sum = []
        self.closed: Sum = []
        """The time of optional shifts that are not worked."""
        self.one_start = False
        self._entered: dict[frozenset[int], tuple[int, int]] = {}
        self._changeovers()
        self._production()

    def unit(self, slot: int) -> float:
        return float(self.stock.scales.quantity[self.machine.products[slot]])

    def carried_in(self, slot: int) -> Sum:
        """1 if a run of the product is carried in and goes on working."""
        return term(self.before.setup.get(slot), 1) + term(self.quiet.get(slot), -1)

    def _changeovers(self) -> None:
        model, machine, fixed = self.model, self.machine, self.choices.walk is not None
        for arc, most in self.choices.arcs.items():
            time, cost = machine.changeover(*arc)
            count = model.variable(most if fixed else 0, most, cost, integer=not fixed)
            self.arcs[arc] = count
            self.out_of[arc[0]].append(arc)
            self.into[arc[1]].append(arc)
            self.work.append((count, time))
        for slot, arcs in self.into.items():
            self.starts[slot] = model.variable(0, max(self.choices.arcs[arc] for arc in arcs) * len(arcs))
            model.equal([(self.starts[slot], -1), *((self.arcs[arc], 1) for arc in arcs)])
        for slot in {*self.before.setup, *self.after.setup, *self.into, *self.out_of}:
            arriving = term(self.before.setup.get(slot), 1) + term(self.starts.get(slot), 1)
            leaving = [(self.arcs[arc], -1.0) for arc in self.out_of.get(slot, ())]
            model.equal(arriving + leaving + term(self.after.setup.get(slot), -1))

    def _production(self) -> None:
        model, machine = self.model, self.machine
        limit = machine.line.max_lots
        if not self.strict or (limit is not None and (self.exact or limit <= len(self.starts) + 1)):
            for slot, set_up in self.before.setup.items():
                self.quiet[slot] = model.variable(0, 1, integer=self.exact)
                model.row([(self.quiet[slot], 1), (set_up, -1)], upper=0)
        for slot in sorted({*self.before.setup, *self.starts} - {machine.origin}):
            rate = machine.rates[slot]
            made = self.made[slot] = model.variable(cost=rate.unit_cost, unit=self.unit(slot))
            self.stock.supply[machine.products[slot], self.period].append(made)
            self.work.append((made, rate.time_per_unit))
            surely = self.choices.walk is not None and (slot in self.starts or not self.quiet)
            ready = self.ready[slot] = model.variable(int(surely), 1, integer=not surely)
            if surely:
                continue
            own_setups = [(self.arcs[arc], machine.changeover(*arc).time) for arc in self.into.get(slot, ())]
            work = [(made, rate.time_per_unit), (ready, -self.capacity), *(own_setups if self.strict else ())]
            model.row(work, upper=0)
            model.row([(ready, -1), *self.carried_in(slot), *term(self.starts.get(slot), 1)], lower=0)
            if slot in self.starts:
                most = max(self.choices.arcs[arc] for arc in self.into[slot])
                model.row([(self.starts[slot], 1), (ready, -most)], upper=0)

    def connect(self, model: Model) -> None:
        """A flow from the opening setup reaches every product that is made, so the changeovers form one walk."""
        if self.choices.walk is not None or not self.arcs or self.one_start:
            return
        reach = len(self.starts)
        balance: dict[int, Sum] = {slot: [(self.ready[slot], -1.0)] for slot in self.starts}
        for (source, target), count in self.arcs.items():
            if source != target:
                flow = model.variable()
                model.row([(flow, 1), (count, -reach), *term(self.first.get((source, target)), reach)], upper=0)
                balance[target].append((flow, 1))
                balance.setdefault(source, []).append((flow, -1))
        for slot, terms in balance.items():
            # A changeover that was begun earlier comes first, so the flow starts at its target.
            root = term(self.before.setup.get(slot), 1)
            root += [(self.first[arc], 1.0) for arc in self.into.get(slot, ()) if arc in self.first]
            root += [(self.first[arc], -1.0) for arc in self.out_of.get(slot, ()) if arc in self.first]
            model.row(terms + scaled(root, reach), lower=0)

    def add_stays(self, model: Model) -> None:
        """A period that ends on a product which it did not start makes no other, and has no time for one."""
        if self.choices.walk is not None:
            return
        stays = {slot: model.variable(0, 1) for slot in self.after.setup}
        any_stay = model.variable(0, 1)
        model.equal([(any_stay, -1), *((stay, 1) for stay in stays.values())])
        for slot, stay in stays.items():
            model.row([(stay, 1), (self.after.setup[slot], -1), *term(self.starts.get(slot), 1)], lower=0)
        for slot, ready in self.ready.items():
            model.row([(ready, 1), (any_stay, 1), *term(stays.get(slot), -1)], upper=1)
        time = [(count, self.machine.changeover(*arc).time) for arc, count in self.arcs.items()]
        for slot, made in self.made.items():
            pace, mixed = float(self.machine.pace[slot]), model.variable(unit=self.unit(slot))
            model.row([(made, pace), (mixed, -pace), *term(stays.get(slot), -self.capacity)], upper=0)
            time.append((mixed, pace))
        model.row([*time, (any_stay, self.capacity), *term(self.before.prepaid, -1)], upper=self.capacity)

    def keep_rows(self, slot: int, quantity: float) -> None:
        """Locked rows make `quantity`; only a further run of the product can make more."""
        runs = self.carried_in(slot) + term(self.starts.get(slot), 1)
        room = self.capacity / float(self.machine.pace[slot])
        self.model.row([(self.made[slot], 1)], lower=quantity)
        if not (self.machine.line.steady or self.machine.line.cleaning):  # whose further runs need no changeover
            self.model.row([(self.made[slot], 1), *scaled(runs, -room)], upper=quantity - room)

    def reach(self, slots: frozenset[int], values: Floats) -> tuple[float, float]:
        """The greatest values that `entered` can take in this solution."""
        if len(slots) == 1:
            present, entries = (sum(values[variable] for variable, _ in terms) for terms in self.entered(slots))
            return present, entries
        entries = sum(
            values[self.arcs[arc]] for slot in slots for arc in self.into.get(slot, ()) if arc[0] not in slots
        )
        return min(1.0, entries + sum(values[self.before.setup[s]] for s in slots & self.before.setup.keys())), entries

    def entered(self, slots: frozenset[int]) -> tuple[Sum, Sum]:
        """For a group of products: whether any of them can be made in this period, and how often it is entered."""
        if len(slots) == 1:
            (slot,) = slots
            return term(self.ready.get(slot), 1), term(self.starts.get(slot), 1)
        if slots not in self._entered:
            model = self.model
            present, entries = self._entered[slots] = model.variable(0, 1), model.variable()
            arcs = [self.arcs[arc] for slot in slots for arc in self.into.get(slot, ()) if arc[0] not in slots]
            model.equal([(entries, -1), *((count, 1) for count in arcs)])
            carried = [(self.before.setup[slot], 1.0) for slot in slots if slot in self.before.setup]
            model.row([(present, -1), (entries, 1), *carried], lower=0)
            for slot in slots & self.ready.keys():
                model.row([(present, 1), (self.ready[slot], -1)], lower=0)
        present, entries = self._entered[slots]
        return [(present, 1.0)], [(entries, 1.0)]
