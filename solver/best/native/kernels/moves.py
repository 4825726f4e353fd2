"""The moves. Each edits the machines around one segment and tells whether it found anything to do."""

from solver.best.native.kernels.cleaning import move_cleaning
from solver.best.native.kernels.decorators import kernel
from solver.best.native.kernels.editing import below, chance, edit, insert, is_free, remove, resize, transfer
from solver.best.native.kernels.lookups import (
    any_product,
    any_rate,
    any_segment,
    block_around,
    cheapest_place,
    edge,
    first_ending_after,
    needed_by,
    rate_on,
    siblings,
    small_offset,
    step,
)
from solver.best.native.kernels.steps import (
    give_away,
    make_due,
    open_segment,
    other_of_product,
    period_near,
    place_for,
    some_of,
    take_over,
    time_in,
)
from solver.best.native.records import NONE, Move, State


@kernel
def make_move(state: State, move: int) -> bool:
    if move == Move.ADD:
        return add(state)
    index = any_segment(state)
    if index == NONE:
        return False
    if move == Move.REORDER:
        return reorder(state, index)
    if move == Move.SWAP:
        return swap(state, index)
    if move in (Move.SHIFT.value, Move.CARRY.value, Move.COPY.value):
        return shift(state, index, move == Move.COPY, move != Move.CARRY)
    if move == Move.DROP:
        return drop(state, index)
    if move == Move.SPLIT:
        return split(state, index)
    if move == Move.HAND_OVER:
        return hand_over(state, index)
    if move == Move.CHANGE_SIZE:
        return change_size(state, index)
    if move == Move.CLEAN:
        return move_cleaning(state, index)
    return retime(state, index)


@kernel
def reorder(state: State, index: int) -> bool:
    """A block jumps over a few of its neighbours."""
    segments = state.segments
    first, last = block_around(state, index)
    offset = small_offset(state, 12)
    far = step(state, last if offset > 0 else first, offset)
    if far in (first, last):
        return False
    before = segments[far].next if offset > 0 else far
    due = segments[far].end if offset > 0 and chance(state) < 0.5 else 0.0
    backwards = chance(state) < 0.1
    while True:
        following = segments[first].next
        rate, quantity, own_due = segments[first].rate, segments[first].quantity, segments[first].due
        remove(state, first)
        placed = insert(state, rate, before, quantity, max(own_due, due))
        before = placed if backwards else before
        if first == last:
            return True
        first = following


@kernel
def swap(state: State, index: int) -> bool:
    """Two segments change places, on one line or across two."""
    one = state.segments[index]
    other_index = step(state, index, small_offset(state, 12))
    if chance(state) < 0.3:
        machine_index = state.rates[any_rate(state, one.product)].machine
        period = period_near(state, machine_index, one.last_period, 2)
        other_index = first_ending_after(state, machine_index, period, time_in(state, machine_index, period))
    other = state.segments[other_index]
    if not is_free(other) or other.product == one.product:
        return False
    one_rate, other_rate = rate_on(state, one.product, other.machine), rate_on(state, other.product, one.machine)
    if one_rate == NONE or other_rate == NONE:
        return False
    one_quantity, other_quantity, one_due, other_due = one.quantity, other.quantity, one.due, other.due
    kind = chance(state)
    if kind < 0.7 or one.machine != other.machine:
        one_due, other_due = other_due, one_due
    if kind < 0.2:
        one_quantity = other.quantity * state.rates[other.rate].pace / state.rates[one_rate].pace
        other_quantity = one.quantity * state.rates[one.rate].pace / state.rates[other_rate].pace
    placed = insert(state, one_rate, other_index, one_quantity, one_due)
    other_placed = insert(state, other_rate, index, other_quantity, other_due)
    if placed == NONE or other_placed == NONE:
        return False
    remove(state, index)
    remove(state, other_index)
    state.segments[placed].when, state.segments[other_placed].when = other.when, one.when
    if kind > 0.45 and kind < 0.7:
        take_over(state, placed, state.segments[placed].first_period)
        take_over(state, other_placed, state.segments[other_placed].first_period)
    return True


@kernel
def shift(state: State, index: int, keep: bool, refit: bool) -> bool:
    """A block goes to another period or line, or is made there once more. With `refit`, its lots are cut anew."""
    segments = state.segments
    first, last = block_around(state, index)
    machine_index = (
        segments[index].machine
        if chance(state) < 0.6
        else state.rates[any_rate(state, segments[index].product)].machine
    )
    first_rate, last_rate = (
        rate_on(state, segments[first].product, machine_index),
        rate_on(state, segments[last].product, machine_index),
    )
    if first_rate == NONE or last_rate == NONE:
        return False
    period = period_near(state, machine_index, segments[index].last_period, 6)
    before = cheapest_place(state, first_rate, last_rate, period)
    member, count = first, 1
    while member != before and member != last:
        member, count = segments[member].next, count + 1
    if member == before or before == NONE or (keep and segments[last].next == before):
        return False
    period = min(period, segments[before].first_period)
    for _ in range(count):
        old, first = first, segments[first].next
        rate = rate_on(state, segments[old].product, machine_index)
        if rate == NONE:
            continue
        quantity = 0.0
        if not keep:
            quantity = segments[old].quantity
            if refit:
                quantity -= give_away(state, old, True)
            remove(state, old)
        if not open_segment(state, rate, before, period, quantity, refit):
            return False
    return True


