"""The problem that the bounds are worked out on. It has the time of every optional shift that a plan may work."""

import math
from dataclasses import replace

import numpy as np

from solver.problem import Changeovers, Line, Problem
from solver.scheduling.locks import Locks


def bounded_problem(problem: Problem, locks: Locks) -> Problem:
    if not problem.optional_shifts:
        return problem
    most, fewest = with_undecided_shifts(problem, locks), problem.working(locks.worked_shifts)
    pairs = zip(most.lines, fewest.lines, strict=True)
    return replace(most, lines=tuple(_restarting_anywhere(a) if _may_add_a_shutdown(a, b) else a for a, b in pairs))


def with_undecided_shifts(problem: Problem, locks: Locks) -> Problem:
    free = locks.free_shifts(problem)
    most, lines = problem.working(locks.worked_shifts | free), []
    for index, line in enumerate(most.lines):
        undecided = frozenset(start for own, start in free if own == index)
        lines.append(replace(line, offers=replace(line.offers, undecided=undecided)) if line.offers else line)
    return replace(most, lines=tuple(lines))


def _may_add_a_shutdown(line: Line, without: Line) -> bool:
    """A Saturday that is not worked changes nothing where the line shuts down on Sunday anyway."""
    last = len(line.capacity) - 1
    return any(stop < last and {stop - 1, stop, stop + 1}.isdisjoint(line.shutdowns) for stop in without.shutdowns)


def _restarting_anywhere(line: Line) -> Line:
    """Any changeover may be a restart instead. So that no plan is dearer, what goes by runs or by time is left out."""
    assert line.restart is not None
    own = line.changeovers
    time, cost = np.minimum(own.time, line.restart.time), np.minimum(own.cost, line.restart.cost)
    rates = {product: replace(rate, max_lot=math.inf) for product, rate in line.rates.items()}
    return replace(line, changeovers=Changeovers(own.products, time, cost), rates=rates, idle_cost=0.0, cleaning=None)
