from dataclasses import replace
from datetime import timedelta

from lotline.editing.carrying import carry_over
from solver import evaluate
from tests.lotline.books import MONDAY, book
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


def test_plan_from_leaves_the_days_to_come_as_they_are():
    weeks = [MONDAY, MONDAY + timedelta(weeks=1)]
    sheets = {
        "Demand": [("Product", *weeks), ("A", 9, 0)],
        "Capacity": [("Line", *weeks), ("Filler", 70, 70)],
    }

    def from_day(day):
        settings = [("Setting", "Value"), ("Plan by day", 1), ("Plan from", MONDAY + timedelta(days=day))]
        return book(**sheets, Settings=settings).problem

    before = plan(from_day(0), [run(0, (0, 0, 5)), run(1, (3, 2, 7, True)), run(0, (7, 2, 8))])
    carried = carry_over(from_day(0), before, from_day(2))
    assert carried.plan.runs[0] == (run(1, (1, 0, 7, True)), run(0, (5, 2, 8)))
    assert len(carried.notes) == 1 and "5 of A left the plan" in carried.notes[0]
    assert [each.quantity for each in carry_over(from_day(0), before, from_day(9)).plan.runs[0]] == [8]
