from datetime import datetime, timedelta

import pytest

from solver import evaluate
from tests.io_excel.reading.sheets import WEEKS, warnings

DAY = timedelta(days=1)
RECIPE = [["Product", "Component", "Quantity per unit"], ["A", "Dye", 1]]
MADE = [["Product", "Time per unit", "Holding cost"], ["A", 0.5, 1], ["B", 0.25, 2], ["Dye", None, 0]]


def with_columns(headers, *rows):
    return [[*own, *more] for own, more in zip(MADE, (headers, *rows), strict=False)]


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Products": with_columns(
                ["MOQ", "Order multiple", "Lead time (weeks)", "Purchase price"], [7], [], [100, 25, 2, 3]
            )
        },
        {
            "Products": with_columns(["Min lot"], [7], [], []),
            "Purchasing": [
                ["Item", "Supplier", "Price", "MOQ", "Rounding value", "Lead time"],
                ["Dye", "Acme", 3, 100, 25, 14],
            ],
        },
        {
            "Products": with_columns(["Min lot", "Purchase price"], [7], [], [None, 3]),
            "Sheet9": [
                ["Material", "Planned delivery time", "Min purchase", "Purchase multiple"],
                ["Dye", 14, 100, 25],
            ],
        },
    ],
)
def test_the_terms_of_a_purchase(desk, sheets):
    book = desk.read(Components=RECIPE, **sheets)
    dye = book.problem.products[2]
    assert (dye.min_purchase, dye.purchase_multiple) == (100, 25) and not book.unread
    assert book.problem.external_cost[2].tolist() == [float("inf"), float("inf"), 3]
    assert book.problem.lines[0].rates[0].min_lot == 7


@pytest.mark.parametrize("header", ["Expiry date", "SLED/BBD", "Best before", "MHD"])
def test_stock_counts_only_until_it_expires(desk, header):
    lots = [
        ["A", "L1", WEEKS[0] - DAY, 50],
        ["A", "L2", WEEKS[1] - DAY, 25],
        ["A", "L3", None, 3],
        ["B", "L4", "31.12.9999", 4],
    ]
    book = desk.read(Inventory=[["Item", "Batch", header, "On hand"], *lots])
    # L2 ships only in the first week, which asks for 10.
    assert book.problem.opening_stock.tolist() == [13, 4] and not book.unread


def test_safety_stock_shelf_life_and_a_hold_in_days_or_hours(desk):
    book = desk.read(
        Products=with_columns(["Safety stock (days)", "Shelf life (days)", "QA hold (hrs)"], [7, 15, 30], [])
    )
    assert book.tables["Products"].rows[0][3:] == (7, 2, 2)
    assert book.tables["Products"].headers[3:] == ("Days of cover", "Shelf life", "Hold days")


RELEASED = ["Work order", "Item", "Work center", "Status", "Start date", "Due date", "Quantity", "Qty completed"]


def test_a_released_order_is_a_locked_run_that_uses_its_components(desk):
    rows = [
        ["M1", "A", "Filler", "Released", WEEKS[0], WEEKS[1], 110, 10],
        ["M2", "B", None, "Released", None, WEEKS[2], 5, 0],
    ]
    rows += [["M3", "B", "Filler", "Closed", WEEKS[0], WEEKS[0], 9, 9]]
    book = desk.read(
        Products=with_columns(["Opening stock"], [], [], [120]), Components=RECIPE, Work_orders=[RELEASED, *rows]
    )
    ((run,),) = book.plan.runs
    assert [(lot.period, lot.quantity, lot.locked) for lot in run.lots] == [(0, 80, True), (1, 20, True)]
    assert evaluate(book.problem, book.plan).stock[2, -1] == 20
    assert book.tables["Receipts"].rows == (("B", WEEKS[2], 5, "M2"),) and not book.unread


def test_a_released_order_that_cannot_run_stops_with_a_question(desk):
    rows = [RELEASED, ["M1", "A", "Filler", "Released", WEEKS[2], WEEKS[2], 500, 0]]
    assert "cannot be a locked run, at Work orders!C2" in desk.faults(Work_orders=rows)
    book = desk.answer(released="receipts")
    assert book.plan is None and book.tables["Receipts"].rows == (("A", WEEKS[2], 500, "M1"),)


GONE = WEEKS[0] - 7 * DAY
DEMAND = [[10, 20, 30], [5, 0, 15]]
DUES = [
    (name, week, amount)
    for name, row in zip("AB", DEMAND, strict=True)
    for week, amount in zip(WEEKS, row, strict=True)
    if amount
]


