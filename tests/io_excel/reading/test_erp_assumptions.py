"""What the importer works out from moulds, working days and stock on order, and what it says of that."""

from datetime import datetime, timedelta

import pytest

from io_excel import read_book
from io_excel.reading.answers import Answers, recall, remember
from io_excel.reading.importer import Importer
from tests.io_excel.reading.sheets import WEEKS, remember_as_release_1, warnings
from tests.io_excel.reading.test_erp_forms import W1, W2, W3

ON_ORDER = [["sku", "on_hand", "on_order", "eta_date"], ["A", 12, 6, W2], ["B", 3, 0, None]]


def one_list(*rows, setup="Setup time (h)"):
    head = ["Order", "Material", "Quantity", "Needed on", "Machine", "Mould", setup, "Total processing time (h)"]
    body = ([n, name, 10, (W1, W2, W3)[n % 3], *rest, 2] for n, (name, *rest) in enumerate(rows))
    gone = dict.fromkeys(("Products", "Demand", "Capacity", "Setup_time", "Settings"))
    return gone | {"Orders": [head, *body], "Machines": [["Machine", "Hours per week"], ["P1", 80], ["P2", 80]]}


def setups(book):
    """On the first machine: A to B, B to A and C to B."""
    return [book.problem.lines[0].changeover(*pair)[0] for pair in ((0, 1), (1, 0), (2, 1))]


SHARED = [("A", "P1", "M1", 2), ("B", "P1", "M1", 3), ("C", "P1", "M2", 1), ("A", "P2", "M1", 2)]


def test_a_mould_on_several_machines_is_one_tool(desk):
    book = desk.read(**one_list(*SHARED))
    (tool,) = book.problem.resources
    assert (tool.name, tool.count) == ("M1", 1)
    assert [tool.needed(*run, "run") for run in ((0, 0), (0, 1), (0, 2), (1, 0))] == [1, 1, 0, 1]
    assert "Orders!F1 that is used on several machines is taken as one tool" in warnings(book)
    assert not desk.answer(moulds="each").problem.resources


def test_the_weeks_of_one_list_do_not_begin_on_its_due_day(desk):
    assert desk.read(**one_list(*SHARED)).problem.periods == tuple(WEEKS)


def test_a_sheet_that_explains_the_columns_with_examples_is_no_table(desk):
    rows = [["Column", "Example"], ["Material", "A"], ["Quantity", 500], ["Machine", "P1"], ["Setup time (h)", 2]]
    path = desk.write(**one_list(*SHARED), Explanation=rows)
    assert {each.block.grid.name for each in Importer(path).interpret(Answers()).layouts} == {"Orders", "Machines"}


def test_the_workbook_s_own_count_of_a_mould_stands(desk):
    book = desk.read(**one_list(*SHARED), Crews_and_tools=[["Name", "Count"], ["M1", 2]])
    assert [(tool.count, len(tool.needs)) for tool in book.problem.resources] == [(2, 3)]


def test_a_run_with_a_choice_of_moulds_reserves_none(desk):
    book = desk.read(**one_list(*SHARED, ("A", "P2", "M3", 2)))
    assert book.problem.resources[0].needed(1, 0, "run") == 0
    assert 'several moulds for "A" on P2' in warnings(book)


def test_the_same_mould_saves_the_setup_only_where_something_says_so(desk):
    book = desk.read(**one_list(*SHARED))
    assert setups(book) == [3, 2, 3] and "on the same mould takes the setup time" in warnings(book)
    assert setups(desk.answer(same_mould="free")) == [0, 0, 3]
    assert setups(desk.read(**one_list(*SHARED, setup="Mould change (h)"))) == [0, 0, 3]
    book = desk.read(**one_list(SHARED[0], ("B", "P1", "M1", 0), *SHARED[2:]))
    assert setups(book) == [0, 0, 2] and "as at Orders!G3" in warnings(book)


MONTHS = [["Product", datetime(2026, 12, 1), datetime(2027, 1, 1)], ["A", 230, 420]]
DAYS = [WEEKS[0] + timedelta(days=day) for day in range(21)]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Settings": [["Setting", "Value"], ["Days per week", 5]]},
        {"Shifts": [["Line", "Day", "Start", "End"], ["Filler", "Mon-Fri", "06:00", "14:00"]]},
        {"Lines": [["Line", "Days per week"], ["Filler", 5]]},
        {"Capacity": [["Line", *DAYS], ["Filler", *(8 * (day.weekday() < 5) for day in DAYS)]]},
        {"Capacity": [["Line", "Date", "Hours"], *(["Filler", day, 8 * (day.weekday() < 5)] for day in DAYS)]},
    ],
    ids=["setting", "shifts", "lines", "capacity by day", "capacity as a list"],
)
def test_months_are_spread_over_the_working_days_that_the_workbook_tells(desk, sheets):
    book = desk.read(Demand=MONTHS, **sheets)
    # December has 23 working days and January 21; the second week has four of the one and one of the other.
    assert book.problem.demand[0].reshape(3, -1).sum(axis=1).tolist() == [50, 60, 100]
    assert "spread over Mon-Fri" in warnings(book)


