import pytest

from lotline.comparing.plans import Move, Place, compare, what_moved
from solver import evaluate
from tests.solver.plants import line, plan, plant, product, run

PROBLEM = plant([product(4, 0, 0, backlog_cost=1), product(0, 0, 6)], line([10, 10, 20], 1, 5))
ON_TIME = evaluate(PROBLEM, plan(PROBLEM, [run(0, (0, 0, 4)), run(1, (2, 1, 6))]))
LATE = evaluate(PROBLEM, plan(PROBLEM, [run(0, (0, 0, 1), (2, 0, 3)), run(1, (2, 1, 5))]))


def test_figures_count_a_late_unit_once_however_long_it_is_owed():
    figures = {figure.name: (figure.left, figure.right) for figure in compare(ON_TIME, LATE)}
    assert figures["Total"] == (5, 11)
    assert figures["Units late"] == (0, 3)
    assert figures["On time, % of demand"] == (100, 60)
    assert figures["Line 1"] == pytest.approx((28, 25))


def test_moved_and_dropped_quantities_are_told_apart():
    assert what_moved(ON_TIME, LATE) == [
        Move("A", 3, Place("Line 1", 0), Place("Line 1", 2)),
        Move("B", 1, Place("Line 1", 2), None),
    ]
