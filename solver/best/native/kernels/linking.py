"""Brings the edited segments' changeovers, cleanings and lot sizes up to date."""

import numpy as np

from solver.best.native.kernels.cleaning import is_needed, making_time, past_the_shutdown
from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.kernels.editing import changeover, edit, is_free, remove
from solver.best.native.records import JOURNAL, NONE, Record, State
from solver.tolerances import LP_NOISE, TINY


@kernel
def relink(state: State) -> bool:
    """Also drops empty segments. False if a rule is broken."""
    search = state.search[0]
    for position in range(search.journal_length):
        index = state.touched[JOURNAL, position]
        segment = state.segments[index]
        continues = segment.alive and is_free(segment) and not segment.opens_run
        if continues and segment.quantity <= state.products[segment.product].slack:
            remove(state, index)
    for position in range(search.journal_length):
        index = edited = state.touched[JOURNAL, position]
        while index != NONE and state.segments[index].alive:
            if state.segments[index].product == NONE:
                index = past_the_shutdown(state, index) if search.cleans else NONE
                continue
            segment = edit(state, index)
            lot_so_far, under_way, running = segment.lot_so_far, segment.under_way, segment.running
            if segment.wants_cleaning and segment.lock_period == NONE and not search.loading:
                segment.wants_cleaning = not (search.ripples and index != edited) and is_needed(state, segment)
            if not _join(state, segment):
                return False
            index = segment.next
            unchanged = lot_so_far == segment.lot_so_far and under_way == segment.under_way
            if (unchanged or state.segments[index].rate != segment.rate) and running == segment.running:
                break
    return True


@inlined
def _join(state: State, segment: Record) -> bool:
    """Continues the run before or opens a new one, and keeps the lot rules."""
    before, rate, machine = state.segments[segment.previous], state.rates[segment.rate], state.machines[segment.machine]
    same = before.rate == segment.rate
    goes_on = same and not segment.wants_cleaning
    if machine.steady:
        goes_on = goes_on and before.product == NONE and before.under_way
    segment.quantity = max(segment.quantity, 0.0)
    if segment.lock_period == NONE and not (
        goes_on
        and before.under_way
        and segment.quantity <= rate.max_lot - before.lot_so_far
        and before.running + making_time(state, segment) <= machine.clean_every
    ):
        if rate.multiple > 0:
            segment.quantity = np.ceil(segment.quantity / rate.multiple - LP_NOISE) * rate.multiple
        segment.quantity = min(segment.quantity, rate.greatest_lot)
    segment.opens_run = (
        not goes_on
        or before.lot_so_far + segment.quantity > rate.max_lot * (1 + TINY)
        or (segment.quantity > 0 and before.running + making_time(state, segment) > machine.clean_every)
    )
    segment.under_way = before.under_way and not segment.opens_run
    segment.setup, segment.cost, segment.source = 0.0, 0.0, before.rate
    if segment.opens_run:
        change = changeover(state, before.rate, segment.rate)
        segment.setup, segment.cost = change.time, change.cost
        if same and machine.steady and rate.max_lot == np.inf:
            segment.setup, segment.cost = 0.0, state.search[0].again_price
        if segment.lock_period == NONE:
            segment.quantity = max(segment.quantity, rate.least_lot)
    if machine.cleaning_time > 0:
        _clean(state, machine, before, segment)
    segment.lot_so_far = 0.0
    if rate.max_lot < np.inf:
        segment.lot_so_far = segment.quantity + (0.0 if segment.opens_run else before.lot_so_far)
    segment.cost += segment.quantity * rate.unit_cost - machine.idle_cost * length_of(state, segment)
    return bool(segment.setup < np.inf and not (segment.tied and (segment.opens_run or is_free(before))))


@inlined
def _clean(state: State, machine: Record, before: Record, segment: Record) -> None:
    """Lengthens its changeover, if a cleaning is wanted or due there."""
    making, same = making_time(state, segment), before.rate == segment.rate
    segment.wants_cleaning |= making > 0 and before.running + making > machine.clean_every
    if same and segment.opens_run and (segment.setup == np.inf or (before.product == NONE and before.under_way)):
        segment.setup, segment.cost, segment.wants_cleaning = 0.0, 0.0, True
    if segment.setup >= machine.cleaning_time * (1 - LP_NOISE):
        segment.cleaned, segment.wants_cleaning = True, False
    else:
        segment.cleaned = segment.wants_cleaning
        if segment.cleaned:
            segment.setup, segment.cost = machine.cleaning_time, max(segment.cost, machine.cleaning_cost)
    segment.running = making + (0.0 if segment.cleaned else before.running)


@inlined
def length_of(state: State, segment: Record) -> float:
    return float(segment.setup + making_time(state, segment))
