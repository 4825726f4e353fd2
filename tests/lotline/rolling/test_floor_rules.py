from datetime import timedelta

import pytest

from lotline.rolling.tables import Roll, roll_forward
from solver import evaluate
from tests.lotline.books import MONDAY, book
from tests.solver.plants import plan, run

WEEKS = [MONDAY + timedelta(weeks=week) for week in range(3)]
ORDERS = ("Order", "Product", "Due", "Quantity")


def by_day(**sheets):
    """The first week by day, with 2 hours on each of five days."""
    usual = {
        "Demand": [("Product", *WEEKS), ("A", 10, 5, 0)],
        "Capacity": [("Line", *WEEKS), ("Filler", 10, 10, 10)],
        "Settings": [("Setting", "Value"), ("Plan by day", 1), ("Working days", "Mon-Fri"), ("Frozen periods", 2)],
    }
    return book(**usual | sheets)


def test_the_next_week_is_laid_onto_its_days():
    data = by_day()
    before = plan(data.problem, [run(0, *((day, 0, 2) for day in range(5)), (7, 0, 5)), run(1, (7, 2, 3))])
    rolled = roll_forward(data, before, Roll(1, 1))
    problem = rolled.book.problem
    assert problem.periods == (*(WEEKS[1] + timedelta(days=day) for day in range(7)), WEEKS[2], WEEKS[2] + timedelta(7))
    assert problem.frozen_periods == 7
    lots = [[lot[:3] for lot in each.lots] for each in rolled.plan.runs[0]]
    assert lots == [[(0, 0, 2), (1, 0, 2), (2, 0, 1)], [(2, 1, 0), (3, 1, 1), (4, 0, 2)]]
    assert evaluate(problem, rolled.plan).valid


def test_open_orders_and_coming_receipts_are_carried_and_nothing_counts_twice():
    # Week 1 asks for 10: S1 4, S2 3, and 0.6 a day of forecast. 5 are supplied, so 5 are owed: the queue's last
    # are Friday's and Thursday's forecast, S2, Wednesday's and 0.2 of Tuesday's.
    orders = [("S1", "A", WEEKS[0], 4), ("S2", "A", WEEKS[0] + timedelta(3), 3), ("S3", "A", WEEKS[1], 2)]
    data = by_day(Orders=[ORDERS, *orders], Receipts=[ORDERS[1:], ("A", WEEKS[0], 1), ("A", WEEKS[2], 6)])
    rolled = roll_forward(data, plan(data.problem, [run(0, (0, 0, 2), (1, 0, 2))]), Roll(1, 0))
    problem = rolled.book.problem
    assert [(order.number, order.due, order.quantity) for order in problem.orders] == [
        ("S2", orders[1][2], 3),
        ("S3", WEEKS[1], 2),
    ]
    assert (problem.opening_stock[0], problem.demand[0].sum(), problem.receipts.sum()) == pytest.approx((-2, 8, 6))


def test_components_that_were_used_leave_the_stock():
    products = [("Product", "Time per unit", "Holding cost", "Opening stock"), ("A", 1, 1, 0), ("B", None, 1, 30)]
    recipe = [("Product", "Component", "Quantity per unit"), ("A", "B", 2)]
    data = book(Products=products, Components=recipe, Demand=[("Product", "W1", "W2", "W3"), ("A", 9, 3, 0)])
    rolled = roll_forward(data, plan(data.problem, [run(0, (0, 0, 9), (1, 0, 3))]), Roll(1, 1))
    assert rolled.book.problem.opening_stock.tolist() == [0, 12]
    assert evaluate(rolled.book.problem, rolled.plan).valid
