"""A proven bound from the whole tight model: its LP with separated cuts, then branch and bound."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from solver.best.bounds.cuts import StockRows
from solver.best.bounds.tight import TightModel, all_choices, walks_of
from solver.best.plant import Plant
from solver.best.search.fix_and_optimise import LpSupport
from solver.evaluation import Evaluation
from solver.model.linear import Model, Solution
from solver.model.quantities import best_quantities
from solver.problem import Floats, Problem
from solver.result import OPTIMAL_GAP
from solver.scheduling.supply import empty_plan
from solver.tolerances import LP_NOISE, ROUNDING

OnBound = Callable[[float], None] | None
_STALLED = 2e-4
"""The share by which two rounds of cuts must raise the bound."""
_INTERIOR = {"solver": "ipm", "run_crossover": "choose"}
_NO_PRESOLVE = {"presolve": "off"}
_UNCONFIRMED = 1 - 2 * OPTIMAL_GAP
"""Keeps a bound short of proving a plan optimal."""


class Relaxation:
    """Holds every plan that is short by at most `short`."""

    def __init__(self, plant: Plant, short: float, searched: Problem | None = None) -> None:
        self.plant, self.short = plant, short
        self.searched = searched or plant.problem
        """The quantities of the plans that it finds are set for this."""
        choices = {machine: all_choices(plant.problem, machine, plant.locks) for machine in plant.machines}
        self.tight = TightModel(
            plant.problem, plant.machines, choices, plant.locks, exact=plant.tiny, may_be_short=short > 0
        )
        self._limit = self.tight.stock.limit_shortage(short)
        self._rows = StockRows(self.tight)
        self.lp_seconds = math.inf
        self.support: LpSupport = {}
        for machine in plant.machines:
            for group in plant.clusters(machine).groups():
                self._rows.add_group(machine, frozenset(group))
        for product in self.tight.products:
            self._rows.add_spans(product, range(len(plant.problem.periods)), 2)

    def allow_short(self, short: float) -> None:
        self.short = self.tight.model.row_upper[self._limit] = min(short, self.short)

    def cut_rounds(self, seconds: float, span: int = 4) -> Iterator[float]:
        """Yields a rising bound, until the cuts stop paying or time is up."""
        deadline, bounds = time.monotonic() + seconds, [0.0]
        while True:
            began = time.monotonic()
            # The first LP may take longer, for without it there is nothing to follow.
            solution = self._solve_lp((deadline - began) * (1 if bounds[1:] else 3))
            if solution.values is None or not solution.finished:
                return
            bounds.append(solution.bound - LP_NOISE * abs(solution.bound))
            self.lp_seconds = time.monotonic() - began
            self.support = self._used_arcs(solution.values)
            yield bounds[-1]
            found = self._rows.separate(solution.values, 2 * span) + self._rows.separate_detours(solution.values)
            stalled = len(bounds) > 3 and bounds[-1] - bounds[-3] < _STALLED * bounds[-1]
            if not found or stalled or 2.2 * time.monotonic() - 1.2 * began > deadline:
                return

    def _used_arcs(self, values: Floats) -> LpSupport:
        return {
            (machine.index, bucket.period): {arc for arc, variable in bucket.arcs.items() if values[variable] > 0.01}
            for machine, buckets in self.tight.buckets.items()
            for bucket in buckets
        }

    def least_short(self, plan: Evaluation | None, seconds: float) -> tuple[float, Evaluation | None]:
        """A bound on the units short, and the plan that comes closest to it."""
        model = self.tight.stock.count_only_shortage(self.tight.connected())
        solution, found = self.branch(plan, seconds, ROUNDING, None, model)
        return solution.bound, found

    def branch(
        self, plan: Evaluation | None, seconds: float, gap: float, on_bound: OnBound, model: Model | None = None
    ) -> tuple[Solution, Evaluation | None]:
        model, machines = model or self.tight.connected(), self.plant.machines
        hint = self.tight.hint({each: walks_of(each, plan.plan.runs) for each in machines}) if plan else None
        if hint and any(value > model.upper[variable] for variable, value in hint.items()):
            hint = None  # the plan has a needless loop, which the model leaves out
        settings = {"mip_abs_gap": ROUNDING, "mip_min_logging_interval": 0.5, "mip_feasibility_tolerance": LP_NOISE}
        if self.plant.tiny:
            solution = solve_confirmed(model, seconds, gap, hint, on_bound, settings)
        else:
            solution = model.solve(seconds, gap=gap, hint=hint, on_bound=on_bound, settings=settings)
        if solution.values is None or not (runs := self.tight.sequence(solution.values)):
            return solution, None
        found = replace(
            plan.plan if plan else empty_plan(self.searched), shifts=self.tight.stock.worked_shifts(solution.values)
        )
        return solution, best_quantities(self.searched, found.with_runs(runs), max(seconds, 2.0))

    def _solve_lp(self, seconds: float) -> Solution:
        """The interior-point method is about three times quicker on large models, but less sure to finish."""
        model, deadline = self.tight.model, time.monotonic() + seconds
        if self.plant.tiny:
            return model.solve(seconds, relaxed=True, settings=_NO_PRESOLVE)
        if len(model.cost) > 3000:
            solution = model.solve(seconds, relaxed=True, settings=_INTERIOR)
            if solution.values is not None and solution.finished:
                return solution
        return model.solve(deadline - time.monotonic(), relaxed=True)


def solve_confirmed(
    model: Model,
    seconds: float,
    gap: float,
    hint: Mapping[int, float] | None,
    on_bound: OnBound,
    settings: Mapping[str, float],
) -> Solution:
    """HiGHS's presolve can cut off the optimum (its issue 2173), so that is claimed only once found without it too."""

    def unconfirmed(bound: float) -> None:
        if on_bound:
            on_bound(bound * _UNCONFIRMED)

    first = model.solve(seconds, gap=gap, hint=hint, on_bound=unconfirmed if on_bound else None, settings=settings)
    if first.finished:
        hint = hint if first.values is None else dict(enumerate(first.values.tolist()))
        second = model.solve(seconds, gap=gap, hint=hint, settings={**settings, **_NO_PRESOLVE})
        if second.finished or second.objective < first.objective * _UNCONFIRMED:
            return replace(second, bound=min(first.bound, second.bound))
    return replace(first, bound=first.bound * _UNCONFIRMED if first.bound < math.inf else -math.inf, finished=False)
