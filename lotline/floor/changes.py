"""What differs between two plans, in whole runs and without trifles."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, get_args

from solver import Problem
from solver.plan import RunId
from solver.reporting.log import Made
from solver.reporting.run_parts import Part, parts_between
from solver.scheduling.clock import SECONDS
from solver.tolerances import NEGLIGIBLE

Kind = Literal["kept", "changed", "new", "dropped"]
_Key = tuple[RunId, str]
"""With the product, since a hand edit may have given an ID to another."""
_DAY = SECONDS["days"]
_TRIFLING_TIME, _TIME_PER_DAY = 10 * 60, 20 * 60
_TRIFLING_SHARE, _SHARE_PER_DAY, _MOST_SHARE = 0.01, 0.005, 0.05


class RunChange(NamedTuple):
    """`before` and `after` are each the whole run as one part, as far as it is still to come."""

    kind: Kind
    before: Part | None
    after: Part | None
    retimed: bool = False
    reordered: bool = False
    resized: bool = False
    overdue: bool = False
    """It should have been finished by now. `before` has its old times, and nothing left to make."""

    @property
    def run(self) -> Part:
        """As it is now, or as it was if it is dropped."""
        return next(part for part in (self.after, self.before) if part)

    @property
    def id(self) -> RunId:
        return self.run.id

    @property
    def other_line(self) -> bool:
        return bool(self.before and self.after and self.before.line != self.after.line)

    @property
    def only_retimed(self) -> bool:
        return self.retimed and not (self.reordered or self.resized or self.other_line or self.overdue)


def run_changes(
    before: Sequence[Part],
    after: Sequence[Part],
    since: float,
    until: float,
    problem: Problem | None = None,
    made: Iterable[Made] = (),
) -> list[RunChange]:
    """In time order, for the runs that begin before `until` on either side. Only what lies after `since` counts.

    Without `problem`, times are seconds and every line has shifts. With it, a run on a line that has no time of day
    has moved only if it is on another day, or in another period where those are not dates.
    """
    old, new = (_whole_runs(parts_between(parts, since, math.inf)) for parts in (before, after))
    planned, trifles = _whole_runs(before), _Trifles(since, problem)
    first = min((part.start for part in before), default=since)
    done = _whole_runs(each.part for each in made if each.end > first and each.basis != "assumed")
    # A run that was finished early is no longer to come.
    for key in (old.keys() - new.keys()) & done.keys():
        if done[key].quantity >= (1 - _MOST_SHARE) * planned[key].quantity:
            del old[key]
    keys = list(dict.fromkeys(key for runs in (new, old) for key, run in runs.items() if run.start < until))
    both = [key for key in keys if key in old and key in new and old[key].line == new[key].line]
    retimed = {key for key in both if trifles.retimed(old[key], new[key], planned[key].quantity)}
    reordered = _out_of_order(both, old, new, retimed)
    changes = []
    for key in keys:
        was, now, whole = old.get(key), new.get(key), planned.get(key)
        if was and now and whole:
            resized = trifles.resized(was, now, whole.quantity)
            moved = trifles.retimed(was, now, whole.quantity)
            differs = moved or resized or key in reordered or was.line != now.line
            changes.append(RunChange("changed" if differs else "kept", was, now, moved, key in reordered, resized))
        elif now and whole:
            over = whole._replace(quantity=0.0)
            owed = trifles.resized(over, now, whole.quantity)
            changes.append(RunChange("changed" if owed else "kept", over, now, owed, False, owed, owed))
        elif was and whole:
            lost = trifles.resized(was, was._replace(quantity=0.0), whole.quantity)
            changes.append(RunChange("dropped" if lost else "kept", was, None))
        else:
            changes.append(RunChange("new", None, now))
    return sorted(changes, key=lambda change: change.run.start)


def change_counts(changes: Iterable[RunChange]) -> dict[Kind, int]:
    counts = Counter(change.kind for change in changes)
    return {kind: counts[kind] for kind in get_args(Kind)}


def _whole_runs(parts: Iterable[Part]) -> dict[_Key, Part]:
    runs: dict[_Key, Part] = {}
    for part in parts:
        key = part.id, part.product
        if known := runs.get(key):
            start, end = min(known.start, part.start), max(known.end, part.end)
            runs[key] = known._replace(start=start, end=end, quantity=known.quantity + part.quantity)
        else:
            runs[key] = part
    return {key: run for key, run in runs.items() if run.quantity > NEGLIGIBLE}


class _Trifles:
    """What a line lead would not care about. The further ahead a run is, the more that is."""

    def __init__(self, since: float, problem: Problem | None) -> None:
        self._since = since
        self._edges = problem.period_edges if problem and not problem.period_dates else ()
        self._day = (self._edges[-1] / (len(self._edges) - 1) or 1.0) if self._edges else _DAY
        self._no_clock = {line.name for line in problem.lines if not line.on_shifts} if problem else set()

    def _days_ahead(self, was: Part, now: Part) -> float:
        return max(min(was.start, now.start) - self._since, 0.0) / self._day

    def resized(self, was: Part, now: Part, whole: float) -> bool:
        share = min(_TRIFLING_SHARE + _SHARE_PER_DAY * self._days_ahead(was, now), _MOST_SHARE)
        return abs(now.quantity - was.quantity) > share * whole

    def retimed(self, was: Part, now: Part, whole: float) -> bool:
        """Another quantity has another end, which is no move."""
        ends = not self.resized(was, now, whole)
        slack = (_TRIFLING_TIME + _TIME_PER_DAY * self._days_ahead(was, now)) / _DAY * self._day
        moved = abs(now.start - was.start) > slack, ends and abs(now.end - was.end) > slack
        if not self._edges and now.line not in self._no_clock:
            return any(moved)
        (first, last), (new_first, new_last) = days_of(was, self._edges), days_of(now, self._edges)
        return (moved[0] and first != new_first) or (moved[1] and last != new_last)


def days_of(run: Part, edges: Sequence[float]) -> tuple[int, int]:
    """Its first and its last day; or period, where `edges` are those of periods that are not dates."""
    if not edges:
        return math.floor(run.start / _DAY), math.ceil(run.end / _DAY) - 1
    first = bisect_right(edges, run.start + NEGLIGIBLE, 1, len(edges) - 1)
    return first - 1, bisect_left(edges, run.end - NEGLIGIBLE, first, len(edges) - 1) - 1


def _out_of_order(keys: Sequence[_Key], old: dict[_Key, Part], new: dict[_Key, Part], retimed: set[_Key]) -> set[_Key]:
    """The fewest runs that explain each line's new order; rather those whose time has changed too."""
    by_line, moved = defaultdict(list), set(keys)
    for key in sorted(keys, key=lambda key: new[key].start):
        by_line[new[key].line].append(key)
    for own in by_line.values():
        # `chains` holds the best run of keys in their old order for each last start, and rises in both.
        starts: list[float] = []
        chains: list[tuple[float, _Key]] = []
        previous: dict[_Key, _Key | None] = {}
        for key in own:
            at = bisect_right(starts, old[key].start)
            worth, previous[key] = chains[at - 1] if at else (0.0, None)
            worth += 1.0 if key in retimed else 1.001
            beaten = bisect_right(chains, worth, lo=at, key=lambda chain: chain[0])
            starts[at:beaten], chains[at:beaten] = [old[key].start], [(worth, key)]
        kept: _Key | None = chains[-1][1]
        while kept:
            moved.remove(kept)
            kept = previous[kept]
    return moved
