"""Crews, tools and components in the annealer's arrays."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.best.native.records import BOOKING, NONE, PROFILE, TICK, Records
from solver.best.plant import Plant
from solver.problem import Floats, Problem
from solver.scheduling.clock import joined
from solver.scheduling.layout import working_edges

_MOST_TICKS = 2500
_TICKS_A_PERIOD = 12
_TICKS_A_ROW = 6
"""Where components are made. Within a tick, the annealer cannot see whether one is made before it is used."""
_TICK_OF_CREDIT = 0.1
"""One tick on credit counts as this share of a period: the wait that it causes may cost the period's last output."""
_TICK_OF_PURCHASE = 0.25
"""And as no more than this share of what it costs to buy."""


class Ticks(NamedTuple):
    bookings: Records
    profiles: Records
    ticks: Records
    tick_edges: Floats
    tick_weights: Floats


def ticks_of(
    plant: Plant, rates: Records, products: Records, store: Records, made_outside: Floats, edges: Floats, rows: int
) -> Ticks:
    """Also fills in what the rates, products and periods know of the ticks.

    What is made outside the arrays counts from its period's start. `edges` is where each period starts on each line's
    own axis, and `rows` is the most that one line has.
    """
    problem = plant.problem
    credit = np.minimum(_TICK_OF_CREDIT * plant.credit_price, _TICK_OF_PURCHASE * problem.external_cost.max(axis=1))
    components = [c for c in problem.component_order if plant.machines_making[c] and credit[c] > 0]
    fewest = _TICKS_A_ROW * rows * bool(components)
    times = np.array(list(_tick_times(plant, fewest)) if problem.timed else [0.0, 1.0])
    profile_of = {component: len(problem.resources) + index for index, component in enumerate(components)}
    axes: dict[tuple[int, float], int] = {}
    bookings: list[tuple[float, float, float, int, int]] = []
    for rate in rates if problem.timed else ():
        rate["first_booking"] = len(bookings)
        if (index := int(rate["product"])) != NONE:
            line, product = plant.machines[rate["machine"]].index, problem.products[index]
            own = axes.setdefault((line, 0.0), len(axes))
            for resource, changing, making, holding in problem.claims[line][index]:
                bookings.append((changing + holding, making + holding, holding, resource, own))
            bookings += [
                (0, takes / rate["pace"], 0, profile_of[c], own) for c, takes in product.components if c in profile_of
            ]
            if index in profile_of:
                rested = axes.setdefault((line, product.wait * problem.axis_unit), len(axes))
                bookings.append((0, -1 / rate["pace"], 0, profile_of[index], rested))
        rate["end_booking"] = len(bookings)
    tick_edges = np.array([_on_the_line(problem, line, times - wait, edges[line]) for line, wait in axes]).reshape(
        -1, len(times)
    )
    own_axes = [axis for (_, wait), axis in axes.items() if not wait]
    worked = np.diff(tick_edges[own_axes]).max(axis=0, initial=0.0)
    tick = float(worked[worked > 0].mean()) if worked.any() else 1.0

    profiles = np.zeros(len(problem.resources) + len(components), PROFILE)
    profiles["last_changed"] = NONE
    crews, levels = profiles[: len(problem.resources)], profiles[len(problem.resources) :]
    crews["limit"], crews["price"] = [each.count for each in problem.resources], plant.line_time_price * tick
    levels["adds_up"], levels["price"] = True, credit[components]
    ticks = np.zeros((len(profiles), len(times) - 1), TICK)
    products["profile"], products["sold"] = NONE, problem.has_demand
    if components:
        periods = (np.searchsorted(problem.period_edges, times[:-1], side="right") - 1).clip(0, len(store) - 1)
        store["first_tick"] = np.searchsorted(periods, np.arange(len(store))).clip(max=len(periods) - 1)
        ticks["level"][len(crews) :] = -_at_hand(problem, made_outside)[components][:, periods]
        for component in set(components) - set(plant.only_components):
            products["profile"][component] = profile_of[component]
    return Ticks(np.array(bookings, BOOKING), profiles, ticks, tick_edges, worked / tick)


def _at_hand(problem: Problem, made: Floats) -> Floats:
    """As each period begins, with all that it is to make. Demand leaves at the end of its period."""
    coming = (problem.receipts + made - problem.consumed(made) - problem.demand).cumsum(axis=1) + problem.demand
    coming[:, 0] -= problem.opening_stock.clip(max=0)
    return np.asarray(problem.opening_stock[:, None] + coming)


def excess(profiles: Records, ticks: Records, weights: Floats) -> Floats:
    """By profile: how far it is above its limit, added up over the ticks."""
    return np.asarray(np.maximum(ticks["level"] - profiles["limit"][:, None], 0) @ weights)


def _tick_times(plant: Plant, fewest: int) -> Iterator[float]:
    """Within a tick no line opens or closes, and a crew has time for about one changeover."""
    problem, clocks, edges = plant.problem, plant.problem.clocks, plant.problem.period_edges
    spans = [span for clock in clocks for period in range(len(problem.periods)) for span in clock.open_spans(period)]
    open_times = joined(spans)
    total = sum(end - start for start, end in open_times)
    length = total / max(_TICKS_A_PERIOD * (problem.columns[-1] + 1), fewest)
    for machine in plant.machines if problem.resources else ():
        setups = machine.setup_time[(machine.setup_time > 0) & (machine.setup_time < math.inf)]
        if setups.size:
            stretch = max(clocks[machine.index].stretch(period) for period in machine.periods)
            length = min(length, 0.4 * float(setups.mean()) * stretch)
    length = max(length, total / _MOST_TICKS)
    starts = [start for start, _ in open_times]
    for start, end in pairwise(sorted({*edges, *(time for span in spans for time in span)})):
        position = np.searchsorted(starts, start, side="right") - 1
        count = math.ceil((end - start) / length) if position >= 0 and start < open_times[position][1] else 1
        yield from np.linspace(start, end, count, endpoint=False).tolist()
    yield edges[-1]


def _on_the_line(problem: Problem, line: int, times: Floats, edges: Floats) -> Floats:
    clock, knots, used = problem.clocks[line], [problem.period_edges[0]], [0.0]
    for period in range(len(problem.periods)):
        for start, end in clock.open_spans(period):
            knots += [start, end]
            used += [used[-1], used[-1] + (end - start) / clock.stretch(period)]
    return np.asarray(np.interp(np.interp(times, knots, used), working_edges(problem.lines[line]), edges))
