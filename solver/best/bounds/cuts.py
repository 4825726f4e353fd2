"""Valid inequalities that give the tight model its strength.

A stock row says: demand in a span of periods that comes before the product can first be made there must be met from
stock, from purchases, or late. Where a group of products must be entered first, the same row holds for the group.
A component's stock, demand and supply include those of the products that hold it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.best.bounds.detours import Group, cut_off_groups
from solver.best.bounds.echelon import echelons
from solver.best.bounds.tight import TightModel
from solver.model.bucket import Bucket
from solver.model.linear import Sum
from solver.problem import Floats, Problem
from solver.scheduling.machines import Machine
from solver.tolerances import ROUNDING


class Source(NamedTuple):
    """How a machine enters a stock row: by its quantities before `since`, and by the group's setups from then on."""

    machine: Machine
    group: Group
    since: int


def net_demand(problem: Problem, within: list[dict[int, float]]) -> tuple[Floats, Floats]:
    """The echelon demand that opening stock and receipts leave, and the echelon stock that every plan holds."""
    position = np.array([np.array(list(own.values())) @ problem.position[list(own)] for own in within])
    uncovered = np.maximum.accumulate(np.maximum(-position, 0), axis=1)
    # What is late may be met from a later receipt, and leave less of it.
    on_time = [all(problem.products[holder].backlog_cost is None for holder in own) for own in within]
    left = np.where(np.array(on_time)[:, None], position + uncovered, np.maximum(position, 0))
    return np.diff(uncovered, axis=1, prepend=0), left


