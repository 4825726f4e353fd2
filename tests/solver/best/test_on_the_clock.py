"""Searching plants with components and crews, driven by a seed and a count rather than the clock."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from solver import Rate, evaluate
from solver.best.native import loader
from solver.best.native.records import MOVE, WAYS, Move
from solver.best.plant import Plant
from solver.best.search.anneal.convert import Loaded, starting_point
from solver.best.search.anneal.penalties import Penalties
from solver.best.search.anneal.ticks import excess
from solver.best.search.cooling import Cooling
from solver.best.search.on_the_clock import put_on_the_clock
from solver.best.search.search_problem import plain_problem
from solver.evaluation import best_of, evaluate_by_period
from solver.model.quantities import made_to_fit, supplied
from solver.problem import Component, Need, Resource
from solver.scheduling.locks import Locks
from solver.scheduling.supply import with_supply
from solver.scheduling.timetable import Ramp, level_curve
from tests.mixed_plants import mixed_book, mixed_plan
from tests.solver.best.cases import constructed
from tests.solver.plants import line, plan, plant, product, run


def prepared(problem):
    return Plant(problem, Locks.of(problem, None))


def cooled(whole, start, steps=60, moves=1500):
    loaded, kinds = Loaded(whole, start), len(Move) * WAYS
    assert loaded.fits
    loaded.state.search["random"] = 12345
    cooling = Cooling.from_changeovers(whole, 0.7)
    penalties = Penalties(whole, loaded.state, cooling)
    for share in np.linspace(0, 0.99, steps):
        penalties.tighten(share)
        loader.call("anneal", loaded.state, np.zeros(kinds, MOVE), np.arange(kinds), cooling.temperature(share), moves)
    return loaded


def one_line(component, demand=(4,)):
    """A is made from B, and a changeover takes an hour."""
    parent = product(*demand, backlog_cost=50, components=(Component(1, 1),))
    return plant([parent, component], line([12] * len(demand), 1, 5, starting_product=0))


def clash_cost(problem, *runs):
    start = evaluate_by_period(problem, with_supply(problem, plan(problem, runs)))
    return Loaded(prepared(problem), start).state.search["clash_cost"][0]


@pytest.mark.parametrize("component", [product(0), product(0, external_cost=30), product(2, backlog_cost=1)])
def test_a_component_that_is_made_after_its_use_is_priced_even_if_it_is_bought_or_sold(component):
    problem, made = one_line(component), 4 + component.demand[0]
    assert clash_cost(problem, run(1, (0, 1, made)), run(0, (0, 1, 4))) == pytest.approx(0, abs=1e-6)
    assert clash_cost(problem, run(0, (0, 0, 4)), run(1, (0, 1, made))) > 1


def test_a_component_that_is_bought_is_there_from_the_period_s_start():
    assert clash_cost(one_line(product(0, external_cost=30)), run(0, (0, 0, 4))) == pytest.approx(0, abs=1e-6)


def test_a_component_that_was_sold_is_no_longer_there():
    problem = one_line(product(4, 0, backlog_cost=1), demand=(0, 4))
    assert clash_cost(problem, run(1, (0, 1, 4)), run(0, (1, 1, 4)), run(1, (1, 1, 4))) > 1


def test_demand_that_waits_for_a_component_takes_none_from_its_parent():
    problem = one_line(product(4, 0, backlog_cost=1), demand=(0, 4))
    assert clash_cost(problem, run(1, (1, 1, 4)), run(0, (1, 1, 4))) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("seed", [seed for seed in range(40) if seed % 4 < 2])
def test_the_annealer_keeps_count_of_its_clashes(seed):
    whole = prepared(plain_problem(mixed_book(seed).problem))
    state = cooled(whole, evaluate(whole.problem, mixed_plan(seed).plan), 10, 500).state
    counted, recounted = state.search["clash_cost"][0], excess(state.profiles, state.ticks, state.tick_weights)
    assert counted == pytest.approx(recounted @ state.profiles["price"], abs=1e-4 * whole.scales.cost, rel=1e-5)


def test_the_lp_leaves_out_a_run_that_nothing_can_supply():
    """B comes only after the first run of A, so the second makes all six."""
    problem = one_line(product(0), demand=(6,))
    problem = replace(problem, lines=(replace(problem.lines[0], capacity=(20.0,), starting_product=None),))
    wanted = plan(problem, [run(0, (0, 0, 3)), run(1, (0, 1, 6)), run(0, (0, 1, 3))])
    mended = made_to_fit(problem, supplied(evaluate(problem, replace(wanted, starts=((0, 3, 10),))), 60))
    assert [(each.product, each.quantity) for each in mended.plan.runs[0]] == [(1, 6), (0, 6)]


def test_a_cooling_s_result_gets_the_quantities_that_its_order_can_supply():
    """The first run of B is too small for the first of A, which is due now. Making it larger costs nothing."""
    problem, found = one_line(product(0, 0), demand=(4, 0)), []
    wanted = plan(problem, [run(1, (0, 1, 2)), run(0, (0, 1, 4)), run(1, (0, 1, 2))])
    put_on_the_clock(problem, replace(wanted, starts=((0, 3, 8),)), found.append, True, math.inf)
    assert all(each.valid for each in found if each)
    assert best_of(*found).costs["backlog"] == 0


def test_a_crew_that_limits_the_plant_ends_a_cooling_with_no_overload():
    """Six lines would each change over three times a period, and the fitter has time for five changeovers."""
    products = [product(*[2] * 6, holding_cost=1, backlog_cost=400) for _ in range(18)]
    lines = [line([20] * 6, 4, 1, {3 * index + each: Rate(0.5) for each in range(3)}) for index in range(6)]
    whole = prepared(plant(products, *lines, resources=(Resource("Fitter", 1, (Need("changeover"),)),)))
    loaded = cooled(whole, starting_point(whole, replace(constructed(whole).plan, starts=None)), 120)
    state, found = loaded.state, loaded.plan_of(loaded.state.segments)
    assert excess(state.profiles, state.ticks, state.tick_weights)[0] < 0.01 * state.tick_weights.sum()
    assert made_to_fit(whole.problem, found).cost < 1.2 * evaluate(whole.problem, found).cost


@pytest.mark.parametrize("seed", range(20))
def test_a_level_is_the_sum_of_its_flows(seed):
    draw = random.Random(seed)
    starts = [draw.randint(0, 8) for _ in range(6)]
    flows = [Ramp(start, start + draw.randint(0, 4), draw.randint(-5, 5)) for start in starts]
    for time, level in level_curve(3, flows, [2.5, 20]):
        done = (units * np.interp(time, [start, end], [0, 1]) for start, end, units in flows if time > start)
        assert level == pytest.approx(3 + sum(done))
