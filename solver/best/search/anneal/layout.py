"""The problem in the annealer's arrays."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.best.native import records as fields
from solver.best.native.records import NONE, Record, Records, State
from solver.best.plant import Plant
from solver.best.search.anneal.ticks import excess, ticks_of
from solver.problem import Floats
from solver.scheduling.machines import Machine, greatest_lot, rate_between_cleanings, whole_rate
from solver.scheduling.steady import few_minutes
from solver.tolerances import LP_NOISE, ROUNDING, TINY

_AGAIN = 0.001
"""Of a changeover's cost, for a steady run that follows its own product, so that it is one run where it can be."""


def empty_state(plant: Plant, lots: Floats, made_outside: Floats, capacity: Floats) -> State:
    """With only that made, that capacity by line and period, and room for far more `lots`, by line and product."""
    problem, machine_count = plant.problem, len(plant.machines)
    rates, changeovers, machines = _rates_and_changeovers(plant)
    products = _products(plant)
    real = np.flatnonzero(rates["product"] != NONE)
    products["option_count"] = np.bincount(rates["product"][real], minlength=len(products))
    products["first_option"] = products["option_count"].cumsum() - products["option_count"]
    products["room"] = lots.sum(axis=0) + len(problem.periods) + 24 + _runs_forced_by_max_lots(plant)
    products["room"] *= products["option_count"] > 0
    products["first_segment"] = 2 * machine_count + products["room"].cumsum() - products["room"]
    segments = np.zeros(2 * machine_count + products["room"].sum(), fields.SEGMENT)
    segments["product"] = np.repeat(np.arange(NONE, len(products)), [2 * machine_count, *products["room"]])
    line_periods = np.zeros((len(problem.lines), len(problem.periods) + 1), fields.LINE_PERIOD)
    line_periods["edge"][:, 1:] = capacity.cumsum(axis=1)
    for index, (machine, record) in enumerate(zip(plant.machines, machines, strict=True)):
        head, tail = record["head"], record["tail"] = 2 * index, 2 * index + 1
        record["line"], record["idle_cost"], record["first_edited"] = machine.index, machine.line.idle_cost, NONE
        record["first_period"], record["last_period"] = machine.periods[0], machine.periods[-1]
        record["tolerance"] = 10 * TINY * line_periods["edge"][machine.index, -1] + TINY**2
        record["max_lots"] = machine.line.max_lots or 2**30
        record["counts_rows"] = machine.line.max_lots is not None or bool(plant.locks.rows[machine.index])
        _line_rules(record, machine, plant.machines[index + 1 : index + 2])
        ends = segments[head : tail + 1]
        ends["alive"], ends["machine"], ends["next"], ends["previous"] = True, index, tail, head
        ends["lock_period"], ends["begin_by"], ends["last_period"] = NONE, math.inf, NONE
        ends["rate"] = record["first_rate"] + np.array([machine.first_slot, machine.origin])
        ends["under_way"] = machine.first_slot != machine.origin
        ends["end"] = line_periods["edge"][machine.index, [machine.periods.start, machine.periods.stop]]
        ends["start"], ends["first_period"] = (-math.inf, ends["end"][1]), machine.periods[-1]
    search = np.zeros(1, fields.SEARCH)
    search["strict"], search["timed"] = problem.strict_periods, problem.timed
    search["cleans"], search["few_minutes"] = machines["cleaning_time"].any(), few_minutes(problem)
    search["last_period"] = len(problem.periods) - 1
    search["again_price"] = _AGAIN * plant.scales.cost
    search["follows"] = bool(problem.component_order) and plant.stage is None
    if math.isfinite(problem.storage_limit):
        search["storage_price"] = products["excess_price"].mean()
    store = np.zeros(len(problem.periods), fields.STORE)
    store["room"] = problem.storage_room
    options = real[np.argsort(rates["product"][real], kind="stable")].astype(np.int32)
    stock, rows = _stock(plant, made_outside), int(lots.sum(axis=1).max())
    ticks = ticks_of(plant, rates, products, store, made_outside, line_periods["edge"], rows)
    clashes = excess(ticks.profiles, ticks.ticks, ticks.tick_weights) @ ticks.profiles["price"]
    search["cost"] = search["clash_cost"] = clashes
    search["holds_tools"] = ticks.bookings["pausing"].any()
    touched = np.zeros((4, max(len(segments), len(products), len(ticks.profiles))), np.int32)
    parts = [(quantity, component) for product in problem.products for component, quantity in product.components]
    products["end_part"] = np.cumsum([len(product.components) for product in problem.products])
    products["first_part"][1:] = products["end_part"][:-1]
    return State(
        search,
        segments,
        machines,
        rates,
        changeovers,
        line_periods,
        products,
        options,
        stock,
        store,
        segments.copy(),
        np.zeros(len(segments), fields.SLIDE),
        touched,
        options if plant.stage is None else options[plant.stages[rates["product"][options]] == plant.stage],
        _promises(plant, search, machines, products, stock),
        np.array(parts, fields.PART),
        *ticks,
    )


def _line_rules(record: Record, machine: Machine, following: Sequence[Machine]) -> None:
    line, cleaning = machine.line, machine.line.cleaning
    record["steady"], record["first_open"] = line.steady, np.argmax(np.array(line.capacity) > 0)
    record["clean_every"], record["next_head"] = math.inf, NONE
    if cleaning:
        record["clean_every"] = cleaning.every * (1 + LP_NOISE)
        record["cleaning_time"], record["cleaning_cost"] = cleaning.time, cleaning.cost
        if any(each.index == machine.index for each in following):
            record["next_head"] = record["tail"] + 1


