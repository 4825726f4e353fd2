"""The best quantities and purchases for a sequence of runs that stays as it is."""

import math
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import cycle, islice

from solver.evaluation import Evaluation, best_of, evaluate
from solver.model.clock import ClockModel
from solver.model.linear import Model, Solution
from solver.model.run import LineVariables, RowVariables, RunVariables
from solver.model.stock import StockModel, Work
from solver.plan import Lot, Plan, Run, Runs, Starts, quantities_made
from solver.problem import Floats, Line, Problem
from solver.rules import RULES, close_stock
from solver.scheduling.changeovers import Opening, RunInPlace, openings, ready_period
from solver.scheduling.fitting import earliest_starts, fitted, without_starved_runs
from solver.scheduling.forward_pass import Policy
from solver.scheduling.machines import whole_rate
from solver.scheduling.supply import rounded_purchases
from solver.scheduling.timetable import Timetable
from solver.tolerances import LP_NOISE, NEGLIGIBLE, ROUNDING, RULE_SLACK, TINY

_PRECISE = {"primal_feasibility_tolerance": ROUNDING}
_FREE_ORDER_UP_TO = 16
"""Rows up to which it is also decided anew which has a crew or a component first."""
_QUICKLY_FITTED = 1200
"""Rows that one forward pass takes a few tenths of a second for."""
_MOST_RETIMINGS = 8
_WORTH_RETIMING, _LATER_GAIN = 0.001, 0.01
_LOST_IN_FITTING = 0.0005
_MOST_ROOM = 0.01
_WAIVER = 2.0
"""What a unit costs that a run lacks of its min lot, against one that is short."""


def fix_quantities(problem: Problem, plan: Plan, seconds: float = 10.0) -> Plan | None:
    """Keeps each line's order of runs, the period each begins in, and locked and frozen rows.

    None where no quantities make that valid, or none were found in time.
    """
    best = best_quantities(problem, plan, seconds)
    return best.plan if best else None


def best_quantities(
    problem: Problem, plan: Plan, seconds: float, *, same_batches: bool = False, most_unmet: Floats | None = None
) -> Evaluation | None:
    """With `same_batches`, runs with a lot multiple keep their total, which leaves a quick LP.

    `most_unmet` is as in `StockModel.limit_unmet`. Fitting to the clock may pass it.
    """
    problem, deadline = problem.working(plan.shifts), time.monotonic() + seconds

    def solved(plan: Plan, *, whole_lines: bool = True) -> Evaluation | None:
        best = None
        # Time between two runs can go to the end of the first or to the changeover of the second, not to both.
        for early_changeovers in [False] if problem.strict_periods else [False, True]:
            if not early_changeovers or time.monotonic() < deadline:
                model = _QuantityModel(problem, plan, early_changeovers, whole_lines=whole_lines)
                model.stock.limit_unmet(most_unmet)
                found = model.solve(deadline, same_batches)
                plan = found or plan
                best = best_of(best, made_to_fit(problem, found) if found else None)
        return best

    best = solved(plan)
    if problem.has_run_rules and not evaluate(problem, plan).valid:
        # Where runs must be parted, and where the cleanings belong, shows only once there are quantities.
        rough = solved(plan, whole_lines=False)
        best = best_of(best, rough, solved(rough.plan) if rough else None)
    if best and problem.timed and most_unmet is None:
        return retimed(best, deadline - time.monotonic(), same_batches=same_batches)
    return best


def is_slow_to_fit(problem: Problem, plan: Plan) -> bool:
    return problem.timed and sum(len(run.lots) for runs in plan.runs for run in runs) > _QUICKLY_FITTED


def made_to_fit(problem: Problem, plan: Plan, going_on: Callable[[], bool] = lambda: True) -> Evaluation | None:
    """The plan if it is valid, or else the best way to delay, trim and round it until it is, while `going_on`."""
    evaluation = evaluate(problem, plan)
    runnable = all(breach.rule not in ("cannot make", "order", "negative", "shift") for breach in evaluation.breaches)
    if evaluation.valid or not runnable:
        return best_of(evaluation)
    policies = [Policy()]
    if problem.timed and not is_slow_to_fit(problem, plan):
        policies += [Policy(patient=False), Policy(keeps_starts=True)] if plan.starts else [Policy(patient=False)]
    best = None
    for policy in policies:
        best = best_of(best, evaluate(problem, fitted(problem, plan, policy, going_on)))
        if (best and is_as_good(best, evaluation, _LOST_IN_FITTING)) or not going_on():
            break
    return best


