"""Changes to the data that might remove a cause."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from statistics import median
from typing import Literal, NamedTuple

from lotline.why.causes import Cause
from lotline.why.shop_notes import unworked_shifts
from lotline.why.slots import TIME_OBSTACLES, Slot
from solver.problem import Problem
from solver.shifts import ShiftKey
from solver.tolerances import NEGLIGIBLE

Lever = Literal["time", "shift", "storage limit", "max stock", "max lots", "min lot", "count", "delivery"]

_SHIFT = {"days": 1 / 3, "hours": 8.0, "minutes": 480.0, "seconds": 28800.0}


class Change(NamedTuple):
    """`amount` is the extra time, or the rule's new value. `slot` is where `units` more of `product` would be made."""

    lever: Lever
    amount: float
    product: int
    units: float
    slot: Slot
    users: tuple[tuple[int, float, Slot], ...] = ()
    """Where `product` is a component: each product up to the one that is wanted, with its units and slot."""
    shift: ShiftKey | None = None
    """The optional one to work, which is a decision and leaves the data as it is."""


def propose(problem: Problem, causes: Sequence[Cause], most: int = 12) -> list[Change]:
    """The changes that bear on the most shortage, then on the most cost."""
    weights: dict[object, list[float]] = defaultdict(lambda: [0.0, 0.0])
    changes: dict[object, Change] = {}
    for cause in causes:
        for change in _changes(problem, cause):
            line, period = change.slot.line, change.slot.period
            where = {"time": (line, period), "max lots": line, "storage limit": None, "count": change.slot.lack}.get(
                change.lever, change.product
            )
            key = change.lever, change.shift or where
            first = changes.setdefault(key, change)
            if change.lever == "time" and first.product != change.product:
                changes[key] = first._replace(
                    amount=min(round_up(first.amount + change.amount), _most_time(problem, change.slot))
                )
            if cause.kind == "short":
                weights[key][0] += cause.units * problem.products[cause.product].priority
            weights[key][1] += cause.cost
    ranked = [changes[key] for key in sorted(changes, key=weights.__getitem__, reverse=True)]
    # One busy line must not crowd out every other kind of remedy.
    alike: Counter[tuple[Lever, int]] = Counter()
    turns = {}
    for change in ranked:
        turns[change] = alike[change.lever, change.slot.line] // 3
        alike[change.lever, change.slot.line] += 1
    return sorted(ranked, key=turns.__getitem__)[:most]


def _changes(problem: Problem, cause: Cause) -> Iterator[Change]:
    product, units = cause.product, cause.units
    for lacking in cause.upstream:
        user = (
            product,
            units,
            max((s for s in cause.slots if s.lack == ("component", lacking.product)), key=lambda s: s.period),
        )
        if lacking.reason == "no line":
            yield Change("delivery", round_up(lacking.units), lacking.product, lacking.units, user[2], (user,))
        yield from (change._replace(users=(*change.users, user)) for change in _changes(problem, lacking))
    if not cause.slots:
        return
    for lack, slot in {slot.lack: slot for slot in cause.slots if slot.obstacle == "crew"}.items():
        assert lack
        yield Change("count", problem.resources[lack.of].count + 1, product, units, slot)
    yield from _shifts(problem, cause)
    latest = {slot.line: slot for slot in cause.slots}.values()
    # A run that is already there can use extra time without a changeover.
    running = {slot.line: slot for slot in cause.slots if slot.position is None}.values()
    for slot in dict.fromkeys([*latest, *running]):
        line = problem.lines[slot.line]
        rate = line.rates[product]
        # A plant that says which shifts it can add will not come in for an odd hour.
        if slot.obstacle in TIME_OBSTACLES and not (problem.optional_shifts and line.on_shifts):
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


def _shifts(problem: Problem, cause: Cause) -> Iterator[Change]:
    """On each line, those of the last period that has any."""
    found = {
        slot.line: (slot, keys)
        for slot in (cause.slots if problem.optional_shifts else ())
        if slot.obstacle in TIME_OBSTACLES and (keys := unworked_shifts(problem, slot.line, slot.period))
    }
    for slot, keys in found.values():
        yield from (Change("shift", 0.0, cause.product, cause.units, slot, shift=key) for key in keys)


def _most_time(problem: Problem, slot: Slot) -> float:
    """A shift, a quarter of the line's usual period, or what this period lacks of the usual: whichever is most."""
    capacity, columns = problem.lines[slot.line].capacity, problem.columns
    sizes = Counter(columns)
    alike = (
        time
        for time, column in zip(capacity, columns, strict=True)
        if (sizes[column] > 1) == (sizes[columns[slot.period]] > 1)
    )
    usual = median([time for time in alike if time > 0] or [0.0])
    stretch = 0.0 if runs_round_the_clock(problem, slot) else usual / 4
    return round_up(max(_SHIFT.get(problem.time_unit, 0.0), stretch, usual - capacity[slot.period]))


def runs_round_the_clock(problem: Problem, slot: Slot) -> bool:
    """Periods without dates do not say how long they are, but a capacity of a whole week does."""
    week = 21 * _SHIFT.get(problem.time_unit, math.nan)
    return not problem.period_dates and math.isclose(problem.lines[slot.line].capacity[slot.period], week)


def round_up(amount: float) -> float:
    """To a figure that a person would ask for: whole, with three digits at most, unless it is below 1."""
    if amount <= 0:
        return 0.0
    digits = math.floor(math.log10(amount))
    step = 10.0 ** (max(digits - 2, 0) if digits >= 0 else digits)
    return round(math.ceil(amount / step - NEGLIGIBLE) * step, 12)
