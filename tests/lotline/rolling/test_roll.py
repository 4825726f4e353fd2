from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from io_excel.book import InputError
from lotline.rolling.horizon import next_periods
from lotline.rolling.labels import next_label
from lotline.rolling.state import Actuals
from lotline.rolling.tables import Roll, roll_forward
from solver import evaluate
from tests.lotline.books import MONDAY, book, on_shifts
from tests.solver.plants import plan, run

SPLIT = [run(0, (0, 0, 9)), run(1, (0, 1, 0), (1, 1, 8), (2, 0, 4))]


def rolled(data, runs, done=1, added=1, **fields):
    result = roll_forward(data, plan(data.problem, runs), Roll(done, added, **fields))
    return result, evaluate(result.book.problem, result.plan)


def test_a_split_changeover_takes_its_remaining_time_and_is_not_paid_again():
    result, after = rolled(book(), SPLIT)
    filler = after.problem.lines[0]
    assert (after.problem.periods, filler.starting_product, filler.capacity) == (("W2", "W3", "W4"), 1, (9, 10, 10))
    assert result.plan.runs[0] == (run(1, (0, 0, 8), (1, 0, 4)),)
    assert (after.valid, after.cost) == (True, 0)


def test_on_shifts_the_rest_of_a_changeover_is_downtime():
    _, after = rolled(on_shifts((9, 0, 0), (0, 8, 4)), SPLIT)
    assert after.problem.lines[0].capacity == (9, 10, 10)
    assert after.problem.period_dates[-1] == MONDAY + timedelta(days=4)
    assert after.valid


def test_what_was_not_made_is_owed_once_however_often_the_plan_rolls():
    first, after = rolled(book(), SPLIT, actuals=Actuals(made={(0, 0, 0): 6}))
    assert after.problem.opening_stock.tolist() == [-3, 0]
    assert after.problem.demand[0].sum() == 0
    second = roll_forward(first.book, first.plan, Roll(1, 1))
    assert second.book.problem.opening_stock.tolist() == [-3, 0]


def test_two_rolls_of_one_period_equal_one_roll_of_two():
    first, _ = rolled(book(), SPLIT)
    twice, (once, _) = roll_forward(first.book, first.plan, Roll(1, 1)), rolled(book(), SPLIT, 2, 2)
    assert (twice.book.problem, twice.plan) == (once.book.problem, once.plan)


def test_lost_demand_is_named_and_not_carried_on():
    data = book(Products=[("Product", "Time per unit"), ("A", 1), ("B", 1)])
    result, after = rolled(data, SPLIT, actuals=Actuals(made={(0, 0, 0): 6}))
    assert after.problem.opening_stock[0] == 0
    assert "3 of A was short" in result.notes[0]


def test_new_demand_replaces_the_old_and_a_count_replaces_the_stock():
    _, after = rolled(book(), SPLIT, demand={("B", "W2"): 7, ("A", "W4"): 5}, actuals=Actuals(stock={0: 2}))
    assert after.problem.demand.tolist() == [[0, 0, 5], [7, 4, 0]]
    assert after.problem.opening_stock[0] == 2


def test_a_run_that_never_started_leaves_the_setup_as_it_was():
    runs = [run(0, (0, 0, 4)), run(1, (0, 2, 4), (1, 0, 4))]
    result, after = rolled(book(), runs, actuals=Actuals(made={(0, 1, 0): 0}))
    assert after.problem.lines[0].starting_product == 0
    assert result.plan.runs[0] == (run(1, (0, 2, 4)),)


def test_locks_and_frozen_periods_that_are_still_to_come_stay():
    data = book(Settings=[("Setting", "Value"), ("Frozen periods", 2)])
    result, after = rolled(data, [run(0, (0, 0, 9, True)), run(1, (1, 2, 8), (2, 0, 4, True))])
    assert after.problem.frozen_periods == 1
    assert result.plan.runs[0] == (run(1, (0, 2, 8), (1, 0, 4, True)),)


