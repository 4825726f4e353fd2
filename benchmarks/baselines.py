"""What Lotline is measured against. Each baseline gets the same time, in the same run."""

import time
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from io_excel import Book, build_book
from lotline.editing.carrying import carry_over
from solver import Problem, solve
from solver.evaluation import best_of
from solver.model.quantities import best_quantities, made_to_fit
from solver.model.scales import scales_of
from solver.plan import Runs, quantities_made, with_lines
from solver.scheduling.supply import plan_with_supply
from solver.scoreboard import Scoreboard

_REPAIR_SECONDS = 30
"""On top of the time limit, which is in the baseline's favour."""


def by_weeks(book: Book) -> Problem:
    settings = book.tables["Settings"]
    rows = tuple(row for row in settings.rows if row[0] != "Plan by day")
    return build_book({**book.tables, "Settings": replace(settings, rows=rows, sources={})}).problem


def weeks_then_days(board: Scoreboard, weekly: Problem) -> None:
    """The plan by weeks, laid onto the days and repaired by the quantity LP."""
    problem, found = board.problem, solve(weekly, board.options).plan
    assert found is not None
    laid = carry_over(weekly, found, problem).plan
    if best := best_of(made_to_fit(problem, laid), best_quantities(problem, laid, _REPAIR_SECONDS)):
        board.offer(best.plan)


def stage_by_stage(board: Scoreboard) -> None:
    """The last stage alone, then each before it; then runs are delayed and trimmed until flows and crews fit."""
    problem, stages = board.problem, _stages(board.problem)
    runs: Runs = ((),) * len(problem.lines)
    deadline = time.monotonic() + board.options.time_limit
    for done, lines in enumerate(stages):
        # A stage's share of the time follows its share of the products.
        sizes = [sum(len(problem.lines[line].rates) for line in own) for own in stages[done:]]
        seconds = (deadline - time.monotonic()) * sizes[0] / sum(sizes)
        found = solve(_stage(problem, lines, runs), replace(board.options, time_limit=seconds)).plan
        assert found is not None
        runs = with_lines(runs, found.runs, lines)
    if best := made_to_fit(problem, plan_with_supply(problem, runs)):
        board.offer(best.plan)


def _stages(problem: Problem) -> list[set[int]]:
    """The lines, each after those that it feeds."""
    feeds = {
        index: {
            other
            for other, user in enumerate(problem.lines)
            if other != index and any(parent in user.rates for p in line.rates for parent, _ in problem.parents[p])
        }
        for index, line in enumerate(problem.lines)
    }
    sorter, stages = TopologicalSorter(feeds), []
    try:
        sorter.prepare()
    except CycleError:
        return [set(feeds)]
    while ready := sorter.get_ready():
        stages.append(set(ready))
        sorter.done(*ready)
    return stages


def _stage(problem: Problem, lines: set[int], later: Runs) -> Problem:
    """What the later stages use is its demand, and is very dear if late."""
    own = {product for line in lines for product in problem.lines[line].rates}
    demand = problem.demand + problem.consumed(quantities_made(problem, later))
    dear = scales_of(problem).short_price / 100
    products = (
        replace(
            product,
            demand=tuple(demand[index] * (index in own)),
            backlog_cost=dear if problem.parents[index] else product.backlog_cost,
            components=tuple(part for part in product.components if index in own and part.product in own),
        )
        for index, product in enumerate(problem.products)
    )
    idle = (line if index in lines else replace(line, rates={}) for index, line in enumerate(problem.lines))
    return replace(problem, products=tuple(products), lines=tuple(idle), resources=())
