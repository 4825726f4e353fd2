import pytest

from lotline.why.causes import find_causes
from lotline.why.changes import propose
from solver import Rate, evaluate
from solver.scheduling.supply import plan_with_supply
from tests.lotline.books import book
from tests.solver.brute_force import optimum
from tests.solver.plants import X, line, plant, product, random_problem, run


def only_cause(problem, *runs):
    (cause,) = find_causes(evaluate(problem, plan_with_supply(problem, (tuple(runs),))))
    return cause


def test_a_full_line_is_named_with_its_periods():
    cause = only_cause(plant([product(0, 24)], line([10, 10])), run(0, (0, 0, 10), (1, 0, 10)))
    assert (cause.kind, cause.units, cause.text) == ("short", 4, "Line 1 is full from period 1 to period 2.")


@pytest.mark.parametrize(
    ("limits", "settings", "rule"),
    [({"max_stock": 2}, {}, "max stock"), ({}, {"storage_limit": 2}, "storage limit")],
)
def test_the_stock_rule_that_stops_earlier_production_is_named(limits, settings, rule):
    problem = plant([product(0, 15, **limits)], line([10, 10]), **settings)
    cause = only_cause(problem, run(0, (0, 0, 2), (1, 0, 10)))
    assert cause.text == f"Making it earlier would break the {rule} in period 1."
    assert cause.detail == "Line 1 is full in period 2."


def test_a_day_off_is_not_called_full():
    problem = plant([product(0, 0, 19), product(0, 0, 2)], line([10, 10, 0], setup_time=3, starting_product=0))
    cause = only_cause(problem, run(0, (0, 0, 10), (1, 0, 9)))
    assert (cause.text, cause.detail) == ("Line 1 is too full for another run of it from period 1 to period 2.", "")


def test_the_cause_comes_before_a_line_that_is_closed():
    barred = line([10], setup_time=[[0, X], [1, 0]], starting_product=0)
    problem = plant([product(0), product(2)], line([0]), barred)
    (cause,) = find_causes(evaluate(problem, plan_with_supply(problem, ((), ()))))
    assert cause.text == "On Line 2 the changeover to it is forbidden in period 1."
    assert cause.detail == "Line 1 is closed in period 1."


def test_shelf_life_is_named():
    cause = only_cause(plant([product(0, 0, 25, shelf_life=1)], line([10, 10, 10])), run(0, (1, 0, 10), (2, 0, 10)))
    assert "shelf life in period 1" in cause.text


def test_buying_can_simply_be_cheaper_than_a_changeover():
    cause = only_cause(plant([product(0), product(4, external_cost=2)], line([10], 1, 50, starting_product=0)))
    assert (cause.reason, cause.cost) == ("cheaper", 8)
    assert "about 50" in cause.text


def test_a_plan_that_wastes_time_is_not_excused():
    cause = only_cause(plant([product(0), product(4, external_cost=20)], line([10], 1, 50, starting_product=0)))
    assert cause.reason == "unused time"


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"setup_time": [[0, X], [1, 0]]}, "forbidden"),
        ({"setup_time": 7}, "too little time left for its changeover"),
        ({"rates": Rate(1.0, min_lot=7)}, "too little time left for its min lot"),
        ({"max_lots": 1}, "max lots per period"),
        ({"rates": {0: Rate(1.0)}}, "No line makes it"),
    ],
)
def test_the_rule_that_binds_is_named(fields, words):
    problem = plant([product(4), product(2)], line([10], starting_product=0, **fields))
    assert words in only_cause(problem, run(0, (0, 0, 4))).text


def test_a_frozen_period_is_named():
    assert only_cause(plant([product(4, 0)], line([10, 10]), frozen_periods=1)).reason == "frozen"


@pytest.mark.parametrize("seed", range(12))
def test_the_causes_account_for_all_shortage_lateness_and_purchases(seed):
    problem = random_problem(seed, plant_rules=seed % 2 == 1)
    evaluation = evaluate(problem, optimum(problem)[2])
    causes = find_causes(evaluation)
    assert all(cause.text for cause in causes)
    assert sum(c.cost for c in causes) == pytest.approx(
        evaluation.costs["backlog"] + evaluation.costs["external"], abs=1e-3
    )
    assert sum(c.units for c in causes if c.kind == "short") == pytest.approx(evaluation.total_short, abs=1e-4)


def test_a_run_at_its_max_lot_is_named():
    cause = only_cause(plant([product(6)], line([10], rates=Rate(1.0, max_lot=4))), run(0, (0, 0, 4)))
    assert cause.text == "On Line 1 its run is at its max lot in period 1."


@pytest.mark.parametrize(
    ("arrives", "text"),
    [
        ("W1", "No line makes it, and no more is on its way."),
        ("W3", "No line makes it, and its next receipt comes in W3."),
    ],
)
def test_a_bought_product_names_its_next_receipt(arrives, text):
    data = book(
        Products=[("Product", "Time per unit", "Holding cost"), ("A", 1, 1), ("B", None, 1)],
        Demand=[("Product", "W1", "W2", "W3"), ("B", 0, 8, 0)],
        Rates=[("Line", "Product"), ("Filler", "A")],
        Receipts=[("Product", "Due", "Quantity"), ("B", arrives, 5)],
    )
    cause = only_cause(data.problem)
    assert (cause.period, cause.units, cause.text) == (1, 3 if arrives == "W1" else 8, text)


@pytest.mark.parametrize(("priority", "order"), [(1, [0, 1]), (3, [1, 0])])
def test_priority_ranks_shortages_and_what_would_mend_them(priority, order):
    """Each product has a full line of its own. A is 4 short, and B is 2 short."""
    data = book(
        Products=[("Product", "Time per unit", "Holding cost", "Priority"), ("A", 1, 1, 1), ("B", 1, 1, priority)],
        Demand=[("Product", "W1"), ("A", 14), ("B", 12)],
        Capacity=[("Line", "W1"), ("East", 10), ("West", 10)],
        Rates=[("Line", "Product"), ("East", "A"), ("West", "B")],
    )
    runs = (run(0, (0, 0, 10)),), (run(1, (0, 0, 10)),)
    causes = find_causes(evaluate(data.problem, plan_with_supply(data.problem, runs)))
    assert [cause.product for cause in causes] == order
    assert [change.product for change in propose(data.problem, causes[::-1])] == order
