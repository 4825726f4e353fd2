import math
from datetime import datetime, time, timedelta

import pytest

from io_excel import InputError, Table, build_book
from io_excel.building.matrices import Origins
from tests.io_excel.reading.sheets import WEEKS, plant, warnings

TWO_LINES = [["Line", *WEEKS], ["Filler", 40, 40, 40], ["Canner", 8, 8, 8]]
SHIFTS = ["Line", "Day", "Start", "End"]
SPANS = ["Line", "Start", "End"]


def build(**changes):
    return build_book(
        {name: Table(name, tuple(r[0]), tuple(map(tuple, r[1:]))) for name, r in plant(**changes).items()}
    )


def faults(**changes):
    with pytest.raises(InputError) as refusal:
        build(**changes)
    return str(refusal.value)


def product_a(**columns):
    return [
        ["Product", "Time per unit", *(name.replace("_", " ") for name in columns)],
        ["A", 1, *columns.values()],
        ["B", 1],
    ]


def hours(count):
    return WEEKS[0] + timedelta(hours=count)


def test_blanks_take_their_defaults():
    problem = build(Products=product_a(Holding_cost=2, Safety_stock=5, Min_lot=0), Settings=None).problem
    (first, second), line = problem.products, problem.lines[0]
    assert (first.safety_cost, first.external_cost, first.backlog_cost, second.max_stock) == (20, None, None, math.inf)
    assert (line.rates[0].min_lot, line.rates[1].min_lot, line.starting_product, line.restart) == (0, 1, None, None)
    assert (problem.time_unit, problem.strict_periods, problem.period_dates[-1]) == (
        "hours",
        False,
        datetime(2027, 1, 11),
    )


def test_a_price_by_period_overrides_the_products():
    prices = [["Product", WEEKS[1]], ["A", 2], ["B", 3]]
    first, second = build(Products=product_a(External_cost=9), External_cost=prices).problem.products
    assert (first.external_cost, second.external_cost) == ((9, 2, 9), (math.inf, 3, math.inf))


def test_the_first_entry_found_counts_and_can_be_traced():
    products = [["Product", "Time per unit", "Family"], ["A", 1, "F"], ["B", 1, "G"], ["C", 1, "G"]]
    matrix = [
        ["Line", "From", "F", "G", "B"],
        [None, "F", 1, 2, 3],
        [None, "G", 4, 5],
        [None, "C", 6, 7],
        ["Canner", "G", 8],
    ]
    book = build(Products=products, Capacity=TWO_LINES, Setup_time=matrix)
    assert book.problem.lines[0].changeovers.time.tolist() == [[0, 3, 2], [4, 0, 5], [6, 7, 0]]
    assert book.problem.lines[1].changeovers.time[:, 0].tolist() == [0, 8, 8]
    assert Origins(book, "Setup time", 0).describe(0, 1) == "F → B, Setup time!E2"
    assert Origins(book, "Setup time", 1).describe(2, 0) == "G → F on Canner, Setup time!C5"


def test_lines_with_the_same_changeovers_share_them():
    first, second = build(Capacity=TWO_LINES).problem.lines
    assert first.changeovers is second.changeovers


def test_only_a_pair_that_a_line_could_meet_needs_an_entry():
    rates, matrix = [["Line", "Product"], ["Filler", "A"], ["Canner", "B"]], [["From", "A", "B"], ["A", 0, 1]]
    assert build(Capacity=TWO_LINES, Rates=rates, Setup_time=matrix).problem.lines[0].rates.keys() == {0}
    lines = [["Line", "Starting product"], ["Filler", "B"]]
    assert 'no row for "B"' in faults(Capacity=TWO_LINES, Rates=rates, Setup_time=matrix, Lines=lines)


def test_cleaning_needs_a_max_lot_and_an_entry_of_the_products_own():
    products = [["Product", "Time per unit", "Family", "Max lot"], ["A", 1, "F", 9], ["B", 1, "F", 9]]
    line = build(Products=products, Setup_time=[["From", "F", "A"], ["F", 1], ["A", None, 2]]).problem.lines[0]
    assert (line.changeover(0, 0), line.changeover(1, 1)) == ((2, 20), None)


def test_an_x_in_either_matrix_forbids():
    line = build(Setup_cost=[["From", "A", "B"], ["A", 0, "X"], ["B", 7, 0]]).problem.lines[0]
    assert (line.changeover(0, 1), line.changeover(1, 0)) == (None, (2, 7))


def test_a_night_shift_reaches_in_from_before_the_horizon_and_stops_take_time_out():
    shifts = [SHIFTS, ["L", "Sun", time(22), time(6)], ["L", "Mon", time(8), time(12)]]
    book = build(
        Capacity=None,
        Shifts=shifts,
        Downtime=[SPANS, ["L", hours(9), hours(10)]],
        Overtime=[SPANS, ["L", hours(12), hours(14)]],
    )
    line = book.problem.lines[0]
    assert line.capacity == (6 + 3 + 2 + 2, 12, 12)
    assert line.working_times[:3] == ((hours(0), hours(6)), (hours(8), hours(9)), (hours(10), hours(14)))


