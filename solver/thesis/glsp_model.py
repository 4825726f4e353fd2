"""GLSP as printed (3.1 to 3.11), with external supply. It is the baseline, so nothing here strengthens it."""

from solver.model.linear import Model
from solver.problem import Floats, Line, Problem
from solver.thesis.pattern import Pattern, State, micro_periods, states
from solver.thesis.stock_rows import StockRows

_Setups = dict[State, int]
"""One micro-period's variable for each state."""


def changeover_variables(problem: Problem) -> int:
    """The count that decides the model's size."""
    return sum(len(line.rates) ** 2 * micro_periods(line) for line in problem.lines) * len(problem.periods)


class GlspModel:
    """With several lines, each has its own micro-periods and all share the stock balance."""

    def __init__(self, problem: Problem) -> None:
        self.model = Model()
        self.rows = StockRows(self.model, problem)
        self._setups = [self._add_line(line) for line in problem.lines]
        self.rows.balance()
        self.rows.limit_storage()

    def patterns(self, values: Floats) -> list[Pattern]:
        def chosen(setups: _Setups) -> State:
            return max(setups, key=lambda state: values[setups[state]])

        return [tuple(tuple(map(chosen, period)) for period in line) for line in self._setups]

    def _add_line(self, line: Line) -> list[list[_Setups]]:
        starts = {state: float(state == line.starting_product) for state in states(line)}
        before = {state: self.model.variable(value, value) for state, value in starts.items()}
        by_period: list[list[_Setups]] = []
        for period, capacity in enumerate(line.capacity):
            by_period.append([])
            time_used = []
            for _ in range(micro_periods(line)):
                setups = self._one_setup(line)
                time_used += self._production(line, period, before, setups)
                time_used += self._changeovers(line, before, setups)
                by_period[-1].append(setups)
                before = setups
            self.model.row(time_used, upper=capacity)  # 3.3
        return by_period

    def _one_setup(self, line: Line) -> _Setups:
        setups = {state: self.model.variable(upper=1, integer=True) for state in states(line)}
        self.model.equal([(setup, 1.0) for setup in setups.values()], 1)  # 3.6
        return setups

    def _production(self, line: Line, period: int, before: _Setups, setups: _Setups) -> list[tuple[int, float]]:
        """Returns the time that it takes."""
        time_used = []
        for product, rate in line.rates.items():
            quantity, setup = self.model.variable(cost=rate.unit_cost), setups[product]
            self.model.row([(quantity, 1.0), (setup, -line.capacity[period] / rate.time_per_unit)], upper=0)  # 3.4
            self.model.row([(quantity, 1.0), (setup, -rate.min_lot), (before[product], rate.min_lot)], lower=0)  # 3.5
            self.rows.made[product, period].append((quantity, 1.0))
            time_used.append((quantity, rate.time_per_unit))
        return time_used

    def _changeovers(self, line: Line, before: _Setups, setups: _Setups) -> list[tuple[int, float]]:
        """Returns the time that they take."""
        time_used = []
        for source, was in before.items():
            for target, now in setups.items():
                if source == target:
                    continue
                changeover = line.changeover(source, target) if target is not None and target in line.rates else None
                terms = [(was, 1.0), (now, 1.0)]
                if changeover is not None:
                    happens = self.model.variable(upper=1, cost=changeover.cost, integer=True)
                    terms.append((happens, -1.0))
                    time_used.append((happens, changeover.time))
                self.model.row(terms, upper=1)  # 3.7
        return time_used
