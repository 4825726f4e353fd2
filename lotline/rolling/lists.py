"""Carries the orders that are still open, and the receipts that are still to come, over a roll."""

from datetime import datetime

from io_excel.book import Tables, Value
from lotline.editing.cells import records, stated_settings, with_records, with_values
from lotline.rolling.state import Closing
from solver import Problem
from solver.problem import PeriodLabel
from solver.tolerances import NEGLIGIBLE


def with_open_lists(
    tables: Tables, old: Problem, done: int, closing: Closing, periods: list[PeriodLabel]
) -> tuple[Tables, list[str]]:
    """What is owed to an order goes back onto that order, and so out of the negative opening stock."""
    notes: list[str] = []
    if "Receipts" in tables:
        rows = [row for row in records(tables["Receipts"]) if not _is_past(row["Due"], old, done)]
        tables = with_records(tables, "Receipts", rows)
    if not old.orders:
        return tables, notes
    still_open = _open_quantities(old, done, closing)
    kept = []
    stock: dict[int, float] = {}
    for index, (row, order) in enumerate(zip(records(tables["Orders"]), old.orders, strict=True)):
        if order.period is None or order.period >= done:
            kept.append(row)
        elif units := still_open.get(index):
            kept.append(row | {"Quantity": units} | ({} if old.period_dates else {"Due": periods[0]}))
            stock[order.product] = stock.get(order.product, 0.0) + units
    tables = with_records(tables, "Orders", kept)
    opening = {old.products[p].name: round(float(closing.stock[p]) + units, 9) for p, units in stock.items()}
    tables = with_values(tables, "Products", "Product", "Opening stock", opening)
    carried = {old.products[product].name: units for product, units in stock.items()}
    tables = _with_forecast_kept(tables, carried)
    if still_open:
        notes.append(f"{len(still_open):,} of the orders that were due are still open, and are carried on.")
    return tables, notes


def _is_past(due: Value, old: Problem, done: int) -> bool:
    if old.period_dates and isinstance(due, datetime):
        return due < old.period_dates[done]
    last = old.periods[-1]
    later = due not in old.periods and isinstance(due, int | float) and isinstance(last, int | float) and due > last
    return not later and due not in old.periods[done:]


def _open_quantities(old: Problem, done: int, closing: Closing) -> dict[int, float]:
    """By order. Supply serves the queue from its front, so what is owed is its end."""
    due: dict[tuple[int, int], list[int]] = {}
    for index, order in enumerate(old.orders):
        if order.period is not None and order.period < done and closing.stock[order.product] < 0:
            due.setdefault((order.product, order.period), []).append(index)
    still_open = {}
    for (product, period), orders in due.items():
        ordered = sum(old.orders[index].quantity for index in orders)
        owed = float(-closing.stock[product] - old.demand[product, period:done].sum() + ordered)
        for index in sorted(
            orders, key=lambda index: (str(old.orders[index].due) if old.period_dates else "", index), reverse=True
        ):
            if (units := min(owed, old.orders[index].quantity)) > NEGLIGIBLE:
                still_open[index], owed = round(units, 9), owed - units
    return still_open


def _with_forecast_kept(tables: Tables, carried: dict[str, float]) -> Tables:
    """An overdue order counts in the first period, but belongs to an earlier forecast, so this one grows by it."""
    if "top" in str(stated_settings(tables).get("Forecast")).lower():
        return tables
    first = tables["Demand"].headers[1]
    stated = {str(row["Product"]): row[first] for row in records(tables["Demand"])}
    more = {
        name: units + own for name, units in carried.items() if isinstance(own := stated.get(name), int | float) and own
    }
    return with_values(tables, "Demand", "Product", first, more)