@kernel
def drop(state: State, index: int) -> bool:
    """A block goes; what it made is made by other runs of its products, or not at all."""
    first, last = block_around(state, index)
    kind = chance(state)
    while True:
        following = state.segments[first].next
        if kind < 0.9:
            give_away(state, first, kind < 0.7)
        remove(state, first)
        if first == last:
            return True
        first = following


@kernel
def add(state: State) -> bool:
    """A new run of any product in any period, next to cheap neighbours or in the middle of a long segment."""
    rate = any_rate(state, any_product(state))
    machine_index = state.rates[rate].machine
    machine = state.machines[machine_index]
    first, last = machine.first_period, min(machine.last_period, state.search[0].last_period)
    if last < first:
        return False
    period = first + below(state, last + 1 - first)
    before = place_for(state, rate, period)
    if before == NONE:
        return False
    period = min(period, state.segments[before].first_period)
    product, quantity = state.rates[rate].product, 0.0
    if chance(state) < 0.4:
        until = min(period + below(state, 4), state.stock.shape[1] - 1)
        filled_before = state.stock[product, period - 1].filled if period else 0.0
        quantity = state.stock[product, until].filled - filled_before - min(state.stock[product, until].level, 0.0)
    return open_segment(state, rate, before, period, quantity, quantity <= 0)


@kernel
def split(state: State, index: int) -> bool:
    """Part of a segment is made somewhere else."""
    segment = state.segments[index]
    rate = segment.rate if chance(state) < 0.6 else any_rate(state, segment.product)
    period = period_near(state, state.rates[rate].machine, segment.last_period, 6)
    part = segment.quantity * chance(state)
    if chance(state) < 0.7:
        until = min(segment.making_period + below(state, 4), state.stock.shape[1] - 1)
        part = needed_by(state, segment.product, until, segment.making_period) - siblings(state, index)[2]
        part = part if period <= segment.making_period else segment.quantity - part
    if part <= 0 or part >= segment.quantity:
        return False
    part = -resize(state, index, -max(part, state.rates[rate].least_lot))
    before = place_for(state, rate, period)
    if part <= 0 or before == NONE:
        return False
    if not open_segment(state, rate, before, min(period, state.segments[before].first_period), part, False):
        return False
    if chance(state) < 0.5:
        make_due(state, index, segment.making_period)
    return True


@kernel
def hand_over(state: State, index: int) -> bool:
    """Quantity moves between two segments of a product."""
    segment = state.segments[index]
    if chance(state) < 0.5:
        return take_over(state, index, segment.making_period + (chance(state) < 0.3))
    other = other_of_product(state, index)
    return other != NONE and transfer(state, index, other, some_of(state, segment.quantity)) > 0


@kernel
def change_size(state: State, index: int) -> bool:
    """A quantity changes: at random, or so that the stock runs out just at the end of a later period."""
    segment = state.segments[index]
    change = some_of(state, segment.quantity) * (1 if chance(state) < 0.5 else -1)
    if chance(state) < 0.5:
        periods = state.stock.shape[1]
        until = periods - 1 if chance(state) < 0.2 else min(segment.last_period + below(state, 4), periods - 1)
        cell = state.stock[segment.product, until]
        lost = cell.filled - (
            state.stock[segment.product, segment.last_period - 1].filled if segment.last_period else 0.0
        )
        change = cell.target - cell.level + lost
    return resize(state, index, change) != 0


@kernel
def retime(state: State, index: int) -> bool:
    """A block becomes due just in time, or at the end of a period nearby; where lines are timed, at any time."""
    if state.search[0].timed and chance(state) < 0.6:
        segment = edit(state, index)
        machine, draw = state.machines[segment.machine], 2 * chance(state) - 1
        length = edge(state, machine, segment.last_period + 1) - edge(state, machine, segment.last_period)
        segment.due = segment.end + 0.5 * length * draw * draw * draw
        return True
    first, last = block_around(state, index)
    machine_index = state.segments[index].machine
    period = period_near(state, machine_index, state.segments[index].last_period, 2)
    just_in_time = chance(state) < 0.5
    while True:
        if just_in_time:
            make_due(state, first, min(period, state.segments[first].making_period))
        else:
            edit(state, first).due = edge(state, state.machines[machine_index], period + 1)
        if first == last:
            return True
        first = state.segments[first].next
