"""A broken rule, and the tolerance within which a rule still holds."""

from dataclasses import dataclass

from solver.problem import Floats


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
    return value > limit + 1e-5 + 2e-7 * abs(limit)


def with_tolerance(limits: Floats) -> Floats:
    return limits + 1e-5 + 2e-7 * abs(limits)


def figure(value: float) -> str:
    """A number as a message shows it."""
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.3g}"
