"""Cleanings in the annealer. One stays at its place on the line for as long as it is needed there."""

from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.kernels.editing import chance, edit
from solver.best.native.records import NONE, Record, State


@inlined
def making_time(state: State, segment: Record) -> float:
    return float(segment.quantity * state.rates[segment.rate].pace)


@kernel
def is_needed(state: State, segment: Record) -> bool:
    """Whether the line would run too long without the cleaning before this segment."""
    every = state.machines[segment.machine].clean_every
    running, index = state.segments[segment.previous].running + making_time(state, segment), segment.next
    while running <= every:
        other = state.segments[index]
        if other.product == NONE:
            head = state.machines[other.machine].next_head
            if head == NONE:
                return False
            index = state.segments[head].next
        elif other.cleaned or other.wants_cleaning:
            return False
        else:
            running, index = running + making_time(state, other), other.next
    return True


@kernel
def past_the_shutdown(state: State, index: int) -> int:
    """Hands the running time on from a machine's tail. Returns the segment that must hear of it, or NONE."""
    machine = state.machines[state.segments[index].machine]
    if index != machine.tail or machine.next_head == NONE:
        return NONE
    running = state.segments[state.segments[index].previous].running
    if state.segments[machine.next_head].running == running:
        return NONE
    edit(state, machine.next_head).running = running
    return int(state.segments[machine.next_head].next)


@kernel
def move_cleaning(state: State, index: int) -> bool:
    """The cleaning before or after a segment comes just before it instead."""
    segment, later = state.segments[index], chance(state) < 0.5
    if state.machines[segment.machine].cleaning_time == 0:
        return False
    if segment.wants_cleaning:
        edit(state, index).wants_cleaning = False
        return True
    other = index
    while state.segments[other].product != NONE and not state.segments[other].cleaned:
        other = state.segments[other].next if later else state.segments[other].previous
    if not state.segments[other].wants_cleaning:
        return False
    edit(state, other).wants_cleaning = False
    edit(state, index).wants_cleaning = True
    return True
