"""Plants that mix all rules, re-planned from a random moment as if all had gone to plan."""

import json
import random
import subprocess
import sys
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from io_excel import Book, build_book, write_plan
from io_excel.saved.work import Scenario
from io_excel.weekdays import weekdays
from lotline.daily.update import Update, updated
from lotline.editing.cells import records, stated_settings, without_column
from solver import Evaluation, Options, solve
from solver.problem import Floats
from solver.reporting.run_parts import Part, parts_between, run_parts
from solver.scheduling.clock import to_axis
from solver.tolerances import UNSEEN

_DAY = timedelta(days=1)


class Trial(NamedTuple):
    runs: int
    """Of the next two days."""
    kept: int
    """With their ID and quantity."""
    drift: float
    """The most by which any product's stock differs from the ledger's, in units of output that are under way."""
    faults: list[str]


def random_moment(book: Book, chance: random.Random) -> datetime:
    """Within the plan's first seven days."""
    dates = book.problem.period_dates or ()
    start = book.problem.plan_from or dates[0]
    return start + timedelta(minutes=chance.randrange(min(7 * _DAY, dates[-1] - start) // timedelta(minutes=1)))


def trial(before: Scenario, moment: datetime, options: Options, checker: Path | None, folder: Path) -> Trial:
    assert before.evaluation
    brought = updated(before, Update(moment))
    book = brought.scenario.book
    result = solve(book.problem, brought.calmly(options), start=brought.scenario.plan)
    assert result.evaluation
    faults = [breach.message for breach in result.evaluation.breaches]
    if checker:
        write_plan(folder / "plan.xlsx", book, result.evaluation, result)
        checked = subprocess.run([sys.executable, checker, folder / "plan.xlsx"], capture_output=True, check=False)
        faults += json.loads(checked.stdout)["faults"]
    old, new = (_left(parts, to_axis(moment)) for parts in (brought.before, run_parts(result.evaluation)))
    near = {part.id for part in parts_between(brought.before, to_axis(moment), to_axis(moment + 2 * _DAY))}
    kept = sum(abs(old[run] - new.get(run, -1.0)) <= UNSEEN for run in near)
    return Trial(len(near), kept, drift(before, book, moment), faults)


def drift(before: Scenario, after: Book, moment: datetime) -> float:
    """A product with a lot that has expired by then is passed over, since the ledger keeps no lots."""
    assert before.evaluation
    problem, today = before.book.problem, datetime.combine(moment, time())
    lots = records(before.book.tables.get("Stock lots"))
    expired = {lot["Product"] for lot in lots if isinstance(lot["Expires"], datetime) and lot["Expires"] < today}
    differs = np.abs(_position(after, today) - _ledger(before.book, before.evaluation, moment))
    # Each line may be partway through a unit, which takes its components too.
    unit = np.maximum(problem.consumed(np.ones_like(problem.demand)).max(axis=1), 1) * len(problem.lines)
    checked = [product.name not in expired for product in problem.products]
    return float(np.where(checked, differs / (unit if problem.whole_units else 1), 0).max())


def _left(parts: list[Part], now: float) -> dict[object, float]:
    left: dict[object, float] = {}
    for part in parts_between(parts, now, np.inf):
        left[part.id] = left.get(part.id, 0.0) + part.quantity
    return left


def _position(book: Book, today: datetime | None) -> Floats:
    """Stock and all that is on its way, less the orders that were due before today."""
    names = [product.name for product in book.problem.products]
    position = np.zeros(len(names))
    for sheet, column in (("Products", "Opening stock"), ("Stock lots", "Quantity"), ("Receipts", "Quantity")):
        for row in records(book.tables.get(sheet)):
            position[names.index(str(row["Product"]))] += row.get(column) or 0
    for order in book.problem.orders if today else ():
        position[order.product] -= order.quantity * (order.due < today)  # type: ignore[operator]
    return position


def _ledger(book: Book, plan: Evaluation, moment: datetime) -> Floats:
    """Period by period. It loses the demand that cannot be late, as each period ends."""
    problem = build_book(without_column(book.tables, "Products", "Hold days")).problem
    dates, today = problem.period_dates or (), datetime.combine(moment, time())
    made = np.zeros_like(problem.demand)
    for row in plan.schedule:
        clock = plan.problem.clocks[row.line]
        begun, now, ended = (clock.used_by(row.period, at) for at in (row.setup_end, to_axis(moment), row.end))
        made[row.product, row.period] += row.quantity * (
            min(max((now - begun) / (ended - begun), 0), 1) if ended > begun else 0
        )
    lead = np.array([[(start - today) / _DAY < each.lead_time for start in dates[:-1]] for each in problem.products])
    bought = plan.plan.external * (lead | np.array([start < moment for start in dates[:-1]]))
    position = _position(book, None) + (made - problem.consumed(made) + bought).sum(axis=1)
    level = problem.opening_stock.copy()
    for period, (start, end) in enumerate(zip(dates, dates[1:], strict=False)):
        due = problem.demand[:, period]
        if end <= today:
            level += (made - problem.consumed(made) + bought + problem.receipts)[:, period] - due
            lost = np.where(np.isinf(problem.backlog_cost), np.maximum(-level, 0), 0)
            level, position = level + lost, position - due + lost
        elif start < today:
            ordered, gone = np.zeros_like(due), np.zeros_like(due)
            for order in (order for order in problem.orders if order.period == period):
                ordered[order.product] += order.quantity
                gone[order.product] += order.quantity * (order.due < today)  # type: ignore[operator]
            position -= gone + (due - ordered) * _share(book, start, today, end)
        elif not period:
            for order in (order for order in problem.orders if order.due < today):  # type: ignore[operator]
                position[order.product] -= order.quantity
    return np.asarray(position)


def _share(book: Book, start: datetime, today: datetime, end: datetime) -> float:
    """Of the working days."""
    working = weekdays(stated_settings(book.tables).get("Working days") or "Mon-Sun")
    days = [day for day in (start + count * _DAY for count in range((end - start).days)) if f"{day:%a}" in working]
    return sum(day < today for day in days) / len(days) if days else 0.0
