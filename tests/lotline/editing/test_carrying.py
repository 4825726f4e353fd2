from dataclasses import replace

from lotline.editing.carrying import carry_over
from solver import evaluate
from tests.solver.plants import line, plan, plant, product, run

OLD = plant([product(4, 0), product(0, 3, external_cost=9)], line([10, 10], 1, 5))
PLAN = plan(OLD, [run(0, (0, 0, 4)), run(1, (1, 1, 3, True))])


def test_runs_follow_their_products_by_name():
    carried = carry_over(OLD, PLAN, replace(OLD, products=OLD.products[::-1]))
    assert carried.plan.runs[0] == (run(1, (0, 0, 4)), run(0, (1, 1, 3, True)))
    assert not carried.notes


def test_runs_follow_their_periods_by_name():
    carried = carry_over(OLD, PLAN, replace(OLD, periods=(2, 1)))
    assert carried.plan.runs[0] == (run(1, (0, 0, 3, True)), run(0, (1, 1, 4)))


def test_a_run_with_no_place_is_named():
    carried = carry_over(OLD, PLAN, plant([product(4, 0)], line([10, 10])))
    assert carried.plan.runs[0] == (run(0, (0, 0, 4)),)
    assert carried.notes == (
        "Line 1, period 2: 3 of B (locked) left the plan, because its product is no longer in the data.",
    )


def test_a_renamed_line_keeps_its_runs_and_says_so():
    carried = carry_over(OLD, PLAN, replace(OLD, lines=(replace(OLD.lines[0], name="Filler"),)))
    assert carried.plan == PLAN
    assert "Filler stands where Line 1 stood" in carried.notes[0]


def test_changeovers_and_purchases_follow_the_data():
    new = plant([product(4, 0), product(0, 5, external_cost=9)], line([10, 10], 2, 5))
    carried = carry_over(OLD, PLAN, new).plan
    assert carried.runs[0][1] == run(1, (1, 2, 3, True))
    assert carried.external.tolist() == [[0, 0], [0, 2]]


def test_less_capacity_shows_as_a_broken_rule_and_moves_nothing():
    new = replace(OLD, lines=(replace(OLD.lines[0], capacity=(2.0, 10.0)),))
    carried = carry_over(OLD, PLAN, new).plan
    assert carried == PLAN
    assert [breach.rule for breach in evaluate(new, carried).breaches] == ["capacity"]
