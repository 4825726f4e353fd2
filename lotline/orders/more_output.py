"""Ways to get more of a product into a plan by a given time, with the components that it takes."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from lotline.editing.edits import EditError, squeeze_in
from lotline.editing.starts import timed_again
from solver import Evaluation, Plan, Problem, Run
from solver.plan import quantities_made
from solver.problem import PeriodLabel
from solver.scheduling.clock import to_axis
from solver.scheduling.machines import greatest_lot, least_lot, rate_between_cleanings, whole_rate
from solver.stock import at_hand, stock_flow
from solver.tolerances import NEGLIGIBLE

_LATEST_PLACES = 2
_COMPONENT_PLACES = 4
_MOST_RUNS = 12
_DAY = 86_400.0


class Shortfall(NamedTuple):
    product: int
    quantity: float
    period: int
    time: float
    """On the axis of `solver.scheduling.clock`, within `period`."""


class Place(NamedTuple):
    line: int
    position: int


def due_time(problem: Problem, product: int, due: PeriodLabel, period: int) -> float:
    """The last moment of its period at which output is in time for an order."""
    opens, closes = problem.period_edges[period : period + 2]
    if problem.period_dates and isinstance(due, datetime):
        closes = min(closes, (max(to_axis(due) - problem.products[product].hold_days * _DAY, opens) // _DAY + 1) * _DAY)
    return closes - problem.grace


def plans_with(evaluation: Evaluation, shortfall: Shortfall) -> Iterator[Plan]:
    """The likeliest first. They may break rules, or make other things late."""
    problem, plan = evaluation.problem, evaluation.plan
    places = _places(problem, plan, shortfall)
    ways = [[place] for place in places]
    if len(on_each_line := {place.line: place for place in reversed(places)}) > 1:
        # A large order needs them all.
        large = all(_idle_units(evaluation, shortfall, line) < shortfall.quantity for line in on_each_line)
        ways.insert(0 if large else 2, list(on_each_line.values()))
    for way in ways:
        # Pulling runs ahead of their components seldom holds.
        for pulls in (False, True) if problem.timed else (True, False):
            with suppress(EditError):
                changed = plan
                for place, part in zip(way, _shares(evaluation, shortfall, way), strict=True):
                    changed = _with_runs(
                        problem, changed, shortfall._replace(quantity=shortfall.quantity * part), place, pulls
                    )
                yield timed_again(problem, plan, problem, _with_components(problem, changed, shortfall, pulls))


def _places(problem: Problem, plan: Plan, shortfall: Shortfall) -> list[Place]:
    """On each line: behind the product's last run, where it adds the least changeover, and the latest."""
    by_line = []
    for index, (line, runs) in enumerate(zip(problem.lines, plan.runs, strict=True)):
        if shortfall.product not in line.rates or shortfall.period < problem.frozen_periods:
            continue
        first = sum(run.lots[0].period < problem.frozen_periods for run in runs)
        last = sum(run.lots[0].period <= shortfall.period for run in runs)
        added = {at: _added_time(problem, index, runs, at, shortfall.product) for at in range(last, first - 1, -1)}
        allowed = [at for at, time in added.items() if time < math.inf]
        soon = [at for at in allowed if not at or runs[at - 1].lots[-1].period <= shortfall.period]
        early = [at for at in soon if not at or runs[at - 1].lots[-1].period < shortfall.period]
        own = [at for at in allowed if at and runs[at - 1].product == shortfall.product]
        cheapest = sorted(soon[:12], key=added.__getitem__)
        positions = dict.fromkeys([*own[:1], *cheapest[:1], *early[:1], *soon[:_LATEST_PLACES], *soon[-1:]])
        by_line.append([Place(index, position) for position in positions])
    return [place for places in zip_longest(*by_line) for place in places if place]


