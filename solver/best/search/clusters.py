"""Groups of products that change into each other cheaply, found from the matrices alone."""

from dataclasses import dataclass

import numpy as np

from solver.problem import Floats
from solver.scheduling.machines import Machine


@dataclass(frozen=True)
class ClusterTree:
    """Node s is slot s alone; later nodes are groups, each after its parts; the last holds all slots."""

    members: tuple[tuple[int, ...], ...]
    parent: tuple[int, ...]
    level: tuple[float, ...]
    """The changeover effort at which a group forms."""

    def groups(self) -> list[tuple[int, ...]]:
        """Those that are clearly dearer to enter than to move within."""
        inner = (node for node in range(len(self.members) - 1) if len(self.members[node]) > 1)
        return [self.members[node] for node in inner if self.level[self.parent[node]] > 1.3 * self.level[node]]


def changeover_effort(machine: Machine, time_price: float) -> Floats:
    """Cost and time in one figure, [source slot, target slot]."""
    effort: Floats = machine.setup_cost + time_price * np.where(np.isfinite(machine.setup_time), machine.setup_time, 0)
    np.fill_diagonal(effort, np.inf)
    return effort


def cluster_tree(effort: Floats) -> ClusterTree:
    """Single linkage, by way of the minimum spanning tree; equal levels form one group."""
    count = len(effort)
    finite = effort[np.isfinite(effort)]
    distance = np.minimum(np.minimum(effort, effort.T), 2 * finite.max(initial=1.0))
    nearest, reach = np.zeros(count, dtype=int), distance[0].copy()
    joined, links = np.arange(count) == 0, []
    for _ in range(count - 1):
        slot = int(np.where(joined, np.inf, reach).argmin())
        links.append((float(reach[slot]), int(nearest[slot]), slot))
        joined[slot] = True
        nearest[distance[slot] < reach] = slot
        reach = np.minimum(reach, distance[slot])

    members: list[tuple[int, ...]] = [(slot,) for slot in range(count)]
    parent, level = [-1] * count, [0.0] * count
    top, merged = np.arange(count), set()
    for height, one, other in sorted(links):
        parts, group = (int(top[one]), int(top[other])), len(members)
        members.append(members[parts[0]] + members[parts[1]])
        parent.append(-1)
        level.append(height)
        top[list(members[group])] = group
        for part in parts:
            parent[part] = group
            if part >= count and level[part] >= 0.95 * height:
                merged.add(part)
                level[group] = min(level[group], level[part])
    kept = [node for node in range(len(members)) if node not in merged]
    number = {node: index for index, node in enumerate(kept)} | {-1: -1}
    for node in reversed(range(len(members))):
        if parent[node] in merged:
            parent[node] = parent[parent[node]]
    return ClusterTree(
        tuple(members[node] for node in kept),
        tuple(number[parent[node]] for node in kept),
        tuple(level[node] for node in kept),
    )
