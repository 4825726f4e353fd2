"""Where the plant stands once the first periods of a plan are done, and what is left of the plan."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from solver.breach import exceeds, figure
from solver.plan import Lot, Plan, Run
from solver.problem import Floats, Problem
from solver.scheduling.changeovers import openings
from solver.stock import stock_flow


@dataclass(frozen=True)
class Actuals:
    """What really happened. Whatever is not given went as planned."""

    made: Mapping[tuple[int, int, int], float] = field(default_factory=dict)
    """By (line, run, period)."""
    bought: Mapping[tuple[int, int], float] = field(default_factory=dict)
    """By (product, period)."""
    stock: Mapping[int, float] = field(default_factory=dict)
    """Counted closing stock by product, negative for what is owed. It replaces the calculated stock."""
    setups: Mapping[int, int | None] = field(default_factory=dict)
    """By line, the product that it is set up for."""


class LineState(NamedTuple):
    """Periods count from the start of the new horizon."""

    setup: int | None
    runs: tuple[Run, ...]
    reserved: Mapping[int, float]
    """By period, the time that finishing a changeover or a restart takes out of the line's capacity."""


class Closing(NamedTuple):
    stock: Floats
    """By product; negative is owed."""
    lines: tuple[LineState, ...]
    notes: tuple[str, ...]
    bought: Floats
    """What is still to be bought, [product, period]."""
    taken: Floats
    """By product, what has been shipped or used."""
    running: tuple[float, ...]
    """By line, the production time since its last cleaning."""


def close_periods(problem: Problem, plan: Plan, done: int, actuals: Actuals) -> Closing:
    """What is owed becomes negative stock; demand that could not be late is lost, and is not carried on."""
    made, bought = np.zeros_like(plan.external), plan.external.copy()
    for (product, period), quantity in actuals.bought.items():
        bought[product, period] = quantity
    for line, runs in enumerate(plan.runs):
        for number, (product, lots) in enumerate(runs):
            for lot in lots:
                made[product, lot.period] += actuals.made.get((line, number, lot.period), lot.quantity)
    flow = stock_flow(problem, made, bought)
    stock = flow.stock[:, done - 1] - flow.backlog[:, done - 1]
    for product, counted in actuals.stock.items():
        stock[product] = counted
    notes = [
        f"{figure(lost)} of {problem.products[product].name} was short. That demand is lost, and is not carried on."
        for product, lost in enumerate(flow.short[:, :done].sum(axis=1).tolist())
        if lost > 0 and product not in actuals.stock
    ]
    lines = tuple(_line_state(problem, plan, line, done, actuals, notes) for line in range(len(problem.lines)))
    asked = problem.demand + problem.consumed(made) - flow.short
    taken = asked[:, :done].sum(axis=1) - flow.backlog[:, done - 1] + np.maximum(-problem.opening_stock, 0)
    running = tuple(_running(problem, plan, line, done, actuals) for line in range(len(problem.lines)))
    return Closing(stock, lines, tuple(notes), plan.external[:, done:], taken, running)


def _running(problem: Problem, plan: Plan, index: int, done: int, actuals: Actuals) -> float:
    """A cleaning that has begun counts, since the rest of it is taken from the new capacity."""
    line, runs = problem.lines[index], plan.runs[index]
    time = line.cleaning.running if line.cleaning else 0.0
    for number, (run, opening) in enumerate(zip(runs, openings(line, runs), strict=True)):
        if run.lots[0].period < done and run.product in line.rates and _took_place(index, number, run, done, actuals):
            past = (
                actuals.made.get((index, number, lot.period), lot.quantity) for lot in run.lots if lot.period < done
            )
            time = sum(past) * line.rates[run.product].time_per_unit + (0.0 if opening.cleaned else time)
    return time


def _line_state(problem: Problem, plan: Plan, index: int, done: int, actuals: Actuals, notes: list[str]) -> LineState:
    line, runs = problem.lines[index], plan.runs[index]
    rest = [Run(product, lots) for product, old in runs if (lots := _after(old, done))]
    begun = [number for number, run in enumerate(runs) if run.lots[0].period < done]
    last = next((number for number in reversed(begun) if _took_place(index, number, runs[number], done, actuals)), None)
    setup = line.starting_product if last is None else runs[last].product
    since = -1 if last is None else runs[last].lots[-1].period
    cleared = any(since < shutdown < done for shutdown in line.shutdowns)
    expected = None if cleared else setup
    setup = actuals.setups.get(index, expected)
    if setup != expected or not rest or any(0 <= period - done < rest[0].lots[0].period for period in line.shutdowns):
        return LineState(setup, tuple(rest), {})

    first, name = rest[0], problem.products[rest[0].product].name
    reserved = {lot.period: lot.setup_time for lot in first.lots if lot.setup_time > 0}
    time = f"{figure(sum(reserved.values()))} {problem.time_unit}"
    if cleared and line.restart:
        cost = f"Its cost of {figure(line.restart.cost)} is in the old plan only."
        notes.append(f"{line.name} must restart after its shutdown, so {time} are taken from its capacity. {cost}")
        return LineState(None, (_without_setup(first), *rest[1:]), reserved)
    if last is not None and runs[last].lots[-1].period >= done:
        if reserved:
            notes.append(
                f"{line.name} is changing over to {name}. The {time} still needed are taken from its capacity."
            )
        first = _without_setup(first)
        if _has_lot_rule_open(problem, plan, index, last, done):
            first = Run(first.product, tuple(lot._replace(locked=True) for lot in first.lots))
            notes.append(f"The run of {name} under way on {line.name} is locked, so that it keeps to its lot size.")
        return LineState(setup, (first, *rest[1:]), reserved)
    # The line's own cleaning shows in the run's setup time, and needs no help.
    due = sum(reserved.values()) > 0 and not next(openings(replace(line, starting_product=setup), rest)).cleaned
    if last is not None and first.product == setup and due:
        # The first run of a starting product counts as under way, which would skip the cleaning that is due.
        rest.insert(0, Run(first.product, (Lot(0, 0.0, 0.0, locked=True),)))
        notes.append(f"{line.name} needs cleaning before more {name}. An empty locked run keeps that in the plan.")
    return LineState(setup, tuple(rest), {})


def _after(lots: tuple[Lot, ...], done: int) -> tuple[Lot, ...]:
    return tuple(lot._replace(period=lot.period - done) for lot in lots if lot.period >= done)


def _took_place(line: int, number: int, run: Run, done: int, actuals: Actuals) -> bool:
    """A run that was to make something and made nothing is taken as never started."""
    past = [lot for lot in run.lots if lot.period < done]
    made = sum(actuals.made.get((line, number, lot.period), lot.quantity) for lot in past)
    return made > 0 or not any(lot.quantity for lot in past)


def _without_setup(run: Run) -> Run:
    lots = [lot for lot in run.lots if lot.quantity or lot.locked] or [run.lots[-1]]
    return Run(run.product, tuple(lot._replace(setup_time=0.0) for lot in lots))


def _has_lot_rule_open(problem: Problem, plan: Plan, index: int, number: int, done: int) -> bool:
    """The new data cannot say how much a run under way has made, so a solve could not keep its min or max lot."""
    line, runs = problem.lines[index], plan.runs[index]
    rate = line.rates.get(runs[number].product)
    if rate is None:
        return False
    made = sum(lot.quantity for lot in runs[number].lots if lot.period < done)
    under_way = list(openings(line, runs))[number].under_way
    return math.isfinite(rate.max_lot) or (not under_way and rate.min_lot > 1 and exceeds(rate.min_lot, made))
