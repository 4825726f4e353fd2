"""The search and the bounds under the shop rules: by hand, against brute force, and on plants that mix all rules."""

import csv
import runpy
from dataclasses import replace
from functools import cache

import pytest

from io_excel import read_book, write_plan
from solver import Options, evaluate
from solver.best import plant as plant_module
from solver.best.bounds.bounded_problem import bounded_problem
from solver.best.bounds.lagrangian import lagrangian_bounds
from solver.best.bounds.location.bounds import location_bounds
from solver.best.bounds.relaxation import Relaxation
from solver.best.plant import Plant
from solver.best.search.anneal import layout
from solver.best.search.choose_shifts import shifts_for_the_load
from solver.best.search.search_problem import plain_problem
from solver.best.search.tidying import tidied
from solver.model.quantities import best_quantities, made_to_fit
from solver.problem import Changeover, Cleaning
from solver.rules import refuses
from solver.rules.rule import Method
from solver.scheduling.locks import Locks
from solver.scheduling.supply import empty_plan
from tests.conftest import ROOT
from tests.mixed_plants import shop_book
from tests.solver.best.cases import annealed, constructed, too_large_to_prove, with_random_locks
from tests.solver.best.test_solve import solve_until
from tests.solver.plants import X, line, plan, plant, product, run
from tests.solver.shop_optimum import on_days, random_shop_problem, shop_optimum

SHOP = ROOT / "tests" / "data" / "shop"
SEEDS = range(20)


def prepared(problem, start=None):
    return Plant(problem, Locks.of(problem, start))


@cache
def mixed(seed, on_the_clock=True):
    """The plant, and a first plan for it."""
    problem = plain_problem(shop_book(seed).problem)
    if not on_the_clock:
        problem = replace(
            problem, resources=(), products=tuple(replace(each, components=()) for each in problem.products)
        )
    searched = prepared(problem)
    return searched, made_to_fit(problem, constructed(searched).plan)


@pytest.mark.parametrize(
    "row", list(csv.DictReader((SHOP / "values.csv").read_text().splitlines())), ids=lambda row: row["file"]
)
def test_each_shop_rule_gives_its_argued_optimum(row):
    wanted = pytest.approx((float(row["cost"]), float(row["short"])), abs=1e-4)

    def reached(progress):
        return (progress.cost, progress.evaluation.total_short) == wanted

    result = solve_until(read_book(SHOP / row["file"]).problem, lambda seen: reached(seen[-1]))
    assert reached(result) and result.bound <= float(row["cost"]) + 1e-4


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_bound_is_above_the_optimum(seed, exact, monkeypatch):
    problem, (short, cost) = plain_problem(random_shop_problem(seed)), shop_optimum(seed)
    monkeypatch.setattr(plant_module, "_EXACT_UP_TO", 400 if exact else -1)
    bounded = prepared(bounded_problem(problem, Locks.of(problem, None)))
    relaxation, known = Relaxation(bounded, 1000, problem), evaluate(problem, empty_plan(problem))
    assert relaxation.least_short(None, 60)[0] <= short + 1e-5
    relaxation.allow_short(short)
    bounds = [*relaxation.cut_rounds(60), relaxation.branch(None, 60, 1e-7, None)[0].bound]
    if not exact:
        vars(known)["shortage"] = short
        known.costs["setup"] += cost
        bounds += [*lagrangian_bounds(bounded, known, 60), *location_bounds(bounded, known, 60)]
    assert max(bounds) <= cost + 1e-4


def test_annealing_and_its_quantities_reach_the_optimum_of_nine_tiny_plants_in_ten():
    reached = 0
    for seed in SEEDS:
        problem, found = plain_problem(random_shop_problem(seed)), []
        keys = list(problem.optional_shifts)
        for shifts in {frozenset(keys[first:last]) for first in range(3) for last in range(3)}:
            searched = prepared(problem.working(shifts))
            first = evaluate(searched.problem, empty_plan(searched.problem))
            best = best_quantities(problem, annealed(searched, first, 3000)[0].plan, 60) if searched.machines else first
            found += [(round(best.shortage, 4), best.cost)] if best else []
        assert min(found) >= shop_optimum(seed) or min(found) == pytest.approx(shop_optimum(seed))
        reached += min(found) == pytest.approx(shop_optimum(seed))
    assert reached >= 0.9 * len(SEEDS)


@pytest.mark.parametrize(
    "fields",
    [{"steady": True}, {"cleaning": Cleaning(30, 4, 500, 20)}, {"steady": True, "cleaning": Cleaning(30, 4, 500)}],
)
def test_the_annealer_keeps_the_rules_and_count_of_their_cost(fields):
    problem = too_large_to_prove(time_unit="shifts")
    searched = prepared(replace(problem, lines=tuple(replace(each, **fields) for each in problem.lines)))
    first = made_to_fit(searched.problem, constructed(searched).plan)
    found, counted = annealed(searched, first, 4000)
    assert found.valid and found.cost < first.cost
    again = (counted - found.cost) / searched.scales.cost / layout._AGAIN
    assert again == pytest.approx(round(again), abs=1e-3) and 0 <= round(again) <= sum(map(len, found.plan.runs))


