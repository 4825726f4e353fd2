from datetime import datetime

import pytest

from io_excel import read_book
from tests.io_excel.reading.sheets import WEEKS, warnings

LONG_AGO, LATER, NEVER = datetime(2020, 1, 1), datetime(2028, 1, 1), datetime(9999, 12, 31)
UNTIMED = [["Product", "Holding cost"], ["A", 1], ["B", 2]]
THREE_LINES = [["Line", *WEEKS], *([line, 40, 40, 40] for line in ("Saw", "Welder", "Robot"))]


def times(book):
    """By line, then by product."""
    names = [product.name for product in book.problem.products]
    return {
        line.name: {names[at]: round(rate.time_per_unit, 6) for at, rate in line.rates.items()}
        for line in book.problem.lines
    }


def recipe(book):
    return sorted(book.tables["Components"].rows)


ROUTED = {"Saw": {"A (Cut)": 0.1, "B": 0.2}, "Welder": {"A": 1.0}, "Robot": {"A": 0.5}}
STEPS = [["A", 20, "Weld", "Welder", 1], ["A", 10, "Cut", "Saw", 0.1], ["A", 20, "Weld", "Robot", 0.5]]
STEPS += [["B", 10, "Cut", "Saw", 0.2]]


@pytest.mark.parametrize(
    ("sheet", "headers"),
    [
        ("Routings", ["Item", "Sequence", "Operation name", "Machine", "Run time"]),
        ("Rates", ["Product", "Op No", "Process", "Line", "Time per unit"]),
        ("Sheet7", ["Material", "Step", "Operation", "Work center", "Machine time"]),
        ("Arbeitsplan", ["Material", "Vorgang", "Operation short text", "Arbeitsplatz", "Stückzeit"]),
    ],
)
def test_steps_in_sequence_become_stages(desk, sheet, headers):
    book = desk.read(Products=UNTIMED, Capacity=THREE_LINES, **{sheet: [headers, *STEPS]})
    assert times(book) == ROUTED and recipe(book) == [("A", "A (Cut)", 1)] and not book.unread
    saw, names = book.problem.lines[0], [product.name for product in book.problem.products]
    assert saw.changeover(names.index("A (Cut)"), names.index("B"))[0] == 1.5
    assert saw.changeover(names.index("B"), names.index("A (Cut)"))[0] == 2


def test_operations_with_no_numbers_come_as_listed_and_take_their_own_components(desk):
    routing = [["Item", "Operation", "Machine", "Run time"], ["A", "Weld", "Welder", 1], ["A", "Cut", "Saw", 0.1]]
    routing += [["A", "Buff", "Saw", 0.3], ["B", "Cut", "Saw", 0.2]]
    parts = [["Product", "Operation", "Component", "Quantity"], ["A", None, "Bar", 2], ["A", "Buff", "Wax", 3]]
    listed = [["Product", "Opening stock"], ["A", 0], ["B", 0], ["Bar", 500], ["Wax", 500]]
    lines = [["Line", "Starting product"], ["Welder", "A"]]
    book = desk.read(Products=listed, Capacity=THREE_LINES, Routing=routing, BOM=parts, Lines=lines)
    assert recipe(book) == [("A", "A (Cut)", 1), ("A", "Wax", 3), ("A (Cut)", "A (Weld)", 1), ("A (Weld)", "Bar", 2)]
    assert book.tables["Lines"].rows == (("Welder", "A (Weld)"),)


def test_a_routings_setup_time_is_that_steps_changeover(desk):
    rows = [[*row, minutes] for row, minutes in zip(STEPS, (30, 6, 12, 90), strict=True)]
    routing = [["Item", "Step", "Operation", "Machine", "Run time", "Setup (min)"], *rows]
    book = desk.read(Products=UNTIMED, Capacity=THREE_LINES, Routing=routing, Setup_time=None)
    saw, names = book.problem.lines[0], [product.name for product in book.problem.products]
    cut, other = names.index("A (Cut)"), names.index("B")
    assert (saw.changeover(other, cut)[0], saw.changeover(cut, other)[0]) == (0.1, 1.5)


