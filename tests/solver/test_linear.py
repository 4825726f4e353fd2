import math

import pytest

from solver.model.linear import Model
from solver.processes.runtime import load_cpp_runtime


def solve_with_error(monkeypatch, text):
    def fail(*_):
        raise RuntimeError(text)

    load_cpp_runtime()
    monkeypatch.setattr("ortools.math_opt.core.python.solver.solve", fail)
    model = Model()
    model.variable(cost=1)
    return model.solve()


def test_an_answer_that_highs_cannot_vouch_for_proves_nothing(monkeypatch):
    solution = solve_with_error(monkeypatch, "HighsModelStatus was Unknown [INTERNAL]")
    assert (solution.values, solution.bound, solution.finished) == (None, -math.inf, False)


def test_a_model_that_highs_fails_on_has_no_answer():
    model = Model()
    model.row([(model.variable(0, 1, 1), 1e18)], lower=1)
    solution = model.solve()
    assert (solution.values, solution.bound, solution.finished) == (None, -math.inf, False)


def test_any_other_solver_error_is_raised(monkeypatch):
    with pytest.raises(RuntimeError):
        solve_with_error(monkeypatch, "duplicate name")
