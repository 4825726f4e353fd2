"""Steps that several moves share: choosing an amount or a place, and cutting a product's lots anew."""

from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.kernels.editing import below, chance, edit, insert, is_free, resize, transfer
from solver.best.native.kernels.lookups import (
    cheapest_place,
    edge,
    first_ending_after,
    latest_end,
    needed_by,
    siblings,
    small_offset,
)
from solver.best.native.records import NONE, State


@inlined
def some_of(state: State, quantity: float) -> float:
    draw = 0.2 + 0.8 * chance(state)
    return quantity * draw * draw * draw


@inlined
def period_near(state: State, machine_index: int, period: int, reach: int) -> int:
    machine = state.machines[machine_index]
    offset = small_offset(state, reach) if chance(state) < 0.75 else 0
    return int(min(max(period + offset, machine.first_period), machine.last_period))


@inlined
def time_in(state: State, machine_index: int, period: int) -> float:
    opens = edge(state, state.machines[machine_index], period)
    return opens + chance(state) * (edge(state, state.machines[machine_index], period + 1) - opens)


@kernel
def other_of_product(state: State, index: int) -> int:
    earlier, later, _ = siblings(state, index)
    other = earlier if later == NONE or (earlier != NONE and chance(state) < 0.5) else later
    if chance(state) < 0.2:
        product = state.products[state.segments[index].product]
        other = product.first_segment + below(state, product.used)
    return other if other != NONE and other != index and state.segments[other].alive else NONE


@kernel
def place_for(state: State, rate: int, period: int) -> int:
    """The segment to put a new one before; a segment that fills the whole period is cut in two for it."""
    machine_index = state.rates[rate].machine
    time = time_in(state, machine_index, period)
    index = first_ending_after(state, machine_index, period, time)
    segment = state.segments[index]
    if not is_free(segment) or segment.making_period == segment.last_period or chance(state) < 0.5:
        return cheapest_place(state, rate, rate, period)
    if chance(state) < 0.5:
        time = edge(state, state.machines[machine_index], period + 1)
    rest = -resize(state, index, -min((segment.end - time) / state.rates[segment.rate].pace, segment.quantity * 0.999))
    if rest <= 0:
        return NONE
    second = insert(state, segment.rate, segment.next, rest, segment.due)
    if second != NONE:
        state.segments[second].when, state.segments[second].first_period = segment.when, period
        segment.when = period
    return second


@kernel
def give_away(state: State, index: int, to_earlier: bool) -> float:
    """Adds the segment's quantity to the product's segment before or after it. Returns what was taken."""
    earlier, later, _ = siblings(state, index)
    heir = earlier if (to_earlier and earlier != NONE) or later == NONE else later
    if heir == NONE or not is_free(state.segments[heir]):
        return 0.0
    given = resize(state, heir, state.segments[index].quantity)
    if heir == earlier and chance(state) < 0.5:
        state.segments[heir].due += given * state.rates[state.segments[heir].rate].pace
    return given


@kernel
def open_segment(state: State, rate: int, before: int, period: int, quantity: float, refit: bool) -> bool:
    """A new segment for that period. With `refit` it takes over what earlier ones make for it."""
    machine = state.machines[state.rates[rate].machine]
    index = insert(state, rate, before, quantity, edge(state, machine, period + 1))
    if index == NONE:
        return False
    segment = state.segments[index]
    segment.when = period + 0.5
    earlier, later, supplied = siblings(state, index)
    least = 0.0 if state.segments[segment.previous].rate == rate else state.rates[rate].least_lot
    if refit:
        if earlier != NONE:
            surplus = supplied - needed_by(state, segment.product, period - 1, period)
            if surplus > 0:
                supplied -= transfer(state, earlier, index, max(surplus, least - quantity))
        if later != NONE:
            until = state.segments[later].making_period - 1
            lacking = max(needed_by(state, segment.product, until, period) - supplied, least) - segment.quantity
            if lacking > 0:
                transfer(state, later, index, lacking)
    if segment.quantity <= state.products[segment.product].slack:
        segment.opens_run = chance(state) < 0.1  # an empty segment goes, unless it is to bridge two changeovers
    elif chance(state) < 0.7:
        segment.due = latest_end(state, index, supplied, period)
    return True


@kernel
def take_over(state: State, index: int, period: int) -> bool:
    """The product's segment before this one makes just what is needed before that period; this one the rest."""
    earlier, _, supplied = siblings(state, index)
    if earlier == NONE or period >= state.stock.shape[1]:
        return False
    since = min(state.segments[earlier].making_period, period)
    return (
        transfer(state, earlier, index, supplied - needed_by(state, state.segments[index].product, period - 1, since))
        > 0
    )


@kernel
def make_due(state: State, index: int, since: int) -> None:
    edit(state, index).due = latest_end(state, index, siblings(state, index)[2], since)
