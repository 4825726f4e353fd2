"""Stock, orders and receipts from one moment to the next. Nothing counts twice."""

import pytest

from lotline.editing.cells import records
from tests.lotline.books import book, on_shifts
from tests.lotline.daily.steps import again, at, brought, products, stock
from tests.solver.plants import plan, run

WEEKS = [at(7 * week) for week in range(3)]
ORDERS = ("Order", "Product", "Due", "Quantity")


def weekly(by_day, **sheets):
    """2 hours on each of five days."""
    usual = {
        "Demand": [("Product", *WEEKS), ("A", 10, 5, 0)],
        "Capacity": [("Line", *WEEKS), ("Filler", 10, 10, 10)],
        "Settings": [("Setting", "Value"), ("Plan by day", by_day), ("Working days", "Mon-Fri")],
    }
    return book(**usual | sheets)


def open_orders(result):
    return [(order.number, order.quantity) for order in result.scenario.book.problem.orders]


def test_todays_demand_is_still_to_ship_and_todays_output_is_in_stock():
    result = brought(on_shifts((3, 4, 5), (0, 0, 0)), [run(0, (0, 0, 5), (1, 0, 7))], at(1, 9))
    assert (stock(result), result.scenario.book.problem.demand[0].tolist()) == ([5, 0], [4, 5])


def test_what_is_owed_is_owed_once_however_often_the_plan_is_updated():
    first = brought(on_shifts((9, 0, 0), (0, 0, 0)), [run(0, (0, 0, 6))], at(1))
    assert stock(first) == stock(again(first.scenario, at(2))) == [-3, 0]


def test_lost_demand_is_named_and_not_carried_on():
    result = brought(on_shifts((9, 0, 0), (0, 0, 0), Products=products()), [run(0, (0, 0, 6))], at(1))
    assert (stock(result), result.notes) == ([0, 0], ["There was too little to ship, and this demand is lost: 3 of A."])


def test_in_an_undivided_week_the_days_that_are_gone_are_owed_and_not_lost():
    """By Wednesday, 2 of 5 working days have taken 4 of the 10. The run, which is not due until Friday, is to come."""
    data = weekly(None, Products=products())
    result = brought(data, [run(1, (0, 0, 4)), run(0, (0, 2, 4))], at(2))
    assert (stock(result), result.scenario.book.problem.demand[0, 0]) == ([-4, 4], 6)


def test_open_orders_and_coming_receipts_are_carried():
    # Week 1 asks for 10: S1 4, S2 3, and 0.6 a day of forecast. 5 are supplied, so 5 are owed: the queue's last
    # are Friday's and Thursday's forecast, S2, Wednesday's and 0.2 of Tuesday's.
    orders = [("S1", "A", at(0), 4), ("S2", "A", at(3), 3), ("S3", "A", at(7), 2)]
    data = weekly(1, Orders=[ORDERS, *orders], Receipts=[ORDERS[1:], ("A", WEEKS[0], 1), ("A", WEEKS[2], 6)])
    result = brought(data, [run(0, (0, 0, 2), (1, 0, 2))], at(7))
    assert open_orders(result) == [("S2", 3), ("S3", 2)]
    assert (stock(result)[0], result.scenario.book.problem.receipts.sum()) == pytest.approx((-2, 6))


def test_without_dates_an_order_that_is_still_open_is_due_in_the_first_period():
    data = book(Demand=[("Product", "W1", "W2", "W3")], Orders=[ORDERS, ("S1", "A", "W1", 9)])
    (order,) = brought(data, [run(0, (0, 0, 6))], 1).scenario.book.problem.orders
    assert (order.due, order.quantity) == ("W2", 3)


def test_components_that_were_used_leave_the_stock():
    items = [("Product", "Time per unit", "Holding cost", "Opening stock"), ("A", 1, 1, 0), ("B", None, 1, 30)]
    recipe = [("Product", "Component", "Quantity per unit"), ("A", "B", 2)]
    data = on_shifts((9, 3, 0), (0, 0, 0), Products=items, Components=recipe)
    assert stock(brought(data, [run(0, (0, 0, 9), (1, 0, 3))], at(1, 7))) == [1, 10]


def test_output_on_hold_is_still_in_stock():
    # Tuesday's 4 are made on Monday, and have not shipped yet.
    data = on_shifts((2, 4, 3), (0, 0, 0), Products=products(("Hold days", 1, None)))
    after = brought(data, [run(0, (0, 0, 6), (1, 0, 3))], at(1)).scenario.evaluation
    assert (after.problem.opening_stock[0], after.problem.demand[0].tolist()) == (4, [7, 0])
    assert not after.total_short and not after.stock.any()


def test_the_oldest_lot_goes_first_and_one_that_has_expired_is_named():
    lots = [("Product", "Quantity", "Expires"), ("A", 6, at(9)), ("A", 10, at(1)), ("B", 5, at(0))]
    result = brought(on_shifts((3, 4, 5), (1, 0, 0), Stock_lots=lots), [], at(1))
    assert [(lot["Product"], lot["Quantity"]) for lot in records(result.scenario.tables["Stock lots"])] == [
        ("A", 6),
        ("A", 7),
    ]
    assert (stock(result), result.notes) == ([10, 0], ["This has expired, and is no longer in stock: 4 of B."])


def test_a_purchase_within_its_lead_time_has_become_a_receipt_and_then_arrives():
    data = on_shifts((0, 0, 0), (0, 0, 8), Products=products(("External cost", None, 2), ("Lead time", None, 2)))
    first = brought(data, plan(data.problem, [], external=[[0, 0, 0], [0, 0, 8]]), at(1), added=1)
    after = first.scenario.evaluation
    assert (after.problem.receipts[1].tolist(), after.cost, after.total_short) == ([0, 8, 0], 0, 0)
    last = again(first.scenario, at(3))
    assert (stock(last), last.scenario.book.problem.receipts.sum(), last.notes) == ([0, 0], 0, [])
