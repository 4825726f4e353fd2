"""History, by product and day. It changes no plan, so what is wrong with it is only a warning."""

from calendar import monthrange
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from io_excel.book import Table
from io_excel.building.sheet import HEADER, Sheet
from io_excel.findings import listed, shown
from io_excel.limits import MAX_NUMBER
from solver.problem import Floats, Ints
from solver.sales.history import History

_LONG_GAP = 12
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
    dating = near & (rows.quantity >= 0) & ((product >= 0) | (rows.quantity == 0))
    if not (days := np.unique(rows.day[dating])).size:
        return History(today, np.zeros((len(products), 0)), np.zeros(0, dtype=bool))
    starts, lengths = _periods(days)
    first, end = _covered(starts, lengths)
    sold, used = np.zeros((len(products), end - first)), dating & (product >= 0)
    np.add.at(sold, (product[used], starts[days.searchsorted(rows.day[used])] - first), rows.quantity[used])
    for day, length in zip(starts[lengths > 1].tolist(), lengths[lengths > 1].tolist(), strict=True):
        shares = open_days[(np.arange(day, day + length) - 1) % 7].astype(float)
        shares = shares if shares.any() else shares + 1
        sold[:, day - first : day - first + length] = np.outer(sold[:, day - first], shares / shares.sum())
    returned = near & (product >= 0) & (rows.quantity < 0)
    np.add.at(sold, (product[returned], (rows.day[returned] - first).clip(0, end - first - 1)), rows.quantity[returned])
    known = np.ones(sold.shape[1], dtype=bool)
    known[rows.day[dating & rows.assumed] - first] = False
    for since, until in _gaps(starts, lengths):
        known[since - first : until - first] = False
        if since < today.toordinal():
            dates = f"{datetime.fromordinal(since):%Y-%m-%d} to {datetime.fromordinal(until - 1):%Y-%m-%d}"
            sheet.warn(HEADER, 0, f"heads a history with no sales at all from {dates}. Those days are passed over.")
    return History(datetime.fromordinal(first), _net_of_returns(sold), known, bool(lengths.sum() < 2 * len(days)))


def day_after(table: Table) -> datetime | None:
    """The first for which the table says nothing yet."""
    rows = _rows_of(table)
    days = np.unique(rows.day[rows.quantity >= 0])
    return datetime.fromordinal(_covered(*_periods(days))[1]) if days.size else None


def _periods(days: Ints) -> tuple[Ints, Ints]:
    """The start and the length of what each date stands for: itself, or if they are far apart, a week or a month."""
    gaps = np.diff(days)
    for shift in (0, 1):
        firsts = [datetime.fromordinal(day + shift) for day in days.tolist()]
        if gaps.size and gaps.max() <= 31 and all(each.day == 1 for each in firsts):
            # The dates are the months' first days, or their last.
            months = [each.replace(day=1) for each in map(datetime.fromordinal, days.tolist())]
            return np.array([each.toordinal() for each in months]), np.array(
                [monthrange(m.year, m.month)[1] for m in months]
            )
    if len(days) < 3:
        return days, np.ones_like(days)
    wide = (gaps >= 6) & (gaps <= 31)
    wide &= np.append(wide[1:], False) | np.append(False, wide[:-1])
    last = (7 if gaps[-1] < 10 else gaps[-1]) if wide[-1] else 1
    on_sundays = wide.all() and not (days % 7).any()
    return days - 6 * on_sundays, np.append(np.where(wide, gaps, 1), last)


def _covered(starts: Ints, lengths: Ints) -> tuple[int, int]:
    """The first day and the end. A weekday on which nothing is ever sold, such as a Sunday, needs no row."""
    first, end = int(starts[0]), int(starts[-1] + lengths[-1])
    if end - first >= 14 and (lengths == 1).all():
        open_days = set((starts % 7).tolist())
        while (first - 1) % 7 not in open_days:
            first -= 1
        while end % 7 not in open_days:
            end += 1
    return first, end


def _gaps(starts: Ints, lengths: Ints) -> list[tuple[int, int]]:
    """Stretches with no row, that are too long to be chance: a closure, or what an export left out."""
    ends = (starts + lengths)[:-1]
    usual = float(np.median(np.diff(starts))) if ends.size and (lengths == 1).all() else 0.0
    long = starts[1:] - ends >= max(_LONG_GAP, 4 * usual)
    return list(zip(ends[long].tolist(), starts[1:][long].tolist(), strict=True))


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
