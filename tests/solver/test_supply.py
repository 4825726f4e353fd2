import pytest

from solver import evaluate
from solver.scheduling.supply import empty_plan, plan_with_supply
from tests.solver.plants import X, line, plant, product, random_problem, run


def bought(*products, runs=(), **fields):
    problem = plant(products, line([9, 9, 9]), **fields)
    plan = plan_with_supply(problem, (runs,))
    assert evaluate(problem, plan).valid
    return plan.external.tolist()


def test_buys_just_in_time_what_stock_and_runs_leave():
    assert bought(product(4, 4, 4, opening_stock=1, external_cost=5), runs=(run(0, (1, 0, 6)),)) == [[3, 0, 2]]


@pytest.mark.parametrize(("holding_cost", "expected"), [(1, [4, 0, 0]), (3, [0, 0, 4])])
def test_buys_early_where_the_saving_pays_for_the_holding(holding_cost, expected):
    assert bought(product(0, 0, 4, external_cost=[5, 9, 9], holding_cost=holding_cost)) == [expected]


def test_buys_early_at_any_cost_what_would_be_short():
    assert bought(product(0, 0, 4, external_cost=[5, X, X], holding_cost=99)) == [[4, 0, 0]]


def test_buying_early_keeps_within_the_stock_limits():
    assert bought(product(0, 0, 4, external_cost=[1, 9, 9], max_stock=3)) == [[3, 0, 1]]
    assert bought(*[product(0, 0, 4, external_cost=[1, 9, 9])] * 2, storage_limit=5) == [[4, 0, 0], [1, 0, 3]]


@pytest.mark.parametrize(("price", "expected"), [(5, [4, 0, 0]), (7, [0, 0, 0])])
def test_buys_only_where_being_late_to_the_end_costs_more(price, expected):
    assert bought(product(4, 0, 0, external_cost=price, backlog_cost=2)) == [expected]


@pytest.mark.parametrize("seed", range(30))
def test_making_nothing_is_always_a_valid_plan(seed):
    problem = random_problem(seed, plant_rules=seed % 2 == 1)
    assert evaluate(problem, empty_plan(problem)).valid