def test_a_list_of_orders_with_a_row_per_operation_is_a_routing(desk):
    head = ["Order", "Item", "Qty", "Due date", "Op", "Machine", "Total run time"]
    rows = [["J1", "A", 10, WEEKS[0], 10, "Saw", 1], ["J1", "A", 10, WEEKS[1], 20, "Welder", 10]]
    rows += [["J2", "B", 5, WEEKS[2], 10, "Saw", 1]]
    book = desk.read(Products=None, Demand=None, Capacity=THREE_LINES, Work_orders=[head, *rows])
    assert times(book) == {"Saw": {"A (Saw)": 0.1, "B": 0.2}, "Welder": {"A": 1.0}, "Robot": {}}
    assert book.problem.demand[:2].tolist() == [[0, 10, 0], [0, 0, 5]]


def test_a_bare_sequence_is_shown_and_can_be_mapped(desk):
    rates = [["Product", "Seq", "Line", "Time per unit"], ["A", 1, "Saw", 1], ["A", 2, "Robot", 2], ["B", 1, "Saw", 1]]
    book = desk.read(Products=UNTIMED, Capacity=THREE_LINES, Rates=rates)
    assert times(book)["Saw"] == {"A": 1, "B": 1} and book.unread[0].likeliest == "Step"
    assert times(desk.mapping(book.unread[0]))["Saw"] == {"A (Saw)": 1, "B": 1}


@pytest.mark.parametrize(
    "headers",
    [
        ("Operation time (min)", "Batch size"),
        ("Cycle time (min)", "Cavities"),
        ("Time per batch (min)", "Batch size"),
        ("Minutes per batch", "Batch qty"),
        ("Machine time (min)", "Base quantity"),
        ("Cycle time (min)", "Parts per cycle"),
    ],
)
@pytest.mark.parametrize("sheet", ["Products", "Rates"])
def test_a_time_for_several_units(desk, headers, sheet):
    rows = [["Product", *headers], ["A", 120, 4], ["B", 120, 8]]
    sheets = {"Rates": [[*row, line] for row, line in zip(rows, ("Line", "Filler", "Filler"), strict=True)]}
    book = desk.read(**({"Products": UNTIMED} | sheets if sheet == "Rates" else {"Products": rows}))
    assert times(book) == {"Filler": {"A": 0.5, "B": 0.25}} and not book.unread


def test_a_time_per_unit_beside_a_batch_size_stays(desk):
    book = desk.read(Products=[["Product", "Time per unit", "Batch size"], ["A", 0.5, 4], ["B", 0.25, 8]])
    assert times(book) == {"Filler": {"A": 0.5, "B": 0.25}} and book.problem.lines[0].rates[0].lot_multiple == 4


@pytest.mark.parametrize("header", ["No. of machines", "Parallel machines", "Anzahl Maschinen", "Qty"])
def test_each_machine_of_a_centre_is_a_line(desk, header):
    book = desk.read(Lines=[["Line", header, "Starting product"], ["Filler", 3, "B"]])
    assert [(line.name, line.capacity, line.starting_product) for line in book.problem.lines] == [
        (name, (40, 32, 40), 1) for name in ("Filler", "Filler (2)", "Filler (3)")
    ]


FAMILIES = [["Product", "Product group"], ["A", "Jam"], ["B", "Jam"]]


@pytest.mark.parametrize(
    "rates",
    [
        [["Line", "Product group", "Units per hour"], ["Filler", "jam", 2], ["Filler", "B", 4]],
        [["Line", "Product", "Family", "Units per hour"], ["Filler", "B", "Jam", 4], ["Filler", None, "Jam", 2]],
        [["Units per hour"], ["Family", "Filler"], ["Jam", 2], ["B", 4]],
    ],
)
def test_a_products_own_rate_comes_before_its_familys(desk, rates):
    assert times(desk.read(Products=FAMILIES, Speeds=rates)) == {"Filler": {"A": 0.5, "B": 0.25}}


@pytest.mark.parametrize(
    "sheets",
    [
        {"Lines": [["Line", "Allowed SKUs"], ["Saw", "A; B"], ["Welder", "b"], ["Robot", "A"]]},
        {"Machines": [["Machine", "Can make"], ["Saw", None], ["Welder", "B"], ["Robot", "A"]]},
        {"Line capability": [["Line", "Product"], ["Saw", "A"], ["Saw", "B"], ["Welder", "B"], ["Robot", "A"]]},
        {"Eligibility": [["SKU", "Saw", "Welder", "Robot"], ["A", "x", None, "x"], ["B", "x", "x", None]]},
        {"Product-line matrix": [["SKU", "Saw", "Welder", "Robot"], ["A", 1, 0, 1], ["B", 1, 1, 0]]},
        {"Allowed lines": [["SKU", "Saw", "Welder", "Robot"], ["A", "Yes", "No", "Yes"], ["B", "Yes", "Yes", "X"]]},
        {"Products": [["Product", "Time per unit", "Welder", "Robot"], ["A", 0.5, "N", "Y"], ["B", 0.25, "Y", "N"]]},
    ],
)
def test_a_line_makes_only_its_products(desk, sheets):
    book = desk.read(Capacity=THREE_LINES, **sheets)
    assert times(book) == {"Saw": {"A": 0.5, "B": 0.25}, "Welder": {"B": 0.25}, "Robot": {"A": 0.5}}
    assert not book.unread


