"""Anneals one machine's setups period by period, with quantities that are always the cheapest for them.

On a full line a new run needs a chain of other lots to give way. The annealer of segments finds such chains only by
chance, while here each move gets them from a least-cost flow of line time. The other machines stay as they are.
"""

import math
import time
from collections import defaultdict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.best.native import loader
from solver.best.native.records import (
    ARC,
    BETWEEN,
    CHANGEOVER,
    COUNT,
    EARLY,
    FLOW_SEARCH,
    JUNCTION,
    LINK,
    OPENING,
    Records,
    Setups,
)
from solver.best.plant import Plant
from solver.best.search.cooling import Cooling
from solver.evaluation import Evaluation
from solver.plan import Lot, Run, Runs, quantities_made
from solver.problem import Floats
from solver.scheduling.changeovers import openings, ready_period
from solver.scheduling.machines import Machine, runs_by_line
from solver.tolerances import ROUNDING, RULE_SLACK

_BATCH = 500
"""Moves between two looks at the clock."""
_WARMING_PART = 0.12
_COLD = 0.27
"""Of the first temperature."""


def search_setups(
    plant: Plant, plan: Evaluation, machine: Machine, hottest: float, climbs: float, seconds: float, seed: int
) -> Runs | None:
    """The runs of the best setups met; their quantities are for the LP to set.

    It cools from where that share of the moves `climbs` to a dearer plan, or from `hottest`.
    """
    began, state = time.monotonic(), loaded(plant, plan, machine, seed)
    if loader.call("load_setups", state) == math.inf:
        return None
    hot = hottest / 6
    while time.monotonic() < began + _WARMING_PART * seconds:
        state.search["climbs"] = 0
        loader.call("anneal_setups", state, hot, _BATCH)
        hot = min(hot * math.exp(0.05 * max(1 - state.search["climbs"][0] / (climbs * _BATCH), -2)), hottest)
    cooling, began, seconds = Cooling(hot, _COLD * hot), time.monotonic(), began + seconds - time.monotonic()
    least, best = math.inf, state
    while (now := time.monotonic()) < began + seconds:
        cost = loader.call("anneal_setups", state, cooling.temperature((now - began) / seconds), _BATCH)
        if cost < least:
            least, best = cost, state._replace(walks=state.walks.copy(), arcs=state.arcs.copy())
    return runs_of(plant, plan, machine, best)


def runs_of(plant: Plant, plan: Evaluation, machine: Machine, state: Setups) -> Runs:
    periods = len(machine.periods)
    own = _runs(machine, state.walks.tolist(), state.arcs["flow"][periods * (machine.origin + 1) :][:periods])
    every = [own if each is machine else each.own_runs(plan.plan.runs) for each in plant.machines]
    return runs_by_line(plant.problem, plant.machines, every)


def loaded(plant: Plant, plan: Evaluation, machine: Machine, seed: int) -> Setups:
    slots, periods = machine.origin, len(machine.periods)
    walks = _walks(machine, plan)
    changeovers = np.full((slots + 1, slots + 1), np.array((np.inf,) * 3, CHANGEOVER))
    changeovers["time"][:, :slots] = np.vstack([machine.setup_time, machine.origin_time])
    changeovers["cost"][:, :slots] = np.vstack([machine.setup_cost, machine.origin_cost])
    changeovers["effort"][:, :slots] = np.vstack([plant.effort(machine), machine.origin_cost])
    np.fill_diagonal(changeovers["effort"], 0)
    allowed = np.isfinite(changeovers["time"])
    changeovers["cost"][allowed] -= machine.line.idle_cost * changeovers["time"][allowed]
    capacity = np.array(machine.line.capacity)[machine.periods]
    most = np.minimum([rate.max_lot for rate in machine.rates] * machine.pace, capacity.max())
    arcs, excess = _network(plant, plan, machine)
    junctions, links = _linked(arcs, excess)
    search = np.zeros(1, FLOW_SEARCH)
    search["slack"], search["tie"] = ROUNDING * plant.scales.time, ROUNDING * plant.scales.cost / plant.scales.time
    search["max_lots"], search["strict"] = machine.line.max_lots or walks.size, plant.problem.strict_periods
    search["random"] = np.random.default_rng(seed).integers(1, 2**63)
    lot_time = np.array([machine.min_lot * machine.pace, most, np.zeros(slots)])
    lists = np.zeros((5, len(arcs) + len(junctions)), np.int32)
    return Setups(
        search,
        walks,
        walks.copy(),
        changeovers,
        capacity,
        np.zeros((2, periods)),
        lot_time,
        arcs,
        junctions,
        links,
        lists,
    )


