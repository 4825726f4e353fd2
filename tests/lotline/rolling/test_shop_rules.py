"""The weekly roll under the shop rules."""

from dataclasses import replace
from datetime import time, timedelta

import pytest

from lotline.editing.cells import records
from lotline.rolling.state import Actuals, close_periods
from lotline.rolling.supply import stock_to_count
from lotline.rolling.tables import Roll, roll_forward
from solver import evaluate
from tests.lotline.books import MONDAY, book, on_shifts
from tests.lotline.rolling.test_roll import rolled
from tests.solver.plants import plan, run

DAY = timedelta(days=1)


def products(*more):
    """Each of `more` is a header, A's value and B's."""
    return list(zip(("Product", "A", "B"), ("Time per unit", 1, 1), ("Holding cost", 1, 1), *more, strict=True))


def test_the_time_since_a_cleaning_goes_on():
    lines = [
        ("Line", "Starting product", "Clean every", "Cleaning time", "Run since cleaning"),
        ("Filler", "A", 12, 3, 2),
    ]
    data, runs = on_shifts((9, 5, 4), (0, 0, 0), Lines=lines), [run(0, (0, 0, 9)), run(0, (1, 3, 5), (2, 0, 4))]
    result, after = rolled(data, runs)
    assert (after.problem.lines[0].cleaning.running, after.valid, len(result.plan.runs[0])) == (11, True, 1)
    assert rolled(data, runs, actuals=Actuals(made={(0, 0, 0): 6}))[1].problem.lines[0].cleaning.running == 8
    assert rolled(data, runs, done=2)[1].problem.lines[0].cleaning.running == 5


def test_output_on_hold_is_still_in_stock():
    # Tuesday's 4 are made on Monday, and ship after the roll.
    _, after = rolled(
        on_shifts((2, 4, 3), (0, 0, 0), Products=products(("Hold days", 1, None))), [run(0, (0, 0, 6), (1, 0, 3))]
    )
    assert (after.problem.opening_stock[0], after.problem.demand[0].tolist()) == (4, [7, 0, 0])
    assert after.valid and not after.total_short and not after.stock.any()


def test_the_oldest_lot_goes_first_and_the_rest_keep_their_dates():
    lots = [("Product", "Quantity", "Expires"), ("A", 6, MONDAY + 9 * DAY), ("A", 10, MONDAY + DAY), ("B", 5, MONDAY)]
    result, after = rolled(on_shifts((3, 4, 5), (1, 0, 0), Stock_lots=lots), [])
    assert [(lot["Product"], lot["Quantity"]) for lot in records(result.book.tables["Stock lots"])] == [
        ("A", 7),
        ("A", 6),
    ]
    assert (after.problem.opening_stock.tolist(), after.problem.expiring[0].quantity) == ([10, 0], 3)


def test_a_purchase_within_its_lead_time_has_become_a_receipt():
    data = on_shifts((0, 0, 0), (0, 0, 8), Products=products(("External cost", None, 2), ("Lead time", None, 2)))
    result = roll_forward(data, plan(data.problem, [], external=[[0, 0, 0], [0, 0, 8]]), Roll(1, 1))
    after = evaluate(result.book.problem, result.plan)
    assert (after.problem.receipts[1].tolist(), after.valid, after.cost, after.total_short) == ([0, 8, 0], True, 0, 0)


def test_the_shifts_to_come_stay_worked_or_declined():
    starts = [MONDAY + day * DAY + timedelta(hours=18) for day in range(3)]
    offers = [("Line", "Start", "End", "Optional", "Cost"), *(("Filler", at, at + DAY / 6, "yes", 5) for at in starts)]
    data, keys = on_shifts((14, 14, 0), (0, 0, 0), Overtime=offers), [(0, start) for start in starts]
    old = replace(
        plan(data.problem, [run(0, (0, 0, 14), (1, 0, 14))]), shifts=frozenset(keys[:2]), locked_shifts=frozenset(keys)
    )
    result = roll_forward(data, old, Roll(1, 1))
    after = evaluate(result.book.problem, result.plan)
    assert (result.plan.shifts, result.plan.locked_shifts) == ({keys[1]}, set(keys[1:]))
    assert (after.valid, after.cost, after.total_short) == (True, 5, 0)


def test_a_roll_goes_on_from_the_period_that_holds_plan_from():
    weeks = [MONDAY + 7 * week * DAY for week in range(2)]
    data = book(
        Demand=[("Product", *weeks), ("A", 70, 7)],
        Capacity=None,
        Shifts=[("Line", "Day", "Start", "End"), ("Filler", "Mon-Fri", time(6), time(14))],
        Settings=[("Setting", "Value"), ("Plan from", weeks[1] + 2 * DAY)],
    )
    _, after = rolled(data, [run(0, (0, 0, 6))])
    assert after.problem.period_dates == (MONDAY + 14 * DAY, MONDAY + 21 * DAY)
    assert (after.problem.plan_from, after.problem.opening_stock[0]) == (None, 1)


@pytest.mark.parametrize(("count", "lot", "opening"), [(97, 97, 0), (100, 97, 3), (50, 50, 0)])
def test_a_count_includes_what_is_yet_to_expire_unused(count, lot, opening):
    data = on_shifts((3, 4, 5), (0, 0, 0), Stock_lots=[("Product", "Quantity", "Expires"), ("A", 100, MONDAY + DAY)])
    closing = close_periods(data.problem, plan(data.problem, []), 1, Actuals())
    assert stock_to_count(data.problem, 1, closing).tolist() == [97, 0]
    tables = rolled(data, [], actuals=Actuals(stock={0: count}))[0].book.tables
    assert (records(tables["Stock lots"])[0]["Quantity"], records(tables["Products"])[0]["Opening stock"]) == (
        lot,
        opening,
    )