def test_working_days_that_nothing_tells_are_all_seven_until_answered(desk):
    assert "all seven days" in warnings(desk.read(Demand=MONTHS))
    assert desk.answer(working_days="5").problem.products[0].demand == (50, 60, 100)


def test_stock_on_order_arrives_on_its_date(desk):
    problem = desk.read(Inventory=ON_ORDER).problem
    assert (problem.opening_stock.tolist(), problem.receipts.tolist()) == ([12, 3], [[0, 6, 0], [0, 0, 0]])
    assert not desk.answer(column_use="ignore").problem.receipts.any()
    assert "Inventory!C1" in desk.faults(Inventory=ON_ORDER, Receipts=[["Product", "Due", "Quantity"], ["A", W2, 6]])


def test_stock_on_order_is_converted_as_the_stock_is(desk):
    products = [["Product", "Time per unit", "Holding cost", "Unit", "Units per case"]]
    products += [["A", 0.5, 1, "pcs", 5], ["B", 0.25, 2, "pcs", 5]]
    stock = [[*row, unit] for row, unit in zip(ON_ORDER, ("UoM", "Case", "pcs"), strict=True)]
    problem = desk.read(Products=products, Inventory=stock).problem
    assert (problem.opening_stock.tolist(), problem.receipts.sum()) == ([60, 3], 30)


def test_a_product_on_order_is_still_made_at_its_line_s_rate(desk):
    products, lines = [["Product", "Holding cost"], ["A", 1], ["B", 2]], [["Line", "Units per hour"], ["Filler", 4]]
    rates = desk.read(Products=products, Lines=lines, Inventory=ON_ORDER).problem.lines[0].rates
    assert [rate.time_per_unit for rate in rates.values()] == [0.25, 0.25]


def order_list(header, *cells):
    rows = [["Order", "Item", "Due date", "Qty", header], [1, "A", W1, 10, cells[0]], [2, "A", W2, 70, cells[1]]]
    return {"Demand": rows}


@pytest.mark.parametrize(
    ("sheets", "place"),
    [
        ({"Inventory": ON_ORDER}, "Inventory!C1"),
        ({"Inventory": [["Item", "Main", "Annex"], ["A", 7, 5]]}, "Inventory!B1"),
        (order_list("Status", "Open", "Z7"), "Demand!E3"),
        (order_list("UoM", "pcs", "Tray"), "Demand!E3"),
        (order_list("Confirmed qty", 5, 5), "Demand!E1"),
        ({"Products": [["Product", "Time per unit", "Scrap %"], ["A", 0.5, 0.5], ["B", 0.25, 0.2]]}, "Products!C1"),
        ({"Settings": [["Setting", "Value"], ["Yield", 0.9]]}, "Settings!B2"),
    ],
)
def test_a_layout_answered_in_release_1_is_not_stopped_by_later_questions(desk, sheets, place):
    path = desk.write(**sheets)
    layout = Importer(path).layout
    remember_as_release_1(path, {"blank|Setup time": "0"})
    book = read_book(path)
    assert (book.problem.demand.sum(), book.problem.receipts.sum()) == (80, 0)
    assert book.problem.lines[0].rates[0].time_per_unit == 0.5
    assert any(place in each.message and "Until then" in each.message for each in book.warnings)
    remember(layout, path, recall(layout, path))
    assert read_book(path).problem == book.problem


def test_the_table_that_was_chosen_in_release_1_is_still_all_the_demand(desk):
    forecast = [["Product", *WEEKS], ["A", 1, 2, 3]]
    path = desk.write(Demand=None, Forecast=forecast, Open_orders=order_list("Note", "a", "b")["Demand"])
    key = next(
        sheet.blocks[0].key for sheet in Importer(path).interpret(Answers()).sheets if sheet.grid.name == "Forecast"
    )
    remember_as_release_1(path, {"demand tables": key})
    assert read_book(path).problem.demand.sum() == 6
