"""The best quantities and purchases for a sequence of runs that stays as it is."""

import math
import time
from collections import Counter
from collections.abc import Sequence

from solver.changeovers import Opening, RunInPlace, openings
from solver.evaluation import Evaluation, evaluate
from solver.linear import Model, Solution
from solver.model.run import RowVariables, RunVariables
from solver.model.stock import StockModel
from solver.plan import Lot, Plan, Run, Runs
from solver.problem import Floats, Line, Problem
from solver.rules import RULES, close_stock
from solver.tolerances import LP_NOISE, ROUNDING, TINY

_PRECISE = {"primal_feasibility_tolerance": ROUNDING}
_EXACT_UP_TO = 100
"""Products × periods up to which whole-number choices are solved to the end."""


def fix_quantities(problem: Problem, plan: Plan, seconds: float = 10.0) -> Plan | None:
    """Keeps each line's order of runs, the period each begins in, and locked and frozen rows.

    None where no quantities make that valid, or none were found in time.
    """
    best = best_quantities(problem, plan.runs, seconds)
    return best.plan if best else None


def best_quantities(problem: Problem, runs: Runs, seconds: float, *, same_batches: bool = False) -> Evaluation | None:
    """With `same_batches`, runs with a lot multiple keep their total, which leaves a quick LP."""
    deadline = time.monotonic() + seconds
    best = _QuantityModel(problem, runs, early_changeovers=False).solve(deadline, same_batches)
    if not problem.strict_periods and time.monotonic() < deadline:
        # Time between two runs can go to the end of the first or to the changeover of the second, not to both.
        other = _QuantityModel(problem, best.plan.runs if best else runs, early_changeovers=True).solve(
            deadline, same_batches
        )
        if other and (best is None or other.beats(best)):
            return other
    return best


def ready_period(run: Run) -> int:
    """The period in which the run's changeover is complete."""
    producing = next((lot.period for lot in run.lots if lot.quantity > 0), run.lots[-1].period)
    return min(max((lot.period for lot in run.lots if lot.setup_time > 0), default=run.lots[0].period), producing)


class _QuantityModel:
    def __init__(self, problem: Problem, runs: Runs, *, early_changeovers: bool) -> None:
        self.problem, self.runs, self.early_changeovers = problem, runs, early_changeovers
        self.model = Model()
        self.stock = StockModel(self.model, problem)
        self.exact = problem.demand.size <= _EXACT_UP_TO
        self.possible = True
        self.batches: dict[int, float] = {}
        self.slots = [self._add_line(line, line_runs) for line, line_runs in zip(problem.lines, runs, strict=True)]
        close_stock(self.stock, range(len(problem.products)), may_be_short=True, exact=self.exact)

    def _add_line(self, line: Line, runs: Sequence[Run]) -> list[list[RowVariables]]:
        begun = list(openings(line, runs))
        if any(opening.changeover is None for opening in begun):
            self.possible = False
            return []
        work: list[list[tuple[int, float]]] = [[] for _ in line.capacity]
        slots = []
        for run, opening, periods in zip(runs, begun, self._periods_of(line, runs), strict=True):
            slots.append(self._add_run(line, run, opening, periods))
            for slot in slots[-1]:
                work[slot.period] += [(slot.setup_time, 1), (slot.quantity, line.rates[run.product].time_per_unit)]
        for terms, capacity in zip(work, line.capacity, strict=True):
            self.model.row(terms, upper=capacity)
        self.model.offset += line.idle_cost * sum(line.capacity)
        return slots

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
        for index, own in enumerate(periods):
            stretch(own, range(own[0], periods[index + 1][0] + 1 if index + 1 < len(runs) else len(line.capacity)))
        return periods

    def _add_run(self, line: Line, run: Run, opening: Opening, periods: list[int]) -> list[RowVariables]:
        model, rate, scales = self.model, line.rates[run.product], self.stock.scales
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
        for rule in RULES:
            rule.run_rows(variables)
        if variables.batches is not None and rate.lot_multiple:
            self.batches[variables.batches] = round(run.quantity / rate.lot_multiple)
        return variables.rows

    def solve(self, deadline: float, same_batches: bool) -> Evaluation | None:
        if not self.possible:
            return None
        if same_batches and self.batches:
            self.model = self.stock.model = self.model.with_fixed(self.batches)
            self.batches = {}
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
        evaluation = evaluate(self.problem, Plan(runs, self.stock.purchases(values)))
        return evaluation if evaluation.valid else None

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
