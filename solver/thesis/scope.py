"""What the thesis's methods can take, and when GLSP's bound holds for the workbook's own rules."""

import math
from collections.abc import Iterator

import numpy as np

from solver.plan import Plan
from solver.problem import Line, Problem
from solver.result import CannotSolveError, Result, Status
from solver.rules import refuses
from solver.rules.rule import Method
from solver.scoreboard import Scoreboard
from solver.thesis.pattern import micro_periods
from solver.tolerances import NEGLIGIBLE, ROUNDING, RULE_SLACK, TINY


def admit(board: Scoreboard, start: Plan | None, *other_features: str) -> None:
    """Raises `CannotSolveError` with every feature that the method lacks; else enters `start` as the plan to beat."""
    reasons = list(_features_beyond(board.problem, start)) or other_features
    if reasons:
        method = board.options.method
        raise CannotSolveError(*(f"The {method} method cannot handle {what}. Use the best method." for what in reasons))
    if start is not None:
        board.offer(start)


def conclude(board: Scoreboard, start: Plan | None, finished: bool) -> Result:
    """`finished` says that every model was solved to its gap."""
    method, best = board.options.method, board.best
    if best is not None and best.plan == start:
        board.warnings.append(f"The {method} method found nothing better than the plan it started from.")
    elif best is not None and best.total_short > board.least_short * (1 + NEGLIGIBLE) + RULE_SLACK:
        board.warnings.append(f"The {method} method leaves demand short that the best method may be able to meet.")
    otherwise: Status = "gap reached" if finished else "stopped" if board.time_left > 1 else "time limit"
    return board.result(otherwise)


def _features_beyond(problem: Problem, start: Plan | None) -> Iterator[str]:
    if len(problem.lines) > 1:
        yield f"several lines (this workbook has {len(problem.lines)})"
    yield from refuses(Method.THESIS, problem)
    if start is not None and any(lot.locked for runs in start.runs for run in runs for lot in run.lots):
        yield "locked rows"
    if start is not None and problem.frozen_periods:
        yield "Frozen periods"


def why_no_bound(problem: Problem) -> str | None:
    """None where some best plan fits the micro-periods, so that a bound on GLSP is a bound on every plan."""
    for line in problem.lines:
        if not problem.strict_periods and len(problem.periods) > 1 and _may_span_periods(line):
            return "it keeps each changeover and min lot inside one period, and Strict periods is off"
        if line.max_lots is None and _has_shortcuts(line) and _most_lots(line) > micro_periods(line):
            return "a period could use more lots than there are products, and Max lots per period is blank"
    return None


def _may_span_periods(line: Line) -> bool:
    time = line.changeovers.time
    return any(rate.min_lot > 0 for rate in line.rates.values()) or bool((np.isfinite(time) & (time > 0)).any())


def _has_shortcuts(line: Line) -> bool:
    """Without one, a product's lots within a period merge into its last at no cost, so one lot each is enough."""
    matrices = line.changeovers
    forbidden = np.isinf(matrices.time) | np.isinf(matrices.cost)
    for matrix in (matrices.time, matrices.cost):
        direct = np.where(forbidden, np.inf, matrix)
        np.fill_diagonal(direct, 0.0)
        for via in (matrices.position[product] for product in line.rates):
            if (direct > (direct[:, via, None] + direct[via]) * (1 + TINY)).any():
                return True
    return False


def _most_lots(line: Line) -> float:
    """In one period: a first lot that may take no time, and as many of the shortest run as fit."""
    shortest = min(
        (
            changeover.time + rate.min_lot * rate.time_per_unit
            for target, rate in line.rates.items()
            for source in line.rates
            if (changeover := line.changeover(source, target))
        ),
        default=math.inf,
    )
    return 1 + math.floor(max(line.capacity) / shortest + ROUNDING) if shortest > 0 else math.inf
