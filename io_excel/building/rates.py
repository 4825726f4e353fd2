"""What each line makes, how fast, and in which lots."""

import math
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from io_excel.building.sheet import HEADER, Sheet, Sheets
from io_excel.columns.fields import LOT_COLUMNS
from io_excel.findings import shown
from solver import Product, Rate
from solver.tolerances import ROUNDING


class _Entry(NamedTuple):
    number: float | None
    """None where the cell is at fault."""
    sheet: Sheet
    row: int


def read_rates(
    sheets: Sheets, rows: dict[str, int], products: Sequence[Product], lines: Collection[str], whole_units: bool
) -> dict[str, dict[int, Rate]]:
    """By line, then by the product's position. `rows` gives each product's row."""
    general, sheet = sheets["Products"], sheets.get("Rates")
    usual = {name: _entries(general, row) for name, row in rows.items()}
    listed: dict[tuple[str, str], tuple[dict[str, _Entry], int]] = {}
    seen: dict[object, int] = {}
    if sheet is None:
        listed = {("", name): (usual[name], row) for name, row in rows.items()}
    else:
        for row in sheet.rows():
            line = sheet.known(row, "Line", lines, "line", "Capacity or Shifts") if lines else None
            product = sheet.known(row, "Product", rows, "product", "Products")
            own = _entries(sheet, row)
            if line and product and sheet.first_time(seen, (line, product), row, "Product", "the line and product"):
                listed[line, product] = usual[product] | own, row
    timed = {name for (_, name), (entries, _) in listed.items() if "Time per unit" in entries}
    supplied = {name for name, row in rows.items() if general.value(row, "Lead time") is not None}
    supplied |= (
        {str(lots.value(row, "Product")) for row in lots.rows()} if (lots := sheets.get("Stock lots")) else set()
    )
    untimed = (each for each in products if timed and each.name not in timed)
    unmade = {each.name for each in untimed if _need_not_be_made(each, each.name in supplied)}
    position = {name: index for index, name in enumerate(rows)}
    good = {product.name: 1 - product.scrap for product in products}
    rates: dict[str, dict[int, Rate]] = {line: {} for line in ("", *lines)}
    for (owner, name), (entries, row) in listed.items():
        if name not in unmade:
            rates[owner][position[name]] = _rate(entries, good[name], sheet or general, row, whole_units)
    return {line: dict(sorted(rates[line].items())) if sheet else rates[""] for line in lines}


def _need_not_be_made(product: Product, supplied: bool) -> bool:
    """A blank Time per unit is an oversight where there is demand with no other supply, or a recipe."""
    supplied |= bool(product.external_cost or product.receipts or product.opening_stock > 0)
    return not product.components and (supplied or not any(product.demand))


def _entries(sheet: Sheet, row: int) -> dict[str, _Entry]:
    return {
        column.name: _Entry(sheet.number(row, column.name, column), sheet, row)
        for column in LOT_COLUMNS
        if sheet.value(row, column.name) is not None
    }


def _rate(entries: dict[str, _Entry], good: float, sheet: Sheet, row: int, whole_units: bool) -> Rate:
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
    if whole_units and numbers["Lot multiple"]:
        numbers["Lot multiple"] = whole_multiple(numbers["Lot multiple"], *entries["Lot multiple"][1:], "Lot multiple")
    rate = Rate(
        time_per_unit=(numbers["Time per unit"] or 1.0) / good,
        min_lot=numbers["Min lot"],
        unit_cost=numbers["Unit cost"],
        max_lot=numbers["Max lot"],
        lot_multiple=numbers["Lot multiple"],
    )
    if math.isfinite(rate.max_lot):
        _check_lot_sizes(rate, entries, whole_units)
    return rate


def whole_multiple(multiple: float, sheet: Sheet, row: int, column: str) -> float:
    """The least multiple of it that is a whole number."""
    ratio = Fraction(multiple).limit_denominator(1000)
    if not math.isclose(ratio, multiple, rel_tol=ROUNDING):
        sheet.reject(row, column, "With Whole units, enter a whole number or a simple fraction.")
    elif ratio.denominator > 1:
        what = "runs" if column == "Lot multiple" else "purchases"
        text = f"holds {shown(multiple)}. With Whole units, {what} come in multiples of {ratio.numerator:,}."
        sheet.warn(row, column, text)
    return float(ratio.numerator or 1)


def _check_lot_sizes(rate: Rate, entries: dict[str, _Entry], whole_units: bool) -> None:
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
    elif whole_units and max(math.ceil(rate.min_lot - ROUNDING), 1) > rate.max_lot:
        sheet.fault(row, "Max lot", f"{most}, and no whole number lies between it and {least}, as Whole units needs.")


def cell_of(sheets: Sheets, line: str, product: str, column: str) -> tuple[Sheet, int] | None:
    """The sheet and row that give a line's lot size for a product, if any does."""
    for sheet in (sheets[name] for name in ("Rates", "Products") if name in sheets):
        for row in sheet.rows():
            own = sheet.value(row, "Product") == product and (sheet.name != "Rates" or sheet.value(row, "Line") == line)
            if own and sheet.value(row, column) is not None:
                return sheet, row
    return None
