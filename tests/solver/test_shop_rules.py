"""The evaluator, the forward pass and the purchases under the shop rules, on cases argued by hand."""

from dataclasses import replace
from datetime import timedelta

import pytest

from solver import Changeover, Need, Rate, Resource, evaluate
from solver.model.quantities import made_to_fit
from solver.problem import Cleaning
from solver.rules import refuses
from solver.rules.rule import Method
from solver.scheduling.changeovers import fit_changeovers
from solver.scheduling.supply import plan_with_supply
from tests.solver.plants import line, plan, plant, product, run
from tests.solver.shop_optimum import MONDAY, on_days

A, B = 0, 1
CREW = (Resource("Fitter", 1, (Need("changeover"),)),)


def broken(problem, *runs, **decisions):
    return [breach.rule for breach in evaluate(problem, replace(plan(problem, runs), **decisions)).breaches]


def two_products(*capacity, rates=None, **fields):
    demand = (0,) * len(capacity)
    return plant([product(*demand), product(*demand)], line(capacity, 1, 10, rates, starting_product=A, **fields))


@pytest.mark.parametrize(
    ("runs", "rules"),
    [
        ([run(B, (0, 1, 9), (1, 0, 2))], []),
        ([run(B, (0, 1, 8), (1, 0, 2))], ["steady run"]),
        ([run(B, (0, 1, 9), (2, 0, 2))], ["steady run"]),
        ([run(B, (0, 1, 0), (2, 0, 3))], []),
        ([run(B, (0, 1, 3)), run(B, (2, 0, 3))], []),
        ([run(B, (0, 1, 3)), run(B, (2, 0, 2))], ["min lot"]),
        ([run(A, (0, 0, 1))], []),
        ([run(A, (1, 0, 1))], ["min lot"]),
    ],
)
def test_a_steady_run_goes_on_only_from_a_full_period(runs, rules):
    assert broken(two_products(10, 10, 10, rates=Rate(1, 3), steady=True), *runs) == rules


@pytest.mark.parametrize(("capacity", "rules"), [(10.9, []), (11, ["steady run"])])
def test_with_whole_units_it_may_leave_less_than_one(capacity, rules):
    problem = replace(two_products(capacity, 10, steady=True), whole_units=True)
    assert broken(problem, run(A, (0, 0, 10), (1, 0, 2))) == rules


@pytest.mark.parametrize(
    ("starts", "rules"), [((6, 10), []), ((5, 10), ["steady run"]), ((6, 11), ["steady run"]), (None, [])]
)
def test_where_starts_are_decisions_it_may_wait_before_it_begins(starts, rules):
    problem = replace(two_products(10, 10, steady=True), resources=CREW)
    assert broken(problem, run(B, (0, 1, 3), (1, 0, 2)), starts=starts and (starts,)) == rules


@pytest.mark.parametrize(
    ("runs", "rules", "cost"),
    [
        ([run(A, (0, 0, 4))], [], 0),
        ([run(A, (0, 0, 3)), run(B, (0, 1, 2))], ["cleaning"], 10),
        ([run(A, (0, 0, 3)), run(B, (0, 2, 10))], [], 25),
        ([run(A, (0, 0, 4)), run(A, (0, 2, 10))], [], 25),
        ([run(A, (0, 2, 10))], [], 25),
        ([run(A, (0, 2, 11))], ["cleaning"], 25),
        ([run(B, (0, 3, 1))], ["changeover"], 25),
    ],
)
def test_a_line_runs_only_so_long_between_cleanings(runs, rules, cost):
    problem = two_products(40, cleaning=Cleaning(10, 2, 25, 6))
    assert (broken(problem, *runs), evaluate(problem, plan(problem, runs)).cost) == (rules, cost)


def test_a_shutdown_is_no_cleaning_unless_the_restart_is_as_long():
    runs = run(A, (0, 0, 8)), run(A, (2, 1, 8))
    assert broken(two_products(9, 0, 12, cleaning=Cleaning(10, 2, 5), restart=Changeover(1, 0)), *runs) == ["cleaning"]
    assert not broken(two_products(9, 0, 12, cleaning=Cleaning(10, 1, 5), restart=Changeover(1, 0)), *runs)


