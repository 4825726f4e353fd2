"""The problem in the annealer's arrays."""

import math

import numpy as np

from solver.best.anneal import state as fields
from solver.best.anneal.state import NONE, State
from solver.best.compiled import Records
from solver.best.lanes import greatest_lot
from solver.best.plant import Plant
from solver.problem import Floats, Problem
from solver.tolerances import ROUNDING, TINY


def empty_state(plant: Plant, runs_by_product: Floats) -> State:
    """With nothing made, and room for each product's present lots and many more."""
    problem, lane_count = plant.problem, len(plant.lanes)
    rates, changeovers, lanes = _rates_and_changeovers(plant)
    products = _products(plant)
    real = np.flatnonzero(rates["product"] != NONE)
    products["option_count"] = np.bincount(rates["product"][real], minlength=len(products))
    products["first_option"] = products["option_count"].cumsum() - products["option_count"]
    products["room"] = runs_by_product + len(problem.periods) + 24 + _runs_forced_by_max_lots(plant)
    products["room"] *= products["option_count"] > 0
    products["first_segment"] = 2 * lane_count + products["room"].cumsum() - products["room"]
    segments = np.zeros(2 * lane_count + products["room"].sum(), fields.SEGMENT)
    segments["product"] = np.repeat(np.arange(NONE, len(products)), [2 * lane_count, *products["room"]])
    line_periods = np.zeros((len(problem.lines), len(problem.periods) + 1), fields.LINE_PERIOD)
    line_periods["edge"][:, 1:] = np.cumsum([line.capacity for line in problem.lines], axis=1)
    for index, (lane, record) in enumerate(zip(plant.lanes, lanes, strict=True)):
        head, tail = record["head"], record["tail"] = 2 * index, 2 * index + 1
        record["line"], record["idle_cost"], record["first_edited"] = lane.index, lane.line.idle_cost, NONE
        record["first_period"], record["last_period"] = lane.periods[0], lane.periods[-1]
        record["tolerance"] = 10 * TINY * line_periods["edge"][lane.index, -1] + TINY**2
        record["max_lots"] = lane.line.max_lots or 2**30
        record["counts_rows"] = lane.line.max_lots is not None or bool(plant.locks.rows[lane.index])
        ends = segments[head : tail + 1]
        ends["alive"], ends["lane"], ends["next"], ends["previous"] = True, index, tail, head
        ends["lock_period"], ends["begin_by"], ends["last_period"] = NONE, math.inf, NONE
        ends["rate"] = record["first_rate"] + np.array([lane.first_slot, lane.origin])
        ends["under_way"] = lane.first_slot != lane.origin
        ends["end"] = line_periods["edge"][lane.index, [lane.periods.start, lane.periods.stop]]
        ends["start"], ends["first_period"] = (-math.inf, ends["end"][1]), lane.periods[-1]
    search = np.zeros(1, fields.SEARCH)
    search["strict"] = problem.strict_periods
    if math.isfinite(problem.storage_limit):
        search["storage_price"] = products["excess_price"].mean()
    store = np.zeros(len(problem.periods), fields.STORE)
    store["room"] = problem.storage_room
    options = real[np.argsort(rates["product"][real], kind="stable")].astype(np.int32)
    touched = np.zeros((3, len(segments)), np.int32)
    stock = _stock(plant)
    return State(
        search,
        segments,
        lanes,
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
    )


def _runs_forced_by_max_lots(plant: Plant) -> Floats:
    smallest = [
        min((lane.line.rates[p].max_lot for lane in lanes), default=math.inf)
        for p, lanes in enumerate(plant.lanes_making)
    ]
    return np.asarray(np.minimum(2 * plant.problem.demand.sum(axis=1) / np.maximum(smallest, ROUNDING), 10_000))


def _rates_and_changeovers(plant: Plant) -> tuple[Records, Records, Records]:
    """Each lane has a rate per product and one more for its origin."""
    lanes = np.zeros(len(plant.lanes), fields.LANE)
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

    for index, lane in enumerate(plant.lanes):
        count = len(lane.products)
        lanes[index]["first_rate"], lanes[index]["rate_count"] = len(rates), count
        if id(lane.setup_time) not in matrix_at:
            matrix_at[id(lane.setup_time)] = store(lane.setup_time, lane.setup_cost, plant.effort(lane))
        for slot, (product, rate) in enumerate(zip(lane.products, lane.rates, strict=True)):
            lots = rate.min_lot, lane.least_lot[slot], rate.max_lot, greatest_lot(rate), rate.lot_multiple or 0
            row = matrix_at[id(lane.setup_time)] + slot * count
            rates.append((rate.time_per_unit, *lots, rate.unit_cost, row, slot, product, index))
        rates.append((0,) * 7 + (store(lane.origin_time, lane.origin_cost, lane.origin_cost), 0, NONE, index))
    return np.array(rates, fields.RATE), np.concatenate(blocks), lanes


def _products(plant: Plant) -> Records:
    problem = plant.problem
    products = np.zeros(len(problem.products), fields.PRODUCT)
    products["opening"], products["holding_cost"] = problem.opening_stock, problem.holding_cost
    products["backlog_cost"] = np.where(np.isfinite(problem.backlog_cost), problem.backlog_cost, 0)
    products["safety_stock"], products["safety_cost"] = problem.safety_stock, problem.safety_cost
    products["slack"] = ROUNDING * plant.scales.quantity * len(problem.periods)
    # Dearer than going without for a period, or than one more run.
    lacking = np.minimum(np.minimum(problem.backlog_cost, problem.external_cost.min(axis=1)), plant.scales.short_price)
    products["excess_price"] = 2 * (lacking + problem.safety_cost + plant.scales.cost / plant.scales.quantity)
    return products


def _stock(plant: Plant) -> Records:
    problem = plant.problem
    stock = np.zeros(problem.demand.shape, fields.STOCK)
    stock["demand"], stock["demand_so_far"], stock["limit"] = (
        problem.demand,
        problem.demand.cumsum(axis=1),
        problem.stock_limit,
    )
    price = _cheapest_supply(problem)
    stock["fill_price"] = np.minimum(price, plant.scales.short_price)
    for product in np.flatnonzero(np.isfinite(problem.backlog_cost)).tolist():
        # A unit waits until waiting has cost as much as buying it would have, so it costs the lesser of the two.
        late_cost, due = problem.backlog_cost[product], np.append(0, stock["demand_so_far"][product])
        with np.errstate(divide="ignore", invalid="ignore"):
            patience = np.floor(np.nan_to_num(price[product] / late_cost, nan=0, posinf=len(due)).clip(max=len(due)))
        oldest = np.arange(1, len(due)) - patience.astype(int)
        stock["owed_limit"][product] = np.where(oldest >= 0, due[1:] - due[oldest.clip(min=0)], math.inf)
        stock["fill_price"][product] = np.where(oldest >= 0, price[product] - patience * late_cost, 0)
    return stock


def _cheapest_supply(problem: Problem) -> Floats:
    """The price of a unit that is bought in that period, or earlier and held."""
    held = problem.holding_cost[:, None] * np.arange(len(problem.periods))
    return np.asarray(np.minimum.accumulate(problem.external_cost - held, axis=1) + held)
