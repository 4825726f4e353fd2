"""Whether each order is on time, when it is ready, and what covers it.

Supply serves a queue: what is owed at the start, then each period's orders by due date and sheet order, then its
forecast. What is short is taken from the end of its period's part of the queue. Output that covers an order
must then be held for its product's Hold days; stock, receipts and purchases need not.
"""

from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.evaluation import Evaluation
from solver.problem import Floats, Ints, Problem
from solver.reporting.arrivals import Source, supplies
from solver.scheduling.clock import to_axis
from solver.stock import rounding_slack

STATUSES = ("on time", "late", "short", "open", "after the horizon")
ON_TIME, LATE, SHORT, OPEN, AFTER_THE_HORIZON = range(len(STATUSES))
_DAY = 86_400.0
_MOMENT = 1.0
"""Seconds. What is ready this soon after midnight was ready by the end of the day before."""


class Cover(NamedTuple):
    source: Source
    quantity: float


class _Queue(NamedTuple):
    """The part that no plan changes. Arrays are by order, and the period is -1 after the horizon."""

    product: Ints
    period: Ints
    quantity: Floats
    due: Floats
    hold: Floats
    """On the lines' time axis, as `due` is."""
    end: Floats
    """Where the order ends in its period's part of the queue."""
    members: dict[int, Ints]
    """By product, its orders within the horizon, in the queue's order."""


