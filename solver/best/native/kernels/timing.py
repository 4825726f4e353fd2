"""Settles the edited machines: once they are linked anew, their start and end times."""

import numpy as np

from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.kernels.editing import edit, resize
from solver.best.native.kernels.linking import length_of, relink
from solver.best.native.kernels.lookups import edge, small_offset, step
from solver.best.native.kernels.steady import follow_on, may_begin_there
from solver.best.native.records import EARLIER, JOURNAL, MACHINES, NEIGHBOUR, NONE, Record, State


@kernel
def settle(state: State, way: int) -> bool:
    """False if the edited machines break a rule."""
    if not relink(state):
        return False
    _find_edited_spans(state)
    if way == NEIGHBOUR:
        for position in range(state.search[0].touched_machines):
            _charge_a_neighbour(state, state.machines[state.touched[MACHINES, position]])
        if not relink(state):
            return False
        _find_edited_spans(state)
    for position in range(state.search[0].touched_machines):
        machine = state.machines[state.touched[MACHINES, position]]
        if way != EARLIER:
            _push_later(state, machine)
        if not _pull_earlier(state, machine):
            return False
        if machine.steady and not state.search[0].timed and not follow_on(state, machine, machine.first_edited):
            return False
    return True


@kernel
def _find_edited_spans(state: State) -> None:
    search, segments = state.search[0], state.segments
    forget_machines(state)
    for position in range(search.journal_length):
        index = state.touched[JOURNAL, position]
        segment = segments[index]
        machine = state.machines[segment.machine]
        if segment.alive:
            if machine.first_edited == NONE:
                machine.first_edited, machine.last_edited, machine.growth = index, index, 0.0
                state.touched[MACHINES, search.touched_machines] = segment.machine
                search.touched_machines += 1
            if segment.start < segments[machine.first_edited].start:
                machine.first_edited = index
            if segment.start > segments[machine.last_edited].start:
                machine.last_edited = index
    for position in range(search.journal_length):
        old, new = state.journal[position], segments[state.touched[JOURNAL, position]]
        if new.product != NONE:
            if old.alive:
                state.machines[old.machine].growth -= length_of(state, old)
            if new.alive:
                state.machines[new.machine].growth += length_of(state, new)
    # New segments have the start of the one they were put before, so starts alone do not give the order.
    for position in range(search.touched_machines):
        machine = state.machines[state.touched[MACHINES, position]]
        first, last = segments[machine.first_edited], segments[machine.last_edited]
        while machine.first_edited != machine.head and segments[first.previous].start >= first.start:
            machine.first_edited = first.previous
            first = segments[first.previous]
        while machine.last_edited != machine.tail and segments[last.next].start <= last.start:
            machine.last_edited = last.next
            last = segments[last.next]


@inlined
def forget_machines(state: State) -> None:
    search = state.search[0]
    for position in range(search.touched_machines):
        state.machines[state.touched[MACHINES, position]].first_edited = NONE
    search.touched_machines = 0


@kernel
def _charge_a_neighbour(state: State, machine: Record) -> None:
    if abs(machine.growth) > machine.tolerance:
        offset = small_offset(state, 8)
        index = step(state, machine.first_edited if offset < 0 else machine.last_edited, offset - np.sign(offset))
        if state.segments[index].product == NONE:
            index = step(state, index, -1 if index == machine.tail else 1)
        if state.segments[index].product != NONE:
            resize(state, index, -machine.growth / state.rates[state.segments[index].rate].pace)


@inlined
def _period_at(state: State, machine: Record, time: float, period: int) -> int:
    """The period in which something starting at that time starts, looking from `period`."""
    while period > machine.first_period and edge(state, machine, period) > time + machine.tolerance:
        period -= 1
    while period < machine.last_period and edge(state, machine, period + 1) <= time + machine.tolerance:
        period += 1
    return period


@inlined
def _unbroken(state: State, segment: Record) -> float:
    """The time from the segment's start that must lie in one period."""
    if state.search[0].strict and segment.opens_run:
        rate = state.rates[segment.rate]
        return float(segment.setup + rate.min_lot * rate.pace)
    return 0.0


