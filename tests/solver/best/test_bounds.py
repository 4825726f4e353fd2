"""A subtly invalid inequality still gives plausible bounds, so every bound is held against brute force."""

import pytest

from benchmarks.huge import generated_plant
from solver import Changeover, Rate, evaluate
from solver.best import plant as plant_module
from solver.best.bounds.lagrangian import lagrangian_bounds
from solver.best.bounds.relaxation import Relaxation
from solver.best.plant import Plant
from solver.model.quantities import best_quantities
from solver.scheduling.locks import Locks
from tests.solver.best.cases import TINY, annealed, constructed, tiny
from tests.solver.plants import line, longer_problem, plant, product


@pytest.mark.parametrize(("seed", "plant_rules"), [*TINY, (120, True)])
def test_the_exact_model_finds_the_optimum_and_proves_it(seed, plant_rules):
    prepared, best = tiny(seed, plant_rules)
    relaxation = Relaxation(prepared, constructed(prepared).total_short)
    assert relaxation.least_short(None, 60)[0] == pytest.approx(best.short, abs=1e-5)
    relaxation.allow_short(best.short)
    assert max(relaxation.cut_rounds(60)) <= best.cost + 1e-5
    solution, found = relaxation.branch(None, 60, 1e-7, None)
    assert (solution.bound, found.cost, found.total_short) == pytest.approx(
        (best.cost, best.cost, best.short), abs=1e-3
    )


@pytest.mark.parametrize(("seed", "plant_rules"), TINY)
def test_the_smaller_model_of_larger_plants_is_a_relaxation(seed, plant_rules, monkeypatch):
    monkeypatch.setattr(plant_module, "_EXACT_UP_TO", -1)
    prepared, best = tiny(seed, plant_rules)
    relaxation = Relaxation(prepared, best.short)
    bounds = list(relaxation.cut_rounds(60))
    solution, _ = relaxation.branch(evaluate(prepared.problem, best.plan), 60, 1e-7, bounds.append)
    assert max(*bounds, solution.bound) <= best.cost + 1e-4


@pytest.mark.parametrize(("seed", "plant_rules"), TINY)
def test_the_lagrangian_bound_is_below_the_optimum(seed, plant_rules):
    prepared, best = tiny(seed, plant_rules)
    assert max(lagrangian_bounds(prepared, evaluate(prepared.problem, best.plan), 60)) <= best.cost + 1e-6


def test_the_lagrangian_bound_counts_the_return_to_a_product():
    # Both are due in both periods and too dear to hold, so A, B | B, A: two changeovers, and no way round them.
    problem = plant([product(5, 5, holding_cost=99)] * 2, line([20, 20], setup_cost=10, starting_product=0))
    assert lagrangian_bound(problem) == pytest.approx(20, rel=0.01)


@pytest.mark.parametrize("seed", range(30))
def test_the_lagrangian_bound_is_below_good_plans_of_longer_horizons(seed):
    problem = longer_problem(seed)
    prepared = Plant(problem, Locks.of(problem, None))
    first = constructed(prepared)
    found = best_quantities(problem, annealed(prepared, first)[0].plan, 60, same_batches=True) or first
    assert max(lagrangian_bounds(prepared, found, 60)) <= found.cost + 1e-6


def lagrangian_bound(problem):
    prepared = Plant(problem, Locks.of(problem, None))
    return max(lagrangian_bounds(prepared, constructed(prepared), 60))


def test_the_lagrangian_bound_lets_a_long_run_meet_a_demand_only_once():
    # Both are due at the end, so one changeover is needed. Half a line on each product must not meet both for free.
    problem = plant([product(0, 0, 0, 5, holding_cost=0)] * 2, line([20] * 4, setup_cost=10))
    assert lagrangian_bound(problem) == pytest.approx(10, rel=0.01)


@pytest.mark.parametrize(("holding_cost", "cost"), [(99, 7), (0.1, 1)])
def test_the_lagrangian_bound_pays_for_a_restart_or_does_without(holding_cost, cost):
    # The five units due after the shutdown take a restart for 7, or two periods in stock.
    problem = plant([product(5, 0, 5, holding_cost=holding_cost)], line([20, 0, 20], restart=Changeover(1, 7)))
    assert lagrangian_bound(problem) == pytest.approx(cost, rel=0.01)


def test_the_lagrangian_bound_with_groups_is_below_the_lp_but_near_it():
    problem = generated_plant(15, 6, 1)
    prepared = Plant(problem, Locks.of(problem, None))
    by_lp = max(Relaxation(prepared, 0).cut_rounds(60))
    assert 0.7 * by_lp < max(lagrangian_bounds(prepared, constructed(prepared), 60)) < by_lp


def test_short_periods_keep_their_optimum():
    # One unit a period. B then A costs a changeover and holds B once; A first would hold A twice.
    products = [product(0, 0, 1, holding_cost=1), product(0, 0, 1, holding_cost=1)]
    problem = plant(products, line([1, 1, 1], setup_cost=[[0, 9], [5, 0]], rates=Rate(1.0)), strict_periods=True)
    solution, found = Relaxation(Plant(problem, Locks.of(problem, None)), 0).branch(None, 60, 1e-7, None)
    assert (solution.bound, found.cost) == pytest.approx((6, 6))
