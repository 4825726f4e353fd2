"""Planning on around locked and frozen rows."""

from dataclasses import replace

import numpy as np
import pytest

from io_excel import read_book
from solver import Lot, Options, Rate, Run, evaluate
from solver.best.plant import Plant
from solver.best.search.anneal.convert import Loaded
from solver.best.search.anneal.near_periods import near_periods_mended
from solver.best.search.cooling import Cooling
from solver.best.search.replanning import constructed_around, is_clearly_better
from solver.best.search.search_problem import commitments_of, plain_problem, search_problem
from solver.model.quantities import made_to_fit
from solver.scheduling.locks import Locks
from solver.scheduling.supply import with_supply
from tests.conftest import ROOT
from tests.mixed_plants import mixed_book, mixed_plan
from tests.solver.best.cases import annealed, constructed, too_large_to_prove
from tests.solver.plants import line, plan, plant, product, run


def prepared(problem, start):
    return Plant(problem, Locks.of(problem, start))


def only_the_first_periods(problem, whole, periods, locked):
    runs = tuple(
        tuple(
            Run(each, tuple(lot._replace(locked=locked and lot.period < periods) for lot in lots))
            for each, lots in own
            if lots[0].period < periods
        )
        for own in whole.runs
    )
    rows = [sum(len(each.lots) for each in own) for own in runs]
    starts = whole.starts and tuple(own[:count] for own, count in zip(whole.starts, rows, strict=True))
    return with_supply(problem, replace(whole, runs=runs, starts=starts))


@pytest.mark.parametrize("locked", [False, True])
def test_empty_weeks_are_filled_around_the_kept_ones(locked):
    problem = too_large_to_prove(frozen_periods=0 if locked else 3)
    free = prepared(too_large_to_prove(), None)
    good = annealed(free, constructed(free))[0]
    start = evaluate(problem, only_the_first_periods(problem, good.plan, 3, locked))
    whole = prepared(problem, start.plan)
    filled = constructed_around(whole, start.plan, lambda: True)
    assert is_clearly_better(filled, start) and not is_clearly_better(filled, evaluate(problem, good.plan))
    found, _ = annealed(whole, evaluate(problem, filled))
    assert found.valid and whole.locks.kept_by(found.plan)
    assert found.cost < 1.15 * good.cost


@pytest.mark.parametrize("locked", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_a_plan_that_is_constructed_around_kept_rows_has_them(seed, locked):
    problem = replace(plain_problem(mixed_book(seed).problem), frozen_periods=0 if locked else 2)
    start = evaluate(problem, only_the_first_periods(problem, mixed_plan(seed).plan, 2, locked)).plan
    whole = prepared(problem, start)
    assert whole.locks.kept_by(constructed_around(whole, start, lambda: True))


def test_the_frozen_week_is_no_reason_to_keep_the_rest():
    book = read_book(ROOT / "tests" / "data" / "stress" / "frozen-week.xlsx")
    problem = plain_problem(book.problem)
    start, whole = made_to_fit(problem, book.plan), prepared(problem, book.plan)
    assert start.cost == pytest.approx(189_010, abs=1)
    assert is_clearly_better(constructed_around(whole, start.plan, lambda: True), start)


def test_the_rows_of_a_locked_run_that_follow_its_lock_may_change():
    problem = plant([product(4, 0, 0, holding_cost=1), product(0, 5, 5, backlog_cost=9)], line([6] * 3, 1, 1))
    start = plan(problem, [Run(0, (Lot(0, 0, 4, locked=True), Lot(1, 0, 6), Lot(2, 0, 6)))])
    found, _ = annealed(prepared(problem, start), evaluate(problem, start))
    assert found.plan.runs[0][0].lots[0] == Lot(0, 0, 4, locked=True)
    assert found.made[0].sum() == pytest.approx(4, abs=0.01) and found.costs["backlog"] == pytest.approx(0, abs=0.1)


def test_a_locked_changeover_stays_with_its_run_when_another_of_the_product_comes_before():
    problem = plant([product(2, 0), product(3, 4)], line([8, 8], 1, 1, Rate(1, 2), starting_product=0, steady=True))
    locked = Run(1, (Lot(0, 0, 0, locked=True), Lot(1, 0, 4, locked=True)))
    locks = Locks.of(problem, plan(problem, [run(0, (0, 0, 2)), locked]))
    found = (run(0, (0, 0, 2)), run(1, (0, 1, 3)), run(1, (1, 0, 4)))
    assert locks.impose((found,)) == ((*found[:2], locked),)


def test_lots_are_cut_for_what_the_frozen_rows_leave_to_make():
    problem = plant([product(2, 3, 4)], line([9] * 3), frozen_periods=1)
    start = plan(problem, [run(0, (0, 0, 5))])
    state = Loaded(prepared(problem, start), evaluate(problem, start)).state
    assert np.array_equal(state.stock["demand_so_far"][0], [-3, 0, 4])


def test_the_near_periods_of_a_calm_re_plan_are_mended():
    # The floor expects A and then B in the first period, which is also the cheapest. The start makes B late.
    problem = plant([product(3, 0, backlog_cost=9), product(3, 0, backlog_cost=9)], line([8, 8], 1, 1))
    expected = plan(problem, [run(0, (0, 0, 3)), run(1, (0, 1, 3))])
    calm = search_problem(problem, commitments_of(problem, expected, Options(calm=1)))
    start = evaluate(calm, plan(calm, [run(0, (0, 0, 3)), run(1, (1, 1, 3))]))
    whole = prepared(calm, None)
    found = near_periods_mended(whole, start, Cooling.from_changeovers(whole, 0.1), 0.1, 0)
    assert [each.product for each in found.plan.runs[0]] == [0, 1]
    assert found.made[:, 0] == pytest.approx([3, 3], abs=0.05)
