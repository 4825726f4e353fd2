"""What every part of the method may know of a running solve, and what a part is."""

import math
import random
from dataclasses import dataclass, field
from typing import ClassVar

from solver.best.jobs import Done, Job, Repair
from solver.best.plant import Plant
from solver.best.search.choose_shifts import shift_promise
from solver.best.search.cooling import thorough_seconds
from solver.evaluation import Evaluation
from solver.plan import Plan
from solver.processes.workers import Worker
from solver.rules.rule import Method
from solver.scoreboard import Scoreboard
from solver.shifts import ShiftKey

_TINY_PROOF_SECONDS, _TINY_PROOF_SHARE = 1.5, 0.25
"""Annealing waits so long for a tiny plant's proof, but at most for that share of the time limit."""
_FEWEST_COOLINGS = 5
_STALLED_SHARE = 0.25
_PROVING_SHARE_IF_SHORT = 0.3


@dataclass
class Assignment:
    part: "Part"
    job: Job
    began: float
    gain: float = 0.0
    """As a share of the best plan's cost."""


@dataclass
class Situation:
    board: Scoreboard
    plant: Plant
    chance: random.Random
    start: Plan | None = None
    constructed: Plan | None = None
    """Where the first coolings should begin from it, and not from the best plan. It may not fit yet."""
    start_is_repaired: bool = False
    """A valid plan has been made of it."""
    kernels_ready: bool = False
    assigned: dict[Worker, Assignment] = field(default_factory=dict)
    cooling_begun: bool = False
    cooling_is_shared: bool = False
    annealed_at: float = math.inf
    """When the first proper cooling ended."""
    improved_at: float = 0.0
    prover: Worker | None = None
    """The worker that holds the whole model."""
    lp_seconds: float = math.inf
    proving_seconds: float = 0.0
    """What the bounds have had so far."""

    @property
    def best(self) -> Evaluation:
        assert self.board.best is not None
        return self.board.best

    @property
    def cost_to_beat(self) -> float:
        """Infinite where more than the cost decides."""
        return math.inf if self.best.shortage or self.board.commitments else self.best.cost

    @property
    def begins_warm(self) -> bool:
        """From a start that is worth keeping."""
        return self.start is not None and (self.constructed is None or self.board.commitments is not None)

    @property
    def limit(self) -> float:
        return self.board.options.time_limit

    @property
    def annealed(self) -> bool:
        return self.annealed_at < math.inf

    @property
    def repairing(self) -> bool:
        return any(isinstance(each.job, Repair) for each in self.assigned.values())

    @property
    def may_anneal(self) -> bool:
        proving = self.plant.tiny and self.board.seconds < min(_TINY_PROOF_SECONDS, _TINY_PROOF_SHARE * self.limit)
        waits = proving and not (self.plant.problem.has_run_rules or self.may_be_less_short)
        return self.kernels_ready and bool(self.plant.machines) and not self.repairing and not waits

    @property
    def may_be_less_short(self) -> bool:
        return self.board.best is not None and not self.board.shortage_settled

    @property
    def shortage_comes_first(self) -> bool:
        """Before bounds: a plan that is short is of little use, whatever its gap."""
        had_share = self.proving_seconds > _PROVING_SHARE_IF_SHORT * self.board.options.cores * self.board.seconds
        untried = not self.annealed and (self.board.options.cores == 1 or self.plant.tiny)
        return self.may_be_less_short and self.may_anneal and (untried or had_share)

    @property
    def thorough_seconds(self) -> float:
        return thorough_seconds(self.plant, self.best.plan)

    @property
    def large(self) -> bool:
        """Too large for several coolings in the time that is left."""
        return not self.plant.whole_model_fits and self.thorough_seconds > self.board.time_left / _FEWEST_COOLINGS

    @property
    def free_shifts(self) -> frozenset[ShiftKey]:
        return self.plant.locks.free_shifts(self.plant.problem)

    @property
    def works_free_shifts(self) -> bool:
        return bool(self.board.best and self.best.plan.shifts & self.free_shifts)

    @property
    def shifts_may_pay(self) -> bool:
        """Some are worked, or a line is full where it could work one."""
        return any(shift_promise(self.best, key) >= 1 for key in self.free_shifts)

    @property
    def stuck(self) -> bool:
        return self.board.seconds - self.improved_at > _STALLED_SHARE * self.limit

    def working_on(self, kind: type["Part"]) -> int:
        """How many workers are."""
        return sum(isinstance(each.part, kind) for each in self.assigned.values())


class Part:
    """One row of the table in docs/method.md: a search or a bound. Its parameters are its class's attributes."""

    name: str
    method: ClassVar[Method]
    """It is left out of a solve whose plant has a rule that this method refuses."""
    needs_a_plan: ClassVar[bool] = True

    def __init__(self, situation: Situation) -> None:
        self.now, self.board, self.plant = situation, situation.board, situation.plant
        self.jobs = 0
        """How many it has been given."""
        self.shortage_given = math.inf
        """That of the best plan, when it was given its last job."""

    def applies(self) -> bool:
        """Whether a free worker should work for it now. Asking changes nothing."""
        raise NotImplementedError

    def job(self) -> Job | None:
        """None keeps the worker waiting for it."""
        raise NotImplementedError

    def between(self, low: float, high: float) -> float:
        """At random, and evenly on a logarithmic scale."""
        return float(low * (high / low) ** self.now.chance.random())

    def learn(self, own: Assignment, done: Done) -> None:
        """From one of its own jobs."""

    def observe(self, other: Assignment, done: Done) -> None:
        """From any job, its own included."""
