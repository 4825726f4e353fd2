"""Days, receipts, priority, whole units, ties and the calm re-plan, by hand and against brute force."""

import csv
from dataclasses import replace
from functools import cache

import pytest

from io_excel import read_book
from solver import Options, Rate, evaluate, solve
from solver.best import plant as plant_module
from solver.best.bounds.lagrangian import lagrangian_bounds
from solver.best.bounds.relaxation import Relaxation
from solver.best.plant import Plant
from solver.best.search.search_problem import commitments_of, plain_problem, search_problem
from solver.model.quantities import best_quantities, made_to_fit
from solver.scheduling.locks import Locks
from tests.conftest import ROOT
from tests.solver.best.cases import annealed, constructed, too_large_to_prove
from tests.solver.best.test_solve import ONE_CORE, solve_until
from tests.solver.brute_force import optimum
from tests.solver.plants import line, plan, plant, product, random_floor_problem, run

FLOOR = ROOT / "tests" / "data" / "floor"
SEEDS = range(20)


def prepared(problem):
    return Plant(problem, Locks.of(problem, None))


@cache
def case(seed):
    problem = random_floor_problem(seed)
    return prepared(plain_problem(problem)), optimum(problem)


@pytest.mark.parametrize(
    "row", list(csv.DictReader((FLOOR / "values.csv").read_text().splitlines())), ids=lambda row: row["file"]
)
def test_each_floor_rule_gives_its_argued_optimum(row):
    wanted = pytest.approx((float(row["cost"]), float(row["short"])), abs=1e-4)

    def reached(progress):
        return (progress.cost, progress.evaluation.total_short) == wanted

    # The bound does not see the clock, so it proves only some of the plant rules' optima.
    result = solve_until(
        read_book(FLOOR / row["file"]).problem, lambda seen: row["rules"] == "plant" and reached(seen[-1])
    )
    assert reached(result)
    assert result.bound <= float(row["cost"]) + 1e-4
    assert result.status == "optimal" or row["rules"] == "plant"


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_model_finds_the_optimum_and_proves_it(seed):
    tiny, best = case(seed)
    relaxation = Relaxation(tiny, 1000)
    assert relaxation.least_short(None, 60)[0] == pytest.approx(best.short, abs=1e-5)
    relaxation.allow_short(best.short)
    assert max(relaxation.cut_rounds(60)) <= best.cost + 1e-5
    solution, found = relaxation.branch(None, 60, 1e-7, None)
    assert (solution.bound, found.cost, found.shortage) == pytest.approx((best.cost, best.cost, best.short), abs=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bounds_of_larger_plants_are_below_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(plant_module, "_EXACT_UP_TO", -1)
    tiny, best = case(seed)
    relaxation, known = Relaxation(tiny, best.short), evaluate(tiny.problem, best.plan)
    bounds = [*relaxation.cut_rounds(60), relaxation.branch(known, 60, 1e-7, None)[0].bound]
    assert max(*bounds, *lagrangian_bounds(tiny, known, 60)) <= best.cost + 1e-4


@pytest.mark.parametrize("seed", SEEDS)
def test_constructed_and_annealed_plans_can_be_made_whole(seed):
    tiny, _ = case(seed)
    first = made_to_fit(tiny.problem, constructed(tiny).plan)
    assert first.valid
    if tiny.problem.whole_units:
        assert made_to_fit(tiny.problem, annealed(tiny, first)[0].plan).valid


def test_the_annealer_keeps_count_of_prices_that_differ_by_period():
    problem = too_large_to_prove(period_weights=(0.2,) * 5 + (1.0,) * 5)
    products = (
        replace(each, days_of_cover=1.5, safety_cost=2.0, receipts=(0, 0, 300) + (0,) * 7) for each in problem.products
    )
    searched = prepared(replace(problem, products=tuple(products)))
    found, counted = annealed(searched, constructed(searched), 5000)
    assert counted == pytest.approx(found.cost, rel=1e-6)


def test_whole_units_leave_nothing_short_on_full_lines():
    problem = too_large_to_prove()
    on_time = (replace(each, backlog_cost=None, opening_stock=3 * max(each.demand)) for each in problem.products)
    searched = prepared(replace(problem, products=tuple(on_time)))
    found = annealed(searched, constructed(searched), 5000)[0].plan
    fractional = best_quantities(searched.problem, found, 60)
    whole = best_quantities(replace(searched.problem, whole_units=True), found, 60)
    assert (fractional.total_short, whole.total_short) == (0, 0)
    assert all(lot.quantity == round(lot.quantity) for own in whole.plan.runs for each in own for lot in each.lots)
    assert whole.cost == pytest.approx(fractional.cost, rel=0.005)


def test_a_fraction_is_a_breach_where_units_are_whole():
    problem = plant([product(2.5, external_cost=9)], line([10]), whole_units=True)
    breaches = evaluate(problem, plan(problem, [run(0, (0, 0, 1.25))], external=[[1.25]])).breaches
    assert [breach.rule for breach in breaches] == ["whole units"] * 2


def test_a_plan_has_no_changeover_or_stock_that_saves_nothing():
    # Only lateness costs anything. A, B | B, A would do, but holding 3 of A for a period takes less line time.
    products = [product(3, 3, backlog_cost=5), product(3, 3, backlog_cost=5)]
    problem = plant(products, line([30, 30], setup_time=2, rates=Rate(1.0, 0), starting_product=0))
    wasteful = plan(problem, [run(0, (0, 0, 9)), run(1, (0, 2, 9)), run(0, (1, 2, 9)), run(1, (1, 2, 9))])
    result = solve(problem, ONE_CORE, start=wasteful)
    assert (result.status, result.cost) == ("optimal", 0)
    assert result.plan.runs == ((run(0, (0, 0, 6)), run(1, (0, 2, 3), (1, 0, 3))),)


@pytest.mark.parametrize(("calm", "order", "cost", "price"), [(0.01, [1, 0], 9, 0.19), (1, [0, 1], 10, 0)])
def test_a_calm_re_plan_changes_the_near_period_only_if_that_is_worth_its_price(calm, order, cost, price):
    # B then A saves 1, and is two changeovers that the floor does not expect, at `calm` times 9.5 each.
    problem = plant([product(2), product(2)], line([9], setup_cost=[[0, 10], [9, 0]]))
    start = plan(problem, [run(0, (0, 0, 2)), run(1, (0, 0, 2))])
    result = solve_until(
        problem, lambda seen: (seen[-1].bound or 0) > 8 and calm == 1, Options(threads=1, calm=calm), start
    )
    assert [each.product for each in result.plan.runs[0]] == order
    assert (result.cost, result.change_price, result.bound) == pytest.approx((cost, price, 9), abs=1e-4)


def test_the_annealer_leaves_the_near_period_alone_at_a_high_enough_price():
    problem = too_large_to_prove()
    first = constructed(prepared(problem))
    commitments = commitments_of(problem, first.plan, Options(calm=20))
    found, counted = annealed(prepared(search_problem(problem, commitments)), first, 10_000)
    assert counted == pytest.approx(found.cost + found.change_price(commitments), rel=1e-6)
    assert found.change_price(commitments) < 0.05 * annealed(prepared(problem), first, 10_000)[0].change_price(
        commitments
    )
    assert found.cost < first.cost
