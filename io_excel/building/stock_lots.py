"""Stock that expires: how much of it counts."""

from datetime import datetime, time
from typing import NamedTuple

import numpy as np

from io_excel.building.horizon import DAY, NEEDS_DATES, Horizon
from io_excel.building.sheet import Sheet
from solver.problem import Expiring, Floats
from solver.tolerances import NEGLIGIBLE


class StockLot(NamedTuple):
    product: int
    quantity: float
    expires: datetime | None
    number: str


def read_lots(sheet: Sheet | None, products: dict[str, int], horizon: Horizon) -> dict[int, list[StockLot]]:
    """By the product's position, earliest expiry first."""
    lots: dict[int, list[StockLot]] = {}
    if sheet is None:
        return lots
    for row in sheet.rows():
        name, own = sheet.known(row, "Product", products, "product", "Products"), sheet.record(row)
        if own["Expires"] and horizon.headers and not horizon.dates:
            sheet.reject(row, "Expires", NEEDS_DATES)
        elif name and own["Quantity"] is not None:
            lot = StockLot(products[name], own["Quantity"], own["Expires"], own["Lot"] or "")
            lots.setdefault(lot.product, []).append(lot)
    return {product: sorted(own, key=lambda lot: lot.expires or datetime.max) for product, own in lots.items()}


def usable(
    lots: list[StockLot], demand: Floats | None, owed: float, life_at_despatch: float, horizon: Horizon
) -> tuple[float, list[Expiring]]:
    """What is asked for while it may still ship, and the rest. When a component is used is not known: no `demand`."""
    total, lost, dates = 0.0, [], horizon.dates
    days = [(date - dates[0]) / DAY for date in dates] if dates else []
    for product, quantity, expires, number in lots:
        if expires is None or dates is None:
            total += quantity
            continue
        end, taken = (datetime.combine(expires, time()) - dates[0]) / DAY + 1 - life_at_despatch, quantity
        if end <= 0:
            taken = 0.0
        elif end <= days[-1] and demand is not None:
            taken = min(quantity, float(np.interp(end, days, np.append(0, demand.cumsum()))) + owed - total)
        total += taken
        if quantity - taken > NEGLIGIBLE:
            lost.append(Expiring(product, quantity - taken, expires, number))
    return total, lost
