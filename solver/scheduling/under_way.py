"""A solve keeps the run that a line is on. That must not leave the line idle while more of its product is wanted."""

import math
from dataclasses import replace

from solver.evaluation import Evaluation
from solver.model.quantities import made_to_fit
from solver.plan import Plan, Run
from solver.problem import Problem
from solver.scheduling.frozen_rows import frozen_rows, thawed
from solver.scheduling.locks import Locks, is_kept
from solver.tolerances import UNSEEN


def with_enough_under_way(problem: Problem, plan: Plan) -> Plan:
    """Each such run grows by what its product lacks, in its own period or later, if that gives a better plan."""
    free = thawed(problem, until=False)
    held, frozen = frozen_rows(problem, plan), frozen_rows(free, plan)
    lines = [at for at, rows in enumerate(held) if rows and not frozen[at] and _may_grow(problem, plan, at)]
    if not lines or (first := made_to_fit(free.working(plan.shifts), plan)) is None:
        return plan
    best, locks = first, Locks.of(free, plan)
    for line in (line for line in lines if _goes_on(plan, best.plan, line, 0.0)):
        before, run = best, best.plan.runs[line][0]
        row = min(held[line], len(run.lots)) - 1
        lot, rate = run.lots[row], problem.lines[line].rates[run.product]
        lacking, period = best.short[run.product].cumsum() + best.backlog[run.product], lot.period
        room = best.problem.lines[line].capacity[period] / rate.time_per_unit - lot.quantity
        idle = (best.problem.lines[line].capacity[period] - best.used[line, period]) / rate.time_per_unit
        # What the next period lacks it might make itself, so that gets only time that is idle.
        later = lacking[: period + 2].max()
        for more in sorted({min(lacking[: period + 1].max(), room), min(later, idle)}):
            if more > UNSEEN and (grown := _grown(before, line, row, more)) and grown.beats(best):
                goes_on = all(_goes_on(before.plan, grown.plan, each, 1.0) for each in lines)
                best = grown if goes_on and locks.kept_by(grown.plan) else best
    return plan if best is first else best.plan


def _may_grow(problem: Problem, plan: Plan, line: int) -> bool:
    """What it has made so far is not known here, so a run with a max lot or a multiple stays as it was planned."""
    run = plan.runs[line][0]
    rate = problem.lines[line].rates.get(run.product)
    return bool(rate and math.isinf(rate.max_lot) and not rate.lot_multiple and not is_kept(problem, run))


def _grown(evaluation: Evaluation, line: int, row: int, more: float) -> Evaluation | None:
    plan, problem = evaluation.plan, evaluation.problem
    (product, lots), *others = plan.runs[line]
    quantity = lots[row].quantity + (math.ceil(more - UNSEEN) if problem.whole_units else more)
    run = Run(product, (*lots[:row], lots[row]._replace(quantity=float(quantity)), *lots[row + 1 :]))
    return made_to_fit(problem, replace(plan, runs=(*plan.runs[:line], (run, *others), *plan.runs[line + 1 :])))


def _goes_on(before: Plan, after: Plan, line: int, share: float) -> bool:
    old, new = before.runs[line][:1], after.runs[line][:1]
    return (
        bool(old and new) and old[0].product == new[0].product and new[0].quantity >= share * old[0].quantity - UNSEEN
    )
