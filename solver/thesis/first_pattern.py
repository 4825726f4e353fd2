"""A good solution of phase one in milliseconds: the start for its MIP, and the answer where time runs out."""

import math
from collections import deque

import numpy as np

from solver.problem import Problem
from solver.thesis.batches import batch_slots, needed_by, shortage_price
from solver.thesis.pattern import Pattern, State, states, stretches
from solver.tolerances import ROUNDING

_COVERS = (0, 1, 2, 3, 5, 8, 13, 21)
"""How many periods ahead a run may produce."""


def first_pattern(problem: Problem, batch_time: float) -> tuple[Pattern, float]:
    """The cheapest of a few patterns that make each batch by its due date in long runs, and its objective."""
    builder = _Builder(problem, batch_time)
    patterns = [builder.build(cover) for cover in _COVERS if cover < len(problem.periods)]
    return min(((pattern, builder.cost(pattern)) for pattern in patterns), key=lambda costed: costed[1])


class _Builder:
    def __init__(self, problem: Problem, batch_time: float) -> None:
        line = self.line = problem.lines[0]
        self.problem, self.slots, self.needed = problem, batch_slots(problem), needed_by(problem)
        self.batch = {product: batch_time / rate.time_per_unit for product, rate in line.rates.items()}
        self.price = np.minimum(problem.external_cost, shortage_price(problem))
        self.successors: dict[State, dict[int, float]] = {}
        for source in states(line):
            allowed = [(change.cost, target) for target in line.rates if (change := line.changeover(source, target))]
            self.successors[source] = {target: cost for cost, target in sorted(allowed)}
        self.due, self.spare = self._due_dates()

    def _due_dates(self) -> tuple[dict[int, list[int]], list[int]]:
        """Each product's batches by due period, and the micro-periods left over up to each period's end."""
        due: dict[int, list[int]] = {product: [] for product in self.batch}
        given_up = dict.fromkeys(self.batch, 0.0)
        late_cost, free, spare = self.problem.backlog_cost, 0, []
        for period, slots in enumerate(self.slots):
            lacking = {
                product: self.needed[product, period] - given_up[product] - batch * len(due[product])
                for product, batch in self.batch.items()
            }
            count = {p: max(math.ceil(lacking[p] / batch - ROUNDING), 0) for p, batch in self.batch.items()}
            free += slots
            # Where the batches do not fit, go without those whose needed part costs least to buy or to owe.
            for _ in range(sum(count.values()) - free):
                parts = {p: lacking[p] - self.batch[p] * (count[p] - 1) for p in count if count[p]}
                product = min(parts, key=lambda p: parts[p] * min(self.price[p, period], late_cost[p]))
                count[product] -= 1
                lacking[product] -= parts[product]
                if late_cost[product] == math.inf:
                    given_up[product] += parts[product]
            for product, batches in count.items():
                due[product] += [period] * batches
            free -= sum(count.values())
            spare.append(free)
        return due, spare

    def build(self, cover: int) -> Pattern:
        horizon = len(self.slots)
        due = {product: deque([*periods, horizon]) for product, periods in self.due.items()}
        spare, state, pattern = list(self.spare), self.line.starting_product, []
        for period, slots in enumerate(self.slots):
            chosen = []
            for _ in range(slots):
                # A batch due after the first period with nothing to spare would make another one late.
                tight = next((later for later in range(period, horizon) if spare[later] <= 0), horizon)
                state = self._next_state(state, due, min(tight, period + cover), tight)
                chosen.append(state)
                wanted = horizon if state is None or state not in due else due[state][0]
                if state is not None and wanted < horizon:
                    due[state].popleft()
                for later in range(period, wanted):
                    spare[later] -= 1
            pattern.append(tuple(chosen))
        return tuple(pattern)

    def _next_state(self, state: State, due: dict[int, deque[int]], reach: int, tight: int) -> State:
        """Carries on while the product is due within reach; else changes to the nearest of the most urgent."""
        own = due[state][0] if state is not None and state in due else math.inf
        if own <= reach:
            return state
        successors = self.successors[state]
        urgent = min((due[target][0] for target in successors), default=math.inf)
        if own <= urgent or (urgent > reach and own <= tight):
            return state
        return next(target for target in successors if due[target][0] <= urgent)

    def cost(self, pattern: Pattern) -> float:
        """Phase one's objective, if what is lacking is bought just in time."""
        problem, made = self.problem, np.zeros_like(self.needed)
        for period, chosen in enumerate(pattern):
            for state in chosen:
                if state is not None:
                    made[state, period] += self.batch.get(state, 0.0)
        net = problem.opening_stock[:, None] + (made - problem.demand).cumsum(axis=1)
        may_be_late = np.isfinite(problem.backlog_cost)
        bought = np.maximum.accumulate(np.maximum(-net, 0), axis=1) * ~may_be_late[:, None]
        net += bought
        return float(
            sum(self.successors[a][b] for _, a, b in stretches(self.line, pattern) if b is not None and a != b)
            + sum(rate.unit_cost * made[product].sum() for product, rate in self.line.rates.items())
            + problem.holding_cost @ np.maximum(net, 0).sum(axis=1)
            + problem.backlog_cost[may_be_late] @ np.maximum(-net, 0).sum(axis=1)[may_be_late]
            + (self.price * np.diff(bought, axis=1, prepend=0)).sum()
        )
