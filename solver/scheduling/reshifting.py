"""Brings a plan to another set of optional shifts."""

from dataclasses import replace

from solver.evaluation import best_of, evaluate
from solver.plan import Lot, Plan, Run
from solver.problem import Line, Problem
from solver.scheduling.fitting import fitted
from solver.scheduling.forward_pass import Policy
from solver.scheduling.layout import Piece, lay_out
from solver.scheduling.locks import is_kept_lot
from solver.shifts import ShiftKey


def with_shifts(problem: Problem, plan: Plan, shifts: frozenset[ShiftKey]) -> Plan:
    """What no longer has time is made later, or not at all. Only locked and frozen rows can then break a rule."""
    changed = evaluate(problem, replace(plan, shifts=shifts))
    if changed.valid or any(breach.rule in ("cannot make", "order", "negative") for breach in changed.breaches):
        return changed.plan
    old, new = problem.working(plan.shifts), changed.problem
    lines = zip(old.lines, new.lines, plan.runs, strict=True)
    runs = tuple(own if a.shutdowns == b.shutdowns else _between_shutdowns(new, b, own) for a, b, own in lines)
    if runs != plan.runs:
        changed = evaluate(problem, replace(changed.plan, runs=runs, starts=None))
    policies = [Policy(keeps_starts=keeps, parts_runs=False) for keeps in ([True, False] if problem.timed else [False])]
    return (best_of(*(evaluate(problem, fitted(problem, changed.plan, policy)) for policy in policies)) or changed).plan


def _between_shutdowns(problem: Problem, line: Line, runs: tuple[Run, ...]) -> tuple[Run, ...]:
    """A new shutdown parts a run, and its rows move on to the next day. Two runs that lose theirs may join."""
    last = len(line.capacity) - 1

    def piece(lot: Lot) -> Piece:
        stays = lot.period not in line.shutdowns or is_kept_lot(problem, lot)
        later = next((period for period in range(lot.period, last) if line.capacity[period]), last)
        return Piece(lot if stays else lot._replace(period=later), 0.0, later, pinned=True)

    return lay_out(problem, line, ((product, list(map(piece, lots))) for product, lots in runs))[0]
