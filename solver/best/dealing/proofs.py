"""The bounds. They all run in the one worker that holds the whole model."""

import math

from solver.best.bounds.location.bounds import first_round_seconds
from solver.best.dealing.situation import Assignment, Part
from solver.best.jobs import Branch, Cut, Done, Job, Locate, MinimiseShortage, Price, SplitHorizon
from solver.rules.rule import Method
from solver.tolerances import TINY

FEW_CHANGEOVERS = 1500
"""Changeover variables up to which the tight model's LP gives the first bound, and the solver's own cuts pay."""
_WORTH_BRANCHING = 0.02
"""Branch and bound seldom closes a wider gap than this."""


class Proving(Part):
    method = Method.TIGHT_MODEL

    @property
    def has_settled_plan(self) -> bool:
        return self.plant.tiny or self.now.annealed or not self.now.kernels_ready

    @property
    def may_branch(self) -> bool:
        return self.plant.whole_model_fits and self.has_settled_plan


class FirstBound(Proving):
    """It holds for the shortage that it was given, so it is worked out again once that has clearly fallen."""

    def applies(self) -> bool:
        short = self.now.best.shortage
        # A first plan's shortage is mostly gone in a moment, and would only weaken the bound.
        too_soon = short > 0 and not self.has_settled_plan
        return not too_soon and short < 0.8 * self.shortage_given and (self.jobs < 2 or not short)


class Lagrangian(FirstBound):
    name, method = "Lagrangian relaxation", Method.LAGRANGIAN

    def applies(self) -> bool:
        return self.now.kernels_ready and super().applies()

    def job(self) -> Job:
        limit, located = self.now.limit, first_round_seconds(self.plant)
        # In a short solve, a large plant's cooling needs the second core more.
        return Price(located / 4 if located < limit * Location.share else max(limit / 14 + 0.3, limit / 4 - 3))


class Location(FirstBound):
    name, method = "facility-location LP", Method.LOCATION
    share = 1 / 3

    def applies(self) -> bool:
        now = self.now
        # It follows the plan's rhythm, which trimming a first plan to the clock spoils.
        ready = now.kernels_ready and (now.annealed or not self.plant.problem.timed)
        return ready and first_round_seconds(self.plant) < self.share * now.limit and super().applies()

    def job(self) -> Job:
        return Locate(self.share * self.now.limit)


class LpWithCuts(FirstBound):
    name = "LP with cuts"
    size_a_second = 2500

    @property
    def comes_first(self) -> bool:
        return self.plant.size <= FEW_CHANGEOVERS or not self.now.kernels_ready

    def applies(self) -> bool:
        has_time = self.comes_first or self.plant.size <= self.size_a_second * self.now.limit
        return self.plant.whole_model_fits and has_time and super().applies()

    def job(self) -> Job:
        limit = self.now.limit
        return Cut(min(limit / 5 + 1, limit / 2) if self.comes_first else limit / 12 + 0.3)

    def learn(self, own: Assignment, done: Done) -> None:
        self.now.lp_seconds = done.lp_seconds


class LeastShortage(Proving):
    name = "least shortage"

    def applies(self) -> bool:
        return self.may_branch and not self.board.shortage_settled and not self.jobs

    def job(self) -> Job:
        return MinimiseShortage(self.now.limit / (3 if self.plant.tiny else 8))


class Branching(Proving):
    """Both kinds go on from the tight model's own bound, however much higher another one is."""

    tight_bound = 0.0

    def observe(self, other: Assignment, done: Done) -> None:
        self.tight_bound = max(self.tight_bound, done.bound)


class HorizonInParts(Branching):
    """Once, where the tight model's LP is quick and not far below the best bound."""

    name = "parts of the horizon"
    fewest_periods, most_lp_seconds = 12, 1.5

    def applies(self) -> bool:
        board, now = self.board, self.now
        if self.jobs or not self.may_branch or len(self.plant.problem.periods) < self.fewest_periods:
            return False
        wide = (board.gap or 0.0) >= max(_WORTH_BRANCHING / 2, board.options.gap)
        close = self.tight_bound >= 0.8 * (board.bound or 0.0)
        return wide and close and now.lp_seconds <= min(self.most_lp_seconds, now.limit / 20)

    def job(self) -> Job:
        return SplitHorizon(self.now.limit / 2)


class BranchAndBound(Branching):
    """Each try starts afresh with twice the time, so it is repeated only while it pays or nothing else does."""

    name = "branch and bound"
    quick_lp_share = 0.003
    gap_before = math.inf
    """When it last began."""

    @property
    def gap(self) -> float:
        return max(self.board.gap or 0.0, 1 - self.tight_bound / max(self.now.best.cost, TINY))

    @property
    def has_spare_core(self) -> bool:
        return self.board.options.cores > 3

    def applies(self) -> bool:
        now, gap = self.now, self.gap
        if not self.may_branch or (self.board.gap or 0.0) <= self.board.options.gap:
            return False
        if self.plant.tiny and self.jobs < 2:
            return True
        quick = now.lp_seconds < self.quick_lp_share * now.limit or self.plant.size <= FEW_CHANGEOVERS
        promising = gap < 0.6 * self.gap_before and (gap < _WORTH_BRANCHING or quick)
        nothing_else = self.has_spare_core or (now.stuck and gap < 2 * _WORTH_BRANCHING)
        return promising or (nothing_else and gap < 0.99 * self.gap_before)

    def job(self) -> Job:
        limit, self.gap_before = self.now.limit, self.gap
        if self.plant.tiny:
            # Most close at once. The rest go quicker from an annealed plan, which is there by the second try.
            seconds = limit if self.jobs else min(2.0, limit / 3)
        elif self.has_spare_core:
            seconds = limit
        else:
            seconds = 2**self.jobs * limit / (2 if self.gap < _WORTH_BRANCHING / 2 else 6)
        return Branch(seconds, gap=0.5 * self.board.options.gap)

    def observe(self, other: Assignment, done: Done) -> None:
        super().observe(other, done)
        if isinstance(other.job, SplitHorizon) and not done.finished:
            self.gap_before = self.gap  # the whole would take longer still