def test_an_unknown_product_beside_a_line_is_a_fault(desk):
    assert 'Lines!B2 names "C"' in desk.faults(Lines=[["Line", "Products"], ["Filler", "A, C"]])


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Units per hour", (2, 4, 0)), ("Time per unit", (0.5, 0.25, 0)), ("Speed (pcs/h)", ("2", "4", "0"))],
)
def test_a_rate_of_nothing_bars_the_line(desk, header, cells):
    rates = [["Machine", "Item", header], *zip(("Saw", "Saw", "Robot"), "ABA", cells, strict=True)]
    assert times(desk.read(Products=UNTIMED, Capacity=THREE_LINES, Speeds=rates))["Robot"] == {}


@pytest.mark.parametrize(("header", "cells"), [("Active", "YNY"), ("Inactive", (None, "x", None))])
def test_a_line_that_is_not_in_use_is_left_out_everywhere(desk, header, cells):
    lines = [["Line", header], *zip(("Saw", "Welder", "Robot"), cells, strict=True)]
    speeds = [["Product", "Saw", "Welder", "Robot"], ["A", 1, 1, None], ["B", None, 1, 1]]
    book = desk.read(Products=UNTIMED, Capacity=THREE_LINES, Lines=lines, Run_times=speeds)
    assert times(book) == {"Saw": {"A": 1}, "Robot": {"B": 1}}


def with_parts(desk, rows, units=("kg", "l"), **sheets):
    listed = [["Product", "Time per unit", "Opening stock", "Unit"], ["A", 1, 0, "pcs"], ["B", 1, 0, "pcs"]]
    listed += [["Salt", None, 900, units[0]], ["Oil", None, 900, units[1]]]
    return desk.write(**{"Products": listed, "BOM": rows} | sheets)


HEAD = ["Product", "Component", "Quantity"]
SALTED = [("A", "Oil", 0.25), ("A", "Salt", 0.04)]
RIGHT = [["A", "Salt", 0.04], ["A", "Oil", 0.25]]


def beside(header, right, wrong):
    """The right recipe, and a row that must not count."""
    return [[*HEAD, *header], ["A", "Salt", 7, *wrong], *([*row, *right] for row in RIGHT)]


@pytest.mark.parametrize(
    "rows",
    [
        [[*HEAD, "UoM"], ["A", "Salt", 40, "g"], ["A", "Oil", 250, "ML"]],
        [[*HEAD, "Component unit"], ["A", "Salt", 0.04, "KG"], ["A", "Oil", 25, "cl"]],
        [["Parent", "Base qty", "Base unit", "Child", "Qty", "Unit"], ["A", 100, "pcs", "Salt", 4000, "g"]]
        + [["A", 100, "pcs", "Oil", 25, "l"]],
        [["Product", "Ingredient", "%"], ["A", "Salt", 4], ["A", "Oil", 25]],
        [["Product", "Ingredient", "Percentage"], ["A", "Salt", "4%"], ["A", "Oil", "25%"]],
        [[*HEAD, "Unit"], ["A", "Salt", 4, "%"], ["A", "Oil", 0.25, "l"]],
        beside(["Is Active"], [True], [False]),
        beside(["Active"], ["x"], [None]),
        beside(["Status"], ["Certified"], ["Closed"]),
        beside(["BOM status"], ["Released"], ["Obsolete"]),
        beside(["Deleted"], [None], ["X"]),
        beside(["Version", "Default"], [1, "yes"], [2, "no"]),
        beside(["Effective from", "Effective to"], [LONG_AGO, NEVER], [LONG_AGO, datetime(2026, 12, 20)]),
        beside(["Starting Date", "Ending Date"], [None, None], [LATER, None]),
        beside(["Valid to"], ["31.12.9999"], ["30.11.2026"]),
        beside(["Valid from"], [datetime(2026, 12, 21)], [LONG_AGO]),
    ],
)
def test_a_recipe_as_an_erp_keeps_it(desk, rows):
    book = read_book(with_parts(desk, rows))
    assert recipe(book) == SALTED and not book.unread


