"""A plant small enough to cost by hand, and ways to look into what is exported for it."""

import json
import subprocess
import sys
from datetime import datetime, time

import openpyxl

from io_excel import Table, build_book
from tests.solver.plants import plan, run

DAYS = (datetime(2027, 3, 1), datetime(2027, 3, 2), datetime(2027, 3, 3))


def tables(**sheets):
    named = {name.replace("_", " "): rows for name, rows in sheets.items() if rows}
    return {name: Table(name, tuple(rows[0]), tuple(map(tuple, rows[1:]))) for name, rows in named.items()}


def small_book(first="Red", second="Blue", periods=(1, 2, 3), **sheets):
    """One line, set up for `first`. Only `second` can be bought. A changeover takes 2 hours and costs 100."""
    usual = {
        "Products": [
            ("Product", "Time per unit", "Holding cost", "Min lot", "External cost"),
            (first, 1, 1, 2, None),
            (second, 1, 2, 2, 30),
        ],
        "Demand": [("Product", *periods), (first, 4, 3, 0), (second, 1, 0, 12)],
        "Capacity": [("Line", *periods), ("Filler", 8, 8, 8)],
        "Lines": [("Line", "Starting product"), ("Filler", first)],
        "Setup_time": [("From", first, second), (first, 0, 2), (second, 2, 0)],
        "Settings": [("Setting", "Value"), ("Setup cost per time unit", 50)],
    }
    return build_book(tables(**usual | sheets))


def shift_book(**sheets):
    """The same 8 hours a day, as 06:00 to 10:00 and 12:00 to 16:00."""
    spans = ((time(6), time(10)), (time(12), time(16)))
    shifts = [("Filler", day, *span) for day in ("Mon", "Tue", "Wed") for span in spans]
    return small_book(periods=DAYS, Capacity=None, Shifts=[("Line", "Day", "Start", "End"), *shifts], **sheets)


def small_plan(book, locked=False):
    """Costs 100 for the changeover, 3 + 8 for holding and 30 for the unit bought: 141."""
    runs = [run(0, (0, 0, 7)), run(1, (1, 2, 4, locked), (2, 0, 8))]
    return plan(book.problem, runs, external=[[0, 0, 0], [1, 0, 0]])


def rows_of(path, sheet):
    return list(openpyxl.load_workbook(path)[sheet].values)


def edit(path, sheet, **cells):
    workbook = openpyxl.load_workbook(path)
    for address, value in cells.items():
        workbook[sheet][address] = value
    workbook.save(path)


def second_opinion(shared, path):
    checked = subprocess.run([sys.executable, shared / "check_plan.py", path], capture_output=True, text=True)
    return json.loads(checked.stdout)
