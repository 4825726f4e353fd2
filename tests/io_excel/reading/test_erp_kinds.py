"""Each kind of step under other names and in other shapes. Each form must read as the clean plant, unaided."""

from datetime import timedelta

import pytest

from tests.io_excel.reading.sheets import WEEKS, essence
from tests.io_excel.reading.test_erp_forms import DUES, MASTER, RECEIVED, STOCKED, W1, W2, W3


def orders(headers, row, *more):
    return [headers, *(row(number, *due) for number, due in enumerate(DUES)), *more]


KINDS = {
    "closed flag": (
        {
            "Demand": orders(
                ["Order", "Item", "Due date", "Qty", "Closed"],
                lambda n, p, d, u: [n, p, d, u, False],
                [9, "A", W1, 7, True],
            )
        },
        {},
    ),
    "pallets through cases": (
        {
            "Products": [[*MASTER, "Pcs/case", "Cases per pallet"], ["A", 0.5, 1, 5, 2], ["B", 0.25, 2, 5, 3]],
            "Demand": orders(
                ["Order", "Item", "Due date", "Qty", "Unit"],
                lambda n, p, d, u: [n, p, d, *((u / 10, "PAL") if p == "A" else (u / 5, "CS"))],
            ),
        },
        {},
    ),
    "cases in the header": (
        {
            "Products": [[*MASTER, "Case size"], ["A", 0.5, 1, 5], ["B", 0.25, 2, 5]],
            "Demand": orders(["Order", "Item", "Due date", "Cases"], lambda n, p, d, u: [n, p, d, u / 5]),
        },
        {},
    ),
    "a forecast with a unit column": (
        {
            "Products": [[*MASTER, "Unit", "Units per case"], ["A", 0.5, 1, "pcs", 5], ["B", 0.25, 2, "pcs", 5]],
            "Demand": [["Item", "UoM", *WEEKS], ["A", "Case", 2, 4, 6], ["B", "pcs", 5, 0, 15]],
        },
        {},
    ),
    "headings in the order column": (
        {
            "Demand": [
                ["Order", "Due date", "Qty"],
                ["Material: A Apple"],
                [1, W1, 10],
                [2, W2, 20],
                [3, W3, 30],
                ["Material: B Berry"],
                [4, W1, 5],
                [5, W3, 15],
            ]
        },
        {},
    ),
    "code - name": (
        {"Demand": orders(["Order", "Item", "Due date", "Qty"], lambda n, p, d, u: [n, f"{p} - Bottle", d, u])},
        {},
    ),
    "only the master has names": ({"Products": [MASTER, ["[A] Apple", 0.5, 1], ["[B] Berry", 0.25, 2]]}, {}),
    "lots with dates": (
        {
            "Stock": [
                ["Item", "Lot", "Date", "Best before", "Qty", "QC status"],
                ["A", "1", W1, W3, 7, "Released"],
                ["A", "2", W1, W3, 5, "Released"],
                ["B", "3", W1, W3, 3, "Released"],
                ["B", "4", W1, W3, 3, "On hold"],
            ]
        },
        STOCKED,
    ),
    "Lagerbestand": (
        {
            "Lagerbestand": [
                ["Artikel", "Lagerort", "Menge", "Gesperrt"],
                ["A", "Nord", 7, None],
                ["A", "Süd", 5, None],
                ["B", "Nord", 3, None],
                ["B", "Süd", 8, "X"],
            ]
        },
        STOCKED,
    ),
    "stock less blocked": ({"Inventory": [["Item", "On hand", "Blocked qty"], ["A", 15, 3], ["B", 3, 0]]}, STOCKED),
    "a column per warehouse": (
        {"Inventory": [["Item", "Main", "Annex", "Total"], ["A", 7, 5, 12], ["B", 3, 0, 3]]},
        STOCKED,
    ),
    "indented schedule": (
        {
            "Demand": [
                ["Product", *WEEKS],
                ["A"],
                ["Forecast", 10, 20, 30],
                ["Production", 1, 1, 1],
                ["Closing stock", 2, 2, 2],
                ["B"],
                ["Forecast", 5, 0, 15],
                ["Production", 1, 1, 1],
                ["Closing stock", 2, 2, 2],
            ]
        },
        {},
    ),
    "channel first": (
        {
            "Demand": [
                ["Channel", "SKU", "Overdue", *WEEKS],
                ["Web", "A", 1, 4, 10, 10],
                ["Shop", "A", 2, 3, 10, 20],
                ["Web", "B", None, 5, 0, 15],
            ]
        },
        {},
    ),
    "customer named once": (
        {
            "Demand": [
                ["SKU", "Customer", *WEEKS],
                ["A", "Web", 5, 10, 10],
                [None, "Shop", 5, 10, 20],
                ["B", "Web", 5, 0, 15],
            ]
        },
        {},
    ),
    "week ending Friday on one table": (
        {
            "Demand": [
                ["Forecast, week ending"],
                [],
                ["SKU", *(w + timedelta(4) for w in WEEKS)],
                ["A", 10, 20, 30],
                ["B", 5, 0, 15],
            ]
        },
        {},
    ),
    "week ending in a list": (
        {"Demand": orders(["SKU", "Week ending", "Forecast"], lambda n, p, d, u: [p, d + timedelta(4), u])},
        {},
    ),
    "efficiency on rates": (
        {
            "Products": [["Product", "Holding cost"], ["A", 1], ["B", 2]],
            "Rates": [
                ["Line", "Product", "Units per hour", "Efficiency %"],
                ["Filler", "A", 2.5, 80],
                ["Filler", "B", 8, 50],
            ],
        },
        {},
    ),
    "yield as text": ({"Products": [[*MASTER, "Yield"], ["A", 0.45, 1, "90%"], ["B", 0.25, 2, "100%"]]}, {}),
    "OEE in Settings": (
        {
            "Products": [MASTER, ["A", 0.4, 1], ["B", 0.2, 2]],
            "Settings": [["Setting", "Value"], ["Setup cost per time unit", 10], ["OEE", "80%"]],
        },
        {},
    ),
    "OEE beside Capacity": (
        {
            "Products": [MASTER, ["A", 0.4, 1], ["B", 0.2, 2]],
            "Capacity": [["Line", "OEE", *WEEKS], ["Filler", 0.8, 40, 32, 40]],
        },
        {},
    ),
    "hours a day by week": (
        {"Capacity": [["Line", "Hours per day", "Days per week"], ["Filler", 8, 5]]},
        {"Capacity": [["Line", *WEEKS], ["Filler", 40, 40, 40]]},
    ),
    "legend under the matrix": (
        {
            "Setup_time": [
                ["From", "A", "B"],
                ["A", None, "S"],
                ["B", "L", None],
                [],
                ["Code", "Minutes"],
                ["S", 90],
                ["L", 120],
            ]
        },
        {},
    ),
    "a list of wash codes": (
        {
            "Setup_time": [["From", "To", "Wash type"], ["A", "B", "S"], ["B", "A", "L"]],
            "Washes": [["Wash type", "Hours"], ["S", 1.5], ["L", 2]],
        },
        {},
    ),
    "discontinued in the matrix": (
        {
            "Products": [
                [*MASTER, "Status"],
                ["A", 0.5, 1, "Active"],
                ["B", 0.25, 2, "Active"],
                ["C", 0.3, 1, "Discontinued"],
            ],
            "Setup_time": [["From", "A", "B", "C"], ["A", 0, 1.5], ["B", 2, 0], ["C"]],
        },
        {},
    ),
    "open beside ordered": (
        {
            "Demand": orders(
                ["Order", "Item", "Due date", "Order qty", "Open qty"],
                lambda n, p, d, u: [n, p, d, u + 3, u],
                [9, "A", W1, 7, 0],
            )
        },
        {},
    ),
    "open POs": (
        {
            "Open POs": [
                ["PO", "Vendor", "Item", "Expected receipt date", "Order date", "Open qty"],
                [1, "X", "A", W2, W1, 6],
                [2, "X", "B", W1, W1, 4],
            ]
        },
        RECEIVED,
    ),
    "order status in words": (
        {
            "Demand": orders(
                ["Auftrag", "Artikel", "Liefertermin", "Menge", "Geliefert", "Status"],
                lambda n, p, d, u: [n, p, d, u + 2, 2, "teilweise geliefert"],
                [9, "A", W1, 7, 0, "storniert"],
            )
        },
        {},
    ),
}


@pytest.mark.parametrize("name", KINDS)
def test_a_kind_reads_as_the_clean_plant(desk, name):
    form, clean = KINDS[name]
    assert essence(desk.read(**form).problem) == essence(desk.read(**clean).problem)


def test_a_unit_beside_the_opening_stock_is_the_products_own(desk):
    products = [["Product", "Initial stock", "Unit"], ["A", 3, "cases"], ["B", 0, "cases"]]
    rates = [["Line", "Product", "Units per hour"], ["L1", "A", 2], ["L1", "B", 4]]
    problem = desk.read(Products=products, Rates=rates, Capacity=[["Line", *WEEKS], ["L1", *[40] * len(WEEKS)]]).problem
    assert [(each.unit, each.opening_stock) for each in problem.products] == [("cases", 3), ("cases", 0)]
