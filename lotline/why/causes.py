"""Why a plan loses, delays or buys what it could have made on time."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from io_excel.findings import listed
from lotline import formats
from lotline.why.lacks import Lack
from lotline.why.shop_notes import shop_notes, too_soon_to_buy
from lotline.why.slots import Slot, Slots
from lotline.wording import during
from solver.breach import figure
from solver.evaluation import Evaluation
from solver.problem import Floats
from solver.tolerances import NEGLIGIBLE, SLIVER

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
    """The cause, in one line."""
    detail: str = ""
    """What else is in the way."""
    slots: tuple[Slot, ...] = ()
    """The blocked places where it would best have been made."""
    stock_rule: StockRule | None = None
    earlier_slot: Slot | None = None
    """The last place with time to make it, but for the stock rule."""
    upstream: tuple["Cause", ...] = ()
    """Why each component that those places lack is not there."""


def find_causes(evaluation: Evaluation, *, optimal: bool = False, only: tuple[int, range] | None = None) -> list[Cause]:
    """Shortages first, then the dearest. An `optimal` plan is never said to waste time.

    `only` picks a product and its periods.
    """
    problem, explainer = evaluation.problem, _Explainer(evaluation, optimal)
    tables: dict[Kind, Floats] = {
        "short": evaluation.short,
        "late": evaluation.backlog,
        "bought": evaluation.plan.external,
    }
    causes = []
    for kind, units in tables.items():
        for product, period in np.argwhere(units > NEGLIGIBLE).tolist():
            if only and (product != only[0] or period not in only[1]):
                continue
            price = {
                "late": problem.backlog_price[product, period],
                "bought": problem.external_cost[product, period],
            }.get(kind, 0)
            amount = float(units[product, period])
            cost = amount * float(price) if math.isfinite(price) else 0.0
            causes.append(explainer.explain(Cause(kind, product, period, amount, cost, "no line", "")))
    return sorted(causes, key=lambda c: (c.kind != "short", -c.cost, -c.units * problem.priority[c.product]))


class _Explainer:
    def __init__(self, evaluation: Evaluation, optimal: bool) -> None:
        self._optimal = optimal
        self._evaluation, self._problem, self._slots = evaluation, evaluation.problem, Slots(evaluation)
        self._store_room = self._problem.storage_room - evaluation.stock.sum(axis=0)

    def explain(self, cause: Cause) -> Cause:
        problem, product = self._problem, cause.product
        rates = [line.rates[product] for line in problem.lines if product in line.rates]
        if not rates:
            return replace(cause, reason="no line", text=self._not_made(cause))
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
                text=f"The plan is frozen {during(problem, *range(problem.frozen_periods))}.",
            )
        return self._from_slots(cause, [slot for slot in self._slots.of(product) if slot.period <= cause.period])

    def _from_slots(self, cause: Cause, slots: list[Slot]) -> Cause:
        """Names why the last time that there is for it is not used, and what blocks every period since."""
        problem, room = self._problem, self._stock_room(cause.product)
        carried = [*np.minimum.accumulate(room[: cause.period][::-1])[::-1].tolist(), math.inf]
        spare = [
            slot
            for slot in slots
            if slot.obstacle is None or (slot.obstacle == "min lot stock" and slot.period < cause.period)
        ]
        usable = [
            slot._replace(room=min(slot.room, carried[slot.period]))
            for slot in spare
            if slot.obstacle is None and carried[slot.period] > max(slot.least - NEGLIGIBLE, SLIVER)
        ]
        latest = max(usable or spare, key=lambda slot: slot.period, default=None)
        blocked = [slot for slot in slots if slot.obstacle and (latest is None or slot.period > latest.period)]
        cause, sentences = replace(cause, slots=tuple(blocked)), list(self._obstacles(blocked))
        cause = replace(cause, upstream=tuple(self._upstream(cause)))
        sentences[:0] = (
            f"Not enough {formats.product(problem, each.product)}: {_run_on(each.text)}" for each in cause.upstream
        )
        sentences += shop_notes(self._evaluation, cause.product, cause.period, blocked)
        if usable:
            reason, text = self._choice(cause, usable)
            return replace(cause, reason=reason, text=text, detail=" ".join(sentences))
        if latest and latest.period < cause.period:
            rule = self._stock_rule(cause.product, latest.period + int(room[latest.period : cause.period].argmin()))
            text = f"Making it earlier would break the {rule.name} {during(problem, rule.period)}."
            cause = replace(cause, reason="stock rule", stock_rule=rule, earlier_slot=latest)
            return replace(cause, text=text, detail=" ".join(sentences))
        if problem.frozen_periods:
            sentences.append("Earlier periods are frozen.")
        return replace(cause, reason="blocked", text="".join(sentences[:1]), detail=" ".join(sentences[1:]))

    def _not_made(self, cause: Cause) -> str:
        receipts = self._problem.receipts[cause.product]
        if cause.kind != "bought" and (note := too_soon_to_buy(self._problem, cause.product, cause.period)):
            return f"No line makes it, and {note}."
        if cause.kind == "bought" or not receipts.any():
            return "No line makes it."
        later = np.flatnonzero(receipts[cause.period + 1 :]) + cause.period + 1
        when = (
            f"its next receipt comes {during(self._problem, int(later[0]))}" if len(later) else "no more is on its way"
        )
        return f"No line makes it, and {when}."

    def _upstream(self, cause: Cause) -> Iterator[Cause]:
        """Follows each lacking component of its own, from the last period that lacks it."""
        for component, each_takes in self._problem.products[cause.product].components:
            periods = [slot.period for slot in cause.slots if slot.lack == Lack("component", component)]
            if periods:
                own = self.explain(
                    Cause("short", component, max(periods), cause.units * each_takes, 0.0, "no line", "")
                )
                yield (
                    replace(own, text="Its output comes too late in the period.", detail="")
                    if own.reason in ("unused time", "cheaper")
                    else own
                )

    def _stock_room(self, product: int) -> Floats:
        """By period, how much more could have been made by its end."""
        own = self._problem.stock_limit[product] - self._evaluation.stock[product]
        return np.asarray(np.minimum(own, self._store_room) + self._evaluation.backlog[product])

    def _stock_rule(self, product: int, period: int) -> StockRule:
        limit = self._problem.stock_limit[product, period]
        if self._store_room[period] < limit - self._evaluation.stock[product, period]:
            return StockRule("storage limit", period)
        return StockRule("max stock" if limit >= self._problem.products[product].max_stock else "shelf life", period)

    def _choice(self, cause: Cause, usable: Sequence[Slot]) -> tuple[Reason, str]:
        """There is time to make it, so either that costs more or the plan is not the best."""
        problem = self._problem
        if cause.kind == "short":
            usable = [max(usable, key=lambda slot: (slot.period, slot.free))]
        # Of a large plant's lines, many differ in nothing that the price depends on.
        alike = {
            (slot.period, slot.setup_cost, slot.least, min(slot.room, cause.units), self._unit_cost(cause, slot)): slot
            for slot in reversed(usable)
        }
        priced = ((*self._making(cause, slot), slot) for slot in alike.values())
        spent, saved, units, slot = min(priced, key=lambda entry: (entry[0] - entry[1], -entry[3].period))
        where = f"{problem.lines[slot.line].name} {during(problem, slot.period)}"
        if cause.kind == "short" or spent < saved - NEGLIGIBLE:
            free = f"{figure(slot.free)} {problem.time_unit}"
            if self._optimal:
                return "cheaper", f"There are {free} free on {where}, but it is proven that using them does not pay."
            return "unused time", f"This plan leaves {free} free on {where}. Solving again may use them."
        choice = "Buying" if cause.kind == "bought" else "Being late"
        unit = f" {problem.time_unit}" if problem.priced_in_time else ""
        parts = f" ({_about(slot.setup_cost)}{unit} in changeovers)" if slot.setup_cost > 0 else ""
        text = f"{choice} is cheaper: making {_about(units)} on {where} would cost about {_about(spent)}{unit}{parts}"
        return "cheaper", f"{text} and save {_about(saved)}{unit}."

    def _unit_cost(self, cause: Cause, slot: Slot) -> float:
        return self._problem.lines[slot.line].rates[cause.product].unit_cost

    def _making(self, cause: Cause, slot: Slot) -> tuple[float, float, float]:
        """An estimate of what making it in the slot would cost and save, and how much that would be."""
        evaluation, product, unit_cost = self._evaluation, cause.product, self._unit_cost(cause, slot)
        useful = min(cause.units, slot.room)
        units = max(useful, slot.least)
        supplied = (evaluation.made[product] + evaluation.plan.external[product])[cause.period + 1 :]
        surplus_held = int(np.argmax(np.append(supplied, 1.0) > 0)) + 1
        owed = evaluation.backlog[product, slot.period :]
        holding, waiting = self._problem.holding_price[product, slot.period :], cause.period - slot.period
        spent = slot.setup_cost + units * float(holding[:waiting][owed[:waiting] == 0].sum())
        spent += (units - useful) * float(holding[waiting : waiting + surplus_held].sum())
        if cause.kind != "late":
            return spent + units * unit_cost, useful * cause.cost / cause.units, units
        owed = evaluation.backlog[product, cause.period :]
        never_made = owed.min() > 0
        spell = np.minimum.accumulate(np.minimum(owed, units)) @ self._problem.backlog_price[product, cause.period :]
        return spent + never_made * units * unit_cost, float(spell) if cause.cost else 0.0, units

    def _obstacle(self, slot: Slot) -> str:
        """With the name of what it lacks, after a colon."""
        if slot.lack is None:
            return str(slot.obstacle)
        named = self._problem.resources if slot.obstacle == "crew" else self._problem.products
        return f"{slot.obstacle}:{named[slot.lack.of].name}"

    def _obstacles(self, slots: Sequence[Slot]) -> Iterator[str]:
        """First what keeps the most free time from it. That a line is closed comes last."""
        problem = self._problem
        by_obstacle: dict[tuple[str, str], list[str]] = defaultdict(list)
        free: dict[tuple[str, str], float] = defaultdict(float)
        for line, group in groupby(slots, lambda slot: slot.line):
            own = {slot.period: slot for slot in group}
            obstacles = _summarised({period: self._obstacle(slot) for period, slot in own.items()})
            for obstacle in dict.fromkeys(obstacles.values()):
                periods = [period for period, other in obstacles.items() if other == obstacle]
                key = obstacle, during(problem, *periods)
                by_obstacle[key].append(problem.lines[line].name)
                free[key] += sum(own[period].free for period in periods)
        for obstacle, when in sorted(by_obstacle, key=lambda key: (key[0] == "stopped", -free[key])):
            names = by_obstacle[obstacle, when]
            several = len(names) > 1
            kind, _, what = obstacle.partition(":")
            yield _WORDING[kind].format(
                what=what,
                lines=listed(names, most=len(names)),
                when=when,
                are="are" if several else "is",
                have="have" if several else "has",
            )


def _summarised(obstacles: dict[int, str]) -> dict[int, str]:
    """A line that lacks time in several ways gets one sentence. Its days off are no news beside anything else."""
    working = {period: obstacle for period, obstacle in obstacles.items() if obstacle != "stopped"}
    lacks = set(working.values()) & {"full", "changeover", "cleaning", "min lot"}
    if len(lacks) < 2:
        return working or obstacles
    return {period: "no time" if obstacle in lacks else obstacle for period, obstacle in working.items()}


def _run_on(sentence: str) -> str:
    """As the second half of a sentence. A line's name keeps its capital."""
    first = sentence.partition(" ")[0]
    return first.lower() + sentence[len(first) :] if first in _OPENING_WORDS else sentence


_OPENING_WORDS = ("On", "No", "Not", "Its", "Making", "The", "Earlier")

_WORDING = {
    "no time": "{lines} {are} too full for another run of it {when}.",
    "crew": "{lines} {have} time {when}, but must wait for {what}.",
    "component": "{lines} {have} time {when}, but not enough {what}.",
    "full": "{lines} {are} full {when}.",
    "stopped": "{lines} {are} closed {when}.",
    "locked": "On {lines} its run {when} is locked.",
    "max lot": "On {lines} its run is at its max lot {when}.",
    "max lots": "{lines} {have} reached the max lots per period {when}.",
    "forbidden": "On {lines} the changeover to it is forbidden {when}.",
    "changeover": "{lines} {have} too little time left for its changeover {when}.",
    "cleaning": "{lines} {have} too little time left {when}, as a cleaning would be due first.",
    "min lot": "{lines} {have} too little time left for its min lot {when}.",
    "min lot stock": "On {lines} its min lot would break a stock limit {when}.",
}


def _about(amount: float) -> str:
    return figure(round(amount) if amount >= 100 else amount)
