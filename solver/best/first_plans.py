"""The plans that the parent process makes while the workers start."""

import math

from solver.best.dealing.situation import Situation
from solver.best.plant import Plant
from solver.best.search.construct import construct
from solver.best.search.repair import quick_repairs
from solver.best.search.replanning import constructed_around, is_clearly_better
from solver.model.quantities import is_slow_to_fit, made_to_fit
from solver.plan import Plan
from solver.scheduling.supply import empty_plan, plan_with_supply, with_supply
from solver.shifts import ShiftKey

_SLOW_START_SECONDS = 0.3
_MOST_FITTING_SECONDS = 0.4
"""For the constructed plan, on the clock. The workers wait meanwhile, and a quick cooling gives a far better one."""


class FirstPlans:
    """Also notes in the situation what annealing should begin from."""

    def __init__(self, now: Situation) -> None:
        self.now, self.board, self.plant = now, now.board, now.plant
        self.problem, self.locks = now.plant.problem, now.plant.locks
        self.nothing = self.locks.with_shifts(empty_plan(self.problem.working(self.locks.worked_shifts)))

    def offer(self) -> None:
        now, board = self.now, self.board
        if now.start:
            self._repair(now.start)
        now.start_is_repaired = board.best is not None
        if board.best and not self.plant.tiny and (self.locks.keeps_rows or board.commitments):
            best = board.best
            constructed = constructed_around(self._working(best.plan.shifts), best.plan, self._going_on)
            now.constructed = constructed if self._going_on() and is_clearly_better(constructed, best) else None
        elif not self.locks.keeps_rows:
            self._construct()
        if board.best is None or board.running():
            board.offer(self.nothing)
        board.prove(0.0, short=math.inf)

    def _repair(self, start: Plan) -> None:
        board = self.board
        for plan in quick_repairs(self.problem.working(start.shifts), start):
            board.offer(plan)
            self._running()
        if board.best is None and self._running():
            wanted = with_supply(self.problem, start) if start.starts is None else start
            if fitting := made_to_fit(self.problem, wanted, self._running):
                board.offer(fitting.plan)

    def _construct(self) -> None:
        now, board, regular = self.now, self.board, self._working(self.locks.worked_shifts)
        repaired = board.best
        constructed = self.locks.with_shifts(plan_with_supply(regular.problem, construct(regular, self._going_on)))
        on_the_clock = self.problem.timed and not self.plant.tiny
        until = board.seconds + _MOST_FITTING_SECONDS if on_the_clock else math.inf
        fitting = None
        if not (is_slow_to_fit(self.problem, constructed) or (repaired and on_the_clock)):
            fitting = made_to_fit(self.problem, constructed, lambda: self._going_on() and board.seconds < until)
        if fitting:
            board.offer(fitting.plan)
        replaces_start = repaired and not self.plant.tiny and is_clearly_better(constructed, repaired)
        # Fitting trims much of a plan with stages, and the annealer would have to put it back.
        beats_fitted = on_the_clock and not now.start and (fitting is None or self.plant.has_stages)
        now.constructed = constructed if replaces_start or beats_fitted else None

    def _going_on(self) -> bool:
        """Progress always has a plan, so where the first one takes long, it has that of making nothing."""
        board = self.board
        if board.best is None and board.seconds > _SLOW_START_SECONDS:
            board.offer(self.nothing)
        return self._running()

    def _running(self) -> bool:
        """It reports progress only once there is a plan."""
        return self.board.running() if self.board.best else self.board.status() is None

    def _working(self, shifts: frozenset[ShiftKey]) -> Plant:
        problem = self.problem.working(shifts)
        return self.plant if problem is self.problem else Plant(problem, self.locks)
