"""Steady runs in the annealer. Each segment is then a run of its own."""

from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.kernels.editing import edit
from solver.best.native.kernels.lookups import edge
from solver.best.native.records import NONE, Record, State
from solver.tolerances import LP_NOISE


@kernel
def follow_on(state: State, machine: Record, index: int) -> bool:
    """Rows follow each other from their period's start, so a run that goes on into the next period may really be
    earlier than its place. Sets that `lead` from the segment on. False if a pinned run would move."""
    segments = state.segments
    index = segments[index].next if index == machine.head else index
    while segments[index].previous != machine.head:
        before = segments[segments[index].previous]
        if before.first_period != before.last_period or before.last_period != segments[index].first_period:
            break
        index = segments[index].previous
    before, last = segments[segments[index].previous], segments[machine.last_edited]
    reached = before.end - before.lead
    until = last.first_period if machine.last_edited == machine.tail else segments[last.next].first_period
    while index != machine.tail and segments[index].first_period <= until:
        segment, lead = segments[index], 0.0
        if segment.first_period == segment.making_period:
            lead = max(segment.start - max(reached, edge(state, machine, segment.first_period)), 0.0)
        reached = segment.end - lead
        if segment.making_period == segment.last_period or lead <= machine.tolerance:
            lead = 0.0
        if abs(lead - segment.lead) > 1e-3 * machine.tolerance:
            if segment.pinned and not state.search[0].loading and abs(lead - segment.lead) > machine.tolerance:
                return False
            edit(state, index).lead = lead
            until = max(until, segment.last_period)
        index = segment.next
    return True


@inlined
def may_begin_there(state: State, machine: Record, segment: Record) -> bool:
    """A first run of the starting product is spared the lot rules only in the first period that has time."""
    if not (machine.steady and segment.under_way) or segment.first_period <= machine.first_open:
        return True
    rate = state.rates[segment.rate]
    batches = segment.quantity / rate.multiple if rate.multiple > 0 else 0.0
    return bool(segment.quantity >= rate.least_lot and abs(batches - int(batches + 0.5)) < LP_NOISE)


@inlined
def short_rows(state: State, segment: Record) -> int:
    """How many of its rows make something for a few minutes only."""
    if not segment.alive or segment.product == NONE:
        return 0
    machine, count = state.machines[segment.machine], 0
    since, until = segment.start + segment.setup - segment.lead, segment.end - segment.lead
    for period in range(segment.making_period, segment.last_period + 1):
        time = min(until, edge(state, machine, period + 1)) - max(since, edge(state, machine, period))
        count += 4 * machine.tolerance < time < state.search[0].few_minutes
    return count
