"""Products, with their demand and prices."""

import math

from io_excel.building.periods import Periods, rows_by_period
from io_excel.building.sheet import Sheet, Sheets
from io_excel.findings import shown
from solver import Product


def read_products(sheets: Sheets, rows: dict[str, int], periods: Periods) -> tuple[Product, ...]:
    demand = rows_by_period(sheets["Demand"], periods, rows) if "Demand" in sheets else {}
    prices = rows_by_period(sheets["External cost"], periods, rows, math.inf) if "External cost" in sheets else {}
    nothing, never = (0.0,) * len(periods), (math.inf,) * len(periods)
    return tuple(
        _product(sheets["Products"], row, name, demand.get(name, nothing), prices.get(name, never))
        for name, row in rows.items()
    )


def _product(sheet: Sheet, row: int, name: str, demand: tuple[float, ...], prices: tuple[float, ...]) -> Product:
    own = sheet.record(row)
    holding, usual_price, most = own["Holding cost"], own["External cost"], own["Max stock"]
    if usual_price is not None:
        prices = tuple(usual_price if math.isinf(price) else price for price in prices)
    safety, safety_cost = own["Safety stock"], own["Safety cost"]
    if safety_cost is None:
        safety_cost = (10 * holding or 1.0) if safety else 0.0
    if safety > most:
        sheet.warn(
            row,
            "Safety stock",
            f"asks for a safety stock of {shown(safety)}, above the max stock of {shown(most)} in "
            f"{sheet.where(row, 'Max stock')}, so it is never reached. Lower the one or raise the other.",
        )
    return Product(
        name=name,
        demand=demand,
        holding_cost=holding,
        opening_stock=own["Opening stock"],
        external_cost=None if all(map(math.isinf, prices)) else prices,
        backlog_cost=own["Backlog cost"],
        safety_stock=safety,
        safety_cost=safety_cost,
        max_stock=most,
        shelf_life=own["Shelf life"],
        family=own["Family"],
    )
