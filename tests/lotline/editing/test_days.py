"""A valid plan stays valid when its weeks become days, by an update or by a change of Plan by day."""

from pathlib import Path

import numpy as np
import pytest

from io_excel import build_book
from lotline import Options, read_book, solve
from lotline.editing.carrying import carry_over
from lotline.editing.cells import with_setting
from lotline.editing.edits import set_locked
from solver import evaluate
from tests.lotline.daily.steps import brought
from tests.mixed_plants import mixed_book, mixed_plan
from tests.solver.plants import plan, run

STRESS = Path(__file__).parents[2] / "data" / "stress"
OPTIMA = {
    "whole": [run(0, (0, 0, 2), (1, 0, 2), (2, 0, 2), (3, 0, 2), (4, 0, 2), (7, 0, 13), (8, 0, 13))],
    "restart": [run(0, (0, 0, 25), (1, 0, 25), (2, 0, 25)), run(0, (4, 1, 25)), run(0, (7, 1, 350), (8, 0, 100))],
    "maxstock": [run(0, (0, 0, 20), (1, 0, 20), (2, 0, 20), (3, 0, 20), (4, 0, 20), (7, 0, 500), (8, 0, 100))],
    "short": [run(0, (7, 0, 150)), run(1, (7, 1, 150), (8, 0, 150)), run(0, (8, 1, 150))],
}
"""Periods 0 to 6 are the first week's days, and 7 is the second week."""


def next_week_frozen(book, before):
    frozen = build_book(with_setting(book.tables, "Frozen periods", 1))
    return brought(frozen, before, book.problem.period_dates[7], added=1)


def solved(name):
    book = read_book(STRESS / f"roll-{name}.xlsx")
    before = plan(book.problem, OPTIMA[name])
    assert evaluate(book.problem, before).valid
    return book, before


@pytest.mark.parametrize("name", OPTIMA)
def test_an_updated_plan_is_valid_with_nothing_short_and_can_be_solved_from(name):
    later = next_week_frozen(*solved(name))
    problem = later.scenario.book.problem
    evaluation = evaluate(problem, later.scenario.plan)
    assert (evaluation.breaches, evaluation.total_short) == ((), 0)
    result = solve(problem, Options(time_limit=0, threads=1), start=later.scenario.plan)
    assert result.evaluation.valid
    assert np.array_equal(result.evaluation.made[:, :7], evaluation.made[:, :7])


def test_products_that_are_due_every_day_are_made_every_day():
    later = next_week_frozen(*solved("short"))
    assert evaluate(later.scenario.book.problem, later.scenario.plan).made[:, :5] == pytest.approx(np.full((2, 5), 30))
    assert later.notes == [
        "Planned by day from 2027-01-11, the runs were divided among the days, to follow each day's demand.",
    ]


def test_locked_runs_are_not_divided_and_the_shortage_that_the_week_hid_is_noted():
    book, before = solved("short")
    later = next_week_frozen(book, set_locked(before, [(0, 0)], True))
    assert [(lot.quantity, lot.locked) for lot in later.scenario.plan.runs[0][0].lots] == [(80, True), (70, True)]
    (note,) = later.notes
    assert "60 more of B is short than in the old plan" in note


def test_a_locked_run_that_the_days_cannot_store_gives_way_and_stays_locked():
    book, before = solved("maxstock")
    later = next_week_frozen(book, set_locked(before, [(0, 0)], True))
    assert evaluate(later.scenario.book.problem, later.scenario.plan).valid
    assert later.scenario.plan.runs[0][0].lots[0].locked
    assert any("The locked run" in note for note in later.notes)


@pytest.mark.parametrize("seed", [1, 3, 5, 9, 10, 11, 12, 13, 45, 102, 108, 118])
def test_mixed_plants_stay_valid(seed):
    book, before = mixed_book(seed), mixed_plan(seed).plan
    assert book.problem.period_columns
    later = next_week_frozen(book, before)
    assert evaluate(later.scenario.book.problem, later.scenario.plan).breaches == ()
    by_day = build_book(with_setting(book.tables, "Plan by day", book.problem.columns[-1] + 1)).problem
    assert evaluate(by_day, carry_over(book.problem, before, by_day).plan).breaches == ()
