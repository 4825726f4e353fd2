from datetime import timedelta

import pytest

from lotline.comparing.data import Difference, data_differences
from lotline.why.remedies import find_remedies
from solver import CannotSolveError, evaluate
from tests.lotline.books import MONDAY, book, on_shifts
from tests.solver.plants import plan, run

WEEKS = ("Product", "W1", "W2", "W3")


def remedies(data, *runs):
    found = list(find_remedies(data, evaluate(data.problem, plan(data.problem, runs))))
    for remedy in found:
        confirmed = evaluate(remedy.book.problem, remedy.priced.with_change.plan)
        assert confirmed.valid
        assert confirmed.cost == pytest.approx(remedy.priced.with_change.cost)
    return {remedy.title: remedy for remedy in found}


def test_extra_hours_save_what_being_late_costs():
    data = book(Demand=[WEEKS, ("A", 13, 0, 0)])
    (remedy,) = remedies(data, run(0, (0, 0, 10), (1, 0, 3))).values()
    assert (remedy.title, remedy.priced.saving) == ("3 more hours on Filler in W1", pytest.approx(30))
    assert data_differences(data.tables, remedy.book.tables) == [Difference("Capacity", "Filler, W1", 10, 13)]


def test_a_remedy_gets_no_credit_for_what_better_quantities_save():
    found = remedies(book(Demand=[WEEKS, ("A", 13, 0, 0)]), run(0, (0, 0, 5), (1, 0, 8)))
    assert found["Better quantities for the same sequence"].priced.saving == pytest.approx(50)
    assert found["3 more hours on Filler in W1"].priced.saving == pytest.approx(30)


def test_extra_hours_can_hold_a_new_run():
    products = [("Product", "Time per unit"), ("A", 1), ("B", 1)]
    data = book(Products=products, Demand=[WEEKS, ("A", 10, 0, 0), ("B", 4, 0, 0)])
    remedy = remedies(data, run(0, (0, 0, 10)))["6 more hours on Filler in W1"]
    assert (remedy.priced.less_short, remedy.priced.saving) == pytest.approx((4, -30))


def test_on_shifts_extra_hours_are_overtime_that_avoids_downtime():
    down = [("Line", "Start", "End"), ("Filler", MONDAY + timedelta(hours=16), MONDAY + timedelta(hours=18))]
    data = on_shifts((13, 0, 0), (0, 0, 0), Downtime=down)
    (remedy,) = remedies(data, run(0, (0, 0, 10), (1, 0, 3))).values()
    assert remedy.book.tables["Overtime"].rows == (
        ("Filler", MONDAY + timedelta(hours=18), MONDAY + timedelta(hours=21)),
    )
    assert remedy.priced.saving == pytest.approx(30)


def test_more_storage_saves_lateness_less_holding():
    data = book(Demand=[WEEKS, ("A", 0, 15, 0)], Settings=[("Setting", "Value"), ("Storage limit", 2)])
    found = remedies(data, run(0, (0, 0, 2), (1, 0, 10), (2, 0, 3)))
    assert found["A storage limit of 5"].priced.saving == pytest.approx(27)


def test_a_plan_that_cannot_be_mended_prices_nothing():
    with pytest.raises(CannotSolveError):
        remedies(book(), run(0, (0, 0, 25, True)))


def test_whole_batches_are_priced_near_the_change_and_leave_the_locks_as_they_were():
    products = [("Product", "Time per unit", "Backlog cost", "Lot multiple"), ("A", 1, 10, 4), ("B", 1, 10, 4)]
    data = book(Products=products, Demand=[WEEKS, ("A", 12, 0, 0), ("B", 0, 0, 4)])
    (remedy,) = remedies(data, run(0, (0, 0, 10), (1, 0, 2)), run(1, (2, 2, 4, True))).values()
    assert (remedy.title, remedy.priced.saving) == ("2 more hours on Filler in W1", pytest.approx(20))
    runs = remedy.priced.with_change.plan.runs[0]
    assert [(each.product, lot.quantity) for each in runs for lot in each.lots if lot.locked] == [(1, 4)]


def test_a_receipt_lessens_the_extra_hours():
    """Of 15 that are due, 10 are made and 2 arrive."""
    data = book(Demand=[WEEKS, ("A", 15, 0, 0)], Receipts=[("Product", "Due", "Quantity"), ("A", "W1", 2)])
    found = remedies(data, run(0, (0, 0, 10), (1, 0, 3)))
    assert found["3 more hours on Filler in W1"].priced.saving == pytest.approx(30)
