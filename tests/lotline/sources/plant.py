"""A small plant in several files, as an ERP exports them."""

import csv
import os
import time
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import count

from io_excel import build_book
from io_excel.saved.work import Scenario
from lotline.editing.cells import records
from lotline.several_files import read_together
from lotline.sources import find_exports, own_edits, read_fresh, settled, with_fresh, with_sources
from tests.gui.steps import write_sheets

MONDAY = datetime(2027, 1, 4)
_LATER = count(10)


def day(number):
    return MONDAY + timedelta(days=number)


def weeks(first, last):
    return [day(7 * week) for week in range(first, last + 1)]


def write(path, content):
    """Sheets by name, or the rows of a CSV file. Each file is newer than the one before."""
    if isinstance(content, dict):
        write_sheets(path, **content)
    else:
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(content)
    os.utime(path, (stamp := time.time() + next(_LATER), stamp))
    return path


def master(min_lot=10, **sheets):
    return {
        "Products": [
            ["Product", "Time per unit", "Min lot", "Holding cost"],
            ["A", 0.1, min_lot, 1],
            ["007", 0.2, 5, 1],
        ],
        "Capacity": [["Line", *weeks(0, 2)], ["L1", 40, 40, 30]],
        "Setup time": [["From", "A", "007"], ["A", 0, 1], ["007", 2, 0]],
        **sheets,
    }


def forecast(first=0, last=2, units=100):
    return [["Product", *weeks(first, last)], *([name, *[units] * (last - first + 1)] for name in ("A", "007"))]


def orders(*rows):
    return [["Order", "Product", "Due", "Quantity"], *(rows or [["1", "A", day(2), 30], ["2", "007", day(3), 40]])]


def stock(**units):
    return [["Item", "On hand"], *(units or {"A": 50, "007": 20}).items()]


def opened(folder, **sheets):
    main = write(folder / "master.xlsx", master(**sheets))
    others = [
        write(folder / "forecast wk53.csv", forecast()),
        write(folder / "orders_20270104.csv", orders()),
        write(folder / "stock_20270104.csv", stock()),
    ]
    return with_sources(Scenario.from_book(read_together(main, others, lambda *_: None)))


def edited(scenario, tables):
    return replace(scenario, book=build_book(tables))


def fresh_for(scenario, *given, home=None, trusting=()):
    return read_fresh(scenario, find_exports(scenario, home, given), trusting=trusting)


def updated(scenario, *given, home=None, keep_from=None, trusting=()):
    fresh = fresh_for(scenario, *given, home=home, trusting=trusting)
    merged = with_fresh(scenario.tables, scenario.origin, own_edits(scenario), fresh, keep_from=keep_from)
    book = build_book(merged.tables)
    return replace(scenario, book=book, origin=settled(merged.origin, book.tables))


def values(scenario, sheet, column, key="Product"):
    return {row[key]: row.get(column) for row in records(scenario.tables.get(sheet))}
