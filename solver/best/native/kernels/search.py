"""The kernels that Python calls."""

import numpy as np

from solver.best.native.kernels.components import follow_with_components
from solver.best.native.kernels.costing import cost_change, keep_move, restock, storage_change, undo_move
from solver.best.native.kernels.decorators import kernel
from solver.best.native.kernels.editing import below, chance, insert
from solver.best.native.kernels.memory import by_reference
from solver.best.native.kernels.moves import make_move
from solver.best.native.kernels.profiles import close_profiles, profile_change
from solver.best.native.kernels.timing import settle
from solver.best.native.records import EARLIER, NONE, WAYS, Records, State
from solver.problem import Ints

_RIPPLING = 0.25
"""The share of the moves that put later cleanings off."""


@kernel
def recost(arrays: State) -> float:
    """Costs all stock anew."""
    state: State = by_reference(arrays)
    search = state.search[0]
    for keep in (False, True):  # only the first pass tells the profiles of purchases
        for index in range(len(state.products)):
            product = state.products[index]
            product.first_changed, product.last_changed = 0, state.stock.shape[1]
            search.cost += keep * restock(state, index, keep)
            product.last_changed = NONE
        search.cost += keep * storage_change(state, keep)
    search.cost += profile_change(state)
    close_profiles(state, True)
    return float(search.cost)


@kernel
def load(arrays: State, pieces: Records) -> bool:
    """Appends the pieces to their empty machines. False if they do not fit."""
    state: State = by_reference(arrays)
    state.search[0].loading = True
    for piece in pieces:
        tail = state.machines[state.rates[piece.rate].machine].tail
        segment = state.segments[insert(state, piece.rate, tail, piece.quantity, piece.due)]
        segment.lock_period, segment.tied, segment.begin_by = piece.lock_period, piece.tied, piece.begin_by
        segment.opens_run, segment.pinned, segment.wants_cleaning = True, piece.pinned, piece.wants_cleaning
    if not settle(state, EARLIER):
        return False
    state.search[0].loading = False
    state.search[0].cost += cost_change(state, np.inf)
    return keep_move(state)


@kernel
def anneal(arrays: State, moves: Records, roulette: Ints, temperature: float, count: int) -> float:
    """Tries `count` moves of the kinds drawn from the roulette, and adds to each kind's tries and gain."""
    state: State = by_reference(arrays)
    search = state.search[0]
    for _ in range(count):
        kind = roulette[below(state, len(roulette))]
        change, most = np.inf, -temperature * np.log(1 - chance(state))
        search.ripples = search.cleans and chance(state) < _RIPPLING
        if make_move(state, kind // WAYS):
            if search.follows and chance(state) < 0.5:
                follow_with_components(state)
            if settle(state, kind % WAYS):
                change = cost_change(state, most)
        moves[kind].tries += 1 + search.journal_length / 8
        if change <= most and keep_move(state):
            search.cost += change
            moves[kind].gain += min(abs(change), 3 * temperature)
        else:
            undo_move(state)
    return float(search.cost)
