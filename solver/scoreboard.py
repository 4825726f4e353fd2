"""The best plan and bound of a running solve, and the one decision whether it goes on."""

import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.evaluation import Evaluation, evaluate
from solver.plan import Plan, RunIds
from solver.problem import Commitments, Problem
from solver.reporting.run_ids import identified
from solver.result import OPTIMAL_GAP, BatchTrial, OnProgress, Options, Progress, Result, Status, Stop
from solver.tolerances import NEGLIGIBLE, ROUNDING, RULE_SLACK

_log = logging.getLogger(__name__)
_REPORT_EVERY = 0.1
FALSE_BOUND = (
    "The solver gave a bound that a valid plan beats, so none of its bounds is trusted and no gap is shown. "
    "The plan itself has been checked against every rule."
)


class Proof(NamedTuple):
    """From a worker: no plan that is short by at most `short` costs less than `bound`."""

    bound: float
    short: float


class LeastShort(NamedTuple):
    units: float


class Scoreboard:
    """Every method hands its plans in here, so none reaches the user without passing the evaluator."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        on_progress: OnProgress | None,
        stop: Stop | None,
        start: Plan | None = None,
    ) -> None:
        self.problem, self.options = problem, options
        self._ids = identified(evaluate(problem, start)).plan.ids if start else RunIds()
        self.best: Evaluation | None = None
        self.keeps_locks: Callable[[Plan], bool] | None = None
        self.warnings: list[str] = []
        self.trials: list[BatchTrial] = []
        self._least_short = 0.0
        self.bounds_withdrawn = False
        self.commitments: Commitments | None = None
        self.ties_open = False
        """Plans of the same cost have yet to be compared for waste, or for calm."""
        self.stalled = False
        self._change_price = 0.0
        self._bounds: dict[float, float] = {}
        self._plans: list[tuple[float, float]] = []
        """The shortage and cost of each valid plan that was offered, which the bounds are checked against."""
        self._on_progress, self._stop = on_progress, stop
        self._began, self._reported = time.monotonic(), -_REPORT_EVERY

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def time_left(self) -> float:
        return self.options.time_limit - self.seconds

    def offer(self, plan: Plan) -> bool:
        """Keeps the plan if it is valid and the best so far."""
        evaluation = evaluate(self.problem, replace(plan, ids=self._ids))
        if not evaluation.valid:
            _log.debug("Plan refused: %s", evaluation.breaches[0].message)
            return False
        if self.keeps_locks and not self.keeps_locks(evaluation.plan):
            return False
        self._plans.append((evaluation.shortage, evaluation.cost))
        self._check_proofs(self._plans[-1:])
        if self.best and not evaluation.beats(self.best, self.commitments):
            return False
        self.best, self._change_price = evaluation, evaluation.change_price(self.commitments)
        return True

    def prove(self, bound: float, short: float = 0.0) -> None:
        """Records that no plan short by at most `short` costs less than `bound`."""
        self._bounds[short] = max(bound, self._bounds.get(short, 0.0))
        self._check_proofs(self._plans)

    def prove_short(self, units: float) -> None:
        """Records that no plan is short by less than `units`."""
        self._least_short = max(self._least_short, units)
        self._check_proofs(self._plans)

    def _check_proofs(self, plans: Sequence[tuple[float, float]]) -> None:
        """One false bound shows that the others may be false too, though no plan has beaten them yet."""
        for short, cost in () if self.bounds_withdrawn else plans:
            bound = self._bound_for(short) or 0.0
            if _clearly_above(bound, cost) or _clearly_above(self._least_short, short):
                text = "False bound: a plan costs %r with %r short, against bounds of %r and %r."
                _log.error(text, cost, short, bound, self._least_short)
                self.bounds_withdrawn = True
                self.warnings.append(FALSE_BOUND)
                return

    def _bound_for(self, short: float) -> float | None:
        bounds = self._bounds.items()
        return max((bound for most, bound in bounds if short <= most + NEGLIGIBLE + 10 * ROUNDING * most), default=None)

    @property
    def bound(self) -> float | None:
        if self.best is None or self.bounds_withdrawn or (bound := self._bound_for(self.best.shortage)) is None:
            return None
        return min(bound, self.best.cost)

    @property
    def least_short(self) -> float:
        """No plan is short by less than this."""
        return 0.0 if self.bounds_withdrawn else self._least_short

    @property
    def shortage_settled(self) -> bool:
        """It is proven that no plan is short by less than the best one."""
        return self.best is not None and self.best.shortage <= self.least_short * (1 + NEGLIGIBLE) + RULE_SLACK

    @property
    def gap(self) -> float | None:
        return self._progress().gap

    @property
    def gap_reached(self) -> bool:
        gap = self.gap
        return gap is not None and self.shortage_settled and gap <= self.options.gap + ROUNDING

    def status(self) -> Status | None:
        """Why the solve should end now, or None while it should go on."""
        gap = self.gap
        if gap is not None and self.shortage_settled:
            if self.gap_reached and (not self.ties_open or self._interrupted()):
                return "optimal" if gap <= OPTIMAL_GAP else "gap reached"
            if gap <= OPTIMAL_GAP and self._interrupted():
                return "optimal"
        return self._interrupted()

    def _interrupted(self) -> Status | None:
        if self.stalled or (self._stop is not None and self._stop.is_set()):
            return "stopped"
        return "time limit" if self.time_left <= 0 else None

    def running(self) -> bool:
        """Reports progress, and tells whether to go on. A method calls this several times a second."""
        if self._on_progress and self.seconds - self._reported >= _REPORT_EVERY:
            self._reported = self.seconds
            self._on_progress(self._progress())
        return self.status() is None

    def _progress(self) -> Progress:
        return Progress(
            seconds=self.seconds,
            evaluation=self.best,
            bound=self.bound,
            keeps_locks=self.keeps_locks is not None,
            change_price=self._change_price,
            trials=tuple(self.trials),
        )

    def result(self, otherwise: Status = "stopped") -> Result:
        """`otherwise` is the status of a method that ended early with nothing proven."""
        self.best = self.best and identified(self.best)
        return Result(
            **vars(self._progress()),
            status=self.status() or otherwise,
            stalled=self.stalled and self.status() == "stopped",
            method=self.options.method,
            warnings=tuple(dict.fromkeys(self.warnings)),
        )


def _clearly_above(bound: float, reached: float) -> bool:
    """By more than the slack with which a plan keeps the rules."""
    return bound > reached * (1 + RULE_SLACK) + RULE_SLACK
