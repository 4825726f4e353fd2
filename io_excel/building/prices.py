"""The prices that a workbook leaves blank, and those of a workbook with no costs at all."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from io_excel.book import Tables, Value
from io_excel.building.horizon import WEEK, Horizon
from io_excel.building.settings import Settings, read_settings
from io_excel.building.sheet import Sheet, Sheets
from io_excel.columns import FIELDS, RULES
from io_excel.columns.fields import LINE_TIME
from io_excel.findings import Findings
from solver import Line, Product

_LATE, _BELOW_SAFETY = 100, 10
"""In holding costs."""


class Pricing(NamedTuple):
    in_time: bool
    """No cost is above 0, so everything costs its line time."""
    per_time: float
    fills_blanks: bool
    """A blank Holding cost or Restart cost is priced by line time too."""

    @classmethod
    def of(cls, sheets: Sheets, settings: Settings) -> "Pricing":
        per_time = settings["Setup cost per time unit"] or 0.0
        costs = (cell for sheet in sheets.values() for cell in _costs(sheet))
        if per_time or any(isinstance(cell, int | float) and cell > 0 for cell in costs):
            return cls(False, per_time, settings["Blank costs"] == LINE_TIME)
        return cls(True, 1.0, True)

    def cost(self, stated: float | None, time: float) -> float:
        return time * self.per_time if stated is None or self.in_time else stated


def has_prices(tables: Tables) -> bool:
    sheets = {name: Sheet(table, Findings()) for name, table in tables.items()}
    return not Pricing.of(sheets, read_settings(sheets.get("Settings"), 0)).in_time


def _costs(sheet: Sheet) -> Iterator[Value]:
    if sheet.name in ("Setup cost", "External cost"):
        yield from (cell for row in sheet.table.rows for cell in row[1:])
    for column in (column for column in FIELDS[sheet.name] if column.endswith(" cost")):
        yield from (sheet.value(row, column) for row in sheet.rows())
    for row in sheet.rows() if sheet.has("Cost") else ():
        if sheet.name == RULES or str(sheet.value(row, "Optional")).lower() == "yes":
            yield sheet.value(row, "Cost")


def least_time_per_unit(products: int, lines: tuple[Line, ...]) -> list[float]:
    """0 for what no line makes."""
    fastest = np.full(products, np.inf)
    for rates in {id(line.rates): line.rates for line in lines}.values():
        for product, rate in rates.items():
            fastest[product] = min(fastest[product], rate.time_per_unit)
    return [float(pace) for pace in np.where(np.isfinite(fastest), fastest, 0)]


def with_stock_prices(
    products: Sequence[Product],
    records: Sequence[dict[str, Any]],
    lines: tuple[Line, ...],
    horizon: Horizon,
    settings: Settings,
    pricing: Pricing,
) -> tuple[tuple[Product, ...], tuple[float, ...]]:
    """Also the share of those prices that each period bears. Line time is priced by the week, and money by column."""
    priced, by_week = [], []
    for product, own, pace in zip(products, records, least_time_per_unit(len(products), lines), strict=True):
        by_week.append(pricing.in_time or (pricing.fills_blanks and own["Holding cost"] is None))
        if by_week[-1]:
            product = replace(product, holding_cost=settings["Stock weight"] * pace * pricing.per_time)
        if own["Safety cost"] is None and (product.safety_stock or product.days_of_cover):
            product = replace(product, safety_cost=_BELOW_SAFETY * product.holding_cost or 1.0)
        if settings["Late delivery"] and product.backlog_cost is None:
            product = replace(product, backlog_cost=product.priority * (_LATE * product.holding_cost or 1.0))
        priced.append(product)
    if not horizon.weeks or all(by_week):
        return tuple(priced), horizon.weeks or horizon.shares
    mixed = (_by_column(each, horizon) if weekly else each for each, weekly in zip(priced, by_week, strict=True))
    return tuple(mixed), horizon.shares


def _by_column(product: Product, horizon: Horizon) -> Product:
    lengths = {end - start for start, end in pairwise(horizon.column_dates[horizon.columns[0] :])}
    if len(lengths) > 1:
        return replace(product, period_weights=horizon.weeks)
    weeks = lengths.pop() / WEEK
    return replace(
        product,
        holding_cost=product.holding_cost * weeks,
        backlog_cost=product.backlog_cost and product.backlog_cost * weeks,
        safety_cost=product.safety_cost * weeks,
    )
