"""What feeds each run and what it waits for. A component is used first in, first out."""

from collections import defaultdict, deque
from functools import lru_cache
from typing import NamedTuple

from io_excel.findings import listed
from lotline import formats
from solver import Evaluation, Problem
from solver.reporting.arrivals import Source
from solver.scheduling.waits import Wait, waits
from solver.stock import rounding_slack


class Feed(NamedTuple):
    component: int
    source: Source
    user: tuple[int, int]
    """(line, run)"""
    quantity: float


@lru_cache(maxsize=4)
def feeds(evaluation: Evaluation) -> list[Feed]:
    """One for each source and the run that uses it."""
    problem, table = evaluation.problem, evaluation.timetable
    found: dict[tuple[int, object, tuple[int, int]], Feed] = {}
    slack = rounding_slack(problem)
    for component in problem.component_order if table else ():
        assert table
        queue = deque([(Source("stock", 0), max(problem.products[component].opening_stock, 0.0))])
        for period in range(len(problem.periods)):
            cell = component, period
            queue.append((Source("receipt", period), float(problem.receipts[cell])))
            queue.append((Source("purchase", period), float(evaluation.plan.external[cell])))
            for row in sorted(table.making.get(cell, ()), key=lambda row: row.making[0]):
                queue.append((Source("run", period, row.line, row.run), row.quantity))
            for row, units in sorted(table.users(*cell), key=lambda entry: entry[0].making[0]):
                for source, taken in _take(queue, units, slack[component]):
                    key = component, source[2:] if source.kind == "run" else source, (row.line, row.run)
                    before = found.get(key, Feed(component, source, key[2], 0.0))
                    found[key] = before._replace(quantity=before.quantity + taken)
            # What is not in stock at the period's end went to its own demand.
            _take(queue, sum(units for _, units in queue) - evaluation.stock[cell], slack[component])
    return list(found.values())


def _take(queue: deque[tuple[Source, float]], units: float, slack: float) -> list[tuple[Source, float]]:
    taken = []
    while queue and units > slack:
        source, there = queue.popleft()
        if there > units:
            queue.appendleft((source, there - units))
        taken += [(source, min(there, units))] if there > slack else []
        units -= there
    return taken


def feeds_of(evaluation: Evaluation, run: tuple[int, int]) -> tuple[list[Feed], list[Feed]]:
    """Into the run, and out of it."""
    every = feeds(evaluation)
    return [feed for feed in every if feed.user == run], [feed for feed in every if feed.source[2:] == run]


@lru_cache(maxsize=4)
def waits_by_run(evaluation: Evaluation) -> dict[tuple[int, int], list[Wait]]:
    """Those with a reason. A row that is merely planned later waits for nothing."""
    found = defaultdict(list)
    for wait in waits(evaluation.timetable) if evaluation.timetable else ():
        if wait.resources or wait.components:
            found[wait.row.line, wait.row.run].append(wait)
    return dict(found)


def waited(problem: Problem, wait: Wait) -> float:
    """The line time that it takes."""
    return wait.row.begun - problem.clocks[wait.row.line].used_by(wait.row.period, wait.since)


def awaited(problem: Problem, wait: Wait) -> str:
    products = (problem.products[component] for component in wait.components)
    names = [problem.resources[resource].name for resource in wait.resources]
    names += (f"{product.name} to rest" if product.wait else product.name for product in products)
    return listed(names, most=len(names))


def wait_text(problem: Problem, wait: Wait) -> str:
    return f"Waits {formats.duration(problem, waited(problem, wait))} for {awaited(problem, wait)}"