def _promises(plant: Plant, search: Records, machines: Records, products: Records, stock: Records) -> NDArray[np.int32]:
    given = plant.problem.commitments
    near = given.made.shape[1] if given else 0
    sources = np.full((sum(machine.origin + 1 for machine in plant.machines), near), NONE, np.int32)
    if given:
        search["near_periods"], search["changeover_price"] = near, given.changeover_price
        products["change_price"], stock["promised"][:, :near] = given.unit_price, given.made
        for machine, first in zip(plant.machines, machines["first_rate"], strict=True):
            for line, period, source, target in given.changeovers:
                if line == machine.index and period in machine.periods and target in machine.slot:
                    sources[first + machine.slot[target], period] = first + machine.slot.get(
                        NONE if source is None else source, machine.origin
                    )
    return sources


def _runs_forced_by_max_lots(plant: Plant) -> Floats:
    smallest = [
        min((rate_between_cleanings(each.line, each.line.rates[p]).max_lot for each in machines), default=math.inf)
        for p, machines in enumerate(plant.machines_making)
    ]
    return np.asarray(np.minimum(2 * plant.problem.gross_demand.sum(axis=1) / np.maximum(smallest, ROUNDING), 10_000))


def _rates_and_changeovers(plant: Plant) -> tuple[Records, Records, Records]:
    """Each machine has a rate per product and one more for its origin."""
    machines = np.zeros(len(plant.machines), fields.MACHINE)
    rates: list[tuple[float, ...]] = []
    blocks, size = [], 0
    matrix_at: dict[int, int] = {}

    def store(time: Floats, cost: Floats, effort: Floats) -> int:
        nonlocal size
        block = np.zeros(time.size, fields.CHANGEOVER)
        block["time"], block["cost"], block["effort"] = time.ravel(), cost.ravel(), effort.ravel()
        blocks.append(block)
        size += time.size
        return size - time.size

    for index, machine in enumerate(plant.machines):
        count = len(machine.products)
        machines[index]["first_rate"], machines[index]["rate_count"] = len(rates), count
        if id(machine.setup_time) not in matrix_at:
            matrix_at[id(machine.setup_time)] = store(machine.setup_time, machine.setup_cost, plant.effort(machine))
        for slot, (product, rate) in enumerate(zip(machine.products, machine.rates, strict=True)):
            most = greatest_lot(whole_rate(plant.problem, rate_between_cleanings(machine.line, rate)))
            lots = rate.min_lot, machine.least_lot[slot], rate.max_lot, most, rate.lot_multiple or 0
            row = matrix_at[id(machine.setup_time)] + slot * count
            rates.append((rate.time_per_unit, *lots, rate.unit_cost, row, slot, product, index, 0, 0))
        rates.append(
            (0,) * 7 + (store(machine.origin_time, machine.origin_cost, machine.origin_cost), 0, NONE, index, 0, 0)
        )
    return np.array(rates, fields.RATE), np.concatenate(blocks), machines


def _products(plant: Plant) -> Records:
    problem = plant.problem
    products = np.zeros(len(problem.products), fields.PRODUCT)
    products["opening"] = problem.opening_stock
    products["slack"] = ROUNDING * plant.scales.quantity * len(problem.periods)
    # Dearer than going without for a period, or than one more run.
    lacking = np.minimum(np.minimum(problem.backlog_cost, problem.external_cost.min(axis=1)), plant.scales.short_price)
    lacking[plant.only_components] = 0.1 * plant.credit_price[plant.only_components]
    products["excess_price"] = 2 * (lacking + problem.safety_cost + plant.scales.cost / plant.scales.quantity)
    return products


def _stock(plant: Plant, made_outside: Floats) -> Records:
    problem = plant.problem
    stock = np.zeros(problem.demand.shape, fields.STOCK)
    stock["made"], stock["demand"] = made_outside, problem.demand - problem.receipts + problem.consumed(made_outside)
    stock["demand_so_far"] = (stock["demand"] - made_outside).cumsum(axis=1)
    stock["holding_price"], stock["limit"] = problem.holding_price, problem.stock_limit
    stock["target"], stock["safety_price"] = problem.safety_target, problem.safety_price
    # The price of a unit that is bought in that period, or earlier and held.
    price = np.minimum.accumulate(problem.external_cost - problem.held_until, axis=1) + problem.held_until
    stock["fill_price"] = np.minimum(
        price, plant.scales.short_price * (problem.priority / problem.priority.min())[:, None]
    )
    for product in np.flatnonzero(np.isfinite(problem.backlog_cost)).tolist():
        # A unit waits until waiting has cost as much as buying it would have, so it costs the lesser of the two.
        own, due = stock[product], np.append(0, problem.demand[product].cumsum())
        own["backlog_price"] = problem.backlog_price[product]
        waited = np.append(0, own["backlog_price"].cumsum())
        oldest = np.minimum(np.searchsorted(waited, waited[1:] - price[product]), np.arange(1, len(due)))
        bought = price[product] <= waited[1:]
        own["owed_limit"] = np.where(bought, due[1:] - due[oldest], math.inf)
        own["fill_price"] = np.where(bought, price[product] - (waited[1:] - waited[oldest]), 0)
    # Use on credit is only priced, so that a parent can move before its components do.
    own = plant.only_components
    stock["owed_limit"][own] = math.inf
    stock["backlog_price"][own] = np.outer(
        plant.credit_price[own], problem.period_weights or np.ones(len(problem.periods))
    )
    stock["backlog_price"][own, -1] += 3 * plant.credit_price[own]
    return stock