def test_a_unit_in_the_recipes_header(desk):
    rows = [["Product", "Component", "Qty per unit (g)"], ["A", "Salt", 40], ["A", "Oil", 250]]
    assert recipe(read_book(with_parts(desk, rows, ("kg", "kg")))) == SALTED


def test_a_unit_that_cannot_be_converted_is_asked_about(desk):
    with_parts(desk, [[*HEAD, "UoM"], ["A", "Salt", 0.04, "kg"], ["A", "Oil", 500, "g"]])
    assert recipe(desk.answer(unit_size="0.0005")) == SALTED


@pytest.mark.parametrize(
    ("rows", "cell", "answer"),
    [
        (beside(["Alternative BOM"], ["V10"], ["V9"]), "BOM!D1", {"version": "highest"}),
        (
            beside(["Valid from", "Valid to"], [None, WEEKS[1]], [datetime(2026, 12, 29), None]),
            "BOM!D1",
            {"valid": "first"},
        ),
        (beside(["Status"], ["Active"], ["Obsolete"]) + [["A", "Oil", 9, "Draft"]], "BOM!D5", {"status": "leave"}),
        (beside(["Type"], ["Input"], ["By-product"]), "BOM!D1", {"product": "leave"}),
    ],
)
def test_what_cannot_be_honoured_stops_with_a_question(desk, rows, cell, answer):
    with pytest.raises(ValueError, match=cell):
        read_book(with_parts(desk, rows))
    assert recipe(desk.answer(**answer)) == SALTED


def test_phantoms_within_phantoms_pass_their_parts_through(desk):
    rows = [
        [*HEAD, "Line type"],
        ["A", "Kit", 2, "Phantom"],
        ["Kit", "Mix", 0.5, "Phantom"],
        ["Kit", "Oil", 0.125, "Item"],
    ]
    book = read_book(with_parts(desk, [*rows, ["Mix", "Salt", 0.04, "Item"]]))
    assert recipe(book) == SALTED and "Phantoms are not planned" in warnings(book)


def test_one_component_on_two_rows_adds_up(desk):
    book = read_book(with_parts(desk, [HEAD, ["A", "Salt", 1], ["A", "Salt", 1]]))
    assert book.problem.products[0].components[0][1] == 2 and "cell for cell" in warnings(book)


@pytest.mark.parametrize(
    ("sheet", "headers", "times_of"),
    [
        (
            "Routing Lines",
            ["Routing No.", "Operation No.", "Op name", "No.", "Run Time", "Unit of Meas."],
            lambda h: [60 * h, "MIN"],
        ),
        ("Sheet7", ["Item", "Oper", "Op name", "WC", "Pieces per Mch Hr"], lambda hours: [1 / hours]),
        (
            "Manufacturing Routing",
            ["Item", "Zq", "Op name", "Mfg Work Center", "Run Rate (Min/Unit)"],
            lambda h: [60 * h],
        ),
        (
            "mrp.routing",
            ["Bill of Material", "Sequence", "Operation", "Work Center", "Duration (s)"],
            lambda h: [3600 * h],
        ),
    ],
)
def test_a_routing_is_known_by_its_cells(desk, sheet, headers, times_of):
    rows = [[*row[:4], *times_of(row[4])] for row in STEPS]
    assert times(desk.read(Products=UNTIMED, Capacity=THREE_LINES, **{sheet: [headers, *rows]})) == ROUTED


@pytest.mark.parametrize(
    "rates",
    [
        [["Brand", "Filler (pcs/h)"], ["North", 2], ["South", 4]],
        [["Machine", "Brand", "Units per hour"], ["Filler", "North", 2], ["Filler", "South", 4]],
    ],
)
def test_rates_by_any_column_of_the_products(desk, rates):
    book = desk.read(Products=[["Product", "Brand"], ["A", "North"], ["B", "South"]], Figures=rates)
    assert times(book) == {"Filler": {"A": 0.5, "B": 0.25}}


@pytest.mark.parametrize(
    ("header", "cells"), [("Process", ("Hot", "Cold")), ("Stage", ("Trial", "Live")), ("Pos", (10, 20))]
)
def test_a_vague_column_makes_no_stages_and_is_shown(desk, header, cells):
    rates = [["Line", "Product", "Time per unit", header], ["Saw", "A", 1, cells[0]], ["Robot", "A", 2, cells[1]]]
    book = desk.read(Capacity=THREE_LINES, Rates=rates)
    assert "Components" not in book.tables and [each.column for each in book.unread] == [header]


