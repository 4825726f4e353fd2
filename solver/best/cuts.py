"""Valid inequalities that give the tight model its strength.

A stock row says: demand in a span of periods that comes before the product can first be made there must be met from
stock, from purchases, or late. Where a group of products must be entered first, the same row holds for the group.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.best.lanes import Lane
from solver.best.tight import TightModel
from solver.best.tight_cell import Cell
from solver.linear import Sum
from solver.problem import Floats, Problem
from solver.tolerances import LP_NOISE, ROUNDING

Group = frozenset[int]


class Source(NamedTuple):
    """How a lane enters a stock row: by its quantities before `since`, and by the group's setups from then on."""

    lane: Lane
    group: Group
    since: int


def net_demand(problem: Problem) -> Floats:
    """What is left of demand once the opening stock is used up; what is already owed is due in the first period."""
    uncovered = np.maximum(problem.demand.cumsum(axis=1) - problem.opening_stock[:, None], 0)
    return np.diff(uncovered, axis=1, prepend=0)


class StockRows:
    def __init__(self, tight: TightModel) -> None:
        self.tight, self.stock, self.problem = tight, tight.stock, tight.problem
        self.demand = net_demand(tight.problem)
        self.groups: dict[Lane, set[Group]] = defaultdict(set)
        self.lanes: dict[int, list[Lane]] = defaultdict(list)
        for lane in tight.cells:
            for product in lane.products:
                self.lanes[product].append(lane)
        self._cell = {(lane, cell.period): cell for lane, cells in tight.cells.items() for cell in cells}

    def add_group(self, lane: Lane, group: Group) -> None:
        if group not in self.groups[lane]:
            self.groups[lane].add(group)
            for cell in self.tight.cells[lane]:
                if cell.choices.walk is None:
                    cell.entered(group)

    def add_spans(self, product: int, periods: Iterable[int], span: int, *, by_group: bool = False) -> None:
        """The rows that begin in `periods`, up to where the product is surely made."""
        sources = [self._source(lane, product, by_group) for lane in self.lanes[product]]
        if by_group and all(len(group) == 1 for _, group in sources):
            return
        for first in periods:
            due = []
            for period in range(first, min(first + span, len(self.problem.periods))):
                if self._surely_made(product, period):
                    break
                if self.demand[product, period] > 0:
                    due.append(period)
                    self._add_row(product, first, due, [Source(lane, group, first) for lane, group in sources])

    def _source(self, lane: Lane, product: int, by_group: bool) -> tuple[Lane, Group]:
        slot = lane.slot[product]
        around = [group for group in self.groups[lane] if by_group and slot in group]
        return lane, min(around, key=len, default=frozenset([slot]))

    def _surely_made(self, product: int, period: int) -> bool:
        cells = (self._cell.get((lane, period)) for lane in self.lanes[product])
        walks = ((cell.lane.slot[product], cell.choices.walk or ()) for cell in cells if cell)
        return self.stock.made_elsewhere[product, period] > ROUNDING or any(slot in walk for slot, walk in walks)

    def _add_row(self, product: int, first: int, due: Sequence[int], sources: Sequence[Source]) -> None:
        stock, span = self.stock, range(first, due[-1] + 1)
        later = {period: float(sum(self.demand[product, u] for u in due if u >= period)) for period in span}
        terms: Sum = [(stock.stock[product, first - 1], 1.0)] if first else []
        terms += [(stock.backlog[product, u], 1.0) for u in due if (product, u) in stock.backlog]
        for supply in (stock.external, stock.short):
            terms += [(supply[product, period], 1.0) for period in span if (product, period) in supply]
        for lane, group, since in sources:
            for period in span:
                if cell := self._cell.get((lane, period)):
                    terms += self._lane_terms(cell, lane.slot[product], group, since, later[period])
        self.tight.model.row(
            terms, lower=later[first] + (self.problem.opening_left[product, first - 1] if first else 0)
        )

    @staticmethod
    def _lane_terms(cell: Cell, slot: int, group: Group, since: int, demand: float) -> Sum:
        if cell.period < since:
            return [(cell.made[slot], 1.0)] if slot in cell.made else []
        present, entries = cell.entered(group)
        opening = cell.period == max(since, cell.lane.periods.start)
        return [(variable, demand) for variable, _ in (present if opening else entries)]

    def separate(self, values: Floats, span: int) -> int:
        """Adds the most violated row for each product and first period; returns how many."""
        count = 0
        reach = {lane: self._reach(lane, values, span) for lane in self.tight.cells}
        for product in self.tight.products:
            made = {lane: self._made(lane, lane.slot[product], values) for lane in self.lanes[product]}
            cover = {}
            for lane in self.lanes[product]:
                groups = [group for group in reach[lane] if lane.slot[product] in group]
                cover[lane] = groups, np.array([reach[lane][group] for group in groups])
            for row in self._violated(product, values, span, made, cover):
                self._add_row(product, *row)
                count += 1
        return count

    def _made(self, lane: Lane, slot: int, values: Floats) -> Floats:
        made = np.zeros(len(self.problem.periods))
        for cell in self.tight.cells[lane]:
            made[cell.period] = values[cell.made[slot]] if slot in cell.made else 0
        return made

    def _reach(self, lane: Lane, values: Floats, span: int) -> dict[Group, Floats]:
        """By group, [period, k]: how far the lane is set up for it at some time from that period to k periods on."""
        periods = len(self.problem.periods)
        ahead = np.arange(periods)[:, None] + np.arange(span)
        reach = {}
        for group in [*(frozenset([slot]) for slot in range(len(lane.products))), *self.groups[lane]]:
            present, entries = np.zeros(periods), np.zeros(periods + span)
            for cell in self.tight.cells[lane]:
                present[cell.period], entries[cell.period] = cell.reach(group, values)
            entries[lane.periods.start] = present[lane.periods.start]
            total = entries.cumsum()
            reach[group] = present[:, None] + total[ahead] - total[:periods, None]
        return reach

    def _violated(
        self,
        product: int,
        values: Floats,
        span: int,
        made: dict[Lane, Floats],
        cover: dict[Lane, tuple[list[Group], Floats]],
    ) -> Iterator[tuple[int, list[int], list[Source]]]:
        periods, stock = len(self.problem.periods), self.stock

        def series(variables: dict[tuple[int, int], int]) -> Floats:
            return np.array([values[variables[product, t]] if (product, t) in variables else 0 for t in range(periods)])

        held = np.append(0, (series(stock.stock) - self.problem.opening_left[product])[:-1])
        owed, bought = series(stock.backlog), series(stock.external) + series(stock.short)
        tolerance = 1e-4 * stock.scales.quantity[product]
        for first in range(periods):
            length = min(span, periods - first)
            window = slice(first, first + length)
            demand = self.demand[product, window]
            reached = sum(reach[:, first, :length].min(axis=0) for _, reach in cover.values())
            best: tuple[float, list[int], list[Source]] = tolerance, [], []
            for counted in (demand * (1 - reached) > owed[window], demand > owed[window]):
                weight = demand * counted
                if not weight.any():
                    continue
                lacking = (weight - owed[window] * counted - bought[window]).cumsum() - held[first]
                picks = {lane: _cheapest(cover[lane][1], made[lane], first, weight) for lane in cover}
                lacking = (lacking - sum(pick[0] for pick in picks.values())) * (weight > 0)
                last = int((lacking / np.sqrt(np.arange(1, length + 1))).argmax())
                if lacking[last] > best[0]:
                    due = (first + np.flatnonzero(weight[: last + 1])).tolist()
                    sources = [
                        Source(lane, cover[lane][0][group[last]], first + int(since[last]))
                        for lane, (_, group, since) in picks.items()
                    ]
                    best = lacking[last], due, sources
            if best[1]:
                yield first, best[1], best[2]

    def separate_detours(self, values: Floats) -> int:
        """Finds groups that the changeovers circle within but hardly enter; returns how many."""
        count = 0
        for cells in self.tight.cells.values():
            for cell in cells:
                for group in _cut_off_groups(cell, values):
                    count += 1
                    cell.entered(group)
        return count


