"""Adds the days that an update passes to History."""

from collections.abc import Collection, Mapping
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from io_excel.book import Book, Table, Tables, Value
from io_excel.building.history import day_after
from lotline.daily.moment import DAY, Cut
from solver.tolerances import NEGLIGIBLE

_BREAK = timedelta(days=7)
_HEADERS = ("Product", "Date", "Quantity", "Assumed")


def with_days_sold(
    tables: Tables, old: Book, cut: Cut, given: Collection[str], surprise: Mapping[str, float]
) -> Tables:
    """`given` are the fresh tables. `surprise` is by counted product: how much less it has than was reckoned.

    A count tells what was sold. With none, days that had a forecast are marked as assumed.
    """
    table, outlook = tables.get("History"), old.outlook
    if table is None or cut.moment is None:
        return tables
    if "History" in given and "History" in old.tables:
        table = _merged(table, old.tables["History"])
    rows: list[tuple[Value, ...]] = []
    if outlook:
        days = min(int((cut.today - old.problem.period_edges[0]) // DAY), outlook.days)
        names, sold = [each.name for each in old.problem.products], (outlook.orders + outlook.forecast)[:, :days]
        by_count = all(name in surprise for name, own in zip(names, sold, strict=True) if own.any())
        if by_count:
            totals = sold.sum(axis=1, keepdims=True)
            really = np.maximum(totals + [[surprise.get(name, 0.0)] for name in names], 0)
            sold = np.divide(sold * really, totals, out=np.zeros_like(sold), where=totals > 0)
        certain = by_count or not outlook.forecast[:, :days].any()
        first = day_after(table) or outlook.first_day
        for day in (day for day in range(days) if outlook.first_day + timedelta(days=day) >= first):
            date = outlook.first_day + timedelta(days=day)
            own = [(name, float(units)) for name, units in zip(names, sold[:, day], strict=True) if units > NEGLIGIBLE]
            # A day with no sales has a row too, so that it is known.
            rows += [
                (name, date, round(units, 3), None if certain else "yes") for name, units in own or [(names[0], 0)]
            ]
        if rows and isinstance(since := rows[0][1], datetime):
            # Nothing is known of the days between.
            rows[:0] = [
                (names[0], first + timedelta(days=day), 0, "yes") for day in range(min((since - first).days, 3660))
            ]
    return {**tables, "History": _joined(table, Table("History", _HEADERS, tuple(rows))) if rows else table}


def _merged(new: Table, old: Table) -> Table:
    """A file of sales replaces the last unbroken stretch that it covers. A stray row replaces only its own like."""
    days = sorted({day for day in new.column("Date") if isinstance(day, datetime)})
    if not days:
        return old
    first = max((later for earlier, later in pairwise(days) if later - earlier > _BREAK), default=days[0])
    given = set(zip(new.column("Product"), new.column("Date"), strict=True))
    rows = tuple(
        row
        for row, name, day in zip(old.rows, old.column("Product"), old.column("Date"), strict=True)
        if (name, day) not in given and not (isinstance(day, datetime) and first <= day <= days[-1])
    )
    return _joined(Table("History", old.headers, rows), new) if rows else new


def _joined(first: Table, second: Table) -> Table:
    headers = (
        *first.headers,
        *(each for each in second.headers if each not in first.headers and any(second.column(str(each)))),
    )
    columns = (second.column(str(header)) or [None] * len(second.rows) for header in headers)
    blank = (None,) * (len(headers) - len(first.headers))
    rows = tuple((*row, *blank) for row in first.rows) if blank else first.rows
    return Table("History", headers, (*rows, *zip(*columns, strict=True)), first.sources, first.how_read)
