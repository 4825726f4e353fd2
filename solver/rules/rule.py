"""What a rule declares: its check, its cost, its rows in each model, and which searches and bounds can take it."""

from collections.abc import Iterable, Iterator, Sequence
from enum import Flag, auto
from typing import NamedTuple

from solver.breach import Breach
from solver.model.bucket import Bucket
from solver.model.clock import ClockModel
from solver.model.run import LineVariables, RunVariables
from solver.model.stock import StockModel
from solver.plan import Plan
from solver.problem import Floats, Line, Problem, Product, Rate
from solver.scheduling.changeovers import Opening, RunInPlace
from solver.scheduling.timetable import Timetable
from solver.stock import StockFlow

Complaints = Iterable[tuple[str, str]]
"""The breach's name, and what is wrong."""


class Method(Flag):
    """The searches and bounds. Fix and optimise works on the tight model."""

    ANNEALING = auto()
    SETUP_SEARCH = auto()
    TIGHT_MODEL = auto()
    LOCATION = auto()
    LAGRANGIAN = auto()
    THESIS = auto()


SEARCHES = Method.ANNEALING | Method.SETUP_SEARCH
BOUNDS = Method.TIGHT_MODEL | Method.LOCATION | Method.LAGRANGIAN


class Usage(NamedTuple):
    """What follows from a plan, for the rules that look at the whole of it."""

    problem: Problem
    plan: Plan
    openings: Sequence[Sequence[Opening]]
    """By line, then by run."""
    line_time: Floats
    """[line, period]"""
    flow: StockFlow


class Rule:
    """A rule sets the attributes, and overrides the methods that concern it."""

    name: str
    """As the workbook has it; one for each field, with " or " between, where they differ."""
    fields: tuple[tuple[type, str], ...]
    """Those that it gives meaning to. It is in use where one differs from its default."""
    honoured_by = Method(0)
    relaxed_by = Method(0)
    """They leave it out, in whole or part. That can only lower a bound, and a search's plans are put right afterwards.

    A method that is in neither refuses the rule: it does not run where the rule is in use.
    """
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

    def check_lines(self, usage: Usage) -> Iterator[Breach]:
        """For what spans several runs or periods."""
        yield from ()

    def check_stock(self, problem: Problem, external: Floats, flow: StockFlow) -> Iterator[Breach]:
        yield from ()

    def check_clock(self, timetable: Timetable) -> Iterator[Breach]:
        yield from ()

    def costs(self, usage: Usage) -> Iterator[tuple[str, float]]:
        """Each with its kind, which is a key of `COST_NAMES`."""
        yield from ()

    def run_rows(self, run: RunVariables) -> None:
        """In the quantity LP."""

    def line_rows(self, variables: LineVariables) -> None:
        """In the quantity LP, for what spans several runs."""

    def bucket_rows(self, bucket: Bucket) -> None:
        """In the tight model."""

    def stock_rows(self, stock: StockModel, products: Sequence[int], exact: bool) -> None:
        """In both."""

    def clock_rows(self, clock: ClockModel) -> None:
        """In the quantity LP, where it also sets the rows' starts."""

    def further_starts(self, problem: Problem, line: Line, period: int, shortest_changeover: float) -> float:
        """How many more runs than one a product an optimal plan may need in the period."""
        raise NotImplementedError
