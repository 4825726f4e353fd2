"""Keeps a flow the cheapest while its arcs' bounds change, by successive shortest paths.

The cost only rises along the way, so a change that is too dear is given up early.
"""

import numpy as np

from solver.best.native.kernels.decorators import inlined, kernel
from solver.best.native.records import NONE, Record, Setups

_ARCS, _JUNCTIONS, _UNBALANCED, _SETTLED, _REACHED = range(5)
"""The rows of `Setups.lists`."""


@inlined
def _edit_arc(state: Setups, index: int) -> Record:
    arc, search = state.arcs[index], state.search[0]
    if not arc.saved:
        arc.kept_lower, arc.kept_upper, arc.kept_flow, arc.saved = arc.lower, arc.upper, arc.flow, True
        state.lists[_ARCS, search.saved_arcs] = index
        search.saved_arcs += 1
    return arc


@inlined
def edit_junction(state: Setups, index: int) -> Record:
    junction, search = state.junctions[index], state.search[0]
    if not junction.saved:
        junction.kept_potential, junction.saved = junction.potential, True
        state.lists[_JUNCTIONS, search.saved_junctions] = index
        search.saved_junctions += 1
    return junction


@inlined
def set_bounds(state: Setups, index: int, lower: float, upper: float) -> float:
    """Returns the least by which that changes the cost. The flow is then out of balance."""
    arc, tie = _edit_arc(state, index), state.search[0].tie
    reduced = arc.cost + state.junctions[arc.tail].potential - state.junctions[arc.head].potential
    change = (lower if reduced > tie else upper if reduced < -tie else min(max(arc.flow, lower), upper)) - arc.flow
    arc.lower, arc.upper = lower, upper
    if change != 0:
        arc.flow += change
        edit_junction(state, arc.tail).excess -= change
        edit_junction(state, arc.head).excess += change
    return float(reduced * change)


@kernel
def rebalance(state: Setups, most: float) -> float:
    """Returns what it adds to the cost, or infinity if that is more than `most`."""
    search, unbalanced, added, count = state.search[0], state.lists[_UNBALANCED], 0.0, 0
    for index in state.lists[_JUNCTIONS, : search.saved_junctions]:
        unbalanced[count] = index
        count += state.junctions[index].excess > search.slack
    while added <= most and added < np.inf:
        left, excess = 0, 0.0
        for index in unbalanced[:count]:
            if state.junctions[index].excess > search.slack:
                unbalanced[left], left, excess = index, left + 1, excess + state.junctions[index].excess
        if left == 0:
            return added
        count = left
        added += excess * _shortest_path(state, count, (most - added) / excess)
    return np.inf


@kernel
def _shortest_path(state: Setups, sources: int, farthest: float) -> float:
    """Dijkstra's method, from all excess to the nearest lack; then sends what it can. Returns the distance."""
    search, junctions = state.search[0], state.junctions
    settled, reached = state.lists[_SETTLED], state.lists[_REACHED]
    for position in range(sources):
        settled[position] = state.lists[_UNBALANCED, position]
        source = junctions[settled[position]]
        source.distance, source.via, source.settled = 0.0, NONE, True
    position, count, waiting, distance, lacking = 0, sources, 0, 0.0, NONE
    while lacking == NONE:
        if position == count:
            nearest, distance, left = NONE, np.inf, 0
            for index in reached[:waiting]:
                if junctions[index].settled:
                    junctions[index].reached = False
                    continue
                reached[left], left = index, left + 1
                if junctions[index].distance < distance:
                    nearest, distance = index, junctions[index].distance
            waiting = left
            if nearest == NONE or distance > farthest:
                break
            settled[count], count, junctions[nearest].settled = nearest, count + 1, True
            if junctions[nearest].excess < -search.slack:
                lacking = nearest
                break
        here = junctions[settled[position]]
        position += 1
        for number in range(here.first_link, here.end_link):
            link = state.links[number]
            arc, there = state.arcs[link.arc], junctions[link.to]
            if there.settled or (arc.upper - arc.flow if link.forward else arc.flow - arc.lower) <= search.slack:
                continue
            length = (arc.cost if link.forward else -arc.cost) + here.potential - there.potential
            if length <= search.tie:
                there.distance, there.via, there.settled = distance, number, True
                settled[count], count = link.to, count + 1
                if there.excess < -search.slack:
                    lacking = link.to
                    break
            elif distance + length <= farthest and (not there.reached or distance + length < there.distance):
                reached[waiting] = link.to
                waiting += not there.reached
                there.distance, there.via, there.reached = distance + length, number, True
    for index in reached[:waiting]:
        junctions[index].reached = False
    for index in settled[:count]:
        junctions[index].settled = False
        if lacking != NONE and junctions[index].distance < distance:
            edit_junction(state, index).potential += junctions[index].distance - distance
    if lacking == NONE:
        return np.inf
    _send(state, lacking)
    return distance


@inlined
def _send(state: Setups, lacking: int) -> None:
    junctions = state.junctions
    amount, index = -junctions[lacking].excess, lacking
    while junctions[index].via != NONE:
        link = state.links[junctions[index].via]
        arc = state.arcs[link.arc]
        amount = min(amount, arc.upper - arc.flow if link.forward else arc.flow - arc.lower)
        index = arc.tail if link.forward else arc.head
    amount = min(amount, junctions[index].excess)
    junctions[index].excess -= amount
    junctions[lacking].excess += amount
    while lacking != index:
        link = state.links[junctions[lacking].via]
        arc = _edit_arc(state, link.arc)
        arc.flow += amount if link.forward else -amount
        lacking = arc.tail if link.forward else arc.head


@kernel
def end_change(state: Setups, keep: bool) -> None:
    search = state.search[0]
    for index in state.lists[_ARCS, : search.saved_arcs]:
        arc = state.arcs[index]
        arc.saved = False
        if not keep:
            arc.lower, arc.upper, arc.flow = arc.kept_lower, arc.kept_upper, arc.kept_flow
    for index in state.lists[_JUNCTIONS, : search.saved_junctions]:
        junction = state.junctions[index]
        junction.saved, junction.excess = False, 0.0
        if not keep:
            junction.potential = junction.kept_potential
    search.saved_arcs = search.saved_junctions = 0
