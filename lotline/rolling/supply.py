"""Supply over a roll: stock that is on hold, stock that expires, and purchases that have been ordered by then."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime, timedelta

import numpy as np

from io_excel.book import Book, Tables, Value
from io_excel.building import build_book
from lotline import formats
from lotline.editing.cells import Record, records, with_records, with_values, without_column
from lotline.rolling.state import Closing
from solver import Problem
from solver.problem import Floats
from solver.tolerances import NEGLIGIBLE


def as_shipped(book: Book) -> Problem:
    """With demand when it ships. Output on hold is then still in stock, as a count would find it."""
    if not any(product.hold_days for product in book.problem.products):
        return book.problem
    return build_book(without_column(book.tables, "Products", "Hold days")).problem


def with_placed_orders(tables: Tables, old: Problem, done: int, closing: Closing) -> tuple[Tables, Closing, list[str]]:
    """What could no longer be ordered in time has been ordered, and so is on its way."""
    dates, bought, receipts = old.period_dates or (), closing.bought.copy(), list[Record]()
    for product, later in np.argwhere(bought > NEGLIGIBLE).tolist() if dates else ():
        own, due = old.products[product], dates[done + later]
        if due < dates[done] + timedelta(days=own.lead_time):
            receipts.append({"Product": own.name, "Due": due, "Quantity": float(bought[product, later])})
            bought[product, later] = 0
    if not receipts:
        return tables, closing, []
    note = f"{formats.count(len(receipts), 'purchase')} had to be ordered by now. Check them under Receipts."
    tables = with_records(tables, "Receipts", [*records(tables.get("Receipts")), *receipts])
    return tables, closing._replace(bought=bought), [note]


def stock_to_count(old: Problem, done: int, closing: Closing) -> Floats:
    """What a count would find, which includes what is yet to expire unused. Negative is owed."""
    stock = closing.stock.copy()
    for each in old.expiring:
        if closing.stock[each.product] >= 0 and old.period_dates and each.expires >= old.period_dates[done]:
            stock[each.product] += each.quantity
    return stock


def with_lots_left(
    tables: Tables,
    lots: list[dict[Value, Value]],
    old: Problem,
    done: int,
    closing: Closing,
    counts: Mapping[int, float],
) -> Tables:
    """The oldest lots have gone first. What is left of them moves out of Opening stock, which holds all the stock.

    It holds what is yet to expire unused only for the products in `counts`.
    """
    counted = {old.products[product].name for product, units in counts.items() if units >= 0}
    lost: defaultdict[object, float] = defaultdict(float)
    for each in old.expiring:
        lost[old.products[each.product].name, each.expires] += each.quantity
    stock = {row["Product"]: _number(row.get("Opening stock")) for row in records(tables["Products"])}
    gone, kept = (
        {product.name: float(units) for product, units in zip(old.products, closing.taken, strict=True)},
        list[Record](),
    )
    today = old.period_dates[done] if old.period_dates else datetime.min
    for lot in sorted(lots, key=lambda lot: _expiry(lot.get("Expires"))):
        name, quantity = str(lot["Product"]), _number(lot["Quantity"])
        unwanted = min(lost[name, lot.get("Expires")], quantity)
        lost[name, lot.get("Expires")] -= unwanted
        taken = min(gone[name], quantity - unwanted)
        lasting = unwanted * (_expiry(lot.get("Expires")) >= today)
        left = min(quantity - unwanted - taken + lasting * (name in counted), max(stock[name], 0))
        gone[name], stock[name] = gone[name] - taken, stock[name] - left
        if (left := left + lasting * (name not in counted)) > NEGLIGIBLE:
            kept.append(lot | {"Quantity": round(left, 9)})
    opening = {str(lot["Product"]): round(stock[lot["Product"]], 9) for lot in lots}
    return with_records(
        with_values(tables, "Products", "Product", "Opening stock", opening), "Stock lots", kept, lots[0]
    )


def _number(value: Value) -> float:
    return float(value) if isinstance(value, int | float) else 0.0


def _expiry(value: Value) -> datetime:
    return value if isinstance(value, datetime) else datetime.max
