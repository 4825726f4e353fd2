"""Brings a plan to another set of optional shifts."""

from dataclasses import replace

from solver.evaluation import best_of, evaluate
from solver.plan import Plan
from solver.problem import Problem
from solver.scheduling.fitting import fitted
from solver.scheduling.forward_pass import Policy
from solver.shifts import ShiftKey


def with_shifts(problem: Problem, plan: Plan, shifts: frozenset[ShiftKey]) -> Plan:
    """What no longer has time is made later, or not at all. Only locked and frozen rows can then break a rule."""
    changed = evaluate(problem, replace(plan, shifts=shifts))
    if changed.valid or any(breach.rule in ("cannot make", "order", "negative") for breach in changed.breaches):
        return changed.plan
    policies = [Policy(keeps_starts=keeps, parts_runs=False) for keeps in ([True, False] if problem.timed else [False])]
    return (best_of(*(evaluate(problem, fitted(problem, changed.plan, policy)) for policy in policies)) or changed).plan
