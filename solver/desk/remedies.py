"""Changes to the data that might remove a cause, and what each is worth.

A change is priced by solving the quantities on the changed data, for the plan's sequence and for that sequence with
one run added. The same sequences are solved on the unchanged data, and only the difference is credited to the change.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median
from typing import Literal, NamedTuple

from solver.desk.carrying import carry_over
from solver.desk.causes import Cause
from solver.desk.edits import make_room
from solver.desk.layout import joined_runs
from solver.desk.slots import Slot
from solver.evaluation import Evaluation, evaluate
from solver.plan import Lot, Plan, Run
from solver.problem import Problem
from solver.quantities import fix_quantities
from solver.result import Stop

Lever = Literal["time", "storage limit", "max stock", "max lots", "min lot"]

_SECONDS_A_TRIAL = 4.0
_MOST_ROUNDS = 4
_SHIFT = {"days": 1 / 3, "hours": 8.0, "minutes": 480.0, "seconds": 28800.0}


class Change(NamedTuple):
    """`amount` is the extra time, or the rule's new value. `slot` is where `units` more of `product` would be made."""

    lever: Lever
    amount: float
    product: int
    units: float
    slot: Slot


class Priced(NamedTuple):
    """The best plan found with the change, and the best found without it."""

    with_change: Evaluation
    without: Evaluation

    @property
    def saving(self) -> float:
        return self.without.cost - self.with_change.cost

    @property
    def less_short(self) -> float:
        units = self.without.total_short - self.with_change.total_short
        return units if units > 1e-3 else 0.0

    @property
    def worthwhile(self) -> bool:
        noticeable = self.less_short > 0 or self.saving > max(1e-5 * self.without.cost, 0.005)
        return noticeable and self.with_change.beats(self.without)


def propose(problem: Problem, causes: Sequence[Cause], most: int = 12) -> list[Change]:
    """The changes that bear on the most shortage, then on the most cost."""
    weights: dict[object, list[float]] = defaultdict(lambda: [0.0, 0.0])
    changes: dict[object, Change] = {}
    for cause in causes:
        for change in _changes(problem, cause):
            line, period = change.slot.line, change.slot.period
            where = {"time": (line, period), "max lots": line, "storage limit": None}.get(change.lever, change.product)
            key = change.lever, where
            first = changes.setdefault(key, change)
            if change.lever == "time" and first.product != change.product:
                changes[key] = first._replace(
                    amount=min(first.amount + change.amount, _most_time(problem, change.slot))
                )
            weights[key][0] += cause.units * (cause.kind == "short")
            weights[key][1] += cause.cost
    return [changes[key] for key in sorted(changes, key=weights.__getitem__, reverse=True)[:most]]


