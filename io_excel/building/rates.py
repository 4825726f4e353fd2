"""What each line makes, how fast, and in which lots."""

import math
from collections.abc import Collection
from typing import Any, NamedTuple

from io_excel.building.sheet import HEADER, Sheet, Sheets
from io_excel.columns import FIELDS
from io_excel.columns.fields import LOT_COLUMNS
from io_excel.findings import shown
from solver import Rate
from solver.tolerances import ROUNDING


class _Entry(NamedTuple):
    number: float | None
    """None where the cell is at fault."""
    sheet: Sheet
    row: int


def read_rates(sheets: Sheets, products: dict[str, int], lines: Collection[str]) -> dict[str, dict[int, Rate]]:
    """By line, then by the product's position. `products` gives each product's row."""
    general, sheet = sheets["Products"], sheets.get("Rates")
    usual = {name: _entries(general, row) for name, row in products.items()}
    good = {name: 1 - general.checked(row, "Scrap", FIELDS["Products"]["Scrap"]) for name, row in products.items()}
    if sheet is None:
        shared = {
            index: _rate(usual[name], good[name], general, row) for index, (name, row) in enumerate(products.items())
        }
        return dict.fromkeys(lines, shared)
    position = {name: index for index, name in enumerate(products)}
    rates: dict[str, dict[int, Rate]] = {line: {} for line in lines}
    seen: dict[object, int] = {}
    for row in sheet.rows():
        line = sheet.known(row, "Line", lines, "line", "Capacity or Shifts") if lines else None
        product = sheet.known(row, "Product", products, "product", "Products")
        own = _entries(sheet, row)
        if line and product and sheet.first_time(seen, (line, product), row, "Product", "the line and product"):
            rates[line][position[product]] = _rate(usual[product] | own, good[product], sheet, row)
    return {line: dict(sorted(made.items())) for line, made in rates.items()}


def _entries(sheet: Sheet, row: int) -> dict[str, _Entry]:
    return {
        column.name: _Entry(sheet.number(row, column.name, column), sheet, row)
        for column in LOT_COLUMNS
        if sheet.value(row, column.name) is not None
    }


def _rate(entries: dict[str, _Entry], good: float, sheet: Sheet, row: int) -> Rate:
    """`good` is the share of output that is not scrap."""
    if "Time per unit" not in entries:
        if sheet.has("Time per unit"):
            text = f"gives no Time per unit for {shown(sheet.value(row, 'Product'))}. Enter the line time for one unit."
            sheet.fault(row, "Time per unit", text, askable=True)
        else:
            text = "starts a table with no Time per unit column. Add one, or a rate such as Units per hour."
            sheet.fault(HEADER, 0, text, askable=True)
    numbers: dict[str, Any] = {column.name: column.default for column in LOT_COLUMNS}
    numbers |= {column: entry.number for column, entry in entries.items() if entry.number is not None}
    rate = Rate(
        time_per_unit=(numbers["Time per unit"] or 1.0) / good,
        min_lot=numbers["Min lot"],
        unit_cost=numbers["Unit cost"],
        max_lot=numbers["Max lot"],
        lot_multiple=numbers["Lot multiple"],
    )
    if math.isfinite(rate.max_lot):
        _check_lot_sizes(rate, entries)
    return rate


def _check_lot_sizes(rate: Rate, entries: dict[str, _Entry]) -> None:
    def cited(column: str, number: float) -> str:
        entry = entries.get(column)
        place = f"in {entry.sheet.where(entry.row, column)}" if entry else "that a blank stands for"
        return f"the {column.lower()} of {shown(number)} {place}"

    _, sheet, row = entries["Max lot"]
    most, least, step = f"sets a max lot of {shown(rate.max_lot)}", cited("Min lot", rate.min_lot), rate.lot_multiple
    if rate.min_lot > rate.max_lot:
        sheet.fault(row, "Max lot", f"{most}, below {least}. Raise the one or lower the other.")
    elif step and max(math.ceil(rate.min_lot / step - ROUNDING), 1) * step > rate.max_lot * (1 + ROUNDING):
        text = f"{most}, and no lot between it and {least} fits {cited('Lot multiple', step)}. Change one of the three."
        sheet.fault(row, "Max lot", text)