def _network(plant: Plant, plan: Evaluation, machine: Machine) -> tuple[Records, Floats]:
    """Its arcs, and by junction what flows in. Junction 0 is the world outside; then come periods, then stocks."""
    problem, products, pace = plant.problem, list(machine.products), machine.pace[:, None]
    period = 1 + np.arange(len(machine.periods))
    stock = 1 + len(period) + np.arange(problem.demand[products].size).reshape(len(products), -1)
    later = np.column_stack([stock[:, 1:], np.zeros(len(products), dtype=np.int64)])
    own = quantities_made(problem, runs_by_line(problem, [machine], [machine.own_runs(plan.plan.runs)]))
    arriving = (problem.receipts - problem.demand + plan.made - own)[products]
    arriving[:, 0] += problem.opening_stock[products]
    limit, holding = problem.stock_limit[products], problem.holding_price[products]
    target = np.minimum(problem.safety_target[products], limit)
    unit_cost = np.array([rate.unit_cost for rate in machine.rates])
    # Shortage has a junction of its own, which the search for paths hardly ever gets to.
    lost, short_price = stock[-1, -1] + 1, plant.scales.short_price * problem.priority[products, None] / pace
    may_be_short = np.isinf(problem.backlog_price[products]) & np.isinf(problem.external_cost[products])
    parts = [
        _arcs(period[:, None], stock[:, machine.periods].T, unit_cost / machine.pace, 0),
        _arcs(0, period, -machine.line.idle_cost, 0),
        _arcs(period - 1, period, 0, 0),
        _arcs(0, lost, short_price.min(), np.inf),
    ]
    for tail, head, price, most in (
        (stock, later, holding - problem.safety_price[products], target),
        (stock, later, holding, limit - target),
        (later, stock, problem.backlog_price[products], np.inf),
        (0, stock, problem.external_cost[products], np.inf),
        (lost, stock, (short_price - short_price.min()) * pace, problem.demand[products] * may_be_short),
    ):
        arcs = _arcs(tail, head, price / pace, most * pace)
        parts.append(arcs[(arcs["upper"] > 0) & np.isfinite(arcs["cost"])])
    excess = (arriving * pace).ravel()
    return np.concatenate(parts, dtype=ARC), np.concatenate([[-excess.sum()], np.zeros(len(period)), excess, [0]])


def _arcs(tail: ArrayLike, head: ArrayLike, cost: ArrayLike, upper: ArrayLike) -> Records:
    columns = np.broadcast_arrays(tail, head, cost, upper)
    arcs = np.zeros(columns[0].size, ARC)
    for name, column in zip(("tail", "head", "cost", "upper"), columns, strict=True):
        arcs[name] = column.ravel()
    return arcs


def _linked(arcs: Records, excess: Floats) -> tuple[Records, Records]:
    starts = np.concatenate([arcs["tail"], arcs["head"]])
    order = np.argsort(starts, kind="stable")
    links = np.zeros(len(order), LINK)
    links["arc"], links["forward"] = order % len(arcs), order < len(arcs)
    links["to"] = np.concatenate([arcs["head"], arcs["tail"]])[order]
    junctions = np.zeros(len(excess), JUNCTION)
    ends = np.searchsorted(starts[order], np.arange(len(excess) + 1))
    junctions["first_link"], junctions["end_link"], junctions["excess"] = ends[:-1], ends[1:], excess
    return junctions, links


def _walks(machine: Machine, plan: Evaluation) -> NDArray[np.int32]:
    """A run counts in the period in which it has made its min lot."""
    started: dict[int, list[int]] = defaultdict(list)
    early, runs = set(), plan.plan.runs[machine.index]
    for run, opening in zip(runs, openings(machine.line, runs), strict=True):
        if not opening.under_way and run.lots[0].period in machine.periods:
            slot, made = machine.slot[run.product], np.cumsum([lot.quantity for lot in run.lots])
            enough = np.searchsorted(made, machine.min_lot[slot] - RULE_SLACK)
            period = max(run.lots[min(enough, len(made) - 1)].period, ready_period(run))
            started[period].append(slot)
            early |= {period} if period > run.lots[0].period else set()
    width = BETWEEN + machine.origin + max(map(len, started.values()), default=0)
    walks = np.full((len(machine.periods) + 1, width), 0, np.int32)
    walks[0, OPENING] = machine.first_slot
    for period, walk, following in zip(machine.periods, walks, walks[1:], strict=False):
        *between, following[OPENING] = started[period] or [walk[OPENING]]
        walk[EARLY], walk[COUNT], walk[BETWEEN : BETWEEN + len(between)] = period in early, len(between), between
    return walks


def _runs(machine: Machine, walks: list[list[int]], early_time: Floats) -> list[Run]:
    """Their lots only mark the periods in which they change over and make something."""
    runs = [(machine.first_slot, [] if machine.first_slot == machine.origin else [Lot(machine.periods[0], 0.0, 1.0)])]
    for period, walk, following, early in zip(machine.periods, walks, walks[1:], early_time, strict=False):
        for slot in (*walk[BETWEEN : BETWEEN + walk[COUNT]], following[OPENING]):
            if slot != runs[-1][0]:
                ready_before = early > machine.changeover(runs[-1][0], slot).time
                lots = [Lot(period - 1, 1.0, float(ready_before))] if early > 0 else []
                runs.append((slot, [*lots, Lot(period, float(not ready_before), 1.0)]))
                early = 0.0
    return [Run(machine.products[slot], tuple(lots)) for slot, lots in runs if lots]
