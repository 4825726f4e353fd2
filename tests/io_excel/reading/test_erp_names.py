"""Forms of one plant of four products, under the names that ERP systems use. Each must read as the clean one."""

from datetime import datetime, timedelta

import pytest

from io_excel import InputError, read_book
from tests.io_excel.reading.sheets import essence, xlsx

NAMES = ["0017", "Crème 2L", "น้ำส้ม", "A-100"]
WEEKS = [datetime(2026, 12, 14) + timedelta(weeks=w) for w in range(6)]
DEMAND = [
    [1250, 900, 0, 1800, 1100, 1400],
    [700, 0, 350, 1200, 800, 650],
    [400, 550, 300, 0, 1050, 500],
    [300, 250, 0, 620, 0, 480],
]
HOURS = [80, 72, 40, 80, 96, 80]
SETUP = [[0, 0.75, 2, 3], [2.5, 0, 1.5, 4], [26, 3, 0, 0.5], [3.25, 5, 2.5, 0]]
HEAD = ["Product", "Time per unit", "Holding cost", "Min lot", "Opening stock", "External cost"]
PRODUCTS = [
    ["0017", 0.02, 0.15, 500, 1250, 9],
    ["Crème 2L", 0.025, 0.25, 400, 0, 12],
    ["น้ำส้ม", 0.04, 0.35, 300, 600, 11],
    ["A-100", 0.05, 0.45, 200, 0, 15],
]
ORDERS = [
    (p, WEEKS[w] + timedelta(days=2), q) for p, row in zip(NAMES, DEMAND, strict=True) for w, q in enumerate(row) if q
]
DAY = WEEKS[1]
CLEAN = {
    "Products": [HEAD, *PRODUCTS],
    "Demand": [["Product", *WEEKS], *([p, *row] for p, row in zip(NAMES, DEMAND, strict=True))],
    "Capacity": [["Line", *WEEKS], ["Filler", *HOURS]],
    "Lines": [["Line", "Starting product"], ["Filler", "0017"]],
    "Setup time": [["From", *NAMES], *([p, *row] for p, row in zip(NAMES, SETUP, strict=True))],
    "Settings": [
        ["Setting", "Value"],
        ["Time unit", "hours"],
        ["Strict periods", "yes"],
        ["Setup cost per time unit", 120],
    ],
}


def orders(sheet, header, row, *more):
    return {"Demand": None, sheet: [header, *(row(f"SO{100 + i}", *order) for i, order in enumerate(ORDERS)), *more]}


def stock(sheet, *rows):
    return {"Products": [r[:4] + r[5:] for r in CLEAN["Products"]], sheet: list(rows)}


def products(header, value, speed=1.0):
    return {"Products": [[*HEAD, *header], *([p[0], p[1] * speed, *p[2:], *value] for p in PRODUCTS)]}


def forecast(sheet, header, rows):
    return {"Demand": None, sheet: [header, *(r for p, d in zip(NAMES, DEMAND, strict=True) for r in rows(p, d))]}


def washes(sheet, header, per_hour):
    codes = {h: f"R{i}" for i, h in enumerate(sorted({h for row in SETUP for h in row if h}), 1)}
    return {
        "Setup time": [
            ["From", *NAMES],
            *([p, *(codes.get(h, "-") for h in row)] for p, row in zip(NAMES, SETUP, strict=True)),
        ],
        sheet: [header, *([c, f"Programme {c}", h * per_hour] for h, c in codes.items())],
    }


