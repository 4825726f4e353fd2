"""The rows of a cell that keep lot sizes: min lot, max lot and lot multiple."""

import math
from typing import TYPE_CHECKING

from solver.best.lanes import greatest_lot
from solver.linear import Sum, scaled, term

if TYPE_CHECKING:
    from solver.best.tight_cell import Cell


def min_lots(cell: "Cell") -> None:
    """Unless periods are strict, the run that is open at a period's end may still owe part of its min lot."""
    model = cell.model
    for slot, made in cell.made.items():
        least = float((cell.lane.min_lot if cell.strict else cell.lane.least_lot)[slot])
        owed = cell.before.owed.get(slot)
        if least == 0 or (slot not in cell.starts and owed is None):
            continue
        if not cell.strict and slot in cell.after.setup and cell.period + 1 in cell.lane.periods:
            cell.after.owed[slot] = model.variable(unit=cell.unit(slot))
            model.row([(cell.after.owed[slot], 1), (cell.after.setup[slot], -least)], upper=0)
        due = term(cell.starts.get(slot), -least) + term(owed, -1) + term(cell.after.owed.get(slot), 1)
        model.row([(made, 1), *due], lower=0)


def max_lots_and_multiples(cell: "Cell") -> None:
    for slot, made in cell.made.items():
        rate = cell.lane.rates[slot]
        if cell.exact and (rate.lot_multiple or rate.max_lot < math.inf):
            _run_sizes(cell, slot)
        elif rate.max_lot < math.inf:
            _max_lot(cell, slot, made, rate.max_lot)


def _max_lot(cell: "Cell", slot: int, made: int, most: float) -> None:
    """Each start allows one more max lot; what the open run has used of its own is carried on."""
    used = None
    if slot in cell.after.setup:
        used = cell.after.lot_so_far[slot] = cell.model.variable(unit=cell.unit(slot))
        cell.model.row([(used, 1), (cell.after.setup[slot], -most)], upper=0)
    allowed = term(cell.before.setup.get(slot), most) + term(cell.starts.get(slot), most)
    left = term(cell.after.setup.get(slot), -most) + term(used, 1)
    cell.model.row([(made, -1), *term(cell.before.lot_so_far.get(slot), -1), *allowed, *left], lower=0)


def _run_sizes(cell: "Cell", slot: int) -> None:
    """Splits the quantity among the run carried in, the runs wholly inside, and the run left open."""
    model, lane, rate = cell.model, cell.lane, cell.lane.rates[slot]
    least, most = float(lane.least_lot[slot]), min(rate.max_lot, sum(lane.line.capacity) / rate.time_per_unit)
    head, inside, tail, closed, kept = (model.variable(unit=cell.unit(slot)) for _ in range(5))
    stays = model.variable(0, int(slot in cell.before.setup and slot in cell.after.setup), integer=True)
    closes = [*term(cell.before.setup.get(slot), 1), (stays, -1)]
    opens = [*term(cell.after.setup.get(slot), 1), (stays, -1)]
    wholly_inside = term(cell.starts.get(slot), 1) + scaled(opens, -1)
    under_way = cell.before.under_way if slot == lane.first_slot else None
    for count in (closes, opens, wholly_inside):
        model.row(count, lower=0)
    if slot in cell.starts:
        most_starts = model.upper[cell.starts[slot]]
        model.row([(cell.starts[slot], 1), (stays, most_starts)], upper=most_starts)
    model.equal([(head, 1), (inside, 1), (tail, 1), (cell.made[slot], -1)])
    model.equal([*term(cell.before.lot_so_far.get(slot), 1), (head, 1), (closed, -1), (kept, -1)])
    for part, count, largest in (
        (head, cell.carried_in(slot), most),
        (kept, [(stays, 1.0)], most),
        (tail, opens, most),
        (closed, closes, most),
        (inside, wholly_inside, min(greatest_lot(rate), most)),
    ):
        model.row([(part, 1), *scaled(count, -largest)], upper=0)
    model.row([(inside, 1), *scaled(wholly_inside, -least)], lower=0)
    model.row([(tail, 1), *scaled(opens, -rate.min_lot * cell.strict)], lower=0)
    _whole_batches(cell, slot, inside, None)
    _ends_a_run(cell, slot, closed, closes, under_way)
    if slot in cell.after.setup:
        so_far = cell.after.lot_so_far[slot] = model.variable(unit=cell.unit(slot))
        model.equal([(so_far, 1), (kept, -1), (tail, -1)])
        if under_way is not None:
            cell.after.under_way = model.variable(0, 1)
            for needed in (under_way, stays):
                model.row([(cell.after.under_way, 1), (needed, -1)], upper=0)
        if cell.period + 1 not in lane.periods:
            exempt = None if under_way is None else cell.after.under_way
            _ends_a_run(cell, slot, so_far, [(cell.after.setup[slot], 1)], exempt)


def _ends_a_run(cell: "Cell", slot: int, total: int, count: Sum, under_way: int | None) -> None:
    least = float(cell.lane.least_lot[slot])
    cell.model.row([(total, 1), *scaled(count, -least), *term(under_way, least)], lower=0)
    _whole_batches(cell, slot, total, under_way)


def _whole_batches(cell: "Cell", slot: int, total: int, under_way: int | None) -> None:
    if multiple := cell.lane.rates[slot].lot_multiple:
        beyond = [(total, 1.0), (cell.model.variable(integer=True), -multiple)]
        cell.model.row(beyond, lower=0)
        cell.model.row(beyond + term(under_way, -multiple), upper=0)
