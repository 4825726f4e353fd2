"""A small plant with a history. A day has 10 hours, and a unit takes 0.01 of one."""

from tests.lotline.books import book
from tests.lotline.daily.steps import at

WEEKS = [at(7 * week) for week in range(4)]
HEAD = ("Product", "Date", "Quantity")


def sales(product, weeks, until=0):
    """Each of `weeks` is sold evenly over its seven days, and the last ends as day `until` begins."""
    first = until - 7 * len(weeks)
    return [(product, at(first + day), weeks[day // 7] / 7) for day in range(7 * len(weeks))]


def sheets(history=(), stock=70, forecast=70, settings=(), **more):
    return {
        "Products": [("Product", "Time per unit", "Opening stock"), ("A", 0.01, stock), ("B", 0.01, 0)],
        "Demand": [("Product", *WEEKS), *([("A", *[forecast] * 4)] if forecast else [])],
        "Capacity": [("Line", *WEEKS), ("Filler", 70, 70, 70, 70)],
        "Setup_cost": None,
        "History": [HEAD, *history] if history else None,
        "Settings": [("Setting", "Value"), ("Plan by day", 1), *settings],
    } | more


def plant(*arguments, **more):
    return book(**sheets(*arguments, **more))
