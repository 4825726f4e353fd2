"""The prices that a workbook leaves blank, and those of a workbook with no costs at all."""

from dataclasses import replace

import numpy as np

from io_excel.building.settings import Settings
from io_excel.building.sheet import Sheets
from io_excel.columns import FIELDS
from solver import Changeover, Changeovers, Line, Product

_LATE, _BELOW_SAFETY = 100, 10
"""In holding costs."""


def has_costs(sheets: Sheets, settings: Settings) -> bool:
    for name, sheet in sheets.items():
        if name in ("Setup cost", "External cost"):
            cells = (cell for row in sheet.table.rows for cell in row[1:])
        else:
            columns = [column for column in FIELDS[name] if column.endswith(" cost")]
            cells = (sheet.value(row, column) for column in columns for row in sheet.rows())
        if any(isinstance(cell, int | float) and cell > 0 for cell in cells):
            return True
    return bool(settings["Setup cost per time unit"])


def lines_priced_in_time(lines: tuple[Line, ...]) -> tuple[Line, ...]:
    shared = {id(line.changeovers): line.changeovers for line in lines}
    priced = {key: Changeovers(each.products, each.time, each.time) for key, each in shared.items()}
    return tuple(
        replace(
            line,
            changeovers=priced[id(line.changeovers)],
            restart=line.restart and Changeover(line.restart.time, line.restart.time),
        )
        for line in lines
    )


def holding_in_time(products: tuple[Product, ...], lines: tuple[Line, ...], weight: float) -> tuple[Product, ...]:
    fastest = least_time_per_unit(len(products), lines)
    return tuple(replace(each, holding_cost=weight * pace) for each, pace in zip(products, fastest, strict=True))


def least_time_per_unit(products: int, lines: tuple[Line, ...]) -> list[float]:
    """0 for what no line makes."""
    fastest = np.full(products, np.inf)
    for rates in {id(line.rates): line.rates for line in lines}.values():
        for product, rate in rates.items():
            fastest[product] = min(fastest[product], rate.time_per_unit)
    return [float(pace) for pace in np.where(np.isfinite(fastest), fastest, 0)]


def with_default_costs(product: Product, states_safety_cost: bool, late_delivery: bool) -> Product:
    if not states_safety_cost and (product.safety_stock or product.days_of_cover):
        product = replace(product, safety_cost=_BELOW_SAFETY * product.holding_cost or 1.0)
    if late_delivery and product.backlog_cost is None:
        product = replace(product, backlog_cost=product.priority * (_LATE * product.holding_cost or 1.0))
    return product