def orders(more, rows_for, sheet="Sales orders"):
    rows = (
        [f"S{number}", name, due, amount, *each]
        for number, (name, due, amount) in enumerate(DUES)
        for each in rows_for(due)
    )
    return {"Demand": None, sheet: [["Order", "Item", "Due date", "Qty", *more], *rows]}


@pytest.mark.parametrize(
    "sheets",
    [
        {"Demand": None, "Forecast": [["Item", "Week", "Qty"], ["A", GONE, 99], *DUES]},
        {"Demand": [["Item", "Week", "Forecast qty"], ["A", GONE, 99], *DUES]},
        {"Demand": None, "Forecast": [["Item", GONE, *WEEKS], ["A", 99, *DEMAND[0]], ["B", 99, *DEMAND[1]]]},
        orders(["Component"], lambda due: [["Cap"], ["Label"]]),
        orders(["Operation"], lambda due: [["Mix"], ["Fill"], ["Pack"]], "Production orders"),
        orders(["Op No", "Operation description"], lambda due: [[10, "Mix"], [20, "Fill"]]),
        orders(["Customer"], lambda due: [["Shop"], ["Shop"]]),
        orders(["Confirmed date"], lambda due: [[due]]),
        {"Demand": [["Product", *WEEKS], ["A", *DEMAND[0]], ["B", *DEMAND[1]], ["A", *DEMAND[0]]]},
    ],
)
def test_demand_counts_once(desk, sheets):
    book = desk.read(**sheets)
    assert book.problem.demand.tolist() == DEMAND and not book.unread


def test_overdue_demand_is_still_owed(desk):
    assert desk.read(Demand=[["Item", "Due date", "Qty"], ["A", GONE, 99], *DUES]).problem.demand[0, 0] == 109


def test_two_lines_of_one_order_that_are_alike_both_count_with_a_warning(desk):
    sheets = orders([], lambda due: [[]])
    book = desk.read(**sheets | {"Sales orders": [*sheets["Sales orders"], sheets["Sales orders"][1]]})
    assert book.problem.demand[0, 0] == 20 and "cell for cell" in book.warnings[0].message
    assert desk.answer(alike="once").problem.demand.tolist() == DEMAND


@pytest.mark.parametrize("header", ["Confirmed delivery date", "Promise date", "Bestätigter Termin"])
def test_rival_due_dates_are_asked_about(desk, header):
    assert "Sales orders!E1" in desk.faults(**orders([header], lambda due: [[WEEKS[1] if due == WEEKS[0] else None]]))
    assert desk.answer(due_date="confirmed").problem.demand.tolist() == [[0, 30, 30], [0, 5, 15]]
    assert desk.answer(due_date="requested").problem.demand.tolist() == DEMAND


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Priority (1 = highest)", 1, 3),
        ("Priority (1=high, 5=low)", 2, 10),
        ("Priority 1 is first", 1, 2),
        ("Priority rank", 1, None),
        ("Rank", 9, 10),
        ("Prio", "P1", "P2"),
        ("Priority", "High", "Low"),
        ("Priority class", "A", "C"),
        ("Priority (1 = lowest)", 3, 1),
        ("Priority", 3, 1),
    ],
)
def test_the_first_priority_weighs_most(desk, header, first, second):
    book = desk.read(Products=with_columns([header], [first], [second]))
    assert book.problem.products[0].priority > book.problem.products[1].priority and not book.unread


def test_an_orders_priority_counts_within_its_product_and_day_and_is_shown(desk):
    rows = [["S1", "A", WEEKS[0], 5, 2], ["S2", "A", WEEKS[0], 5, 1], ["S3", "B", WEEKS[0], 5, 1]]
    book = desk.read(Orders=[["Order", "Product", "Due", "Quantity", "Priority"], *rows])
    assert book.tables["Orders"].column("Order") == ["S2", "S3", "S1"]
    assert [each.place for each in book.unread] == ["Orders!E1"]


