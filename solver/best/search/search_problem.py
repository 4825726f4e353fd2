"""The problem as the search sees it: with the prices that break ties, and those of a calm re-plan.

Bounds are always worked out without these.
"""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from solver.model.scales import scales_of, time_prices
from solver.plan import Plan, quantities_made
from solver.problem import Changeovers, Commitments, Line, Problem, Resource
from solver.result import Options
from solver.scheduling.changeovers import changeovers_begun
from solver.scheduling.machines import whole_rate

_TIE_BREAK = 0.001
"""What an ordinary free changeover is charged, as a share of an ordinary cost."""
_QUANTITY_CHANGE = 0.5
"""Making an ordinary lot more or less, against a changeover that was not planned."""


def plain_problem(problem: Problem) -> Problem:
    """The same problem, less what no method needs."""
    lines = problem.lines
    if problem.whole_units:
        lines = tuple(replace(line, rates={p: whole_rate(problem, r) for p, r in line.rates.items()}) for line in lines)
    resources = problem.resources
    # Frozen rows keep their starts, and a steady run may wait, which only a timed search knows of.
    if not (problem.frozen_periods or problem.steady_runs):
        resources = tuple(each for each in resources if _most_needed(problem, each) > each.count)
    return replace(problem, lines=lines, orders=(), resources=resources)


def _most_needed(problem: Problem, resource: Resource) -> float:
    return sum(
        max(
            (resource.needed(index, p, during, "run") for p in line.rates for during in ("changeover", "production")),
            default=0,
        )
        for index, line in enumerate(problem.lines)
    )


def commitments_of(problem: Problem, start: Plan | None, options: Options) -> Commitments | None:
    if start is None or options.calm <= 0 or not any(start.runs):
        return None
    dates, scales = problem.period_dates, scales_of(problem)
    near = sum(date < dates[0] + timedelta(days=options.near_days) for date in dates[:-1]) if dates else 1
    price = options.calm * scales.cost
    made = quantities_made(problem, start.runs)[:, :near]
    unit_price = _QUANTITY_CHANGE * price / scales.quantity
    begun = changeovers_begun(problem.working(start.shifts), start.runs, near)
    return Commitments(made, unit_price, begun, price, max(options.calm, 1.0) if options.service_first else 1.0)


def search_problem(problem: Problem, commitments: Commitments | None) -> Problem:
    """The problem itself, if it needs neither."""
    prices = time_prices(problem)
    matrices = {id(line.changeovers): line.changeovers for line in problem.lines}
    times = np.concatenate([np.zeros(0), *(each.time[np.isfinite(each.time)] for each in matrices.values())])
    ordinary = prices.changeover + (float(times[times > 0].mean()) if times.any() else 0.0)
    price = _TIE_BREAK * scales_of(problem).cost / (ordinary or 1.0)
    weights = sum(problem.period_weights or [len(problem.periods)])
    holding = (price * prices.holding.sum(axis=1) / weights).tolist()
    products = tuple(
        replace(product, holding_cost=own) if own and not product.holding_cost else product
        for product, own in zip(problem.products, holding, strict=True)
    )
    if commitments and (weight := commitments.late_weight) != 1:
        products = tuple(replace(p, backlog_cost=p.backlog_cost and weight * p.backlog_cost) for p in products)
    priced = {key: _priced(each, price, prices.changeover) for key, each in matrices.items()}

    def priced_line(line: Line) -> Line:
        restart = line.restart
        if restart and not restart.cost:
            restart = restart._replace(cost=price * (restart.time + prices.changeover))
        cleaning = line.cleaning
        if cleaning and not cleaning.cost:
            cleaning = cleaning._replace(cost=price * (cleaning.time + prices.changeover))
        return replace(line, changeovers=priced[id(line.changeovers)], restart=restart, cleaning=cleaning)

    lines = tuple(map(priced_line, problem.lines))
    if (products, lines, commitments) == (problem.products, problem.lines, None):
        return problem
    return replace(problem, products=products, lines=lines, commitments=commitments)


def _priced(changeovers: Changeovers, price: float, least_time: float) -> Changeovers:
    time, cost = changeovers.time, changeovers.cost
    free = (cost == 0) & np.isfinite(time) & (~np.eye(len(time), dtype=bool) | (time > 0))
    if not free.any():
        return changeovers
    return Changeovers(changeovers.products, time, np.where(free, price * (np.where(free, time, 0) + least_time), cost))
