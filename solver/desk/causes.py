"""Why a plan loses, delays or buys what it could have made on time."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from solver.breach import figure
from solver.desk.slots import Obstacle, Slot, Slots
from solver.evaluation import Evaluation
from solver.problem import Problem

Kind = Literal["short", "late", "bought"]
Reason = Literal["no line", "frozen", "blocked", "stock rule", "cheaper", "unused time"]


class StockRule(NamedTuple):
    """The rule that leaves no room for more stock at the end of a period."""

    name: str
    period: int


@dataclass(frozen=True)
class Cause:
    """One product's shortage, backlog or purchase in one period."""

    kind: Kind
    product: int
    period: int
    units: float
    cost: float
    reason: Reason
    text: str
    slots: tuple[Slot, ...] = ()
    """Where it could have been made in time, were nothing in the way."""
    stock_rule: StockRule | None = None
    earlier_slot: Slot | None = None
    """The last place with time to make it, but for the stock rule."""


def find_causes(evaluation: Evaluation) -> list[Cause]:
    """Shortages first, then the dearest."""
    problem, explainer = evaluation.problem, _Explainer(evaluation)
    tables: dict[Kind, np.ndarray] = {
        "short": evaluation.short,
        "late": evaluation.backlog,
        "bought": evaluation.plan.external,
    }
    causes = []
    for kind, units in tables.items():
        for product, period in np.argwhere(units > 1e-6).tolist():
            price = {"late": problem.backlog_cost[product], "bought": problem.external_cost[product, period]}.get(
                kind, 0
            )
            amount = float(units[product, period])
            cost = amount * float(price) if math.isfinite(price) else 0.0
            causes.append(explainer.explain(Cause(kind, product, period, amount, cost, "no line", "")))
    return sorted(causes, key=lambda cause: (cause.kind != "short", -cause.cost, -cause.units))


