"""Lines for a file of real sales, and generated sales of a known distribution."""

import csv
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from io_excel import Book, Table, build_book
from io_excel.book import Tables
from solver.problem import Floats

MONDAY = datetime(2027, 1, 4)
_LINES, _HOURS, _LOAD = 4, 96, 0.65


def read_sales(path: Path) -> tuple[list[str], datetime, Floats]:
    """Of a file with a column for each product and a row for each day."""
    with path.open(encoding="utf-8") as file:
        head, *rows = csv.reader(file)
    return head[1:], datetime.fromisoformat(rows[0][0]), np.array([row[1:] for row in rows], dtype=float).T


def plant_for(names: list[str], weekly: Floats, monday: datetime, lines: int = _LINES) -> Tables:
    """A code's first three letters are its family. Products go to the lines by family, and each line is 65 % full.

    A changeover takes half an hour within a family, and an hour and a half between two. There is no forecast.
    """
    families, order = [name[:3] for name in names], sorted(range(len(names)), key=names.__getitem__)
    line_of = {at: lines * place // len(names) for place, at in enumerate(order)}
    loads = np.bincount([line_of[at] for at in range(len(names))], weekly)
    kinds, weeks = list(dict.fromkeys(families)), [monday + timedelta(weeks=week) for week in range(4)]
    sheets: dict[str, list[tuple[Any, ...]]] = {
        "Products": [("Product", "Family"), *zip(names, families, strict=True)],
        "Capacity": [("Line", *weeks), *((f"Line {line + 1}", *[_HOURS] * len(weeks)) for line in range(lines))],
        "Rates": [
            ("Line", "Product", "Time per unit"),
            *((f"Line {line + 1}", names[at], float(_LOAD * _HOURS / loads[line])) for at, line in line_of.items()),
        ],
        "Setup time": [("From", *kinds), *((one, *(0.5 if one == other else 1.5 for other in kinds)) for one in kinds)],
        "Settings": [("Setting", "Value"), ("Plan by day", 2), ("Days of cover", 3), ("Late delivery", "yes")],
    }
    return {name: Table(name, rows[0], tuple(rows[1:])) for name, rows in sheets.items()}


def history_table(names: list[str], first: datetime, sold: Floats) -> Table:
    days = [first + timedelta(days=day) for day in range(sold.shape[1])]
    rows = (
        (name, *each) for name, own in zip(names, sold.tolist(), strict=True) for each in zip(days, own, strict=True)
    )
    return Table("History", ("Product", "Date", "Quantity"), tuple(rows))


def with_known_sales(sold: Floats, mean: float, stock: float, lines: int = 1) -> Book:
    """The forecast is the true mean of a day."""
    names = [f"P{at // 10:02}-{at}" for at in range(len(sold))]
    tables = dict(plant_for(names, np.full(len(names), 7 * mean), MONDAY, lines))
    weeks = tables["Capacity"].headers[1:]
    tables["Demand"] = Table("Demand", ("Product", *weeks), tuple((name, *[7 * mean] * len(weeks)) for name in names))
    rows = tuple((*row, stock) for row in tables["Products"].rows)
    tables["Products"] = Table("Products", ("Product", "Family", "Opening stock"), rows)
    return build_book(tables | {"History": history_table(names, MONDAY - timedelta(days=sold.shape[1]), sold)})