class StockRows:
    def __init__(self, tight: TightModel) -> None:
        self.tight, self.stock, self.problem = tight, tight.stock, tight.problem
        self.within = echelons(tight.problem)
        self.demand, self.left = net_demand(tight.problem, self.within)
        self.groups: dict[Machine, set[Group]] = defaultdict(set)
        self.machines: dict[int, list[Machine]] = defaultdict(list)
        for machine in tight.buckets:
            for product in machine.products:
                self.machines[product].append(machine)
        self._bucket = {
            (machine, bucket.period): bucket for machine, buckets in tight.buckets.items() for bucket in buckets
        }

    def add_group(self, machine: Machine, group: Group) -> None:
        if group not in self.groups[machine]:
            self.groups[machine].add(group)
            for bucket in self.tight.buckets[machine]:
                if bucket.choices.walk is None:
                    bucket.entered(group)

    def add_spans(self, product: int, periods: Iterable[int], span: int, *, by_group: bool = False) -> None:
        """The rows that begin in `periods`, up to where the product is surely made."""
        sources = [self._source(machine, product, by_group) for machine in self.machines[product]]
        if by_group and all(len(group) == 1 for _, group in sources):
            return
        for first in periods:
            due = []
            for period in range(first, min(first + span, len(self.problem.periods))):
                if self._surely_made(product, period):
                    break
                if self.demand[product, period] > 0:
                    due.append(period)
                    self._add_row(product, first, due, [Source(machine, group, first) for machine, group in sources])

    def _source(self, machine: Machine, product: int, by_group: bool) -> tuple[Machine, Group]:
        slot = machine.slot[product]
        around = [group for group in self.groups[machine] if by_group and slot in group]
        return machine, min(around, key=len, default=frozenset([slot]))

    def _surely_made(self, product: int, period: int) -> bool:
        buckets = (self._bucket.get((machine, period)) for machine in self.machines[product])
        walks = ((bucket.machine.slot[product], bucket.choices.walk or ()) for bucket in buckets if bucket)
        return self.stock.made_elsewhere[product, period] > ROUNDING or any(slot in walk for slot, walk in walks)

    def _add_row(self, product: int, first: int, due: Sequence[int], sources: Sequence[Source]) -> None:
        stock, span = self.stock, range(first, due[-1] + 1)
        later = {period: float(sum(self.demand[product, u] for u in due if u >= period)) for period in span}
        terms = self._echelon(stock.stock, product, [first - 1]) + self._echelon(stock.backlog, product, due)
        terms += self._echelon(stock.external, product, span) + self._echelon(stock.short, product, span)
        for machine, group, since in sources:
            for period in span:
                if bucket := self._bucket.get((machine, period)):
                    terms += self._machine_terms(bucket, machine.slot[product], group, since, later[period])
        self.tight.model.row(terms, lower=later[first] + (self.left[product, first - 1] if first else 0))

    def _echelon(self, variables: dict[tuple[int, int], int], product: int, periods: Iterable[int]) -> Sum:
        cells = (((holder, period), units) for period in periods for holder, units in self.within[product].items())
        return [(variables[cell], units) for cell, units in cells if cell in variables]

    @staticmethod
    def _machine_terms(bucket: Bucket, slot: int, group: Group, since: int, demand: float) -> Sum:
        if bucket.period < since:
            return [(bucket.made[slot], 1.0)] if slot in bucket.made else []
        present, entries = bucket.entered(group)
        opening = bucket.period == max(since, bucket.machine.periods.start)
        return [(variable, demand) for variable, _ in (present if opening else entries)]

    def separate(self, values: Floats, span: int) -> int:
        """Adds the most violated row for each product and first period; returns how many."""
        count = 0
        reach = {machine: self._reach(machine, values, span) for machine in self.tight.buckets}
        for product in filter(self.machines.get, self.tight.products):
            made = {machine: self._made(machine, machine.slot[product], values) for machine in self.machines[product]}
            cover = {}
            for machine in self.machines[product]:
                groups = [group for group in reach[machine] if machine.slot[product] in group]
                cover[machine] = groups, np.array([reach[machine][group] for group in groups])
            for row in self._violated(product, values, span, made, cover):
                self._add_row(product, *row)
                count += 1
        return count

    def _made(self, machine: Machine, slot: int, values: Floats) -> Floats:
        made = np.zeros(len(self.problem.periods))
        for bucket in self.tight.buckets[machine]:
            made[bucket.period] = values[bucket.made[slot]] if slot in bucket.made else 0
        return made

    def _reach(self, machine: Machine, values: Floats, span: int) -> dict[Group, Floats]:
        """By group, [period, k]: how far the machine is set up for it at some time from that period to k periods on."""
        periods = len(self.problem.periods)
        ahead = np.arange(periods)[:, None] + np.arange(span)
        reach = {}
        for group in [*(frozenset([slot]) for slot in range(len(machine.products))), *self.groups[machine]]:
            present, entries = np.zeros(periods), np.zeros(periods + span)
            for bucket in self.tight.buckets[machine]:
                present[bucket.period], entries[bucket.period] = bucket.reach(group, values)
            entries[machine.periods.start] = present[machine.periods.start]
            total = entries.cumsum()
            reach[group] = present[:, None] + total[ahead] - total[:periods, None]
        return reach

    def _violated(
        self,
        product: int,
        values: Floats,
        span: int,
        made: dict[Machine, Floats],
        cover: dict[Machine, tuple[list[Group], Floats]],
    ) -> Iterator[tuple[int, list[int], list[Source]]]:
        periods, stock = len(self.problem.periods), self.stock

        def series(variables: dict[tuple[int, int], int]) -> Floats:
            terms = (self._echelon(variables, product, [period]) for period in range(periods))
            return np.array([sum(values[variable] * units for variable, units in each) for each in terms])

        held = np.append(0, (series(stock.stock) - self.left[product])[:-1])
        owed, bought = series(stock.backlog), series(stock.external) + series(stock.short)
        tolerance = 1e-4 * stock.scales.quantity[product]
        for first in range(periods):
            length = min(span, periods - first)
            stretch = slice(first, first + length)
            demand = self.demand[product, stretch]
            reached = sum(reach[:, first, :length].min(axis=0) for _, reach in cover.values())
            best: tuple[float, list[int], list[Source]] = tolerance, [], []
            for counted in (demand * (1 - reached) > owed[stretch], demand > owed[stretch]):
                weight = demand * counted
                if not weight.any():
                    continue
                lacking = (weight - owed[stretch] * counted - bought[stretch]).cumsum() - held[first]
                picks = {machine: _cheapest(cover[machine][1], made[machine], first, weight) for machine in cover}
                lacking = (lacking - sum(pick[0] for pick in picks.values())) * (weight > 0)
                last = int((lacking / np.sqrt(np.arange(1, length + 1))).argmax())
                if lacking[last] > best[0]:
                    due = (first + np.flatnonzero(weight[: last + 1])).tolist()
                    sources = [
                        Source(machine, cover[machine][0][group[last]], first + int(since[last]))
                        for machine, (_, group, since) in picks.items()
                    ]
                    best = lacking[last], due, sources
            if best[1]:
                yield first, best[1], best[2]

    def separate_detours(self, values: Floats) -> int:
        """Finds groups that the changeovers circle within but hardly enter; returns how many."""
        count = 0
        for buckets in self.tight.buckets.values():
            for bucket in buckets:
                arcs = {arc: values[count] for arc, count in bucket.arcs.items()}
                setup = {slot: values[variable] for slot, variable in bucket.before.setup.items()}
                ready = {slot: values[variable] - 1e-3 for slot, variable in bucket.ready.items()}
                for group in cut_off_groups(arcs, setup, ready):
                    count += 1
                    bucket.entered(group)
        return count


def _cheapest(reach: Floats, made: Floats, first: int, weight: Floats) -> tuple[Floats, Floats, Floats]:
    """By last period: the least that a machine can add to the row, with the group and the `since` that give it."""
    length = len(weight)
    options = np.full((len(reach), length + 1, length), np.inf)
    before = np.append(0, made[first : first + length].cumsum())
    for since in range(length):
        terms = (reach[:, first + since, : length - since] * weight[since:]).cumsum(axis=1)
        options[:, since, since:] = before[since] + terms
    options[:, length] = before[1:]
    flat = options.reshape(-1, length)
    best = flat.argmin(axis=0)
    return flat.min(axis=0), *np.divmod(best, length + 1)
