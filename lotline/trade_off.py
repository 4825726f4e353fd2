"""Changeovers against stock: plans for a handful of weights, each judged on the plant's own prices."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver import Changeover, Changeovers, Evaluation, Options, Plan, Problem, evaluate
from solver.problem import Floats
from solver.processes.workers import Standby
from solver.reporting.figures import key_figures, late_units
from solver.result import Stop
from solver.solving import solve_with
from solver.tolerances import UNSEEN

WEIGHTS = (1.0, 4.0, 16.0, 1 / 4, 1 / 16)
"""What changeovers are made to weigh, in the order in which they are solved."""


class Point(NamedTuple):
    evaluation: Evaluation
    changeovers: float
    """Their time; their number where no changeover takes any."""
    stock: float
    """In days; in periods where those are not dates."""
    late: float

    @classmethod
    def of(cls, evaluation: Evaluation) -> "Point":
        figures = key_figures(evaluation)
        changeovers = figures.changeover_time if takes_time(evaluation.problem) else evaluation.changeover_count
        return cls(evaluation, changeovers, figures.days_of_stock or 0.0, float(late_units(evaluation).sum()))


def takes_time(problem: Problem) -> bool:
    return any(_any_finite(line.changeovers.time) or (line.restart and line.restart.time) for line in problem.lines)


def trade_off(
    problem: Problem,
    options: Options,
    start: Plan | None,
    stop: Stop,
    on_progress: Callable[[float], object],
    standby: Standby | None = None,
) -> Iterator[Point]:
    """Takes about twice the time limit, and keeps the locks of `start`. `on_progress` gets the share that is done."""
    each = replace(options, method="best", time_limit=2 * options.time_limit / len(WEIGHTS), calm=0.0)
    plans: dict[float, Plan | None] = {}
    for done, weight in enumerate(WEIGHTS):
        if stop.is_set():
            return
        nearest = min(plans, key=lambda other: abs(np.log(other / weight)), default=None)
        # With no plan of the user's there is nothing to freeze, and one point must not freeze the next.
        weighted = _weighted(problem if start else replace(problem, frozen_periods=0), weight)
        result = solve_with(
            standby,
            weighted,
            each,
            lambda progress, done=done: on_progress((done + min(progress.seconds / each.time_limit, 1)) / len(WEIGHTS)),  # type: ignore[misc, arg-type]
            stop,
            start if nearest is None else plans[nearest],
        )
        plans[weight] = result.plan
        if result.plan and (evaluation := evaluate(problem, result.plan)).valid:
            yield Point.of(evaluation)


def distinct(points: Sequence[Point]) -> list[Point]:
    """From the fewest changeovers to the most. Of those with the same figures, the first stands for all."""
    kept: list[Point] = []
    for point in points:
        if not any(np.allclose(_figures(point), _figures(other), rtol=0, atol=UNSEEN) for other in kept):
            kept.append(point)
    return sorted(kept, key=lambda point: (point.changeovers, point.stock))


def frontier(points: Sequence[Point]) -> list[Point]:
    """Those that no other point betters in both changeovers and stock."""
    return [
        point
        for point in points
        if not any(other.changeovers < point.changeovers and other.stock < point.stock for other in points)
    ]


def cheapest(points: Sequence[Point]) -> Point | None:
    """None where the workbook has no costs. Less shortage comes first."""
    best = None
    for point in points:
        if not point.evaluation.problem.priced_in_time and (best is None or point.evaluation.beats(best.evaluation)):
            best = point
    return best


def _figures(point: Point) -> tuple[float, ...]:
    return point.changeovers, point.stock, point.late, point.evaluation.total_short, point.evaluation.cost


def _any_finite(matrix: Floats) -> bool:
    return bool(matrix[np.isfinite(matrix)].any())


def _weighted(problem: Problem, weight: float) -> Problem:
    """Only changeovers are re-priced, so stock, cover and lateness keep their order of importance.

    A side that the workbook leaves unpriced could not be traded, so it is priced as in a workbook with no costs.
    """
    paces = np.array(
        [
            min((line.rates[product].time_per_unit for line in problem.lines if product in line.rates), default=0.0)
            for product in range(len(problem.products))
        ]
    )
    priced = [line.changeovers for line in problem.lines if _any_finite(line.changeovers.cost)]
    hourly = 0.0
    if not priced:
        demand = problem.demand.sum(axis=1)
        hourly = float(problem.holding_cost @ demand) / (0.1 * float(paces @ demand) or 1.0) or 1.0
    if not problem.holding_cost.any():
        costs, times = (
            sum(float(m[np.isfinite(m)].sum()) for m in side)
            for side in ([c.cost for c in priced], [c.time for c in priced])
        )
        rate = 0.1 * (costs / times if times else hourly or 1.0)
        products = zip(problem.products, paces.tolist(), strict=True)
        problem = replace(problem, products=tuple(replace(one, holding_cost=rate * pace) for one, pace in products))
    shared: dict[int, Changeovers] = {}
    lines = []
    for line in problem.lines:
        own, restart = line.changeovers, line.restart
        if id(own) not in shared:
            shared[id(own)] = replace(
                own, cost=weight * (own.cost + hourly * np.where(np.isfinite(own.time), own.time, 0))
            )
        restart = restart and Changeover(restart.time, weight * (restart.cost + hourly * restart.time))
        cleaning = line.cleaning and line.cleaning._replace(
            cost=weight * (line.cleaning.cost + hourly * line.cleaning.time)
        )
        lines.append(replace(line, changeovers=shared[id(own)], restart=restart, cleaning=cleaning))
    return replace(problem, lines=tuple(lines))
