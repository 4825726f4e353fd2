"""Shifts, breaks and pallets on the day's paper."""

from datetime import time, timedelta

import pytest

from io_excel import build_book
from lotline import formats
from lotline.changeover_cost import can_add_cost, with_added_cost
from lotline.days import Choice
from lotline.run_lists import run_list_sheet, run_lists
from lotline.shifts.on_paper import shift_parts
from solver import Lot, Plan, Run, evaluate
from tests.lotline.books import MONDAY, book, tables

DAYS = [MONDAY, MONDAY + timedelta(days=1)]


@pytest.fixture
def evaluation():
    """A unit takes an hour. Monday has 3 + 4 hours of Earlies less a stop of 1, and 2 of Nights before midnight."""
    rows = [(6, 9, "Earlies"), (10, 14, "Earlies"), (22, 4, "Nights")]
    data = book(
        Products=[("Product", "Time per unit", "Units on a pallet", "Family"), ("A", 1, 4, "Nuts"), ("B", 1)],
        Demand=[("Product", *DAYS), ("A", 0, 11)],
        Capacity=None,
        Shifts=[("Line", "Day", "Start", "End", "Shift"), *(("F", "Mon", time(a), time(b), n) for a, b, n in rows)],
        Downtime=[("Line", "Start", "End"), ("F", MONDAY.replace(hour=12), MONDAY.replace(hour=13))],
    )
    return evaluate(data.problem, Plan(((Run(0, (Lot(0, 0, 8), Lot(1, 0, 3))),),), 0 * data.problem.demand))


def test_a_day_is_divided_into_its_shifts(evaluation):
    monday, tuesday = run_lists(evaluation, Choice([0], range(2)), "day")
    assert [[job.quantity for job in each.jobs] for each in (monday, tuesday)] == [[6, 2], [3]]
    assert [(shift.title, *shift.facts) for shift in (*monday.shifts, *tuesday.shifts)] == [
        ("Earlies", "06:00 to 14:00", "break 09:00 to 10:00", "line stopped 12:00 to 13:00"),
        ("Nights", "22:00 to 04:00"),
        ("Nights", "22:00 to 04:00"),
    ]


def test_the_list_for_excel_has_pallets_shifts_and_attributes(evaluation):
    headers, first, *_ = run_list_sheet(evaluation, Choice([0], range(2)), "day").rows
    row = {header.value: getattr(cell, "value", cell) for header, cell in zip(headers, first, strict=True)}
    assert [row[name] for name in ("Pallets", "Shift", "Breaks", "Family")] == [
        1.5,
        "Earlies",
        "09:00 to 10:00",
        "Nuts",
    ]


@pytest.mark.parametrize(("units", "text"), [(0, ""), (3, "under 1 pallet"), (4, "1 pallet"), (9, "2 pallets + 1")])
def test_pallets_are_whole_ones_and_what_is_left(evaluation, units, text):
    assert (formats.pallets(evaluation.problem, 0, units), formats.pallets(evaluation.problem, 1, units)) == (text, "")


def test_lost_product_is_added_to_each_changeover_once():
    plain = tables(Setup_cost=None, Settings=[("Setting", "Value"), ("Setup cost per time unit", 10)])
    priced = with_added_cost(plain, 60)
    assert build_book(priced).problem.lines[0].changeovers.cost.tolist() == [[0, 80], [80, 0]]
    assert (can_add_cost(plain), can_add_cost(priced)) == (True, False)


def test_unnamed_shifts_stay_apart_and_a_worked_break_is_none():
    rows = [(time(6), time(10)), (time(11), time(13, 45)), (time(14), time(21, 45))]
    problem = book(
        Demand=[("Product", *DAYS), ("A", 0, 1)],
        Capacity=None,
        Shifts=[("Line", "Day", "Start", "End"), *(("F", "Mon", *each) for each in rows)],
        Overtime=[("Line", "Start", "End"), ("F", MONDAY.replace(hour=10), MONDAY.replace(hour=11))],
    ).problem
    shifts = [each for each in shift_parts(problem, 0, *problem.period_edges[:2]) if each.hours]
    assert [(each.title, each.facts) for each in shifts] == [("06:00 to 13:45", []), ("14:00 to 21:45", [])]
