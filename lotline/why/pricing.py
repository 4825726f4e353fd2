"""What a change to the data is worth.

The quantities are solved on the changed data, for the plan's sequence and for that sequence with one run added. The
winning sequence is solved on the unchanged data too, and only the difference is credited to the change.
"""

import time
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from lotline.comparing.plans import is_later
from lotline.editing.carrying import carry_over
from lotline.editing.edits import EditError, make_room, set_shift
from lotline.editing.quantities import solved_quantities
from lotline.editing.starts import relocked
from lotline.editing.wishes import joined_runs
from lotline.why.changes import Change
from lotline.why.slots import Slot
from solver.evaluation import Evaluation, best_of, evaluate
from solver.plan import Lot, Plan, Run
from solver.problem import Problem
from solver.tolerances import RULE_SLACK, UNSEEN

_SECONDS_A_TRIAL = 6.0
_MOST_ROUNDS = 4
_RUNS_NEARBY = 6


class Priced(NamedTuple):
    """The best plan found with the change, and the best found without it."""

    with_change: Evaluation
    without: Evaluation
    outlay: float = 0.0
    """The price of the change, where that is part of the plan's cost. It is no part of the saving."""

    @property
    def saving(self) -> float:
        return self.without.cost - self.with_change.cost + self.outlay

    @property
    def less_short(self) -> float:
        units = self.without.total_short - self.with_change.total_short
        return units if units > UNSEEN else 0.0

    @property
    def worthwhile(self) -> bool:
        # Whole batches are solved to a small gap, not to the end.
        noise = UNSEEN if _has_batches(self.without.problem) or self.without.problem.whole_units else RULE_SLACK
        noticeable = self.without.shortage - self.with_change.shortage > UNSEEN or self.saving > max(
            noise * self.without.cost, 0.005
        )
        less_late = self.outlay > 0 and is_later(self.with_change, self.without)
        no_shorter = self.with_change.shortage <= self.without.shortage + UNSEEN
        return noticeable and (self.with_change.beats(self.without) or (less_late and no_shorter))


class _UnfinishedError(Exception):
    """A solve was cut short, so it would prove nothing about the change."""


class Pricer:
    """`baseline` is the best valid plan known on the unchanged data, or None if there is none."""

    def __init__(self, evaluation: Evaluation) -> None:
        problem, plan = evaluation.problem, evaluation.plan
        self._problem, self.baseline = problem, best_of(evaluation)
        self.unfinished = 0
        """How many changes could not be priced in time."""
        if self.baseline is None:
            roomy = make_room(problem, plan)
            self.baseline = best_of(_solved(problem, plan) or _solved(problem, roomy), evaluate(problem, roomy))
        # A solve can move a changeover, which opens a further gain to the next. None of that is a remedy's doing.
        for _ in range(0 if _has_batches(problem) else _MOST_ROUNDS):
            again = _solved(problem, self.baseline.plan) if self.baseline else None
            if not (again and self.baseline and again.beats(self.baseline)):
                break
            self.baseline = again

    def price(self, change: Change, changed: Problem) -> Priced | None:
        """`change` must come from the causes of `baseline`, and `changed` be the data with it."""
        assert self.baseline
        problem, plan = self._problem, self.baseline.plan
        try:
            starts = filter(None, (plan, _with_runs(problem, plan, change)))
            found = best_of(
                *(self._trial(changed, carry_over(problem, start, changed).plan, change) for start in starts)
            )
            if found is None or not found.beats(self.baseline):
                return None
            # The same sequence, with the same freedom, might do as well without the change.
            back = carry_over(changed, found.plan, problem).plan
            others = self._trial(problem, back, change), self._trial(problem, plan, change)
        except _UnfinishedError:
            self.unfinished += 1
            return None
        return Priced(found, best_of(self.baseline, evaluate(problem, back), *others) or self.baseline)

    def price_shift(self, change: Change) -> Priced | None:
        """As `price`, for a shift that is forced on."""
        assert self.baseline
        assert change.shift
        problem, plan, key = self._problem, self.baseline.plan, change.shift
        changed, starts = problem.working(plan.shifts | {key}), []
        with suppress(EditError):
            starts.append(set_shift(problem, plan, key, True))
        if added := _with_runs(problem, plan, change):
            starts.append(replace(added, shifts=changed.worked_shifts, locked_shifts=plan.locked_shifts | {key}))
        try:
            found = best_of(*(self._trial(changed, start, change) for start in starts))
            found = best_of(found, *(evaluate(changed, start) for start in starts))
            without = best_of(self.baseline, self._trial(problem, plan, change)) or self.baseline
        except _UnfinishedError:
            self.unfinished += 1
            return None
        return Priced(found, without, problem.optional_shifts[key].cost) if found else None

    def _trial(self, problem: Problem, plan: Plan, change: Change) -> Evaluation | None:
        began = time.monotonic()
        solved = _solved_nearby(problem, plan, change) if _has_batches(problem) else _solved(problem, plan)
        # On the clock, solves go on for as long as they pay, and each leaves a valid plan.
        if not problem.timed and time.monotonic() - began > 0.65 * _SECONDS_A_TRIAL:
            raise _UnfinishedError
        return solved


