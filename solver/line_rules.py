"""The rules that a line's runs must keep. Each is one function, called from `RUN_RULES` or `PERIOD_RULES`."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.breach import exceeds, figure
from solver.changeovers import Opening
from solver.plan import Run
from solver.problem import Line, Problem, Rate
from solver.tolerances import NEGLIGIBLE

Complaints = Iterator[tuple[str, str]]
"""The rule's name, and what is wrong."""


class RunInPlace(NamedTuple):
    problem: Problem
    line: Line
    rate: Rate
    run: Run
    opening: Opening
    previous_period: int

    @property
    def min_lot(self) -> float:
        return 0.0 if self.opening.under_way else self.rate.min_lot


def time_order(place: RunInPlace) -> Complaints:
    lots = place.run.lots
    if lots[0].period < place.previous_period or any(
        a.period >= b.period for a, b in zip(lots, lots[1:], strict=False)
    ):
        yield "order", "is out of time order"
    if any(not (lot.quantity >= -NEGLIGIBLE and lot.setup_time >= -NEGLIGIBLE) for lot in lots):
        yield "negative", "has a negative quantity or setup time"


def changeover(place: RunInPlace) -> Complaints:
    source, needed = place.opening.source, place.opening.changeover
    if needed is None:
        if source == place.run.product:
            yield "forbidden", "follows a run of the same product with no cleaning defined between them; join the two"
        elif source is not None:
            yield "forbidden", f"may not follow {place.problem.products[source].name}"
        return
    done, early = 0.0, False
    for lot in place.run.lots:
        done += lot.setup_time
        early = early or (exceeds(lot.quantity, 0) and exceeds(needed.time, done))
    if exceeds(abs(done - needed.time), 0):
        unit = place.problem.time_unit
        yield "changeover", f"has {figure(done)} {unit} of changeover but needs {figure(needed.time)}"
    elif early:
        yield "changeover", "makes product before its changeover is complete"


def lot_size(place: RunInPlace) -> Complaints:
    quantity, rate = place.run.quantity, place.rate
    if exceeds(place.min_lot, quantity):
        yield "min lot", f"makes {figure(quantity)}, below the min lot of {figure(rate.min_lot)}"
    if exceeds(quantity, rate.max_lot):
        yield "max lot", f"makes {figure(quantity)}, above the max lot of {figure(rate.max_lot)}"
    if rate.lot_multiple and not place.opening.under_way:
        batches = quantity / rate.lot_multiple
        if exceeds(abs(batches - round(batches)), 0):
            yield "lot multiple", f"makes {figure(quantity)}, not a multiple of {figure(rate.lot_multiple)}"


def strict_periods(place: RunInPlace) -> Complaints:
    first, *rest = place.run.lots
    if place.problem.strict_periods and rest:
        split_lot = exceeds(place.min_lot, first.quantity) and not exceeds(place.min_lot, place.run.quantity)
        if split_lot or exceeds(sum(lot.setup_time for lot in rest), 0):
            yield "strict periods", "does not fit its changeover and min lot into one period"


def shutdown(place: RunInPlace) -> Complaints:
    lots = place.run.lots
    if any(lots[0].period <= period <= lots[-1].period for period in place.line.shutdowns):
        yield "shutdown", "continues through a shutdown"


def capacity(problem: Problem, line: Line, period: int, used: float, lots: int) -> Complaints:
    if exceeds(used, line.capacity[period]):
        yield "capacity", f"needs {figure(used)} {problem.time_unit} but has {figure(line.capacity[period])}"


def max_lots(problem: Problem, line: Line, period: int, used: float, lots: int) -> Complaints:
    if line.max_lots is not None and lots > line.max_lots:
        yield "max lots", f"has {lots} lots but may have {line.max_lots}"


RUN_RULES = (time_order, changeover, lot_size, strict_periods, shutdown)
PERIOD_RULES = (capacity, max_lots)
