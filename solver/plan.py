"""A plan is only decisions. Stock, costs and times follow from it in `evaluate`."""

from collections.abc import Collection
from dataclasses import dataclass, field, fields, replace
from typing import NamedTuple

import numpy as np

from solver.problem import Floats, Problem
from solver.shifts import ShiftKey


class Lot(NamedTuple):
    """What one run does in one period: one row of the Schedule sheet."""

    period: int
    setup_time: float
    quantity: float
    locked: bool = False


class Run(NamedTuple):
    """A changeover, then one product, over one or more periods in rising order."""

    product: int
    lots: tuple[Lot, ...]

    @property
    def quantity(self) -> float:
        return sum(lot.quantity for lot in self.lots)


Runs = tuple[tuple[Run, ...], ...]
"""By line, each line's in time order."""
Starts = tuple[tuple[float, ...], ...]
"""By line, when each of its rows starts, on the axis of `solver.scheduling.clock`."""
RunKey = tuple[int, int]
"""A line, and a position in its runs."""
RunId = int | str
"""Lotline's own are whole numbers. Any other that a Schedule states stays text."""


class KnownRun(NamedTuple):
    """A run as it stood when it was last identified. Names and times outlast a change of the data; positions do not."""

    id: RunId
    line: str
    product: str
    start: float
    end: float
    quantity: float
    locked: bool = False


class RunIds(NamedTuple):
    """What `solver.reporting.run_ids` matches a plan's runs to."""

    runs: tuple[KnownRun, ...] = ()
    """By line, then in time order."""
    last: int = 0
    """The highest number that any run has had."""


@dataclass(frozen=True, eq=False)
class Plan:
    runs: Runs
    external: Floats
    """Units bought in, [product, period]."""
    starts: Starts | None = None
    """Where the problem is `timed`. None starts each row as soon as it can."""
    shifts: frozenset[ShiftKey] = frozenset()
    """The optional shifts that are worked."""
    locked_shifts: frozenset[ShiftKey] = frozenset()
    """Those that the planner has forced on or off, which a solve leaves as they are."""
    ids: RunIds = field(default=RunIds(), compare=False, repr=False)
    """Of the plan that this one was made from, until it is `identified` itself."""

    def with_runs(self, runs: Runs) -> "Plan":
        """Every other decision stays, except the starts, which were those of the old rows."""
        return replace(self, runs=runs, starts=None)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return False
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self) if each.compare)
        return all(np.array_equal(a, b) if isinstance(a, np.ndarray) else a == b for a, b in pairs)

    def __hash__(self) -> int:
        return hash(self.runs)


def with_lines(runs: Runs, other: Runs, lines: Collection[int]) -> Runs:
    """`runs`, but with those lines as they are in `other`."""
    return tuple((other if line in lines else runs)[line] for line in range(len(runs)))


def quantities_made(problem: Problem, runs: Runs) -> Floats:
    """Units made on all lines, [product, period]."""
    made = np.zeros_like(problem.demand)
    for line_runs in runs:
        for product, lots in line_runs:
            for lot in lots:
                made[product, lot.period] += lot.quantity
    return made
