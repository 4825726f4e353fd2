"""The shop rules in planners' own files: what is read, what is refused, and what is left out aloud."""

from datetime import datetime, time

import openpyxl
import pytest

from io_excel import read_book, write_plan
from io_excel.book import format_for
from solver import evaluate
from solver.scheduling.supply import empty_plan
from tests.io_excel.export.books import second_opinion
from tests.io_excel.reading.sheets import WEEKS, warnings
from tests.lotline.books import MONDAY, on_shifts
from tests.lotline.books import book as small_book
from tests.solver.plants import plan, run

NUMBERED = {"Demand": [["Product", 1, 2], ["A", 5, 5]], "Capacity": [["Line", 1, 2], ["Filler", 40, 40]]}
WEEK = [["Filler", day, time(6), time(14)] for day in ("Mon", "Tue")]
SHIFT = ["Line", "Day", "Start", "End"]


def products(header, a, b=None, first="Product"):
    return [[first, "Time per unit", "Holding cost", header], ["A", 0.5, 1, a], ["B", 0.25, 2, b]]


def rules(*rows, **sheets):
    own = [["Attribute", "From", "To", "Time"], *rows]
    return {"Products": products("Colour", "Red", "White"), "Setup_time": None, "Changeover_rules": own} | sheets


def settings(name, value):
    return [["Setting", "Value"], ["Setup cost per time unit", 10], [name, value]]


def cleaned(*values):
    return [["Line", "Clean every", "Cleaning time"], ["Filler", *values]]


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (rules(["Color", None, None, 1]), ["Changeover rules!A2", 'Did you mean "Colour"']),
        (rules(["Colour", "Read", None, 1]), ["Changeover rules!B2", "no product has", '"Red"']),
        (rules(["Colour", None, None, "long"]), ["Changeover rules!D2", "or X to forbid"]),
        (rules(["Colour", None, None, None]), ["Changeover rules!D2 is blank"]),
        (rules(["Colour", "Red", None, 1], ["Colour", "red", "any", 2]), ["Changeover rules!A3 repeats"]),
        ({"Lines": cleaned(4, 1), "Products": products("Min lot", 9)}, ["Products!D2", "Lines!B2", "takes 4.5"]),
        ({"Lines": cleaned(4, 1), "Products": products("Lot multiple", 9)}, ["Products!D2", "Lot multiple"]),
        ({"Lines": cleaned(4, None)}, ["Lines!B2", "no Cleaning time"]),
        ({"Lines": cleaned(4, 0)}, ["Lines!C2", "above 0"]),
        (NUMBERED | {"Products": products("Hold days", 2)}, ["Products!D2", "needs dates"]),
        (NUMBERED | {"Products": products("Lead time", 2)}, ["Products!D2", "needs dates"]),
        (NUMBERED | {"Settings": settings("Plan from", WEEKS[0])}, ["Settings!B3", "needs dates"]),
        (NUMBERED | {"Stock_lots": [["Product", "Quantity", "Expires"], ["A", 1, WEEKS[1]]]}, ["Stock lots!C2"]),
        ({"Settings": settings("Plan from", datetime(2027, 1, 11))}, ["Settings!B3", "horizon ends"]),
        ({"Products": products("Hold days", 1.5, 1)}, ["Products!D2", "whole number"]),
        (
            {"Shifts": [[*SHIFT, "Optional"], *(["Filler", "Sat", time(6), time(end), "yes"] for end in (10, 14))]},
            ["Shifts!C3", "Shifts!C2", "same moment"],
        ),
    ],
)
def test_a_fault_names_its_cell(desk, sheets, words):
    said = desk.faults(**sheets)
    assert all(word in said for word in words), said


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"Products": products("Lead time", "2 weeks", "ask")}, "may be the Lead time, but"),
        ({"Products": products("Lead time", 5, "tbd", first="SKU")}, 'Products!D3 holds "tbd"'),
        ({"Products": products("Lead time (shifts)", 5, 6)}, "unit does not fit"),
        (NUMBERED | {"Products": products("Supplier lead time", 5, 6)}, "needs dates"),
        ({"Lines": [["Line", "CIP interval"], ["Filler", 24]]}, "may be the Clean every, but"),
        ({"Capacity": None, "Shifts": [[*SHIFT, "Cost"], *([*row, "high"] for row in WEEK)]}, '"Cost"'),
        ({"Capacity": None, "Shifts": [[*SHIFT, "Optional"], *([*row, "music"] for row in WEEK)]}, '"Optional"'),
    ],
)
def test_a_column_that_meant_something_else_still_opens(desk, sheets, words):
    book = desk.read(**sheets)
    assert words in warnings(book) and format_for(book.tables) == 1


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (
            {"Settings": None, "Products": products("Unit cost", 3)[:1] + [["A", 1, None, 3], ["B", 1]]},
            "changeovers and stock are free",
        ),
        ({"Products": [["Product", "Time per unit"], ["A", 1], ["B", 1]]}, "set Blank costs to line time"),
        (rules(["Colour", None, None, 1], Setup_time=[["From", "A", "B"], ["A", 0, 1], ["B", 1, 0]]), "every pair"),
        ({"Products": products("Min purchase", 50)}, "cannot be bought"),
        ({"Products": products("Opening stock", 7), "Stock_lots": [["Product", "Quantity"], ["A", 7]]}, "same stock"),
    ],
)
def test_what_cannot_be_meant_is_warned_of(desk, sheets, words):
    assert words in warnings(desk.read(**sheets))


