"""The one judge of a plan: its stock, costs, times and broken rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.breach import Breach
from solver.model.scales import time_prices
from solver.plan import Plan, Run, quantities_made
from solver.problem import NO_CHANGEOVER, Commitments, Floats, Line, Problem
from solver.rules import COST_NAMES, RULES, overriding
from solver.rules.floor import change_price
from solver.rules.rule import Usage
from solver.scheduling.changeovers import Opening, RunInPlace, openings
from solver.scheduling.clock import as_stored
from solver.scheduling.fitting import earliest_starts
from solver.scheduling.steady import short_rows
from solver.scheduling.timetable import Timetable
from solver.stock import StockFlow, at_hand, stock_flow
from solver.tolerances import NEGLIGIBLE, ROUNDING, TINY

_RUN_RULES, _PERIOD_RULES = overriding("check_run"), overriding("check_period")
SHORT_ROW_PRICE = 1e-4
"""As a share of the plan's cost."""


class ScheduleRow(NamedTuple):
    """One lot in time. `run` is a position in the line's runs; times are on the axis of `solver.scheduling.clock`."""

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
    """`made`, `stock`, `backlog` and `short` are [product, period]; `used` is line time, [line, period].

    `problem` has the time of the optional shifts that the plan works.
    """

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
    timetable: Timetable | None = None
    """Where the problem is `timed`."""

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

    @cached_property
    def waste(self) -> float:
        """Changeovers and stock in line time, which break ties."""
        setups = sum(lot.setup_time for runs in self.plan.runs for run in runs for lot in run.lots)
        prices = time_prices(self.problem)
        return float(setups + prices.changeover * self.changeover_count + (prices.holding * self.stock).sum())

    @cached_property
    def short_rows(self) -> int:
        """Rows of a few minutes, where runs are steady."""
        return short_rows(self.problem, self.plan.runs)

    def change_price(self, commitments: Commitments | None) -> float:
        return change_price(self.problem, commitments, self.plan.runs, self.made) if commitments else 0.0

    def beats(self, other: "Evaluation", commitments: Commitments | None = None) -> bool:
        """Less shortage always beats less cost, and less cost less waste. A row of a few minutes costs a little."""
        noise = NEGLIGIBLE + 10 * ROUNDING * other.shortage
        if abs(self.shortage - other.shortage) > noise:
            return self.shortage < other.shortage
        own, theirs = (each.cost + each.change_price(commitments or self.problem.commitments) for each in (self, other))
        # The search's own problem has that weight in its prices already.
        if commitments and not self.problem.commitments:
            own += (commitments.late_weight - 1) * (self.costs["backlog"] - other.costs["backlog"])
        own += SHORT_ROW_PRICE * min(own, theirs) * (self.short_rows - other.short_rows)
        if abs(own - theirs) > ROUNDING * theirs + TINY:
            return own < theirs
        return self.waste < other.waste * (1 - NEGLIGIBLE)

    @cached_property
    def schedule(self) -> tuple[ScheduleRow, ...]:
        """By line, then in time order."""
        if self.timetable:
            return tuple(self._rows_as_timed(self.timetable))
        return tuple(row for index in range(len(self.problem.lines)) for row in self._timed_rows(index))

    def _rows_as_timed(self, timetable: Timetable) -> Iterator[ScheduleRow]:
        lots = (lot for runs in self.plan.runs for run in runs for lot in run.lots)
        for row, lot in zip(timetable.rows, lots, strict=True):
            start = (row.changing or row.making or [(row.start, row.start)])[0][0]
            setup_end = row.changing[-1][1] if row.changing else start
            end = row.making[-1][1] if row.making else setup_end
            yield ScheduleRow(*row[:6], lot.locked, start, setup_end, end)

    def _timed_rows(self, index: int) -> Iterator[ScheduleRow]:
        line, clock = self.problem.lines[index], self.problem.clocks[index]
        elapsed = [0.0] * len(line.capacity)
        for number, (product, lots) in enumerate(self.plan.runs[index]):
            pace = line.rates[product].time_per_unit if product in line.rates else 0.0
            for position, (period, setup_time, quantity, locked) in enumerate(lots):
                may_wait = not line.steady and not (line.under_way and number == 0)
                if position == 0 and len(lots) > 1 and lots[1].period == period + 1 and may_wait:
                    # Idle time goes before a run that carries on, so that the run is in one piece.
                    elapsed[period] += max(line.capacity[period] - self.used[index, period], 0.0)
                begun = elapsed[period]
                elapsed[period] += setup_time + quantity * pace
                start = clock.time(period, begun, starting=True)
                setup_end = max(clock.time(period, begun + setup_time), start)
                end = max(clock.time(period, elapsed[period]), setup_end)
                yield ScheduleRow(index, number, period, product, setup_time, quantity, locked, start, setup_end, end)


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    """Works out a plan's stock, times and costs, and lists each rule that it breaks."""
    found, flow = _by_period(problem, plan)
    problem = found.problem
    if not problem.timed:
        return found
    plan = _with_starts(problem, plan)
    timetable = Timetable(problem, plan.runs, plan.starts or (), at_hand(problem, plan.external, flow))
    # Where a period cannot hold its rows, the clashes on the clock only repeat that.
    breaches = found.breaches or tuple(breach for rule in RULES for breach in rule.check_clock(timetable))
    return replace(found, plan=plan, breaches=breaches, timetable=timetable)