def test_the_cleaning_goes_into_the_longest_changeover_that_is_soon_enough():
    times = [[0, 1, 1], [1, 0, 2], [1, 1, 0]]
    problem = plant([product(0)] * 3, line([40], times, times, starting_product=A, cleaning=Cleaning(10, 3, 3)))
    runs = [run(index, (0, 0, 3)) for index in (0, 1, 2, 0)]
    assert [each.lots[0].setup_time for each in fit_changeovers(problem, problem.lines[0], runs)] == [0, 1, 3, 1]


def test_a_run_that_is_too_long_is_parted_by_cleanings():
    problem = plant([product(24)], line([40], starting_product=A, cleaning=Cleaning(10, 2, 5)))
    fitting = made_to_fit(problem, plan(problem, [run(A, (0, 0, 24))]))
    assert fitting.plan.runs == ((run(A, (0, 0, 8)), run(A, (0, 2, 8)), run(A, (0, 2, 8))),)


@pytest.mark.parametrize(
    ("later", "fitted"),
    [(3, [run(B, (0, 1, 4)), run(B, (2, 0, 3))]), (2, [run(B, (0, 1, 6))])],
    ids=["parted", "too little to part"],
)
def test_a_run_that_pauses_is_made_steady(later, fitted):
    problem = two_products(10, 10, 10, rates=Rate(1, 3), steady=True)
    assert made_to_fit(problem, plan(problem, [run(B, (0, 1, 4), (2, 0, later))])).plan.runs == (tuple(fitted),)


def test_of_two_plans_of_nearly_equal_cost_the_one_with_no_row_of_a_few_minutes_is_better():
    problem = plant(
        [
            product(0, 10.05, holding_cost=0.01, backlog_cost=0.02, opening_stock=0),
            product(0, 0, opening_stock=100, holding_cost=1),
        ],
        line([10, 10], steady=True, rates=Rate(1, 0)),
    )
    short_row = evaluate(problem, plan(problem, [run(A, (0, 0, 0.05)), run(A, (1, 0, 10))]))
    without = evaluate(problem, plan(problem, [run(A, (0, 0, 0.5)), run(A, (1, 0, 9.55))]))
    dearer = evaluate(problem, plan(problem, [run(A, (0, 0, 9)), run(A, (1, 0, 1.05))]))
    assert short_row.cost < without.cost < dearer.cost
    assert without.beats(short_row) and not short_row.beats(without) and short_row.beats(dearer)


def test_an_optional_shift_is_time_only_where_it_is_worked():
    problem = on_days(two_products(8, 8), (1, 4, 30))
    key, runs = (0, MONDAY + timedelta(days=1, hours=14)), [run(A, (1, 0, 12))]
    assert broken(problem, *runs) == ["capacity"]
    worked = evaluate(problem, replace(plan(problem, runs), shifts=frozenset({key})))
    assert (worked.valid, worked.costs["shifts"], worked.problem.lines[0].capacity) == (True, 30, (8, 12))
    assert worked.problem.working(frozenset()).lines == problem.lines
    assert broken(problem, shifts=frozenset({(0, MONDAY)})) == ["shift"]


@pytest.mark.parametrize(("bought", "rules"), [(12, []), (8, ["purchase"]), (14, ["purchase"]), (0, [])])
def test_a_purchase_is_nothing_or_a_whole_lot(bought, rules):
    problem = plant([product(3, external_cost=2, min_purchase=10, purchase_multiple=4)], line([0]))
    assert [breach.rule for breach in evaluate(problem, plan(problem, [], external=[[bought]])).breaches] == rules


@pytest.mark.parametrize(("max_stock", "bought"), [(50, [12, 0, 12]), (5, [0, 12, 0])])
def test_purchases_are_rounded_up_as_far_as_the_store_has_room(max_stock, bought):
    item = product(3, 8, 3, external_cost=2, holding_cost=1, min_purchase=10, purchase_multiple=4, max_stock=max_stock)
    problem = plant([item], line([0, 0, 0]))
    supplied = plan_with_supply(problem, ((),))
    assert supplied.external.tolist() == [bought] and evaluate(problem, supplied).valid


def test_the_thesis_methods_name_what_they_cannot_take():
    item = product(1, external_cost=1, min_purchase=2)
    problem = on_days(plant([item], line([5], steady=True, cleaning=Cleaning(4, 1, 1))), (0, 2, 1))
    assert refuses(Method.THESIS, problem) == [
        "Steady runs (set for Line 1)",
        "Clean every (set for Line 1)",
        "Optional shifts (set for Line 1)",
        "Min purchase (set for A)",
    ]
