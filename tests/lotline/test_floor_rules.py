"""The desk with days, shifts and whole units. The plant makes 3 an hour, and has 40 hours in each of three weeks."""

import random
from dataclasses import replace
from datetime import datetime, time, timedelta

import numpy as np
import pytest

from io_excel import build_book
from lotline.comparing.moves import what_moved
from lotline.days import Choice, next_working_day
from lotline.editing import edits
from lotline.editing.carrying import carry_over
from lotline.plant_setup import propose, set_up, worth_offering
from lotline.run_lists import job_times, run_lists
from lotline.why.causes import find_causes
from lotline.why.remedies import find_remedies
from solver import Lot, Plan, Run, evaluate
from tests.lotline.books import MONDAY, book

WEEKS = [MONDAY + timedelta(weeks=week) for week in range(3)]


def plant(periods=WEEKS, hours=(40, 40, 40), a=(50, 0, 0), pace=1 / 3, **settings):
    return book(
        Products=[("Product", "Time per unit", "Holding cost", "Backlog cost"), ("A", pace, 1, 10), ("B", pace, 1, 10)],
        Demand=[("Product", *periods), ("A", *a), ("B", 0, 40, 0)],
        Capacity=[("Line", *periods), ("Filler", *hours)],
        Settings=[("Setting", "Value"), *((name.replace("_", " "), value) for name, value in settings.items())],
    )


def weekly(problem, locked=False):
    runs = (Run(0, (Lot(0, 0, 50.0, locked),)), Run(1, (Lot(0, 2, 40.0),)))
    return Plan((runs,), np.zeros_like(problem.demand))


def by_day(**changes):
    weeks = plant(Working_days="Mon-Fri", **changes).problem
    days = plant(Working_days="Mon-Fri", Plan_by_day=2, Whole_units="yes", **changes)
    return days, carry_over(weeks, weekly(weeks), days.problem).plan


def test_setting_up_dates_the_periods_and_keeps_each_weeks_hours():
    own = plant(
        [
            "W1",
            "W2",
            "W3",
        ],
        (80, 80, 70),
        Days_per_week="4",
    )
    usual = propose(own, datetime(2027, 2, 24))
    assert (usual.first_day, usual.length, usual.working_days) == (MONDAY, "week", ("Mon", "Tue", "Wed", "Thu"))
    done = build_book(set_up(own, usual))
    problem, (line,) = done.problem, done.problem.lines
    assert done.tables["Shifts"].rows == (("Filler", "Mon-Thu", time(4), time(0)),)
    assert line.capacity == (*[20] * 4, 0, 0, 0, *[20] * 4, 0, 0, 0, 70)
    assert (line.on_shifts, problem.whole_units, problem.products[0].days_of_cover) == (True, True, 3)
    assert not worth_offering(done)
    assert not any("Days per week" in warning.message for warning in done.warnings)
    assert build_book(set_up(done, propose(done, MONDAY))).problem == problem


@pytest.mark.parametrize("first_week", [40, 32])
def test_a_holiday_is_taken_off_once_whether_or_not_capacity_allowed_for_it(first_week):
    own = plant(hours=(first_week, 40, 40))
    setup = replace(propose(own, MONDAY), holidays=(MONDAY + timedelta(days=2),))
    assert build_book(set_up(own, setup)).problem.lines[0].capacity[:7] == (8, 8, 0, 8, 8, 0, 0)


def test_a_weeks_plan_is_poured_into_its_days_and_back_with_its_locks():
    weeks, days = plant(Working_days="Mon-Fri").problem, by_day()[0].problem
    plan, notes = carry_over(weeks, weekly(weeks, locked=True), days)
    assert not notes
    assert evaluate(days, plan).valid
    assert [(lot.period, lot.quantity, lot.locked) for lot in plan.runs[0][0].lots] == [
        (0, 24, True),
        (1, 24, True),
        (2, 2, True),
    ]
    assert carry_over(days, plan, weeks).plan == weekly(weeks, locked=True)
    assert what_moved(evaluate(weeks, weekly(weeks)), evaluate(days, plan)) == []


def test_dragging_keeps_quantities_whole_and_days_within_their_hours():
    chance, (days, plan) = random.Random(1), by_day(pace=0.35)
    problem, edges = days.problem, days.problem.period_edges
    for _ in range(150):
        run = chance.randrange(len(plan.runs[0]))
        plan = edits.move_run(problem, plan, 0, run, 0, chance.uniform(edges[0], edges[-1])).plan
        assert all(lot.quantity % 1 == 0 for one in plan.runs[0] for lot in one.lots)
        assert evaluate(problem, plan).valid
        assert evaluate(problem, plan).made.sum() == 90
    with pytest.raises(edits.EditError, match="whole"):
        edits.set_quantity(problem, plan, 0, 0, 2.5)


def test_a_days_paper_cuts_a_weeks_runs_at_the_shifts_ends():
    own = plant(pace=0.35)
    problem = build_book(set_up(own, replace(propose(own, MONDAY), weeks_by_day=0))).problem
    evaluation = evaluate(problem, weekly(problem))
    lists = list(run_lists(evaluation, Choice([0], range(21)), "day"))
    # 8 hours make 22.86; A takes 17.5 hours, then the changeover 2, and B 14.
    assert [[(job.id, job.quantity, *job_times(evaluation, one, job)) for job in one.jobs] for one in lists] == [
        [(1, 23, "06:00", "14:00")],
        [(1, 23, "06:00", "14:00")],
        [(1, 4, "06:00", "07:30"), (2, 13, "07:30", "14:00")],
        [(2, 23, "06:00", "14:00")],
        [(2, 4, "06:00", "07:30")],
    ]
    assert next_working_day(evaluation, MONDAY + timedelta(hours=15)) == 1


def test_a_late_day_costs_a_seventh_and_more_time_goes_into_the_weeks_cell():
    days, plan = by_day(a=(150, 0, 0))
    evaluation = evaluate(days.problem, edits.set_quantity(days.problem, plan, 0, 0, 150).plan)
    causes = find_causes(evaluation)
    assert sum(cause.cost for cause in causes) == pytest.approx(evaluation.costs["backlog"])
    changed = [remedy.book for remedy in find_remedies(days, evaluation) if "more hours" in remedy.title]
    assert changed
    assert all(one.tables["Capacity"].headers == ("Line", *WEEKS) for one in changed)
    assert any(one.tables["Capacity"].rows[0][1] > 40 for one in changed)
