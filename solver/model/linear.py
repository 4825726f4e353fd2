"""The one adapter to OR-Tools: linear and mixed-integer models in, values and a proven bound out.

Models go to MathOpt as protos, because building them from its Python objects is many times slower.
"""

import copy
import logging
import math
import re
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from solver.problem import Floats, Ints
from solver.processes.runtime import load_cpp_runtime
from solver.tolerances import LP_NOISE, NEGLIGIBLE

Terms = Iterable[tuple[int, float]]
"""(variable, coefficient); a variable may come more than once."""
Sum = list[tuple[int, float]]
Engine = Literal["highs", "scip", "glop"]

# A row of HiGHS's branch-and-bound log: ... explored%  bound  solution  gap ...
_HIGHS_PROGRESS = re.compile(r"\d%\s+(-?[\d.]+(?:e[+-]?\d+)?)\s+(?:inf|-?[\d.]+(?:e[+-]?\d+)?)\s")
_HIGHS_FAILED = re.compile(r"HighsStatus: kError|HighsModelStatus was (Unknown|\w+Error)")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Solution:
    values: Floats | None
    """None where no feasible point was found."""
    objective: float
    bound: float
    """Proven; +inf where the model is infeasible, -inf where nothing is known."""
    finished: bool
    """The gap was reached or infeasibility proven, before any limit."""
    duals: Floats | None = None


