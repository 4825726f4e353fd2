"""Shifts that are worked whole or not at all."""

from collections.abc import Iterator, Sequence

from solver.breach import Breach
from solver.model.bucket import Bucket
from solver.model.stock import StockModel
from solver.problem import Line
from solver.rules.rule import SEARCHES, Method, Rule, Usage


class OptionalShifts(Rule):
    """A search is given the problem with some of them worked, and a bound the one with all that may be."""

    name, fields, repeats_products = "Optional shifts", ((Line, "offers"),), False
    honoured_by, relaxed_by = SEARCHES | Method.TIGHT_MODEL | Method.LOCATION, Method.LAGRANGIAN

    def check_lines(self, usage: Usage) -> Iterator[Breach]:
        for line, start in sorted(usage.plan.shifts - usage.problem.optional_shifts.keys()):
            name = usage.problem.lines[line].name
            text = f"{name} works an extra shift on {start:%Y-%m-%d at %H:%M} that is not on offer."
            yield Breach("shift", text, line)

    def costs(self, usage: Usage) -> Iterator[tuple[str, float]]:
        offered = usage.problem.optional_shifts
        yield "shifts", sum(shift.cost for key, shift in offered.items() if key in usage.plan.shifts)

    def bucket_rows(self, bucket: Bucket) -> None:
        if undecided := bucket.stock.undecided_time.get((bucket.machine.index, bucket.period)):
            closed = bucket.model.variable(unit=bucket.stock.scales.time)
            bucket.closed.append((closed, 1.0))
            bucket.model.row([(closed, 1), *undecided.added], undecided.own, undecided.own + undecided.shared)

    def stock_rows(self, stock: StockModel, products: Sequence[int], exact: bool) -> None:
        problem = stock.problem
        stock.model.offset += sum(
            problem.optional_shifts[key].cost for key in problem.worked_shifts - stock.shifts.keys()
        )
