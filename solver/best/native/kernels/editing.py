"""The few edits that all moves are made of. Each is journalled, so that a move can be taken back."""

import numpy as np

from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.kernels.memory import copy_record
from solver.best.native.records import JOURNAL, NONE, Record, Setups, State
from solver.tolerances import ROUNDING


@inlined
def chance(state: State | Setups) -> float:
    """Uniform in [0, 1), by xorshift*."""
    search = state.search[0]
    bits = search.random
    bits ^= bits >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    bits ^= bits >> np.uint64(27)
    search.random = bits
    return float((bits * np.uint64(2685821657736338717)) >> np.uint64(11)) * 2.0**-53


@inlined
def below(state: State | Setups, count: int) -> int:
    return int(chance(state) * count)


@inlined
def edit(state: State, index: int) -> Record:
    """The segment, ready to be changed."""
    segment = state.segments[index]
    if not segment.saved:
        search = state.search[0]
        copy_record(state.journal[search.journal_length], segment)
        state.touched[JOURNAL, search.journal_length] = index
        search.journal_length += 1
        segment.saved = True
    return segment


@inlined
def is_free(segment: Record) -> bool:
    """Neither a machine's end nor locked."""
    return bool(segment.product != NONE and segment.lock_period == NONE)


@inlined
def changeover(state: State, source_rate: int, target_rate: int) -> Record:
    return state.changeovers[state.rates[source_rate].row + state.rates[target_rate].slot]


@kernel
def remove(state: State, index: int) -> None:
    segment = edit(state, index)
    segment.alive = False
    edit(state, segment.previous).next = segment.next
    following = edit(state, segment.next)
    following.previous = segment.previous
    following.wants_cleaning |= segment.wants_cleaning and following.product != NONE


@kernel
def insert(state: State, rate: int, before: int, quantity: float, due: float) -> int:
    """The new segment, or NONE if the product has no room for another."""
    product = state.products[state.rates[rate].product]
    index = product.first_segment
    while index < product.first_segment + product.used and state.segments[index].alive:
        index += 1
    if index == product.first_segment + product.room:
        return NONE
    product.used = max(product.used, index + 1 - product.first_segment)
    segment, following = edit(state, index), edit(state, before)
    segment.previous, segment.next = following.previous, before
    edit(state, following.previous).next = index
    following.previous = index
    segment.alive, segment.machine, segment.rate = True, following.machine, rate
    segment.quantity, segment.due, segment.start, segment.end = quantity, due, following.start, following.start
    segment.setup, segment.lot_so_far, segment.opens_run, segment.shares_row = 0.0, NONE, False, False
    segment.first_period = segment.making_period = segment.last_period = following.first_period
    segment.when = following.first_period
    segment.lock_period, segment.tied, segment.begin_by = NONE, False, np.inf
    segment.lead, segment.running, segment.pinned, segment.cleaned, segment.wants_cleaning = (
        0.0,
        NONE,
        False,
        False,
        False,
    )
    if following.wants_cleaning and not state.search[0].loading and chance(state) < 0.5:
        segment.wants_cleaning, following.wants_cleaning = True, False
    return int(index)


@inlined
def least_quantity(state: State, segment: Record) -> float:
    return float(state.rates[segment.rate].least_lot) if segment.opens_run else 0.0


@kernel
def resize(state: State, index: int, change: float) -> float:
    """Changes the quantity as far as the lot rules let it, and returns the change."""
    segment = state.segments[index]
    if not (is_free(segment) and segment.alive):
        return 0.0
    rate = state.rates[segment.rate]
    if rate.multiple > 0:
        change = (np.ceil(change / rate.multiple - ROUNDING) or np.sign(change)) * rate.multiple
    change = min(max(change, least_quantity(state, segment) - segment.quantity), rate.greatest_lot - segment.quantity)
    edit(state, index).quantity += change
    return float(change)


@kernel
def transfer(state: State, source: int, target: int, quantity: float) -> float:
    """Moves as much of the quantity as the giver can spare, either way round."""
    if quantity < 0:
        source, target, quantity = target, source, -quantity
    if not (is_free(state.segments[source]) and is_free(state.segments[target])):
        return 0.0
    moved = -resize(state, source, -quantity)
    edit(state, target).quantity += moved
    return moved
