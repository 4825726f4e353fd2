"""The plans that the parent process makes while the workers start."""

import math
from functools import partial

from solver.best.dealing.situation import Situation
from solver.best.plant import Plant
from solver.best.search.construct import construct
from solver.best.search.repair import quick_repairs
from solver.best.search.replanning import constructed_around, is_clearly_better
from solver.model.quantities import is_slow_to_fit, made_to_fit
from solver.plan import Plan
from solver.scheduling.supply import empty_plan, plan_with_supply, with_supply
from solver.scoreboard import Scoreboard
from solver.shifts import ShiftKey

_SLOW_START_SECONDS = 0.3


def offer_first_plans(now: Situation) -> None:
    """Also notes in the situation what annealing should begin from."""
    board, plant, start = now.board, now.plant, now.start
    problem, locks = plant.problem, plant.locks
    nothing = locks.with_shifts(empty_plan(problem.working(locks.worked_shifts)))
    going_on = partial(_going_on, board, nothing)
    for plan in quick_repairs(problem.working(start.shifts), start) if start else ():
        board.offer(plan)
    if start and board.best is None and board.status() is None:
        _offer_fitted(now, with_supply(problem, start) if start.starts is None else start)
    now.start_is_repaired = board.best is not None
    if board.best and not plant.tiny and (locks.keeps_rows or board.commitments):
        best = board.best
        constructed = constructed_around(_working(plant, best.plan.shifts), best.plan, going_on)
        now.unfitted = constructed if going_on() and is_clearly_better(constructed, best) else None
    elif not locks.keeps_rows:
        regular, repaired = _working(plant, locks.worked_shifts), board.best
        constructed = locks.with_shifts(plan_with_supply(regular.problem, construct(regular, going_on)))
        slow = is_slow_to_fit(problem, constructed)
        if not slow:
            _offer_fitted(now, constructed)
        replaces_start = repaired and not plant.tiny and is_clearly_better(constructed, repaired)
        now.unfitted = constructed if replaces_start or (slow and not start) else None
    if board.best is None or board.running():
        board.offer(nothing)
    board.prove(0.0, short=math.inf)


def _going_on(board: Scoreboard, nothing: Plan) -> bool:
    """Progress always has a plan, so where the first one takes long, it has that of making nothing."""
    if board.seconds < _SLOW_START_SECONDS:
        return board.status() is None
    if board.best is None:
        board.offer(nothing)
    return board.running() if board.best else board.status() is None


def _offer_fitted(now: Situation, plan: Plan) -> None:
    if fitting := made_to_fit(now.plant.problem, plan):
        now.board.offer(fitting.plan)


def _working(plant: Plant, shifts: frozenset[ShiftKey]) -> Plant:
    problem = plant.problem.working(shifts)
    return plant if problem is plant.problem else Plant(problem, plant.locks)
