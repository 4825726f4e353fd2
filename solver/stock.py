"""Stock, backlog and shortage as they follow from what is made and bought, and the rules on them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.breach import Breach, figure, with_tolerance
from solver.problem import Floats, Problem
from solver.tolerances import NEGLIGIBLE, ROUNDING


class StockFlow(NamedTuple):
    """Each [product, period]."""

    stock: Floats
    backlog: Floats
    short: Floats


def rounding_slack(problem: Problem) -> Floats:
    """By product, the deficit that is only floating-point noise."""
    return np.asarray(NEGLIGIBLE + ROUNDING * problem.demand.sum(axis=1))


def stock_flow(problem: Problem, supplied: Floats) -> StockFlow:
    """Demand that cannot be late is lost as soon as there is nothing to meet it with, and no sooner."""
    may_be_late = np.isfinite(problem.backlog_cost)
    slack = rounding_slack(problem)
    net, short = np.empty_like(supplied), np.zeros_like(supplied)
    level = problem.opening_stock
    for period in range(len(problem.periods)):
        level = level + supplied[:, period] - problem.demand[:, period]
        level[np.abs(level) <= slack] = 0
        short[:, period] = np.where(may_be_late, 0, np.maximum(-level, 0))
        net[:, period] = level = level + short[:, period]
    return StockFlow(np.maximum(net, 0), np.maximum(-net, 0), short)


def stock_breaches(problem: Problem, external: Floats, flow: StockFlow) -> Iterator[Breach]:
    for_sale = np.isfinite(problem.external_cost)
    checks = (
        ("negative", ~(external >= -NEGLIGIBLE), external, "{} is bought in, which is negative"),
        ("not for sale", ~for_sale & (external > NEGLIGIBLE), external, "{} is bought in, but it has no external cost"),
        ("demand", for_sale & (flow.short > 0), flow.short, "{} of demand is not met, though it can be bought in"),
        (
            "stock limit",
            flow.stock > with_tolerance(problem.stock_limit),
            flow.stock - problem.stock_limit,
            "stock is {} above what its max stock or shelf life allows",
        ),
    )
    for rule, broken, amounts, wording in checks:
        for product, period in np.argwhere(broken).tolist():
            where = f"{problem.products[product].name}, {problem.period_name(period)}"
            yield Breach(
                rule, f"{where}: {wording.format(figure(amounts[product, period]))}.", None, None, period, product
            )
    stored = flow.stock.sum(axis=0)
    for period in np.flatnonzero(stored > with_tolerance(problem.storage_room)).tolist():
        over = f"{figure(stored[period])} is over the storage limit of {figure(problem.storage_limit)}"
        yield Breach("storage limit", f"At the end of {problem.period_name(period)}, stock of {over}.", period=period)
