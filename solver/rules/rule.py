"""What a rule declares: its check, its rows in each model, and how each bound and method treats it."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from solver.breach import Breach
from solver.model.bucket import Bucket
from solver.model.clock import ClockModel
from solver.model.run import RunVariables
from solver.model.stock import StockModel
from solver.problem import Floats, Line, Problem, Product, Rate
from solver.scheduling.changeovers import RunInPlace
from solver.scheduling.timetable import Timetable
from solver.stock import StockFlow

Complaints = Iterable[tuple[str, str]]
"""The breach's name, and what is wrong."""


class Stance(Enum):
    HONOURS = auto()
    RELAXES = auto()
    """It leaves the rule out, in whole or part, and that can only lower its optimum."""
    REFUSES = auto()
    """It would be wrong where the rule is used, so it does not run."""


HONOURS, RELAXES, REFUSES = Stance


class Treatment(NamedTuple):
    """By the three bounds and the thesis's two methods."""

    tight_model: Stance
    location: Stance
    lagrangian: Stance
    glsp: Stance
    two_phase: Stance


class Rule:
    """A rule sets the four attributes, and overrides the methods that concern it."""

    name: str
    """As the workbook has it; one for each field, with " or " between, where they differ."""
    fields: tuple[tuple[type, str], ...]
    """Those that it gives meaning to. It is in use where one differs from its default."""
    treatment: Treatment
    repeats_products: bool
    """Whether its rows can make it pay to start a product twice in a period; `further_starts` then says how often."""

    def users(self, problem: Problem, field: str) -> list[str]:
        """The names of the products and lines that set one of its fields."""
        owners: dict[type, list[tuple[str, object]]] = {
            Problem: [("the plant", problem)],
            Product: [(product.name, product) for product in problem.products],
            Line: [(line.name, line) for line in problem.lines],
            Rate: [(problem.products[p].name, rate) for line in problem.lines for p, rate in line.rates.items()],
        }
        found = (
            name
            for kind, own in self.fields
            if own == field
            for name, owner in owners[kind]
            if getattr(owner, field) != getattr(kind, field, None)
        )
        return list(dict.fromkeys(found))

    def check_run(self, place: RunInPlace) -> Complaints:
        return ()

    def check_period(self, problem: Problem, line: Line, period: int, used: float, lots: int) -> Complaints:
        return ()

    def check_stock(self, problem: Problem, external: Floats, flow: StockFlow) -> Iterator[Breach]:
        yield from ()

    def check_clock(self, timetable: Timetable) -> Iterator[Breach]:
        yield from ()

    def run_rows(self, run: RunVariables) -> None:
        """In the quantity LP."""

    def bucket_rows(self, bucket: Bucket) -> None:
        """In the tight model."""

    def stock_rows(self, stock: StockModel, products: Sequence[int], exact: bool) -> None:
        """In both."""

    def clock_rows(self, clock: ClockModel) -> None:
        """In the quantity LP, where it also sets the rows' starts."""

    def further_starts(self, problem: Problem, line: Line, period: int, shortest_changeover: float) -> float:
        """How many more runs than one a product an optimal plan may need in the period."""
        raise NotImplementedError
