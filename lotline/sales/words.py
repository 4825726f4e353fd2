"""The cover curve, in the words that the window and the command line share."""

from collections.abc import Iterable

from io_excel.book import Value
from io_excel.findings import listed
from lotline import formats
from lotline.sales.cover import Point
from lotline.sales.replay import Policy, Replay
from solver import Problem
from solver.reporting.notation import written


def policy_title(policy: Policy) -> str:
    days = formats.count(policy.days, "day")
    return f"What runs out first, up to {days}" if policy.is_rule else f"{days} of cover" if policy.days else "No cover"


def in_order(points: Iterable[Point]) -> list[Point]:
    return sorted(points, key=lambda point: (point.policy.is_rule, point.policy.days))


def cover_table(problem: Problem, points: Iterable[Point]) -> tuple[list[str], list[list[Value]]]:
    headers = [
        "Planned by",
        "Really on time",
        "Days of stock",
        f"Changeover {problem.time_unit} a week",
        "The plans said",
    ]
    return headers, [
        [
            policy_title(point.policy),
            formats.service(point.service),
            written(point.days_of_stock, ",.1f"),
            written(point.changeover_time, ",.1f"),
            formats.service(point.planned),
        ]
        for point in points
    ]


def cover_needed(points: Iterable[Point]) -> str:
    """The least cover that reached each usual target."""
    own = [point for point in in_order(points) if not point.policy.is_rule]
    firsts = ((target, next((each for each in own if each.service >= target / 100), None)) for target in (95, 98, 99))
    reached = [f"{target} % needed {policy_title(point.policy).lower()}" for target, point in firsts if point]
    return f"{listed(reached)}." if reached else "No cover that was tried reached 95 %."


def replay_method(replay: Replay) -> str:
    return (
        f"The last {replay.weeks - 1} weeks were planned one by one, on a plain forecast from the weeks before, "
        "and then met their real sales. The lines worked their regular hours, as planned, and materials were at hand."
    )
