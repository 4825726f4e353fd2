"""Rolls a workbook's tables forward, with the plan that remains."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from io_excel.book import Book, Tables
from io_excel.building import build_book
from io_excel.columns import BY_PERIOD
from io_excel.findings import refusal
from io_excel.unread_data import with_unread
from lotline.editing.cells import records, stated_settings, with_records, with_setting, with_values
from lotline.editing.days import Places
from lotline.rolling.horizon import done_periods, headers, next_periods, stated_headers
from lotline.rolling.lists import with_open_lists
from lotline.rolling.remaining import places_after, remaining_plan
from lotline.rolling.resting import with_resting_output
from lotline.rolling.state import Actuals, Closing, close_periods
from lotline.rolling.supply import as_shipped, with_lots_left, with_placed_orders
from solver import Line, Plan, Problem, evaluate
from solver.problem import PeriodLabel
from solver.scheduling.clock import to_datetime
from solver.tolerances import NEGLIGIBLE, UNSEEN


@dataclass(frozen=True)
class Roll:
    done: int
    """How many of the workbook's periods have gone by."""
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
    old = as_shipped(book).working(plan.shifts)
    present = headers(old)
    if not 0 < roll.done <= len(present) or roll.done == len(present) + roll.added:
        raise refusal("The roll must close at least one period and leave at least one. Add a period.")
    done = done_periods(old, roll.done)
    closing = close_periods(old, plan, done, roll.actuals)
    stated = stated_headers(old, book.tables)
    added, end = next_periods(old, roll.added, stated[0])
    given = {
        (name, dict(zip(present, stated, strict=True)).get(label, label)): units
        for (name, label), units in roll.demand.items()
    }
    tables = _with_periods(book.tables, stated, [*stated[roll.done :], *added], given)
    # Until the end, Opening stock holds the lots too.
    tables = _with_opening_state({name: each for name, each in tables.items() if name != "Stock lots"}, old, closing)
    tables, closing, ordered = with_placed_orders(tables, old, done, closing)
    tables, notes = with_open_lists(tables, old, done, closing, [*present[roll.done :], *added])
    still_frozen = len(set(old.columns[done : old.frozen_periods]))
    frozen = still_frozen if roll.frozen is None else roll.frozen
    if frozen or old.frozen_periods:
        tables = with_setting(tables, "Frozen periods", frozen or None)
    if stated_settings(tables).get("Plan from"):
        tables = with_setting(tables, "Plan from", None)
    if old.period_dates:
        tables = _without_past_spans(with_setting(tables, "Horizon end", end), old.period_dates[done])
    rolled, before = build_book(tables, book.sources), evaluate(book.problem, plan)
    tables, resting = with_resting_output(rolled.tables, before, done, roll.actuals, rolled.problem)
    if resting:
        rolled = build_book(tables, book.sources)
    if any(state.reserved for state in closing.lines):
        tables = _with_reserved_time(rolled, plan, closing, places_after(old, done, rolled.problem))
        rolled = build_book(tables, book.sources)
    if lots := records(book.tables.get("Stock lots")):
        rolled = build_book(with_lots_left(rolled.tables, lots, old, done, closing, roll.actuals.stock), book.sources)
    left, given_up = remaining_plan(before, done, closing, rolled.problem)
    return Rolled(with_unread(rolled, book.unread), left, (*closing.notes, *resting, *ordered, *notes, *given_up))


def _with_periods(
    tables: Tables, old: list[PeriodLabel], periods: list[PeriodLabel], demand: Mapping[tuple[str, PeriodLabel], float]
) -> Tables:
    """A new period has the line's usual capacity, the last period's prices, and no demand unless it is given."""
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


def _alike(old: list[PeriodLabel], period: PeriodLabel) -> list[PeriodLabel]:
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
    running = {
        line.name: round(time, 9) for line, time in zip(old.lines, closing.running, strict=True) if line.cleaning
    }
    tables = with_values(tables, "Lines", "Line", "Run since cleaning", running) if running else tables
    return with_values(tables, "Lines", "Line", "Starting product", setups)


def _without_past_spans(tables: Tables, start: datetime) -> Tables:
    for name in (name for name in ("Downtime", "Overtime") if name in tables):
        rows = [row for row in records(tables[name]) if isinstance(end := row["End"], datetime) and end > start]
        tables = with_records(tables, name, rows)
    if "Holidays" in tables:
        rows = [row for row in records(tables["Holidays"]) if isinstance(day := row["Date"], datetime) and day >= start]
        tables = with_records(tables, "Holidays", rows)
    return tables


def _with_reserved_time(book: Book, plan: Plan, closing: Closing, places: Places) -> Tables:
    """A line with a calendar gets downtime; any other has that much less capacity."""
    tables, problem = book.tables, book.problem.working(plan.shifts)
    for line, clock, state in zip(problem.lines, problem.clocks, closing.lines, strict=True):
        for period, time in _by_day(line, state.reserved, places):
            left = max(line.capacity[period] - time, 0.0)
            # A period with no capacity at all would count as a shutdown, and clear the setup.
            sliver = line.restart is not None and left < NEGLIGIBLE
            if line.working_times is None and problem.columns.count(problem.columns[period]) == 1:
                left = NEGLIGIBLE if sliver else left
                tables = with_values(
                    tables, "Capacity", "Line", tables["Demand"].headers[1 + problem.columns[period]], {line.name: left}
                )
                continue
            start, end = clock.time(period, 0, starting=True), clock.time(period, min(time, line.capacity[period]))
            end = (end + UNSEEN) // 60 * 60 - (60 if sliver else 0)
            if end > start:
                stop = {"Line": line.name, "Start": to_datetime(start), "End": to_datetime(end)}
                tables = with_records(tables, "Downtime", [*records(tables.get("Downtime")), stop])  # type: ignore[list-item]
    return tables


def _by_day(line: Line, reserved: Mapping[int, float], places: Places) -> Iterator[tuple[int, float]]:
    for period, time in reserved.items():
        for day in places[period]:
            if (taken := min(time, line.capacity[day])) > 0:
                yield day, taken
                time -= taken
