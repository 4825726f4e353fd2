"""Phase one (3.12 to 3.19): the pattern, if every micro-period makes one batch of line time K*.

The printed model has a variable for each pair of products in each micro-period, and an LP that sees no setup cost.
Within a period, though, only two things count: how many batches each product gets, and which changeovers happen.
So this model counts those by period and requires the changeovers to form one walk. It has the same patterns at the
same costs, in a fraction of the variables, and it takes rows that tie stock to setups.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from solver.model.linear import Model
from solver.problem import Floats, Problem
from solver.thesis.batches import batch_slots, needed_by, shortage_price
from solver.thesis.pattern import Pattern, State, states, stretches
from solver.thesis.stock_rows import StockRows
from solver.tolerances import NEGLIGIBLE

_SPAN = 5
"""How many periods of demand one stock row looks ahead."""


@dataclass
class _Period:
    """One period's variables. `before` and `after` are the setup state at its two ends."""

    before: dict[State, int]
    after: dict[State, int]
    batches: dict[int, int] = field(default_factory=dict)
    made_at_all: dict[int, int] = field(default_factory=dict)
    changeovers: dict[tuple[State, int], int] = field(default_factory=dict)
    starts: dict[int, int] = field(default_factory=dict)


class PhaseOne:
    def __init__(self, problem: Problem, batch_time: float) -> None:
        self._problem, self._line = problem, problem.lines[0]
        self._batch = {product: batch_time / rate.time_per_unit for product, rate in self._line.rates.items()}
        self.model = Model()
        self._rows = StockRows(self.model, problem)
        self._periods: list[_Period] = []
        starts = {state: float(state == self._line.starting_product) for state in states(self._line)}
        before = {state: self.model.variable(value, value) for state, value in starts.items()}
        for index, slots in enumerate(batch_slots(problem)):
            period = _Period(before, {state: self.model.variable(upper=1, integer=True) for state in before})
            self._count_batches(period, index, slots)
            self._count_changeovers(period, slots)
            self._form_one_walk(period, slots)
            self._periods.append(period)
            before = period.after
        self._rows.balance()
        self._rows.allow_shortage(shortage_price(problem))
        for product, needed in enumerate(needed_by(problem).tolist()):
            if product in self._batch:
                self._round_up_to_batches(product, needed)
                self._stock_until_next_setup(product, needed)

    def _count_batches(self, period: _Period, index: int, slots: int) -> None:
        model = self.model
        for product, batch in self._batch.items():
            cost = batch * self._line.rates[product].unit_cost
            period.batches[product] = model.variable(upper=slots, cost=cost, integer=True)
            period.made_at_all[product] = model.variable(upper=1, integer=True)
            model.row([(period.batches[product], 1), (period.made_at_all[product], -slots)], upper=0)
            self._rows.made[product, index].append((period.batches[product], batch))  # 3.13
        model.equal([(batches, 1) for batches in period.batches.values()], slots)  # 3.14

    def _count_changeovers(self, period: _Period, slots: int) -> None:
        """3.15: a state is entered as often as it is left, and each entry takes a micro-period."""
        model = self.model
        for source in period.before:
            for target in self._batch:
                if changeover := self._line.changeover(source, target):
                    count = model.variable(upper=(slots + 1) // 2, cost=changeover.cost, integer=True)
                    period.changeovers[source, target] = count
        for state, was in period.before.items():
            entering, leaving = self._around(period.changeovers, state)
            model.equal([(was, 1), *entering, *_negated(leaving), (period.after[state], -1)])
            if state is not None and state in self._batch:
                starts = period.starts[state] = model.variable()
                model.equal([*entering, (starts, -1)])
                model.row([(period.batches[state], 1), (starts, -1)], lower=0)
                model.row([(was, 1), (starts, 1), (period.made_at_all[state], -1)], lower=0)
                model.row([(starts, 1), (period.made_at_all[state], -((slots + 1) // 2))], upper=0)

    def _form_one_walk(self, period: _Period, slots: int) -> None:
        """The state at the period's start sends one unit along the changeovers to each product that is made."""
        model, most = self.model, min(slots, len(self._batch))
        flows = {pair: model.variable() for pair in period.changeovers}
        for pair, flow in flows.items():
            model.row([(flow, 1), (period.changeovers[pair], -most)], upper=0)
        for state, was in period.before.items():
            entering, leaving = self._around(flows, state)
            kept = [(period.made_at_all[state], -1.0)] if state is not None and state in self._batch else []
            model.row([(was, most), *entering, *_negated(leaving), *kept], lower=0)

    def _around(
        self, arcs: dict[tuple[State, int], int], state: State
    ) -> tuple[list[tuple[int, float]], list[tuple[int, float]]]:
        """The terms that enter a state, and those that leave it."""
        others = states(self._line)
        entering = [(arcs[pair], 1.0) for other in others if state is not None and (pair := (other, state)) in arcs]
        return entering, [(arcs[state, other], 1.0) for other in self._batch if (state, other) in arcs]

    def _round_up_to_batches(self, product: int, needed: list[float]) -> None:
        """Demand that ends within a batch takes the whole batch, or else that part comes from elsewhere."""
        batch, made, supplied = self._batch[product], [], []
        for index, period in enumerate(self._periods):
            made.append(period.batches[product])
            supplied += self._outside(product, index)
            whole, part = divmod(needed[index], batch)
            if 1e-4 < part / batch < 1 - NEGLIGIBLE:
                terms = [*((count, part) for count in made), *supplied, *self._owed(product, index)]
                self.model.row(terms, lower=part * (whole + 1))

    def _stock_until_next_setup(self, product: int, needed: list[float]) -> None:
        """Demand that falls before the product is next made comes from stock, or from elsewhere."""
        for first, period in enumerate(self._periods):
            terms = [(self._rows.stock[product, first - 1], 1.0)] if first else []
            unused_opening = float(self._problem.opening_left[product, first - 1]) if first else 0.0
            setups, total = [period.made_at_all[product]], 0.0
            for index in range(first, min(first + _SPAN, len(needed))):
                if index > first:
                    # Across a period with no micro-periods a run goes on unseen, so count the state instead.
                    previous = self._periods[index - 1]
                    setups.append(self._periods[index].starts[product])
                    if index == first + 1 and self.model.upper[previous.batches[product]] == 0:
                        setups.append(previous.after[product])
                due = needed[index] - (needed[index - 1] if index else 0.0)
                terms += [*((setup, due) for setup in setups), *self._outside(product, index)]
                if due > 0:
                    total += due
                    terms += self._owed(product, index)
                    self.model.row(terms, lower=total + unused_opening)

    def _outside(self, product: int, period: int) -> list[tuple[int, float]]:
        cell = product, period
        return [(source[cell], 1.0) for source in (self._rows.bought, self._rows.short) if cell in source]

    def _owed(self, product: int, period: int) -> list[tuple[int, float]]:
        backlog = self._rows.backlog
        return [(backlog[product, period], 1.0)] if (product, period) in backlog else []

    def hint(self, pattern: Pattern) -> dict[int, float]:
        """The pattern as values of the integer variables."""
        values = dict.fromkeys((index for index, whole in enumerate(self.model.integer) if whole), 0.0)
        for index, source, target in stretches(self._line, pattern):
            if target is not None and source != target:
                values[self._periods[index].changeovers[source, target]] += 1
        state = self._line.starting_product
        for period, chosen in zip(self._periods, pattern, strict=True):
            for product, count in Counter(chosen).items():
                if product is not None and product in self._batch:
                    values[period.batches[product]], values[period.made_at_all[product]] = count, 1
            state = chosen[-1] if chosen else state
            values[period.after[state]] = 1
        return values

    def with_free_periods(self, pattern: Pattern, free: range) -> Model:
        """The model, held to the pattern outside the `free` periods."""
        values = self.hint(pattern)
        held = (period for index, period in enumerate(self._periods) if index not in free)
        counts = (count for period in held for count in (*period.batches.values(), *period.changeovers.values()))
        return self.model.with_fixed({count: values[count] for count in counts})

    def pattern(self, values: Floats) -> Pattern:
        state, pattern = self._line.starting_product, []
        for period in self._periods:
            counts = Counter({pair: round(values[variable]) for pair, variable in period.changeovers.items()})
            walk = _walk(state, +counts)
            visits = Counter(walk[1:])
            spare = {product: round(values[count]) - visits[product] for product, count in period.batches.items()}
            chosen: list[State] = []
            for step, state in enumerate(walk):
                chosen += [state] * ((step > 0) + (0 if state is None else spare.pop(state, 0)))
            pattern.append(tuple(chosen))
        return tuple(pattern)


def _negated(terms: list[tuple[int, float]]) -> Iterator[tuple[int, float]]:
    return ((variable, -coefficient) for variable, coefficient in terms)


def _walk(start: State, counts: Counter[tuple[State, int]]) -> list[State]:
    """The states along an Euler trail that takes each changeover as often as it is counted."""
    exits: dict[State, list[int]] = {}
    for source, target in counts.elements():
        exits.setdefault(source, []).append(target)
    path, walk = [start], []
    while path:
        if exits.get(path[-1]):
            path.append(exits[path[-1]].pop())
        else:
            walk.append(path.pop())
    return walk[::-1]
