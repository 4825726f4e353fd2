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
    holding = sheet.number(row, "Holding cost") or 0.0
    usual_price = sheet.number(row, "External cost")
    if usual_price is not None:
        prices = tuple(usual_price if math.isinf(price) else price for price in prices)
    safety, safety_cost = sheet.number(row, "Safety stock") or 0.0, sheet.number(row, "Safety cost")
    if safety_cost is None:
        safety_cost = (10 * holding or 1.0) if safety else 0.0
    most, life = sheet.number(row, "Max stock"), sheet.number(row, "Shelf life", whole=True)
    if most is not None and safety > most:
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
        opening_stock=sheet.number(row, "Opening stock", signed=True) or 0.0,
        external_cost=None if all(map(math.isinf, prices)) else prices,
        backlog_cost=sheet.number(row, "Backlog cost"),
        safety_stock=safety,
        safety_cost=safety_cost,
        max_stock=math.inf if most is None else most,
        shelf_life=None if life is None else int(life),
        family=sheet.text(row, "Family"),
    )
