"""The kernels that Python calls."""

import numpy as np

from solver.best.anneal.costing import cost_change, keep_move, restock, storage_change, undo_move
from solver.best.anneal.editing import below, chance, insert
from solver.best.anneal.memory import by_reference
from solver.best.anneal.moves import make_move
from solver.best.anneal.state import NONE, State
from solver.best.anneal.timing import EARLIER, WAYS, settle
from solver.best.compiled import Records, entry
from solver.problem import Ints


@entry
def recost(arrays: State) -> None:
    """Costs all stock anew."""
    state: State = by_reference(arrays)
    search = state.search[0]
    for index in range(len(state.products)):
        product = state.products[index]
        product.first_changed, product.last_changed = 0, state.stock.shape[1]
        search.cost += restock(state, index, True)
        product.last_changed = NONE
    search.cost += storage_change(state, True)


@entry
def load(arrays: State, pieces: Records) -> bool:
    """Appends the pieces to their empty lanes. False if they do not fit."""
    state: State = by_reference(arrays)
    for piece in pieces:
        tail = state.lanes[state.rates[piece.rate].lane].tail
        segment = state.segments[insert(state, piece.rate, tail, piece.quantity, piece.due)]
        segment.lock_period, segment.tied, segment.begin_by = piece.lock_period, piece.tied, piece.begin_by
        segment.opens_run = True
    if not settle(state, EARLIER):
        return False
    state.search[0].cost += cost_change(state)
    return keep_move(state)


@entry
def anneal(arrays: State, moves: Records, deck: Ints, temperature: float, count: int) -> None:
    """Tries `count` moves of the kinds drawn from the deck, and adds to each kind's tries and gain."""
    state: State = by_reference(arrays)
    search = state.search[0]
    for _ in range(count):
        kind = deck[below(state, len(deck))]
        change = np.inf
        if make_move(state, kind // WAYS) and settle(state, kind % WAYS):
            change = cost_change(state)
        moves[kind].tries += 1 + search.journal_length / 8
        if change <= -temperature * np.log(1 - chance(state)) and keep_move(state):
            search.cost += change
            moves[kind].gain += min(abs(change), 3 * temperature)
        else:
            undo_move(state)
