"""The rows of a starting plan that a solve must keep: locked rows, and frozen ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.breach import exceeds, figure
from solver.plan import Lot, Plan, Run, Runs, Starts
from solver.problem import Problem
from solver.scheduling.frozen_rows import frozen_rows, with_first_locked
from solver.shifts import ShiftKey


class KeptRow(NamedTuple):
    product: int
    lot: Lot


@dataclass(frozen=True)
class Locks:
    rows: tuple[tuple[KeptRow, ...], ...]
    """By line, in time order."""
    frozen_periods: int = 0
    start: Runs = ()
    """The runs that the rows come from."""
    frozen_starts: Starts = ()
    """Where the problem is timed."""
    grace: float = 0.0
    start_shifts: frozenset[ShiftKey] = frozenset()
    """The optional shifts that those runs work."""
    locked_shifts: frozenset[ShiftKey] = frozenset()
    kept_shifts: frozenset[ShiftKey] = frozenset()
    """The optional shifts that are locked, or begin in a frozen period."""
    first_rows: tuple[int, ...] = ()
    """By line, how many of `rows` stay its first. Empty if none does."""

    @classmethod
    def of(cls, problem: Problem, plan: Plan | None) -> "Locks":
        if plan is None:
            return cls(((),) * len(problem.lines))
        frozen = min(problem.frozen_periods, len(problem.periods))
        starts: Starts = ()
        if problem.timed and frozen and plan.starts:
            held = (sum(lot.period < frozen for run in runs for lot in run.lots) for runs in plan.runs)
            starts = tuple(own[:count] for own, count in zip(plan.starts, held, strict=True))
        first = counts if any(counts := frozen_rows(problem, plan)) else ()
        runs = with_first_locked(plan.runs, first) if first else plan.runs
        rows, shifts = tuple(_kept_rows(own, frozen) for own in runs), kept_shifts(problem, plan)
        return cls(rows, frozen, runs, starts, problem.grace, plan.shifts, plan.locked_shifts, shifts, first)

    def frozen_before(self, line: int, runs: Sequence[Run]) -> list[int]:
        """For each of a line's runs, the first period in which it is not frozen."""
        left, periods = self.first_rows[line] if self.first_rows else 0, []
        for run in runs:
            held = run.lots[:left]
            periods.append(max(self.frozen_periods, held[-1].period + 1 if held else 0))
            left -= len(held)
        return periods

    def __bool__(self) -> bool:
        return self.keeps_rows or bool(self.kept_shifts)

    @property
    def keeps_rows(self) -> bool:
        return self.frozen_periods > 0 or any(self.rows)

    @property
    def worked_shifts(self) -> frozenset[ShiftKey]:
        """Those that must be."""
        return self.kept_shifts & self.start_shifts

    def free_shifts(self, problem: Problem) -> frozenset[ShiftKey]:
        return frozenset(problem.optional_shifts) - self.kept_shifts

    def with_shifts(self, plan: Plan) -> Plan:
        """A new plan gets the planner's decisions about the optional shifts."""
        return replace(
            plan, shifts=plan.shifts - self.kept_shifts | self.worked_shifts, locked_shifts=self.locked_shifts
        )

    def kept_by(self, plan: Plan) -> bool:
        if (plan.shifts & self.kept_shifts, plan.locked_shifts) != (self.worked_shifts, self.locked_shifts):
            return False
        lines = with_first_locked(plan.runs, self.first_rows) if self.first_rows else plan.runs
        for wanted, runs in zip(self.rows, lines, strict=True):
            found = _kept_rows(runs, self.frozen_periods)
            if len(found) != len(wanted) or not all(map(self._same, wanted, found)):
                return False
        pairs = zip(self.frozen_starts, plan.starts or (), strict=False)
        return all(abs(a - b) <= self.grace for wanted, found in pairs for a, b in zip(wanted, found, strict=False))

    def with_frozen_starts(self, plan: Plan) -> Plan:
        if not (self.frozen_starts and plan.starts):
            return plan
        starts = (wanted + own[len(wanted) :] for wanted, own in zip(self.frozen_starts, plan.starts, strict=True))
        return replace(plan, starts=tuple(starts))

    def _same(self, wanted: KeptRow, found: KeptRow) -> bool:
        if wanted.lot.period < self.frozen_periods:
            return wanted == found
        return wanted == (found.product, found.lot._replace(setup_time=wanted.lot.setup_time))

    def impose(self, runs: Runs) -> Runs | None:
        """Writes the kept rows over their counterparts in `runs`; None where one has none."""
        imposed = []
        for wanted, line_runs in zip(self.rows, runs, strict=True):
            line = self._impose_on_line(wanted, line_runs) if wanted else line_runs
            if line is None:
                return None
            imposed.append(line)
        return tuple(imposed)

    def _impose_on_line(self, wanted: Sequence[KeptRow], runs: Sequence[Run]) -> tuple[Run, ...] | None:
        lots = [{lot.period: lot._replace(locked=False) for lot in run.lots} for run in runs]
        position = 0
        taken: set[tuple[int, int]] = set()
        for number, (product, lot) in enumerate(wanted):
            period = lot.period
            # A run can take the row if no other run comes between, even where it has no row there yet.
            able = [
                index
                for index in range(position, len(runs))
                if runs[index].product == product
                and (index, period) not in taken
                and (index == 0 or max(lots[index - 1]) <= period)
                and (index + 1 == len(runs) or period <= min(lots[index + 1]))
            ]
            if not able:
                return None
            present = [index for index in able if period in lots[index]]
            # A row that is only a changeover belongs to the run that makes the next row.
            made = next((each for each in wanted[number:] if each.lot.quantity or each.product != product), None)
            sought = made.lot if made and made.product == product else lot
            equal = [index for each in (sought, lot) for index in able if _has(lots[index], each)]
            position = (equal or present or able)[0]
            taken.add((position, period))
            setup_time = lots[position].get(period, Lot(period, 0.0, 0.0)).setup_time
            lots[position][period] = lot if period < self.frozen_periods else lot._replace(setup_time=setup_time)
        return tuple(Run(run.product, tuple(sorted(own.values()))) for run, own in zip(runs, lots, strict=True))

    def describe(self, problem: Problem, line: int, row: KeptRow) -> str:
        kind = "locked" if row.lot.locked else "frozen"
        what = f"{figure(row.lot.quantity)} of {problem.products[row.product].name}"
        return f"the {kind} row of {what} on {problem.lines[line].name} in {problem.period_name(row.lot.period)}"


