"""Small workbooks as clean tables."""

from datetime import datetime, time, timedelta

from io_excel import build_book
from io_excel.book import Table

MONDAY = datetime(2027, 3, 1)


def tables(**sheets):
    """Two products and one line over three weeks, with changeovers of 2 hours. A sheet given as None is left out."""
    usual = {
        "Products": [("Product", "Time per unit", "Holding cost", "Backlog cost"), ("A", 1, 1, 10), ("B", 1, 1, 10)],
        "Demand": [("Product", "W1", "W2", "W3"), ("A", 9, 0, 0), ("B", 0, 8, 4)],
        "Capacity": [("Line", "W1", "W2", "W3"), ("Filler", 10, 10, 10)],
        "Setup_time": [("From", "A", "B"), ("A", 0, 2), ("B", 2, 0)],
        "Setup_cost": [("From", "A", "B"), ("A", 0, 30), ("B", 30, 0)],
    }
    named = {key.replace("_", " "): rows for key, rows in (usual | sheets).items() if rows}
    return {name: Table(name, tuple(rows[0]), tuple(map(tuple, rows[1:]))) for name, rows in named.items()}


def book(**sheets):
    return build_book(tables(**sheets))


def on_shifts(a, b, **sheets):
    """Three days from a Monday, each with a shift from 06:00 to 16:00."""
    days = [MONDAY + timedelta(days=day) for day in range(3)]
    shifts = [("Filler", day, time(6), time(16)) for day in ("Mon", "Tue", "Wed", "Thu")]
    demand = [("Product", *days), ("A", *a), ("B", *b)]
    return book(Demand=demand, Capacity=None, Shifts=[("Line", "Day", "Start", "End"), *shifts], **sheets)
