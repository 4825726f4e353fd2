"""Which runs of a new plan are which of the old one. Solvers and edits rebuild runs, so only likeness can tell."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from solver.plan import KnownRun

Pair = tuple[int, int]
"""Positions among the old runs and among the new."""
_NEIGHBOURS = 4
"""So many runs on either side in time are looked at, which keeps the work in proportion to the plan."""


class Reach(NamedTuple):
    """How far in time a run may be from an old one, and still be that run."""

    same_quantity: float
    other_quantity: float


def matched_runs(old: Sequence[KnownRun], new: Sequence[KnownRun], reach: Sequence[Reach]) -> dict[int, int]:
    """For each position in `new` that has one, its position in `old`. `reach` goes with `new`."""
    matching = _Matching(old, new, reach)
    matching.unchanged_lines()
    for locked_only in (True, False):
        matching.likeliest_first(locked_only)
    matching.lone_move()
    return matching.found


def size(run: KnownRun) -> float:
    """Its quantity without a solver's noise."""
    return float(f"{run.quantity:.7g}")


class _Matching:
    def __init__(self, old: Sequence[KnownRun], new: Sequence[KnownRun], reach: Sequence[Reach]) -> None:
        self._old, self._new = ([run._replace(quantity=size(run)) for run in runs] for runs in (old, new))
        self._reach = reach
        self.found: dict[int, int] = {}
        self._taken: set[int] = set()

    def unchanged_lines(self) -> None:
        """The same runs in the same order are the same, however far a stop or new dates have moved them."""
        for old, new in self._groups(lambda run: run.line, in_time=False):
            before, after = [self._old[at] for at in old], [self._new[at] for at in new]
            alike = [(run.product, run.quantity) for run in before] == [(run.product, run.quantity) for run in after]
            was, now = ([run.locked for run in runs] for runs in (before, after))
            # Among equal runs, only its lock shows that a run was dragged past the others.
            if alike and (was == now or sum(was) != sum(now)):
                self._take(list(zip(old, new, strict=True)))

    def likeliest_first(self, locked_only: bool) -> None:
        alike = self._groups(lambda run: (run.product, run.quantity, run.line), locked_only)
        for old, new in (group for group in alike if len(group[0]) == len(group[1])):
            self._take(self._in_order(old, new))
        if not locked_only:
            self._follow_neighbours()
        for old, new in (group for group in alike if len(group[0]) != len(group[1])):
            self._take(self._in_order(old, new))
        for old, new in self._groups(lambda run: (run.product, run.quantity), locked_only):
            self._nearest(old, new, lambda at: self._reach[at].same_quantity)
        for old, new in self._groups(lambda run: (run.product, run.line), locked_only):
            self._nearest(old, new, lambda at: self._reach[at].other_quantity)
        for old, new in self._groups(lambda run: run.product, locked_only):
            self._nearest(old, new, lambda at: math.inf if locked_only else self._reach[at].other_quantity)

    def lone_move(self) -> None:
        """A plan's only new run, with its like gone, was dragged however far. Its old neighbours may have joined."""
        if len(self._new) == len(self.found) + 1 and len(self._old) <= len(self._new) + 1:
            for old, new in self._groups(lambda run: (run.product, run.quantity)):
                self._take([(old[0], new[0])])

    def _follow_neighbours(self) -> None:
        """Where the two nearest known runs of its line were pushed the same way, a free run is looked for there too."""
        pushes = defaultdict(list)
        for new, old in self.found.items():
            pushes[self._old[old].line].append((old, self._new[new].start - self._old[old].start))
        for own in pushes.values():
            own.sort()
        for at, run in enumerate(self._old):
            if at not in self._taken and len(own := pushes[run.line]) > 1:
                place = min(max(bisect_left(own, (at, 0.0)), 1), len(own) - 1)
                (_, first), (_, second) = own[place - 1 : place + 1]
                push = min(first, second, key=abs) if first * second > 0 else 0.0
                self._old[at] = run._replace(start=run.start + push, end=run.end + push)

    def _groups(
        self, key: Callable[[KnownRun], Hashable], locked_only: bool = False, *, in_time: bool = True
    ) -> list[tuple[list[int], list[int]]]:
        """The old and the new runs that are still free and have the same key."""
        groups: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for side, (runs, taken) in enumerate(((self._old, self._taken), (self._new, self.found))):
            free = [(run.start, at) for at, run in enumerate(runs) if at not in taken and run.locked >= locked_only]
            for _, at in sorted(free) if in_time else free:
                groups[key(runs[at])][side].append(at)
        return [group for group in groups.values() if all(group)]

    def _take(self, pairs: Sequence[Pair]) -> None:
        for old, new in pairs:
            if old not in self._taken and new not in self.found:
                self._taken.add(old)
                self.found[new] = old

    def _near(self, old: list[int], new: list[int]) -> Iterator[tuple[int, range]]:
        """Each old run, with the places in `new` around its time."""
        starts = [self._new[at].start for at in new]
        for at in old:
            middle = bisect_left(starts, self._old[at].start)
            yield at, range(max(middle - _NEIGHBOURS, 0), min(middle + _NEIGHBOURS, len(new)))

    def _nearest(self, old: list[int], new: list[int], reach: Callable[[int], float]) -> None:
        """Runs that overlap come first, and of those the ones that start together: a split's first part."""
        pairs = []
        for source, places in self._near(old, new):
            for target in (new[place] for place in places):
                before, after = self._old[source], self._new[target]
                gap = max(after.start - before.end, before.start - after.end, 0.0)
                if gap <= reach(target):
                    pairs.append((gap, abs(after.start - before.start), source, target))
        self._take([pair[2:] for pair in sorted(pairs)])

    def _in_order(self, old: list[int], new: list[int]) -> list[Pair]:
        """As many and as near as can be paired without crossing, so that pushed runs keep their turn."""
        best = [_Chain(0.0)]
        """By how many of `new` it may use."""
        for source, places in self._near(old, new):
            best += [best[-1]] * (places.stop + 1 - len(best))
            longer = []
            for place in places:
                shift = abs(self._new[new[place]].start - self._old[source].start)
                if shift <= (reach := self._reach[new[place]].same_quantity):
                    worth = 1 - 0.9 * (shift / reach) ** 2 if shift else 1.0
                    longer.append((place + 1, _Chain(best[place].worth + worth, (source, new[place]), best[place])))
            for used, chain in longer:
                best[used:] = [chain if chain.worth > other.worth else other for other in best[used:]]
        pairs, link = [], best[-1]
        while link.pair and link.before:
            pairs.append(link.pair)
            link = link.before
        return pairs


class _Chain(NamedTuple):
    worth: float
    pair: Pair | None = None
    before: "_Chain | None" = None