@kernel
def _push_later(state: State, machine: Record) -> None:
    """Puts off due times, so that nothing before the edit has to move."""
    segments = state.segments
    index, passed = machine.first_edited, False
    time = (
        segments[index].end
        if index == machine.head
        else min(segments[index].start, segments[segments[index].previous].end)
    )
    while index != machine.tail:
        segment = segments[index]
        if index != machine.head:
            unbroken, period = _unbroken(state, segment), _period_at(state, machine, time, segment.first_period)
            while (
                period < machine.last_period and time + unbroken > edge(state, machine, period + 1) + machine.tolerance
            ):
                period += 1
                time = edge(state, machine, period)
            time += length_of(state, segment)
            if passed and time <= segment.end + machine.tolerance:
                return
            if passed:
                machine.last_edited = index
            if time > segment.due + machine.tolerance and segment.lock_period == NONE:
                edit(state, index).due = time
        passed = passed or index == machine.last_edited
        index = segment.next


@kernel
def _pull_earlier(state: State, machine: Record) -> bool:
    """Places each segment as late as it may be, from the last edited one back until nothing moves any more.

    That one becomes the machine's `first_edited`.
    """
    segments = state.segments
    index, passed = machine.last_edited, False
    while True:
        segment = segments[index]
        if index != machine.tail:
            following = segments[segment.next]
            limit = min(following.start, following.begin_by)
            if index == machine.head:
                machine.first_edited = index
                return _share_rows(state, machine, segment) and bool(limit >= segment.end - machine.tolerance)
            end = min(segment.due, limit)
            if segment.saved or end != segment.end:
                start = segment.start
                if not (_slide(state, machine, index, end) or _place(state, machine, edit(state, index), end)):
                    return False
                moved = abs(start - segment.start) > 1e-3 * machine.tolerance
            else:
                moved = False
            if not _share_rows(state, machine, segment):
                return False
            if passed and not moved:
                machine.first_edited = index
                return _share_rows(state, machine, segments[segment.previous])
        passed = passed or index == machine.first_edited
        index = segment.previous


@inlined
def _slide(state: State, machine: Record, index: int, end: float) -> bool:
    """Most segments that an edit pushes along stay within their period, which changes no cost."""
    segment, search = state.segments[index], state.search[0]
    start, period = end - (segment.end - segment.start), segment.last_period
    if segment.saved or segment.first_period != period or len(state.profiles):
        return False
    if (
        start < edge(state, machine, period)
        or end > edge(state, machine, period + 1)
        or start >= end - 2 * machine.tolerance
    ):
        return False
    slide = state.slides[search.slide_count]
    slide.segment, slide.start, slide.end = index, segment.start, segment.end
    search.slide_count += 1
    segment.start, segment.end = end - length_of(state, segment), end
    return True


@inlined
def _place(state: State, machine: Record, segment: Record, end: float) -> bool:
    length, unbroken = length_of(state, segment), _unbroken(state, segment)
    start = end - length
    period = _period_at(state, machine, start, segment.first_period)
    while start + unbroken > edge(state, machine, period + 1) + machine.tolerance and start >= edge(
        state, machine, machine.first_period
    ):
        start = edge(state, machine, period + 1) - unbroken
        end, period = start + length, _period_at(state, machine, start, period)
    last = _period_at(state, machine, end - 2 * machine.tolerance, segment.last_period)
    segment.start, segment.end, segment.first_period, segment.last_period = start, end, min(period, last), last
    segment.making_period = min(_period_at(state, machine, start + segment.setup, period), last)
    opens = edge(state, machine, last)
    segment.when = last + (end - opens) / (edge(state, machine, last + 1) - opens + machine.tolerance)
    if (segment.pinned and end < segment.due - machine.tolerance) or not may_begin_there(state, machine, segment):
        return False
    return bool(segment.lock_period == NONE or segment.making_period == segment.lock_period)


@inlined
def _share_rows(state: State, machine: Record, segment: Record) -> bool:
    """Notes whether the next segment adds to this one's last row, which it must not where either is locked."""
    if not machine.counts_rows or segment.next == machine.tail:
        return True
    following = state.segments[segment.next]
    shares = not following.opens_run and following.first_period == segment.last_period
    if shares != following.shares_row:
        edit(state, segment.next).shares_row = shares
    return not shares or bool(segment.lock_period == NONE and following.lock_period == NONE)
