"""An order, its state and its supply as they are shown."""

from collections.abc import Sequence
from datetime import datetime

from io_excel.findings import listed
from lotline import formats
from lotline.runs import run_spans
from lotline.wording import during
from solver import Evaluation, Problem
from solver.problem import Order, PeriodLabel
from solver.reporting.arrivals import Source
from solver.reporting.orders import LATE, ON_TIME, OPEN, SHORT, OrderStatus, order_status
from solver.scheduling.clock import to_datetime


def due_title(due: PeriodLabel) -> str:
    return formats.day(due) if isinstance(due, datetime) else due if isinstance(due, str) else f"Period {due:g}"


def order_name(problem: Problem, order: Order) -> str:
    return order.number or f"{problem.products[order.product].name} for {due_title(order.due)}"


def order_names(problem: Problem, orders: Sequence[int]) -> str:
    return listed([order_name(problem, problem.orders[order]) for order in orders], most=6)


def ready_label(status: OrderStatus, order: int, ready_days: Sequence[float] | None = None) -> PeriodLabel | None:
    """The day or period. `ready_days` saves working them out for each order."""
    if status.ready_period[order] < 0:
        return None
    if not status.problem.period_dates:
        return status.problem.periods[int(status.ready_period[order])]
    return to_datetime(float((status.ready_day if ready_days is None else ready_days)[order]))


def delay(problem: Problem, days: float) -> str:
    return formats.count(round(days), "day" if problem.period_dates else "period")


def state(status: OrderStatus, order: int) -> str:
    """As the end of a sentence that begins with the order and "is"."""
    problem, kind = status.problem, status.status[order]
    if kind == LATE:
        return f"{delay(problem, status.days_late[order])} late"
    if kind == SHORT:
        short = formats.counted(problem, float(status.short[order]))
        return f"{formats.units(problem, problem.orders[order].product, short)} short"
    return "on time" if kind == ON_TIME else "not ready within the horizon" if kind == OPEN else "due after the horizon"


def source_name(evaluation: Evaluation, source: Source) -> str:
    return f"run {run_spans(evaluation)[source.line, source.run].id}" if source.kind == "run" else source.kind


def source_title(evaluation: Evaluation, source: Source) -> str:
    problem, name = evaluation.problem, source_name(evaluation, source)
    if source.kind == "stock":
        return "opening stock"
    what = f"{name} on {problem.lines[source.line].name}" if source.kind == "run" else f"a {name}"
    return f"{what} {during(problem, source.period)}"


def orders_of_run(evaluation: Evaluation, line: int, run: int) -> list[int]:
    if not evaluation.problem.orders:
        return []
    return order_status(evaluation).orders_of(line, run, evaluation.plan.runs[line][run].product)
