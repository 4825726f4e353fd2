"""The two kernels that Python calls."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.best.anneal.costing import cost_change, keep_move, restock, storage_change, undo_move
from solver.best.anneal.editing import chance, insert
from solver.best.anneal.moves import make_move
from solver.best.anneal.memory import by_reference
from solver.best.anneal.state import NONE, State
from solver.best.anneal.timing import EARLIER, WAYS, settle
from solver.best.compiled import entry


@entry
def load(arrays: State, pieces: NDArray[Any]) -> bool:
    """Appends the pieces to their empty lanes and costs the whole. False if they do not fit."""
    state: State = by_reference(arrays)
    search = state.search[0]
    for index in range(len(state.products)):
        product = state.products[index]
        product.first_changed, product.last_changed = 0, state.stock.shape[1]
        search.cost += restock(state, index, True)
        product.last_changed = NONE
    search.cost += storage_change(state, True)
    for piece in pieces:
        tail = state.lanes[state.rates[piece.rate].lane].tail
        segment = state.segments[insert(state, piece.rate, tail, piece.quantity, piece.due)]
        segment.lock_period, segment.tied, segment.begin_by = piece.lock_period, piece.tied, piece.begin_by
        segment.opens_run = True
    if not settle(state, EARLIER):
        return False
    search.cost += cost_change(state)
    keep_move(state)
    return bool(search.cost < np.inf)


@entry
def anneal(arrays: State, moves: NDArray[Any], temperature: float, count: int) -> None:
    """Tries `count` moves, drawn by their thresholds, and adds to each kind's tries and gain."""
    state: State = by_reference(arrays)
    search = state.search[0]
    for _ in range(count):
        draw, kind = chance(state), 0
        while moves[kind].threshold < draw:
            kind += 1
        change = np.inf
        if make_move(state, kind // WAYS) and settle(state, kind % WAYS):
            change = cost_change(state)
        moves[kind].tries += 1 + search.journal_length / 16
        if change <= -temperature * np.log(1 - chance(state)):
            keep_move(state)
            search.cost += change
            moves[kind].gain += min(abs(change), 3 * temperature)
        else:
            undo_move(state)
