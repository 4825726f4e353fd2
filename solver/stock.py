"""Stock, backlog and shortage as they follow from what is made and bought, and the rules on them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.breach import Breach, figure
from solver.problem import Floats, Problem
from solver.reporting.notation import written
from solver.tolerances import NEGLIGIBLE, ROUNDING


class StockFlow(NamedTuple):
    """Each [product, period]."""

    stock: Floats
    backlog: Floats
    short: Floats
    made: Floats


def rounding_slack(problem: Problem) -> Floats:
    """By product, the deficit that is only floating-point noise."""
    return np.asarray(NEGLIGIBLE + ROUNDING * problem.gross_demand.sum(axis=1))


def stock_flow(problem: Problem, made: Floats, external: Floats | float = 0.0) -> StockFlow:
    """Demand that cannot be late is lost as soon as there is nothing to meet it with, and no sooner."""
    supplied = made + external + problem.receipts - problem.consumed(made)
    may_be_late = np.isfinite(problem.backlog_cost)
    slack = rounding_slack(problem)
    net, short = np.empty_like(supplied), np.zeros_like(supplied)
    level = problem.opening_stock
    for period in range(len(problem.periods)):
        level = level + supplied[:, period] - problem.demand[:, period]
        level[np.abs(level) <= slack] = 0
        short[:, period] = np.where(may_be_late, 0, np.maximum(-level, 0))
        net[:, period] = level = level + short[:, period]
    return StockFlow(np.maximum(net, 0), np.maximum(-net, 0), short, made)


def at_hand(problem: Problem, external: Floats, flow: StockFlow) -> Floats:
    """As each period begins."""
    before = np.column_stack([np.maximum(problem.opening_stock, 0), flow.stock[:, :-1]])
    return np.asarray(before + problem.receipts + external)


def demand_short(problem: Problem, short: Floats) -> Floats:
    """Without what a component lacks for other products, which breaks a rule of its own."""
    due = problem.demand.copy()
    due[:, 0] += np.maximum(-problem.opening_stock, 0)
    return np.minimum(short, due)


def scrap_note(problem: Problem, component: int) -> str:
    """A sentence for a message about a component that is lacking, if scrap takes some of it."""
    for parent, quantity in problem.parents[component]:
        if scrap := problem.products[parent].scrap:
            takes = f"takes {written(quantity, ',.6g')}, not {written(quantity * (1 - scrap), ',.6g')}"
            return (
                f" Scrap uses components too, so a good unit of {problem.products[parent].name} {takes}."
                " A plan that left this out must be solved again."
            )
    return ""


def product_breaches(
    problem: Problem, rule: str, broken: NDArray[np.bool_], amounts: Floats, wording: str, *, lacking: bool = False
) -> Iterator[Breach]:
    for product, period in np.argwhere(broken).tolist():
        where, amount = f"{problem.products[product].name}, {problem.period_name(period)}", amounts[product, period]
        note = scrap_note(problem, product) if lacking else ""
        yield Breach(rule, f"{where}: {wording.format(figure(amount))}.{note}", None, None, period, product)
