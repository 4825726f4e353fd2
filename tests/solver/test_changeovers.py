from dataclasses import replace

import pytest

from solver import Changeover, Plan, evaluate
from solver.scheduling.changeovers import fit_changeovers
from tests.solver.brute_force import optimum
from tests.solver.plants import line, plant, product, random_problem, run


def fitted(*runs, setup_time=4, capacity=(10, 10, 10), strict=False, **fields):
    problem = plant([product(0, 0, 0)] * 3, line(capacity, setup_time, starting_product=0, **fields))
    return fit_changeovers(replace(problem, strict_periods=strict), problem.lines[0], runs)


def test_setup_times_follow_the_new_order_and_locks_stay():
    runs = run(0, (0, 4, 2)), run(1, (0, 0, 3, True), (1, 4, 1))
    assert fitted(*runs) == (run(0, (0, 0, 2)), run(1, (0, 4, 3, True), (1, 0, 1)))


def test_what_does_not_fit_moves_into_the_period_before_unless_periods_are_strict():
    assert fitted(run(1, (1, 0, 9))) == (run(1, (0, 3, 0), (1, 1, 9)),)
    assert fitted(run(1, (1, 0, 9)), strict=True) == (run(1, (1, 4, 9)),)


def test_a_long_changeover_fills_the_free_time_since_the_run_before():
    runs = run(0, (0, 0, 6)), run(1, (2, 0, 8))
    assert fitted(*runs, setup_time=15)[1] == run(1, (0, 3, 0), (1, 10, 0), (2, 2, 8))


def test_a_periods_first_changeover_makes_room_for_its_second():
    assert fitted(run(1, (1, 0, 2)), run(2, (1, 0, 3))) == (run(1, (0, 3, 0), (1, 1, 2)), run(2, (1, 4, 3)))


def test_a_restart_does_not_move_back_over_the_shutdown():
    assert fitted(run(0, (2, 0, 9)), capacity=(10, 0, 10), restart=Changeover(3, 0)) == (run(0, (2, 3, 9)),)


@pytest.mark.parametrize("seed", range(16))
def test_refitting_a_valid_plan_keeps_it_valid(seed):
    problem = random_problem(seed, plant_rules=seed % 2 == 1)
    best = optimum(problem).plan
    runs = tuple(fit_changeovers(problem, *pair) for pair in zip(problem.lines, best.runs, strict=True))
    assert evaluate(problem, Plan(runs, best.external)).breaches == ()
