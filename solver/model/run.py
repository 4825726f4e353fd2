"""One run, and one line, in the quantity LP."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.linear import Model, Sum
from solver.plan import Lot
from solver.problem import Line, Problem
from solver.scheduling.changeovers import RunInPlace


class RowVariables(NamedTuple):
    """A Schedule row that a run may have."""

    period: int
    setup_time: int
    quantity: int
    kept: Lot | None
    """The locked or frozen row that it must be."""


@dataclass
class RunVariables:
    model: Model
    place: RunInPlace
    rows: list[RowVariables]
    batches: int | None = None
    """How many lot multiples it makes."""
    goes_on: dict[int, int] = field(default_factory=dict)
    """For a steady run, by period: 1 if it has begun to make by its end, and makes more later."""
    waived: Sum = field(default_factory=list)
    """What it may lack of its min lot, or of a whole batch, at a high price."""

    @property
    def total(self) -> Sum:
        return [(row.quantity, 1.0) for row in self.rows]


@dataclass
class LineVariables:
    model: Model
    problem: Problem
    line: Line
    runs: list[RunVariables]
    work: list[Sum]
    """By period."""
    capacity_rows: list[int]
    exact: bool
    """Whether binary variables may be spent on finer points."""
    rounding_time: dict[int, float] = field(default_factory=dict)
    """By row that limits time: what rounding its quantities up to whole units can add."""