class Model:
    """Minimises. Variables and rows are numbered in the order they are added."""

    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.cost: list[float] = []
        self.integer: list[bool] = []
        self.unit: list[float] = []
        self.offset = 0.0
        self.cost_unit = 1.0
        """A cost of ordinary size. The solver sees costs and variables in their units, whatever the data's are."""
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self._terms: list[tuple[int, float]] = []
        self._row_ends: list[int] = []

    def variable(
        self,
        lower: float = 0.0,
        upper: float = math.inf,
        cost: float = 0.0,
        *,
        integer: bool = False,
        unit: float = 1.0,
    ) -> int:
        self.unit.append(unit)
        self.lower.append(lower)
        self.upper.append(upper)
        self.cost.append(cost)
        self.integer.append(integer)
        return len(self.cost) - 1

    def row(self, terms: Terms, lower: float = -math.inf, upper: float = math.inf) -> int:
        self._terms.extend(terms)
        self._row_ends.append(len(self._terms))
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self._row_ends) - 1

    def equal(self, terms: Terms, value: float = 0.0) -> int:
        return self.row(terms, value, value)

    def make_integer(self, variable: int) -> None:
        self.integer[variable], self.unit[variable] = True, 1.0

    def charge(self, terms: Terms, price: float) -> None:
        for variable, coefficient in terms if price else ():
            self.cost[variable] += price * coefficient

    def entries(self) -> tuple[Ints, Ints, Floats]:
        """Row, variable and coefficient of each cell that is not 0, row by row."""
        variables, values = zip(*self._terms, strict=True)
        rows = np.repeat(np.arange(len(self._row_ends)), np.diff([0, *self._row_ends]))
        cells, owner = np.unique(rows * len(self.cost) + np.array(variables), return_inverse=True)
        totals = np.bincount(owner, weights=values)
        rows, columns = np.divmod(cells[totals != 0], len(self.cost))
        return rows, columns, totals[totals != 0]

    def copy(self) -> "Model":
        twin = copy.copy(self)
        for name in ("lower", "upper", "cost", "integer", "unit", "row_lower", "row_upper", "_terms", "_row_ends"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def with_objective(self, costs: Mapping[int, float], cost_unit: float) -> "Model":
        twin = self.copy()
        twin.cost = [costs.get(variable, 0.0) for variable in range(len(self.cost))]
        twin.offset, twin.cost_unit = 0.0, cost_unit
        return twin

    def with_fixed(self, values: Mapping[int, float]) -> "Model":
        twin = self.copy()
        for variable, value in values.items():
            twin.lower[variable] = twin.upper[variable] = value
            twin.integer[variable] = False
        return twin

    def with_integers_fixed(self, values: Floats) -> "Model":
        return self.with_fixed(
            {variable: round(values[variable]) for variable in np.flatnonzero(self.integer).tolist()}
        )

    def solve(
        self,
        seconds: float = math.inf,
        *,
        engine: Engine = "highs",
        gap: float = NEGLIGIBLE,
        relaxed: bool = False,
        hint: Mapping[int, float] | None = None,
        seed: int = 0,
        settings: Mapping[str, bool | int | float | str] | None = None,
        on_bound: Callable[[float], None] | None = None,
        on_solution: Callable[[Floats], None] | None = None,
    ) -> Solution:
        """Solves on one core. `settings` and `on_bound` are HiGHS's; only SCIP calls `on_solution`."""
        if not self.cost:
            return Solution(np.zeros(0), self.offset, self.offset, finished=True)
        if hint and on_bound and len(hint) < len(self.cost):
            # HiGHS would complete the hint in a search of its own, and log that search's bound like the real one.
            began = time.monotonic()
            completed = self.with_fixed(hint).solve(seconds / 4, gap=gap).values
            hint = None if completed is None else dict(enumerate(completed.tolist()))
            seconds -= time.monotonic() - began
        load_cpp_runtime()
        from ortools.math_opt import callback_pb2, model_parameters_pb2, parameters_pb2
        from ortools.math_opt.core.python import solver

        mixed = not relaxed and any(self.integer)
        per_model = model_parameters_pb2.ModelSolveParametersProto()
        if hint:
            vector = per_model.solution_hints.add().variable_values
            vector.ids.extend(sorted(hint))
            vector.values.extend(hint[variable] / self.unit[variable] for variable in sorted(hint))
        registration = callback_pb2.CallbackRegistrationProto()
        if on_solution:
            registration.request_registration.append(callback_pb2.CALLBACK_EVENT_MIP_SOLUTION)

        def read_log(lines: list[str]) -> None:
            for line in lines:
                if on_bound and (match := _HIGHS_PROGRESS.search(line)):
                    bound = float(match[1]) * self.cost_unit
                    on_bound(bound - LP_NOISE * abs(bound))  # the log rounds

        def read_solution(data: Any) -> Any:
            if on_solution:
                on_solution(_dense(data.primal_solution_vector, len(self.cost)) * self.unit)
            return callback_pb2.CallbackResultProto()

        kinds = {
            "highs": parameters_pb2.SOLVER_TYPE_HIGHS,
            "scip": parameters_pb2.SOLVER_TYPE_GSCIP,
            "glop": parameters_pb2.SOLVER_TYPE_GLOP,
        }
        proto, row_units = self._proto(mixed)
        try:
            result = solver.solve(
                proto,
                kinds[engine],
                parameters_pb2.SolverInitializerProto(),
                _parameters(engine, seconds, gap if mixed else None, seed, settings or {}),
                per_model,
                read_log if on_bound else None,
                registration,
                read_solution if on_solution else None,
                None,
            )
        except Exception as error:
            # MathOpt raises where HiGHS fails, or cannot vouch for its answer. Any other error is a fault in the model.
            if not _HIGHS_FAILED.search(str(error)):
                raise
            _log.info("HiGHS gave no answer: %s", error)
            return Solution(None, math.inf, -math.inf, finished=False)
        return self._solution(result, mixed, row_units)

    def _proto(self, mixed: bool) -> tuple[Any, Floats]:
        from ortools.math_opt import model_pb2

        proto = model_pb2.ModelProto()
        count, unit, row_units = len(self.cost), np.array(self.unit), np.ones(len(self._row_ends))
        proto.variables.ids.extend(range(count))
        proto.variables.lower_bounds.extend((self.lower / unit).tolist())
        proto.variables.upper_bounds.extend((self.upper / unit).tolist())
        proto.variables.integers.extend(self.integer if mixed else [False] * count)
        proto.objective.offset = self.offset / self.cost_unit
        proto.objective.linear_coefficients.ids.extend(range(count))
        proto.objective.linear_coefficients.values.extend((np.array(self.cost) * unit / self.cost_unit).tolist())
        if self._terms:
            rows, columns, totals = self.entries()
            totals = totals * unit[columns]
            # A row is measured in the largest of its terms that has a unit.
            largest = np.zeros_like(row_units)
            np.maximum.at(largest, rows, np.abs(totals) * (unit[columns] != 1))
            row_units = 2 ** np.round(np.log2(np.where(largest > 0, largest, 1)))
            proto.linear_constraint_matrix.row_ids.extend(rows.tolist())
            proto.linear_constraint_matrix.column_ids.extend(columns.tolist())
            proto.linear_constraint_matrix.coefficients.extend((totals / row_units[rows]).tolist())
        proto.linear_constraints.ids.extend(range(len(self._row_ends)))
        proto.linear_constraints.lower_bounds.extend((self.row_lower / row_units).tolist())
        proto.linear_constraints.upper_bounds.extend((self.row_upper / row_units).tolist())
        return proto, row_units

    def _solution(self, result: Any, mixed: bool, row_units: Floats) -> Solution:
        from ortools.math_opt import result_pb2, solution_pb2

        reason = result.termination.reason
        if reason == result_pb2.TERMINATION_REASON_INFEASIBLE:
            return Solution(None, math.inf, math.inf, finished=True)
        optimal = reason == result_pb2.TERMINATION_REASON_OPTIMAL
        limited = reason in (result_pb2.TERMINATION_REASON_FEASIBLE, result_pb2.TERMINATION_REASON_NO_SOLUTION_FOUND)
        bound = -math.inf
        if mixed and (optimal or limited):
            bound = result.termination.objective_bounds.dual_bound * self.cost_unit
        for found in result.solutions:
            primal = found.primal_solution
            if found.HasField("primal_solution") and primal.feasibility_status == solution_pb2.SOLUTION_STATUS_FEASIBLE:
                values = _dense(primal.variable_values, len(self.cost)) * self.unit
                objective, duals = primal.objective_value * self.cost_unit, None
                if optimal and not mixed:
                    bound = objective
                    duals = _dense(found.dual_solution.dual_values, len(row_units)) * self.cost_unit / row_units
                return Solution(values, objective, bound, optimal, duals)
        return Solution(None, math.inf, bound, finished=False)


def term(variable: int | None, coefficient: float) -> Sum:
    """Nothing, where the model has no such variable."""
    return [] if variable is None else [(variable, coefficient)]


def scaled(terms: Sum, factor: float) -> Sum:
    return [(variable, coefficient * factor) for variable, coefficient in terms]


def _parameters(engine: Engine, seconds: float, gap: float | None, seed: int, settings: Mapping[str, Any]) -> Any:
    from ortools.math_opt import parameters_pb2

    parameters = parameters_pb2.SolveParametersProto(random_seed=seed % 2**31)
    if math.isfinite(seconds):
        parameters.time_limit.FromMilliseconds(max(round(seconds * 1000), 1))
    if gap is not None:
        parameters.relative_gap_tolerance = gap
    if engine == "highs":
        highs = parameters.highs
        by_type: dict[type, Any] = {
            bool: highs.bool_options,
            int: highs.int_options,
            float: highs.double_options,
            str: highs.string_options,
        }
        for name, value in {"threads": 1, **settings}.items():
            next(options for kind, options in by_type.items() if isinstance(value, kind))[name] = value
    return parameters


def _dense(vector: Any, size: int) -> Floats:
    values = np.zeros(size)
    values[list(vector.ids)] = list(vector.values)
    return values
