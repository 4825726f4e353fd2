"""Lays what is left of a plan onto the new data, each run as near to its old time as it can be."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from io_excel.findings import listed
from lotline import formats
from lotline.daily.lines import LineNow, Row, RunLeft
from lotline.daily.moment import period_at
from lotline.editing.carrying import lost_shifts, offered_shifts
from lotline.editing.days import Places, fitted_to_days, new_days
from lotline.editing.starts import Offsets, best_fit, relocked, timed_at
from solver import Evaluation, Line, Plan, Problem, Run, evaluate
from solver.breach import exceeds
from solver.plan import RunId, RunIds, RunKey
from solver.problem import Floats
from solver.reporting.run_ids import identified, run_ids, with_ids
from solver.scheduling.cleanings import with_cleanings
from solver.scheduling.frozen_rows import thawed
from solver.scheduling.layout import Piece, lay_out, pace_of, working_edges
from solver.scheduling.supply import empty_plan, with_supply
from solver.tolerances import NEGLIGIBLE, SLIVER, UNSEEN


def remaining_plan(
    before: Evaluation, lines: Sequence[LineNow], bought: Floats, new: Problem, over: int = 0
) -> tuple[Evaluation, list[str]]:
    """Always valid, with notes on what it gave up. Where periods are not dates, the first `over` are gone."""
    carrier = _Carrier(before, lines, new, over)
    base = carrier.bare_plan(bought)
    found = next(filter(None, carrier.attempts(base)), None)
    # Making nothing keeps every rule, whatever the data has become.
    plan = found.plan if found else replace(base, external=empty_plan(carrier.problem).external)
    places = carrier.places()
    if min(new_days(places), default=new.frozen_periods) < new.frozen_periods:
        # No solve will mend days that are frozen as soon as they appear.
        short = dict(
            zip((each.name for each in before.problem.products), before.short[:, over:].sum(axis=1), strict=True)
        )
        allowed = np.array([short.get(product.name, np.inf) for product in new.products])
        plan, notes = fitted_to_days(thawed(new.working(plan.shifts)), plan, places, allowed)
        carrier.notes += notes
    evaluation = identified(evaluate(new, plan))
    return evaluation, [*carrier.notes, *_changed_locks(lines, evaluation, carrier)]


class _Carrier:
    def __init__(self, before: Evaluation, lines: Sequence[LineNow], new: Problem, over: int) -> None:
        self.old, self.before, self.over = before.problem, before, over
        positions = {line.name: index for index, line in enumerate(new.lines)}
        self.lines = {at: positions[line.name] for at, line in enumerate(self.old.lines) if line.name in positions}
        self.shifts = offered_shifts(before.plan.shifts, new, self.lines)
        # What is frozen moves too when its line falls behind, and is frozen again where it then is.
        self.problem = replace(thawed(new.working(self.shifts)), frozen_periods=0)
        self.products = {product.name: index for index, product in enumerate(new.products)}
        self.runs: list[list[RunLeft]] = [[] for _ in new.lines]
        self.reserved = [0.0] * len(new.lines)
        begins = new.plan_from or (new.period_dates or (None,))[0]
        to_come = frozenset(key for key in before.plan.shifts if begins and key[1] >= begins)
        self.notes = lost_shifts(self.old, to_come, new, self.lines)
        homeless = []
        for line in lines:
            index = positions.get(line.name)
            for run in line.runs:
                if index is not None and self.products.get(run.product) in new.lines[index].rates:
                    self.runs[index].append(run)
                    self.reserved[index] = line.reserved
                else:
                    homeless.append(f"{run.id} ({run.product} on {line.name}{', locked' * run.locked})")
        if homeless:
            self.notes.append(f"The data no longer lets these runs be made, so they left the plan: {listed(homeless)}.")

    def bare_plan(self, bought: Floats) -> Plan:
        """With the purchases that can still be made, and no runs."""
        problem, external = self.problem, np.zeros_like(self.problem.demand)
        for product, period in np.argwhere(bought).tolist():
            own, place = self.products.get(self.old.products[product].name), self.period_of(period, None)
            if own is not None and place is not None and np.isfinite(problem.external_cost[own, place]):
                external[own, place] += bought[product, period]
        locked = offered_shifts(self.before.plan.locked_shifts, problem, self.lines)
        last = max([self.before.plan.ids.last, *(own for own in run_ids(self.before).values() if isinstance(own, int))])
        bare = self.before.plan.with_runs(((),) * len(problem.lines))
        return replace(bare, external=external, shifts=self.shifts, locked_shifts=locked, ids=RunIds((), last))

    def period_of(self, period: int, start: float | None) -> int | None:
        """The new one for work of an old period. None is past the horizon."""
        if not self.problem.period_dates:
            return max(period - self.over, 0) if period - self.over < len(self.problem.periods) else None
        opens, closes = self.old.period_edges[period : period + 2]
        time = opens if start is None or not self.old.timed else min(max(start, opens), closes - self.old.grace)
        return period_at(self.problem, time) if time < self.problem.period_edges[-1] else None

    def places(self) -> Places:
        """Every new period, with the others that were one old period with it."""
        starts = self.problem.period_edges[:-1]
        if not self.problem.period_dates:
            return {period: [period] for period in range(len(starts))}
        known = self.old.period_edges[-1]
        groups = groupby(range(len(starts)), lambda at: period_at(self.old, starts[at]) if starts[at] < known else -at)
        return {key: list(own) for key, own in groups}

    def attempts(self, base: Plan) -> Iterator[Evaluation | None]:
        """From the least disturbing on: the other runs give way to the locked ones, and only then do those."""
        has_locks = any(run.locked for runs in self.runs for run in runs)
        for keeps_locks in (True, False) if has_locks else (False,):
            laid = self._laid(base, keeps_locks)
            yield laid if laid.valid else None
            supplied = evaluate(self.problem, with_supply(self.problem, laid.plan))
            yield supplied if supplied.valid else None
            yield best_fit(self.problem, laid.plan, quick=True)
            yield best_fit(self.problem, laid.plan)
        if has_locks and (found := best_fit(self.problem, relocked(laid.plan, lambda *_: False))):
            locked, ids = {run.id for runs in self.runs for run in runs if run.locked}, run_ids(found)
            yield evaluate(self.problem, relocked(found.plan, lambda line, run, *_: ids[line, run] in locked))

    def _laid(self, base: Plan, keeps_locks: bool) -> Evaluation:
        problem, lines, ids, offsets = self.problem, [], dict[RunKey, RunId](), Offsets(list)
        for index, line in enumerate(problem.lines):
            for stays in (lambda row: True, lambda row: keeps_locks and row.lot.locked):
                pieces = [
                    (run, own) for run, own in zip(self.runs[index], self._pieces(index, stays), strict=True) if own
                ]
                laid, positions = lay_out(problem, line, ((self.products[run.product], own) for run, own in pieces))
                if _fits(line, laid):
                    break
            stated = zip(positions, (run.id for run, _ in pieces), strict=True)
            ids |= {(index, at): own for at, own in reversed(list(stated)) if own is not None and at < len(laid)}
            lines.append(laid)
            for run, _, period, start in self._rows(index):
                offsets[line.name, run.product, problem.periods[period]].append(start - problem.period_edges[period])
        evaluation = with_ids(evaluate(problem, timed_at(problem, base.with_runs(tuple(lines)), offsets)), ids)
        cleaned = tuple(with_cleanings(problem, *each) for each in zip(problem.lines, lines, strict=True))
        return evaluation if cleaned == tuple(lines) else evaluate(problem, evaluation.plan.with_runs(cleaned))

    def _rows(self, index: int) -> Iterator[tuple[RunLeft, Row, int, float]]:
        """Those within the new horizon, each with its new period and the time at which it wishes to start."""
        for run in self.runs[index]:
            for row in run.rows:
                if (period := self.period_of(row.lot.period, row.start)) is not None:
                    yield run, row, period, self._start(index, row, period)

    def _pieces(self, index: int, stays: Callable[[Row], bool]) -> list[list[Piece]]:
        """By run. A row that `stays` keeps its period, and what comes before it must end by then."""
        problem, line = self.problem, self.problem.lines[index]
        edges, last_period = working_edges(line), len(problem.periods) - 1
        pieces: dict[int, list[Piece]] = {id(run): [] for run in self.runs[index]}
        for run, row, period, start in reversed(list(self._rows(index))):
            used = problem.clocks[index].used_by(period, start) if problem.timed else 0.0
            room = line.capacity[period] > 0 and period <= last_period
            pinned = stays(row) and room and self._is_to_come(row) and not self._is_divided(row.lot.period)
            last_period = period if pinned else last_period
            pieces[id(run)].insert(0, Piece(row.lot._replace(period=period), edges[period] + used, last_period, pinned))
        return list(pieces.values())

    def _start(self, index: int, row: Row, period: int) -> float:
        edges = self.problem.period_edges
        if self.problem.period_dates:
            return max(row.start, edges[period])
        waited = row.start - self.old.period_edges[row.lot.period] if row.lot.period >= self.over else 0.0
        return edges[period] + max(waited - (0.0 if period else self.reserved[index]), 0.0)

    def _is_divided(self, period: int) -> bool:
        """Whether an old period has become several days."""
        opens, closes = self.old.period_edges[period : period + 2]
        days = {period_at(self.problem, time) for time in (opens, closes - self.old.grace)}
        return bool(self.problem.period_dates) and len(days) > 1

    def _is_to_come(self, row: Row) -> bool:
        if not self.problem.period_dates:
            return row.lot.period >= self.over
        return self.old.period_edges[row.lot.period + 1] > self.problem.period_edges[0]


def _fits(line: Line, runs: Sequence[Run]) -> bool:
    used = [0.0] * len(line.capacity)
    for product, lots in runs:
        for lot in lots:
            used[lot.period] += lot.setup_time + lot.quantity * pace_of(line, product)
    return not any(map(exceeds, used, line.capacity))


def _changed_locks(lines: Sequence[LineNow], evaluation: Evaluation, carrier: _Carrier) -> list[str]:
    found: dict[RunId | None, dict[int, float]] = defaultdict(dict)
    for (line, number), own in run_ids(evaluation).items():
        found[own] = {lot.period: lot.quantity for lot in evaluation.plan.runs[line][number].lots if lot.quantity}
    notes = []
    for run in (run for runs in carrier.runs for run in runs if run.locked and run.quantity > NEGLIGIBLE):
        rows, named = found[run.id], f"The locked run {run.id} of {run.product}"
        planned = [carrier.period_of(row.lot.period, row.start) for row in run.rows if row.lot.quantity > SLIVER]
        if (lost := run.quantity - sum(rows.values())) > max(UNSEEN, carrier.problem.whole_units):
            notes.append(f"{named} no longer fits, and makes {formats.quantity(lost)} less." if rows else
                         f"{named} no longer fits, and left the plan.")  # fmt: skip
        elif rows and planned and min(rows) != planned[0]:
            notes.append(f"{named} had to move to {formats.period_title(carrier.problem, min(rows))}.")
    return notes