def test_a_step_with_a_rate_of_nothing_is_not_skipped(desk):
    routing = [["Line", "Product", "Units per hour", "Step"], ["Saw", "A", 0, 10], ["Robot", "A", 2, 20]]
    assert "Routing!C2" in desk.faults(
        Products=UNTIMED[:2], Demand=[["Product", *WEEKS], ["A", 1]], Capacity=THREE_LINES, Routing=routing
    )


def test_a_refusal_names_the_table_that_was_not_recognised(desk):
    rows = [["Part", "Res", "Zq"], ["A", "Filler", 1], ["B", "Filler", 2]]
    assert "may be in Zork" in desk.faults(Products=UNTIMED, Zork=rows)


@pytest.mark.parametrize(
    ("sheet", "rows"),
    [
        ("Production BOM Lines", [["Production BOM No.", "No.", "Quantity per"], *RIGHT]),
        ("Sheet7", [["PartNum", "MtlPartNum", "QtyPer"], *RIGHT]),
        ("Product structure", [["Parent Item", "Component Item", "Qty Per"], *RIGHT]),
        (
            "mrp.bom",
            [
                ["Product", "Quantity", "Lines/Component", "Lines/Quantity", "Lines/UoM"],
                ["A", 10, "Salt", 400, "g"],
                [None, None, "Oil", 2.5, "L"],
            ],
        ),
        ("Multi-level BOM", [["Level", "Part Number", "Qty Per"], [0, "A", 1], [1, "Salt", 0.04], [1, "Oil", 0.25]]),
        ("BOM", [["Product", "Unit", "Component", "Quantity"], ["A", "t", "Salt", 0.04], ["A", "t", "Oil", 0.25]]),
        ("BOM", [[*HEAD, "Unit", "Base quantity"], ["A", "Salt", 4, "%", 100], ["A", "Oil", 25, "l", 100]]),
        ("BOM", [[*HEAD, "Version", "Primary"], [*RIGHT[0], 1, "yes"], [*RIGHT[1], 1, "no"]]),
        ("BOM", [["Level", "Component", "Quantity"], [0, "A", 1], [1, "Salt", 0.04], [1, "Oil", 0.25]]),
        ("BOM", [HEAD, ["A", "Salt", "40 g"], ["A", "Oil", "250 ml"]]),
        ("BOM", [[*HEAD, "Type"], ["A", "A", 1, "Finished good"], *([*row, "Raw good"] for row in RIGHT)]),
        (
            "BOM",
            [
                ["Product", "BoM Type", "Note", *HEAD[1:]],
                ["A", "Make", None, "Set", 1],
                *(["Set", "Kit", None, *row[1:]] for row in RIGHT),
            ],
        ),
        ("BOM", [[*HEAD, "Alt"], [*RIGHT[0], None], [*RIGHT[1], "Y"]]),
    ],
)
def test_a_recipe_is_known_by_its_cells(desk, sheet, rows):
    assert recipe(read_book(with_parts(desk, None, **{sheet: rows}))) == SALTED


def test_a_subassembly_in_a_tree_counts_once(desk):
    rows = [["Level", "Item", "Qty"], [0, "A", 1], [1, "B", 2], [2, "Salt", 3], [0, "B", 1], [1, "Salt", 3]]
    assert recipe(read_book(with_parts(desk, rows))) == [("A", "B", 2), ("B", "Salt", 3)]


def test_each_component_is_converted_to_its_own_unit(desk):
    rows = [[*HEAD, "Unit"], ["A", "Salt", 40, "g"], ["A", "Oil", 0.25, "g"]]
    assert recipe(read_book(with_parts(desk, rows, ("kg", "g")))) == SALTED


def test_a_routing_may_name_its_product_once(desk):
    rows = [["A", *STEPS[1][1:]], [None, *STEPS[0][1:]], [None, *STEPS[2][1:]], STEPS[3]]
    routing = [["Item", "Op No", "Operation", "Machine", "Run time"], *rows]
    assert times(desk.read(Products=UNTIMED, Capacity=THREE_LINES, Routing=routing)) == ROUTED


def test_a_sheet_of_co_products_is_asked_about(desk):
    assert "lists co-products" in desk.faults(Byproducts=[["Product", "Zq", "Yield"], ["A", "B", 0.5]])