def test_a_step_that_drops_rows_keeps_the_tables_derived_from_the_one_list(desk):
    head = ["Order", "Item", "Qty", "Due date", "Machine", "Total run time"]
    rows = [
        ["J1", "A", 10, WEEKS[0], "Filler", 5],
        ["J2", "B", 4, WEEKS[1], "Filler", 1],
        ["J3", "B", 4, WEEKS[1], "Filler", 77],
    ]
    desk.write(Products=None, Demand=None, Orders=[head, *rows])
    book = desk.with_step("Orders", kind="drop", column="Total run time", values=("77",))
    assert book.tables["Rates"].rows == (("Filler", "A", 0.5), ("Filler", "B", 0.25))
    assert datetime(2026, 12, 21) in book.tables["Demand"].headers and "77" in warnings(book)


@pytest.mark.parametrize(("header", "cell"), [("Lead time", "2W"), ("LT", "14 days"), ("Lead time (working days)", 10)])
def test_a_lead_time_in_other_terms(desk, header, cell):
    book = desk.read(Products=MADE, Components=RECIPE, Suppliers=[["Item", header], ["Dye", cell]])
    assert book.problem.products[2].lead_time == 14


def test_orders_that_are_no_runs_stay_receipts(desk):
    rows = [
        ["M1", "A", "Filler", "Released", None, WEEKS[0], 30, 0],
        ["M2", "B", "Filler", "Released", None, WEEKS[0], 30, 25],
    ]
    rows += [["M3", "A", "Co-packer", "Released", None, WEEKS[1], 7, 0]]
    book = desk.read(Products=with_columns(["Min lot"], [20], [20]), Work_orders=[RELEASED, *rows])
    assert [run.quantity for run in book.plan.runs[0]] == [30] and "Work orders!C3" in book.warnings[0].message
    assert book.tables["Receipts"].rows == (("A", WEEKS[1], 7, "M3"), ("B", WEEKS[0], 5, "M2"))


def test_a_released_order_takes_every_step_of_its_routing(desk):
    routing = [
        ["Line", "Product", "Time per unit", "Step"],
        ["Saw", "A", 1, 10],
        ["Filler", "A", 1, 20],
        ["Saw", "B", 1, 10],
    ]
    capacity = [["Line", *WEEKS], ["Saw", 40, 40, 40], ["Filler", 40, 40, 40]]
    book = desk.read(
        Capacity=capacity, Routing=routing, Work_orders=[RELEASED, ["M1", "A", "Saw", "Released", None, WEEKS[0], 9, 0]]
    )
    assert [[run.quantity for run in runs] for runs in book.plan.runs] == [[9], [9]]
    assert evaluate(book.problem, book.plan).valid


def test_the_line_of_a_purchase_order_is_no_production_line(desk):
    rows = [["PO", "Line", "Product", "Due", "Quantity"], ["P1", 1, "A", WEEKS[0], 10]]
    assert desk.read(Capacity=[["Line", *WEEKS], ["1", 40, 40, 40]], Inbound=rows).plan is None


@pytest.mark.parametrize(
    ("more", "rows"),
    [
        (["Activity"], [[WEEKS[0], "Call-off 1"], [WEEKS[1], "Call-off 2"]]),
        (["Component"], [[WEEKS[0], "M"], [WEEKS[0], "N"], [WEEKS[1], "M"], [WEEKS[1], "N"]]),
        (["Item no", "Operation"], [[WEEKS[at], 10 * at + 10, step] for at in (0, 1) for step in ("Cut", "Weld")]),
    ],
)
def test_two_deliveries_of_one_order_both_count(desk, more, rows):
    book = desk.read(
        Demand=None, Orders=[["Order", "Product", "Quantity", "Due", *more], *(["S1", "A", 10, *row] for row in rows)]
    )
    assert book.problem.demand[0].tolist() == [10, 10, 0]


def test_a_list_with_a_row_a_week_is_a_forecast(desk):
    book = desk.read(Demand=[["Item", "Date", "Qty"], ["A", GONE - 7 * DAY, 99], ["A", GONE, 99], *DUES])
    assert book.problem.demand.tolist() == DEMAND and "taken as over" in book.warnings[0].message


def test_pallets_that_are_alike_all_count(desk):
    book = desk.read(Stock=[["Product", "Batch", "Location", "On hand"], *[["A", "B1", "Main", 48]] * 3])
    assert book.problem.opening_stock[0] == 144


def test_what_a_stock_report_states_is_no_rule(desk):
    book = desk.read(
        Stock=[["Product", "On hand", "QC hold", "Days of supply"], ["A", 5000, 1200, 70], ["B", 30, 0, 4]]
    )
    assert book.tables["Products"].headers[3:] == ("Opening stock",) and book.problem.opening_stock[0] == 3800
