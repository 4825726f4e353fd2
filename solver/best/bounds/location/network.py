"""A machine's changeovers as few arcs. No changeover takes less time, or costs less, than its path."""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from solver.problem import Cleaning, Floats, Ints
from solver.scheduling.machines import Machine
from solver.tolerances import RULE_SLACK

_MOST_LEVELS = 2


class Network(NamedTuple):
    """Its nodes are the slots, the origin, and then a way out of and a way into each family."""

    source: Ints
    target: Ints
    time: Floats
    cost: Floats
    nodes: int
    family: Ints
    """By slot."""


def partitions(slots: int, groups: list[tuple[int, ...]]) -> list[Ints]:
    """Each numbers every slot's group: first each slot alone, then the largest groups, then those within them."""
    labels, depth = [np.arange(slots)], np.zeros(slots, dtype=np.int64)
    for group in map(list, reversed(groups)):
        depth[group] += 1
        if depth[group[0]] == len(labels):
            labels.append(np.arange(slots))
        labels[depth[group[0]]][group] = group[0]
    return [np.unique(each, return_inverse=True)[1] for each in labels[: 1 + _MOST_LEVELS]]


def network(machine: Machine, family: Ints | None) -> Network:
    """A changeover within a family is an arc of its own. Any other passes through both families' nodes."""
    family = np.zeros(machine.origin, dtype=np.int64) if family is None else family
    members = [np.flatnonzero(family == number) for number in range(family.max() + 1)]
    times, costs = (
        np.vstack(pair)
        for pair in ((machine.setup_time, machine.origin_time), (machine.setup_cost, machine.origin_cost))
    )
    # A path that is quicker than its changeover leaves more idle time, which must not make it dearer.
    idle_cost, allowed = machine.line.idle_cost, np.isfinite(times)
    matrices = np.stack([times, costs - idle_cost * np.where(allowed, times, 0)], axis=-1)
    direct = allowed & np.vstack(
        [family[:, None] == family, np.full(len(family), machine.first_slot == machine.origin)]
    )
    arcs = [np.column_stack([*np.nonzero(direct), matrices[direct]])]
    way_out = machine.origin + 1 + 2 * np.arange(len(members))
    left = np.full_like(matrices[:-1], np.inf)
    for one, other in permutations(range(len(members)), 2):
        block = np.ix_(members[one], members[other])
        least = matrices[block].min(axis=(0, 1))
        arcs.append(np.array([[way_out[one], way_out[other] + 1, *least]]))
        left[block] = _less(matrices[block], least)
    entering, slots = left.min(axis=0), np.arange(machine.origin)
    arcs.append(np.column_stack([way_out[family] + 1, slots, entering]))
    arcs.append(np.column_stack([slots, way_out[family], _less(left, entering).min(axis=1)]))
    table = np.vstack(arcs)
    source, target, time, cost = table[np.isfinite(table[:, 2])].T
    ends = source.astype(np.int64), target.astype(np.int64)
    return Network(*ends, time, cost + idle_cost * time, way_out[-1] + 2, family)


def added_by_cleaning(machine: Machine, network: Network, cleaning: Cleaning) -> tuple[Floats, Floats]:
    """By arc, the least time and cost that a changeover through it has beyond its path's, if it is a cleaning.

    Each changeover counts at one arc only: its own, or the one between the families. The others' are infinite.
    """
    arcs = np.full((network.nodes, network.nodes), -1)
    arcs[network.source, network.target] = np.arange(len(network.source))
    times = np.vstack([machine.setup_time, machine.origin_time])
    costs = np.vstack([machine.setup_cost, machine.origin_cost])
    source, target = np.nonzero(np.isfinite(times))
    way_out = machine.origin + 1 + 2 * np.append(network.family, 0)
    direct = arcs[source, target] >= 0
    middle = np.where(direct, arcs[source, target], arcs[way_out[source], way_out[target] + 1])
    sides = arcs[source, way_out[source]], arcs[way_out[target] + 1, target]
    short, idle_cost = times[source, target] < cleaning.time - RULE_SLACK, machine.line.idle_cost
    time = np.where(short, cleaning.time, times[source, target])
    cost = np.where(short, np.maximum(costs[source, target], cleaning.cost), costs[source, target])
    for own, along in ((time, network.time), (cost, network.cost)):
        own -= along[middle] + ~direct * (along[sides[0]] + along[sides[1]])
    used, least = direct | (source != machine.origin), np.full((2, len(network.source)), np.inf)
    # Less time than the changeover takes leaves more idle time, which must not make it dearer.
    np.minimum.at(least[0], middle[used], np.maximum(time[used], 0))
    np.minimum.at(least[1], middle[used], (cost - idle_cost * time)[used])
    return least[0], least[1] + idle_cost * np.where(np.isfinite(least[0]), least[0], 0)


def _less(values: Floats, least: Floats) -> Floats:
    return np.asarray(values - np.where(np.isfinite(least), least, 0))