def _cheapest(reach: Floats, made: Floats, first: int, weight: Floats) -> tuple[Floats, Floats, Floats]:
    """By last period: the least that a lane can add to the row, with the group and the `since` that give it."""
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


def _cut_off_groups(cell: Cell, values: Floats) -> set[Group]:
    """For each product, the least cut between the period's opening setup and it, where that is below its `ready`."""
    root = -1
    capacity: dict[int, dict[int, float]] = defaultdict(dict)
    for (source, target), variable in cell.arcs.items():
        if values[variable] > LP_NOISE:
            capacity[source][target] = values[variable]
    capacity[root] = {
        slot: values[variable] for slot, variable in cell.before.setup.items() if values[variable] > LP_NOISE
    }
    groups: set[Group] = set()
    for slot in sorted(cell.ready, key=lambda slot: -values[cell.ready[slot]]):
        needed = values[cell.ready[slot]] - 1e-3
        if needed > 0 and not any(slot in group for group in groups):
            group = _behind_least_cut(capacity, root, slot, needed)
            if len(group) > 1:
                groups.add(group)
    return groups


def _behind_least_cut(capacity: dict[int, dict[int, float]], root: int, sink: int, needed: float) -> Group:
    """Edmonds and Karp's method, searching back from the sink. Empty if `needed` can flow."""
    spare: dict[int, dict[int, float]] = defaultdict(dict)
    for source, targets in capacity.items():
        for target, amount in targets.items():
            spare[target][source] = amount
    while needed > 0:
        toward, queue = {sink: sink}, deque([sink])
        while queue and root not in toward:
            node = queue.popleft()
            for source, amount in spare[node].items():
                if amount > ROUNDING and source not in toward:
                    toward[source] = node
                    queue.append(source)
        if root not in toward:
            return frozenset(toward)
        path, node = [], root
        while node != sink:
            path.append((node, toward[node]))
            node = toward[node]
        amount = min(spare[target][source] for source, target in path)
        for source, target in path:
            spare[target][source] -= amount
            spare[source][target] = spare[source].get(target, 0.0) + amount
        needed -= amount
    return frozenset()
