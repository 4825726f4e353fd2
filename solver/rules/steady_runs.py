"""A run does not stand idle."""

import math
from collections.abc import Iterator
from itertools import groupby, pairwise

from solver.breach import Breach, figure
from solver.model.clock import ClockModel
from solver.model.run import LineVariables, RunVariables
from solver.problem import Line, Problem
from solver.rules.rule import BOUNDS, Method, Rule, Usage
from solver.scheduling.steady import few_minutes, may_stand, pauses
from solver.scheduling.timetable import Timetable
from solver.tolerances import NEGLIGIBLE, RULE_SLACK


class SteadyRuns(Rule):
    """Joining a product's consecutive runs turns a steady plan into an ordinary one, so the bounds leave it out."""

    name, fields, repeats_products = "Steady runs", ((Line, "steady"),), False
    honoured_by, relaxed_by = Method.ANNEALING, BOUNDS

    def check_lines(self, usage: Usage) -> Iterator[Breach]:
        problem = usage.problem
        for index, line in enumerate(problem.lines):
            runs = usage.plan.runs[index] if line.steady and not problem.timed else ()
            for number, run in enumerate(runs):
                for period, idle in pauses(problem, line, run, usage.line_time[index])[:1]:
                    yield _stands_idle(problem, index, number, run.product, period, idle)

    def check_clock(self, timetable: Timetable) -> Iterator[Breach]:
        problem = timetable.problem
        making = (row for row in timetable.rows if problem.lines[row.line].steady and row.quantity > NEGLIGIBLE)
        for (index, number, product), rows in groupby(making, lambda row: (row.line, row.run, row.product)):
            line, clock = problem.lines[index], problem.clocks[index]
            for before, after in pairwise(rows):
                left = [line.capacity[before.period] - before.ended, *line.capacity[before.period + 1 : after.period]]
                slack = problem.grace / max(clock.stretch(before.period), clock.stretch(after.period))
                if after.begun > slack or not all(may_stand(problem, line, product, time - slack) for time in left):
                    yield _stands_idle(problem, index, number, product, before.period, sum(left) + after.begun)
                    break

    def line_rows(self, variables: LineVariables) -> None:
        """A period that a run leaves is full, unless the run begins there and may wait."""
        for run in variables.runs if variables.line.steady else ():
            (_wherever_it_pays if variables.exact else _where_it_is)(variables, run)

    def clock_rows(self, clock: ClockModel) -> None:
        for before, after in pairwise(clock.rows):
            run = clock.runs[before.line][before.run]
            if before[:2] == after[:2] and (goes_on := run.goes_on.get(before.period)) is not None:
                capacity = clock.problem.lines[before.line].capacity
                least = capacity[before.period] - _leeway(run, clock.stock.is_small)
                clock.model.row([*before.elapsed(2), (goes_on, -least)], lower=0)
                clock.model.row([(after.begins, 1), (goes_on, capacity[after.period])], upper=capacity[after.period])


def _stands_idle(problem: Problem, line: int, run: int, product: int, period: int, idle: float) -> Breach:
    where = f"{problem.lines[line].name}, {problem.period_name(period)}: the run of {problem.products[product].name}"
    wrong = f"stands idle for {figure(idle)} {problem.time_unit} before it goes on, but runs are to be steady"
    return Breach("steady run", f"{where} {wrong}.", line, run, period, product)


def _leeway(run: RunVariables, exact: bool) -> float:
    """What it may leave of a period. A model that is rounded afterwards needs that only beside a locked row."""
    whole = run.place.problem.whole_units and (exact or any(row.kept for row in run.rows))
    return run.place.rate.time_per_unit * (1 - RULE_SLACK) if whole else 0.0


def _where_it_is(variables: LineVariables, run: RunVariables) -> None:
    """It makes in the periods in which it does now. No row that is longer shrinks to a few minutes."""
    model, problem, lots = variables.model, variables.problem, run.place.run.lots
    now = {lot.period: lot.quantity for lot in lots if lot.quantity > NEGLIGIBLE} or {lots[-1].period: 0.0}
    first, last, least = min(now), max(now), few_minutes(problem) / run.place.rate.time_per_unit
    for row in run.rows:
        if not first <= row.period <= last:
            model.upper[row.quantity] = 0
        elif now.get(row.period, 0.0) >= least:
            model.lower[row.quantity] = least + (problem.whole_units and now[row.period] >= least + 1)
    for period in range(first, last):
        run.goes_on[period] = model.variable(1, 1)
        if period > first or not problem.timed:
            model.row_lower[variables.capacity_rows[period]] = variables.line.capacity[period] - _leeway(run, False)


def _wherever_it_pays(variables: LineVariables, run: RunVariables) -> None:
    model, capacity, pace = variables.model, variables.line.capacity, run.place.rate.time_per_unit
    rows = [row for row in run.rows if model.upper[row.quantity] > 0]
    begun: int | None = None
    for position, (row, following) in enumerate(pairwise(rows)):
        earlier, unfinished = begun, model.variable(0, 1, integer=True)
        begun = model.variable(int(run.place.opening.under_way), 1, integer=True)
        goes_on = run.goes_on[row.period] = model.variable(0, 1)
        model.row([(row.quantity, pace), (begun, -capacity[row.period])], upper=0)
        for later in rows[position + 1 :]:
            model.row([(later.quantity, pace), (unfinished, -capacity[later.period])], upper=0)
        model.row([(goes_on, 1), (begun, -1), (unfinished, -1)], lower=-1)
        if earlier is not None:
            model.row([(begun, 1), (earlier, -1)], lower=0)
        for period in range(row.period, following.period):
            least = max(capacity[period] - _leeway(run, True), 0.0)
            since = earlier if period == row.period and variables.problem.timed else begun
            if since is not None:
                model.row([*variables.work[period], (since, -least), (unfinished, -least)], -least, math.inf)