def is_as_good(fitting: Evaluation, plan: Evaluation, margin: float) -> bool:
    """Making it fit has added no shortage, and at most that share to the cost."""
    return fitting.shortage <= plan.shortage + NEGLIGIBLE and fitting.cost <= plan.cost * (1 + margin)


def supplied(plan: Evaluation, seconds: float) -> Plan | None:
    """For a plan whose rows use components too soon: the best quantities that the order of its rows can supply.

    A run that cannot get its min lot is left out. The forward pass would instead keep its line waiting.
    """
    problem = plan.problem
    model = _QuantityModel(problem, plan.plan, False, plan.timetable, waives_lots=True)
    found = model.solve(time.monotonic() + seconds, same_batches=True)
    return found and without_starved_runs(problem, found)


def retimed(
    best: Evaluation,
    seconds: float,
    *,
    same_batches: bool = False,
    on_better: Callable[[Evaluation], None] | None = None,
    most_unmet: Floats | None = None,
    to_beat: float = math.inf,
    rounds: int = _MOST_RETIMINGS,
) -> Evaluation:
    """Sets quantities and starts together, for as long as that pays, and the cost may still fall below `to_beat`.

    Keeping to `most_unmet` may cost more.
    """
    deadline, problem = time.monotonic() + seconds, best.problem
    unlimited = None if most_unmet is None else best
    for early_changeovers in islice(cycle((False, True)), rounds):
        began, before = time.monotonic(), best
        if began < deadline:
            model = _QuantityModel(problem, best.plan, early_changeovers and not problem.strict_periods, best.timetable)
            model.stock.limit_unmet(most_unmet)
            found = model.solve(deadline, same_batches)
            best = best_of(None if best is unlimited else best, made_to_fit(problem, found) if found else None) or best
        if on_better and best is not before:
            on_better(best)
        paid = best.cost < before.cost * (1 - _WORTH_RETIMING) or best.shortage < before.shortage
        hopeless = best.cost - max(before.cost - best.cost, _LATER_GAIN * best.cost) > to_beat
        if hopeless or (early_changeovers and not paid) or 2 * time.monotonic() - began > deadline:
            break
    # Nobody should wait for no reason.
    prompt = evaluate(problem, replace(best.plan, starts=earliest_starts(problem, best.plan)))
    return prompt if prompt.valid else best


