"""Two plans' figures side by side. They may be on different data, so lines are matched by name."""

from typing import NamedTuple

import numpy as np

from lotline.formats import counted
from lotline.orders.slips import lateness
from solver.evaluation import Evaluation
from solver.reporting.figures import key_figures, late_units
from solver.reporting.orders import order_status
from solver.reporting.rounding import service_shown, use_shown
from solver.rules import COST_NAMES
from solver.tolerances import UNSEEN


class Figure(NamedTuple):
    """None where that side has no such line. `better` is the sign of a change for the better, or 0."""

    group: str
    name: str
    left: float | None
    right: float | None
    better: int = -1


def compare(left: Evaluation, right: Evaluation) -> list[Figure]:
    heading = f"Cost, {right.problem.time_unit}" if right.problem.priced_in_time else "Cost"
    figures = [Figure(heading, "Total", left.cost, right.cost)]
    for kind, name in COST_NAMES.items():
        if left.costs[kind] or right.costs[kind]:
            figures.append(Figure(heading, name, left.costs[kind], right.costs[kind]))
    first, second = (
        _measures(each, bool(left.problem.optional_shifts or right.problem.optional_shifts)) for each in (left, right)
    )
    for group, name, better in dict.fromkeys([*first, *second]):
        figures.append(Figure(group, name, first.get((group, name, better)), second.get((group, name, better)), better))
    if is_later(left, right) or right.total_short > left.total_short + UNSEEN:
        # What is saved at the customers' expense is no gain.
        return [each._replace(better=0) if _gains(each) else each for each in figures]
    return figures


def _gains(figure: Figure) -> bool:
    return figure.left is not None and figure.right is not None and (figure.right - figure.left) * figure.better > 0


def is_later(left: Evaluation, right: Evaluation) -> bool:
    """Whether more units or orders are late in the second, or they wait longer."""
    noise = 0.5 if right.problem.whole_units else UNSEEN
    return any(after > before + noise for before, after in zip(_lateness(left), _lateness(right), strict=True))


def _lateness(evaluation: Evaluation) -> tuple[float, float, float]:
    problem = evaluation.problem
    missed = (lateness(order_status(evaluation)) > 0).sum() if problem.orders else 0
    waiting = evaluation.backlog.sum(axis=0) @ np.diff(problem.day_edges)
    return float(late_units(evaluation).sum()), float(waiting), float(missed)


def _measures(evaluation: Evaluation, extra_shifts: bool) -> dict[tuple[str, str, int], float]:
    problem = evaluation.problem
    figures = key_figures(evaluation)
    status = order_status(evaluation) if problem.orders else None
    shares = {"orders": status.on_time_by_orders, "units": status.on_time_by_units} if status else {}
    measures = {
        ("On time in full, %", f"By {name}", 1): 100 * service_shown(part)
        for name, part in shares.items()
        if part is not None
    }
    measures |= {
        ("Service", "On time, % of demand", 1): 100 * service_shown(figures.service),
        ("Service", "Units late", -1): counted(problem, float(late_units(evaluation).sum())),
        ("Service", "Units short", -1): counted(problem, evaluation.total_short),
        ("Service", "Units bought in", 0): counted(problem, float(evaluation.plan.external.sum())),
        ("Service", "Broken rules", -1): len(evaluation.breaches),
        ("Changeovers", "Number", -1): evaluation.changeover_count,
        ("Changeovers", f"Time, {problem.time_unit}", -1): figures.changeover_time,
        ("Stock", f"{'Days' if problem.period_dates else 'Periods'} of stock", 0): figures.days_of_stock or 0.0,
    }
    if extra_shifts:
        measures["Extra shifts", "Number", -1] = len(problem.worked_shifts)
        measures["Extra shifts", f"Time, {problem.time_unit}", -1] = figures.extra_time
    for line, used in zip(problem.lines, evaluation.used, strict=True):
        measures["Line use, %", line.name, 0] = (
            100 * use_shown(float(used.sum()) / sum(line.capacity)) if any(line.capacity) else 0
        )
    return measures