SAP_ORDERS = orders(
    "VA05",
    ["Sales Document", "Material", "Delivery Date", "Order Quantity", "Reason for Rejection"],
    lambda n, p, d, q: [n, p, d, q, None],
    ["SO9", "A-100", DAY, 500, "Too expensive"],
)
SAP_STOCK = stock(
    "MB52",
    ["Material", "Plant", "Storage Location", "Unrestricted", "Quality Inspection", "Blocked"],
    ["0017", "1000", "0001", 1000, 50, 0],
    ["0017", "1000", "0002", 250, 0, 70],
    ["น้ำส้ม", "1000", "0001", 600, 0, 30],
)
FORMS = {
    "sap-rejected": SAP_ORDERS,
    "sap-german-open": orders(
        "Kundenaufträge",
        ["Verkaufsbeleg", "Material", "Wunschlieferdatum", "Auftragsmenge", "Gelieferte Menge", "Gesamtstatus"],
        lambda n, p, d, q: [n, p, d, q + 40, 40, "Teilweise geliefert"],
        ["SO9", "A-100", DAY, 500, 0, "Storniert"],
        ["SO8", "A-100", DAY, 500, 500, "Erledigt"],
    ),
    "central-outstanding": orders(
        "Sales Lines",
        [
            "Document Type",
            "Document No.",
            "Type",
            "No.",
            "Shipment Date",
            "Quantity",
            "Quantity Shipped",
            "Outstanding Quantity",
        ],
        lambda n, p, d, q: ["Order", n, "Item", p, d, q + 10, 10, q],
    ),
    "odoo-state": orders(
        "sale.order.line",
        ["Order Reference", "Product", "Delivery Date", "Quantity", "Delivery Quantity", "Order Status"],
        lambda n, p, d, q: [n, f"[{p}] Bottle", d, q + 25, 25, "Sales Order"],
        ["S9", "[A-100] Bottle", DAY, 500, 0, "Cancelled"],
    ),
    "netsuite-fulfilled": orders(
        "Open Sales Orders",
        ["Document Number", "Item", "Ship Date", "Quantity", "Quantity Fulfilled/Received", "Status", "Closed"],
        lambda n, p, d, q: [n, p, d, q + 5, 5, "Pending Billing/Partially Fulfilled", "No"],
        ["S9", "A-100", DAY, 500, 0, "Pending Fulfillment", "Yes"],
        ["S8", "A-100", DAY, 70, 70, "Billed", "No"],
    ),
    "sage-despatched": orders(
        "SOP",
        ["Order No", "Stock Code", "Promised Date", "Qty Ordered", "Qty Despatched", "Qty Allocated"],
        lambda n, p, d, q: [n, p, d, q + 30, 30, 10],
    ),
    "ticked-off": orders(
        "Orders",
        ["Order", "Product", "Due", "Qty", "Done?"],
        lambda n, p, d, q: [n, p, d, q, None],
        ["9", "A-100", DAY, 500, "x"],
    ),
    "german-deletion-flag": orders(
        "Aufträge",
        ["Auftrag", "Artikelnummer", "Liefertermin", "Menge", "Löschkennzeichen"],
        lambda n, p, d, q: [n, p, d, q, None],
        ["9", "A-100", DAY, 500, "X"],
    ),
    "pallets-in-header": orders(
        "Orders", ["Order", "Product", "Due date", "Pallets"], lambda n, p, d, q: [n, p, d, q / 50]
    )
    | products(["Pcs/pallet"], [50]),
    "units-per-pallet": orders(
        "Orders", ["Order", "Product", "Due date", "Qty", "UoM"], lambda n, p, d, q: [n, p, d, q / 50, "pallets"]
    )
    | products(["Units per pallet"], [50]),
    "german-cartons": orders(
        "Aufträge",
        ["Auftrag", "Artikel", "Liefertermin", "Menge", "ME"],
        lambda n, p, d, q: [n, p, d, q / 10, "KAR"] if q > 600 else [n, p, d, q, "ST"],
    )
    | products(["Stück je Karton"], [10]),
    "cases-part-shipped": orders(
        "Orders",
        ["Order", "SKU", "Due date", "Cases ordered", "Cases shipped"],
        lambda n, p, d, q: [n, p, d, q / 10 + 3, 3],
    )
    | products(["Case pack"], [10]),
    "product-as-heading": {
        "Demand": None,
        "Orders": [
            ["Product", "Order", "Due date", "Quantity"],
            *(
                r
                for p in NAMES
                for r in [
                    [p],
                    *([None, f"SO{q}", d, q] for o, d, q in ORDERS if o == p),
                    [f"Total {p}", None, None, sum(q for o, _, q in ORDERS if o == p)],
                ]
            ),
        ],
    },
    "sap-stock": SAP_STOCK,
    "german-lots": stock(
        "Lagerbestand",
        ["Artikel", "Lagerort", "Charge", "Bestand", "Bestandsart"],
        ["0017", "L1", "C1", 1000, "Frei verwendbar"],
        ["0017", "L2", "C2", 250, "Frei verwendbar"],
        ["0017", "L2", "C3", 90, "Gesperrt"],
        ["น้ำส้ม", "L1", "C4", 600, "Frei verwendbar"],
        ["A-100", "L1", "C5", 40, "Qualitätsprüfung"],
    ),
    "odoo-quarantine-location": stock(
        "stock.quant",
        ["Product", "Location", "Lot/Serial Number", "Quantity"],
        ["[0017] Bottle", "WH/Stock", "L1", 1000],
        ["[0017] Bottle", "WH/Stock/Shelf 2", "L2", 250],
        ["[0017] Bottle", "WH/Quarantine", "L3", 300],
        ["[น้ำส้ม] Juice", "WH/Stock", "L4", 600],
    ),
    "warehouses-across": stock(
        "Inventory",
        ["Item", "Main warehouse", "Depot North", "Quarantine"],
        ["0017", 1000, 250, 80],
        ["น้ำส้ม", 100, 500, 0],
    ),
    "on-hand-with-hold": stock(
        "Stock",
        ["Item", "Bin", "Qty on hand", "Qty on hold"],
        ["0017", "A1", 1100, 100],
        ["0017", "A2", 250, 0],
        ["น้ำส้ม", "A3", 650, 50],
    ),
    "german-channels": forecast(
        "Absatzplan",
        ["Artikel", "Vertriebsweg", *WEEKS],
        lambda p, d: [[p, "Handel", *(q * 0.6 for q in d)], [None, "Export", *(q * 0.4 for q in d)]],
    ),
    "key-figures": forecast(
        "MPS",
        ["Material", "Key Figure", *WEEKS],
        lambda p, d: [
            [p, "Total Demand", *d],
            [p, "Production Receipts", *[700] * 6],
            [p, "Projected Stock", *[90] * 6],
            [p, "Days of Supply", *[4] * 6],
        ],
    ),
    "german-backlog": forecast(
        "Bedarf", ["Material", "Rückstand", *WEEKS], lambda p, d: [[p, 100, d[0] - 100, *d[1:]]]
    ),
    "w-e-saturdays": forecast(
        "Forecast", ["Item", *(f"W/E {w + timedelta(days=6):%d/%m/%Y}" for w in WEEKS)], lambda p, d: [[p, *d]]
    ),
    "week-end-list-by-customer": forecast(
        "Forecast",
        ["Customer", "Item", "Week End Date", "Forecast Qty"],
        lambda p, d: [
            [c, p, w + timedelta(days=6), q / 2] for w, q in zip(WEEKS, d, strict=True) for c in ("North", "South")
        ],
    ),
    "yield-and-efficiency": products(["Yield"], [0.95], 0.95 * 0.9)
    | {"Lines": [["Work Center", "Starting product", "Efficiency %"], ["Filler", "0017", 90]]},
    "german-compound": products(["Baugruppenausschuss (%)"], [5], 0.95),
    "brought-forward": forecast("Demand", ["Item", "Brought forward", *WEEKS], lambda p, d: [[p, 9, d[0] - 9, *d[1:]]]),
    "week-to": forecast(
        "Demand", ["Item", *(f"Week to {w + timedelta(days=6):%d %b %Y}" for w in WEEKS)], lambda p, d: [[p, *d]]
    ),
    "german-scrap": products(["Ausschuss in %"], [4], 0.96),
    "obsolete": {
        "Products": [
            [*HEAD, "Lifecycle"],
            *([*p, "Active"] for p in PRODUCTS),
            ["OLD-1", None, None, None, 0, None, "Obsolete"],
        ]
    },
    "german-cleaning": washes("Reinigungsarten", ["Code", "Beschreibung", "Dauer (min)"], 60),
    "sap-orders-and-stock": SAP_ORDERS | SAP_STOCK,
}


