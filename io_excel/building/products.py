"""Products, with their demand, supply and prices."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from io_excel.building.horizon import DAY, NEEDS_DATES, Horizon
from io_excel.building.orders import by_period, read_dues
from io_excel.building.periods import rows_by_period
from io_excel.building.rates import whole_multiple
from io_excel.building.settings import Settings
from io_excel.building.sheet import Sheets
from io_excel.building.stages_and_crews import read_components
from io_excel.building.stock_lots import read_lots, usable
from io_excel.columns.fields import ON_TOP
from io_excel.findings import shown
from solver import Line, Product
from solver.problem import Expiring, Floats, Order

_IN_DAYS = ("Days of cover", "Lead time", "Hold days", "Life at despatch")


def read_products(
    sheets: Sheets, rows: dict[str, int], records: Sequence[dict[str, Any]], horizon: Horizon, settings: Settings
) -> tuple[tuple[Product, ...], tuple[Order, ...], tuple[Expiring, ...], Floats]:
    """Last comes the forecast that the orders have left, by column. `prices.py` fills in the costs not stated."""
    sheet, headers = sheets["Products"], horizon.headers
    positions = {name: index for index, name in enumerate(rows)}
    forecast = rows_by_period(sheets["Demand"], headers, rows) if "Demand" in sheets else {}
    prices = rows_by_period(sheets["External cost"], headers, rows, math.inf) if "External cost" in sheets else {}
    orders, ordered = read_dues(sheets.get("Orders"), positions, horizon, [own["Hold days"] for own in records])
    to_make = by_period(orders, len(rows), horizon)
    _, received = read_dues(sheets.get("Receipts"), positions, horizon)
    lots = read_lots(sheets.get("Stock lots"), positions, horizon)
    components = read_components(sheets.get("Components"), positions)
    used = {each.product for own in components.values() for each in own}
    products, expiring, unordered = [], [], []
    for index, ((name, row), own) in enumerate(zip(rows.items(), records, strict=True)):
        for column in (column for column in _IN_DAYS if own[column] and headers and not horizon.dates):
            sheet.reject(row, column, NEEDS_DATES)
        if own["Safety stock"] > own["Max stock"]:
            sheet.warn(
                row,
                "Safety stock",
                f"asks for a safety stock of {shown(own['Safety stock'])}, above the max stock of "
                f"{shown(own['Max stock'])} in {sheet.where(row, 'Max stock')}, so it is never reached. "
                "Lower the one or raise the other.",
            )
        left = forecast.get(name, (0.0,) * len(headers))
        if settings["Forecast"] != ON_TOP and ordered[index].any():
            left = _less_orders(left, ordered[index], horizon)
        unordered.append(left)
        opening, multiple = own["Opening stock"], own["Purchase multiple"]
        if index in lots:
            shipped = None if index in used else ordered[index] + horizon.spread(left)
            kept, lost = usable(lots[index], shipped, max(-opening, 0), own["Life at despatch"], horizon)
            opening += kept
            expiring += lost
        if multiple and settings["Whole units"]:
            multiple = whole_multiple(multiple, sheet, row, "Purchase multiple")
        products.append(
            Product(
                name=name,
                demand=tuple((to_make[index] + horizon.spread(left, own["Hold days"])).tolist()),
                holding_cost=own["Holding cost"] or 0.0,
                opening_stock=opening,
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
                min_purchase=own["Min purchase"],
                purchase_multiple=multiple,
                lead_time=own["Lead time"] or 0.0,
                hold_days=own["Hold days"],
                units_per_pallet=own["Units on a pallet"],
            )
        )
    return tuple(products), orders, tuple(expiring), np.array(unordered)


def _less_orders(forecast: tuple[float, ...], ordered: Floats, horizon: Horizon) -> tuple[float, ...]:
    """Orders come off the share of a column that is still to come."""
    taken, shares = np.array(horizon.by_column(ordered.tolist())), horizon.to_come
    return tuple(np.maximum(forecast - np.divide(taken, shares, out=taken, where=shares > 0), 0).tolist())


def with_lead_times(
    products: Sequence[Product], records: Sequence[dict[str, Any]], lines: Sequence[Line], horizon: Horizon
) -> tuple[Product, ...]:
    """What no line makes needs no price to be bought, once it has a lead time."""
    made, dates, timed = {product for line in lines for product in line.rates}, horizon.dates, list(products)
    for index, (product, own) in enumerate(zip(products, records, strict=True)):
        if own["Lead time"] is not None:
            prices = np.array(product.external_cost or (math.inf,) * len(horizon.periods))
            if index not in made:
                prices[np.isinf(prices)] = 0.0
            if dates:
                prices[[(start - dates[0]) / DAY < product.lead_time for start in dates[:-1]]] = math.inf
            timed[index] = replace(product, external_cost=None if np.isinf(prices).all() else tuple(prices.tolist()))
    return tuple(timed)


def _prices(stated: tuple[float, ...] | None, usual: float | None, horizon: Horizon) -> tuple[float, ...] | None:
    blank = math.inf if usual is None else usual
    prices = tuple(blank if stated is None or math.isinf(stated[c]) else stated[c] for c in horizon.columns)
    return None if all(map(math.isinf, prices)) else prices
