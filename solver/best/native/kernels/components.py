"""Takes the lots of a product's components along when a move changes its own."""

import numpy as np

from solver.best.native.kernels.decorators import kernel
from solver.best.native.kernels.editing import chance, is_free, remove, resize
from solver.best.native.kernels.lookups import any_rate, cheapest_place
from solver.best.native.kernels.steps import open_segment, time_in
from solver.best.native.records import JOURNAL, NONE, State

_MOST_STAGES = 5


@kernel
def follow_with_components(state: State) -> None:
    """More first and less after, so that a lot which gets both is not stopped by its min lot."""
    search, done = state.search[0], 0
    for _ in range(_MOST_STAGES):
        edited = search.journal_length + 0
        for sign in (1.0, -1.0):
            for position in range(done, edited):
                old, new = state.journal[position], state.segments[state.touched[JOURNAL, position]]
                stays = old.alive and new.alive and old.when == new.when
                if new.product == NONE or (stays and sign * (new.quantity - old.quantity) <= 0):
                    continue
                if stays:
                    _change_parts(state, new.product, new.when, new.quantity - old.quantity, False)
                elif sign > 0 and new.alive:
                    _change_parts(state, new.product, new.when, new.quantity, chance(state) < 0.4)
                elif sign < 0 and old.alive:
                    _change_parts(state, old.product, old.when, -old.quantity, False)
        done = edited


@kernel
def _change_parts(state: State, parent: int, when: float, change: float, anew: bool) -> None:
    for index in range(state.products[parent].first_part, state.products[parent].end_part):
        part = state.parts[index]
        if state.products[part.component].option_count == 0 or change == 0:
            continue
        feeder, units = _feeder(state, part.component, when), change * part.quantity
        if units > 0 and (anew or feeder == NONE):
            rate = any_rate(state, part.component)
            machine = state.machines[state.rates[rate].machine]
            period = min(max(int(when), machine.first_period), machine.last_period)
            before = cheapest_place(state, rate, rate, period)
            if before != NONE and open_segment(state, rate, before, period, units, False):
                opened = state.segments[state.segments[before].previous]
                opened.due = (
                    min(opened.due, time_in(state, opened.machine, period)) if chance(state) < 0.5 else opened.due
                )
        elif feeder != NONE and -units >= 0.999 * state.segments[feeder].quantity:
            remove(state, feeder)
        elif feeder != NONE:
            resize(state, feeder, units)


@kernel
def _feeder(state: State, component: int, when: float) -> int:
    """Its last free segment that is about done by then, or else its first."""
    product, best, least = state.products[component], NONE, np.inf
    for index in range(product.first_segment, product.first_segment + product.used):
        segment = state.segments[index]
        if segment.alive and is_free(segment):
            distance = when - segment.when if segment.when <= when else 20 * (segment.when - when)
            if distance < least:
                best, least = index, distance
    return best
