"""Finds where an LP's changeovers circle among some products that the line never gets to."""

from collections import defaultdict, deque
from collections.abc import Mapping

from solver.model.bucket import Arc
from solver.tolerances import LP_NOISE, ROUNDING

Group = frozenset[int]
_OPENING = -1


def cut_off_groups(arcs: Mapping[Arc, float], setup: Mapping[int, float], ready: Mapping[int, float]) -> set[Group]:
    """For each product, the least cut between the period's opening setup and it, where that is below its `ready`."""
    capacity: dict[int, dict[int, float]] = defaultdict(dict)
    for (source, target), count in (*arcs.items(), *(((_OPENING, slot), share) for slot, share in setup.items())):
        if count > LP_NOISE:
            capacity[source][target] = count
    groups: set[Group] = set()
    for slot in sorted(ready, key=lambda slot: -ready[slot]):
        if ready[slot] > 0 and not any(slot in group for group in groups):
            group = _behind_least_cut(capacity, _OPENING, slot, ready[slot])
            if len(group) > 1:
                groups.add(group)
    return groups


def _behind_least_cut(capacity: dict[int, dict[int, float]], root: int, sink: int, needed: float) -> Group:
    """Edmonds and Karp's method, searching back from the sink. Empty if `needed` can flow."""
    spare: dict[int, dict[int, float]] = defaultdict(dict)
    for source, targets in capacity.items():
        for target, amount in targets.items():
            spare[target][source] = amount
    while needed > 0:
        toward, queue = {sink: sink}, deque([sink])
        while queue and root not in toward:
            node = queue.popleft()
            for source, amount in spare[node].items():
                if amount > ROUNDING and source not in toward:
                    toward[source] = node
                    queue.append(source)
        if root not in toward:
            return frozenset(toward)
        path, node = [], root
        while node != sink:
            path.append((node, toward[node]))
            node = toward[node]
        amount = min(spare[target][source] for source, target in path)
        for source, target in path:
            spare[target][source] -= amount
            spare[source][target] = spare[source].get(target, 0.0) + amount
        needed -= amount
    return frozenset()