class _QuantityModel:
    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        early_changeovers: bool,
        timetable: Timetable | None = None,
        *,
        whole_lines: bool = True,
        waives_lots: bool = False,
    ) -> None:
        """Without `whole_lines`, it leaves out the rules that span several runs."""
        self.waives_lots = waives_lots
        self.problem, self.plan, self.runs, self.early_changeovers = problem, plan, plan.runs, early_changeovers
        self.model = Model()
        self.stock = StockModel(self.model, problem)
        self.exact = self.stock.is_small
        self.possible = True
        self.batches: dict[int, float] = {}
        self.whole_lines = whole_lines
        self.lines = [self._add_line(index, line_runs) for index, line_runs in enumerate(plan.runs)]
        self.slots = [[run.rows for run in line.runs] for line in self.lines]
        for line in self.lines if whole_lines and self.possible else ():
            for rule in RULES:
                rule.line_rows(line)
        close_stock(self.stock, range(len(problem.products)), may_be_short=True, exact=self.exact)
        self.clock = None
        if timetable and self.possible:
            few = sum(len(rows) for line in self.slots for rows in line) <= _FREE_ORDER_UP_TO
            self.clock = ClockModel(self.stock, timetable, [line.runs for line in self.lines], self.exact and few)
            for rule in RULES:
                rule.clock_rows(self.clock)

    def _add_line(self, index: int, runs: Sequence[Run]) -> LineVariables:
        line = self.problem.lines[index]
        work: list[list[tuple[int, float]]] = [[] for _ in line.capacity]
        variables = LineVariables(self.model, self.problem, line, [], work, [], self.exact)
        begun = list(openings(line, runs))
        if any(opening.changeover is None for opening in begun):
            self.possible = False
            return variables
        for run, opening, periods in zip(runs, begun, self._periods_of(line, runs), strict=True):
            variables.runs.append(self._add_run(line, run, opening, periods))
            for period, setup_time, quantity, _ in variables.runs[-1].rows:
                work[period] += [(setup_time, 1), (quantity, line.rates[run.product].time_per_unit)]
                for changing, term in (
                    zip((True, False), work[period][-2:], strict=True) if self.problem.resources else ()
                ):
                    self.stock.work.append(Work(index, period, run.product, changing, *term))
        for terms, capacity in zip(work, line.capacity, strict=True):
            variables.capacity_rows.append(row := self.model.row(terms, upper=capacity))
            variables.rounding_time[row] = sum(pace for _, pace in terms[1::2])
        self.model.offset += line.idle_cost * sum(line.capacity)
        return variables

    def _periods_of(self, line: Line, runs: Sequence[Run]) -> list[list[int]]:
        """Each run's own periods, and those up to the next run where the line may have one more row."""
        rows = Counter(lot.period for run in runs for lot in run.lots)
        periods = [[lot.period for lot in run.lots] for run in runs]

        def stretch(own: list[int], further: range) -> None:
            for period in further:
                if period in line.shutdowns:
                    break
                has_room = line.capacity[period] > 0 and rows[period] < (line.max_lots or math.inf)
                if has_room and period >= self.problem.frozen_periods and period not in own:
                    rows[period] += 1
                    own.append(period)
            own.sort()

        if self.early_changeovers:
            for index, own in enumerate(periods):
                stretch(own, range(own[0] - 1, (periods[index - 1][-1] if index else 0) - 1, -1))
        # Without binary variables, a steady run makes only where it does now.
        for index, own in enumerate(periods) if self.exact or not (line.steady and self.whole_lines) else ():
            stretch(own, range(own[0], periods[index + 1][0] + 1 if index + 1 < len(runs) else len(line.capacity)))
        return periods

    def _add_run(self, line: Line, run: Run, opening: Opening, periods: list[int]) -> RunVariables:
        model, rate, scales = self.model, whole_rate(self.problem, line.rates[run.product]), self.stock.scales
        unit = float(scales.quantity[run.product])
        ready = periods[0] if self.problem.strict_periods else ready_period(run)
        kept = {lot.period: lot for lot in run.lots if lot.locked or lot.period < self.problem.frozen_periods}
        variables = RunVariables(model, RunInPlace(self.problem, line, rate, run, opening), [])
        for period in periods:
            setup_time = model.variable(0, math.inf if period <= ready else 0, unit=scales.time)
            quantity = model.variable(0, math.inf if period >= ready else 0, rate.unit_cost, unit=unit)
            if period in kept:
                model.equal([(quantity, 1)], kept[period].quantity)
                if period < self.problem.frozen_periods:
                    model.equal([(setup_time, 1)], kept[period].setup_time)
            self.stock.supply[run.product, period].append(quantity)
            variables.rows.append(RowVariables(period, setup_time, quantity, kept.get(period)))
        if self.waives_lots and not kept:
            variables.waived = [(model.variable(0, math.inf, _WAIVER * scales.short_price, unit=unit), 1.0)]
        for rule in RULES:
            rule.run_rows(variables)
        if variables.batches is not None and rate.lot_multiple:
            self.batches[variables.batches] = round(run.quantity / rate.lot_multiple)
        return variables

    def solve(self, deadline: float, same_batches: bool) -> Plan | None:
        if not self.possible:
            return None
        if same_batches and self.batches:
            self.model = self.stock.model = self.model.with_fixed(self.batches)
            self.batches = {}
        if self.problem.whole_units and not self.exact:
            whole = self.model
            self.model = self.stock.model = self._with_room_to_round()
            if plan := self._best_plan(deadline):
                return plan
            self.model = self.stock.model = whole
        return self._best_plan(deadline)

    def _with_room_to_round(self) -> Model:
        """Leaves the space that rounding up takes, and the time if that is a small part of what there is."""
        model, stock = self.model.copy(), self.stock
        kept = {row.period for line in self.slots for rows in line for row in rows if row.kept}
        for line in self.lines:
            for row in line.rounding_time.keys() - {line.capacity_rows[period] for period in kept}:
                model.row_upper[row] -= min(line.rounding_time[row], _MOST_ROOM * model.row_upper[row])
                model.row_lower[row] = min(model.row_lower[row], model.row_upper[row])
        for cell, variable in stock.stock.items():
            model.upper[variable] = float(self.problem.stock_limit[cell])
        for period, row in stock.storage_rows.items():
            model.row_upper[row] = float(self.problem.storage_room[period])
        return model

    def _best_plan(self, deadline: float) -> Plan | None:
        self.stock.price_shortage(self.stock.scales.short_price)
        values = self._solve(self.model, deadline).values
        if values is not None and self.stock.shortage(values) > LP_NOISE:
            # No price is sure to put shortage before cost.
            least = self._solve(self.stock.count_only_shortage(self.model), deadline)
            if least.objective < self.stock.shortage(values) * (1 - ROUNDING):
                self.stock.limit_shortage(least.objective)
                self.stock.price_shortage(0)
                cheapest = self._solve(self.model, deadline).values
                if cheapest is None and least.values is not None:
                    cheapest = self._solve(self.model.with_integers_fixed(least.values), deadline + 1).values
                values = values if cheapest is None else cheapest
        if values is None:
            return None
        runs = tuple(self._line_runs(index, values) for index in range(len(self.runs)))
        bought = rounded_purchases(self.problem, quantities_made(self.problem, runs), self.stock.purchases(values))
        return replace(self.plan, runs=runs, external=bought, starts=self._starts(runs, values))

    def _starts(self, runs: Runs, values: Floats) -> Starts | None:
        if self.clock is None:
            return None
        clocks = self.clock.clocks
        times = {
            row[:3]: clocks[row.line].time(row.period, values[row.begins], starting=True) for row in self.clock.rows
        }
        starts = []
        for line, (own, before) in enumerate(zip(runs, self.runs, strict=True)):
            numbered = enumerate(own, len(before) - len(own))
            starts.append(tuple(times[line, number, lot.period] for number, run in numbered for lot in run.lots))
        return tuple(starts)

    def _solve(self, model: Model, deadline: float) -> Solution:
        if any(model.integer):
            whole = model.solve(
                0.7 * (deadline - time.monotonic()), gap=ROUNDING if self.exact else 5e-4, hint=self.batches
            )
            if whole.values is None:
                return whole
            model = model.with_integers_fixed(whole.values)
        return model.solve(deadline - time.monotonic(), settings=_PRECISE)

    def _line_runs(self, index: int, values: Floats) -> tuple[Run, ...]:
        runs, scales = [], self.stock.scales
        for run, slots in zip(self.runs[index], self.slots[index], strict=True):
            lots = []
            for period, setup_variable, quantity_variable, kept in slots:
                setup_time = _tidy(values[setup_variable], scales.time)
                quantity = _tidy(values[quantity_variable], scales.quantity[run.product])
                if self.problem.whole_units and abs(quantity - round(quantity)) < RULE_SLACK:
                    quantity = float(round(quantity))
                if kept:
                    lots.append(kept if period < self.problem.frozen_periods else kept._replace(setup_time=setup_time))
                elif setup_time or quantity:
                    lots.append(Lot(period, setup_time, quantity))
            runs.append(Run(run.product, tuple(lots)))
        # A run under way that makes nothing is no run, unless the next is to be a new run of the same product.
        under_way = bool(runs) and next(openings(self.problem.lines[index], self.runs[index])).under_way
        skip = int(under_way and not runs[0].lots and all(run.product != runs[0].product for run in runs[1:2]))
        return tuple(map(_with_a_row, runs[skip:], self.runs[index][skip:]))


def _with_a_row(run: Run, before: Run) -> Run:
    """A run that does nothing still changes the setup, so it keeps its first row."""
    return run if run.lots else Run(run.product, (Lot(before.lots[0].period, 0.0, 0.0),))


def _tidy(value: float, unit: float) -> float:
    """Drops the solver's noise, so that 500 is not shown as 499.99999999997."""
    return float(f"{value:.13g}") if value > 10 * TINY * unit else 0.0
