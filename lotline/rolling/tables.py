"""Rolls a workbook's tables forward, with the plan that remains."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from io_excel.book import Book, Tables
from io_excel.building import build_book
from io_excel.columns import BY_PERIOD
from io_excel.findings import refusal
from lotline.editing.cells import records, with_records, with_setting, with_values
from lotline.rolling.horizon import next_periods
from lotline.rolling.state import Actuals, Closing, close_periods, remaining_plan
from solver import Plan, Problem
from solver.clock import LineClock, period_edges, to_datetime
from solver.problem import PeriodLabel
from solver.tolerances import NEGLIGIBLE, UNSEEN


@dataclass(frozen=True)
class Roll:
    done: int
    """How many periods have gone by."""
    added: int
    actuals: Actuals = field(default_factory=Actuals)
    demand: Mapping[tuple[str, PeriodLabel], float] = field(default_factory=dict)
    """By product and period header. It replaces the demand there, and is never added to it."""
    frozen: int | None = None
    """By default, those of the frozen periods that are still to come."""


class Rolled(NamedTuple):
    book: Book
    plan: Plan
    notes: tuple[str, ...]


def roll_forward(book: Book, plan: Plan, roll: Roll) -> Rolled:
    """Raises `InputError` where no period would be left."""
    old = book.problem
    if not 0 < roll.done <= len(old.periods) or roll.done == len(old.periods) + roll.added:
        raise refusal("The roll must close at least one period and leave at least one. Add a period.")
    closing = close_periods(old, plan, roll.done, roll.actuals)
    added, end = next_periods(old, roll.added)
    periods = [*old.periods[roll.done :], *added]
    tables = _with_periods(book, periods, roll.demand)
    tables = _with_opening_state(tables, old, closing)
    frozen = max(old.frozen_periods - roll.done, 0) if roll.frozen is None else roll.frozen
    if frozen or old.frozen_periods:
        tables = with_setting(tables, "Frozen periods", frozen or None)
    if old.period_dates:
        tables = _without_past_spans(with_setting(tables, "Horizon end", end), old.period_dates[roll.done])
    rolled = build_book(tables, book.sources)
    if any(state.reserved for state in closing.lines):
        rolled = build_book(_with_reserved_time(rolled, closing), book.sources)
    return Rolled(rolled, remaining_plan(old, plan, roll.done, closing, rolled.problem), closing.notes)


def _with_periods(book: Book, periods: list[PeriodLabel], demand: Mapping[tuple[str, PeriodLabel], float]) -> Tables:
    """A new period has the line's usual capacity, the last period's prices, and no demand unless it is given."""
    tables, old = book.tables, book.problem.periods
    added = [period for period in periods if period not in old]
    for name in (name for name in BY_PERIOD if name in tables):
        key = "Line" if name == "Capacity" else "Product"
        rows = {row[key]: row for row in records(tables[name])}
        for row in rows.values():
            for period in added if name != "Demand" else ():
                alike = [row.get(other) or 0 for other in _alike(old, period)]
                usual = max(Counter(alike).items(), key=lambda entry: (entry[1], entry[0]))[0]
                row[period] = usual if name == "Capacity" else row.get(old[-1])
        for (product, period), units in demand.items() if name == "Demand" else ():
            rows.setdefault(product, {key: product})[period] = units
        tables = with_records(tables, name, rows.values(), [key, *periods])
    return tables


def _alike(old: tuple[PeriodLabel, ...], period: PeriodLabel) -> list[PeriodLabel]:
    """Where periods are days, a Sunday is like the other Sundays."""
    dates = [other for other in old if isinstance(other, datetime)]
    if isinstance(period, datetime) and len(dates) > 1 and (dates[1] - dates[0]).days < 7:
        return [other for other in dates if other.weekday() == period.weekday()] or list(old)
    return list(old)


def _with_opening_state(tables: Tables, old: Problem, closing: Closing) -> Tables:
    stock = {product.name: round(float(units), 9) for product, units in zip(old.products, closing.stock, strict=True)}
    setups = {
        line.name: None if state.setup is None else old.products[state.setup].name
        for line, state in zip(old.lines, closing.lines, strict=True)
    }
    tables = with_values(tables, "Products", "Product", "Opening stock", stock)
    return with_values(tables, "Lines", "Line", "Starting product", setups)


def _without_past_spans(tables: Tables, start: datetime) -> Tables:
    for name in (name for name in ("Downtime", "Overtime") if name in tables):
        rows = [row for row in records(tables[name]) if isinstance(end := row["End"], datetime) and end > start]
        tables = with_records(tables, name, rows)
    return tables


def _with_reserved_time(book: Book, closing: Closing) -> Tables:
    """A line with a calendar gets downtime; any other has that much less capacity."""
    tables, problem = book.tables, book.problem
    edges = period_edges(problem)
    for line, state in zip(problem.lines, closing.lines, strict=True):
        for period, time in state.reserved.items():
            left = max(line.capacity[period] - time, 0.0)
            # A period with no capacity at all would count as a shutdown, and clear the setup.
            sliver = line.restart is not None and left < NEGLIGIBLE
            if line.working_times is None:
                left = NEGLIGIBLE if sliver else left
                tables = with_values(tables, "Capacity", "Line", problem.periods[period], {line.name: left})
                continue
            clock = LineClock(problem, line, edges)
            start, end = clock.time(period, 0, starting=True), clock.time(period, min(time, line.capacity[period]))
            end = (end + UNSEEN) // 60 * 60 - 60 * sliver
            if end > start:
                stop = {"Line": line.name, "Start": to_datetime(start), "End": to_datetime(end)}
                tables = with_records(tables, "Downtime", [*records(tables.get("Downtime")), stop])  # type: ignore[list-item]
    return tables
