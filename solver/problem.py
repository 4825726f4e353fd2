"""What is to be planned, with every spreadsheet notion already resolved.

Products, lines and periods are referred to by their position in the problem.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
PeriodLabel = str | int | float | datetime


@dataclass(frozen=True)
class Product:
    name: str
    demand: tuple[float, ...]
    holding_cost: float = 0.0
    opening_stock: float = 0.0
    external_cost: tuple[float, ...] | None = None
    """Price by period, infinite where it cannot be bought; None if it never can."""
    backlog_cost: float | None = None
    """None if it cannot be late."""
    safety_stock: float = 0.0
    safety_cost: float = 0.0
    max_stock: float = math.inf
    shelf_life: int | None = None
    family: str | None = None
    """A label for display; the changeover matrices are already by product."""


@dataclass(frozen=True)
class Rate:
    """How one line makes one product."""

    time_per_unit: float
    min_lot: float = 1.0
    unit_cost: float = 0.0
    max_lot: float = math.inf
    lot_multiple: float | None = None


class Changeover(NamedTuple):
    time: float
    cost: float


NO_CHANGEOVER = Changeover(0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Changeovers:
    """Setup matrices over `products`, row = left and column = started; an infinite entry forbids the pair.

    A positive time on the diagonal is the cleaning between two runs of a product with a max lot.
    Lines with the same matrices may share one object.
    """

    products: tuple[int, ...]
    time: Floats
    cost: Floats

    @cached_property
    def position(self) -> dict[int, int]:
        return {product: index for index, product in enumerate(self.products)}

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Changeovers)
            and self.products == other.products
            and np.array_equal(self.time, other.time)
            and np.array_equal(self.cost, other.cost)
        )

    def __hash__(self) -> int:
        return hash(self.products)


@dataclass(frozen=True)
class Line:
    name: str
    capacity: tuple[float, ...]
    rates: Mapping[int, Rate]
    """By product; the line makes these and no others."""
    changeovers: Changeovers
    """Covers at least the products in `rates` and the starting product."""
    starting_product: int | None = None
    max_lots: int | None = None
    idle_cost: float = 0.0
    restart: Changeover | None = None
    """Where given, a period with no capacity clears the setup and the next run pays this."""
    working_times: tuple[tuple[datetime, datetime], ...] | None = None
    """Sorted, disjoint spans that add up to `capacity`; None spreads capacity evenly over each period."""

    def changeover(self, source: int | None, target: int) -> Changeover | None:
        """What starting a new run of `target` takes after a run of `source`, or None if that is forbidden."""
        if source is None:
            return NO_CHANGEOVER
        matrices = self.changeovers
        row, column = matrices.position[source], matrices.position[target]
        time, cost = float(matrices.time[row, column]), float(matrices.cost[row, column])
        if math.isinf(time) or math.isinf(cost):
            return None
        if source == target and (time <= 0 or math.isinf(self.rates[target].max_lot)):
            return None
        return Changeover(time, cost)

    @cached_property
    def shutdowns(self) -> tuple[int, ...]:
        """The periods that end a run and clear the setup."""
        if self.restart is None:
            return ()
        return tuple(period for period, time in enumerate(self.capacity) if time == 0)


@dataclass(frozen=True)
class Problem:
    products: tuple[Product, ...]
    lines: tuple[Line, ...]
    periods: tuple[PeriodLabel, ...]
    """The Demand sheet's headers."""
    strict_periods: bool = False
    storage_limit: float = math.inf
    time_unit: str = "hours"
    period_dates: tuple[datetime, ...] | None = None
    """Where periods are dates: each period's start, then the end of the horizon."""
    frozen_periods: int = 0
    """A solve that is given a plan to start from leaves this many of its first periods alone."""
    period_weights: tuple[float, ...] | None = None
    """The share of the holding, backlog and safety cost that each period bears; None means all of it."""

    def period_name(self, period: int) -> str:
        label = self.periods[period]
        if isinstance(label, datetime):
            return label.strftime("%Y-%m-%d")
        return label if isinstance(label, str) else f"period {label:g}"

    # Read-only arrays, [product] or [product, period].

    @cached_property
    def demand(self) -> Floats:
        return _frozen([product.demand for product in self.products])

    @cached_property
    def opening_stock(self) -> Floats:
        return _frozen([product.opening_stock for product in self.products])

    @cached_property
    def holding_cost(self) -> Floats:
        return _frozen([product.holding_cost for product in self.products])

    @cached_property
    def backlog_cost(self) -> Floats:
        """Infinite where the product cannot be late."""
        return _frozen([math.inf if p.backlog_cost is None else p.backlog_cost for p in self.products])

    @cached_property
    def external_cost(self) -> Floats:
        never = (math.inf,) * len(self.periods)
        return _frozen([product.external_cost or never for product in self.products])

    @cached_property
    def safety_stock(self) -> Floats:
        return _frozen([product.safety_stock for product in self.products])

    @cached_property
    def safety_cost(self) -> Floats:
        return _frozen([product.safety_cost for product in self.products])

    @cached_property
    def holding_price(self) -> Floats:
        return self._by_period(self.holding_cost)

    @cached_property
    def backlog_price(self) -> Floats:
        return self._by_period(self.backlog_cost)

    @cached_property
    def safety_price(self) -> Floats:
        return self._by_period(self.safety_cost)

    def _by_period(self, costs: Floats) -> Floats:
        return _frozen(np.outer(costs, self.period_weights or np.ones(len(self.periods))))

    @cached_property
    def held_until(self) -> Floats:
        """What holding a unit costs from the horizon's start to the start of each period."""
        return _frozen(self.holding_price.cumsum(axis=1) - self.holding_price)

    @cached_property
    def safety_target(self) -> Floats:
        return _frozen(np.outer(self.safety_stock, np.ones(len(self.periods))))

    @cached_property
    def opening_left(self) -> Floats:
        """What is left of the opening stock at each period's end when nothing is made or bought."""
        return _frozen(np.maximum(self.opening_stock[:, None] - self.demand.cumsum(axis=1), 0))

    @cached_property
    def stock_limit(self) -> Floats:
        """The most closing stock that max stock and shelf life allow."""
        limit = np.empty_like(self.demand)
        for index, product in enumerate(self.products):
            limit[index] = product.max_stock
            life = product.shelf_life
            if life is not None and life < len(self.periods):
                due = self.demand[index].cumsum()
                applies = len(due) - life
                limit[index, :applies] = np.minimum(limit[index, :applies], due[life:] - due[:applies])
        return _frozen(np.maximum(limit, self.opening_left))

    @cached_property
    def storage_room(self) -> Floats:
        """The most stock of all products together, by period."""
        return _frozen(np.maximum(self.storage_limit, self.opening_left.sum(axis=0)))


def _frozen(values: object) -> Floats:
    array = np.array(values, dtype=np.float64)
    array.setflags(write=False)
    return array
