"""One run in the quantity LP."""

from dataclasses import dataclass
from typing import NamedTuple

from solver.model.linear import Model, Sum
from solver.plan import Lot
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

    @property
    def total(self) -> Sum:
        return [(row.quantity, 1.0) for row in self.rows]
