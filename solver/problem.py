"""What is to be planned, with every spreadsheet notion already resolved.

Products, lines and periods are referred to by their position in the problem.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import accumulate
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.scheduling.clock import SECONDS, LineClock, joined, to_axis
from solver.shifts import Offers, OptionalShift, ShiftKey, seconds_in_periods
from solver.tolerances import NEGLIGIBLE, SLIVER, UNSEEN

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
PeriodLabel = str | int | float | datetime
_MOST_VARIANTS = 8


class Component(NamedTuple):
    product: int
    quantity: float
    """For each good unit made."""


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
    priority: float = 1.0
    """How many times a short unit counts."""
    days_of_cover: float = 0.0
    receipts: tuple[float, ...] | None = None
    """Supply that is already on its way, by period."""
    components: tuple[Component, ...] = ()
    wait: float = 0.0
    """How long a made unit rests before another product may use it, in the problem's time unit."""
    description: str = ""
    unit: str = ""
    scrap: float = field(default=0.0, compare=False)
    """A label for messages; the rates and the components' quantities already allow for it."""
    min_purchase: float = 0.0
    purchase_multiple: float | None = None
    lead_time: float = 0.0
    """Days from ordering to having it. `external_cost` already allows for it."""
    hold_days: int = 0
    """Before output may ship. `demand` is already due that much earlier."""
    attributes: tuple[tuple[str, str], ...] = ()
    """Labels for display: each column that Changeover rules names, with its value here, which may be blank."""
    period_weights: tuple[float, ...] | None = None
    """In place of the problem's, where its prices are by the week, the others' by the period, and periods differ."""
    units_per_pallet: float | None = None
    """A label for run lists."""

    @property
    def bought_in_lots(self) -> bool:
        return bool(self.min_purchase or self.purchase_multiple)


class Expiring(NamedTuple):
    """The part of a stock lot that no demand takes in time. It is no part of the opening stock."""

    product: int
    quantity: float
    expires: datetime
    lot: str = ""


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


class Cleaning(NamedTuple):
    every: float
    """The most production time between two."""
    time: float
    cost: float
    running: float = 0.0
    """Production time since the last one, as the plan begins."""

    def lengthened(self, changeover: Changeover) -> Changeover:
        """A shorter changeover, made into a cleaning."""
        return Changeover(self.time, max(changeover.cost, self.cost))


@dataclass(frozen=True, eq=False)
class Changeovers:
    """Setup matrices over `products`, row = left and column = started; an infinite entry forbids the pair.

    A positive time on the diagonal is the cleaning between two runs of a product with a max lot.
    Lines with the same matrices may share one object.
    """

    products: tuple[int, ...]
    time: Floats
    cost: Floats
    names: tuple[str, ...] = ()
    named: NDArray[np.int16] | None = None
    """For each pair, the position in `names` of the rule that sets its time, or -1."""

    @cached_property
    def position(self) -> dict[int, int]:
        return {product: index for index, product in enumerate(self.products)}

    def name(self, source: int, target: int) -> str:
        index = -1 if self.named is None else self.named[self.position[source], self.position[target]]
        return self.names[index] if index >= 0 else ""

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Changeovers)
            and self.products == other.products
            and np.array_equal(self.time, other.time)
            and np.array_equal(self.cost, other.cost)
            and self.names == other.names
            and np.array_equal(np.asarray(self.named), np.asarray(other.named))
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
    """Sorted, disjoint spans that hold `capacity`; None spreads capacity evenly over each period."""
    on_shifts: bool = False
    """`working_times` are the clock's. Otherwise they only say on which days the capacity lies."""
    steady: bool = False
    """A run does not stand idle. So after idle time a product may follow itself, as a new run."""
    cleaning: Cleaning | None = None
    offers: Offers | None = None
    """Its optional shifts. `capacity` and `working_times` include those that are worked; see `Problem.working`."""
    under_way: bool = False
    """It is making its starting product. A solve leaves that run of the plan to start from as it is."""
    shifts: tuple[tuple[str, tuple[tuple[float, float], ...]], ...] = field(default=(), compare=False)
    """Labels for run lists: each weekly shift's name, and its parts between breaks, in seconds from Monday 00:00."""

    def changeover(self, source: int | None, target: int) -> Changeover | None:
        """What starting a new run of `target` takes after a run of `source`, or None if that is forbidden."""
        if source is None or (source == target and self.steady and math.isinf(self.rates[target].max_lot)):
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


class Order(NamedTuple):
    """A customer's order. Its quantity is already part of the product's demand."""

    number: str
    product: int
    due: PeriodLabel
    period: int | None
    """None where it is due after the horizon, and so is no demand."""
    quantity: float
    customer: str = ""


