"""Each status is argued by hand. A makes one unit an hour, on shifts of 06:00 to 16:00 or in weeks of 10 hours."""

from datetime import timedelta

import numpy as np
import pytest

from solver import evaluate
from solver.reporting.figures import key_figures, master_schedule, purchases
from solver.reporting.orders import STATUSES, order_status
from solver.scheduling.clock import to_datetime
from tests.lotline.books import MONDAY, book, on_shifts
from tests.solver.plants import plan, run

HEAD = ("Order", "Product", "Due", "Quantity")


def day(number, hour=0):
    return MONDAY + timedelta(days=number, hours=hour)


def products(opening=0, late=10):
    return [
        ("Product", "Time per unit", "Holding cost", "Opening stock", "Backlog cost"),
        ("A", 1, 1, opening, late),
        ("B", 1),
    ]


def judged(data, *runs):
    status = order_status(evaluate(data.problem, plan(data.problem, list(runs))))
    return status, [STATUSES[each] for each in status.status]


def test_supply_serves_orders_by_due_date_then_the_forecast():
    # The queue is: S1 4, S2 6, Monday's other 2, S3 9, S4 5. Supply is 5 in stock, 10 on Tuesday and 10 on Wednesday.
    orders = [HEAD, ("S3", "A", day(1), 9), ("S1", "A", day(0), 4), ("S2", "A", day(0), 6), ("S4", "A", day(2), 5)]
    data = on_shifts((12, 0, 0), (0, 0, 0), Products=products(5), Orders=[*orders, ("S5", "A", day(3), 1)])
    status, names = judged(data, run(0, (1, 0, 10), (2, 0, 10)))
    assert names == ["late", "on time", "late", "open", "after the horizon"]
    assert [to_datetime(time) for time in status.ready[:3]] == [day(2, 12), day(0), day(1, 11)]
    assert status.days_late[:3].tolist() == [1, 0, 1]
    assert [(cover.source.kind, cover.quantity) for cover in status.covers(2)] == [("stock", 1), ("run", 5)]
    assert status.orders_of(0, 0, 0) == [2, 0, 3]
    assert (status.on_time_by_orders, status.on_time_by_units) == (1 / 4, 4 / 24)


def test_what_is_owed_at_the_start_comes_first():
    data = on_shifts((0, 0, 0), (0, 0, 0), Products=products(-7), Orders=[HEAD, ("S1", "A", day(0), 4)])
    status, names = judged(data, run(0, (0, 0, 10), (1, 0, 1)))
    assert (names, to_datetime(status.ready[0])) == (["late"], day(1, 7))


def test_shortage_takes_the_forecast_first_then_the_last_order():
    orders = [HEAD, ("S1", "A", "W1", 6), ("S2", "A", "W1", 6), ("S3", "A", "W2", 3)]
    data = book(Products=products(late=None), Orders=orders, Demand=[("Product", "W1", "W2", "W3"), ("A", 15)])
    status, names = judged(data, run(0, (0, 0, 10), (1, 0, 3)))
    assert (names, status.short.tolist()) == (["on time", "short", "on time"], [0, 2, 0])
    assert sum(cover.quantity for cover in status.covers(1)) == pytest.approx(4)


def test_a_receipt_on_the_next_morning_is_a_day_late_and_so_is_stock_for_yesterday():
    orders = [HEAD, ("S0", "A", day(-1), 1), ("S1", "A", day(0), 4), ("S2", "A", day(1), 4)]
    receipts = [HEAD[1:], ("A", day(1), 8)]
    status, names = judged(on_shifts((0,) * 3, (0,) * 3, Products=products(1), Orders=orders, Receipts=receipts))
    assert (names, status.days_late.tolist()) == (["late", "late", "on time"], [1, 1, 0])
    assert [cover.source[:2] for cover in status.covers(1)] == [("receipt", 1)]


def test_in_an_undivided_week_an_order_is_late_though_the_week_is_met():
    weeks, shifts = [day(0), day(7)], on_shifts((0,) * 3, (0,) * 3).tables["Shifts"]
    orders = [HEAD, ("S1", "A", day(0), 15), ("S2", "A", day(6), 5)]
    data = book(Demand=[("Product", *weeks)], Capacity=None, Shifts=[shifts.headers, *shifts.rows], Orders=orders)
    status, names = judged(data, run(0, (0, 0, 20)))
    assert (names, status.by_day.tolist()) == (["late", "on time"], [False, True])
    assert to_datetime(status.ready[0]) == day(1, 11)


def test_what_another_product_uses_covers_no_order():
    recipe = [("Product", "Component", "Quantity per unit"), ("B", "A", 1)]
    data = on_shifts((0,) * 3, (0,) * 3, Products=products(5), Orders=[HEAD, ("S1", "A", day(1), 3)], Components=recipe)
    assert judged(data)[1] == ["on time"]
    assert judged(data, run(1, (0, 0, 4)))[1] == ["open"]


def test_output_is_held_but_stock_and_receipts_are_not():
    # 5 are in stock, Monday makes 4 by 10:00, and 6 come on Tuesday. S3 has the last of the output, and some of those.
    held = [(*row, days) for row, days in zip(products(5)[:2], ("Hold days", 2), strict=True)]
    orders = [HEAD, ("S1", "A", day(0), 5), ("S2", "A", day(1), 2), ("S3", "A", day(2), 4), ("S4", "A", day(2), 4)]
    sheets = {"Products": [*held, ("B", 1)], "Orders": orders, "Receipts": [HEAD[1:], ("A", day(1), 6)]}
    status, names = judged(on_shifts((0,) * 3, (0,) * 3, **sheets), run(0, (0, 0, 4)))
    assert [to_datetime(time) for time in status.ready] == [day(0), day(2, 8), day(2, 10), day(1)]
    assert (names, status.days_late[1]) == (["on time", "late", "on time", "on time"], 1)
    assert (status.held.tolist(), status.by_day.all()) == ([False, True, True, False], True)


def test_a_purchase_is_ordered_its_lead_time_ahead():
    data = on_shifts(
        (0,) * 3, (0, 3, 4), Products=[("Product", "Time per unit", "Lead time"), ("A", 1), ("B", None, 1)]
    )
    found = purchases(evaluate(data.problem, plan(data.problem, [], external=[[0, 0, 0], [1, 2, 4]])))
    assert [each[4:] for each in found] == [(day(-1), -1), (day(0), 0), (day(1), 1)]
    assert [each.urgent for each in found] == [True, True, False]


def test_the_planners_figures():
    # A: 9 due in W1, 6 made, so 3 stay owed. B: 10 and 2 made for 8 and 4, so 2 are held once.
    problem = book().problem
    evaluation = evaluate(problem, plan(problem, [run(0, (0, 0, 6)), run(1, (0, 2, 0), (1, 0, 10), (2, 0, 2))]))
    assert key_figures(evaluation) == pytest.approx((18 / 21, 2, 2 / 21, 20 / 30, 0, 0))
    master = master_schedule(evaluation)
    assert master.stock.tolist() == [[-3, -3, -3], [0, 2, 0]]
    assert master.cover[1].tolist() == [0, 0.5, 0]
    assert np.array_equal(master.unmet, [[True] * 3, [False] * 3])