def test_a_cleaning_that_is_due_is_not_skipped():
    data = book(
        Products=[("Product", "Time per unit", "Max lot"), ("A", 1, 9), ("B", 1, None)],
        Setup_time=[("From", "A", "B"), ("A", 1, 2), ("B", 2, 0)],
        Setup_cost=[("From", "A", "B"), ("A", 7, 30), ("B", 30, 0)],
    )
    _, after = rolled(data, [run(0, (0, 0, 9)), run(0, (1, 1, 5))])
    assert (after.valid, after.costs["setup"], after.used[0, 0]) == (True, 7, 6)


def test_a_run_under_way_that_still_owes_its_min_lot_is_locked():
    data = book(Products=[("Product", "Time per unit", "Min lot"), ("A", 1, 14), ("B", 1, 1)])
    result, _ = rolled(data, [run(0, (0, 0, 10), (1, 0, 4))])
    assert result.plan.runs[0] == (run(0, (0, 0, 4, True)),)


def test_a_restart_after_a_closed_shutdown_still_takes_its_time():
    data = book(
        Capacity=[("Line", "W1", "W2", "W3"), ("Filler", 10, 0, 10)], Lines=[("Line", "Restart time"), ("Filler", 3)]
    )
    _, after = rolled(data, [run(0, (0, 0, 9)), run(1, (2, 3, 7))], done=2)
    assert (after.problem.lines[0].starting_product, after.problem.lines[0].capacity) == (None, (7, 10))
    assert after.valid


def test_a_roll_must_leave_a_period():
    with pytest.raises(InputError, match="leave at least one"):
        rolled(book(), SPLIT, done=3, added=0)


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        ((1, 2), [3, 4]),
        (("Wk 08", "Wk 09"), ["Wk 10", "Wk 11"]),
        (("2026-W51", "2026-W52"), ["2026-W53", "2027-W01"]),
        (("Nov", "Dec"), ["Jan", "Feb"]),
        (("Early", "Late"), ["Next 1", "Next 2"]),
        (("CW 52", "CW 53"), ["CW 1", "CW 2"]),
        (("KW 51/27", "KW 52/27"), ["KW 01/28", "KW 02/28"]),
        (("Q3", "Q4"), ["Q1", "Q2"]),
        (("Q1", "Q2", "Q3", "Q4"), ["Q1 (2)", "Q2 (2)"]),
        (("FY27 Q3", "FY27 Q4"), ["FY28 Q1", "FY28 Q2"]),
        (("M11", "M12"), ["M1", "M2"]),
        (("H1 2027", "H2 2027"), ["H1 2028", "H2 2028"]),
        (("NOV-26", "DEC-26"), ["JAN-27", "FEB-27"]),
        (("Week 60", "Week 61"), ["Week 62", "Week 63"]),
        (("Batch 1", "Batch 2"), ["Batch 3", "Batch 4"]),
    ],
)
def test_new_periods_continue_the_headers(periods, expected):
    assert next_periods(replace(book().problem, periods=periods), 2) == (expected, None)


@pytest.mark.parametrize(("today", "week"), [(date(2026, 12, 1), 53), (date(2027, 1, 5), 53), (date(2027, 11, 1), 1)])
def test_a_week_with_no_year_is_the_one_nearest_to_today(today, week):
    assert next_label(["CW 51", "CW 52"], today) == f"CW {week}"


def test_months_stay_months():
    months = [datetime(2027, month, 1) for month in (1, 2, 3)]
    data = book(Demand=[("Product", *months), ("A", 1, 1, 1)], Capacity=[("Line", *months), ("Filler", 9, 9, 9)])
    assert next_periods(data.problem, 2) == ([datetime(2027, 4, 1), datetime(2027, 5, 1)], datetime(2027, 6, 1))


def test_working_days_skip_the_weekend():
    days = [MONDAY + timedelta(days=day) for day in (0, 1, 2, 3, 4, 7, 8, 9, 10, 11)]
    data = book(Demand=[("Product", *days), ("A", *[1] * 10)], Capacity=[("Line", *days), ("Filler", *[8] * 10)])
    assert next_periods(data.problem, 2)[0] == [MONDAY + timedelta(days=14), MONDAY + timedelta(days=15)]
