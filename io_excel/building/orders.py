"""Orders and Receipts: lists of what is due when."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import cast

import numpy as np

from io_excel.book import Value
from io_excel.building.horizon import DAY, Horizon
from io_excel.building.sheet import Sheet
from io_excel.findings import listed, shown
from io_excel.limits import MAX_NUMBER
from solver.problem import Floats, Order, PeriodLabel


def read_dues(
    sheet: Sheet | None, products: dict[str, int], horizon: Horizon, hold_days: Sequence[int] = ()
) -> tuple[tuple[Order, ...], Floats]:
    """`products` gives each product's position. A receipt is an order with no number.

    Also what is due by product and period, as the customers see it: before `hold_days` bring the orders forward.
    """
    found = dict(_dues(sheet, products, horizon)) if sheet and horizon.periods else {}
    due = by_period(tuple(found.values()), len(products), horizon)
    for row, order in found.items() if horizon.dates and any(hold_days) else ():
        found[row] = order._replace(
            period=horizon.period_of(cast(datetime, order.due) - hold_days[order.product] * DAY)
        )
    if sheet and (later := [row for row, order in found.items() if order.period is None]):
        units = shown(sum(found[row].quantity for row in later))
        others = [sheet.where(row, "Due") for row in later[1:]]
        more = f", as {'are' if len(others) > 1 else 'is'} {listed(others, 5)}" if others else ""
        sheet.warn(later[0], "Due", f"is due past the horizon{more}. The plan leaves out these {units} units.")
    return tuple(found.values()), due


def by_period(orders: tuple[Order, ...], products: int, horizon: Horizon) -> Floats:
    totals = np.zeros((products, len(horizon.periods)))
    for order in orders:
        if order.period is not None:
            totals[order.product, order.period] += order.quantity
    return totals


def _dues(sheet: Sheet, products: dict[str, int], horizon: Horizon) -> Iterator[tuple[int, Order]]:
    labels = {label: period for period, label in enumerate(horizon.periods)}
    dues: dict[Value, tuple[PeriodLabel, int | None]] = {}
    at = [sheet.index(column) for column in ("Product", "Due", "Quantity", "Order", "Customer")]
    for row in sheet.rows():
        cells = sheet.table.rows[row]
        product, when, units, *texts = [cells[i] if i is not None and i < len(cells) else None for i in at]
        # Most rows of a long list are sound, and due on a date that was seen before.
        if when in dues and type(product) is str and product in products and _are_plain(units, texts):
            number, customer = (str(text or "") for text in texts)
            yield row, Order(number, products[product], *dues[when], cast(float, units) + 0.0, customer)
            continue
        name = sheet.known(row, "Product", products, "product", "Products")
        if sheet.value(row, "Quantity") is None:
            sheet.reject(row, "Quantity", "Enter the quantity, or delete the row.")
        quantity, due = sheet.number(row, "Quantity"), _due(sheet, row, horizon, labels)
        if name and quantity is not None and due:
            dues[when] = due
            number, customer = sheet.words(row, "Order"), sheet.words(row, "Customer")
            yield row, Order(number, products[name], *due, quantity, customer)


def _are_plain(units: Value, texts: list[Value]) -> bool:
    in_range = (type(units) is int or type(units) is float) and 0 <= units <= MAX_NUMBER
    return in_range and (texts[0] is None or type(texts[0]) is str) and (texts[1] is None or type(texts[1]) is str)


def _due(
    sheet: Sheet, row: int, horizon: Horizon, labels: dict[PeriodLabel, int]
) -> tuple[PeriodLabel, int | None] | None:
    if horizon.dates:
        date = sheet.moment(row, "Due")
        return None if date is None else (date, horizon.period_of(date))
    value = sheet.value(row, "Due")
    if isinstance(value, str | int | float | datetime) and value in labels:
        return value, labels[value]
    numbers = [label for label in labels if isinstance(label, int | float)]
    if isinstance(value, int | float) and len(numbers) == len(labels) and not min(numbers) < value < max(numbers):
        return value, 0 if value < min(numbers) else None
    sheet.reject(row, "Due", f"Enter one of the periods, such as {shown(horizon.periods[0])}, or give them dates.")
    return None
