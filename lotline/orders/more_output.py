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
from solver.clock import axis_unit, moment, period_edges, to_axis
from solver.machines import greatest_lot, least_lot, whole_rate
from solver.plan import quantities_made
from solver.problem import PeriodLabel
from solver.stock import at_hand, stock_flow
from solver.tolerances import NEGLIGIBLE

_LATEST_PLACES = 2
_COMPONENT_PLACES = 4
_MOST_RUNS = 12
_DAY = 86_400.0


class Need(NamedTuple):
    product: int
    quantity: float
    period: int
    time: float
    """On the axis of `solver.clock`, within `period`."""


class Place(NamedTuple):
    line: int
    position: int


def due_time(problem: Problem, due: PeriodLabel, period: int) -> float:
    """The last moment of its period at which an order is on time."""
    opens, closes = period_edges(problem)[period : period + 2]
    if problem.period_dates and isinstance(due, datetime):
        closes = min(closes, (max(to_axis(due), opens) // _DAY + 1) * _DAY)
    return closes - moment(problem)


def plans_with(evaluation: Evaluation, need: Need) -> Iterator[Plan]:
    """The likeliest first. They may break rules, or make other things late."""
    problem, plan = evaluation.problem, evaluation.plan
    places = _places(problem, plan, need)
    ways = [[place] for place in places]
    if len(on_each_line := {place.line: place for place in reversed(places)}) > 1:
        # A large order needs them all.
        ways.insert(
            0
            if all(_idle_units(evaluation, need, line) < need.quantity for line in on_each_line)
            else min(2, len(ways)),
            list(on_each_line.values()),
        )
    for way in ways:
        # Pulling runs ahead of their components seldom holds.
        for pulls in (False, True) if problem.timed else (True, False):
            with suppress(EditError):
                changed = plan
                for place, part in zip(way, _shares(evaluation, need, way), strict=True):
                    changed = _with_runs(problem, changed, need._replace(quantity=need.quantity * part), place, pulls)
                yield timed_again(problem, plan, problem, _with_components(problem, changed, need, pulls))


def _places(problem: Problem, plan: Plan, need: Need) -> list[Place]:
    """On each line: behind the product's last run, where it adds the least changeover, and the latest."""
    by_line = []
    for index, (line, runs) in enumerate(zip(problem.lines, plan.runs, strict=True)):
        if need.product not in line.rates or need.period < problem.frozen_periods:
            continue
        first = sum(run.lots[0].period < problem.frozen_periods for run in runs)
        last = sum(run.lots[0].period <= need.period for run in runs)
        added = {at: _added_time(problem, index, runs, at, need.product) for at in range(last, first - 1, -1)}
        allowed = [at for at, time in added.items() if time < math.inf]
        soon = [at for at in allowed if not at or runs[at - 1].lots[-1].period <= need.period]
        early = [at for at in soon if not at or runs[at - 1].lots[-1].period < need.period]
        own = [at for at in allowed if at and runs[at - 1].product == need.product]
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


def _with_runs(problem: Problem, plan: Plan, need: Need, place: Place, pulls: bool) -> Plan:
    """As many runs as the max lot calls for. With no cleaning to part them, other runs do."""
    line, position = problem.lines[place.line], place.position
    rate, runs = whole_rate(problem, line.rates[need.product]), plan.runs[place.line]
    cleaned = line.changeover(need.product, need.product) is not None
    count = max(math.ceil(need.quantity / greatest_lot(rate) - NEGLIGIBLE), 1)
    if count > _MOST_RUNS:
        raise EditError("It would take too many runs.")
    joins = position > 0 and runs[position - 1].product == need.product and not cleaned
    quantity = need.quantity / count
    if rate.lot_multiple:
        quantity = math.ceil(quantity / rate.lot_multiple - NEGLIGIBLE) * rate.lot_multiple
    quantity = quantity if joins else max(quantity, least_lot(rate))
    for _ in range(count):
        if position < 0:
            raise EditError("There are too few runs to part them.")
        plan = squeeze_in(problem, plan, place.line, position, need.product, quantity, need.time, pulls=pulls)
        position = min(position, len(plan.runs[place.line])) - (not cleaned)
    return plan


def _with_components(problem: Problem, plan: Plan, need: Need, pulls: bool) -> Plan:
    """Makes what the plan now uses without having it, in the first period that lacks it."""
    edges = period_edges(problem)
    for component in problem.component_order:
        made = quantities_made(problem, plan.runs)
        flow = stock_flow(problem, made, plan.external)
        lacking = np.maximum(problem.consumed(made) - made - at_hand(problem, plan.external, flow), 0)[component]
        if lacking.max() <= NEGLIGIBLE:
            continue
        first = int(np.argmax(lacking > NEGLIGIBLE))
        # It must have rested when the period that lacks it is half over.
        opens, closes = edges[first : first + 2]
        rested = min((opens + closes) / 2, need.time) - problem.products[component].wait * axis_unit(problem)
        period = min(max(bisect_right(edges, rested) - 1, problem.frozen_periods), first)
        own = Need(component, float(lacking.sum()), period, max(rested, edges[period]))
        best = None
        for place in _places(problem, plan, own)[:_COMPONENT_PLACES]:
            with suppress(EditError):
                tried = _with_runs(problem, plan, own, place, pulls)
                faults = _misfit(problem, tried)
                best = min(best, (faults, tried), key=lambda entry: entry[0]) if best else (faults, tried)
        plan = best[1] if best else plan
    return plan


def _misfit(problem: Problem, plan: Plan) -> float:
    """The units that are used without being there, or that overfill a store."""
    made = quantities_made(problem, plan.runs)
    flow = stock_flow(problem, made, plan.external)
    lacking = problem.consumed(made) - made - at_hand(problem, plan.external, flow)
    return float(np.maximum(lacking, 0).sum() + np.maximum(flow.stock - problem.most_stock, 0).sum())


def _idle_units(evaluation: Evaluation, need: Need, index: int) -> float:
    """What the line could make of it in its idle time until then."""
    problem, line = evaluation.problem, evaluation.problem.lines[index]
    idle = (line.capacity - evaluation.used[index])[problem.frozen_periods : need.period + 1].sum()
    return float(max(idle, NEGLIGIBLE) / line.rates[need.product].time_per_unit)


def _shares(evaluation: Evaluation, need: Need, places: list[Place]) -> list[float]:
    units = [_idle_units(evaluation, need, place.line) for place in places]
    return [each / sum(units) for each in units]
