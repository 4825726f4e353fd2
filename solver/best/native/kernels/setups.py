"""Anneals which products one machine makes in each period. The quantities are always the best for that."""

import numpy as np

from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.kernels.editing import below, chance
from solver.best.native.kernels.flow import edit_junction, end_change, rebalance, set_bounds
from solver.best.native.kernels.memory import by_reference
from solver.best.native.records import BETWEEN, COUNT, EARLY, NONE, OPENING, Setups

_LEAST, _MOST, _STARTS = range(3)
"""The rows of `Setups.lot_time`."""
_FARTHEST = 3
"""How many periods a run moves at most."""


@kernel
def load_setups(arrays: Setups) -> float:
    """Finds the first flow. Returns its cost, which is infinite if there is none."""
    state: Setups = by_reference(arrays)
    cost = 0.0
    for index in range(len(state.junctions)):
        edit_junction(state, index)
    for index in range(len(state.arcs)):
        cost += set_bounds(state, index, state.arcs[index].lower, state.arcs[index].upper)
    for period in range(len(state.capacity)):
        cost += _apply(state, period)
    cost += rebalance(state, np.inf) if cost < np.inf else 0.0
    _end_move(state, 0, len(state.capacity) - 1, True)
    state.search[0].cost = cost
    return cost


@kernel
def anneal_setups(arrays: Setups, temperature: float, count: int) -> float:
    state: Setups = by_reference(arrays)
    search, periods = state.search[0], len(state.capacity)
    for _ in range(count):
        period = below(state, periods)
        other = period + (1 + int(_FARTHEST * chance(state) ** 2)) * (1 if chance(state) < 0.5 else -1)
        other = min(max(other, 0), periods - 1)
        first, last = min(period, other), min(max(period + 1, other), periods - 1)
        change, most = np.inf, -temperature * np.log(1 - chance(state))
        if _move(state, period, other):
            change = 0.0
            for each in range(first, last + 1):
                if each in (period, period + 1, other):
                    change += _apply(state, each)
            change += rebalance(state, most - change)
        if change <= most:
            search.cost += change
            search.climbs += change > 0.1 * temperature
        _end_move(state, first, last, change <= most)
    level = state.junctions[0].potential
    for junction in state.junctions:
        junction.potential -= level
    return float(search.cost)


@kernel
def _end_move(state: Setups, first: int, last: int, keep: bool) -> None:
    end_change(state, keep)
    source, target = (state.walks, state.kept_walks) if keep else (state.kept_walks, state.walks)
    for period in range(first, last + 2):
        for column in range(BETWEEN + source[period, COUNT]):
            target[period, column] = source[period, column]
    for period in range(first, last + 1):
        state.walk_cost[int(keep), period] = state.walk_cost[1 - int(keep), period]


@kernel
def _apply(state: Setups, period: int) -> float:
    """Gives the flow the bounds that the period's walk allows. Returns the least by which the cost changes."""
    walk, starts, slots = state.walks[period], state.lot_time[_STARTS], state.lot_time.shape[1]
    starts[:] = 0
    time, cost, early, setup, count = 0.0, 0.0, 0.0, walk[OPENING], 0
    for position in range(walk[COUNT] + 1):
        slot = _at(state, period, position)
        if slot != setup:
            changeover = state.changeovers[setup, slot]
            if changeover.time == np.inf:
                return np.inf
            if count == 0 and walk[EARLY]:
                early = changeover.time + state.lot_time[_LEAST, slot]
            time, cost, setup, count = time + changeover.time, cost + changeover.cost, slot, count + 1
            starts[slot] += 1
    capacity, limit = state.capacity[period], state.search[0].max_lots
    if time > capacity or count > limit:
        return np.inf
    change, state.walk_cost[0, period] = cost - state.walk_cost[0, period], cost
    for slot in range(slots):
        runs = starts[slot] + (slot == walk[OPENING] and count < limit and early == 0)
        lower = starts[slot] * state.lot_time[_LEAST, slot]
        upper = max(min(runs * state.lot_time[_MOST, slot], capacity), lower)
        arc = state.arcs[period * slots + slot]
        if arc.lower != lower or arc.upper != upper:
            change += set_bounds(state, period * slots + slot, lower, upper)
    periods = len(state.capacity)
    change += set_bounds(state, periods * slots + period, 0.0, capacity - time)
    return float(change + set_bounds(state, periods * (slots + 1) + period, 0.0, early))


