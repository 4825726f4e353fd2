"""Keeps Demand, Capacity and External cost on the same periods."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from io_excel.book import Table, Tables, Value
from io_excel.columns import BY_PERIOD
from io_excel.origin.rows import Row, Rows
from lotline.editing.cells import stated_settings


def with_periods(tables: Tables, periods: Sequence[Value]) -> Tables:
    """A new period has no demand, the line's usual capacity, and the last period's prices."""
    changed = dict(tables)
    for name in (name for name in BY_PERIOD if name in tables and list(tables[name].headers[1:]) != list(periods)):
        rows, old = Rows(name, tables[name]), list(tables[name].headers[1:])
        for period in (period for period in periods if period not in old and old and name != "Demand"):
            alike = _alike(old, period)
            for row in rows.rows:
                row.put(period, _usual(row, alike) if name == "Capacity" else row.cells.get(old[-1]))
        rows.headers = [rows.headers[0], *periods]
        changed[name] = rows.table()
    return changed


def _usual(row: Row, periods: list[Value]) -> Value:
    counts = Counter(value if isinstance(value := row.cells.get(each), int | float) else 0 for each in periods)
    return max(counts, key=lambda time: (counts[time], time))


def _alike(old: list[Value], period: Value) -> list[Value]:
    """Where periods are days, a Sunday is like the other Sundays."""
    dates = [other for other in old if isinstance(other, datetime)]
    if isinstance(period, datetime) and len(dates) > 1 and (dates[1] - dates[0]).days < 7:
        return [other for other in dates if other.weekday() == period.weekday()] or old
    return old


def still_to_come(tables: Tables, demand: Table, keep_from: datetime | None) -> list[Value]:
    """The work's periods before the first of a new `demand` that are not over by `keep_from`."""
    starts = [each for each in tables["Demand"].headers[1:] if isinstance(each, datetime)]
    first = demand.headers[1] if demand.headers[1:] else None
    if keep_from is None or not starts or not isinstance(first, datetime):
        return []
    ends = [*starts[1:], end_of(tables) or first]
    return [start for start, end in zip(starts, ends, strict=True) if start < first and min(end, first) > keep_from]


def end_of(tables: Tables) -> datetime | None:
    starts = [each for each in tables["Demand"].headers[1:] if isinstance(each, datetime)]
    stated = stated_settings(tables).get("Horizon end")
    if isinstance(stated, datetime):
        return stated
    return starts[-1] + (starts[-1] - starts[-2]) if starts[1:] else None


def on_the_same_dates(demand: Table, tables: Tables) -> dict[Value, Value]:
    """Dates for a forecast's undated periods that follow on from those which the planner has dated."""
    starts = [each for each in tables["Demand"].headers[1:] if isinstance(each, datetime)]
    dates: dict[Value, Value] = {}
    last = None
    for header in demand.headers[1:] if starts[1:] else ():
        if isinstance(header, datetime):
            last = header
        else:
            last = dates[header] = starts[0] if last is None else _following(starts, last)
    return dates


def _following(starts: list[datetime], last: datetime) -> datetime:
    if all(start.day == 1 for start in starts):
        return datetime(last.year + last.month // 12, last.month % 12 + 1, 1)
    return next((start for start in starts if start > last), last + (starts[-1] - starts[-2]))
