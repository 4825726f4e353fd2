"""Both methods as a caller meets them, child processes included."""

import multiprocessing
import threading
from dataclasses import replace

import pytest

from io_excel import read_book
from solver import CannotSolveError, Changeover, Options, Rate, solve
from tests.conftest import ROOT
from tests.solver.brute_force import optimum
from tests.solver.plants import line, plan, plant, product, run

METHODS = ["glsp", "two-phase"]
PRODUCTS = [product(4, 4, holding_cost=1, external_cost=50), product(0, 8, holding_cost=2, external_cost=50)]
SMALL = plant(PRODUCTS, line([12, 12], 1, 20, Rate(1, min_lot=2), starting_product=0), strict_periods=True)


def solved(problem, method, on_progress=None, stop=None, start=None, **options):
    return solve(problem, Options(method=method, threads=1, **options), on_progress, stop, start)


def test_glsp_proves_the_optimum():
    # A's second 4 do not all fit beside the changeover and B's 8, so one is made early and held.
    result = solved(SMALL, "glsp")
    assert (result.status, result.cost, result.bound) == ("optimal", pytest.approx(21), pytest.approx(21))


def test_glsp_reports_no_bound_where_its_rules_are_tighter_than_the_workbook():
    result = solved(replace(SMALL, strict_periods=False), "glsp")
    assert (result.status, result.bound) == ("gap reached", None)
    assert "Strict periods is off" in result.warnings[0]


def test_glsp_is_short_only_by_what_no_plan_avoids():
    products = [product(9, 9, holding_cost=1), product(0, 9, holding_cost=900)]
    problem = plant(products, line([12, 12], 2, 5000, starting_product=0), strict_periods=True)
    result, best = solved(problem, "glsp"), optimum(problem)
    assert (result.status, result.warnings) == ("optimal", ())
    assert (result.evaluation.total_short, result.cost) == pytest.approx((best.short, best.cost), abs=1e-3)
    assert best.short == pytest.approx(5)


def test_glsp_gives_the_published_optimum(shared):
    result = solved(read_book(shared / "bench" / "glsp" / "isik-3x3.xlsx").problem, "glsp")
    assert (result.status, result.cost) == ("optimal", pytest.approx(2384))


def test_two_phase_keeps_the_best_of_its_sweep_and_reports_no_bound():
    result = solve(SMALL, Options(method="two-phase", threads=2))
    assert (result.status, result.bound, len(result.trials)) == ("gap reached", None, 22)
    assert result.cost == min(trial.cost for trial in result.trials) == pytest.approx(21)
    assert all(trial.phase_one_gap <= 0.05 for trial in result.trials)


def test_two_phase_records_a_pattern_that_fails():
    # Small batches alternate within a period, which the changeover of 5 leaves no time for.
    products = [product(2, 0, external_cost=50), product(2, 0, external_cost=50), product(0, 0)]
    problem = plant(products, line([6, 6], 5, 1, Rate(1, 2), starting_product=0, max_lots=2), strict_periods=True)
    failed = solved(problem, "two-phase", batch_time=2.0)
    assert (failed.evaluation, [trial.cost for trial in failed.trials]) == (None, [None])
    assert "Failed in phase two" in failed.trials[0].outcome
    assert "No pattern passed phase two" in failed.warnings[0]


def test_two_phase_goes_on_past_patterns_that_fail():
    # Batches of 2 need A and B in each period, and 2 + 1 + 2 does not fit into 4. Larger ones skip a changeover.
    products = [product(2, 2, external_cost=50), product(0, 2, external_cost=50), product(2, 0, external_cost=50)]
    only = line([6, 4], 1, 1, Rate(1, 2), starting_product=0, max_lots=2)
    result = solved(plant(products, only, strict_periods=True), "two-phase", batch_count=4)
    assert {trial.cost is None for trial in result.trials} == {True, False}
    assert result.evaluation.valid


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("idle", [line([0, 0]), line([9, 9], rates={}, starting_product=1)])
def test_a_line_that_can_make_nothing_leaves_everything_to_be_bought(method, idle):
    assert solved(plant(PRODUCTS, idle), method, batch_count=2).cost == pytest.approx(16 * 50)


@pytest.mark.parametrize(("method", "name"), [("glsp", "scn7"), ("two-phase", "stress8")])
def test_stop_keeps_the_plan_found_so_far(method, name):
    problem = read_book(ROOT / "resources" / "examples" / f"{name}.xlsx").problem
    problem = replace(problem, lines=(replace(problem.lines[0], max_lots=6),)) if method == "glsp" else problem
    stop = threading.Event()
    result = solved(problem, method, lambda progress: progress.plan and stop.set(), stop, time_limit=600)
    assert (result.status, result.evaluation.valid) == ("stopped", True)
    assert not multiprocessing.active_children()


@pytest.mark.parametrize("method", METHODS)
def test_no_time_means_no_plan(method):
    result = solved(SMALL, method, time_limit=0)
    assert (result.status, result.evaluation, result.bound) == ("time limit", None, None)


@pytest.mark.parametrize("method", METHODS)
def test_a_start_that_was_not_bettered_is_named_as_such(method):
    start = optimum(SMALL).plan
    result = solved(SMALL, method, start=start, time_limit=0)
    assert result.plan == start
    assert "nothing better than the plan it started from" in result.warnings[0]


LOCKED = plan(SMALL, [run(0, (0, 0, 4, True))])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("feature", "problem", "start"),
    [
        ("several lines", plant(PRODUCTS, line([9, 9]), line([9, 9])), None),
        ("Max lot", plant(PRODUCTS, line([9, 9], rates=Rate(1, max_lot=5))), None),
        ("Lot multiple", plant(PRODUCTS, line([9, 9], rates=Rate(1, lot_multiple=2))), None),
        ("Safety stock", plant([product(1, safety_stock=1)], line([9])), None),
        ("Max stock", plant([product(1, max_stock=1)], line([9])), None),
        ("Shelf life", plant([product(1, shelf_life=1)], line([9])), None),
        ("Idle cost", plant(PRODUCTS, line([9, 9], idle_cost=1)), None),
        ("Restart time", plant(PRODUCTS, line([9, 9], restart=Changeover(1, 1))), None),
        ("locked rows", SMALL, LOCKED),
        ("Frozen periods", replace(SMALL, frozen_periods=1), plan(SMALL, [])),
    ],
)
def test_a_feature_beyond_the_thesis_is_named(method, feature, problem, start):
    with pytest.raises(CannotSolveError, match=f"{method} method cannot handle {feature}.*Use the best method"):
        solved(problem, method, start=start)


def test_glsp_refuses_a_model_that_would_fill_the_memory():
    with pytest.raises(CannotSolveError, match="1,250,000 changeover variables"):
        solved(plant([product(*[1] * 10)] * 50, line([9] * 10)), "glsp")


@pytest.mark.parametrize("options", [{"batch_count": 0}, {"batch_time": 0.0}, {"batch_time": float("nan")}])
def test_two_phase_refuses_a_senseless_sweep(options):
    with pytest.raises(CannotSolveError, match="above 0"):
        solved(SMALL, "two-phase", **options)
