"""Finding segments and places, and working out what a product needs."""

import numpy as np

from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.kernels.editing import below, chance, changeover, is_free
from solver.best.native.records import NONE, Record, State
from solver.tolerances import ROUNDING

_BLOCK_REACH = 7
"""Segments to either side."""


@inlined
def any_product(state: State) -> int:
    return int(state.rates[state.movable[below(state, len(state.movable))]].product)


@kernel
def any_segment(state: State) -> int:
    """A free segment at random, in the periods where moves begin, or NONE."""
    last = state.search[0].last_period
    for _ in range(6 * state.stock.shape[1] // (last + 1)):
        product = state.products[any_product(state)]
        index = product.first_segment + below(state, product.used)
        segment = state.segments[index]
        if segment.alive and is_free(segment) and segment.first_period <= last:
            return int(index)
    return NONE


@inlined
def small_offset(state: State, reach: float) -> int:
    """A whole number other than 0, mostly small, up to about `reach` either way."""
    draw = 2 * chance(state) - 1
    return int(reach * draw * draw * draw + np.sign(draw))


@kernel
def step(state: State, index: int, count: int) -> int:
    """The segment `count` places on, or back; stops at the machine's first and last."""
    for _ in range(abs(count)):
        other = state.segments[index].next if count > 0 else state.segments[index].previous
        if state.segments[other].product == NONE:
            break
        index = other
    return index


@inlined
def any_rate(state: State, product: int) -> int:
    record = state.products[product]
    return int(state.options[record.first_option + below(state, record.option_count)]) if record.option_count else NONE


@inlined
def rate_on(state: State, product: int, machine: int) -> int:
    record = state.products[product]
    for option in range(record.first_option, record.first_option + record.option_count):
        if state.rates[state.options[option]].machine == machine:
            return int(state.options[option])
    return NONE


@inlined
def edge(state: State, machine: Record, period: int) -> float:
    return float(state.line_periods[machine.line, period].edge)


@kernel
def first_ending_after(state: State, machine_index: int, period: int, time: float) -> int:
    """The first segment of the machine that ends after a time in that period, or the machine's tail."""
    machine, segments = state.machines[machine_index], state.segments
    index = state.line_periods[machine.line, period].nearby
    if not segments[index].alive or segments[index].machine != machine_index:
        index = machine.head
    while index != machine.tail and (index == machine.head or segments[index].end <= time):
        index = segments[index].next
    while segments[index].previous != machine.head and segments[segments[index].previous].end > time:
        index = segments[index].previous
    return int(index)


@kernel
def cheapest_place(state: State, first_rate: int, last_rate: int, period: int) -> int:
    """The segment in that period before which products from `first_rate` to `last_rate` fit with least changeover."""
    machine_index = state.rates[first_rate].machine
    machine = state.machines[machine_index]
    opens, closes = edge(state, machine, period), edge(state, machine, period + 1)
    index = first_ending_after(state, machine_index, period, opens)
    best, least = NONE, np.inf
    while True:
        following = state.segments[index]
        source = state.segments[following.previous].rate
        added = _effort(state, source, first_rate)
        if index != machine.tail:
            added += _effort(state, last_rate, following.rate) - _effort(state, source, following.rate)
        added += abs(added) * chance(state) * 0.5 + chance(state) * ROUNDING
        if added < least:
            best, least = index, added
        if index == machine.tail or following.start >= closes - machine.tolerance:
            return best
        index = following.next


@inlined
def _effort(state: State, source_rate: int, target_rate: int) -> float:
    return 0.0 if source_rate == target_rate else float(changeover(state, source_rate, target_rate).effort)


@kernel
def block_around(state: State, index: int) -> tuple[int, int]:
    """The first and last of some free segments in a row: one alone, a few, or all that cheap changeovers join."""
    segments, first, last = state.segments, index, index
    kind = chance(state)
    if kind < 0.35:
        return first, last
    if kind < 0.5:
        for _ in range(1 + below(state, 3)):
            if is_free(segments[segments[last].next]):
                last = segments[last].next
        return first, last
    machine = state.machines[segments[index].machine]
    dear = (
        _effort(state, machine.first_rate + below(state, machine.rate_count), segments[index].rate) * 0.9
        if kind > 0.6
        else 0.0
    )
    for _ in range(_BLOCK_REACH):
        before, after = segments[segments[first].previous], segments[segments[last].next]
        if is_free(before) and _effort(state, before.rate, segments[first].rate) <= dear:
            first = segments[first].previous
        if is_free(after) and _effort(state, segments[last].rate, after.rate) <= dear:
            last = segments[last].next
    return first, last


@kernel
def siblings(state: State, index: int) -> tuple[int, int, float]:
    """The product's segments just before and after this one, on any line, and all that is made before it."""
    own = state.segments[index]
    product = state.products[own.product]
    earlier, later, earlier_when, later_when, supplied = NONE, NONE, -np.inf, np.inf, product.opening
    for other in range(product.first_segment, product.first_segment + product.used):
        segment = state.segments[other]
        if segment.alive and other != index:
            if segment.when <= own.when:
                supplied += segment.quantity
                if segment.when > earlier_when:
                    earlier, earlier_when = other, segment.when
            elif segment.when < later_when:
                later, later_when = other, segment.when
    return earlier, later, supplied


@inlined
def needed_by(state: State, product: int, period: int, since: int) -> float:
    """What must have been made to end `period` on the safety stock, less what was bought or lost before `since`."""
    needed = state.stock[product, max(period, 0)].target
    if period >= 0:
        needed += state.stock[product, period].demand_so_far
    return float(needed - (state.stock[product, since - 1].filled if since > 0 else 0.0))


@kernel
def latest_end(state: State, index: int, supplied: float, since: int) -> float:
    """When the segment must end for its units to be on time from `since` on, given what is `supplied` before it."""
    segment = state.segments[index]
    machine, pace = state.machines[segment.machine], state.rates[segment.rate].pace
    slack, latest = state.products[segment.product].slack, edge(state, machine, machine.last_period + 1)
    for period in range(since, machine.last_period + 1):
        if edge(state, machine, period + 1) >= latest:
            break
        lacking = needed_by(state, segment.product, period, since) - supplied
        if lacking > slack:
            latest = min(latest, edge(state, machine, period + 1) + max(segment.quantity - lacking, 0.0) * pace)
    return latest
