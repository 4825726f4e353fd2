"""The one judge of a plan: its stock, costs, times and broken rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.breach import Breach
from solver.changeovers import Opening, RunInPlace, openings
from solver.clock import LineClock, period_edges
from solver.plan import Plan, Run, quantities_made
from solver.problem import Floats, Line, Problem
from solver.rules import RULES, overriding
from solver.stock import stock_flow
from solver.tolerances import NEGLIGIBLE, ROUNDING

COST_KINDS = ("setup", "holding", "external", "backlog", "production", "safety", "idle")
_RUN_RULES, _PERIOD_RULES = overriding("check_run"), overriding("check_period")


class ScheduleRow(NamedTuple):
    """One lot in time. `run` is a position in the line's runs; times are on the axis of `solver.clock`."""

    line: int
    run: int
    period: int
    product: int
    setup_time: float
    quantity: float
    locked: bool
    start: float
    setup_end: float
    end: float


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`made`, `stock`, `backlog` and `short` are [product, period]; `used` is line time, [line, period]."""

    problem: Problem
    plan: Plan
    costs: Mapping[str, float]
    breaches: tuple[Breach, ...]
    made: Floats
    stock: Floats
    backlog: Floats
    short: Floats
    used: Floats
    changeover_count: int

    @property
    def valid(self) -> bool:
        return not self.breaches

    @property
    def cost(self) -> float:
        return sum(self.costs.values())

    @cached_property
    def total_short(self) -> float:
        return float(self.short.sum())

    @cached_property
    def shortage(self) -> float:
        """The units short, each counted as often as its priority says."""
        return float(self.problem.priority @ self.short.sum(axis=1))

    @cached_property
    def consumed(self) -> Floats:
        """Used as a component, [product, period]."""
        return self.problem.consumed(self.made)

    def beats(self, other: "Evaluation") -> bool:
        """Less shortage always beats less cost."""
        noise = NEGLIGIBLE + 10 * ROUNDING * other.total_short
        if abs(self.total_short - other.total_short) > noise:
            return self.total_short < other.total_short
        return self.cost < other.cost * (1 - ROUNDING)

    @cached_property
    def schedule(self) -> tuple[ScheduleRow, ...]:
        """By line, then in time order."""
        edges = period_edges(self.problem)
        return tuple(row for index in range(len(self.problem.lines)) for row in self._timed_rows(index, edges))

    def _timed_rows(self, index: int, edges: list[float]) -> Iterator[ScheduleRow]:
        line = self.problem.lines[index]
        clock = LineClock(self.problem, line, edges)
        elapsed = [0.0] * len(line.capacity)
        for number, (product, lots) in enumerate(self.plan.runs[index]):
            pace = line.rates[product].time_per_unit if product in line.rates else 0.0
            for position, (period, setup_time, quantity, locked) in enumerate(lots):
                if position == 0 and len(lots) > 1 and lots[1].period == period + 1:
                    # Idle time goes before a run that carries on, so that the run is in one piece.
                    elapsed[period] += max(line.capacity[period] - self.used[index, period], 0.0)
                begun = elapsed[period]
                elapsed[period] += setup_time + quantity * pace
                start = clock.time(period, begun, starting=True)
                setup_end = max(clock.time(period, begun + setup_time), start)
                end = max(clock.time(period, elapsed[period]), setup_end)
                yield ScheduleRow(index, number, period, product, setup_time, quantity, locked, start, setup_end, end)


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    costs = dict.fromkeys(COST_KINDS, 0.0)
    breaches: list[Breach] = []
    used = np.zeros((len(problem.lines), len(problem.periods)))
    changeover_count = 0
    for index, (line, runs) in enumerate(zip(problem.lines, plan.runs, strict=True)):
        begun = list(openings(line, runs))
        used[index], lot_counts = _line_use(line, runs)
        breaches += _run_breaches(problem, index, runs, begun)
        breaches += _period_breaches(problem, index, used[index].tolist(), lot_counts)
        changeover_count += sum(o.restarted or (o.source is not None and not o.under_way) for o in begun)
        costs["setup"] += sum(opening.changeover.cost for opening in begun if opening.changeover)
        costs["production"] += sum(
            r.quantity * line.rates[r.product].unit_cost for r in runs if r.product in line.rates
        )
        costs["idle"] += line.idle_cost * float(np.maximum(line.capacity - used[index], 0).sum())

    made = quantities_made(problem, plan.runs)
    flow = stock_flow(problem, made, plan.external)
    breaches += (breach for rule in RULES for breach in rule.check_stock(problem, plan.external, flow))
    costs["holding"] = float((problem.holding_price * flow.stock).sum())
    costs["external"] = float((_finite(problem.external_cost) * plan.external).sum())
    costs["backlog"] = float((_finite(problem.backlog_price) * flow.backlog).sum())
    costs["safety"] = float((problem.safety_price * np.maximum(problem.safety_target - flow.stock, 0)).sum())
    return Evaluation(problem, plan, costs, tuple(breaches), made, *flow, used, changeover_count)


def _finite(prices: Floats) -> Floats:
    return np.where(np.isfinite(prices), prices, 0.0)


def _line_use(line: Line, runs: Sequence[Run]) -> tuple[list[float], list[int]]:
    used, lot_counts = [0.0] * len(line.capacity), [0] * len(line.capacity)
    for product, lots in runs:
        pace = line.rates[product].time_per_unit if product in line.rates else 0.0
        for period, setup_time, quantity, _ in lots:
            used[period] += setup_time + quantity * pace
            lot_counts[period] += 1
    return used, lot_counts


def _run_breaches(problem: Problem, index: int, runs: Sequence[Run], begun: list[Opening]) -> Iterator[Breach]:
    line, previous_period = problem.lines[index], 0
    for number, (run, opening) in enumerate(zip(runs, begun, strict=True)):
        if run.product in line.rates:
            place = RunInPlace(problem, line, line.rates[run.product], run, opening, previous_period)
            complaints = [complaint for rule in _RUN_RULES for complaint in rule.check_run(place)]
        else:
            complaints = [("cannot make", "is on a line that cannot make it")]
        for rule_name, wrong in complaints:
            period = run.lots[0].period
            where = f"{line.name}, {problem.period_name(period)}: the run of {problem.products[run.product].name}"
            yield Breach(rule_name, f"{where} {wrong}.", index, number, period, run.product)
        previous_period = run.lots[-1].period


def _period_breaches(problem: Problem, index: int, used: list[float], lot_counts: list[int]) -> Iterator[Breach]:
    line = problem.lines[index]
    for period, (time, lots) in enumerate(zip(used, lot_counts, strict=True)):
        for rule in _PERIOD_RULES:
            for rule_name, wrong in rule.check_period(problem, line, period, time, lots):
                yield Breach(rule_name, f"{line.name}, {problem.period_name(period)}: {wrong}.", index, None, period)
