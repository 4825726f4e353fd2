"""The search of setups: its flow against the quantity LP, and its plans against brute force and by hand."""

import math
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import pytest

from solver import Rate, evaluate
from solver.best.native import loader
from solver.best.search.setup_search import loaded, runs_of, search_setups
from solver.model.quantities import best_quantities
from tests.solver.best.cases import constructed, tiny, too_large_to_prove
from tests.solver.best.test_floor_rules import prepared
from tests.solver.plants import line, longer_problem, plan, plant, product, run


def searched(given, start, temperatures, moves=1500):
    """The flow's cost, and the plan that the quantity LP makes of its setups."""
    machine = given.machines[0]
    state = loaded(given, start, machine, 1)
    cost = loader.call("load_setups", state)
    if cost == math.inf:
        return cost, None
    for temperature in temperatures:
        cost = loader.call("anneal_setups", state, temperature * given.scales.cost, moves)
    return cost, best_quantities(given.problem, start.plan.with_runs(runs_of(given, start, machine, state)), 60)


def on_one_strict_line(seed):
    """With the rules that the flow has in full."""
    problem = longer_problem(seed)
    first = problem.lines[0]
    rates = {each: Rate(rate.time_per_unit, rate.min_lot, rate.unit_cost) for each, rate in first.rates.items()}
    products = (
        replace(each, backlog_cost=30 if each.backlog_cost is None else each.backlog_cost, safety_cost=1.5)
        for each in problem.products
    )
    lines = (replace(first, rates=rates, restart=None, max_lots=None),)
    return replace(problem, products=tuple(products), lines=lines, strict_periods=True)


@pytest.mark.parametrize("seed", range(20))
def test_after_many_moves_the_flow_costs_what_the_quantity_lp_does(seed):
    given = prepared(on_one_strict_line(seed))
    start = constructed(given)
    (before, first), (after, last) = (searched(given, start, temperatures) for temperatures in ([], [3, 1]))
    # The flow leaves out what no move changes.
    assert after - before == pytest.approx(last.cost - first.cost, abs=1e-5)


def test_it_reaches_most_optima_of_one_line_without_a_storage_limit():
    cases = [tiny(seed, False) for seed in range(40)]
    cases = [
        (given, best) for given, best in cases if len(given.machines) == 1 and given.problem.storage_limit == math.inf
    ]
    found = [(searched(given, constructed(given), [5, 1, 0.3, 0.1, 0.01])[1], best) for given, best in cases]
    reached = [bool(own) and own.shortage <= best.short + 1e-6 and own.cost <= best.cost + 1e-4 for own, best in found]
    assert sum(reached) >= 0.7 * len(reached) > 4


def test_a_changeover_may_begin_in_the_period_before():
    # B's 10 units fill period 2, so its changeover must be done in period 1, and none of B can be held.
    products = [product(4, 0), product(0, 10, max_stock=0, external_cost=9)]
    problem = plant(products, line([10, 10], 3, 5, starting_product=0))
    start = evaluate(problem, plan(problem, [run(0, (0, 0, 4))], external=[[0, 0], [0, 10]]))
    assert searched(prepared(problem), start, [1, 0.01])[1].cost == pytest.approx(5)


def test_it_improves_one_line_and_leaves_the_other_its_runs(monkeypatch):
    # Each look at this clock takes a second, so the search makes the same moves on any PC.
    monkeypatch.setattr("solver.best.search.setup_search.time", SimpleNamespace(monotonic=count().__next__))
    given = prepared(too_large_to_prove())
    start = constructed(given)
    runs = search_setups(given, start, given.machines[0], given.scales.cost, 0.01, 60, 0)
    assert runs[1] == start.plan.runs[1]
    assert (
        best_quantities(given.problem, start.plan.with_runs(runs), 60).cost
        < best_quantities(given.problem, start.plan, 60).cost
    )