def _added_time(problem: Problem, index: int, runs: tuple[Run, ...], position: int, product: int) -> float:
    line = problem.lines[index]

    def time(source: int | None, target: int | None) -> float:
        if target is None or source == target:
            return 0.0
        changeover = line.changeover(source, target)
        return changeover.time if changeover else math.inf

    before = runs[position - 1].product if position else line.starting_product
    after = runs[position].product if position < len(runs) else None
    direct = time(before, after)
    return time(before, product) + time(product, after) - (direct if direct < math.inf else 0.0)


def _with_runs(problem: Problem, plan: Plan, shortfall: Shortfall, place: Place, pulls: bool) -> Plan:
    """As many runs as the max lot calls for. With no cleaning to part them, other runs do."""
    line, position = problem.lines[place.line], place.position
    rate, runs = whole_rate(problem, rate_between_cleanings(line, line.rates[shortfall.product])), plan.runs[place.line]
    cleaned = line.changeover(shortfall.product, shortfall.product) is not None or line.cleaning is not None
    count = max(math.ceil(shortfall.quantity / greatest_lot(rate) - NEGLIGIBLE), 1)
    if count > _MOST_RUNS:
        raise EditError("It would take too many runs.")
    joins = position > 0 and runs[position - 1].product == shortfall.product and not cleaned
    quantity = shortfall.quantity / count
    if rate.lot_multiple:
        quantity = math.ceil(quantity / rate.lot_multiple - NEGLIGIBLE) * rate.lot_multiple
    quantity = quantity if joins else max(quantity, least_lot(rate))
    for _ in range(count):
        if position < 0:
            raise EditError("There are too few runs to part them.")
        plan = squeeze_in(problem, plan, place.line, position, shortfall.product, quantity, shortfall.time, pulls=pulls)
        position = min(position, len(plan.runs[place.line])) - (not cleaned)
    return plan


def _with_components(problem: Problem, plan: Plan, shortfall: Shortfall, pulls: bool) -> Plan:
    """Makes what the plan now uses without having it, in the first period that lacks it."""
    edges = problem.period_edges
    for component in problem.component_order:
        made = quantities_made(problem, plan.runs)
        flow = stock_flow(problem, made, plan.external)
        lacking = np.maximum(problem.consumed(made) - made - at_hand(problem, plan.external, flow), 0)[component]
        if lacking.max() <= NEGLIGIBLE:
            continue
        first = int(np.argmax(lacking > NEGLIGIBLE))
        # It must have rested when the period that lacks it is half over.
        opens, closes = edges[first : first + 2]
        rested = min((opens + closes) / 2, shortfall.time) - problem.products[component].wait * problem.axis_unit
        period = min(max(bisect_right(edges, rested) - 1, problem.frozen_periods), first)
        own = Shortfall(component, float(lacking.sum()), period, max(rested, edges[period]))
        tried = []
        for place in _places(problem, plan, own)[:_COMPONENT_PLACES]:
            with suppress(EditError):
                tried.append(_with_runs(problem, plan, own, place, pulls))
        plan = min(tried, key=lambda each: _misfit(problem, each), default=plan)
    return plan


def _misfit(problem: Problem, plan: Plan) -> float:
    """The units that are used without being there, or that overfill a store."""
    made = quantities_made(problem, plan.runs)
    flow = stock_flow(problem, made, plan.external)
    lacking = problem.consumed(made) - made - at_hand(problem, plan.external, flow)
    return float(np.maximum(lacking, 0).sum() + np.maximum(flow.stock - problem.most_stock, 0).sum())


def _idle_units(evaluation: Evaluation, shortfall: Shortfall, index: int) -> float:
    """What the line could make of it in its idle time until then."""
    problem, line = evaluation.problem, evaluation.problem.lines[index]
    idle = (line.capacity - evaluation.used[index])[problem.frozen_periods : shortfall.period + 1].sum()
    return float(max(idle, NEGLIGIBLE) / line.rates[shortfall.product].time_per_unit)


def _shares(evaluation: Evaluation, shortfall: Shortfall, places: list[Place]) -> list[float]:
    units = [_idle_units(evaluation, shortfall, place.line) for place in places]
    return [each / sum(units) for each in units]
