"""The floor rules' faults, a planner's own order list, holidays, and the way back from an export."""

import re
from dataclasses import replace
from datetime import datetime, time, timedelta

import pytest

from io_excel import InputError, build_book, read_book, write_plan
from io_excel.reading.answers import Answers
from io_excel.saved.work import Scenario, Work, pack, unpack
from lotline.comparing.data import data_differences
from solver import evaluate
from solver.scheduling.supply import empty_plan
from tests.conftest import ROOT
from tests.io_excel.export.books import edit, rows_of, second_opinion, tables
from tests.io_excel.reading.sheets import WEEKS, faults, folder, plant, warnings, xlsx
from tests.lotline.books import book
from tests.solver.plants import plan, run

FLOOR = sorted((ROOT / "tests" / "data" / "floor").glob("*.xlsx"))
ORDERS = ("Order", "Product", "Due", "Quantity")
USES = ("Product", "Component", "Quantity per unit")
NEEDS = ("Name", "During", "Line", "Product", "Count")
FITTERS = {"Crews_and_tools": [("Name", "Count"), ("Fitters", 2)]}
OWN_LIST = [
    ["Sales order", "Customer name", "Item", "Delivery date", "Qty"],
    ["00417", "@Acme", "A", datetime(2026, 12, 23), 4],
    [418, "007", "A", datetime(2026, 12, 29), 25],
]


def settings(**values):
    return [("Setting", "Value"), *((name.replace("_", " "), value) for name, value in values.items())]


def products(column, value):
    return [("Product", "Time per unit", column), ("A", 1, value), ("B", 1, None)]


def exported(data, path):
    write_plan(path, data, evaluate(data.problem, empty_plan(data.problem)))
    return path


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"Settings": settings(Plan_by_day=1)}, "Settings!B2 .* needs dates"),
        ({"Settings": settings(Working_days="Mon-Fri")}, "Settings!B2 .* needs dates"),
        ({"Settings": settings(Forecast="maybe")}, "Settings!B2 .* includes orders or on top of orders"),
        ({"Products": products("Days of cover", 3)}, "Products!C2 .* needs dates"),
        ({"Products": products("Priority", 0)}, "Products!C2 .* above 0"),
        (
            {"Products": products("Lot multiple", 3.14159265), "Settings": settings(Whole_units="yes")},
            "C2 .* Whole units",
        ),
        ({"Products": [("Product", "Time per unit"), ("A", 1), ("B", None)]}, "Products!B3 gives no Time per unit"),
        ({"Holidays": [("Date",), (WEEKS[0],)]}, "Holidays!A1 .* needs dates"),
        ({"Orders": [ORDERS, ("1", "C", "W1", 1)]}, 'Orders!B2 names the product "C"'),
        ({"Orders": [ORDERS, ("1", "A", "W9", 1)]}, "Orders!C2 .* one of the periods"),
        ({"Orders": [ORDERS, ("1", "A", "W1", None)]}, "Orders!D2 is blank"),
        ({"Components": [USES, ("A", "B", 1), ("B", "A", 1)]}, '"A" uses "B", which uses "A"'),
        ({"Components": [USES, ("A", "A", 1)]}, 'Components!B2 closes a circle: "A" uses "A"'),
        ({"Needs": [NEEDS, ("Fiters", "run")], **FITTERS}, 'Needs!A2 .* Did you mean "Fitters"'),
        ({"Needs": [NEEDS, ("Fitters", "lunch")], **FITTERS}, "Needs!B2 .* changeover or production or run"),
        ({"Needs": [NEEDS, ("Fitters", "run", None, None, 3)], **FITTERS}, "Needs!E2 needs 3 .* has only 2"),
        (
            {"Needs": [NEEDS, ("Fitters", "run", None, "A", 2), ("Fitters", "changeover")], **FITTERS},
            "Needs!E3 .* to 3",
        ),
    ],
)
def test_a_fault_names_its_cell(sheets, said):
    with pytest.raises(InputError, match=said):
        book(**sheets)