def _has_batches(problem: Problem) -> bool:
    return any(rate.lot_multiple for line in problem.lines for rate in line.rates.values())


def _solved(problem: Problem, plan: Plan) -> Evaluation | None:
    return solved_quantities(problem, plan, _SECONDS_A_TRIAL / (1 + problem.timed))


def _solved_nearby(problem: Problem, plan: Plan, change: Change) -> Evaluation | None:
    """Whole batches make the whole plan too slow to solve exactly, so only the runs around the change may alter."""
    line, period, runs = change.slot.line, change.slot.period, plan.runs[change.slot.line]

    def distance(number: int) -> int:
        return min(abs(lot.period - period) for lot in runs[number].lots)

    free = set(sorted(range(len(runs)), key=distance)[:_RUNS_NEARBY])
    free |= {number for number, run in enumerate(runs) if run.product == change.product}
    tied = _tied_products(problem, change)

    def is_held(at: int, number: int, product: int, lot: Lot) -> bool:
        return lot.locked or (lot.quantity > 0 and product not in tied and (at != line or number not in free))

    solved = _solved(problem, relocked(plan, is_held))
    if solved is None:
        return None
    locks = {
        (at, run.product, lot.period, lot.quantity)
        for at, each in enumerate(plan.runs)
        for run in each
        for lot in run.lots
        if lot.locked
    }
    return evaluate(
        problem, relocked(solved.plan, lambda at, _, product, lot: (at, product, lot.period, lot.quantity) in locks)
    )


def _tied_products(problem: Problem, change: Change) -> set[int]:
    """On a timed plant, those that the change is for, with their components. They may alter on any line."""
    tied = {change.product, *(product for product, *_ in change.users)} if problem.timed else set()
    for component in problem.component_order:
        if any(parent in tied for parent, _ in problem.parents[component]):
            tied.add(component)
    return tied


def _with_runs(problem: Problem, plan: Plan, change: Change) -> Plan | None:
    """The sequence with a run in each of the change's slots, or None if they all have one."""
    wanted = list(change.users)
    if change.lever != "delivery":
        wanted.append((change.product, change.units, change.slot))
    missing = [entry for entry in wanted if entry[2].position is not None]
    # From the back, so that the positions still hold.
    for product, units, slot in sorted(missing, key=lambda entry: -(entry[2].position or 0)):
        plan = _with_run(problem, plan, product, units, slot)
    return plan if missing else None


def _with_run(problem: Problem, plan: Plan, product: int, units: float, slot: Slot) -> Plan:
    runs, position = list(plan.runs[slot.line]), slot.position or 0
    lot = Lot(slot.period, 0.0, max(units, slot.least))
    before, after = runs[:position], runs[position:]
    if before and (later := tuple(each for each in before[-1].lots if each.period > slot.period)):
        cut = before.pop()
        before.append(Run(cut.product, cut.lots[: -len(later)]))
        after.insert(0, Run(cut.product, later))
    line_runs = joined_runs(problem.lines[slot.line], [*before, Run(product, (lot,)), *after])
    return plan.with_runs((*plan.runs[: slot.line], line_runs, *plan.runs[slot.line + 1 :]))
