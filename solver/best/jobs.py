"""The jobs that a worker can be given, and what it reports."""

import math
from dataclasses import dataclass, field

from solver.best.search.cooling import Cooling
from solver.best.search.fix_and_optimise import Chooser, LpSupport
from solver.plan import Plan, Runs

CLOSING_SECONDS = 0.4
"""Kept back from the last jobs for handing in their plans."""


@dataclass(frozen=True)
class Job:
    seconds: float
    plan: Plan | None = field(default=None, kw_only=True)
    """The dispatcher fills in the best so far."""
    seed: int = field(default=0, kw_only=True)


class Repair(Job):
    """Makes its plan valid, keeping as much of it as it can."""


@dataclass(frozen=True)
class Anneal(Job):
    cooling: Cooling
    lines: frozenset[int] = frozenset()
    """None means all."""
    polished: bool = True
    """By the quantity LP, if there is time."""
    by_stages: bool = False
    """It begins by planning each stage anew, from the last one back."""


@dataclass(frozen=True)
class SearchSetups(Job):
    machine: int
    """Its place in `Plant.machines`."""
    hottest: float
    climbs: float


@dataclass(frozen=True)
class FixAndOptimise(Job):
    size: float
    choose: Chooser
    support: LpSupport = field(default_factory=dict)
    others: tuple[Runs, ...] = ()
    """The plans to blend in."""


class Fit(Job):
    """Makes the constructed plan fit, where that is too slow for the parent."""


class BreakTies(Job):
    """Looks among the plans of about the best cost for the one with least waste, or fewest changes."""


class Cut(Job):
    """The LP, with rounds of cuts."""


class Price(Job):
    """The Lagrangian bound."""


class Locate(Job):
    """The facility-location bound."""


class SplitHorizon(Job):
    """Branch and bound in parts of the horizon."""


class MinimiseShortage(Job):
    """Branch and bound on the shortage alone."""


@dataclass(frozen=True)
class Branch(Job):
    gap: float


@dataclass(frozen=True)
class RelaxAndFix(Job):
    periods: range
    """Its step is how many are fixed at a time."""


@dataclass(frozen=True)
class Proof:
    """No plan that is short by at most `short` costs less than `bound`."""

    bound: float
    short: float


@dataclass(frozen=True)
class LeastShort:
    units: float


@dataclass(frozen=True)
class Done:
    finished: bool
    """The job ran to its natural end, not to its time limit."""
    support: LpSupport | None = None
    lp_seconds: float = math.inf
    bound: float = 0.0
    """What the tight model has proven."""
    runs: Runs | None = None
    """Where annealing or relax-and-fix ended."""