def test_whole_units_take_the_whole_multiples_of_a_fraction():
    data = book(Products=products("Lot multiple", 2.5), Settings=settings(Whole_units="yes"))
    assert data.problem.lines[0].rates[0].lot_multiple == 5
    assert "multiples of 5" in warnings(data)


def test_a_planners_order_list_consumes_the_forecast_and_stays_text(tmp_path):
    data = read_book(xlsx(tmp_path / "a.xlsx", plant(Open_orders=OWN_LIST)))
    assert data.problem.demand[0].tolist() == [10, 25, 30]
    assert [(order.number, order.customer) for order in data.problem.orders] == [("00417", "@Acme"), ("418", "007")]
    path = exported(data, tmp_path / "plan.xlsx")
    assert read_book(path).problem == data.problem
    assert rows_of(path, "Order status")[1][:7] == ("00417", "A", datetime(2026, 12, 23), 4, "@Acme", None, "short")


def test_an_order_list_alone_gives_the_periods_where_there_are_only_shifts(tmp_path):
    shifts = [["Line", "Day", "Start", "End"], ["Filler", "Mon-Fri", time(6), time(14)]]
    path = xlsx(tmp_path / "a.xlsx", plant(Demand=None, Capacity=None, Shifts=shifts, Orders=OWN_LIST))
    data = read_book(path, answers=Answers({"period length": "weeks"}))
    assert (data.problem.periods, data.problem.demand[0].tolist()) == (tuple(WEEKS[:2]), [4, 25])
    assert read_book(exported(data, tmp_path / "plan.xlsx")).problem == data.problem


def test_unusable_orders_are_faults_until_an_answer_leaves_them_out(tmp_path):
    rows = [["X1", "K", "Z", WEEKS[0], 1], ["X2", "K", "A", "31/02/2027", 1], ["X3", "K", "A", WEEKS[0], None]]
    path = xlsx(tmp_path / "a.xlsx", plant(Orders=[*OWN_LIST, *rows]))
    with pytest.raises(InputError) as refusal:
        read_book(path)
    assert [(f.message.split()[0], f.askable) for f in refusal.value.faults] == [
        (f"Orders!{c}", True) for c in ("C4", "D5", "E6")
    ]
    data = read_book(path, answers=Answers({"strangers|Demand": "leave", "unusable|Orders": "leave"}))
    assert len(data.problem.orders) == 2
    assert re.findall(r"Orders!\w+ \((X\d)\)", warnings(data)) == ["X1", "X2", "X3"]


@pytest.mark.parametrize("rows", [[["Date"], [WEEKS[1]]], [["Holiday", "Date"], ["Stocktaking", "2026-12-28"]]])
def test_a_holiday_takes_its_day_and_an_export_does_not_keep_it_twice(rows, tmp_path):
    data = read_book(
        xlsx(tmp_path / "a.xlsx", plant(Holidays=rows, Settings=settings(Working_days="Monday to Thursday")))
    )
    assert data.problem.lines[0].capacity == (40, 24, 40)
    again = read_book(path := exported(data, tmp_path / "plan.xlsx"))
    assert (again.problem, "Downtime" in again.tables, "not used" in warnings(again)) == (data.problem, False, False)
    edit(path, "Holidays", A2=None, B2=None)
    assert read_book(path).problem.lines[0].capacity == (40, 32, 40)


def test_a_sheet_of_holidays_with_starts_and_ends_is_still_downtime(tmp_path):
    stops = [["Line", "Start", "End"], ["Filler", WEEKS[0], WEEKS[1]]]
    assert read_book(xlsx(tmp_path / "a.xlsx", plant(Holidays=stops))).problem.lines[0].capacity == (0, 32, 40)


