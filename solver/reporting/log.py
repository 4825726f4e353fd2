"""What was planned and made in the time that has passed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from solver.plan import RunId
from solver.reporting.run_parts import Part

Basis = Literal["assumed", "confirmed", "typed"]
UNPLANNED = "unplanned"
"""Stands for the ID of a run that nobody planned."""


class Made(NamedTuple):
    """Output that has gone into the stock. Times are on the axis of `solver.scheduling.clock`."""

    id: RunId
    line: str
    product: str
    start: float
    end: float
    quantity: float
    basis: Basis = "assumed"
    """It is `assumed` to have gone to plan until an actual says otherwise."""
    time: float = 0.0
    """The line time that it took, where an actual tells."""
    stated_time: float = 0.0
    """What it should have taken, at the speed that was stated then."""

    @property
    def part(self) -> Part:
        return Part(*self[:6])


class Reported(NamedTuple):
    """A line's time for which there are actuals."""

    line: str
    start: float
    end: float


@dataclass(frozen=True)
class Log:
    since: float | None = None
    until: float | None = None
    """The moment of the last update."""
    planned: tuple[Part, ...] = ()
    """What the plan said as each moment passed."""
    asked: tuple[Part, ...] = ()
    """The same, but as issued wherever the floor had been given a list."""
    made: tuple[Made, ...] = ()
    reported: tuple[Reported, ...] = ()
    counted: Mapping[str, float] = field(default_factory=dict)
    """By product, when its stock was last counted. An actual from before then changes no stock."""

    def within(self, since: float, until: float) -> "Log":
        """Only what touches that time, which makes it quicker to go through."""
        asked = tuple(each for each in self.asked if each.end >= since and each.start <= until)
        made = tuple(each for each in self.made if each.end >= since and each.start <= until)
        return replace(self, asked=asked, made=made)
