"""Phase two (3.20 to 3.26): the best quantities for a fixed pattern, by LP."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.model.linear import Model
from solver.plan import Lot, Plan, Run
from solver.problem import NO_CHANGEOVER, Floats, Line, Problem
from solver.thesis.pattern import Pattern, stretches
from solver.thesis.stock_rows import StockRows
from solver.tolerances import NEGLIGIBLE, ROUNDING


class _PatternRun(NamedTuple):
    product: int
    setup_time: float
    under_way: bool
    quantities: dict[int, int]
    """The variable of each period in which the pattern keeps the line on this run."""


def allocate(problem: Problem, patterns: Sequence[Pattern], *, strict: bool) -> Plan | None:
    """Takes a pattern for each line. None where its changeovers and min lots do not fit the capacity or the store.

    With `strict`, a min lot is made in the period of its changeover.
    """
    model = Model()
    rows = StockRows(model, problem)
    runs = [_runs(model, rows, line, pattern) for line, pattern in zip(problem.lines, patterns, strict=True)]
    for line, line_runs in zip(problem.lines, runs, strict=True):
        if not _capacity(model, line, line_runs):
            return None
        _min_lots(model, line, line_runs, strict)
    rows.balance()
    rows.limit_storage()
    solution = model.solve(engine="glop")
    if solution.values is None and rows.short:
        rows.minimise_shortage()
        solution = model.solve(engine="glop")
        if solution.values is not None:
            rows.minimise_cost(solution.objective)
            solution = model.solve(engine="glop")
    if solution.values is None:
        return None
    return Plan(tuple(_filled(line_runs, solution.values) for line_runs in runs), rows.external(solution.values))


def _runs(model: Model, rows: StockRows, line: Line, pattern: Pattern) -> list[_PatternRun]:
    """Only the product that the pattern names gets a quantity, a tie that the printed model leaves out."""
    runs: list[_PatternRun] = []
    for period, before, product in stretches(line, pattern):
        if product is None or product not in line.rates:
            continue
        if product != before:
            changeover = line.changeover(before, product) or NO_CHANGEOVER  # patterns hold no forbidden pair
            runs.append(_PatternRun(product, changeover.time, False, {}))
        elif not runs:
            runs.append(_PatternRun(product, 0.0, True, {}))
        quantity = runs[-1].quantities[period] = model.variable(cost=line.rates[product].unit_cost)
        rows.made[product, period].append((quantity, 1.0))
    return runs


def _capacity(model: Model, line: Line, runs: list[_PatternRun]) -> bool:
    free = list(line.capacity)
    making: list[list[tuple[int, float]]] = [[] for _ in free]
    for run in runs:
        free[min(run.quantities)] -= run.setup_time
        for period, quantity in run.quantities.items():
            making[period].append((quantity, line.rates[run.product].time_per_unit))
    for terms, time in zip(making, free, strict=True):
        model.row(terms, upper=max(time, 0.0))
    return min(free) >= -NEGLIGIBLE


def _min_lots(model: Model, line: Line, runs: list[_PatternRun], strict: bool) -> None:
    for run in runs:
        if not run.under_way:
            terms = [(quantity, 1.0) for quantity in run.quantities.values()]
            model.row(terms[:1] if strict else terms, lower=line.rates[run.product].min_lot)


def _filled(runs: list[_PatternRun], values: Floats) -> tuple[Run, ...]:
    filled = []
    for run in runs:
        first, *rest = (Lot(period, 0.0, max(float(values[column]), 0.0)) for period, column in run.quantities.items())
        lots = [first._replace(setup_time=run.setup_time)] if not run.under_way or first.quantity > ROUNDING else []
        lots += [lot for lot in rest if lot.quantity > ROUNDING]
        if lots:
            filled.append(Run(run.product, tuple(lots)))
    return tuple(filled)