def test_attributes_come_through_whatever_they_are_called_and_hold(desk, shared):
    listed = [["SKU", "Cycle time", "Pack size", "Product family", "Nuts", "Holding cost"]]
    listed += [["A", 0.5, 250, "Jam", "yes", 1], ["B", 0.25, "500", "Paste", None, 1]]
    own = [["Characteristic", "From", "To", "Time (min)", "Machine"], ["pack size", "250", 500, 90, "all"]]
    own += [["Product family", "Jam", "*", 0], ["Product family", "paste", "*", 30]]
    own += [["Nuts", "Yes", None, 120, "filler"], ["SKU", "B", "a", "X"]]
    book = desk.read(Products=listed, Setup_time=None, Setup_rules=own, Settings=settings("Changeovers combine", "Sum"))
    line = book.problem.lines[0]
    assert (line.changeover(0, 1), line.changeover(1, 0), warnings(book)) == ((3.5, 35), None, "")
    assert book.problem.products[1].attributes == (
        ("Pack size", "500"),
        ("Family", "Paste"),
        ("Nuts", ""),
        ("Product", "B"),
    )
    write_plan(path := desk.path.with_name("plan.xlsx"), book, evaluate(book.problem, empty_plan(book.problem)))
    assert read_book(path).problem == book.problem and format_for(book.tables) == 3
    assert not second_opinion(shared, path)["faults"]


def test_the_usual_other_words_and_units_are_read(desk):
    listed = [["Product", "Time per unit", "Holding cost", "Purchase price", "Lead time (weeks)", "QA hold (days)"]]
    lines = [["Line", "CIP interval (h)", "CIP time (min)"], ["Filler", 24, 90]]
    book = desk.read(
        Products=[*listed, ["A", 1, 1, 9, 1, 2], ["B", 1, 1]], Lines=lines, Settings=settings("Shortest run (min)", 120)
    )
    (first, _), (line,) = book.problem.products, book.problem.lines
    assert (first.lead_time, first.hold_days, line.cleaning[:3], line.rates[0].min_lot) == (7, 2, (24, 1.5, 15), 2)


def test_sheets_of_the_new_names_keep_what_they_held_before(desk, clean):
    pairs = [["From", "To", "Changeover time"], ["A", "B", 1.5], ["B", "A", 2]]
    assert desk.read(Setup_time=None, Changeover_rules=pairs).problem == clean
    extra = [["Line", "Start", "End"], ["Filler", datetime(2026, 12, 26, 6), datetime(2026, 12, 26, 14)]]
    assert desk.read(Extra_shifts=extra).problem.lines[0].capacity[0] == 48


def test_a_dash_in_a_rule_is_any_only_where_every_product_has_a_value(desk):
    assert desk.read(**rules(["Colour", "-", "Red", 2])).problem.lines[0].changeover(1, 0).time == 2
    assert '"None"' in desk.faults(**rules(["Colour", "-", "Red", 2], Products=products("Colour", "Red")))


def test_a_rule_from_a_product_to_itself_is_warned_of(desk):
    assert "diagonal of Setup time" in warnings(desk.read(**rules(["Product", "A", "A", 3])))


def test_a_cross_makes_a_shift_optional(desk):
    shifts = [[*SHIFT, "Optional"], WEEK[0], *(["Filler", day, time(6), time(14), "x"] for day in ("Sat", "Sun"))]
    assert len(desk.read(Capacity=None, Shifts=shifts).problem.optional_shifts) == 6


@pytest.mark.parametrize("hour", [0, 23])
def test_a_lot_lasts_to_the_end_of_its_day_whatever_else_its_sheet_has(desk, hour):
    lots = [["Product", "Quantity", "Best before", "Location"], ["A", 100, WEEKS[0].replace(day=27, hour=hour), "X1"]]
    assert desk.read(Stock_lots=lots).problem.opening_stock[0] == pytest.approx(10)


@pytest.mark.parametrize("name", ["Batch size", "Group", "Speed"])
def test_an_attribute_gains_no_other_meaning_in_an_export(tmp_path, name):
    listed = [("Product", "Time per unit", "Holding cost", name), ("A", 1, 1, "250"), ("B", 1, 1, "500")]
    own = [("Attribute", "Time"), (name, 3)]
    book = small_book(Products=listed, Setup_time=None, Setup_cost=None, Changeover_rules=own)
    write_plan(tmp_path / "plan.xlsx", book, evaluate(book.problem, empty_plan(book.problem)))
    assert read_book(tmp_path / "plan.xlsx").problem == book.problem


@pytest.mark.parametrize("header", [["Setting", "Value"], ["Parameter", "Value"]])
def test_blank_settings_do_not_hide_the_next_one(desk, header):
    rows = [header, ["Frozen periods"], ["Plan by day", 1], ["Working days", "Mon-Fri"], ["Days of cover", 3]]
    assert ("Working days", "Mon-Fri") in desk.read(Settings=rows).tables["Settings"].rows


def test_the_rows_of_an_export_before_plan_from_are_left_out_aloud(tmp_path):
    book, path = on_shifts((4, 0, 5), (0, 0, 0), Settings=settings("Late delivery", "yes")), tmp_path / "plan.xlsx"
    write_plan(path, book, evaluate(book.problem, plan(book.problem, [run(0, (0, 0, 4), (2, 0, 5))])))
    workbook = openpyxl.load_workbook(path)
    workbook["Settings"].append(["Plan from", MONDAY.replace(day=2, hour=10)])
    workbook.save(path)
    again = read_book(path)
    assert again.plan.runs == ((run(0, (1, 0, 5)),),) and "is before Plan from" in warnings(again)
