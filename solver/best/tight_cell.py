"""One lane in one period of the tight model. Each rule is one method, called from `Cell.__init__`.

A cell has no micro-periods: only a count for each changeover that is completed in it, and the setup at both ends.
Unless it is `exact`, it relaxes lot multiples and the finer points of split changeovers, which keeps it small.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from solver.best.lanes import Lane, greatest_lot
from solver.linear import Model
from solver.problem import Floats
from solver.stock_model import StockModel

Arc = tuple[int, int]
"""(source slot, target slot)"""
Sum = list[tuple[int, float]]


@dataclass(frozen=True)
class Choices:
    """What a cell may do: each changeover at most so often or, if `walk` is given, just that."""

    arcs: Counter[Arc]
    walk: tuple[int, ...] | None = None
    """The setup at the period's start, then each run started in it."""


@dataclass
class Border:
    """The variables that carry a lane from one period into the next."""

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


class Cell:
    def __init__(
        self, stock: StockModel, lane: Lane, period: int, choices: Choices, ends: tuple[Border, Border], exact: bool
    ) -> None:
        self.model: Model = stock.model
        self.stock, self.lane, self.period, self.choices, self.exact = stock, lane, period, choices, exact
        self.before, self.after = ends
        self.strict, self.capacity = stock.problem.strict_periods, lane.line.capacity[period]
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
        self._work: Sum = []
        self._one_start = False
        self._entered: dict[frozenset[int], tuple[int, int]] = {}
        for rule in (
            self._changeovers,
            self._production,
            self._min_lots,
            self._max_lots_and_multiples,
            self._split_changeovers,
            self._capacity,
            self._lots_per_period,
            self._single_start,
        ):
            rule()

    def _unit(self, slot: int) -> float:
        return float(self.stock.scales.quantity[self.lane.products[slot]])

    def _carried_in(self, slot: int) -> Sum:
        """1 if a run of the product is carried in and goes on working."""
        return _term(self.before.setup.get(slot), 1) + _term(self.quiet.get(slot), -1)

    def _changeovers(self) -> None:
        model, lane, fixed = self.model, self.lane, self.choices.walk is not None
        for arc, most in self.choices.arcs.items():
            time, cost = lane.changeover(*arc)
            count = model.variable(most if fixed else 0, most, cost - lane.line.idle_cost * time, integer=not fixed)
            self.arcs[arc] = count
            self.out_of[arc[0]].append(arc)
            self.into[arc[1]].append(arc)
            self._work.append((count, time))
        for slot, arcs in self.into.items():
            self.starts[slot] = model.variable(0, max(self.choices.arcs[arc] for arc in arcs) * len(arcs))
            model.equal([(self.starts[slot], -1), *((self.arcs[arc], 1) for arc in arcs)])
        for slot in {*self.before.setup, *self.after.setup, *self.into, *self.out_of}:
            arriving = _term(self.before.setup.get(slot), 1) + _term(self.starts.get(slot), 1)
            leaving = [(self.arcs[arc], -1.0) for arc in self.out_of.get(slot, ())]
            model.equal(arriving + leaving + _term(self.after.setup.get(slot), -1))

    def _production(self) -> None:
        model, lane = self.model, self.lane
        limit = lane.line.max_lots
        if not self.strict or (limit is not None and (self.exact or limit <= len(self.starts) + 1)):
            for slot, set_up in self.before.setup.items():
                self.quiet[slot] = model.variable(0, 1, integer=self.exact)
                model.row([(self.quiet[slot], 1), (set_up, -1)], upper=0)
        for slot in sorted({*self.before.setup, *self.starts} - {lane.origin}):
            rate = lane.rates[slot]
            price = rate.unit_cost - lane.line.idle_cost * rate.time_per_unit
            made = self.made[slot] = model.variable(cost=price, unit=self._unit(slot))
            self.stock.supply[lane.products[slot], self.period].append(made)
            self._work.append((made, rate.time_per_unit))
            surely = self.choices.walk is not None and (slot in self.starts or not self.quiet)
            ready = self.ready[slot] = model.variable(int(surely), 1, integer=not surely)
            if surely:
                continue
            own_setups = [(self.arcs[arc], lane.changeover(*arc).time) for arc in self.into.get(slot, ())]
            model.row([(made, rate.time_per_unit), (ready, -self.capacity), *(own_setups * self.strict)], upper=0)
            model.row([(ready, -1), *self._carried_in(slot), *_term(self.starts.get(slot), 1)], lower=0)
            if slot in self.starts:
                most = max(self.choices.arcs[arc] for arc in self.into[slot])
                model.row([(self.starts[slot], 1), (ready, -most)], upper=0)

    def _min_lots(self) -> None:
        """Unless periods are strict, the run that is open at a period's end may still owe part of its min lot."""
        model = self.model
        for slot, made in self.made.items():
            least = float((self.lane.min_lot if self.strict else self.lane.least_lot)[slot])
            owed = self.before.owed.get(slot)
            if least == 0 or (slot not in self.starts and owed is None):
                continue
            if not self.strict and slot in self.after.setup and self.period + 1 in self.lane.periods:
                self.after.owed[slot] = model.variable(unit=self._unit(slot))
                model.row([(self.after.owed[slot], 1), (self.after.setup[slot], -least)], upper=0)
            due = _term(self.starts.get(slot), -least) + _term(owed, -1) + _term(self.after.owed.get(slot), 1)
            model.row([(made, 1), *due], lower=0)

    def _max_lots_and_multiples(self) -> None:
        for slot, made in self.made.items():
            rate = self.lane.rates[slot]
            if self.exact and (rate.lot_multiple or rate.max_lot < math.inf):
                self._run_sizes(slot)
            elif rate.max_lot < math.inf:
                self._max_lot(slot, made, rate.max_lot)

    def _max_lot(self, slot: int, made: int, most: float) -> None:
        """Each start allows one more max lot; what the open run has used of its own is carried on."""
        used = None
        if slot in self.after.setup:
            used = self.after.lot_so_far[slot] = self.model.variable(unit=self._unit(slot))
            self.model.row([(used, 1), (self.after.setup[slot], -most)], upper=0)
        allowed = _term(self.before.setup.get(slot), most) + _term(self.starts.get(slot), most)
        left = _term(self.after.setup.get(slot), -most) + _term(used, 1)
        self.model.row([(made, -1), *_term(self.before.lot_so_far.get(slot), -1), *allowed, *left], lower=0)

    def _run_sizes(self, slot: int) -> None:
        """Splits the quantity among the run carried in, the runs wholly inside, and the run left open."""
        model, lane, rate = self.model, self.lane, self.lane.rates[slot]
        least, most = float(lane.least_lot[slot]), min(rate.max_lot, sum(lane.line.capacity) / rate.time_per_unit)
        head, inside, tail, closed, kept = (model.variable(unit=self._unit(slot)) for _ in range(5))
        stays = model.variable(0, int(slot in self.before.setup and slot in self.after.setup), integer=True)
        closes = [*_term(self.before.setup.get(slot), 1), (stays, -1)]
        opens = [*_term(self.after.setup.get(slot), 1), (stays, -1)]
        wholly_inside = _term(self.starts.get(slot), 1) + _times(opens, -1)
        under_way = self.before.under_way if slot == lane.first_slot else None
        for count in (closes, opens, wholly_inside):
            model.row(count, lower=0)
        if slot in self.starts:
            most_starts = model.upper[self.starts[slot]]
            model.row([(self.starts[slot], 1), (stays, most_starts)], upper=most_starts)
        model.equal([(head, 1), (inside, 1), (tail, 1), (self.made[slot], -1)])
        model.equal([*_term(self.before.lot_so_far.get(slot), 1), (head, 1), (closed, -1), (kept, -1)])
        for part, count, largest in (
            (head, self._carried_in(slot), most),
            (kept, [(stays, 1.0)], most),
            (tail, opens, most),
            (closed, closes, most),
            (inside, wholly_inside, min(greatest_lot(rate), most)),
        ):
            model.row([(part, 1), *_times(count, -largest)], upper=0)
        model.row([(inside, 1), *_times(wholly_inside, -least)], lower=0)
        model.row([(tail, 1), *_times(opens, -rate.min_lot * self.strict)], lower=0)
        self._whole_batches(slot, inside, None)
        self._ends_a_run(slot, closed, closes, under_way)
        if slot in self.after.setup:
            so_far = self.after.lot_so_far[slot] = model.variable(unit=self._unit(slot))
            model.equal([(so_far, 1), (kept, -1), (tail, -1)])
            if under_way is not None:
                self.after.under_way = model.variable(0, 1)
                for needed in (under_way, stays):
                    model.row([(self.after.under_way, 1), (needed, -1)], upper=0)
            if self.period + 1 not in lane.periods:
                exempt = None if under_way is None else self.after.under_way
                self._ends_a_run(slot, so_far, [(self.after.setup[slot], 1)], exempt)

    def _ends_a_run(self, slot: int, total: int, count: Sum, under_way: int | None) -> None:
        least = float(self.lane.least_lot[slot])
        self.model.row([(total, 1), *_times(count, -least), *_term(under_way, least)], lower=0)
        self._whole_batches(slot, total, under_way)

    def _whole_batches(self, slot: int, total: int, under_way: int | None) -> None:
        if multiple := self.lane.rates[slot].lot_multiple:
            beyond = [(total, 1.0), (self.model.variable(integer=True), -multiple)]
            self.model.row(beyond, lower=0)
            self.model.row(beyond + _term(under_way, -multiple), upper=0)

    def _split_changeovers(self) -> None:
        """The period's first changeover may have been begun earlier, if the run before it makes nothing more."""
        if self.strict:
            return
        model, lane, unit = self.model, self.lane, self.stock.scales.time
        prepaid = _term(self.before.prepaid, 1)
        for slot, arcs in self.out_of.items() if prepaid else ():
            if slot in self.quiet:
                saved = model.variable(unit=unit)
                prepaid.append((saved, -1))
                self._work.append((saved, -1))
                self._limit_prepayment(slot, arcs, saved)
        if self.period + 1 in lane.periods:
            self.after.prepaid, self.early_work = model.variable(unit=unit), model.variable(unit=unit)
            self._work.append((self.early_work, 1))
            passed_on = []
            if prepaid and self.capacity < lane.longest_changeover:
                waiting, passed = model.variable(0, 1, integer=True), model.variable(unit=unit)
                model.row([(passed, 1), (waiting, -lane.longest_changeover)], upper=0)
                for ready in self.ready.values():
                    model.row([(ready, 1), (waiting, 1)], upper=1)
                passed_on = [(passed, -1.0)]
            model.equal([(self.after.prepaid, 1), (self.early_work, -1), *passed_on])
            prepaid += passed_on
        if prepaid:
            model.equal(prepaid)

    def _limit_prepayment(self, slot: int, arcs: list[Arc], saved: int) -> None:
        model, quiet = self.model, self.quiet[slot]
        times = [self.lane.changeover(*arc).time for arc in arcs]
        if self.exact:
            for arc in arcs:
                self.first[arc] = model.variable(0, 1, integer=True)
                model.row([(self.first[arc], 1), (self.arcs[arc], -1)], upper=0)
            model.row([(quiet, -1), *((self.first[arc], 1) for arc in arcs)], upper=0)
        else:
            model.row([(saved, 1), (quiet, -max(times))], upper=0)
        taken = self.first if self.exact else self.arcs
        model.row([(saved, 1), *((taken[arc], -time) for arc, time in zip(arcs, times, strict=True))], upper=0)
        if slot in self.before.owed and slot in self.starts:
            least = float(self.lane.least_lot[slot])
            done = [(self.first[arc], least) for arc in arcs] if self.exact else []
            model.row([(self.before.owed[slot], 1), (self.before.setup[slot], -least), *done], upper=0)

    def _capacity(self) -> None:
        self.capacity_row = self.model.row(self._work, upper=self.capacity)
        self.model.offset += self.lane.line.idle_cost * self.capacity

    def _lots_per_period(self) -> None:
        limit = self.lane.line.max_lots
        if limit is None:
            return
        rows = [(starts, 1.0) for starts in self.starts.values()]
        for slot in self.quiet.keys() - {self.lane.origin}:
            rows += self._carried_in(slot)
            if slot in self.before.owed and slot in self.starts:
                # What the carried run owes needs its row, unless the run stays open.
                least = float(self.lane.least_lot[slot])
                idle = self.model.variable(0, 1, integer=self.exact)
                most_starts = self.model.upper[self.starts[slot]]
                self.model.row([(self.starts[slot], 1), (idle, most_starts)], upper=most_starts)
                self.model.row(
                    [(self.before.owed[slot], 1), *_times(self._carried_in(slot), -least), (idle, -least)], upper=0
                )
        if self.early_work is not None and (self.exact or limit <= len(self.starts) + 1):
            rows.append((begun := self.model.variable(0, 1, integer=True), 1))
            self.model.row([(self.early_work, 1), (begun, -self.capacity)], upper=0)
        self.model.row(rows, upper=limit)

    def _single_start(self) -> None:
        """Where periods are so short that only one run can start in each, the LP is told so."""
        if not self.strict or self.choices.walk is not None or not self.arcs:
            return
        lane = self.lane
        shortest = min(lane.changeover(*arc).time + lane.min_lot[arc[1]] * lane.pace[arc[1]] for arc in self.arcs)
        if 2 * shortest <= self.capacity * (1 + 1e-9):
            return
        self._one_start = True
        for slot, arcs in self.out_of.items():
            self.model.row([*((self.arcs[arc], 1) for arc in arcs), *_term(self.before.setup.get(slot), -1)], upper=0)
        for slot, ready in self.ready.items() if shortest >= self.capacity else ():
            self.model.row([(ready, 1), *_term(self.after.setup.get(slot), -1)], upper=0)

    def connect(self, model: Model) -> None:
        """A flow from the opening setup reaches every product that is made, so the changeovers form one walk."""
        if self.choices.walk is not None or not self.arcs or self._one_start:
            return
        reach = len(self.starts)
        balance: dict[int, Sum] = {slot: [(self.ready[slot], -1.0)] for slot in self.starts}
        for (source, target), count in self.arcs.items():
            if source != target:
                flow = model.variable()
                model.row([(flow, 1), (count, -reach), *_term(self.first.get((source, target)), reach)], upper=0)
                balance[target].append((flow, 1))
                balance.setdefault(source, []).append((flow, -1))
        for slot, terms in balance.items():
            # A changeover that was begun earlier comes first, so the flow starts at its target.
            root = _term(self.before.setup.get(slot), 1)
            root += [(self.first[arc], 1.0) for arc in self.into.get(slot, ()) if arc in self.first]
            root += [(self.first[arc], -1.0) for arc in self.out_of.get(slot, ()) if arc in self.first]
            model.row(terms + _times(root, reach), lower=0)

    def keep_rows(self, slot: int, quantity: float) -> None:
        """Locked rows make `quantity`; only a further run of the product can make more."""
        runs = self._carried_in(slot) + _term(self.starts.get(slot), 1)
        room = self.capacity / float(self.lane.pace[slot])
        self.model.row([(self.made[slot], 1)], lower=quantity)
        self.model.row([(self.made[slot], 1), *_times(runs, -room)], upper=quantity - room)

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
            return _term(self.ready.get(slot), 1), _term(self.starts.get(slot), 1)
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


def _term(variable: int | None, coefficient: float) -> Sum:
    return [] if variable is None else [(variable, coefficient)]


def _times(terms: Sum, factor: float) -> Sum:
    return [(variable, coefficient * factor) for variable, coefficient in terms]
