"""Gives each of a line's actuals to the runs that it belongs to."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from lotline.daily.actuals import Actual
from lotline.daily.moment import DAY, Cut
from solver import Problem
from solver.plan import RunId
from solver.reporting.log import UNPLANNED, Basis, Made
from solver.reporting.run_parts import Part, parts_between
from solver.scheduling.layout import pace_of
from solver.tolerances import NEGLIGIBLE

_REACH = 2 * DAY
"""A run may be made this much earlier or later than planned, and still be that run."""


def shares(total: float, weights: Sequence[float]) -> list[float]:
    """In proportion, and whole where the total is."""
    weights = weights if sum(weights) > 0 else [1.0] * len(weights)
    sums = [total * reached / sum(weights) for reached in accumulate(weights[:-1])]
    sums = [float(round(each)) for each in sums] if total == round(total) else sums
    return [after - before for before, after in pairwise([0.0, *sums, total])]


class Confirmer:
    """`planned` is what was planned for the line, in the past and from now on. `earlier` is output that stands."""

    def __init__(self, problem: Problem, line: int, cut: Cut, planned: Sequence[Part], earlier: Iterable[Made]) -> None:
        self._problem, self._line, self._cut = problem, line, cut
        self._products = {product.name: index for index, product in enumerate(problem.products)}
        self._reach = _REACH if cut.moment else 0.0
        self._runs: dict[str, dict[RunId, list[Part]]] = defaultdict(lambda: defaultdict(list))
        for part in planned:
            self._runs[part.product][part.id].append(part)
        self._made: dict[RunId, float] = defaultdict(float)
        for each in earlier:
            self._made[each.id] += each.quantity
        self._reached = 0.0

    def confirmed(self, actuals: Sequence[Actual]) -> list[Made]:
        """Rows with no time of day are taken in the order given."""
        groups: dict[object, list[Actual]] = defaultdict(list)
        for number, each in enumerate(sorted(actuals, key=lambda each: each.start)):
            groups[number if each.timed else (each.product, self._named(each), each.start, each.end)].append(each)
        return [entry for rows in groups.values() for entry in self._entries(rows) if abs(entry.quantity) > NEGLIGIBLE]

    def entry(self, run: RunId, row: Actual, span: tuple[float, float], quantity: float, basis: Basis) -> Made:
        """With no line time yet."""
        stated = quantity * self.pace(row.product)
        return Made(run, row.line, row.product, *span, quantity, basis, 0.0, stated)

    def pace(self, product: str) -> float:
        return pace_of(self._problem.lines[self._line], self._products.get(product, -1))

    def _named(self, row: Actual) -> RunId | None:
        """An ERP's own order number names no run."""
        return row.id if row.id == UNPLANNED or row.id in self._runs[row.product] else None

    def _entries(self, rows: list[Actual]) -> Iterator[Made]:
        row, total = rows[0], sum(each.quantity for each in rows)
        if row.timed:
            run = self._named(row) or self._nearest(row)
            self._made[run] += total
            yield self.entry(run, row, (row.start, row.end), total, "confirmed")._replace(time=self._worked(row))
            return
        due = {run: parts_between(parts, row.start, row.end) for run, parts in self._runs[row.product].items()}
        for run, quantity in self._divided(rows, {run: parts for run, parts in due.items() if parts}):
            self._made[run] += quantity
            yield from self._spread(run, row, quantity, due.get(run, []))

    def _divided(self, rows: list[Actual], due: dict[RunId, list[Part]]) -> list[tuple[RunId, float]]:
        """A line finishes one run before the next, so a day's total fills them in turn."""
        row, left = rows[0], sum(each.quantity for each in rows)
        if (named := self._named(row)) or not due:
            return [(named or self._nearest(row), left)]
        if len(rows) == len(due) and all(each.quantity >= 0 for each in rows):
            return list(zip(due, (each.quantity for each in rows), strict=True))
        divided = []
        for run, parts in list(due.items())[:-1]:
            divided.append((run, min(left, sum(part.quantity for part in parts))))
            left -= divided[-1][1]
        return [*divided, (list(due)[-1], left)]

    def _nearest(self, row: Actual) -> RunId:
        """Rather one that still lacks something."""

        def distance(parts: list[Part]) -> float:
            return max(parts[0].start - row.end, row.start - parts[-1].end)

        near = {run: parts for run, parts in self._runs[row.product].items() if distance(parts) <= self._reach}

        def rank(run: RunId) -> tuple[bool, float]:
            lacking = sum(part.quantity for part in near[run]) - self._made[run]
            fits = row.quantity < 0 or 2 * lacking >= row.quantity
            return not fits and distance(near[run]) > 0, distance(near[run]) if fits else abs(distance(near[run]))

        best = min(near, key=rank, default=None)
        return UNPLANNED if best is None or rank(best)[0] else best

    def _spread(self, run: RunId, row: Actual, quantity: float, parts: list[Part]) -> Iterator[Made]:
        """It is taken to have had its planned time. One with none follows the row before."""
        if not parts:
            start = min(max(self._reached, row.start, self._first_work(row)), row.end)
            end = min(start + max(quantity, 0.0) * self.pace(row.product) * self._problem.axis_unit, row.end)
            self._reached = end
            yield self.entry(run, row, (start, end), quantity, "confirmed")
            return
        for part, share in zip(parts, shares(quantity, [part.quantity for part in parts]), strict=True):
            entry = self.entry(run, row, (part.start, part.end), share, "confirmed")
            yield entry._replace(time=part.quantity * self.pace(row.product))
        self._reached = parts[-1].end

    def _first_work(self, row: Actual) -> float:
        parts = (part for runs in self._runs.values() for own in runs.values() for part in own)
        return min((part.start for part in parts if row.start <= part.start < row.end), default=row.start)

    def _worked(self, row: Actual) -> float:
        """Breaks are no part of it, as far as the plan's calendar knows them."""
        problem, clock = self._problem, self._problem.clocks[self._line]
        whole = (row.end - row.start) / problem.axis_unit
        if not problem.lines[self._line].on_shifts:
            return whole
        within = sum(clock.used_by(at, row.end) - clock.used_by(at, row.start) for at in range(len(problem.periods)))
        return within + max(min(self._cut.start, row.end) - row.start, 0.0) / problem.axis_unit or whole