def test_a_daylight_saving_night_has_its_usual_length():
    days = [datetime(2027, 3, 27), datetime(2027, 3, 28)]
    book = build(Demand=[["Product", *days]], Capacity=None, Shifts=[SHIFTS, ["L", "Sat", time(22), time(6)]])
    assert book.problem.lines[0].capacity == (2, 6)


def test_without_shifts_downtime_takes_its_share_of_capacity():
    book = build(
        Downtime=[SPANS, ["Filler", hours(0), hours(42)]], Overtime=[SPANS, ["Filler", hours(170), hours(173)]]
    )
    assert book.problem.lines[0].capacity == (30, 35, 40)


def test_shifts_replace_capacity_and_a_difference_is_mentioned():
    book = build(Shifts=[SHIFTS, ["Filler", "Mon", time(0), time(0)]])
    assert (book.problem.lines[0].capacity, "Capacity" in book.tables) == ((24, 24, 24), False)
    assert "Capacity!B2 holds 40, but the shifts of Filler give 24" in warnings(book)


@pytest.mark.parametrize(
    ("changes", "cells"),
    [
        ({"Products": product_a(Min_lot=10, Max_lot=5)}, ["Products!C2", "Products!D2"]),
        (
            {"Products": product_a(Min_lot=13, Max_lot=20, Lot_multiple=12)},
            ["Products!C2", "Products!D2", "Products!E2"],
        ),
        (
            {"Products": product_a(Max_lot=5), "Rates": [["Line", "Product", "Min lot"], ["Filler", "A", 6]]},
            ["Products!C2", "Rates!C2"],
        ),
        ({"Products": [["Product", "Time per unit"], ["A", 0], ["B", None]]}, ["Products!B2", "Products!B3"]),
        ({"Products": product_a(Shelf_life=1.5, Holding_cost=-1, Max_stock=math.nan)}, ["!C2", "!D2", "!E2"]),
        (
            {"Lines": [["Line", "Starting product"], ["Filer", "A"], ["Filler", "Z"]]},
            ['Did you mean "Filler"', "Lines!B3"],
        ),
        ({"Downtime": [SPANS, ["Filler", hours(2), hours(1)]]}, ["Downtime!B2", "Downtime!C2"]),
        ({"Shifts": [SHIFTS, ["L", "Someday", 6, time(9)]]}, ["Shifts!B2", "Shifts!C2"]),
        (
            {"Demand": [["Product", 1]], "Capacity": None, "Shifts": [SHIFTS, ["L", "Mon", time(6), time(9)]]},
            ["needs dates"],
        ),
        (
            {
                "Settings": [
                    ["Setting", "Value"],
                    ["Strict periods", "maybe"],
                    ["Horizon end", WEEKS[1]],
                    ["Frozen periods", 4],
                ]
            },
            ["!B2", "!B3", "!B4"],
        ),
        ({"Demand": None, "Capacity": None, "Setup_time": None}, ["Demand", "Capacity", "Setup time"]),
        ({"Products": [["Product"], *([f"P{n}"] for n in range(2001))]}, ["up to 2,000"]),
        ({"Demand": [["Product", *range(1001)]]}, ["up to 1,000"]),
        ({"Capacity": [["Line", *WEEKS], *([f"L{n}"] for n in range(101))]}, ["up to 100"]),
    ],
)
def test_a_fault_names_every_cell_concerned(changes, cells):
    message = faults(**changes)
    assert [cell for cell in cells if cell not in message] == []


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"Settings": None}, "no setup costs"),
        ({"Demand": [["Product", *WEEKS], ["A", 0, 146, 0]]}, "up to 2026-12-28 it needs 73.0 hours"),
        ({"Rates": [["Line", "Product"], ["Filler", "A"]]}, 'Products!A3 lists "B", which no line can make'),
        (
            {
                "Lines": [["Line", "Starting product"], ["Filler", "A"]],
                "Setup_time": [["From", "A", "B"], ["A", 0, "X"], ["B", 1, 0]],
            },
            "no line can reach",
        ),
        ({"Products": product_a(Safety_stock=9, Max_stock=5)}, "above the max stock of 5 in Products!D2"),
        ({"Capacity": [["Line", *WEEKS], ["Filler", 169, 1, 1]]}, "in a period that lasts 168"),
        (
            {"Capacity": None, "Shifts": [SHIFTS, ["L", "Mon", time(5), time(9)], ["L", "Sun", time(22), time(6)]]},
            "Shifts!C2 starts a shift that overlaps the one of Shifts!C3",
        ),
        (
            {
                "Products": [*product_a(), ["C", 1]],
                "Setup_time": [["From", *"ABC"], ["A", 0, 1, 9], ["B", 1, 0, 2], ["C", 1, 1, 0]],
            },
            "A → C takes 9 hours, but only 3 through B",
        ),
    ],
)
def test_doubtful_data_gets_a_warning(changes, warning):
    assert not build().warnings
    assert warning in warnings(build(**changes))
