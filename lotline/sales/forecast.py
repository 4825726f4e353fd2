"""A plain forecast from the history, written into Demand, where it can be seen and changed."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from io_excel.book import Book, Table, Tables, Value, ranked
from io_excel.building import build_book, stated_horizon
from io_excel.columns.fields import ON_TOP
from io_excel.findings import refusal
from lotline.editing.cells import records, stated_settings, with_records
from solver.problem import Floats
from solver.sales.history import RECENT_WEEKS, History
from solver.scheduling.clock import to_axis

METHOD = f"Each product's mean sales in the last {RECENT_WEEKS} weeks. One that has stopped selling gets none."


def forecast_table(history: History, names: Sequence[str], edges: Sequence[datetime]) -> Table:
    """`edges` are the periods' starts, and their end."""
    rows = zip(names, by_period(history, edges), strict=True)
    return Table("Demand", ("Product", *edges[:-1]), tuple((name, *map(_rounded, own)) for name, own in rows))


def by_period(history: History, edges: Sequence[datetime]) -> Floats:
    """[product, period]"""
    first = datetime.combine(edges[0], datetime.min.time())
    days = np.arange((edges[-1] - first).days + 2)
    passed = np.append(0, history.weekday_shares[(first.weekday() + days) % 7].cumsum())[: len(days)]
    weeks = np.interp([(edge - first) / timedelta(days=1) for edge in edges], days, passed)
    return np.outer(history.weekly_level, np.diff(weeks))


def with_forecast(book: Book, *, everywhere: bool = False) -> Tables:
    """For the products and the periods that have none, unless it is to go `everywhere`. Raises `InputError`."""
    if book.outlook is None or book.outlook.history is None:
        raise refusal("A forecast needs dated periods, and a History sheet with Product, Date and Quantity. Add one.")
    if book.outlook.flaw:
        raise refusal(f"No forecast can be made. {book.outlook.flaw}")
    demand, edges = book.tables["Demand"], stated_horizon(book.tables).column_dates
    wanted = by_period(book.outlook.history, edges)
    if stated_settings(book.tables).get("Forecast") == ON_TOP:
        for order in book.problem.orders:
            due = to_axis(order.due) if isinstance(order.due, datetime) else 0.0
            wanted[order.product] -= [order.quantity * (to_axis(a) <= due < to_axis(b)) for a, b in pairwise(edges)]
    rows, periods = {row["Product"]: row for row in records(demand)}, demand.headers[1:]
    blank = {period for period in periods if all(row[period] is None for row in rows.values())}
    changed = dict(rows)
    for product, own in zip(book.problem.products, wanted, strict=True):
        row = rows.get(product.name, {"Product": product.name})
        has_none = everywhere or all(row.get(period) is None for period in periods)
        new = {
            period: _rounded(units) for period, units in zip(periods, own, strict=True) if has_none or period in blank
        }
        # What has never sold may be new, so its forecast stays.
        if any(new.values()) or (everywhere and product.name in rows and _has_sold(book, product.name)):
            changed[product.name] = row | new
    return book.tables if changed == rows else with_records(book.tables, "Demand", changed.values(), demand.headers)


def book_with_forecast(book: Book) -> Book:
    if (tables := with_forecast(book)) is book.tables:
        return book
    new, outdated = build_book(tables, book.sources), build_book(book.tables).warnings
    warnings = ranked((*(each for each in book.warnings if each not in outdated), *new.warnings))
    return replace(new, warnings=warnings, plan=book.plan)


def lacks_forecast(book: Book) -> bool:
    return bool(book.outlook and book.outlook.usable_history) and with_forecast(book) is not book.tables


def _has_sold(book: Book, name: str) -> bool:
    assert book.outlook and book.outlook.history
    return bool(book.outlook.history.sold[[each.name for each in book.problem.products].index(name)].any())


def _rounded(units: float) -> Value:
    return round(units) if units >= 10 else round(float(units), 2) if units > 0 else 0
