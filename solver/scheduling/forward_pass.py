"""Goes through the periods once, and starts each row as soon as its line, crews and components allow.

What does not fit is trimmed or carried over. A run that then breaks a rule is noted, for `fitting` to amend.
"""

import math
from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.breach import exceeds, with_tolerance
from solver.plan import Lot, Run, Runs, Starts
from solver.problem import Floats, Problem
from solver.scheduling.availability import Availability, Request
from solver.scheduling.changeovers import openings
from solver.scheduling.layout import LineTime, makeable
from solver.scheduling.locks import is_kept_lot
from solver.scheduling.machines import whole_rate
from solver.scheduling.placed import Placed
from solver.scheduling.timetable import level_curve
from solver.stock import rounding_slack
from solver.tolerances import LP_NOISE, NEGLIGIBLE, ROUNDING

_MOST_DELAY = 3
"""Working periods for which a run that cannot end may keep its line waiting."""


@dataclass(frozen=True)
class Policy:
    trims: bool = True
    """Otherwise every row stays as it is, and one that does not fit is left to the evaluator."""
    patient: bool = True
    """A row waits to make all it should, even if later rows of its period are then pushed out."""
    keeps_starts: bool = False
    """Otherwise the given starts only say which row chooses first."""
    catches_up: bool = True
    """What one run could not make is added to the product's next."""


