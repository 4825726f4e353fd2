"""How every sheet shows a product's own words, a time and a cost."""

from datetime import time, timedelta

from io_excel.export.sheet import DATE_TIME, DAY, DECIMAL, Cell, Look
from solver import Problem
from solver.clock import to_datetime


def word_headers(problem: Problem) -> tuple[str, ...]:
    """Description and Unit, where any product has one."""
    return tuple(name for name in ("Description", "Unit") if any(getattr(p, name.lower()) for p in problem.products))


def described(problem: Problem, product: int, headers: tuple[str, ...]) -> list[str | None]:
    return [getattr(problem.products[product], name.lower()) or None for name in headers]


def cost_heading(problem: Problem, name: str) -> str:
    return f"{name} in {problem.time_unit}" if problem.priced_in_time else name


def moment_cell(problem: Problem, when: float, on_shifts: bool, *, ending: bool = False) -> Cell:
    """It holds the exact time, but shows only the day unless shifts give the time a meaning."""
    if not problem.period_dates:
        return Cell(when, Look(DECIMAL))
    moment = to_datetime(when)
    if not problem.timed:
        moment = (moment + timedelta(seconds=0.5)).replace(microsecond=0)
    at_midnight = ending and moment.time() == time()
    return Cell(moment, Look(DATE_TIME if on_shifts else f'"before "{DAY}' if at_midnight else DAY))