def read(path, changes):
    return read_book(xlsx(path, {name: rows for name, rows in (CLEAN | changes).items() if rows})).problem


@pytest.mark.parametrize("name", FORMS)
def test_a_form_reads_as_the_clean_plant(tmp_path, name):
    assert essence(read(tmp_path / "form.xlsx", FORMS[name])) == essence(read(tmp_path / "clean.xlsx", {}))


@pytest.mark.parametrize(
    ("header", "still_open", "finished"),
    [
        ("Shipped on", None, DAY),
        ("Actual delivery date", None, DAY),
        ("% Delivered", 0, 100),
        ("Delivery Status", "Not yet processed", "Completely processed"),
    ],
)
def test_a_finished_order_is_left_out(tmp_path, header, still_open, finished):
    head = ["Order", "Item", "Due date", "Qty", header]
    form = orders("Orders", head, lambda *order: [*order, still_open], ["9", "A-100", DAY, 50, finished])
    assert read(tmp_path / "form.xlsx", form).demand.tolist() == DEMAND


def test_figures_that_look_delivered_are_asked_about_under_any_header(tmp_path):
    head = ["Order", "Item", "Due date", "Qty", "ZMNG1"]
    form = orders("Orders", head, lambda *order: [*order, 0], ["9", "A-100", DAY, 50, 50])
    with pytest.raises(InputError, match="Orders!E1"):
        read(tmp_path / "form.xlsx", form)


@pytest.mark.parametrize(
    "header", ["Shipped to date", "Net qty shipped", "Number delivered", "Shipped/Received", "Sent"]
)
def test_what_is_delivered_is_taken_off_whatever_else_its_header_says(tmp_path, header):
    form = orders("Orders", ["Order", "Item", "Due date", "Qty", header], lambda n, p, d, q: [n, p, d, q + 5, 5])
    assert read(tmp_path / "form.xlsx", form).demand.tolist() == DEMAND


@pytest.mark.parametrize(
    ("header", "cell", "size"),
    [
        ("Pcs/pallet", 50, 50),
        ("Pcs/pallet", "50", 50),
        ("Units per pallet", 50, 50),
        ("Cases/pallet", 50, None),
        ("Units on a pallet", 50, 50),
        ("Units per pallet", "tbc", None),
        ("Units per pallet", 0, None),
        ("Pallet size", 1200, None),
        ("Units per pallet layer", 9, None),
    ],
)
def test_a_pallet_size_is_kept_only_in_the_products_own_unit(tmp_path, header, cell, size):
    problem = read(tmp_path / "form.xlsx", products([header], [cell]))
    assert {product.units_per_pallet for product in problem.products} == {size}
