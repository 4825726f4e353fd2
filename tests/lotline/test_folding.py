from datetime import time, timedelta

import pytest

from lotline.folding import Folding, closed_times
from solver.scheduling.clock import to_axis
from tests.lotline.books import MONDAY, book, on_shifts


def hours(*spans):
    return [tuple(to_axis(MONDAY + timedelta(hours=each)) for each in span) for span in spans]


def test_a_fold_keeps_a_twentieth_and_every_time_comes_back():
    folding = Folding([(10, 30), (50, 90)])
    times = [-5.0, 10.0, 20.0, 30.0, 50.0, 90.0, 100.0]
    places = [folding.place(each) for each in times]
    assert places == pytest.approx([-5, 10, 10.5, 11, 31, 33, 43])
    assert [folding.time(each) for each in places] == pytest.approx(times)
    assert [folding.next_unfolded(each) for each in (5, 10, 29, 30)] == [5, 30, 30, 30]


def test_the_nights_around_a_day_shift_are_closed():
    problem = on_shifts((1, 1, 1), (1, 1, 1)).problem
    assert closed_times(problem, to_axis(MONDAY)) == hours((0, 6), (16, 30), (40, 54), (64, 72))


def test_what_was_made_before_and_a_shift_on_offer_stay_open():
    shifts = [("Line", "Day", "Start", "End", "Optional"), ("Filler", "Mon", time(6), time(16), None)]
    shifts += [("Filler", "Mon", time(18), time(22), None), ("Filler", "Wed", time(6), time(12), "yes")]
    days = [MONDAY + timedelta(days=day) for day in range(3)]
    problem = book(Demand=[("Product", *days), ("A", 1, 1, 1)], Capacity=None, Shifts=shifts).problem
    found = closed_times(problem, hours((-24,))[0][0], hours((-10, -4)))
    assert found == hours((-24, -10), (-4, 6), (22, 54), (60, 72))


def test_a_line_with_no_calendar_is_never_closed():
    days = [MONDAY + timedelta(days=day) for day in range(2)]
    dated = book(Demand=[("Product", *days), ("A", 1, 1)], Capacity=[("Line", *days), ("Filler", 8, 8)])
    assert closed_times(dated.problem, to_axis(MONDAY)) == closed_times(book().problem, 0) == []
