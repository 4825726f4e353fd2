"""How long a line's runs may be: no shorter than the Shortest run, and no longer than from one cleaning to the next."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from io_excel.building.prices import Pricing
from io_excel.building.rates import cell_of
from io_excel.building.sheet import Sheet, Sheets
from io_excel.findings import shown
from solver import Line, Product, Rate
from solver.problem import Cleaning
from solver.tolerances import ROUNDING


def read_cleaning(sheet: Sheet, row: int, own: dict[str, Any], pricing: Pricing) -> Cleaning | None:
    """`own` is the row's record."""
    every, time = own["Clean every"], own["Cleaning time"]
    if every and sheet.value(row, "Cleaning time") is None:
        text = "asks for cleanings, but the line has no Cleaning time. Enter how long one takes, or leave this blank."
        sheet.fault(row, "Clean every", text)
    if sheet.value(row, "Clean every") is None:
        for column in [column for column in ("Cleaning time", "Cleaning cost", "Run since cleaning") if own[column]][
            :1
        ]:
            sheet.warn(row, column, "is not used, since the line has no Clean every. Enter how often it is cleaned.")
    if not (every and time):
        return None
    return Cleaning(every, time, pricing.cost(own["Cleaning cost"], time), own["Run since cleaning"])


def check_lots_fit(sheets: Sheets, line: Line, row: int, products: Sequence[Product], whole_units: bool) -> None:
    """`row` is the line's in Lines."""
    if line.cleaning is None:
        return
    for product, rate in line.rates.items():
        step = rate.lot_multiple or float(whole_units)
        least = max(math.ceil(rate.min_lot / step - ROUNDING), 1) * step if step else rate.min_lot
        if (time := least * rate.time_per_unit) <= line.cleaning.every * (1 + ROUNDING):
            continue
        name, column = products[product].name, "Lot multiple" if step > rate.min_lot else "Min lot"
        rounded = f", rounded up to {shown(least)}," if least > max(rate.min_lot, step) else f" of {shown(least)}"
        lot = f"the least lot of {shown(name)}{rounded} takes {time:.4g} on {line.name}"
        every = f"a cleaning is due every {shown(line.cleaning.every)} ({sheets['Lines'].where(row, 'Clean every')})"
        sheet, at = cell_of(sheets, line.name, name, column) or (sheets["Lines"], row)
        text = f"allows no run: {lot}, but {every}. Lower the {column}, or raise Clean every."
        sheet.fault(at, "Clean every" if sheet.name == "Lines" else column, text)


def with_shortest_run(line: Line, shortest: float, whole_units: bool) -> Line:
    def lengthened(rate: Rate) -> Rate:
        most = min(rate.max_lot, line.cleaning.every / rate.time_per_unit if line.cleaning else math.inf)
        if (step := rate.lot_multiple or float(whole_units)) and math.isfinite(most):
            most = math.floor(most / step + ROUNDING) * step
        return replace(rate, min_lot=max(rate.min_lot, min(shortest / rate.time_per_unit, most)))

    return replace(line, rates={p: lengthened(rate) for p, rate in line.rates.items()}) if shortest else line