class ForwardPass:
    def __init__(self, problem: Problem, runs: Runs, starts: Starts | None, bought: Floats, policy: Policy) -> None:
        self.problem, self.policy, self.bought = problem, policy, bought.copy()
        self.ahead = bought.copy()
        """The purchases that were given, less what overfills a store."""
        self.free = Availability(problem)
        self.placed = [self._planned(line, own, starts[line] if starts else ()) for line, own in enumerate(runs)]
        self.queues = [deque(own) for own in self.placed]
        self.level, self.slack = problem.opening_stock.copy(), rounding_slack(problem)
        self.stock = np.zeros_like(problem.demand)
        self.makers: list[list[Placed]] = [[] for _ in problem.products]
        self.arrears = [0.0] * len(problem.products)
        """What runs that are over did not make, and the product's next run takes on."""
        self.period = 0
        self.times = [LineTime(problem, line) for line in problem.lines]
        self.made = np.zeros(len(problem.products))
        if policy.trims:
            self._drop_clashing_runs_under_way()
        for self.period in range(len(problem.periods)):
            self._open()
            self._place_rows()
            self._close()

    def _planned(self, index: int, runs: Sequence[Run], starts: Sequence[float]) -> list[Placed]:
        line, times = self.problem.lines[index], iter(starts)
        return [
            Placed(
                index,
                run,
                whole_rate(self.problem, line.rates[run.product]),
                opening,
                dict(zip((lot.period for lot in run.lots), times, strict=False)),
            )
            for run, opening in zip(runs, openings(line, runs), strict=True)
        ]

    def _drop_clashing_runs_under_way(self) -> None:
        """They hold their tools from the horizon's start."""
        first = [queue[0] for queue in self.queues if queue and queue[0].opening.under_way and queue[0].plan.quantity]
        for run in sorted(first, key=lambda run: not self._is_rigid(run.plan.lots[0])):
            wanted = self.problem.claims[run.line][run.plan.product]
            if any(any(self.free.blocked(each.resource, each.holding)) for each in wanted if each.holding):
                self.queues[run.line].popleft().broken = True
            else:
                self.free.hold(run.line, run.plan.product, self.free.edges[0])

    def _is_rigid(self, lot: Lot) -> bool:
        return is_kept_lot(self.problem, lot) or not self.policy.trims

    def _at_hand(self) -> Floats:
        return np.asarray(
            np.maximum(self.level, 0) + self.problem.receipts[:, self.period] + self.bought[:, self.period]
        )

    def _open(self) -> None:
        problem, at_hand = self.problem, self._at_hand()
        self.free.open(self.period, {component: float(at_hand[component]) for component in problem.component_order})
        self.for_sale = {
            component: self.free.base.pop(component)
            for component in problem.component_order
            if self.policy.trims and problem.external_cost[component, self.period] < math.inf
        }
        for time in self.times:
            time.move_to(self.period)
        self.made[:] = 0

    def _due(self, line: int) -> list[Placed]:
        due = []
        for run in self.queues[line]:
            if run.plan.lots[0].period > self.period:
                break
            due.append(run)
        return due

    def _place_rows(self) -> None:
        due = {line: deque(runs) for line in range(len(self.queues)) if (runs := self._due(line))}
        coming = Counter(run.plan.product for runs in due.values() for run in runs)
        turns = {line: self._turn(runs[0]) for line, runs in due.items()}
        waiting: dict[int, set[int]] = {}
        while due:
            line = min(due, key=lambda line: (line in waiting, turns[line]))
            run, *later = due[line]
            if self.policy.catches_up:
                self._take_on_arrears(run)
            request = Request(self.free, line, run.plan.product, self.times[line].used)
            if line not in waiting and (lacking := self._lacking(run, request, coming)):
                waiting[line] = lacking  # until those are placed
                continue
            waiting.pop(line, None)
            ended = self._place(run, request, later)
            for each in [run] if ended else list(due[line]):
                due[line].popleft()
                coming[each.plan.product] -= 1
                waiting = {other: lacks for other, lacks in waiting.items() if each.plan.product not in lacks}
            if ended:
                self.queues[line].popleft()
                self.free.release(line, run.worked_until)
                self.arrears[run.plan.product] += max(run.plan.quantity + run.extra - run.made, 0.0)
            if due[line]:
                turns[line] = self._turn(due[line][0])
            else:
                del due[line]

    def _take_on_arrears(self, run: Placed) -> None:
        product, planned = run.plan.product, run.plan.quantity + run.extra
        if exceeds(self.arrears[product], 0) and planned and not any(map(self._is_rigid, run.plan.lots)):
            more = max(run.allowed(min(planned + self.arrears[product], run.rate.max_lot)) - planned, 0.0)
            run.extra, self.arrears[product] = run.extra + more, self.arrears[product] - more

    def _turn(self, run: Placed) -> float:
        if self.free.held.get(run.line):
            return -math.inf  # others can have its tools only once it is known when it ends
        free = self.free.clocks[run.line].time(self.period, self.times[run.line].used, starting=True)
        return run.wanted_starts.get(self.period, free)

    def _since(self, run: Placed) -> float:
        keeps = self.policy.keeps_starts or self.period < self.problem.frozen_periods
        wanted = run.wanted_starts.get(self.period, -math.inf) if keeps else -math.inf
        return max(self.times[run.line].used, self.free.clocks[run.line].used_by(self.period, wanted))

    def _lacking(self, run: Placed, request: Request, coming: Counter[int]) -> set[int]:
        if not any(coming[component] for component in request.supplies):
            return set()
        setup_time, quantity, _ = self._wanted(run)
        begins = self._since(run) + setup_time + request.slack
        return {each for each in request.supplies if coming[each] and request.supplied_from(each, quantity) > begins}

    def _wanted(self, run: Placed) -> tuple[float, float, Lot | None]:
        """The setup time and quantity that are due by now, and the row if it must stay as it is."""
        lots = [lot for lot in run.plan.lots if lot.period <= self.period]
        own = lots[-1]
        if own.period == self.period and self._is_rigid(own):
            fixed = not self.policy.trims or own.period < self.problem.frozen_periods or not own.quantity
            return own.setup_time if fixed else max(run.setup_left, 0.0), own.quantity, own
        if self.period < self.problem.frozen_periods or not self.policy.trims:
            return 0.0, 0.0, None
        quantity = sum(lot.quantity for lot in lots)
        quantity += (run.extra if quantity > 0 else 0.0) - run.made
        if quantity <= ROUNDING * max(run.made, 1.0):
            quantity = 0.0
        planned = sum(lot.setup_time for lot in lots) - run.setup_done
        setup_time = run.setup_left if quantity or len(lots) == len(run.plan.lots) else min(planned, run.setup_left)
        return setup_time if setup_time > ROUNDING else 0.0, quantity, None

    def _place(self, run: Placed, request: Request, later: Sequence[Placed]) -> bool:
        """Gives the run its row in this period, if any. True if the run is over."""
        period, time = self.period, self.times[run.line]
        setup_time, quantity, rigid = self._wanted(run)
        capacity, last = time.line.capacity[period], run.plan.lots[-1].period
        wants = [self._wanted(other) for other in later]
        work = [s + q * other.rate.time_per_unit for (s, q, _), other in zip(wants, later, strict=True)]
        kept_later = [length for length, (*_, row) in zip(work, wants, strict=True) if row]
        if rigid:
            start = self._start(run, request, setup_time, quantity, capacity)
            start = time.used if start is None else start
        elif not time.takes_row(len(kept_later)):
            start, setup_time, quantity = time.used, 0.0, 0.0
        else:
            limit = capacity - sum(kept_later)
            polite = capacity - sum(work) if not self.policy.patient or (period > last and run.may_end) else limit
            found = self._trimmed(run, request, setup_time, quantity, polite)
            if polite < limit and (exceeds(setup_time, found[1]) or run.allowed(run.made + found[2]) < 0):
                needed = min(quantity, max(run.least - run.made, 0.0))
                found = self._trimmed(run, request, setup_time, needed, limit)
            start, setup_time, quantity = found
        empty_run = not run.lots and period >= last and run.may_end and time.takes_row()
        if setup_time or quantity or rigid or empty_run:
            self._book(run, Lot(period, setup_time, quantity, bool(rigid and rigid.locked)), start)
        closing = time.ends_runs or bool(kept_later)
        if period < last and not closing:
            return False
        if not self.policy.trims:
            return period >= last
        if capacity > 0:
            run.delay += 1
        if not closing and (
            not later and exceeds(run.plan.quantity + run.extra, run.made) if run.may_end else run.delay <= _MOST_DELAY
        ):
            return False
        run.broken = not run.may_end or not run.lots
        return True

    def _start(self, run: Placed, request: Request, setup_time: float, quantity: float, limit: float) -> float | None:
        latest = limit - setup_time - quantity * request.pace + min(request.slack, NEGLIGIBLE)
        for since in dict.fromkeys((self._since(run), self.times[run.line].used)):
            if (start := request.earliest(since, setup_time, quantity)) <= latest:
                return start
        return None

    def _trimmed(
        self, run: Placed, request: Request, setup_time: float, quantity: float, limit: float
    ) -> tuple[float, float, float]:
        """The start, setup time and quantity of as much as can be done by `limit`."""
        time = self.times[run.line]
        elapsed = time.used
        if (start := self._start(run, request, setup_time, quantity, limit)) is not None:
            return start, setup_time, quantity

        def split(work: float) -> tuple[float, float]:
            return min(work, setup_time), max(work - setup_time, 0.0) / request.pace

        low, high = 0.0, max(min(setup_time + quantity * request.pace, limit - elapsed), 0.0)
        work = high
        while high - low > ROUNDING * limit + 0.01 * request.slack and high > 0:
            low, high = (
                (work, high) if request.earliest(elapsed, *split(work)) + work <= limit + ROUNDING else (low, work)
            )
            work = (low + high) / 2
        if abs(low - setup_time) < request.slack:
            low = setup_time
        elif low <= 100 * request.slack:
            low = 0.0
        setup_done, made = time.share(low, setup_time, request.pace)
        if self.period >= run.plan.lots[-1].period and run.allowed(run.made + made) >= run.made:
            made = run.allowed(run.made + made) - run.made
        if not run.lots and (not time.may_begin(run.least, made) or (not made and low >= setup_time)):
            return elapsed, 0.0, 0.0
        start = min(request.earliest(elapsed, setup_done, made), limit - setup_done - made * request.pace)
        return max(start, elapsed), setup_done, made

    def _book(self, run: Placed, lot: Lot, start: float) -> None:
        clock, time, product = self.free.clocks[run.line], self.times[run.line], run.plan.product
        time.book(start, lot, run.rate.time_per_unit)
        if self.problem.timed:
            self.free.book(run.line, product, start, lot.setup_time, lot.quantity)
            run.starts.append(clock.time(self.period, start, starting=True))
            if time.used > start:
                run.worked_until = clock.time(self.period, time.used)
        if not run.lots:
            self.makers[product].append(run)
        run.lots.append(lot)
        run.setup_done, run.made = run.setup_done + lot.setup_time, run.made + lot.quantity
        self.made[product] += lot.quantity

    def _close(self) -> None:
        problem, period = self.problem, self.period
        for component, base in self.for_sale.items():
            lacking = -min((level for _, level in level_curve(base, self.free.flows[component])), default=0.0)
            if lacking > ROUNDING:
                self.bought[component, period] += math.ceil(lacking - LP_NOISE) if problem.whole_units else lacking
        used = problem.consumed(self.made[:, None])[:, 0]
        self.level += (
            problem.receipts[:, period] + self.bought[:, period] + self.made - used - problem.demand[:, period]
        )
        self.level[np.abs(self.level) <= self.slack] = 0  # as the evaluator does
        if problem.whole_units:
            # What is lacking will be bought in whole units, and the part of a unit that is left over takes room.
            buys = (self.level < 0) & np.isfinite(problem.external_cost[:, period]) & np.isinf(problem.backlog_cost)
            self.level[buys] %= 1
        self.level = np.where(np.isfinite(problem.backlog_cost), self.level, np.maximum(self.level, 0))
        stock, limit = self.stock[:, period], problem.most_stock[:, period]
        stock[:] = np.maximum(self.level, 0)
        for product in np.flatnonzero(stock > with_tolerance(limit)).tolist() if self.policy.trims else ():
            self._cut(product, stock[product] - limit[product], or_drop=True)
        for or_drop in (False, True) if self.policy.trims else ():
            if exceeds(stock.sum(), problem.most_stored[period]):
                for product in np.argsort(problem.opening_left[:, period] - stock).tolist():
                    if (excess := stock.sum() - problem.most_stored[period]) > 0:
                        self._cut(product, min(excess, stock[product]), or_drop=or_drop)

    def _cut(self, product: int, excess: float, *, or_drop: bool) -> None:
        """Notes that the latest rows should make less, and goes on as if they had."""
        rows = [(lot, run) for run in self.makers[product] for lot in run.lots if lot.quantity > run.cuts[lot.period]]
        rows = sorted((row for row in rows if not self._is_rigid(row[0])), key=lambda row: -row[0].period)
        excess = math.ceil(excess - LP_NOISE) if self.problem.whole_units else excess
        for period in np.flatnonzero(self.ahead[product, : self.period + 1])[::-1].tolist():
            less = min(excess, self.ahead[product, period])
            self.ahead[product, period] -= less
            self._lower_stock(product, period, less)
            excess -= less
        for keeps_lot_rules in (True, False) if or_drop else (True,):
            for lot, run in rows:
                stock = self.stock[product, lot.period : self.period + 1]
                less = min(excess, lot.quantity - run.cuts[lot.period])
                if keeps_lot_rules:
                    less = min(
                        less,
                        max(run.made, run.plan.quantity) - sum(run.cuts.values()) - run.least,
                        stock[:-1].min(initial=math.inf),
                    )
                    less = makeable(self.problem, less)
                if less > ROUNDING:
                    run.cuts[lot.period] += less
                    self._lower_stock(product, lot.period, less)
                    excess -= less

    def _lower_stock(self, product: int, since: int, less: float) -> None:
        stock = self.stock[product, since : self.period + 1]
        stock[:] = np.maximum(stock - less, 0)
        self.level[product] -= less