class _Explainer:
    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation, self._problem, self._slots = evaluation, evaluation.problem, Slots(evaluation)
        self._store_room = self._problem.storage_room - evaluation.stock.sum(axis=0)

    def explain(self, cause: Cause) -> Cause:
        problem, product = self._problem, cause.product
        rates = [line.rates[product] for line in problem.lines if product in line.rates]
        if not rates:
            return replace(cause, reason="no line", text="No line makes it.")
        price, unit_cost = cause.cost / cause.units, min(rate.unit_cost for rate in rates)
        if cause.kind == "bought" and 0 < unit_cost >= price:
            return replace(
                cause,
                reason="cheaper",
                text=f"Buying is cheaper: {figure(price)} a unit, against {figure(unit_cost)} to make.",
            )
        if cause.period < problem.frozen_periods:
            return replace(
                cause,
                reason="frozen",
                text=f"The plan is frozen up to {problem.period_name(problem.frozen_periods - 1)}.",
            )
        rule = self._stock_rule(product, cause.period)
        slots = [slot for slot in self._slots.of(product) if slot.period <= cause.period]
        in_time = tuple(slot for slot in slots if rule is None or slot.period > rule.period)
        if usable := [slot for slot in in_time if slot.obstacle is None]:
            reason, text = self._choice(cause, usable)
            return replace(cause, reason=reason, text=text, slots=in_time)
        text = " ".join(self._obstacles(in_time))
        if rule and (
            earlier := [
                slot for slot in slots if slot.obstacle in (None, "min lot stock") and slot.period <= rule.period
            ]
        ):
            text += f" Making it earlier would break the {rule.name} in {problem.period_name(rule.period)}."
            return replace(
                cause,
                reason="stock rule",
                text=text,
                slots=in_time,
                stock_rule=rule,
                earlier_slot=max(earlier, key=lambda slot: slot.period),
            )
        if rule:
            in_time = tuple(slots)
            text = " ".join(self._obstacles(in_time))
        if problem.frozen_periods:
            text += " Earlier periods are frozen."
        return replace(cause, reason="blocked", text=text, slots=in_time)

    def _stock_rule(self, product: int, due: int) -> StockRule | None:
        for period in range(due - 1, -1, -1):
            if self._evaluation.backlog[product, period] > 0:
                continue
            limit = self._problem.stock_limit[product, period]
            if self._evaluation.stock[product, period] >= limit - 1e-4:
                return StockRule(
                    "max stock" if limit >= self._problem.products[product].max_stock else "shelf life", period
                )
            if self._store_room[period] <= 1e-4:
                return StockRule("storage limit", period)
        return None

    def _choice(self, cause: Cause, usable: Sequence[Slot]) -> tuple[Reason, str]:
        """There is time to make it, so either that costs more or the plan is not the best."""
        problem = self._problem
        priced = [(*self._making(cause, slot), slot) for slot in usable]
        spent, saved, units, slot = min(priced, key=lambda entry: (entry[0] - entry[1], -entry[3].period))
        where = f"{problem.lines[slot.line].name} in {problem.period_name(slot.period)}"
        if cause.kind == "short" or spent < saved - 1e-6:
            free = f"{figure(slot.free)} {problem.time_unit}"
            return "unused time", f"This plan leaves {free} free on {where}. Solving again may use them."
        choice = "Buying" if cause.kind == "bought" else "Being late"
        parts = f"{figure(slot.setup_cost)} of it in changeovers" if slot.setup_cost > 0 else "holding included"
        text = f"{choice} is cheaper: making {figure(units)} on {where} would cost about {figure(spent)} ({parts})"
        return "cheaper", f"{text} and save {figure(saved)}."

    def _making(self, cause: Cause, slot: Slot) -> tuple[float, float, float]:
        """An estimate of what making it in the slot would cost and save, and how much that would be."""
        evaluation, product = self._evaluation, cause.product
        rate = self._problem.lines[slot.line].rates[product]
        useful = min(cause.units, slot.room)
        units = max(useful, slot.least)
        supplied = (evaluation.made[product] + evaluation.plan.external[product])[cause.period + 1 :]
        surplus_held = int(np.argmax(np.append(supplied, 1.0) > 0)) + 1
        owed = evaluation.backlog[product, slot.period :]
        held = units * np.count_nonzero(owed[: cause.period - slot.period] == 0) + (units - useful) * surplus_held
        spent = slot.setup_cost + held * float(self._problem.holding_cost[product])
        if cause.kind != "late":
            return spent + units * rate.unit_cost, useful * cause.cost / cause.units, units
        owed = evaluation.backlog[product, cause.period :]
        never_made = owed.min() > 0
        spell = np.minimum.accumulate(np.minimum(owed, units)).sum()
        return spent + never_made * units * rate.unit_cost, float(spell) * cause.cost / cause.units, units

    def _obstacles(self, slots: Sequence[Slot]) -> Iterator[str]:
        problem = self._problem
        by_obstacle: dict[tuple[Obstacle | None, str], list[str]] = {}
        for line, group in groupby(slots, lambda slot: slot.line):
            line_slots = list(group)
            for obstacle in dict.fromkeys(slot.obstacle for slot in line_slots):
                when = _periods(problem, [slot.period for slot in line_slots if slot.obstacle == obstacle])
                by_obstacle.setdefault((obstacle, when), []).append(problem.lines[line].name)
        for (obstacle, when), names in by_obstacle.items():
            assert obstacle
            several = len(names) > 1
            yield _WORDING[obstacle].format(
                lines=_listed(names), when=when, are="are" if several else "is", have="have" if several else "has"
            )


_WORDING: dict[Obstacle, str] = {
    "full": "{lines} {are} full in {when}.",
    "stopped": "{lines} {are} stopped in {when}.",
    "locked": "On {lines} its run in {when} is locked.",
    "max lots": "{lines} {have} reached the max lots per period in {when}.",
    "forbidden": "On {lines} the changeover to it is forbidden in {when}.",
    "changeover": "{lines} {have} too little time left for its changeover in {when}.",
    "min lot": "{lines} {have} too little time left for its min lot in {when}.",
    "min lot stock": "On {lines} its min lot would break a stock limit in {when}.",
}


def _periods(problem: Problem, periods: list[int]) -> str:
    """As `W1 to W4 and W7`. Of many stretches, only the latest are named."""
    stretches = [[period for _, period in group] for _, group in groupby(enumerate(periods), lambda p: p[1] - p[0])]
    names = [" to ".join(problem.period_name(end) for end in sorted({ends[0], ends[-1]})) for ends in stretches[-2:]]
    if earlier := sum(map(len, stretches[:-2])):
        names.append(f"{earlier} earlier {'period' if earlier == 1 else 'periods'}")
    return _listed(names)


def _listed(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
