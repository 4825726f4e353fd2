"""The facility-location LP against brute force and known plans, and its first-order solver against an exact one."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.huge import generated_plant
from solver import Rate, evaluate
from solver.best import plant as plant_module
from solver.best.bounds.lagrangian import lagrangian_bounds
from solver.best.bounds.location.bounds import location_bounds
from solver.best.bounds.location.model import LocationModel
from solver.best.bounds.location.network import network
from solver.best.bounds.tight import walks_of
from solver.model.linear import Model
from solver.model.quantities import best_quantities
from tests.solver.best import test_floor_rules, test_plant_rules
from tests.solver.best.cases import TINY, annealed, constructed, tiny
from tests.solver.best.test_floor_rules import prepared
from tests.solver.plants import X, line, longer_problem, plant, product


def solved(model, fixed=None):
    """By HiGHS, with each detour that it takes cut off."""
    for _ in range(2):
        (upper, cost, _), sides, (rows, variables, values) = model.lp.arrays()
        exact = Model()
        exact.offset = model.lp.offset
        for each in zip(upper, cost, strict=True):
            exact.variable(0, *each)
        terms = [[] for _ in sides[0]]
        for row, variable, value in zip(rows.tolist(), variables.tolist(), values.tolist(), strict=True):
            terms[row].append((variable, value))
        for own, *side in zip(terms, *sides, strict=True):
            exact.row(own, *side)
        solution = exact.with_fixed(fixed or {}).solve()
        if solution.values is None or not sum(each.separate_detours(solution.values) for each in model.lines):
            break
    return solution.objective


@pytest.mark.parametrize(
    ("case", "at"), [*((tiny, at) for at in TINY), *((test_floor_rules.case, (s,)) for s in test_floor_rules.SEEDS)]
)
def test_it_is_below_the_optimum(case, at):
    given, best = case(*at)
    known = evaluate(given.problem, best.plan)
    assert max(solved(LocationModel(given, known)), *location_bounds(given, known, 60)) <= best.cost + 1e-4


@pytest.mark.parametrize("seed", range(3))
def test_the_first_order_bound_is_near_the_exact_one(seed):
    given = prepared(with_families(seed))
    first = constructed(given)
    assert max(location_bounds(given, first, 60)) == pytest.approx(solved(LocationModel(given, first)), rel=0.02)


@pytest.mark.parametrize("seed", test_plant_rules.SEEDS)
def test_with_components_and_crews_it_is_below_the_optimum(seed):
    problem, best = test_plant_rules.case(seed)
    assert solved(LocationModel(prepared(problem), best)) <= best.cost + 1e-3


def with_families(seed):
    """Ten products in two families, on full lines with idle cost, uneven matrices and stock rules."""
    draw, problem = random.Random(seed), generated_plant(10, 7, 1 + seed % 2, seed, stages=seed % 5 == 4)
    products = (
        replace(
            each,
            safety_stock=draw.choice([0, 0, 300]),
            safety_cost=draw.choice([0.1, 2]),
            max_stock=draw.choice([X, X, 2500]),
            external_cost=draw.choice([None, None, (3.0,) * 7]),
        )
        for each in problem.products[:10]
    )

    def uneven(each):
        noise = np.random.default_rng(seed).uniform(1, 1.4, (2, *each.changeovers.time.shape))
        matrices = replace(
            each.changeovers, time=4 * each.changeovers.time * noise[0], cost=4 * each.changeovers.cost * noise[1]
        )
        return replace(each, changeovers=matrices, idle_cost=draw.choice([0, 30, 400]))

    lines = tuple(map(uneven, problem.lines))
    return replace(problem, products=(*products, *problem.products[10:]), lines=lines, strict_periods=seed % 3 == 0)


@pytest.mark.parametrize(
    ("problem_of", "seed"), [*((longer_problem, s) for s in range(30)), *((with_families, s) for s in range(10))]
)
def test_no_row_cuts_off_a_valid_plan(problem_of, seed, monkeypatch):
    monkeypatch.setattr(plant_module, "_LP_UP_TO", -1)
    given = prepared(problem_of(seed))
    first = constructed(given)
    found = best_quantities(given.problem, annealed(given, first)[0].plan, 60, same_batches=True) or first
    assert found.valid
    model, fixed = LocationModel(given, found), {}
    solved(model)
    for rows in model.lines:
        machine, made = rows.machine, np.zeros(rows.made.shape)
        for run in machine.own_runs(found.plan.runs):
            for lot in run.lots:
                made[lot.period - machine.periods.start, machine.slot[run.product]] += lot.quantity
        fixed |= dict(zip(rows.made.ravel().tolist(), made.ravel().tolist(), strict=True))
        for period, walk in enumerate(walks_of(machine, found.plan.runs)):
            fixed[int(rows.setup[period, walk[0]])] = 1
            fixed |= {int(count): walk[1:].count(slot) for slot, count in enumerate(rows.starts[period]) if count >= 0}
    assert solved(model, fixed) <= found.cost * (1 + 1e-6) + 1e-4


@pytest.mark.parametrize("seed", range(6))
def test_no_changeover_is_quicker_or_cheaper_than_its_path_through_the_families(seed):
    given = prepared(with_families(seed))
    machine = given.machines[0]
    family = np.random.default_rng(seed).permutation(machine.origin) % 3
    source, target, time, cost, *_ = network(machine, family)
    idle_cost, way_out = machine.line.idle_cost, machine.origin + 1 + 2 * family
    arcs = dict(zip(zip(source, target, strict=True), np.column_stack([time, cost - idle_cost * time]), strict=True))
    for one, other in np.argwhere(np.isfinite(machine.setup_time)):
        nodes = [one, other] if family[one] == family[other] else [one, way_out[one], way_out[other] + 1, other]
        real = machine.changeover(one, other)
        path = sum(arcs[pair] for pair in zip(nodes, nodes[1:], strict=False))
        assert (path <= np.array([real.time, real.cost - idle_cost * real.time]) + 1e-9).all()


def bound_of(problem, bounds=location_bounds):
    given = prepared(problem)
    return max(bounds(given, constructed(given), 60))


@pytest.mark.parametrize(
    ("fields", "line_fields", "cost"),
    [
        # B is due in periods 1 and 3, and A in 2. B's run goes on into period 2, and A follows: 20 + 4 held.
        ({}, {}, 24),
        # With no room for that stock, B must be started twice.
        ({"max_stock": 0}, {}, 30),
        # A min lot of 10 leaves 6 in stock twice, and 2 at the end.
        ({}, {"rates": {0: Rate(1.0), 1: Rate(1.0, 10)}, "capacity": [12, 4, 0]}, 34),
    ],
)
def test_it_sees_stock_limits_and_min_lots(fields, line_fields, cost):
    products = [product(0, 4, 0, holding_cost=9), product(4, 0, 4, holding_cost=1, **fields)]
    given = line(**{"capacity": [12, 12, 12], "setup_cost": 10, "starting_product": 0, **line_fields})
    assert bound_of(plant(products, given)) == pytest.approx(cost, rel=0.01)


def test_it_sees_idle_cost():
    # The store takes no more than the demand, so 6 of 10 hours are idle.
    assert bound_of(plant([product(4, max_stock=0)], line([10], idle_cost=2))) == pytest.approx(12, rel=0.01)


def test_it_sees_that_safety_stock_needs_a_run():
    # A run for 10, or 4 units missing at 5 each. The tight model would pay for only a part of the run.
    problem = plant([product(0), product(0, safety_stock=4, safety_cost=5)], line([99], 0, 10, starting_product=0))
    assert bound_of(problem) == pytest.approx(10, rel=0.01)


@pytest.mark.parametrize("bounds", [location_bounds, lagrangian_bounds])
def test_rounding_noise_calls_for_no_changeover(bounds):
    products = [product(0, 0), product(0, 5), product(0.1, 0.2, opening_stock=0.3)]
    problem = plant(products, line([9, 9], setup_cost=10, starting_product=0))
    assert problem.position[2, -1] < 0
    assert bound_of(problem, bounds) == pytest.approx(10, rel=0.01)


def test_it_is_well_above_the_lagrangian_bound_on_families():
    problem = generated_plant(20, 8, 1)
    assert bound_of(problem) > 1.04 * bound_of(problem, lagrangian_bounds)


def test_with_no_time_it_still_proves_nothing_false():
    given = prepared(generated_plant(20, 8, 1))
    first = constructed(given)
    assert -math.inf < max(location_bounds(given, first, 0.0)) < bound_of(given.problem)