def test_columns_that_meant_something_else_before_do_not_stop_a_file(tmp_path):
    rows = [["Product", "Time per unit", "Priority"], ["A", 1, "Export"], ["B", 1, "Home"]]
    assert '"Priority" at Products!C1 is not used' in warnings(
        read_book(xlsx(tmp_path / "a.xlsx", plant(Products=rows)))
    )
    assert "Products!C2" in faults(xlsx(tmp_path / "a.xlsx", plant(Products=[rows[0], rows[1], ["B", 1, 2]])))


def test_sheets_that_meant_something_else_before_do_not_stop_a_file(tmp_path):
    other = plant(Receipts=[["Invoice", "Amount"], ["a", 3]], Holidays=[["Name", "Days"], ["Stores", 4]])
    assert warnings(read_book(xlsx(tmp_path / "a.xlsx", other))).count("is not used") == 2
    assert "no Due column" in faults(xlsx(tmp_path / "a.xlsx", plant(Receipts=[["Product", "Quantity"], ["A", 3]])))


def test_an_order_list_that_a_failed_export_left_empty_is_not_passed_over(tmp_path):
    (folder(tmp_path / "plant", plant()) / "Orders.csv").touch()
    assert "Orders.csv is empty" in warnings(read_book(tmp_path / "plant"))


def test_the_outside_check_reads_holidays_and_the_editors_words_from_an_export(shared, tmp_path):
    sheets = plant(
        Capacity=[["Line", *WEEKS], ["Other", 40, 40, 40]],
        Lines=[["Line", "Idle cost"], ["Filler", 1], ["Other", 100]],
        Shifts=[["Line", "Day", "Start", "End"], ["Filler", "Mon-Fri", time(6), time(14)]],
        Holidays=[["Date"], [WEEKS[0] + timedelta(days=4)]],
        Settings=settings(Working_days="monday to friday", Plan_by_day=1, Forecast="On top of orders"),
        Orders=[ORDERS, ("1", "A", WEEKS[0], 3)],
    )
    data = build_book(tables(**sheets))
    verdict = second_opinion(shared, exported(data, tmp_path / "plan.xlsx"))
    assert (verdict["faults"], verdict["cost"], verdict["short"]) == ([], pytest.approx(112 * 101), pytest.approx(83))
    assert read_book(tmp_path / "plan.xlsx").problem == data.problem


@pytest.mark.parametrize("path", FLOOR, ids=lambda path: path.stem)
def test_an_export_opens_as_the_same_problem(path, tmp_path):
    data = read_book(path)
    again = read_book(exported(data, tmp_path / "plan.xlsx"))
    assert (again.problem, len(again.warnings)) == (data.problem, len(data.warnings))


def test_starts_come_back_from_an_export_and_from_saved_work(tmp_path):
    data = book(Needs=[NEEDS, ("Fitters", "changeover")], **FITTERS)
    waiting = replace(plan(data.problem, [run(0, (0, 0, 9)), run(1, (1, 2, 4))]), starts=((1.0, 13.5),))
    evaluation = evaluate(data.problem, waiting)
    write_plan(path := tmp_path / "plan.xlsx", data, evaluation)
    assert read_book(path).plan == waiting
    assert rows_of(path, "Crew changeovers")[1] == ("Fitters", 13.5, 15.5, "Filler", 2, "A", "B", 2, 1)
    assert unpack(pack(Work((Scenario("Base", data, evaluation),)))).scenarios[0].plan == waiting
    edit(path, "Schedule", G3=None)
    assert read_book(path).plan.starts is None


def test_two_scenarios_differ_by_order_and_receipt():
    left = tables(Orders=[ORDERS, ("S1", "A", 1, 5), ("S1", "A", 2, 5)])
    right = tables(
        Orders=[ORDERS, ("S1", "A", 1, 5), ("S1", "A", 2, 6), ("S2", "B", 1, 1)], Receipts=[ORDERS[1:], ("A", 2, 9)]
    )
    assert [each[1:] for each in data_differences(left, right)] == [
        ("S1, A (2), Quantity", 5, 6),
        ("S2, B", "absent", "present"),
        ("A, 2, 9", "absent", "present"),
    ]