@dataclass(frozen=True)
class Need:
    during: Literal["changeover", "production", "run"]
    count: float = 1.0
    line: int | None = None
    products: frozenset[int] | None = None
    """None means any, for the line too."""


@dataclass(frozen=True)
class Resource:
    """A crew or a tool."""

    name: str
    count: float
    needs: tuple[Need, ...] = ()

    def needed(self, line: int, product: int, *during: str) -> float:
        here = (need for need in self.needs if need.during in during and need.line in (None, line))
        return sum(need.count for need in here if need.products is None or product in need.products)


class Claim(NamedTuple):
    """How many of a crew or tool one run takes while it changes over, while it makes, and throughout."""

    resource: int
    changing: float
    making: float
    holding: float


@dataclass(frozen=True, eq=False)
class Commitments:
    """What the floor already expects of the near periods, and the price of changing that."""

    made: Floats
    """[product, near period]"""
    unit_price: Floats
    """By product, for each unit more or less."""
    changeovers: frozenset[tuple[int, int, int | None, int]]
    """(line, period, source, target)"""
    changeover_price: float
    """For each other one."""
    late_weight: float = 1.0
    """How many times the cost of lateness counts against these prices."""


@dataclass(frozen=True)
class Problem:
    products: tuple[Product, ...]
    lines: tuple[Line, ...]
    periods: tuple[PeriodLabel, ...]
    """The Demand sheet's headers; a period that is planned by day gives way to its days."""
    strict_periods: bool = False
    storage_limit: float = math.inf
    time_unit: str = "hours"
    period_dates: tuple[datetime, ...] | None = None
    """Where periods are dates: each period's start, then the end of the horizon."""
    frozen_periods: int = 0
    """A solve that is given a plan to start from leaves this many of its first periods alone."""
    period_weights: tuple[float, ...] | None = None
    """The share of the holding, backlog and safety cost that each period bears; None means all of it."""
    period_columns: tuple[int, ...] | None = None
    """Where some are days: the workbook's period that each lies in, counting from 0."""
    whole_units: bool = False
    priced_in_time: bool = False
    """The workbook has no costs, so every cost is line time."""
    orders: tuple[Order, ...] = ()
    """In sheet order. No method looks at them."""
    resources: tuple[Resource, ...] = ()
    commitments: Commitments | None = None
    """Only the search of a calm re-plan has them."""
    plan_from: datetime | None = None
    """A label. The periods and the lines' time already begin there."""
    expiring: tuple[Expiring, ...] = ()
    frozen_until: datetime | None = None
    """A solve leaves the rows that begin before this as they are, and puts nothing ahead of them."""

    @property
    def steady_runs(self) -> bool:
        return any(line.steady for line in self.lines)

    @property
    def has_run_rules(self) -> bool:
        """Steady runs or cleanings, which no model by period can spell out."""
        return any(line.steady or line.cleaning for line in self.lines)

    @cached_property
    def optional_shifts(self) -> dict[ShiftKey, OptionalShift]:
        """By line, then in time order."""
        offered = ((index, line.offers.shifts) for index, line in enumerate(self.lines) if line.offers)
        return {(index, shift.start): shift for index, shifts in offered for shift in shifts}

    @cached_property
    def worked_shifts(self) -> frozenset[ShiftKey]:
        worked = ((index, line.offers.worked) for index, line in enumerate(self.lines) if line.offers)
        return frozenset((index, start) for index, starts in worked for start in starts)

    @cached_property
    def undecided_shifts(self) -> tuple[ShiftKey, ...]:
        undecided = ((index, line.offers.undecided) for index, line in enumerate(self.lines) if line.offers)
        return tuple((index, start) for index, starts in undecided for start in sorted(starts))

    def working(self, shifts: frozenset[ShiftKey]) -> "Problem":
        """The same plant, with the time of just those optional shifts. A plan is laid out in `working(plan.shifts)`."""
        shifts = frozenset(key for key in shifts if key in self.optional_shifts)
        if shifts == self.worked_shifts:
            return self
        variants = self._variants
        if (variant := variants.get(shifts)) is None:
            if len(variants) >= _MOST_VARIANTS:
                variants.clear()
            lines = tuple(self._line_working(index, shifts) for index in range(len(self.lines)))
            variant = variants[shifts] = replace(self, lines=lines)
        return variant

    def _line_working(self, index: int, shifts: frozenset[ShiftKey]) -> Line:
        line, worked = self.lines[index], frozenset(start for own, start in shifts if own == index)
        if line.offers is None or worked == line.offers.worked:
            return line
        offers, spans = replace(line.offers, worked=worked, undecided=frozenset()), line.offers.spans_of(worked)
        added = zip(offers.regular_capacity, seconds_in_periods(spans, self.period_dates or ()), strict=True)
        capacity = tuple(regular + seconds / self.axis_unit for regular, seconds in added)
        return replace(
            line, capacity=capacity, working_times=tuple(joined(offers.regular_times + spans)), offers=offers
        )

    @cached_property
    def _variants(self) -> dict[frozenset[ShiftKey], "Problem"]:
        return {}

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_variants"}

    @property
    def cost_unit(self) -> str:
        return self.time_unit if self.priced_in_time else "money"

    @property
    def columns(self) -> tuple[int, ...]:
        return self.period_columns or tuple(range(len(self.periods)))

    @cached_property
    def period_edges(self) -> tuple[float, ...]:
        """Where each period starts, then where the horizon ends, on the axis of `solver.scheduling.clock`."""
        if self.period_dates:
            return tuple(map(to_axis, self.period_dates))
        lengths = (max(times) for times in zip(*(line.capacity for line in self.lines), strict=True))
        return (0.0, *accumulate(lengths))

    @cached_property
    def clocks(self) -> tuple[LineClock, ...]:
        dated = bool(self.period_dates)
        return tuple(LineClock(line.capacity, line.working_times, self.period_edges, dated) for line in self.lines)

    @property
    def axis_unit(self) -> float:
        """One time unit on that axis. A unit with no clock meaning counts as an hour."""
        return SECONDS.get(self.time_unit, 3600.0) if self.period_dates else 1.0

    @property
    def grace(self) -> float:
        """Shorter overlaps on it are rounding: a second, where periods are dates."""
        return 1.0 if self.period_dates else SLIVER

    @cached_property
    def claims(self) -> tuple[dict[int, list[Claim]], ...]:
        """By line and product, on the crews and tools that it needs."""

        def of(line: int, product: int) -> list[Claim]:
            every = (
                Claim(index, *(pool.needed(line, product, during) for during in ("changeover", "production", "run")))
                for index, pool in enumerate(self.resources)
            )
            return [claim for claim in every if any(claim[1:])]

        return tuple({product: of(index, product) for product in line.rates} for index, line in enumerate(self.lines))

    @cached_property
    def timed(self) -> bool:
        """Lines depend on each other, so when a row starts is a decision."""
        return bool(self.component_order) or any(resource.needs for resource in self.resources)

    @cached_property
    def parents(self) -> tuple[tuple[Component, ...], ...]:
        """By product, those that use it, each with the quantity that one of its units takes."""
        users: list[list[Component]] = [[] for _ in self.products]
        for parent, product in enumerate(self.products):
            for component, quantity in product.components:
                users[component].append(Component(parent, quantity))
        return tuple(map(tuple, users))

    @cached_property
    def component_order(self) -> tuple[int, ...]:
        """The products that others use, each after all that use it."""
        users = {product: [parent for parent, _ in parents] for product, parents in enumerate(self.parents) if parents}
        return tuple(product for product in TopologicalSorter(users).static_order() if product in users)

    @property
    def scrap_uses_components(self) -> bool:
        return any(product.scrap and product.components for product in self.products)

    @cached_property
    def has_stock_limits(self) -> bool:
        return bool(np.isfinite(self.stock_limit).any() or self.storage_limit < math.inf)

    def consumed(self, made: Floats) -> Floats:
        """What making that uses of each product; both are [product, period]."""
        used = np.zeros_like(made)
        for component in self.component_order:
            for parent, quantity in self.parents[component]:
                used[component] += quantity * made[parent]
        return used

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
    def made_products(self) -> frozenset[int]:
        """Those that some line can make."""
        return frozenset(product for line in self.lines for product in line.rates)

    @cached_property
    def has_demand(self) -> NDArray[np.bool_]:
        """By product: it has demand of its own, or opens with a backlog."""
        return np.asarray(self.demand.any(axis=1) | (self.opening_stock < 0))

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
    def must_be_bought(self) -> NDArray[np.bool_]:
        """Where demand may not be short. A purchase in lots might overfill a store, so its product is exempt."""
        in_lots = np.array([product.bought_in_lots for product in self.products])
        return np.asarray(np.isfinite(self.external_cost) & ~in_lots[:, None])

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
        usual = self.period_weights or (1.0,) * len(self.periods)
        return _frozen(costs[:, None] * np.array([product.period_weights or usual for product in self.products]))

    @cached_property
    def held_until(self) -> Floats:
        """What holding a unit costs from the horizon's start to the start of each period."""
        return _frozen(self.holding_price.cumsum(axis=1) - self.holding_price)

    @cached_property
    def priority(self) -> Floats:
        return _frozen([product.priority for product in self.products])

    @cached_property
    def receipts(self) -> Floats:
        return _frozen([product.receipts or (0.0,) * len(self.periods) for product in self.products])

    @cached_property
    def gross_demand(self) -> Floats:
        """Demand, and what making all demand in its own period would use."""
        gross = self.demand.copy()
        for component in self.component_order:
            gross[component] += sum(quantity * gross[parent] for parent, quantity in self.parents[component])
        return _frozen(gross)

    @cached_property
    def position(self) -> Floats:
        """Stock less backlog at each period's end when nothing is made, bought or lost."""
        return _frozen(self.opening_stock[:, None] + (self.receipts - self.demand).cumsum(axis=1))

    @cached_property
    def opening_left(self) -> Floats:
        """What is left of opening stock and receipts at each period's end when nothing is made or bought."""
        return _frozen(self.position - np.minimum(np.minimum.accumulate(self.position, axis=1), 0))

    @cached_property
    def day_edges(self) -> Floats:
        """In days where periods are dates, else in periods."""
        if self.period_dates is None:
            return np.arange(len(self.periods) + 1.0)
        return np.array([(date - self.period_dates[0]) / timedelta(days=1) for date in self.period_dates])

    def demand_ahead(self, product: int, days: float | Floats) -> Floats:
        """By period, the demand of so many days after its end. Past the horizon it goes on at its mean rate."""
        edges, due = self.day_edges, np.append(0, self.demand[product].cumsum())
        until = edges[1:] + days
        ahead = np.interp(until, edges, due) + due[-1] * np.maximum(until / edges[-1] - 1, 0)
        return np.asarray(np.maximum(ahead - due[1:], 0))

    @cached_property
    def safety_target(self) -> Floats:
        target = np.outer(self.safety_stock, np.ones(len(self.periods)))
        for index, product in enumerate(self.products):
            if product.days_of_cover:
                target[index] = np.maximum(target[index], self.demand_ahead(index, product.days_of_cover))
        return _frozen(target)

    def fresh_limit(self, product: int) -> Floats:
        """By period, the closing stock that would be sold within its shelf life."""
        if (life := self.products[product].shelf_life) is None:
            return np.full(len(self.periods), math.inf)
        columns = np.array(self.columns)
        ends = self.day_edges[np.searchsorted(columns, np.arange(columns[-1] + 1), side="right")]
        fresh = self.demand_ahead(product, ends[np.minimum(columns + life, columns[-1])] - ends[columns])
        return np.where(columns + life <= columns[-1], fresh, math.inf)

    @cached_property
    def stock_limit(self) -> Floats:
        """The closing stock that max stock and shelf life allow, before rounding to whole units."""
        limit = [np.minimum(product.max_stock, self.fresh_limit(index)) for index, product in enumerate(self.products)]
        return _frozen(np.maximum(limit, self.opening_left))

    @cached_property
    def storage_room(self) -> Floats:
        """The same for all products together, by period."""
        return _frozen(np.maximum(self.storage_limit, self.opening_left.sum(axis=0)))

    @cached_property
    def unit_margin(self) -> Floats:
        """By how much stock may pass its limits, so that whole units can meet a demand that is not whole."""
        if not self.whole_units:
            return _frozen(np.zeros_like(self.demand))
        # Nearer to 1, a solver's tolerance would let a whole unit through. So it is nearer only where meeting
        # all demand, or buying each period's as it comes, leaves that much over.
        margin, level = np.maximum(_fraction(self.position), 1 - UNSEEN), self.opening_stock
        for period, prices in enumerate(self.external_cost.T):
            level = level + self.receipts[:, period] - self.demand[:, period]
            level = np.where(np.isinf(prices) & np.isinf(self.backlog_cost), np.maximum(level, 0), level)
            margin[:, period] = np.maximum(margin[:, period], _fraction(level))
            level = np.where(np.isfinite(prices) & (level < 0), _fraction(level), level)
        return _frozen(np.maximum.accumulate(margin, axis=1))

    @cached_property
    def most_stock(self) -> Floats:
        """What the rules allow. A search aims at `stock_limit`, which leaves it room to round."""
        return _frozen(self.stock_limit + self.unit_margin)

    @cached_property
    def most_stored(self) -> Floats:
        return _frozen(self.storage_room + self.unit_margin.sum(axis=0))


def _fraction(values: Floats) -> Floats:
    return np.asarray(values - np.floor(values + NEGLIGIBLE))


def _frozen(values: object) -> Floats:
    array = np.array(values, dtype=np.float64)
    array.setflags(write=False)
    return array
