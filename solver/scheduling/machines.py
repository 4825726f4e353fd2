"""A machine is a line from one shutdown to the next. Each machine's sequence is independent of the others'."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from solver.plan import Run, Runs
from solver.problem import NO_CHANGEOVER, Changeover, Floats, Line, Problem, Rate
from solver.tolerances import ROUNDING


@dataclass(frozen=True, eq=False)
class Machine:
    """A slot is a position in `products`. The slot `len(products)` is the origin: set up for none of them."""

    index: int
    """Of the line."""
    line: Line
    periods: range
    products: tuple[int, ...]
    setup_time: Floats
    """[source slot, target slot], infinite where forbidden. Machines with equal matrices share them."""
    setup_cost: Floats
    origin_time: Floats
    origin_cost: Floats
    first_slot: int
    """The setup at the machine's start: the origin, or a product whose run is under way."""

    @property
    def origin(self) -> int:
        return len(self.products)

    @property
    def origin_product(self) -> int | None:
        return None if self.periods.start else self.line.starting_product

    @cached_property
    def slot(self) -> dict[int, int]:
        return {product: slot for slot, product in enumerate(self.products)}

    @cached_property
    def rates(self) -> tuple[Rate, ...]:
        return tuple(self.line.rates[product] for product in self.products)

    @cached_property
    def pace(self) -> Floats:
        return np.array([rate.time_per_unit for rate in self.rates])

    @cached_property
    def min_lot(self) -> Floats:
        return np.array([rate.min_lot for rate in self.rates])

    @cached_property
    def least_lot(self) -> Floats:
        """The min lot, rounded up to the lot multiple."""
        return np.array([least_lot(rate) for rate in self.rates])

    @cached_property
    def longest_changeover(self) -> float:
        return max(float(times[times < math.inf].max(initial=0.0)) for times in (self.setup_time, self.origin_time))

    def changeover(self, source: int, target: int) -> Changeover:
        if source == self.origin:
            return Changeover(float(self.origin_time[target]), float(self.origin_cost[target]))
        return Changeover(float(self.setup_time[source, target]), float(self.setup_cost[source, target]))

    def own_runs(self, runs: Runs) -> list[Run]:
        return [run for run in runs[self.index] if run.lots[0].period in self.periods]


def least_lot(rate: Rate) -> float:
    multiple = rate.lot_multiple
    return math.ceil(rate.min_lot / multiple - ROUNDING) * multiple if multiple else rate.min_lot


def greatest_lot(rate: Rate) -> float:
    multiple = rate.lot_multiple
    return (
        math.floor(rate.max_lot / multiple + ROUNDING) * multiple
        if multiple and rate.max_lot < math.inf
        else rate.max_lot
    )


def whole_rate(problem: Problem, rate: Rate) -> Rate:
    """With whole units, the lot rules that say the same in whole numbers."""
    if not problem.whole_units:
        return rate
    most = rate.max_lot if math.isinf(rate.max_lot) else float(math.floor(rate.max_lot + ROUNDING))
    multiple = rate.lot_multiple and whole_multiple(rate.lot_multiple)
    return Rate(rate.time_per_unit, float(math.ceil(rate.min_lot - ROUNDING)), rate.unit_cost, most, multiple)


def whole_multiple(multiple: float) -> float:
    return float(Fraction(multiple).limit_denominator(10**6).numerator)


def rate_between_cleanings(line: Line, rate: Rate) -> Rate:
    """With no greater max lot than the line can make from one cleaning to the next."""
    if line.cleaning is None:
        return rate
    return replace(rate, max_lot=min(rate.max_lot, line.cleaning.every / rate.time_per_unit))


def machines_of(problem: Problem) -> list[Machine]:
    matrices: dict[object, tuple[Floats, Floats]] = {}
    return [
        machine
        for index, line in enumerate(problem.lines)
        if line.rates
        for machine in _machines(index, line, matrices)
    ]


def runs_by_line(problem: Problem, machines: Sequence[Machine], machine_runs: Sequence[Sequence[Run]]) -> Runs:
    lines: list[list[Run]] = [[] for _ in problem.lines]
    for machine, runs in zip(machines, machine_runs, strict=True):
        lines[machine.index] += runs
    return tuple(map(tuple, lines))


def _machines(index: int, line: Line, matrices: dict[object, tuple[Floats, Floats]]) -> Iterator[Machine]:
    products = tuple(sorted(line.rates))
    rates = [rate_between_cleanings(line, line.rates[product]) for product in products]
    no_lot_fits = np.array([least_lot(rate) > rate.max_lot * (1 + ROUNDING) for rate in rates])
    cleaned = np.array([line.changeover(product, product) not in (None, NO_CHANGEOVER) for product in products])
    # The line's own cleaning lets the other products with a max lot follow themselves.
    again = np.flatnonzero(~cleaned & ~no_lot_fits & [line.rates[product].max_lot < math.inf for product in products])
    key = id(line.changeovers), products, no_lot_fits.tobytes(), cleaned.tobytes(), again.tobytes(), line.cleaning
    if key not in matrices:
        positions = [line.changeovers.position[product] for product in products]
        time, cost = (matrix[np.ix_(positions, positions)] for matrix in (line.changeovers.time, line.changeovers.cost))
        forbidden = np.isinf(time) | np.isinf(cost) | np.diag(~cleaned) | no_lot_fits
        matrices[key] = np.where(forbidden, np.inf, time), np.where(forbidden, np.inf, cost)
        if line.cleaning:
            matrices[key][0][again, again], matrices[key][1][again, again] = line.cleaning.time, line.cleaning.cost
    for before, after in pairwise([-1, *line.shutdowns, len(line.capacity)]):
        if after - before == 1:
            continue
        start = line.starting_product
        under_way = before < 0 and start is not None and start in line.rates
        first = [line.restart if before >= 0 else None if under_way else line.changeover(start, p) for p in products]
        origin = np.array([changeover or (np.inf, np.inf) for changeover in first], dtype=np.float64)
        origin[no_lot_fits] = np.inf
        first_slot = products.index(start) if under_way else len(products)
        yield Machine(
            index, line, range(before + 1, after), products, *matrices[key], origin[:, 0], origin[:, 1], first_slot
        )
