"""What goes into a solve and what comes out of it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Protocol

from solver.evaluation import Evaluation
from solver.plan import Plan
from solver.processes.runtime import default_workers
from solver.tolerances import ROUNDING

METHODS = ("best", "two-phase", "glsp")
OPTIMAL_GAP = 1e-4

Status = Literal["optimal", "gap reached", "time limit", "stopped"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """Gaps are fractions. `phase_one_gap`, `batch_count` and `batch_time` belong to `two-phase`."""

    method: str = "best"
    time_limit: float = 60.0
    gap: float = OPTIMAL_GAP
    threads: int | None = None
    seed: int = 0
    phase_one_gap: float = 0.05
    batch_count: int = 22
    batch_time: float | None = None
    """A fixed K*, in place of the sweep."""
    calm: float = 0.0
    """With a plan to start from: the price of each change to its near periods, in ordinary changeovers."""
    service_first: bool = False
    """Lateness counts `calm` times too, so that calm holds back the changes that only save cost."""
    kept_days: float = 0.0
    """The runs that begin within so many days are kept as if they were locked. It needs dated periods."""
    near_days: float = 7.0
    """The periods that begin within so many days are near; where periods are not dates, the first one is."""
    ends_when_stalled: bool = False
    """End before the time limit once the plan has long stopped improving."""

    @cached_property
    def cores(self) -> int:
        return self.threads or default_workers()


class Stop(Protocol):
    """A `threading.Event` will do."""

    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class BatchTrial:
    """One K* of the two-phase sweep."""

    batch_time: float
    cost: float | None
    """None where it gave no valid plan; `outcome` says why."""
    phase_one_gap: float | None
    """The gap of the approximate pattern model, which says nothing about the plan."""
    outcome: str = ""


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The best plan and bound so far. `evaluation` is the same object until a better plan is found."""

    seconds: float
    evaluation: Evaluation | None
    """None only while `two-phase` or `glsp` has no plan."""
    bound: float | None = None
    keeps_locks: bool = False
    """The bound is only for plans that keep the locked rows and frozen periods."""
    trials: tuple[BatchTrial, ...] = ()
    change_price: float = 0.0
    """What `Options.calm` charges for the plan's changes. It is no part of the cost."""

    @property
    def plan(self) -> Plan | None:
        return self.evaluation.plan if self.evaluation else None

    @property
    def cost(self) -> float | None:
        return self.evaluation.cost if self.evaluation else None

    @property
    def gap(self) -> float | None:
        cost = self.cost
        if cost is None or self.bound is None:
            return None
        return max(cost - self.bound, 0.0) / cost if cost > ROUNDING else 0.0


@dataclass(frozen=True, kw_only=True)
class Result(Progress):
    status: Status
    method: str
    warnings: tuple[str, ...] = ()
    stalled: bool = False
    """It was `stopped` by `Options.ends_when_stalled`."""


OnProgress = Callable[[Progress], None]


class CannotSolveError(ValueError):
    """The method cannot take this problem, or locks cannot hold. Each reason is a sentence for the user."""

    def __init__(self, *reasons: str) -> None:
        super().__init__(*reasons)
        self.reasons = reasons

    def __str__(self) -> str:
        return "\n".join(self.reasons)
