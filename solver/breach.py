"""A broken rule, and the tolerance within which a rule still holds."""

from dataclasses import dataclass

from solver.problem import Floats
from solver.reporting.notation import written
from solver.tolerances import LP_NOISE, RULE_SLACK


@dataclass(frozen=True)
class Breach:
    """`run` is a position in the line's runs. Whatever does not apply is None."""

    rule: str
    message: str
    line: int | None = None
    run: int | None = None
    period: int | None = None
    product: int | None = None


def exceeds(value: float, limit: float) -> bool:
    return value > limit + RULE_SLACK + 2 * LP_NOISE * abs(limit)


def with_tolerance(limits: Floats) -> Floats:
    return limits + RULE_SLACK + 2 * LP_NOISE * abs(limits)


def figure(value: float) -> str:
    """A number as a message shows it."""
    return written(round(value, 2), ",.15g") if abs(value) >= 1 else written(value, ".3g")
