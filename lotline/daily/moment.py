"""The moment to which a plan is brought, and where it cuts the plan's periods."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import datetime, time

from io_excel.findings import refusal, shown
from solver import Problem
from solver.scheduling.clock import SECONDS, to_axis, to_datetime

DAY = SECONDS["days"]


@dataclass(frozen=True)
class Cut:
    """Times are on the old plan's axis."""

    start: float
    """Where the old plan began."""
    now: float
    today: float
    """Demand is due at the end of its day, so only what was due before this has shipped."""
    over: int
    """How many periods have ended by `today`."""
    begun: int
    moment: datetime | None = None
    """None where periods are not dates."""


def plan_start(problem: Problem) -> float:
    return to_axis(problem.plan_from) if problem.plan_from else problem.period_edges[0]


def cut_at(problem: Problem, moment: datetime | int) -> Cut:
    """Where periods are not dates, the moment is a number of them. Raises `InputError` for one in the plan's past."""
    edges, start = problem.period_edges, plan_start(problem)
    if not isinstance(moment, datetime):
        if problem.period_dates or not 0 <= moment <= len(problem.periods):
            raise refusal(f"The plan has no period {moment + 1} to begin with.")
        return Cut(start, edges[moment], edges[moment], moment, moment)
    if not problem.period_dates:
        raise refusal(
            f"The periods are not dates, so name the one to begin with, such as {shown(problem.periods[-1])}."
        )
    if (now := to_axis(moment)) < start:
        begins = problem.plan_from or problem.period_dates[0]
        raise refusal(
            f"{shown(moment)} is before the plan begins, at {begins:%Y-%m-%d %H:%M}, and a plan cannot go back in "
            "time. Enter a later moment."
        )
    today = max(to_axis(datetime.combine(moment, time())), edges[0])
    over, begun = bisect_right(edges, today) - 1, min(bisect_left(edges, now), len(problem.periods))
    return Cut(start, now, today, over, begun, moment)


def period_at(problem: Problem, time: float) -> int:
    """The first or the last, for a time outside the horizon."""
    return min(max(bisect_right(problem.period_edges, time) - 1, 0), len(problem.periods) - 1)


def wall_clock() -> datetime:
    return datetime.now().replace(second=0, microsecond=0)


def clock_now(problem: Problem) -> datetime:
    """By this PC's clock, or the plan's start while that is still to come."""
    return max(wall_clock(), to_datetime(plan_start(problem)))
