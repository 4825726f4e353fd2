"""A bound that a valid plan beats is never shown, and never passed over in silence."""

import math

import pytest

from solver import Options
from solver.best.bounds.relaxation import solve_confirmed
from solver.model.linear import Model, Solution
from solver.scoreboard import FALSE_BOUND, Scoreboard
from tests.solver.plants import line, plan, plant, product, run

PROBLEM = plant([product(0, 4, holding_cost=1)], line([10, 10]))
EARLY, LATE, NONE = (plan(PROBLEM, runs) for runs in ([run(0, (0, 0, 4))], [run(0, (0, 0, 1), (1, 0, 3))], []))
"""They cost 4 and 1, and the last is 4 short."""


def board_after(*events):
    board = Scoreboard(PROBLEM, Options(), None, None)
    for event in events:
        board.prove(*event) if isinstance(event, tuple) else board.offer(event)
    return board


@pytest.mark.parametrize(
    "events",
    [
        (EARLY, (0.5, 0), (5, 0)),
        (EARLY, (2, 0), LATE),
        (EARLY, (math.inf, 0)),
        (LATE, (1, 4), NONE),
    ],
)
def test_a_false_bound_is_logged_and_withdraws_the_gap(events, false_bounds):
    board = board_after(*events)
    board.prove(0.5)
    result = board.result()
    assert (result.bound, result.gap, result.status, result.warnings) == (None, None, "stopped", (FALSE_BOUND,))
    assert false_bounds.pop().startswith("False bound")


def test_so_does_a_false_least_shortage(false_bounds):
    board = board_after(NONE)
    board.prove_short(4)
    assert board.shortage_settled
    board.offer(plan(PROBLEM, [run(0, (1, 0, 3))]))
    assert not board.shortage_settled and board.warnings == [FALSE_BOUND] and false_bounds.pop()


def test_a_plan_that_is_more_short_says_nothing_against_a_bound():
    result = board_after(NONE, (1, 0), LATE).result()
    assert (result.bound, result.status, result.warnings) == (1, "optimal", ())


@pytest.mark.parametrize("false", [Solution(None, math.inf, math.inf, True), Solution(None, 5, 5, True)])
def test_an_optimum_that_presolve_got_wrong_is_put_right(false, monkeypatch):
    solve, reported = Model.solve, []

    def with_faulty_presolve(model, seconds, *, settings, on_bound=None, **options):
        if settings.get("presolve") == "off":
            return solve(model, seconds, settings=settings, **options)
        on_bound(5)
        return false

    model = Model()
    model.row([(model.variable(cost=1, integer=True), 2)], lower=5)
    monkeypatch.setattr(Model, "solve", with_faulty_presolve)
    solution = solve_confirmed(model, 60, 0, None, reported.append, {})
    assert (solution.objective, solution.bound, solution.finished) == (3, 3, True)
    assert max(reported) < 5 * (1 - Options().gap)
