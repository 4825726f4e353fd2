"""The three models, solved in this process and judged by enumeration."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from solver import Rate, evaluate
from solver.model.linear import Model
from solver.thesis.batches import batch_slots, shortage_price
from solver.thesis.first_pattern import first_pattern
from solver.thesis.glsp_model import GlspModel
from solver.thesis.pattern import stretches
from solver.thesis.phase_one import PhaseOne
from solver.thesis.phase_two import allocate
from solver.thesis.scope import why_no_bound
from solver.thesis.stock_rows import StockRows
from tests.solver.brute_force import optimum
from tests.solver.plants import X, line, plant, product, random_problem, run


def glsp_optimum(problem):
    glsp = GlspModel(problem)
    glsp.rows.minimise_shortage()
    short = glsp.model.solve().objective
    glsp.rows.minimise_cost(short)
    solution = glsp.model.solve()
    return short, solution.objective, allocate(problem, glsp.patterns(solution.values), strict=True)


@pytest.mark.parametrize("seed", range(30))
def test_glsp_is_exact_wherever_it_claims_a_bound_and_never_beats_the_optimum(seed):
    problem = random_problem(seed)
    short, cost, plan = glsp_optimum(problem)
    evaluation, best = evaluate(problem, plan), optimum(problem)
    assert evaluation.valid
    assert (evaluation.total_short, evaluation.cost) == pytest.approx((short, cost), abs=1e-3)
    if why_no_bound(problem) is None:
        assert (short, cost) == pytest.approx(best[:2], abs=1e-3)
    assert short > best.short + 1e-4 or cost >= best.cost - 1e-3


def test_no_bound_where_a_min_lot_may_span_periods():
    # A lot of 15 fits only across both periods; GLSP has to buy all 15 at 10.
    problem = plant([product(0, 15, external_cost=10)], line([10, 10], rates=Rate(1, min_lot=15)))
    assert (optimum(problem).cost, glsp_optimum(problem)[1]) == pytest.approx((0, 150))
    assert "Strict periods is off" in why_no_bound(problem)
    assert why_no_bound(replace(problem, strict_periods=True)) is None


def test_no_bound_where_a_shortcut_needs_more_lots_than_there_are_products():
    # Every changeover is dear but to and from A, so B, A, C, A, D costs 5; four lots cannot avoid one of 100.
    cost = [[0, 1, 1, 1], [1, 0, 100, 100], [1, 100, 0, 100], [1, 100, 100, 0]]
    hub = line([5], setup_cost=cost, starting_product=0)
    problem = plant([product(0), product(1), product(1), product(1)], hub, strict_periods=True)
    assert (optimum(problem).cost, glsp_optimum(problem)[1]) == pytest.approx((5, 103))
    assert "more lots than there are products" in why_no_bound(problem)


def test_without_shortcuts_one_micro_period_a_product_is_enough():
    # A is set up, wanted now and wanted next: its lot moves behind B's, so the carried setup takes no micro-period.
    products = [product(2, 8, holding_cost=9), product(2, 0)]
    problem = plant(products, line([8, 8], setup_time=1, setup_cost=5, starting_product=0), strict_periods=True)
    assert why_no_bound(problem) is None
    assert glsp_optimum(problem)[1] == pytest.approx(optimum(problem).cost) == 10


def test_a_line_with_no_starting_product_may_wait():
    problem = plant([product(0, 5, holding_cost=1)], line([10, 10], rates=Rate(1, min_lot=5)), strict_periods=True)
    assert glsp_optimum(problem)[2].runs == ((run(0, (1, 0, 5)),),)


def printed_objective(problem, batch_time, pattern):
    """3.12 for one pattern, straight from 3.13; None if the pattern holds a forbidden changeover."""
    only = problem.lines[0]
    changes = [(before, state) for _, before, state in stretches(only, pattern) if before != state]
    if any(only.changeover(*pair) is None for pair in changes):
        return None
    model = Model()
    rows = StockRows(model, problem)
    for period, chosen in enumerate(pattern):
        for made in chosen:
            batch = batch_time / only.rates[made].time_per_unit
            rows.made[made, period].append((model.variable(batch, batch, only.rates[made].unit_cost), 1))
    rows.balance()
    rows.allow_shortage(shortage_price(problem))
    return model.solve(engine="glop").objective + sum(only.changeover(*pair).cost for pair in changes)


def all_patterns(problem):
    makes = problem.lines[0].rates
    return itertools.product(*(itertools.product(makes, repeat=slots) for slots in batch_slots(problem)))


@pytest.mark.parametrize("seed", range(30))
def test_phase_one_has_the_patterns_and_costs_of_the_printed_model(seed):
    problem, batch_time = random_problem(seed, line_count=1), (1.0, 2.5, 3.7)[seed % 3]
    if sum(batch_slots(problem)) > 6:
        problem = replace(problem, lines=(replace(problem.lines[0], max_lots=2),))
    costs = {pattern: printed_objective(problem, batch_time, pattern) for pattern in all_patterns(problem)}
    costs = {pattern: cost for pattern, cost in costs.items() if cost is not None}
    phase_one = PhaseOne(problem, batch_time)
    solution = phase_one.model.solve()
    assert solution.objective == pytest.approx(min(costs.values(), default=np.inf), abs=1e-3)
    if costs:
        assert costs[phase_one.pattern(solution.values)] == pytest.approx(solution.objective, abs=1e-3)
        constructed, objective = first_pattern(problem, batch_time)
        assert objective >= costs[constructed] - 1e-6
    for pattern in list(costs)[:: len(costs) // 3 + 1]:
        assert phase_one.with_free_periods(pattern, range(0)).solve().objective == pytest.approx(
            costs[pattern], abs=1e-3
        )


def test_phase_one_does_not_make_products_on_a_loop_that_the_line_never_enters():
    # B and C are cheap between them, but the way from A costs 50.
    cost = [[0, 50, 50], [50, 0, 1], [50, 1, 0]]
    products = [product(1, external_cost=99) for _ in range(3)]
    phase_one = PhaseOne(plant(products, line([9], setup_cost=cost, starting_product=0)), 1.0)
    assert phase_one.model.solve().objective == pytest.approx(51)


def test_phase_one_may_return_to_a_product_within_a_period():
    hub = line([9], setup_cost=[[0, 1, 1], [1, 0, X], [1, X, 0]], starting_product=0, max_lots=3)
    phase_one = PhaseOne(plant([product(0), product(1), product(1)], hub), 1.0)
    assert phase_one.pattern(phase_one.model.solve().values) in (((1, 0, 2),), ((2, 0, 1),))


TWO = [product(4, 0, holding_cost=1, external_cost=10), product(3, 3, holding_cost=1, external_cost=10)]


def test_phase_two_makes_only_what_the_pattern_names():
    problem = plant(TWO, line([10, 10], setup_time=2, starting_product=0))
    plan = allocate(problem, [((0, 0), (1, 1))], strict=True)
    assert plan.runs == ((run(0, (0, 0, 4)), run(1, (1, 2, 3))),)
    assert plan.external.tolist() == [[0, 0], [3, 0]]


@pytest.mark.parametrize(("strict", "lots"), [(True, [(0, 0, 6)]), (False, [(0, 0, 3), (1, 0, 3)])])
def test_phase_two_keeps_the_min_lot(strict, lots):
    problem = plant(TWO, line([10, 10], rates=Rate(1, min_lot=6), starting_product=0))
    assert allocate(problem, [((0, 1), (1, 1))], strict=strict).runs[0][1] == run(1, *lots)


@pytest.mark.parametrize(("setup_time", "min_lot"), [(11, 0), (2, 9)])
def test_phase_two_fails_where_the_pattern_does_not_fit(setup_time, min_lot):
    problem = plant(TWO, line([10, 10], setup_time, rates=Rate(1, min_lot), starting_product=0))
    assert allocate(problem, [((0, 1), (1, 1))], strict=True) is None


def test_phase_two_puts_less_shortage_before_less_cost():
    problem = plant([product(0, 25, holding_cost=1000)], line([10, 10], starting_product=0))
    evaluation = evaluate(problem, allocate(problem, [((0,), (0,))], strict=True))
    assert (evaluation.total_short, evaluation.cost) == pytest.approx((5, 10_000))