def _changes(problem: Problem, cause: Cause) -> Iterator[Change]:
    product, units = cause.product, cause.units
    if not cause.slots:
        return
    latest = {slot.line: slot for slot in cause.slots}.values()
    # A run that is already there can use extra time without a changeover.
    running = {slot.line: slot for slot in cause.slots if slot.position is None}.values()
    for slot in dict.fromkeys([*latest, *running]):
        line = problem.lines[slot.line]
        rate = line.rates[product]
        if slot.obstacle in ("full", "stopped", "changeover", "min lot"):
            needed = slot.setup_time + max(units, slot.least) * rate.time_per_unit - slot.free
            yield Change("time", min(round_up(needed), _most_time(problem, slot)), product, units, slot)
        if slot.obstacle == "max lots" and line.max_lots:
            yield Change("max lots", line.max_lots + 1, product, units, slot)
        if slot.obstacle in ("min lot", "min lot stock") and 1 <= (lot := min(units, slot.room) // 1) < rate.min_lot:
            yield Change("min lot", lot, product, lot, slot)
    if cause.stock_rule and cause.stock_rule.name != "shelf life" and cause.earlier_slot:
        stored = cause.stock_rule.name == "storage limit"
        limit = problem.storage_limit if stored else problem.products[product].max_stock
        yield Change(
            "storage limit" if stored else "max stock", round_up(limit + units), product, units, cause.earlier_slot
        )


def _most_time(problem: Problem, slot: Slot) -> float:
    """A shift, a quarter of the line's usual period, or what this period lacks of the usual: whichever is most."""
    capacity = problem.lines[slot.line].capacity
    usual = median([time for time in capacity if time > 0] or [0.0])
    return round_up(max(_SHIFT.get(problem.time_unit, 0.0), usual / 4, usual - capacity[slot.period]))


def round_up(amount: float) -> float:
    """To a figure that a person would ask for: whole, with three digits at most, unless it is below 1."""
    if amount <= 0:
        return 0.0
    digits = math.floor(math.log10(amount))
    step = 10.0 ** (max(digits - 2, 0) if digits >= 0 else digits)
    return round(math.ceil(amount / step - 1e-6) * step, 12)


class Pricer:
    """`baseline` is the best valid plan known on the unchanged data, or None if there is none."""

    def __init__(self, evaluation: Evaluation, stop: Stop | None = None) -> None:
        self._problem, self._stop = evaluation.problem, stop
        problem, plan = evaluation.problem, evaluation.plan
        solved = self._solved(problem, plan) or self._solved(problem, make_room(problem, plan))
        self.baseline = _best(evaluation, solved) if solved else None
        # A solve can move a changeover, which opens a further gain to the next. None of that is a remedy's doing.
        for _ in range(_MOST_ROUNDS):
            again = self._solved(problem, self.baseline.plan) if self.baseline else None
            if not (again and self.baseline and again.beats(self.baseline)):
                break
            self.baseline = again

    def price(self, change: Change, changed: Problem) -> Priced | None:
        """`change` must come from the causes of `baseline`, and `changed` be the data with it."""
        assert self.baseline
        problem, plan = self._problem, self.baseline.plan
        found = self._solved(changed, carry_over(problem, plan, changed).plan)
        without = self.baseline
        if (longer := _with_run(problem, plan, change)) is not None:
            added = self._solved(changed, carry_over(problem, longer, changed).plan)
            if added and _best(found, added) is added:
                found = added
                without = _best(without, self._solved(problem, carry_over(problem, longer, problem).plan)) or without
        if found is None:
            return None
        # The new sequence might do as well without the change.
        if found.beats(without):
            back = carry_over(changed, found.plan, problem).plan
            without = _best(without, evaluate(problem, back), self._solved(problem, back)) or without
        return None if self._stop and self._stop.is_set() else Priced(found, without)

    def _solved(self, problem: Problem, plan: Plan) -> Evaluation | None:
        fixed = None if self._stop and self._stop.is_set() else fix_quantities(problem, plan, _SECONDS_A_TRIAL)
        return _best(evaluate(problem, fixed)) if fixed else None


def _best(*evaluations: Evaluation | None) -> Evaluation | None:
    best = None
    for evaluation in evaluations:
        if evaluation and evaluation.valid and (best is None or evaluation.beats(best)):
            best = evaluation
    return best


def _with_run(problem: Problem, plan: Plan, change: Change) -> Plan | None:
    """The sequence with a run of the product in the change's slot, or None if one is there."""
    slot, product = change.slot, change.product
    if slot.position is None:
        return None
    runs, position, lot = (
        list(plan.runs[slot.line]),
        slot.position,
        Lot(slot.period, 0.0, max(change.units, slot.least)),
    )
    before, after = runs[:position], runs[position:]
    if before and (later := tuple(each for each in before[-1].lots if each.period > slot.period)):
        cut = before.pop()
        before.append(Run(cut.product, cut.lots[: -len(later)]))
        after.insert(0, Run(cut.product, later))
    line_runs = joined_runs(problem.lines[slot.line], [*before, Run(product, (lot,)), *after])
    return Plan((*plan.runs[: slot.line], line_runs, *plan.runs[slot.line + 1 :]), plan.external)
