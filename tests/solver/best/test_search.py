"""The searches, each driven by a seed and a count rather than the clock."""

import random
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

from solver import evaluate
from solver.best.bounds.relaxation import Relaxation
from solver.best.native import loader
from solver.best.native.records import MOVE, WAYS, Move
from solver.best.plant import PartOfPlant, Plant
from solver.best.search.anneal import annealer
from solver.best.search.anneal.convert import Loaded
from solver.best.search.anneal.penalties import Penalties
from solver.best.search.cooling import Cooling
from solver.best.search.fix_and_optimise import (
    Surroundings,
    fix_and_optimise,
    follow_the_lp,
    free_periods,
    free_products,
)
from solver.best.search.search_problem import plain_problem
from solver.model.quantities import best_quantities
from solver.scheduling.locks import Locks
from tests.mixed_plants import mixed_book, mixed_plan
from tests.solver.best.cases import TINY, annealed, constructed, tiny, too_large_to_prove, with_random_locks

PRICED_NOT_KEPT = {"stock limit", "storage limit"}


def prepared(problem, start=None):
    return Plant(problem, Locks.of(problem, start))


@pytest.mark.parametrize(("seed", "plant_rules"), TINY)
def test_constructed_and_annealed_plans_keep_the_rules(seed, plant_rules):
    plant, _ = tiny(seed, plant_rules)
    first = constructed(plant)
    assert first.valid
    assert {breach.rule for breach in annealed(plant, first)[0].breaches} <= PRICED_NOT_KEPT


@pytest.mark.parametrize(("seconds", "reports"), [(0.6, 0), (0.9, 1)])
def test_a_cooling_reports_no_plan_just_before_its_final_one(monkeypatch, seconds, reports):
    monkeypatch.setattr(annealer, "time", SimpleNamespace(monotonic=count(0, 0.04).__next__))
    plant, reported = prepared(too_large_to_prove()), []
    first = constructed(plant)
    final = annealer.cool(Loaded(plant, first), Cooling.for_plan(plant, first, 0.1), seconds, 0, reported.append)
    assert len(reported) == reports
    assert evaluate(plant.problem, final).cost < first.cost


def test_annealing_and_the_lp_reach_most_tiny_optima():
    reached = 0
    for plant, best in (tiny(*case) for case in TINY):
        found = best_quantities(plant.problem, annealed(plant, constructed(plant))[0].plan, 60)
        reached += found is not None and (found.total_short, found.cost) == pytest.approx(best[:2], abs=1e-3)
    assert reached > 0.7 * len(TINY)


@pytest.mark.parametrize("strict", [False, True])
def test_the_annealer_keeps_count_of_the_evaluated_cost(strict):
    plant = prepared(too_large_to_prove(strict_periods=strict))
    first = constructed(plant)
    found, counted = annealed(plant, first, 20_000)
    assert found.valid
    assert counted == pytest.approx(found.cost, rel=1e-6)
    assert found.cost < 0.95 * first.cost


def test_annealing_one_line_leaves_the_other_alone():
    plant = prepared(too_large_to_prove())
    first = constructed(plant)
    found, _ = annealed(PartOfPlant(plant, {1}), first)
    assert found.plan.runs[0] == first.plan.runs[0]
    assert found.plan.runs[1] != first.plan.runs[1]
    assert found.valid


@pytest.mark.parametrize("seed", range(6))
def test_annealing_keeps_locked_and_frozen_rows(seed):
    problem = too_large_to_prove(frozen_periods=seed % 3, strict_periods=seed > 2)
    start = with_random_locks(annealed(prepared(problem), constructed(prepared(problem)))[0].plan, seed)
    plant = prepared(problem, start)
    found, _ = annealed(plant, evaluate(problem, start))
    assert found.valid
    assert plant.locks.kept_by(found.plan)
    assert found.plan.runs != start.runs


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("choose", [free_periods, free_products, follow_the_lp])
def test_each_neighbourhood_improves_a_constructed_plan(choose, strict):
    plant = prepared(too_large_to_prove(strict_periods=strict))
    relaxation = Relaxation(plant, 0)
    next(relaxation.cut_rounds(60))
    first = best_quantities(plant.problem, constructed(plant).plan, 60)
    tries = (Surroundings(plant, first, 100, random.Random(seed), relaxation.support) for seed in range(6))
    found = (fix_and_optimise(around, choose(around), 60)[0] for around in tries)
    assert any(each and each.beats(first) for each in found)


def test_demand_that_a_cooling_lets_be_late_is_on_time_at_its_end():
    problem = too_large_to_prove()
    on_time = [replace(each, backlog_cost=None, opening_stock=3 * max(each.demand)) for each in problem.products]
    plant = prepared(replace(problem, products=tuple(on_time)))
    loaded, kinds = Loaded(plant, constructed(plant)), len(Move) * WAYS
    loaded.state.search["random"] = 12345
    cooling = Cooling(0.3 * plant.scales.cost, 0.03 * plant.scales.cost, late_price=0.2)
    penalties, shortages = Penalties(plant, loaded.state, cooling), []
    for share in np.linspace(0, 0.99, 21):
        penalties.tighten(share)
        loader.call("anneal", loaded.state, np.zeros(kinds, MOVE), np.arange(kinds), cooling.temperature(share), 5000)
        found = evaluate(plant.problem, loaded.plan_of(loaded.state.segments))
        shortages.append(found.total_short)
    assert max(shortages) > 0
    assert shortages[-1] == pytest.approx(0, abs=1e-6)
    assert loaded.state.search["cost"][0] == pytest.approx(found.cost, rel=1e-5)


@pytest.mark.parametrize("seed", range(24))
def test_the_annealer_takes_on_a_valid_plan_of_any_mix_of_rules(seed):
    plant = prepared(plain_problem(mixed_book(seed).problem))
    assert Loaded(plant, evaluate(plant.problem, mixed_plan(seed).plan)).fits
