"""How every sheet shows a product's own words, a time and a cost."""

from datetime import time

import numpy as np
from numpy.typing import NDArray

from io_excel.export.sheet import DATE_TIME, DAY, DECIMAL, Cell, Look
from solver import Problem
from solver.scheduling.clock import to_datetime, to_minute, to_second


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
    # Only a Start that is a decision is read back. LibreOffice would show any other 05:59:59.8 as 05:59.
    moment = to_datetime(when) if problem.timed and not ending else to_second(when)
    at_midnight = ending and to_minute(when).time() == time()
    return Cell(moment, Look(DATE_TIME if on_shifts else f'"before "{DAY}' if at_midnight else DAY))


def materials(problem: Problem) -> NDArray[np.bool_]:
    """By product, whether it is a component that no line makes: buying it is no sign that the lines are full."""
    made = problem.made_products
    return np.array([bool(problem.parents[at]) and at not in made for at in range(len(problem.products))])