@pytest.mark.parametrize("seed", range(1, 11))
def test_an_annealed_plan_that_mixes_all_rules_passes_the_outside_checker(seed, shared, tmp_path):
    searched, first = mixed(seed)
    fitting = made_to_fit(searched.problem, annealed(searched, first, 500)[0].plan)
    found = evaluate(shop_book(seed).problem, tidied(fitting, searched.locks).plan)
    write_plan(tmp_path / "plan.xlsx", shop_book(seed), found)
    verdict = runpy.run_path(str(shared / "check_plan.py"))["check"](tmp_path / "plan.xlsx")
    assert found.valid and (verdict["faults"], verdict["cost"]) == ([], pytest.approx(found.cost))


@pytest.mark.parametrize("on_the_clock", [True, False])
@pytest.mark.parametrize("seed", range(1, 11))
def test_annealing_keeps_locked_and_frozen_rows(seed, on_the_clock):
    free, first = mixed(seed, on_the_clock)
    start = replace(first.plan, runs=with_random_locks(first.plan, seed).runs if seed % 3 else first.plan.runs)
    searched = prepared(replace(free.problem, frozen_periods=seed % 2), start)
    found = annealed(searched, evaluate(searched.problem, start), 500)[0]
    fitting = made_to_fit(searched.problem, searched.locks.with_frozen_starts(found.plan))
    assert fitting and searched.locks.kept_by(replace(fitting.plan, starts=None))


def two_saturdays():
    """Two hours are lacking on the first day. Its shift saves 36 for 10, and the second day's 18 for 20."""
    problem = on_days(
        plant([product(10, 8, backlog_cost=9)], line([8, 8], starting_product=0, steady=True)), (0, 2, 10), (1, 2, 20)
    )
    return problem, *problem.optional_shifts


def test_the_load_calls_for_the_shift_that_pays():
    problem, first, _ = two_saturdays()
    assert shifts_for_the_load(prepared(problem), constructed(prepared(problem)), 60) == {first}


@pytest.mark.parametrize(("forced", "worked", "cost"), [("", "0", 10), ("off", "", 36), ("on", "01", 30)])
def test_a_solve_leaves_forced_shifts_as_they_are(forced, worked, cost):
    problem, *keys = two_saturdays()
    locked = frozenset({"": [], "off": keys[:1], "on": keys[1:]}[forced])
    start = replace(empty_plan(problem), shifts=locked if forced == "on" else frozenset(), locked_shifts=locked)
    result = solve_until(problem, lambda seen: False, Options(threads=1), start)
    assert (result.status, result.cost) == ("optimal", pytest.approx(cost))
    assert (result.plan.shifts, result.plan.locked_shifts) == ({keys[int(each)] for each in worked}, locked)


def test_a_found_plan_loses_its_idle_shifts_and_joins_runs_that_meet():
    problem, *keys = two_saturdays()
    untidy = replace(plan(problem, [run(0, (0, 0, 10)), run(0, (1, 0, 5)), run(0, (1, 0, 3))]), shifts=frozenset(keys))
    found = tidied(evaluate(problem, untidy), Locks.of(problem, None)).plan
    assert (found.runs, found.shifts) == (((run(0, (0, 0, 10), (1, 0, 8)),),), {keys[0]})


def test_a_product_with_its_own_period_weights_is_the_one_made_early():
    """One of the two must be made a period early. That costs 10 for the first, and 10 × 3 × 0.2 for the second."""
    products = [product(0, 10, holding_cost=1), product(0, 10, holding_cost=3, period_weights=(0.2, 1.0))]
    problem = plant(products, line([10, 10]))
    result = solve_until(problem, lambda seen: False, Options(threads=1))
    assert (result.status, result.cost) == ("optimal", pytest.approx(6))
    assert refuses(Method.THESIS, problem) == ["Plan by day, or periods of different lengths with no costs (set for B)"]


def test_the_bound_sees_a_restart_between_two_optional_shifts():
    """Only a restart leads from A to B, so the second day is taken off and the third is worked."""
    own = line([8, 0, 0], X, X, starting_product=0, restart=Changeover(1, 10))
    problem = on_days(plant([product(8, 0, 0), product(0, 0, 4)], own), (1, 8, 100), (2, 8, 100))
    by_hand = replace(
        plan(problem, [run(0, (0, 0, 8)), run(1, (2, 1, 4))]), shifts=frozenset([max(problem.optional_shifts)])
    )
    assert evaluate(problem, by_hand).valid and not evaluate(problem, by_hand).total_short
    bounded = prepared(bounded_problem(problem, Locks.of(problem, None)))
    assert Relaxation(bounded, 1000, problem).least_short(None, 60)[0] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(("made", "setups"), [(4, [3, 0]), (8, [1, 2])])
def test_a_split_changeover_is_finished_ahead_where_the_line_has_time(made, setups):
    problem = plant([product(made, 0), product(0, 8)], line([10, 10], 3, 5, starting_product=0, steady=True))
    split = evaluate(problem, plan(problem, [run(0, (0, 0, made)), run(1, (0, 1, 0), (1, 2, 8))]))
    found = tidied(split, Locks.of(problem, None))
    assert found.valid and [lot.setup_time for lot in found.plan.runs[0][1].lots] == setups
