"""Components, crews and tools against an exact model."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest

from benchmarks.huge import generated_plant
from solver import CannotSolveError, Options, Rate, evaluate, solve
from solver.best import plant as plant_module
from solver.best.bounds.lagrangian import lagrangian_bounds
from solver.best.bounds.relaxation import Relaxation
from solver.best.search.anneal.convert import Loaded
from solver.best.search.search_problem import plain_problem
from solver.model.quantities import made_to_fit, retimed
from solver.problem import Component, Need, Resource
from solver.scheduling.fitting import fitted
from solver.scheduling.forward_pass import Policy
from solver.scheduling.locks import Locks
from tests.solver.best.cases import annealed, constructed, with_random_locks
from tests.solver.best.test_floor_rules import prepared
from tests.solver.best.test_solve import improved, solve_until
from tests.solver.plants import line, longer_problem, plan, product, random_timed_problem, run
from tests.solver.plants import plant as plant_of
from tests.solver.timed_optimum import timed_optimum

SEEDS = range(12)
FITTER = Resource("Fitter", 1, (Need("changeover"),))


@cache
def case(seed):
    problem = random_timed_problem(seed)
    return problem, timed_optimum(problem)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("exact", [True, False])
def test_no_bound_is_above_the_optimum(seed, exact, monkeypatch):
    monkeypatch.setattr(plant_module, "_EXACT_UP_TO", 400 if exact else -1)
    problem, best = case(seed)
    relaxation = Relaxation(prepared(problem), best.shortage + 1e-6)
    bounds = [*relaxation.cut_rounds(60), relaxation.branch(None, 60, 1e-7, None)[0].bound]
    assert max(*bounds, *lagrangian_bounds(prepared(problem), best, 60)) <= best.cost + 1e-3


def test_the_proof_and_a_few_coolings_reach_nine_optima_in_ten():
    reached = 0
    for problem, best in map(case, SEEDS):
        plant = prepared(problem)
        first = made_to_fit(problem, constructed(plant).plan)
        found = [Relaxation(plant, first.shortage).branch(None, 60, 1e-7, None)[1]]
        found += [
            retimed(made_to_fit(problem, annealed(plant, first, moves)[0].plan), 60) for moves in (500, 2000, 5000)
        ]
        assert all(
            each is None or each.cost >= best.cost - 1e-3 or each.shortage > best.shortage + 1e-6 for each in found
        )
        wanted = pytest.approx((best.shortage, best.cost), abs=1e-3)
        reached += any(each and (each.shortage, each.cost) == wanted for each in found)
    assert reached >= math.floor(0.9 * len(SEEDS))


def with_every_rule(seed):
    problem, draw = longer_problem(seed), random.Random(seed)
    products = [
        replace(
            each,
            wait=draw.choice([0, 0, 1, 9]),
            components=tuple(
                Component(part, draw.choice([0.5, 1, 2])) for part in range(index + 1, 4) if draw.random() < 0.3
            ),
        )
        for index, each in enumerate(problem.products)
    ]
    needs = (
        Need(during, products=frozenset(draw.sample(range(4), 2))) for during in ("changeover", "production", "run")
    )
    resources = tuple(Resource("Crew", 1, (need,)) for need in needs if draw.random() < 0.5)
    whole = draw.random() < 0.3 and not any(each.external_cost for each in products)
    return plain_problem(replace(problem, products=tuple(products), resources=resources, whole_units=whole))


@pytest.mark.parametrize("seed", range(60))
def test_any_plan_can_be_made_to_fit(seed):
    plant = prepared(with_every_rule(seed))
    first = constructed(plant)
    fitting = evaluate(plant.problem, fitted(plant.problem, first.plan))
    assert fitting.valid, fitting.breaches
    rough = annealed(plant, fitting, 300)[0].plan
    for policy in (Policy(), Policy(patient=False), Policy(keeps_starts=True)):
        assert not evaluate(plant.problem, fitted(plant.problem, rough, policy)).breaches


def test_the_annealer_keeps_count_of_crews_and_components():
    problem = generated_plant(10, 4, 2, stages=True)
    plant = prepared(replace(problem, resources=(FITTER,)))
    found, counted = annealed(plant, made_to_fit(plant.problem, constructed(plant).plan), 5000)
    fitting = made_to_fit(plant.problem, found.plan)
    assert fitting.cost == pytest.approx(counted, rel=0.02)


def test_a_solve_keeps_locked_rows_and_the_starts_of_frozen_ones():
    problem = replace(generated_plant(10, 4, 2, stages=True), resources=(FITTER,), frozen_periods=2)
    first = made_to_fit(replace(problem, frozen_periods=0), constructed(prepared(problem)).plan)
    start = replace(with_random_locks(first.plan, 1), starts=first.plan.starts)
    result = solve_until(problem, improved, start=start)
    locks = Locks.of(problem, start)
    assert any(locks.frozen_starts) and locks.kept_by(result.plan)
    assert evaluate(problem, result.plan).valid and result.cost < first.cost


@pytest.mark.parametrize("method", ["glsp", "two-phase"])
def test_the_thesis_s_methods_refuse_these_rules_by_name(method):
    with pytest.raises(CannotSolveError, match="(?s)handle Components .*handle Crews and tools"):
        solve(random_timed_problem(2), Options(method=method))


def test_the_annealer_knows_that_an_idle_run_still_holds_its_tool():
    lines = (line([10, 10], rates={each: Rate(1.0)}) for each in (0, 1))
    mould = Resource("Mould", 1, (Need("run"),))
    problem = plant_of([product(2, 2, backlog_cost=1), product(2, 0, backlog_cost=1)], *lines, resources=(mould,))

    def clash_cost(*lots):
        by_hand = plan(problem, [run(0, *lots)], [run(1, (0, 0, 2))])
        timed = replace(by_hand, starts=((0, 10)[: len(lots)], (5,)))
        return Loaded(prepared(problem), evaluate(problem, timed)).state.search["clash_cost"][0]

    assert clash_cost((0, 0, 4)) == 0 < clash_cost((0, 0, 2), (1, 0, 2))
