"""A unit an hour from 06:00 to 14:00 on weekdays, so 40 a week, and a Saturday of 8 hours on offer."""

from dataclasses import replace
from datetime import time, timedelta

import pytest

from lotline.comparing.data import data_differences
from lotline.why.causes import find_causes
from lotline.why.remedies import find_remedies
from solver import evaluate
from tests.lotline.books import MONDAY, book
from tests.solver.plants import plan, run

WEEKS = ("Product", MONDAY, MONDAY + timedelta(weeks=1))
SATURDAY = (0, MONDAY + timedelta(days=5, hours=6))


def weekdays(cost=30, **sheets):
    shifts = [("Filler", day, time(6), time(14)) for day in ("Mon", "Tue", "Wed", "Thu", "Fri")]
    shifts.append(("Filler", "Sat", time(6), time(14), "yes", cost))
    usual = {"Demand": [WEEKS, ("A", 44, 0)], "Shifts": [("Line", "Day", "Start", "End", "Optional", "Cost"), *shifts]}
    return book(Capacity=None, **(usual | sheets))


@pytest.mark.parametrize(("cost", "outcome"), [(30, "10 cheaper"), (100, "60 dearer")])
def test_the_remedy_is_the_shift_on_offer_and_no_odd_hour(cost, outcome):
    data = weekdays(cost)
    late = evaluate(data.problem, plan(data.problem, [run(0, (0, 0, 40), (1, 0, 4))]))
    (remedy,) = find_remedies(data, late)
    assert remedy.title == "Work Sat 6 Mar 06:00 to 14:00 on Filler"
    assert remedy.detail == f"The shift costs {cost}, so the plan is {outcome} in all."
    assert (remedy.priced.saving, remedy.priced.with_change.plan.shifts) == (pytest.approx(40), {SATURDAY})


def test_a_dearer_shift_is_a_difference_in_the_data():
    found = data_differences(weekdays(30).tables, weekdays(45).tables)
    assert [each.where[-21:] for each in found] == ["Optional yes, Cost 30", "Optional yes, Cost 45"]


def test_a_shift_that_is_forced_off_is_named():
    problem = weekdays().problem
    forced = replace(plan(problem, [run(0, (0, 0, 40), (1, 0, 4))]), locked_shifts=frozenset({SATURDAY}))
    (cause,) = find_causes(evaluate(problem, forced))
    assert cause.detail == "The extra shift Sat 6 Mar 06:00 to 14:00 on Filler is forced off."


def test_free_time_is_no_use_where_a_cleaning_is_due():
    problem = weekdays(Lines=[("Line", "Clean every", "Cleaning time"), ("Filler", 38, 3)]).problem
    (cause,) = find_causes(evaluate(problem, plan(problem, [run(0, (0, 0, 38)), run(0, (1, 3, 6))])))
    assert cause.text == "Filler has too little time left in the week of 1 Mar, as a cleaning would be due first."


def test_a_component_that_cannot_come_in_time_names_its_lead_time():
    products = [("Product", "Time per unit", "Backlog cost", "Lead time"), ("A", 1, 10), ("B", None, None, 7)]
    recipe = [("Product", "Component", "Quantity per unit"), ("A", "B", 1)]
    problem = weekdays(Products=products, Components=recipe, Demand=[WEEKS, ("A", 5, 0)]).problem
    late = find_causes(evaluate(problem, plan(problem, [run(0, (1, 0, 5))], external=[[0, 0], [0, 5]])))[0]
    assert late.text == (
        "Not enough B: no line makes it, and its lead time is 7 days: what is ordered today is there for Mon 8 Mar."
    )


def test_extra_hours_go_to_the_right_column_where_the_first_is_over():
    weeks = [MONDAY + timedelta(weeks=week) for week in range(3)]
    data = book(
        Demand=[("Product", *weeks), ("A", 0, 13, 0)],
        Capacity=[("Line", *weeks), ("Filler", 10, 10, 10)],
        Settings=[("Setting", "Value"), ("Plan from", weeks[1])],
    )
    (remedy,) = find_remedies(data, evaluate(data.problem, plan(data.problem, [run(0, (0, 0, 10), (1, 0, 3))])))
    assert remedy.book.tables["Capacity"].rows == (("Filler", 10, 13, 10),)