def evaluate_by_period(problem: Problem, plan: Plan) -> Evaluation:
    """For a search to start from. It leaves out the clock, so a timed plan that it calls valid need not be."""
    return _by_period(problem, plan)[0]


def _by_period(problem: Problem, plan: Plan) -> tuple[Evaluation, StockFlow]:
    problem = problem.working(plan.shifts)
    breaches: list[Breach] = []
    used = np.zeros((len(problem.lines), len(problem.periods)))
    begun = [list(openings(line, runs)) for line, runs in zip(problem.lines, plan.runs, strict=True)]
    for index, (line, runs) in enumerate(zip(problem.lines, plan.runs, strict=True)):
        used[index], lot_counts = _line_use(line, runs)
        breaches += _run_breaches(problem, index, runs, begun[index])
        breaches += _period_breaches(problem, index, used[index].tolist(), lot_counts)
    changeover_count = sum(
        _changes_over(run, opening)
        for pair in zip(plan.runs, begun, strict=True)
        for run, opening in zip(*pair, strict=True)
    )

    made = quantities_made(problem, plan.runs)
    flow = stock_flow(problem, made, plan.external)
    breaches += (breach for rule in RULES for breach in rule.check_stock(problem, plan.external, flow))
    costs, usage = dict.fromkeys(COST_NAMES, 0.0), Usage(problem, plan, begun, used, flow)
    breaches += (breach for rule in RULES for breach in rule.check_lines(usage))
    for kind, cost in (each for rule in RULES for each in rule.costs(usage)):
        costs[kind] += float(cost)
    return Evaluation(problem, plan, costs, tuple(breaches), made, *flow[:3], used, changeover_count), flow


def _changes_over(run: Run, opening: Opening) -> bool:
    if opening.source == run.product:
        return opening.changeover != NO_CHANGEOVER
    return opening.restarted or opening.lengthened or opening.source is not None


def _with_starts(problem: Problem, plan: Plan) -> Plan:
    """One for each row, as an export stores it, so that what is judged here is what opens again."""
    starts, rows = plan.starts, [sum(len(run.lots) for run in runs) for runs in plan.runs]
    if starts is None or list(map(len, starts)) != rows:
        starts = earliest_starts(problem, replace(plan, starts=None))
    if problem.period_dates:
        starts = tuple(tuple(map(as_stored, own)) for own in starts)
    return plan if starts == plan.starts else replace(plan, starts=starts)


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


def best_of(*evaluations: Evaluation | None) -> Evaluation | None:
    """Of the valid ones."""
    best = None
    for evaluation in evaluations:
        if evaluation and evaluation.valid and (best is None or evaluation.beats(best)):
            best = evaluation
    return best
