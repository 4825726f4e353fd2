"""History, by product and day. It changes no plan, so what is wrong with it is only a warning."""

from collections.abc import Mapping
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from io_excel.book import Table
from io_excel.building.sheet import Sheet
from io_excel.findings import listed, shown
from io_excel.limits import MAX_NUMBER
from solver.problem import Floats, Ints
from solver.sales.history import History

_OLDEST = 10 * 366
"""Days before the latest. An older date is more likely a slip."""


class _Rows(NamedTuple):
    """Those that can be read, each with its row in the table."""

    names: list[str]
    at: Ints
    name: Ints
    day: Ints
    quantity: Floats
    assumed: NDArray[np.bool_]
    unread: list[tuple[int, str]]


_latest: list[tuple[Table, _Rows]] = []
"""A book is built again after every edit, and mostly with the same long table."""


def read_history(sheet: Sheet, products: Mapping[str, int], open_days: NDArray[np.bool_], today: datetime) -> History:
    """`open_days` are the weekdays, from Monday, over which a week's or a month's sales are spread."""
    rows = _rows_of(sheet.table)
    product = np.array([products.get(name, -1) for name in rows.names], dtype=np.int64)[rows.name]
    _warn(sheet, rows, product)
    near = np.abs(rows.day - today.toordinal()) <= _OLDEST
    near = near if near.any() else rows.day > rows.day.max(initial=0) - _OLDEST
    if not (days := np.unique(rows.day[near])).size:
        return History(today, np.zeros((len(products), 0)), np.zeros(0, dtype=bool))
    lengths, first, used = _lengths(days), int(days[0]), near & (product >= 0)
    sold = np.zeros((len(products), int(days[-1] + lengths[-1]) - first))
    np.add.at(sold, (product[used], rows.day[used] - first), rows.quantity[used])
    for day, length in zip(days[lengths > 1].tolist(), lengths[lengths > 1].tolist(), strict=True):
        shares = open_days[(np.arange(day, day + length) - 1) % 7].astype(float)
        sold[:, day - first : day - first + length] = np.outer(sold[:, day - first], shares / shares.sum())
    known = np.ones(sold.shape[1], dtype=bool)
    known[rows.day[near & rows.assumed] - first] = False
    return History(datetime.fromordinal(first), _net_of_returns(sold), known, bool(lengths.sum() < 2 * len(days)))


def day_after(table: Table) -> datetime | None:
    """The first for which the table says nothing yet."""
    days = np.unique(_rows_of(table).day)
    return (
        datetime.combine(datetime.fromordinal(days[-1]), time()) + timedelta(int(_lengths(days)[-1]))
        if days.size
        else None
    )


def _lengths(days: Ints) -> Ints:
    """Dates that follow each other by a week or more stand for all days until the next. One long gap is a closure."""
    if len(days) < 3:
        return np.ones_like(days)
    gaps = np.diff(days)
    wide = (gaps >= 7) & (gaps <= 31)
    wide &= np.append(wide[1:], False) | np.append(False, wide[:-1])
    last = datetime.fromordinal(days[-1])
    month = ((last.replace(day=28) + timedelta(4)).replace(day=1) - last).days
    return np.append(
        np.where(wide, gaps, 1), (month if gaps[-1] >= 28 and last.day == 1 else gaps[-1]) if wide[-1] else 1
    )


def _net_of_returns(sold: Floats) -> Floats:
    """A return comes off the latest sales before it."""
    for product in np.flatnonzero((sold < 0).any(axis=1)):
        total = np.maximum(np.minimum.accumulate(sold[product].cumsum()[::-1])[::-1], 0)
        sold[product] = np.diff(total, prepend=0).round(9)
    return sold


def _rows_of(table: Table) -> _Rows:
    for known, rows in _latest:
        if known.rows is table.rows and known.headers == table.headers:
            return rows
    names, good, unread = dict[str, int](), [], []
    assumed = table.column("Assumed") or [None] * len(table.rows)
    cells = zip(table.column("Product"), table.column("Date"), table.column("Quantity"), assumed, strict=True)
    for at, (name, day, units, mark) in enumerate(cells):
        if not (isinstance(name, str) and name):
            unread += [(at, "Product")] if name is not None or units is not None else []
        elif not (isinstance(day, datetime) and 1950 <= day.year <= 2200):
            unread.append((at, "Date"))
        elif units is None or (isinstance(units, int | float) and abs(units) <= MAX_NUMBER):
            is_assumed = mark is not None and str(mark).lower() == "yes"
            good.append((at, names.setdefault(name, len(names)), day.toordinal(), units or 0.0, is_assumed))
        else:
            unread.append((at, "Quantity"))
    columns = np.array(good, dtype=float).reshape(-1, 5).T
    at_, name_, day_ = columns[:3].astype(np.int64)
    _latest[:] = [
        (table, rows := _Rows(list(names), at_, name_, day_, columns[3], columns[4] > 0, unread)),
        *_latest[:1],
    ]
    return rows


def _warn(sheet: Sheet, rows: _Rows, product: Ints) -> None:
    def others(count: int) -> str:
        return f", as {'do' if count > 2 else 'does'} {count - 1:,} more row{'s' * (count > 2)}" if count > 1 else ""

    for column, wanted in (("Product", "product"), ("Date", "date with its year"), ("Quantity", "number")):
        if bad := [row for row, own in rows.unread if own == column]:
            text = f"lacks a {wanted}{others(len(bad))}. Such a row counts for nothing until you correct it."
            sheet.warn(bad[0], column, text)
    if (unknown := (product < 0) & (rows.quantity != 0)).any():
        names = listed([shown(rows.names[at]) for at in np.unique(rows.name[unknown])], 5)
        units = shown(round(float(rows.quantity[unknown].sum()), 2))
        text = (
            f"has sales of what Products does not list: {names}. These {units} units stay in History, and are not used."
        )
        sheet.warn(int(rows.at[unknown][0]), "Product", text)
    if (returned := rows.quantity < 0).any():
        units = shown(round(-float(rows.quantity[returned].sum()), 2))
        text = f"holds a return{others(int(returned.sum()))}. These {units} units come off the sales before them."
        sheet.warn(int(rows.at[returned][0]), "Quantity", text)
