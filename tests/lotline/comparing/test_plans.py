import pytest

from lotline.comparing.moves import what_moved
from lotline.comparing.plans import compare
from lotline.floor.words import ChangeWords
from solver import evaluate
from solver.reporting.run_ids import identified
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


def test_what_moved_is_told_in_whole_runs():
    told = [(change.id, ChangeWords(PROBLEM).what(change)) for change in what_moved(ON_TIME, LATE)]
    assert told == [(1, "Ends 2 periods later"), (2, "1 less")]


def test_plans_that_were_numbered_apart_are_compared_by_likeness():
    alone = evaluate(PROBLEM, plan(PROBLEM, [run(1, (2, 1, 6))]))
    (change,) = what_moved(identified(ON_TIME), identified(alone))
    assert (change.kind, change.run.product) == ("dropped", "A")