@kernel
def _move(state: Setups, period: int, other: int) -> bool:
    """Edits the walks of the period and of another or the next."""
    kind, slots = chance(state), state.lot_time.shape[1]
    for each in (period, other):
        if each > 0 and not state.search[0].strict and chance(state) < 0.15:
            state.walks[each, EARLY] ^= 1
    if kind < 0.06:
        return _slide(state, period)
    if kind < 0.22:
        return _carry_another(state, period)
    if kind > 0.88:
        return _move_block(state, period, other)
    if kind < 0.3:
        return _insert(state, period, below(state, slots))
    slot = _take_any(state, period)
    if slot == NONE or kind < 0.38:
        return slot != NONE
    if kind < 0.42:
        return _insert(state, period, slot)
    if kind < 0.5:
        return _insert(state, period, below(state, slots))
    if kind < 0.58:
        return _insert(state, other, slot) and _insert(state, min(period + 1, len(state.capacity) - 1), slot)
    if kind < 0.7:
        return _insert(state, other, slot)
    partner = _take_any(state, other)
    return partner != NONE and _insert(state, other, slot) and _insert(state, period, partner)


@kernel
def _carry_another(state: Setups, period: int) -> bool:
    """The period ends on another product. The one that it ended on may still be made on either side."""
    following, before = period + 1, state.walks[period + 1, OPENING] + 0
    side = following if chance(state) < 0.5 and following < len(state.capacity) else period
    slot = _take_any(state, side) if chance(state) < 0.8 else below(state, state.lot_time.shape[1])
    if slot == NONE or before == slot:
        return False
    state.walks[following, OPENING] = slot
    for each in range(period, min(following + 1, len(state.capacity))):
        _take(state, each, slot)
        if before < state.lot_time.shape[1] and chance(state) < 0.7:
            _insert(state, each, before)
    return True


@kernel
def _move_block(state: Setups, period: int, other: int) -> bool:
    """Neighbours, which are often one family, go to another period together, or are made there too."""
    walk, count = state.walks[period], 2 + below(state, 3)
    if walk[COUNT] < count or other == period:
        return False
    position, stay = below(state, walk[COUNT] - count + 1), chance(state) < 0.15
    for offset in range(count):
        slot = walk[BETWEEN + min(position + offset * stay, walk[COUNT] - 1)]
        if not stay and walk[COUNT]:
            _take(state, period, slot)
        _insert(state, other, slot)
    return True


@kernel
def _slide(state: Setups, period: int) -> bool:
    """The order stays, but the period ends one run sooner or later."""
    if period + 1 == len(state.capacity):
        return False
    walk, following = state.walks[period], state.walks[period + 1]
    before, sooner = following[OPENING] + 0, chance(state) < 0.5
    slot = _at(state, period, walk[COUNT] - 1) if sooner else _at(state, period + 1, 0)
    _take(state, period if sooner else period + 1, slot)
    following[OPENING], following[EARLY] = slot, not state.search[0].strict and chance(state) < 0.5
    if before == state.lot_time.shape[1]:
        return True
    return _put(state, period + 1, 0, before) if sooner else _put(state, period, walk[COUNT] + 0, before)


@inlined
def _at(state: Setups, period: int, position: int) -> int:
    """From -1, the period's opening, to its count, the next one's."""
    walk = state.walks[period]
    if position == walk[COUNT]:
        return int(state.walks[period + 1, OPENING])
    return int(walk[OPENING if position < 0 else BETWEEN + position])


@kernel
def _take_any(state: Setups, period: int) -> int:
    walk = state.walks[period]
    slot = walk[BETWEEN + below(state, walk[COUNT])] if walk[COUNT] else NONE
    _take(state, period, slot)
    return int(slot)


@kernel
def _take(state: Setups, period: int, slot: int) -> None:
    walk, count = state.walks[period], 0
    for each in walk[BETWEEN : BETWEEN + walk[COUNT]]:
        walk[BETWEEN + count] = each
        count += each != slot
    walk[COUNT] = count


@kernel
def _insert(state: Setups, period: int, slot: int) -> bool:
    """Where it adds least, unless the period has it already."""
    walk, changeovers = state.walks[period], state.changeovers
    best, least = NONE, np.inf
    for position in range(walk[COUNT] + 1):
        source, target = _at(state, period, position - 1), _at(state, period, position)
        if source == slot or slot == target:
            return False
        added = changeovers[source, slot].effort + changeovers[slot, target].effort - changeovers[source, target].effort
        if added < least or best == NONE:
            best, least = position, added
    return _put(state, period, best, slot)


@kernel
def _put(state: Setups, period: int, position: int, slot: int) -> bool:
    walk = state.walks[period]
    if BETWEEN + walk[COUNT] == len(walk):
        return False
    for later in range(walk[COUNT], position, -1):
        walk[BETWEEN + later] = walk[BETWEEN + later - 1]
    walk[BETWEEN + position] = slot
    walk[COUNT] += 1
    return True