def _has(lots: dict[int, Lot], lot: Lot) -> bool:
    return lot.period in lots and not exceeds(abs(lots[lot.period].quantity - lot.quantity), 0)


def _kept_rows(runs: Sequence[Run], frozen: int) -> tuple[KeptRow, ...]:
    return tuple(KeptRow(run.product, lot) for run in runs for lot in run.lots if lot.locked or lot.period < frozen)


def frozen_shifts(problem: Problem) -> frozenset[ShiftKey]:
    if not ((problem.frozen_periods or problem.frozen_until) and problem.period_dates):
        return frozenset()
    thaws = problem.period_dates[min(problem.frozen_periods, len(problem.periods))]
    thaws = max(thaws, problem.frozen_until or thaws)
    return frozenset(key for key, shift in problem.optional_shifts.items() if shift.spans and shift.spans[0][0] < thaws)


def kept_shifts(problem: Problem, plan: Plan) -> frozenset[ShiftKey]:
    return frozen_shifts(problem) | {key for key in plan.locked_shifts if key in problem.optional_shifts}


def is_kept_lot(problem: Problem, lot: Lot) -> bool:
    return lot.locked or lot.period < problem.frozen_periods


def is_kept(problem: Problem, run: Run) -> bool:
    return any(is_kept_lot(problem, lot) for lot in run.lots)


def only_kept(problem: Problem, runs: Runs) -> Runs:
    return tuple(tuple(run for run in own if is_kept(problem, run)) for own in runs)
