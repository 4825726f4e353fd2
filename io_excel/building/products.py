"""Products, with their demand, supply and prices."""

import math

import numpy as np

from io_excel.building.horizon import NEEDS_DATES, Horizon
from io_excel.building.orders import by_period, read_dues
from io_excel.building.periods import rows_by_period
from io_excel.building.settings import Settings
from io_excel.building.sheet import Sheets
from io_excel.building.stages_and_crews import read_components
from io_excel.columns.fields import ON_TOP
from io_excel.findings import shown
from solver import Product
from solver.problem import Floats, Order


def read_products(
    sheets: Sheets, rows: dict[str, int], horizon: Horizon, settings: Settings
) -> tuple[tuple[Product, ...], tuple[Order, ...]]:
    """The costs are those stated; `prices.py` fills in the rest."""
    sheet, headers = sheets["Products"], horizon.headers
    positions = {name: index for index, name in enumerate(rows)}
    forecast = rows_by_period(sheets["Demand"], headers, rows) if "Demand" in sheets else {}
    prices = rows_by_period(sheets["External cost"], headers, rows, math.inf) if "External cost" in sheets else {}
    orders = read_dues(sheets.get("Orders"), positions, horizon)
    ordered = by_period(orders, len(rows), horizon)
    received = by_period(read_dues(sheets.get("Receipts"), positions, horizon), len(rows), horizon)
    components = read_components(sheets.get("Components"), positions)
    products = []
    for index, (name, row) in enumerate(rows.items()):
        own = sheet.record(row)
        if own["Days of cover"] and headers and not horizon.dates:
            sheet.reject(row, "Days of cover", NEEDS_DATES)
        if own["Safety stock"] > own["Max stock"]:
            sheet.warn(
                row,
                "Safety stock",
                f"asks for a safety stock of {shown(own['Safety stock'])}, above the max stock of "
                f"{shown(own['Max stock'])} in {sheet.where(row, 'Max stock')}, so it is never reached. "
                "Lower the one or raise the other.",
            )
        stated = forecast.get(name, (0.0,) * len(headers))
        products.append(
            Product(
                name=name,
                demand=_demand(stated, ordered[index], horizon, settings["Forecast"] == ON_TOP),
                holding_cost=own["Holding cost"],
                opening_stock=own["Opening stock"],
                external_cost=_prices(prices.get(name), own["External cost"], horizon),
                backlog_cost=own["Backlog cost"],
                safety_stock=own["Safety stock"],
                safety_cost=own["Safety cost"] or 0.0,
                max_stock=own["Max stock"],
                shelf_life=own["Shelf life"],
                family=own["Family"],
                priority=own["Priority"],
                days_of_cover=settings["Days of cover"] if own["Days of cover"] is None else own["Days of cover"],
                receipts=tuple(received[index].tolist()) if received[index].any() else None,
                components=tuple(
                    each._replace(quantity=each.quantity / (1 - own["Scrap"])) for each in components.get(index, ())
                ),
                wait=own["Wait"],
                description=own["Description"] or "",
                unit=own["Unit"] or "",
                scrap=own["Scrap"],
            )
        )
    return tuple(products), orders


def _demand(forecast: tuple[float, ...], ordered: Floats, horizon: Horizon, on_top: bool) -> tuple[float, ...]:
    if not ordered.any():
        return horizon.spread(forecast)
    if not on_top:
        forecast = tuple(np.maximum(forecast - np.bincount(horizon.columns, ordered), 0).tolist())
    return tuple((ordered + horizon.spread(forecast)).tolist())


def _prices(stated: tuple[float, ...] | None, usual: float | None, horizon: Horizon) -> tuple[float, ...] | None:
    blank = math.inf if usual is None else usual
    prices = tuple(blank if stated is None or math.isinf(stated[c]) else stated[c] for c in horizon.columns)
    return None if all(map(math.isinf, prices)) else prices