class OrderStatus:
    """Arrays are by position in `problem.orders`.

    `status` is a position in `STATUSES`. `ready` is on the lines' time axis, and NaN unless the order is on time
    or late; `ready_period` is then -1, and otherwise the period in which it is covered. `held` says that it is ready
    later than that, for Hold days. `days_late` counts periods where those are not dates.
    """

    def __init__(self, evaluation: Evaluation) -> None:
        problem = self.problem = evaluation.problem
        queue = self._queue = _queue(problem)
        self._supplies = supplies(evaluation, queue.members)
        self._slack = rounding_slack(problem)
        inside, cell = queue.period >= 0, (queue.product, queue.period)
        served = problem.demand - evaluation.short
        served[:, 0] += np.maximum(-problem.opening_stock, 0)
        lacking = np.minimum(queue.end - served[cell], queue.quantity)
        self.short: Floats = np.where(inside & (lacking > self._slack[queue.product]), lacking, 0.0)
        self._last = (served.cumsum(axis=1) - served)[cell] + np.minimum(queue.end, served[cell])
        self.ready: Floats = np.full(len(inside), np.nan)
        self.ready_period: Ints = np.full(len(inside), -1)
        self._find_ready(evaluation)
        self._first = self._last - (queue.quantity - self.short)
        self.ready[self.short > 0], self.ready_period[self.short > 0] = np.nan, -1
        self.held: NDArray[np.bool_] = np.zeros(len(inside), bool)
        self._hold_output()
        self.days_late: Floats = self._days_late()
        self.status: Ints = np.select(
            [~inside, self.short > 0, self.ready_period < 0, self.days_late > 0],
            [AFTER_THE_HORIZON, SHORT, OPEN, LATE],
            ON_TIME,
        )

    def _find_ready(self, evaluation: Evaluation) -> None:
        problem, edges = self.problem, np.array(self.problem.period_edges)
        arrived = (evaluation.made + evaluation.plan.external + problem.receipts).cumsum(axis=1)
        arrived += np.maximum(problem.opening_stock, 0)[:, None]
        # Other products' use comes first, that of later periods too.
        free = np.minimum.accumulate((arrived - evaluation.consumed.cumsum(axis=1))[:, ::-1], axis=1)[:, ::-1]
        for product, orders in self._queue.members.items():
            found = free[product].searchsorted(self._last[orders] - self._slack[product])
            period, covered = np.minimum(found, len(edges) - 2), found < len(edges) - 1
            self._last[orders] += (arrived[product] - free[product])[period]
            times = self._supplies[product].reaches(self._last[orders], self._slack[product])
            self.ready[orders] = np.where(covered, np.maximum(times, edges[period]), np.nan)
            self.ready_period[orders] = np.where(covered, period, -1)
        nothing = (self._queue.quantity == 0) & (self._queue.period >= 0)
        self.ready[nothing], self.ready_period[nothing] = edges[0], 0

    def _hold_output(self) -> None:
        for product, members in self._queue.members.items():
            if hold := self._queue.hold[members[0]]:
                orders = members[self.ready_period[members] >= 0]
                made = self._supplies[product].made_until(self._first[orders], self._last[orders], self._slack[product])
                self.held[orders] = made + hold > self.ready[orders]
                self.ready[orders] = np.maximum(self.ready[orders], made + hold)

    def _days_late(self) -> Floats:
        if not self.problem.period_dates:
            return np.where(self.ready_period < 0, np.nan, np.maximum(self.ready_period - self._queue.period, 0))
        return np.asarray(np.maximum(self.ready_day // _DAY - self._queue.due // _DAY, 0))

    @property
    def ready_day(self) -> Floats:
        """00:00 of the day on which each is ready, where periods are dates. Midnight ends a day."""
        begins = np.array(self.problem.period_edges)[self.ready_period]
        return np.asarray(np.floor(np.maximum(self.ready - _MOMENT, begins) / _DAY) * _DAY)

    @property
    def by_day(self) -> NDArray[np.bool_]:
        """Whether its period ends with its due day, less Hold days. If not, a solve sees only that period's end."""
        queue = self._queue
        if not self.problem.period_dates:
            return queue.period >= 0
        edges = np.array(self.problem.period_edges)
        day_ends = (np.maximum(queue.due - queue.hold, edges[0]) // _DAY + 1) * _DAY
        return np.asarray((queue.period >= 0) & (edges[queue.period + 1] <= day_ends))

    @property
    def behind(self) -> Floats:
        """How much of its period's demand is served after it."""
        queue = self._queue
        owed = np.maximum(-self.problem.opening_stock[queue.product], 0) * (queue.period == 0)
        return np.asarray(np.maximum(self.problem.demand[queue.product, queue.period] + owed - queue.end, 0))

    @property
    def counts(self) -> dict[str, int]:
        return dict(zip(STATUSES, np.bincount(self.status, minlength=len(STATUSES)).tolist(), strict=True))

    @property
    def on_time_by_orders(self) -> float | None:
        """The share on time and in full, of those due within the horizon."""
        return self._on_time(np.ones(len(self.status)))

    @property
    def on_time_by_units(self) -> float | None:
        return self._on_time(self._queue.quantity)

    def _on_time(self, weights: Floats) -> float | None:
        total = weights[self.status != AFTER_THE_HORIZON].sum()
        return float(weights[self.status == ON_TIME].sum() / total) if total else None

    def covers(self, order: int) -> list[Cover]:
        """In time order. A run that covers it in several periods comes once, with the first."""
        product = int(self._queue.product[order])
        if self._queue.period[order] < 0:
            return []
        supply, slack = self._supplies[product], self._slack[product]
        amounts = supply.delivered(self._last[order], slack) - supply.delivered(self._first[order], slack)
        covers: dict[object, Cover] = {}
        for index in sorted(np.flatnonzero(amounts > slack).tolist(), key=lambda index: supply.sources[index].period):
            source = supply.sources[index]
            key = (source.line, source.run) if source.kind == "run" else source
            first, before = covers.get(key, Cover(source, 0.0))
            covers[key] = Cover(first, before + float(amounts[index]))
        return list(covers.values())

    def orders_of(self, line: int, run: int, product: int) -> list[int]:
        """Those that a run of `product` helps to cover, in the order in which it does."""
        if product not in self._supplies:
            return []
        orders, slack = self._queue.members[product], self._slack[product]
        served = np.zeros(len(orders), bool)
        for low, high in self._supplies[product].levels_of(line, run):
            served |= np.minimum(self._last[orders], high) - np.maximum(self._first[orders], low) > slack
        return [int(order) for order in orders[served]]


@lru_cache(maxsize=4)
def order_status(evaluation: Evaluation) -> OrderStatus:
    return OrderStatus(evaluation)


def _queue(problem: Problem) -> _Queue:
    orders = problem.orders
    product = np.array([order.product for order in orders], np.int64)
    period = np.array([-1 if order.period is None else order.period for order in orders], np.int64)
    quantity = np.array([order.quantity for order in orders], np.float64)
    times = {due: to_axis(due) if isinstance(due, datetime) else 0.0 for due in {order.due for order in orders}}
    due = np.array([times[order.due] for order in orders], np.float64)
    ranked = np.lexsort((due, period, product))
    ranked = ranked[period[ranked] >= 0]
    members = {
        int(product[own[0]]): own for own in np.split(ranked, np.flatnonzero(np.diff(product[ranked])) + 1) if len(own)
    }
    end = np.zeros(len(orders))
    for index, own in members.items():
        sums = np.append(0, quantity[own].cumsum())
        owed = max(-problem.products[index].opening_stock, 0) * (period[own] == 0)
        end[own] = sums[1:] - sums[period[own].searchsorted(period[own])] + owed
    hold = _DAY * np.array([each.hold_days for each in problem.products], np.float64)[product]
    return _Queue(product, period, quantity, due, hold, end, members)
