"""Completes a set of runs into a plan by buying in what they leave uncovered."""

from dataclasses import replace

import numpy as np

from solver.breach import with_tolerance
from solver.plan import Plan, Runs, quantities_made
from solver.problem import Floats, Problem
from solver.scheduling.purchases import in_purchase_lots
from solver.stock import stock_flow
from solver.tolerances import NEGLIGIBLE


def plan_with_supply(problem: Problem, runs: Runs) -> Plan:
    """A new plan. For one that follows from another, use `with_supply`, which keeps its other decisions."""
    return Plan(runs, needed_purchases(problem, runs), shifts=problem.worked_shifts)


def with_supply(problem: Problem, plan: Plan) -> Plan:
    return replace(plan, external=needed_purchases(problem, plan.runs))


def needed_purchases(problem: Problem, runs: Runs, bought: Floats | None = None) -> Floats:
    """Buys each missing unit in its cheapest period that has room for it, unless being late is cheaper.

    `bought` is bought in any case. This is a quick rule for edits and first plans; `fix_quantities` buys optimally.
    """
    made = quantities_made(problem, runs)
    external = np.zeros_like(made) if bought is None else bought.copy()
    flow = stock_flow(problem, made, external)
    for component in problem.component_order:
        if np.isfinite(problem.backlog_cost[component]) and np.isfinite(problem.external_cost[component]).any():
            _buy_for_use(problem, component, made, external)
            flow = stock_flow(problem, made, external)
    room = problem.storage_room - flow.stock.sum(axis=0)
    lacking = (flow.short + flow.backlog).any(axis=1) & np.isfinite(problem.external_cost).any(axis=1)
    for product in np.flatnonzero(lacking).tolist():
        headroom = problem.stock_limit[product] - flow.stock[product]
        if np.isfinite(problem.backlog_cost[product]):
            _buy_off_backlog(problem, product, flow.backlog[product].copy(), external[product])
        else:
            _buy_shortage(problem, product, flow.short[product], headroom, room, external[product])
    return rounded_purchases(problem, made, external)


def rounded_purchases(problem: Problem, made: Floats, external: Floats) -> Floats:
    return in_purchase_lots(problem, made, _whole_purchases(problem, made, external))


def _whole_purchases(problem: Problem, made: Floats, external: Floats) -> Floats:
    """With whole units: the fewest that leave at least the stock that `external` does.

    Where just that rounding breaks a limit, nothing is bought ahead.
    """
    if not problem.whole_units or np.array_equal(external, external.round()):
        return external
    flow = stock_flow(problem, made, external)
    whole = _rounded_up(problem, made, flow.stock - flow.backlog)
    if _within_limits(problem, flow.stock) and not _within_limits(problem, stock_flow(problem, made, whole).stock):
        return _rounded_up(problem, made, -flow.backlog)
    return whole


def _rounded_up(problem: Problem, made: Floats, wanted: Floats) -> Floats:
    """Period by period, since demand that is lost takes what rounding left over."""
    level, whole = problem.opening_stock, np.zeros_like(made)
    change = made + problem.receipts - problem.consumed(made) - problem.demand
    for period, prices in enumerate(problem.external_cost.T):
        lacking = np.ceil(wanted[:, period] - level - change[:, period] - NEGLIGIBLE)
        whole[:, period] = np.where(np.isfinite(prices) & (lacking > 0), lacking, 0)
        level = level + change[:, period] + whole[:, period]
        level = np.where(np.isfinite(problem.backlog_cost), level, np.maximum(level, 0))
    return whole


def _within_limits(problem: Problem, stock: Floats) -> bool:
    stored = stock.sum(axis=0) <= with_tolerance(problem.most_stored)
    return bool(stored.all() and (stock <= with_tolerance(problem.most_stock)).all())


def empty_plan(problem: Problem) -> Plan:
    """Making nothing, which every problem allows."""
    return plan_with_supply(problem, ((),) * len(problem.lines))


def _buy_shortage(
    problem: Problem, product: int, short: Floats, headroom: Floats, room: Floats, bought: Floats
) -> None:
    # Holding is linear, so periods rank the same whenever the units are needed.
    price = problem.external_cost[product] - problem.held_until[product]
    cheapest_first = [
        period for period in np.lexsort((-np.arange(len(short)), price)).tolist() if price[period] < np.inf
    ]
    for due in np.flatnonzero(short).tolist():
        missing = short[due]
        for period in (period for period in cheapest_first if period <= due):
            held = slice(period, due)
            amount = missing if period == due else min(missing, headroom[held].min(), room[held].min())
            if amount > 0:
                bought[period] += amount
                headroom[held] -= amount
                room[held] -= amount
                missing -= amount
            if missing <= 0:
                break


def _buy_off_backlog(problem: Problem, product: int, owed: Floats, bought: Floats) -> None:
    """Buys only what stays owed to the end, so that no later stock rises over a limit."""
    late, price = problem.backlog_price[product], problem.external_cost[product]
    # What being late until the horizon's end would cost, less the price.
    saving = late[::-1].cumsum()[::-1] - price
    for period in range(len(owed)):
        if saving[period] > 0 and saving[period] >= saving[period:].max():
            amount = owed[period:].min()
            bought[period] += amount
            owed[period:] -= amount


def _buy_for_use(problem: Problem, component: int, made: Floats, external: Floats) -> None:
    """Its demand may be late, but not its use."""
    level, used = problem.opening_stock[component], problem.consumed(made)[component]
    for period, price in enumerate(problem.external_cost[component].tolist()):
        coming = made[component, period] + external[component, period] + problem.receipts[component, period]
        lacking = max(used[period] - max(level, 0) - coming, 0) if price < np.inf else 0.0
        external[component, period] += lacking
        level += coming + lacking - used[period] - problem.demand[component, period]
