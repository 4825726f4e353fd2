"""Do we need Saturday? The plan without some of its extra shifts, and what the customers would notice."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lotline import formats
from lotline.comparing.plans import is_later
from lotline.editing.edits import EditError, set_shift
from lotline.orders.slips import slipping
from solver import CannotSolveError, Evaluation, Options, Plan, Problem, evaluate
from solver.processes.workers import Standby
from solver.reporting.figures import late_units
from solver.result import Stop
from solver.shifts import ShiftKey
from solver.solving import solve_with
from solver.tolerances import UNSEEN

Shifts = frozenset[ShiftKey]
REPLAN_SECONDS = 15.0


class Loss(NamedTuple):
    """What more of a product would be late or short, from a period on. With neither, late units wait longer."""

    product: int
    period: int
    late: float
    short: float


class Without(NamedTuple):
    before: Evaluation
    after: Evaluation | None
    """A valid plan with those shifts forced off. Where there is none, `refusal` says why."""
    replanned: bool = False
    refusal: str = ""

    @property
    def losses(self) -> list[Loss]:
        """The worst first."""
        before, after, noise = self.before, self.after or self.before, self._noise
        late = (late_units(after) - late_units(before)).sum(axis=1).clip(0)
        short = (after.short - before.short).sum(axis=1).clip(0)
        unmet = after.backlog + after.short - before.backlog - before.short
        found = [
            Loss(product, int(np.argmax(unmet[product] > 0)), float(late[product]), float(short[product]))
            for product in np.flatnonzero(np.maximum(np.maximum(late, short), unmet.sum(axis=1)) > noise).tolist()
        ]
        return sorted(found, key=lambda loss: (-loss.short, -loss.late))

    @property
    def relief(self) -> float:
        """The units of other products that are no longer late or short."""
        before, after = (
            (late_units(each) + each.short).sum(axis=1) for each in (self.before, self.after or self.before)
        )
        return float((before - after).clip(0).sum())

    @property
    def slips(self) -> list[int]:
        return slipping(self.before, self.after) if self.after else []

    @property
    def delays(self) -> bool:
        after = self.after
        return after is not None and (
            is_later(self.before, after) or after.total_short > self.before.total_short + self._noise
        )

    @property
    def settled(self) -> bool:
        """Pushing the runs is the worst case, so it settles the question only where nothing is lost by it."""
        return self.replanned or not (self.after is None or self.losses or self.slips or self.cost_change > 0)

    @property
    def cost_change(self) -> float:
        """The shifts' own cost is saved, and counts in it."""
        return self.after.cost - self.before.cost if self.after else 0.0

    @property
    def summary(self) -> str:
        """Of all products together, so what one gains is set against what another loses."""
        if self.after is None:
            return "No valid plan"
        losses, slips = self.losses, self.slips
        late = float(late_units(self.after).sum() - late_units(self.before).sum())
        amounts = {"more short": self.after.total_short - self.before.total_short, "more late": late}
        parts = formats.unit_amounts(self.before.problem, amounts, self._noise)
        parts += [f"{formats.count(len(slips), 'order')} later"] if slips else []
        return ", ".join(parts) or ("No more is late in all, but some is later" if losses else "Nothing more is late")

    @property
    def _noise(self) -> float:
        return 0.5 if self.before.problem.whole_units else UNSEEN


def with_decision(problem: Problem, plan: Plan, keys: Iterable[ShiftKey], worked: bool | None) -> Plan:
    """Forces them all on or off; None frees them. Raises `EditError`."""
    for key in sorted(keys):
        plan = set_shift(problem.working(plan.shifts), plan, key, worked)
    return plan


def pushed_without(evaluation: Evaluation, keys: Shifts) -> Without:
    """The same runs in the same order, pushed into the time that is left. It is what forcing them off gives."""
    try:
        after = evaluate(evaluation.problem, with_decision(evaluation.problem, evaluation.plan, keys, False))
    except EditError as error:
        return Without(evaluation, None, refusal=str(error))
    return Without(evaluation, after) if after.valid else Without(evaluation, None, refusal=after.breaches[0].message)


def replanned_without(
    pushed: Without, keys: Shifts, options: Options, stop: Stop, standby: Standby | None = None
) -> Without:
    """A short solve, which keeps the locks and takes no other shift in their place."""
    evaluation, problem, plan = pushed.before, pushed.before.problem, pushed.before.plan
    start = pushed.after.plan if pushed.after else replace(plan, shifts=plan.shifts - keys)
    held = replace(start, locked_shifts=frozenset(problem.optional_shifts))
    brief = replace(options, method="best", time_limit=min(options.time_limit, REPLAN_SECONDS))
    try:
        found = solve_with(standby, problem.working(frozenset()), brief, None, stop, held).plan
    except CannotSolveError as error:
        return Without(evaluation, None, True, str(error))
    after = evaluate(problem, replace(found, locked_shifts=plan.locked_shifts | keys)) if found else None
    if after is None or not after.valid:
        return Without(evaluation, None, True, "The solve ended before it had a plan.")
    return Without(evaluation, after, True)
