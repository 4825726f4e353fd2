"""What a planner reads off a plan: the key figures, the master schedule, what to buy, and each crew's work."""

from datetime import datetime, time, timedelta
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.evaluation import Evaluation
from solver.problem import Floats, Problem
from solver.reporting.extra_shifts import extra_time
from solver.scheduling.changeovers import openings
from solver.stock import rounding_slack


class KeyFigures(NamedTuple):
    service: float
    """The share of demand that is met in its own period."""
    changeover_time: float
    """In the problem's time unit."""
    days_of_stock: float | None
    """Mean closing stock over mean demand, of the products that have demand; in periods where those are not dates."""
    line_use: float
    """The share of the available time that goes into making and changing over."""
    extra_time: float = 0.0
    """Of the optional shifts that are worked, in the problem's time unit."""
    extra_cost: float = 0.0


class MasterSchedule(NamedTuple):
    """Each is [product, period]. `demand` includes what other products use, and `stock` is negative where owed."""

    demand: Floats
    made: Floats
    stock: Floats
    cover: Floats
    """How many days (or periods) the closing stock lasts; infinite where nothing is ever asked for."""
    low: NDArray[np.bool_]
    """Below its target."""
    unmet: NDArray[np.bool_]
    """Some demand is late or short."""
    other_supply: dict[str, Floats]
    """By name, what else closing stock follows from: receipts, purchases, and demand that is lost."""

    def flows(self, product: int) -> dict[str, Floats]:
        """The rows that lead from one closing stock to the next, without those that this product never has."""
        others = {name: units[product] for name, units in self.other_supply.items() if units[product].any()}
        return {"Demand": self.demand[product], "Made": self.made[product]} | others


class Purchase(NamedTuple):
    """It must be at hand when its period begins."""

    period: int
    product: int
    quantity: float
    cost: float
    order_by: datetime | None = None
    """The last day on which to order it. None in a plant that states no Lead time."""
    days_left: int | None = None
    """From the plan's first day until then: 0 is today, and below 0 it is too late."""

    @property
    def urgent(self) -> bool:
        return self.days_left is not None and self.days_left <= 0


class CrewJob(NamedTuple):
    """A changeover, or its part in one period. `source` is None for a restart."""

    resource: int
    start: float
    end: float
    line: int
    run: int
    period: int
    source: int | None
    product: int
    setup_time: float
    needed: float


def late_units(evaluation: Evaluation) -> Floats:
    """Of each period's demand, what is not delivered in it; so a unit counts once, however long it waits."""
    return np.minimum(evaluation.backlog, evaluation.problem.demand)


def key_figures(evaluation: Evaluation) -> KeyFigures:
    problem = evaluation.problem
    demand, available = float(problem.demand.sum()), sum(sum(line.capacity) for line in problem.lines)
    unmet = float(np.minimum(late_units(evaluation) + evaluation.short, problem.demand).sum())
    held = float(evaluation.stock[problem.demand.any(axis=1)].sum(axis=0) @ np.diff(problem.day_edges))
    return KeyFigures(
        service=1 - unmet / demand if demand else 1.0,
        changeover_time=sum(lot.setup_time for runs in evaluation.plan.runs for run in runs for lot in run.lots),
        days_of_stock=held / demand if demand else None,
        line_use=float(evaluation.used.sum()) / available if available else 0.0,
        extra_time=extra_time(evaluation),
        extra_cost=evaluation.costs["shifts"],
    )


def master_schedule(evaluation: Evaluation) -> MasterSchedule:
    problem = evaluation.problem
    demand, edges, slack = problem.demand + evaluation.consumed, problem.day_edges, rounding_slack(problem)[:, None]
    cover = np.array([_cover(edges, *each) for each in zip(demand, evaluation.stock, strict=True)])
    others = {"Received": problem.receipts, "Bought in": evaluation.plan.external, "Short": evaluation.short}
    return MasterSchedule(
        demand=demand,
        made=evaluation.made,
        stock=evaluation.stock - evaluation.backlog,
        cover=cover,
        # With whole units, a target is often missed by a fraction of one.
        low=evaluation.stock < problem.safety_target - slack - (1 if problem.whole_units else 0),
        unmet=evaluation.backlog + evaluation.short > slack,
        other_supply={name: np.where(units > slack, units, 0) for name, units in others.items()},
    )


def _cover(edges: Floats, demand: Floats, stock: Floats) -> Floats:
    """Demand lies evenly over each period, and goes on past the horizon at its mean rate."""
    due = np.append(0, demand.cumsum())
    if due[-1] <= 0:
        return np.where(stock > 0, np.inf, 0)
    level = due[1:] + stock
    period = due.searchsorted(level, side="right") - 1
    rates = np.append(demand / np.diff(edges), due[-1] / edges[-1])
    return np.where(stock > 0, edges[period] + (level - due[period]) / rates[period] - edges[1:], 0)


def purchases(evaluation: Evaluation) -> list[Purchase]:
    """In time order."""
    problem, bought = evaluation.problem, evaluation.plan.external
    prices = np.where(np.isfinite(problem.external_cost), problem.external_cost, 0)
    found, ordered_ahead = [], any(product.lead_time for product in problem.products)
    for period, product in np.argwhere(rounding_slack(problem) < bought.T).tolist():
        quantity = float(bought[product, period])
        deadline = _deadline(problem, product, period) if ordered_ahead else (None, None)
        found.append(Purchase(period, product, quantity, quantity * float(prices[product, period]), *deadline))
    return found


def _deadline(problem: Problem, product: int, period: int) -> tuple[datetime | None, int | None]:
    if not (dates := problem.period_dates):
        return None, None
    day = datetime.combine(dates[period] - timedelta(days=problem.products[product].lead_time), time())
    return day, (day.date() - dates[0].date()).days


def crew_changeovers(evaluation: Evaluation) -> list[CrewJob]:
    """By crew or tool, then in time order. A tool that is only held for whole runs has none."""
    problem, jobs = evaluation.problem, []
    for line, rows in groupby(evaluation.schedule if problem.resources else (), lambda row: row.line):
        begun = list(openings(problem.lines[line], evaluation.plan.runs[line]))
        for row in (row for row in rows if row.setup_time > 0):
            place = row.start, row.setup_end, line, row.run, row.period, begun[row.run].source, row.product
            for index, resource in enumerate(problem.resources):
                if needed := resource.needed(line, row.product, "changeover"):
                    jobs.append(CrewJob(index, *place, row.setup_time, needed))
    return sorted(jobs, key=lambda job: job[:4])
