"""Decides what the worker that holds the whole model does with it: bound, relax and fix, or branch."""

import math
import random

from solver.best.bounds.location.bounds import first_round_seconds
from solver.best.jobs import Branch, Cut, Done, Job, Locate, MinimiseShortage, Price, RelaxAndFix, SplitHorizon
from solver.best.plant import Plant
from solver.rules import refused
from solver.scoreboard import Scoreboard
from solver.tolerances import TINY

_WORTH_BRANCHING = 0.02
"""Branch and bound seldom closes a wider gap than this."""
_QUICK_LP = 0.003
"""Unless its LP takes less than this share of the time limit."""
_FEW_CHANGEOVERS = 1500
"""Or it has so few changeover variables that the solver's own cuts pay. Its LP then gives the first bound too."""
_LONG_HORIZON = 12
"""Periods, from which branching in parts of the horizon gains more than in the whole."""
_SPLITTING_LP = 1.5
"""If its LP takes fewer seconds than this, and a twentieth of the time limit."""
_METHODS: dict[type, str] = {Price: "lagrangian", Locate: "location"}


class BoundJobs:
    def __init__(self, board: Scoreboard, plant: Plant, chance: random.Random) -> None:
        self.board, self.plant, self.chance = board, plant, chance
        self.lp_seconds = math.inf
        self.too_slow_to_fix = False
        self.tight_bound = 0.0
        """Branching goes on from this, however much higher another bound is."""
        self.passes = 0
        self.bounded_for = math.inf
        """The shortage for which the last bound was worked out."""
        self.bounds = 0
        self.due: list[Job] = []
        self.shortage_tried = self.horizon_split = False
        self.slice = board.options.time_limit / 6
        self.tiny_tries = [min(2.0, board.options.time_limit / 3), board.options.time_limit]
        self.gap_before = math.inf
        """When branching last began."""
        self.refusing = {by for by in ("tight_model", *_METHODS.values()) if any(refused(plant.problem, by))}

    def next_job(self, *, annealed: bool, kernels_ready: bool, stalled: bool) -> Job | None:
        job = self._next_job(annealed, kernels_ready, stalled)
        return None if _METHODS.get(type(job), "tight_model") in self.refusing else job

    def _next_job(self, annealed: bool, kernels_ready: bool, stalled: bool) -> Job | None:
        board, plant = self.board, self.plant
        assert board.best is not None
        short, limit, timed = board.best.shortage, board.options.time_limit, plant.problem.timed
        if short and not annealed and kernels_ready and not plant.tiny:
            return None  # a first plan's shortage is mostly gone in a moment, and would only weaken the bound
        if not board.shortage_settled and plant.tiny and not self.shortage_tried:
            self.shortage_tried = True
            return MinimiseShortage(limit / 3)
        if short < 0.8 * self.bounded_for and (self.bounds < 2 or not short):
            self.bounded_for, self.bounds, self.due = short, self.bounds + 1, self._bounds(kernels_ready)
        for due in self.due:
            # The facility-location LP follows the plan's rhythm, which trimming a first plan to the clock spoils.
            if isinstance(due, Cut) or (kernels_ready and (annealed or isinstance(due, Price) or not timed)):
                self.due.remove(due)
                return due
        if not self.passes and not plant.tiny and (job := self._relax_and_fix()):
            return job
        if not plant.whole_model_fits or not (plant.tiny or annealed or not kernels_ready):
            return None
        if not board.shortage_settled and not self.shortage_tried:
            self.shortage_tried = True
            return MinimiseShortage(limit / 8)
        return (
            self._split_horizon()
            or self._branch(stalled)
            or (self._relax_and_fix() if stalled and self.passes < 3 else None)
        )

    def _bounds(self, kernels_ready: bool) -> list[Job]:
        """The quickest first. The tight model's LP also guides relax-and-fix and the windows."""
        plant, limit = self.plant, self.board.options.time_limit
        needed = first_round_seconds(plant)
        locate = [Locate(limit / 3)] * (not plant.tiny and needed < limit / 3)
        if plant.size <= _FEW_CHANGEOVERS or (plant.whole_model_fits and not kernels_ready):
            return [Cut(min(limit / 5 + 1, limit / 2)), *locate]
        # In a short solve, a large plant's cooling needs the second core more.
        price = Price(needed / 4 if locate else max(limit / 14 + 0.3, limit / 4 - 3))
        return [price, *locate, *[Cut(limit / 12 + 0.3)] * plant.whole_model_fits]

    def job_done(self, job: Job, done: Done) -> None:
        self.tight_bound = max(self.tight_bound, done.bound)
        if isinstance(job, Cut):
            self.lp_seconds = done.lp_seconds
        if isinstance(job, RelaxAndFix) and not done.finished:
            self.too_slow_to_fix = True
        if isinstance(job, SplitHorizon) and not done.finished:
            self.gap_before = self._tight_gap  # the whole would take longer still

    @property
    def _tight_gap(self) -> float:
        assert self.board.best is not None
        return max(self.board.gap or 0.0, 1 - self.tight_bound / max(self.board.best.cost, TINY))

    def _relax_and_fix(self) -> Job | None:
        """The first pass covers the whole horizon; later ones keep the plan's beginning."""
        periods = range(self.plant.locks.frozen_periods, len(self.plant.problem.periods))
        if self.passes:
            periods = periods[self.chance.randrange(len(periods) // 2 + 1) :: self.chance.choice([1, 2])]
        seconds = 1.5 * self.lp_seconds * len(periods) * periods.step**2
        allowed = min(0.9 * self.board.time_left, 15 + self.board.options.time_limit / 20)
        if self.too_slow_to_fix or not periods or seconds > allowed:
            return None
        self.passes += 1
        return RelaxAndFix(max(seconds, self.board.options.time_limit / 6), periods=periods)

    def _split_horizon(self) -> Job | None:
        """Once, where the tight model's LP is quick and not far below the best bound."""
        board, limit = self.board, self.board.options.time_limit
        suits = not self.plant.tiny and len(self.plant.problem.periods) >= _LONG_HORIZON
        if self.horizon_split or not suits or self.lp_seconds > min(_SPLITTING_LP, limit / 20):
            return None
        if (board.gap or 0.0) < max(_WORTH_BRANCHING / 2, board.options.gap) or self.tight_bound < 0.8 * (
            board.bound or 0.0
        ):
            return None
        self.horizon_split = True
        return SplitHorizon(limit / 2)

    def _branch(self, stalled: bool) -> Job | None:
        """Each try starts afresh with twice the time, so it is repeated only while it pays or nothing else does."""
        board = self.board
        if (board.gap or 0.0) <= board.options.gap:
            return None
        gap, spare_core = self._tight_gap, board.options.cores > 3
        if self.plant.tiny and self.tiny_tries:
            # Most close at once. The rest go quicker from an annealed plan, which is there by the second try.
            self.gap_before = gap
            return Branch(self.tiny_tries.pop(0), gap=0.5 * board.options.gap)
        quick = self.lp_seconds < _QUICK_LP * board.options.time_limit or self.plant.size <= _FEW_CHANGEOVERS
        promising = gap < 0.6 * self.gap_before and (gap < _WORTH_BRANCHING or quick)
        if not (
            promising or (gap < 0.99 * self.gap_before and (spare_core or (stalled and gap < 2 * _WORTH_BRANCHING)))
        ):
            return None
        seconds = board.time_left if spare_core else self.slice * (3 if gap < _WORTH_BRANCHING / 2 else 1)
        self.gap_before, self.slice = gap, 2 * self.slice
        return Branch(seconds, gap=0.5 * board.options.gap)
