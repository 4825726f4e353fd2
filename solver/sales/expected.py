"""Runs a plan against sales other than the forecast."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.evaluation import Evaluation
from solver.problem import Floats
from solver.sales.outlook import Outlook
from solver.scheduling.clock import SECONDS
from solver.tolerances import NEGLIGIBLE, UNSEEN

DAYS = 7
_DAY = SECONDS["days"]


class Expected(NamedTuple):
    """Of the next seven days' sales."""

    on_time: float
    """The share that ships on its day."""
    low: float
    high: float
    odds: float
    """How often a week falls between `low` and `high`."""
    weeks: int
    """How many past ones the plan was run against; 0 where it rests on the planner's forecast error."""
    missed: Floats
    """By product, the units that are expected not to ship on their day."""
    chance: Floats
    """By product, of running out."""
    planned_by_day: bool = True


class Shipped(NamedTuple):
    """Each has the shape of the sales."""

    on_time: Floats
    stock: Floats
    """At the day's end. It is negative where owed."""


@lru_cache(maxsize=4)
def expected_service(evaluation: Evaluation, outlook: Outlook | None) -> Expected | None:
    """None where nothing tells how sales vary, or nothing is to be sold."""
    if outlook is None or not outlook.varies:
        return None
    sales = outlook.possible_sales(DAYS)
    if (asked := sales.sum(axis=(0, 2))).sum() <= NEGLIGIBLE:
        return None
    missed = (sales - shipped(evaluation, outlook, sales).on_time).sum(axis=2)
    shares = np.sort(1 - missed.sum(axis=0) / np.maximum(asked, NEGLIGIBLE))
    rank, share = _rank(len(shares)), float(1 - missed.sum() / asked.sum())
    return Expected(
        share,
        min(float(shares[rank - 1]), share),
        max(float(shares[-rank]), share),
        1 - 2 * rank / (len(shares) + 1),
        len(shares) if outlook.usable_history else 0,
        missed.mean(axis=1),
        (missed > UNSEEN).mean(axis=1),
        bool(evaluation.problem.day_edges[1] <= 1),
    )


def stock_band(evaluation: Evaluation, outlook: Outlook, product: int) -> tuple[Floats, Floats]:
    """By day, the low and the high of its closing stock, with the odds of `Expected`."""
    own = slice(product, product + 1)
    stock = np.sort(shipped(evaluation, outlook, outlook.possible_sales(outlook.days, own), own).stock[0], axis=0)
    return stock[_rank(len(stock)) - 1], stock[-_rank(len(stock))]


def shipped(evaluation: Evaluation, outlook: Outlook, sales: Floats, products: slice = slice(None)) -> Shipped:
    """`sales` are [product, case, day]. The plan stays as it is, and a day's output may ship on that day."""
    problem, days = evaluation.problem, sales.shape[2]
    supply = _supply(evaluation, outlook, days)[products]
    stays_owed = np.isfinite(problem.backlog_cost)[products, None]
    level = np.repeat(problem.opening_stock[products, None], sales.shape[1], axis=1)
    on_time, stock = np.empty_like(sales), np.empty_like(sales)
    for day in range(days):
        level = level + supply[:, day, None]
        on_time[..., day] = np.clip(level + NEGLIGIBLE, 0, sales[..., day])
        level -= sales[..., day]
        stock[..., day] = level = np.where(stays_owed, level, np.maximum(level, 0))
    return Shipped(on_time, stock)


def made_by_day(evaluation: Evaluation, days: int) -> Floats:
    """[product, day]"""
    problem = evaluation.problem
    made, start = np.zeros((len(problem.products), days)), problem.period_edges[0]
    for row in (row for row in evaluation.schedule if row.quantity and row.setup_end < start + days * _DAY):
        first, last = int((row.setup_end - start) // _DAY), math.ceil((row.end - problem.grace - start) / _DAY) - 1
        if last <= first:
            made[row.product, first] += row.quantity
            continue
        clock = problem.clocks[row.line]
        times = [row.setup_end, *(start + day * _DAY for day in range(first + 1, last + 1)), row.end]
        worked = np.diff([clock.used_by(row.period, time) for time in times])
        worked = worked if worked.any() else np.diff(times)
        made[row.product, first : last + 1] += (row.quantity * worked / worked.sum())[: days - first]
    return made


def _supply(evaluation: Evaluation, outlook: Outlook, days: int) -> Floats:
    """What comes free to ship, [product, day]."""
    problem, made = evaluation.problem, made_by_day(evaluation, days)
    supply = outlook.receipts[:, :days] - problem.consumed(made)
    for index, product in enumerate(problem.products):
        supply[index, product.hold_days :] += made[index, : max(days - product.hold_days, 0)]
    for period, day in enumerate(problem.day_edges[:-1].astype(int)):
        if day < days:
            supply[:, day] += evaluation.plan.external[:, period]
    return np.asarray(supply)


def _rank(cases: int) -> int:
    """One more week is as likely to fall into any gap between the cases, so ranks give odds for any distribution."""
    return max(round((cases + 1) / 10), 1)
