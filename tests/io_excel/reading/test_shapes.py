from datetime import datetime, timedelta

import pytest

from io_excel import read_book
from io_excel.reading.single import read_schedule
from tests.io_excel.reading import sheets
from tests.io_excel.reading.sheets import WEEKS, plant, warnings

TWO_LINES = [["Line", *WEEKS], ["Line 1", 40, 40, 40], ["Line 2", 8, 8, 8]]
DAY = timedelta(days=1)
FIGURES = plant()["Demand"][1:]
FIRST, SECOND = plant()["Setup time"], [["From", "A", "B"], ["A", 0, 7], ["B", 8, 0]]


def times(book, line=0):
    return book.problem.lines[line].changeovers.time.tolist()


def orders(*rows):
    return [["Order date", "SKU", "Due date", "Qty"], *([datetime(2026, 1, 5), *row] for row in rows)]


@pytest.mark.parametrize(
    "changes",
    [
        {"Demand": [["Product", None, *WEEKS], ["A", None, 10, 20, 30], ["B", None, 5, "-", 15]]},
        {"Demand": [["Product", *WEEKS], [None, "Mon", "Mon", "Mon"], ["A", 10, 20, 30], ["B", 5, 0, 15]]},
        {"Demand": [[None, 52, 53, 1], ["Product", *WEEKS], ["A", 10, 20, 30], ["B", 5, 0, 15]]},
        {"Demand": [["Year", 2026, 2026, 2027], ["Week", 52, 53, 1], ["A", 10, 20, 30], ["B", 5, 0, 15]]},
        {"Demand": [["Product", 2026, None, 2027], [None, "W52", "W53", "W1"], ["A", 10, 20, 30], ["B", 5, 0, 15]]},
        {"Demand": [["Product", "Wk 52", "Wk 53", "Wk 1"], ["A", 10, 20, 30], ["B", 5, 0, 15]]},
        {"Demand": [["Product", *WEEKS[::-1]], ["A", 30, 20, 10], ["B", 15, 0, 5]]},
        {"Demand": [["Product", 46377, 46384, 46391], ["A", 10, 20, 30], ["B", 5, 0, 15]]},
        {
            "Demand": [
                ["No.", "Name", "SKU", *WEEKS, "Average"],
                [1, "Ale", "A", 10, 20, 30, 20],
                [2, "Bock", "B", 5, 0, 15, 7],
            ]
        },
        {
            "Demand": [
                ["Product", *WEEKS],
                ["Ales"],
                ["A", 10, 20, 30],
                ["Ales total", 10, 20, 30],
                ["B", 5, 0, 15],
                [None, 15, 20, 45],
            ]
        },
        {"Demand": [["Product", *WEEKS], ["Total", 15, 20, 45], ["A", 10, 20, 30], ["B", 5, 0, 15]]},
        {"Demand": [["Product", *WEEKS, None], ["A", 10, 20, 30, 60], ["Product", *WEEKS], ["B", 5, 0, 15, 20]]},
        {"Demand": [["Demand in thousands"], ["Product", *WEEKS], ["A", 0.01, 0.02, 0.03], ["B", 0.005, 0, 0.015]]},
        {"Demand": [["Year", "Week", "A", "B"], [2026, 52, 10, 5], [2026, 53, 20, 0], [2027, 1, 30, 15]]},
        {
            "Demand": [
                ["SKU", "Week", "Forecast"],
                ["A", 202652, 10],
                ["A", 202653, 20],
                ["A", 202701, 30],
                ["B", 202652, 5],
                ["B", 202701, 15],
            ]
        },
        {
            "Demand": [
                ["SKU", "Week", "Qty"],
                ["A", 52, 10],
                ["A", 53, 20],
                ["A", 1, 30],
                ["B", 52, 5],
                ["B", 1, 15],
                ["Total", None, 80],
            ]
        },
        {"Capacity": [["Week", "Hours"], *zip(WEEKS, (40, 32, 40), strict=True)], "Lines": [["Line"], ["Filler"]]},
        {
            "Capacity": [
                ["Line", "Date", "Minutes"],
                *(["Filler", w + d * DAY, 480] for w, n in zip(WEEKS, (5, 4, 5), strict=True) for d in range(n)),
            ]
        },
        {"Capacity": [["Line", WEEKS[0] - 7 * DAY, *WEEKS], ["Filler", 1, 40, 32, 40]]},
        {"Capacity": [["Line", "Unit", *WEEKS], ["Filler", "min", 2400, 1920, 2400]]},
        {"Products": [["Product", "Time", "Cost"], [None, "per unit", "holding"], ["A", 0.5, 1], ["B", 0.25, 2]]},
        {"Products": [["Product", "Cycle time", "Holding cost"], [None, "min", "€"], ["A", 30, 1], ["B", 15, 2]]},
        {"Products": [["Product", "A", "B"], ["Time per unit", 0.5, 0.25], ["Holding cost", 1, 2]]},
        {
            "Products": [["Product", "Time per unit"], ["A", 0.5], ["B", 0.25]],
            "Inventory": [["SKU", "Carrying cost"], ["b", 2], ["a", 1]],
        },
        {
            "Products": None,
            "Demand": [["SKU", "Units/h", "Holding cost", *WEEKS], ["A", 2, 1, 10, 20, 30], ["B", 4, 2, 5, 0, 15]],
        },
        {"Setup_time": [[None, None, "To"], [None, None, "A", "B"], ["From", "A", 0, 1.5], [None, "B", 2, 0]]},
        {"Setup_time": [["All times in minutes"], [], [None, "A", "B"], ["A", None, 90], ["B", 120, "x"]]},
        {"Setup_time": [["From", "To", "Time", "Unit"], ["A", "B", 90, "min"], ["B", "A", 2, "h"]]},
        {"Setup_time": [["From", "To", "Hours", "Cost"], ["A", "B", 1.5, 15], ["B", "A", 2, 20]], "Settings": None},
        {
            "Setup_time": None,
            "Products": [
                ["SKU", "Time per unit", "Holding cost", "Setup (min)"],
                ["A", 0.5, 1, 120],
                ["B", 0.25, 2, 90],
            ],
        },
        {"Setup_time": [["From", "A", "B"], ["A", 0, 90], ["B", 120, 0], [], ["Note: all times are in minutes."]]},
        {"Products": [["Times in seconds"], ["SKU", "Cycle time", "Holding cost"], ["A", 1800, 1], ["B", 900, 2]]},
        {"Demand": [[None, "Dec 2026", None, "Jan 2027"], ["Product", 21, 28, 4], *FIGURES]},
        {"Demand": [["Product", "2026-52", "2026-53", "2027-01"], *FIGURES]},
        {"Demand": [["Product", "Week 52 (21 Dec)", "Week 53 (28 Dec)", "Week 1 (4 Jan)"], *FIGURES]},
        {"Demand": [["Product", *(f"{week:%d/%m/%Y} - {week + 6 * DAY:%d/%m/%Y}" for week in WEEKS)], *FIGURES]},
        {"Demand": [["Product", *WEEKS], *FIGURES, ["Average", 7.5, 10, 22.5], [], ["Prepared by", "Planning"]]},
        {
            "Demand": [
                ["Week ending", "A", "B"],
                *zip((w + 6 * DAY for w in WEEKS), (10, 20, 30), (5, 0, 15), strict=True),
            ]
        },
        {"Capacity": [["Line", *WEEKS], [None, "min", "min", "min"], ["Filler", 2400, 1920, 2400]]},
        {"Capacity": [["Week", "Filler (min)"], *zip(WEEKS, (2400, 1920, 2400), strict=True)]},
        {"Setup_time": [[None, "A", "B"], [None, "Ale", "Bock"], ["A", 0, 1.5], ["B", 2, 0]]},
        {"Settings": [["Time unit", "Setup cost per time unit"], ["hours", 10]]},
        {
            "Demand_old": [["Product", *WEEKS], ["A", 1, 1, 1]],
            "Setup_time_old": [["From", "A", "B"], ["A", 0, 9], ["B", 9, 0]],
        },
    ],
    ids=lambda changes: "-".join(changes),
)
def test_another_shape_gives_the_same_problem(desk, clean, changes):
    book = desk.read(**changes)
    assert book.problem == clean
    assert "gives a total" not in warnings(book)


def test_sheets_with_no_telling_names_are_known_by_their_content(tmp_path, clean):
    tables = {f"Sheet{number}": rows for number, rows in enumerate(plant().values())}
    assert read_book(sheets.xlsx(tmp_path / "a.xlsx", tables)).problem == clean


@pytest.mark.parametrize("drop", [0, 1])
def test_tables_side_by_side_on_one_sheet(tmp_path, clean, drop):
    rows, left = [[None] * 30 for _ in range(6)], 0
    for number, (name, table) in enumerate(plant().items()):
        for index, row in enumerate([[name], *table]):
            rows[index + drop * (number % 3)][left : left + len(row)] = row
        left += len(table[0]) + 1
    assert read_book(sheets.xlsx(tmp_path / "a.xlsx", {"Data": rows})).problem == clean


def test_a_total_that_disagrees_is_left_out_with_a_warning(desk, clean):
    book = desk.read(
        Demand=[["Product", *WEEKS, "Total"], ["A", 10, 20, 30, 61], ["B", 5, 0, 15, 20], ["Total", 15, 25, 45, 80]]
    )
    assert book.problem == clean
    assert "Demand!E2 gives a total of 61, but its cells add up to 60" in warnings(book)
    assert "Demand!C4 gives a total of 25, but its cells add up to 20" in warnings(book)
    assert "2 products, 3 periods, 80 units in all" in book.tables["Demand"].how_read


def test_hidden_rows_count_and_the_planner_is_told(desk, clean):
    book = desk.read(lambda workbook: setattr(workbook["Demand"].row_dimensions[2], "hidden", True))
    assert book.problem == clean
    assert "Demand has hidden or filtered rows (2)" in warnings(book)


def test_a_merged_name_holds_for_its_rows_but_a_merged_quantity_is_a_fault(desk):
    rates = [["Line", "Product", "Time per unit"], ["Filler", "A", 1], [None, "B", 2]]
    assert (
        len(desk.read(lambda workbook: workbook["Rates"].merge_cells("A2:A3"), Rates=rates).problem.lines[0].rates) == 2
    )
    assert "Demand!C2 is merged" in desk.faults(lambda workbook: workbook["Demand"].merge_cells("B2:C2"))


def test_a_fault_in_a_turned_table_names_the_cell_of_the_file(desk):
    rows = [[], [None, "Week", "A", "B"], [None, WEEKS[0], 1, 2], [None, WEEKS[1], 3, "soon"], [None, WEEKS[2], 5, 6]]
    assert desk.faults(Demand=rows) == 'Demand!D4 holds "soon". Enter a number.'


def test_an_order_list_says_what_is_overdue_undated_or_past_the_horizon(desk):
    end = WEEKS[2] + 7 * DAY
    rows = [
        ["A", WEEKS[0] - DAY, 1],
        ["A", WEEKS[0], 2],
        ["A", end - DAY / 24, 4],
        ["A", None, 8],
        ["A", "tbc", 16],
        ["B", end, 32],
    ]
    book = desk.read(Demand=orders(*rows))
    assert book.problem.demand.tolist() == [[3, 0, 4], [0, 0, 0]]
    assert "1 row is overdue, due before the first period, and added to it: 1 units, at Demand!C2" in warnings(book)
    assert "2 rows are undated, and left out: 24 units, at Demand!C5 and Demand!C6" in warnings(book)
    assert "1 row is due past the horizon, and left out: 32 units, at Demand!C7" in warnings(book)


def test_every_bad_order_is_a_fault(desk):
    message = desk.faults(
        Demand=orders(["A", "31/02/2027", 1], ["A", WEEKS[0], "#REF!"], ["C", WEEKS[0], 1], [None, WEEKS[0], 1])
    )
    assert [f"Demand!{cell}" in message for cell in ("C2", "D3", "B4", "B5")] == [True] * 4


def test_orders_give_the_year_to_weeks_that_have_none(desk):
    capacity = [["Line", "CW 53", "CW 1"], ["Filler", 8, 8]]
    book = desk.read(Demand=orders(["A", datetime(2027, 1, 3), 1], ["A", datetime(2027, 1, 4), 2]), Capacity=capacity)
    assert book.problem.products[0].demand == (1, 2)


def test_monthly_demand_is_not_squeezed_into_a_week(desk):
    book = desk.read(Demand=[["SKU", "Month", "Qty"], ["A", "Jan 2027", 31]])
    assert book.problem.products[0].demand == (0, 3, 7)


def test_orders_with_shifts_need_the_length_of_a_period(desk):
    shifts = [["Day", "From", "To"], ["Mon-Fri", "6:00", "2 PM"]]
    rows = orders(["A", WEEKS[0] + DAY, 1], ["A", WEEKS[2] + 3 * DAY, 2])
    assert "no table says what the periods are" in desk.faults(Demand=rows, Capacity=None, Shifts=shifts)
    problem = desk.answer(period_length="weeks").problem
    assert (problem.periods, problem.lines[0].capacity) == (tuple(WEEKS), (40, 40, 40))


def test_rows_of_one_product_are_added_up_only_on_request(desk):
    assert "Demand!A3 repeats" in desk.faults(
        Demand=[["SKU", "Label", *WEEKS], ["A", "North", 1, 2, 3], ["A", "South", 1, 1, 1]]
    )
    assert desk.answer(repeats="add").problem.products[0].demand == (2, 3, 4)


def test_two_likely_demand_sheets_are_not_chosen_between(desk):
    rows = plant()["Demand"]
    assert "each look like demand" in desk.faults(Demand=None, Forecast=rows, Orders=rows)
    assert desk.answer(demand_tables="all").problem.demand.sum() == 160


def test_capacity_must_reach_every_period(desk):
    assert "no capacity for the period 2027-01-04" in desk.faults(Capacity=[["Line", *WEEKS[:2]], ["Filler", 1, 1]])


def test_one_figure_of_capacity_per_line(desk):
    book = desk.read(Capacity=[["Line", "Hours per day"], ["Filler", 8]])
    assert book.problem.lines[0].capacity == (56, 56, 56)


def test_a_sheet_for_one_line_overrides_the_shared_one(desk):
    book = desk.read(Capacity=TWO_LINES, Changeovers_L2=[["From", "A", "B"], ["A", 0, 7], ["B", None, 0]])
    assert (times(book, 0), times(book, 1)) == ([[0, 1.5], [2, 0]], [[0, 7], [2, 0]])


@pytest.mark.parametrize(
    "changes",
    [
        {"Setup_time": None, "Line_1": FIRST, "Line_2": SECOND},
        {"Setup_time": [["Line:", "Line 1"], *FIRST, ["Line:", "Line 2"], *SECOND]},
        {"Setup_time": [["Line 1", "A", "B"], *FIRST[1:], [], ["Line 2", "A", "B"], *SECOND[1:]]},
        {
            "Setup_time": [
                ["Line 1", None, None, None, "Line 2"],
                *([*a, None, *b] for a, b in zip(FIRST, SECOND, strict=True)),
            ]
        },
    ],
)
def test_a_matrix_for_each_line(desk, changes):
    book = desk.read(Capacity=TWO_LINES, **changes)
    assert (times(book, 0), times(book, 1)) == ([[0, 1.5], [2, 0]], [[0, 7], [8, 0]])


def test_a_lines_own_yes_overrules_a_shared_no(desk):
    allowed = [
        ["Line", "From", "A", "B"],
        [None, "A", "Yes", "No"],
        [None, "B", "Yes", "Yes"],
        ["Line 2", "A", None, "Yes"],
    ]
    book = desk.read(Capacity=TWO_LINES, Allowed=allowed)
    assert (times(book, 0)[0][1], times(book, 1)[0][1]) == (float("inf"), 1.5)


def test_sheets_that_name_no_known_line_are_asked_about(desk):
    matrix = plant()["Setup time"]
    assert "for the same lines" in desk.faults(
        Capacity=TWO_LINES, Setup_time=None, Setups_East=matrix, Setups_West=matrix
    )


@pytest.mark.parametrize(
    "table",
    [
        {"Allowed": [["From", "A", "B"], ["A", "Y", "N"], ["B", "Y", "Y"]]},
        {"Allowed_changeovers": [["From", "A", "B"], ["A", 1, 0], ["B", 1, 1]]},
        {"Transitions": [["From", "A", "B"], ["A", True, False], ["B", True, True]]},
        {"Forbidden": [["From", "A", "B"], ["A", "No", "Yes"], ["B", "No", "No"]]},
        {"Forbidden_changeovers": [["From", "To"], ["A", "B"]]},
        {"Rules": [["From", "To", "Allowed"], ["A", "B", "no"], ["B", "A", "yes"]]},
    ],
    ids=lambda table: next(iter(table)),
)
def test_a_yes_no_table_forbids_and_keeps_the_other_times(desk, table):
    assert times(desk.read(**table)) == [[0, float("inf")], [2, 0]]


def test_a_yes_no_matrix_alone_gives_changeovers_that_take_no_time(desk):
    book = desk.read(Setup_time=[["From", "A", "B"], ["A", "Yes", "No"], ["B", "Yes", "Yes"]])
    assert book.tables["Setup time"].headers[0] == "From"
    assert times(book) == [[0, float("inf")], [0, 0]]


@pytest.mark.parametrize(("choice", "time"), [("0", 0), ("X", float("inf")), ("mirror", 2), ("4.5", 4.5)])
def test_a_blank_changeover_is_what_the_planner_says(desk, choice, time):
    assert "Setup time!C2" in desk.faults(Setup_time=[["From", "A", "B"], ["A", 0, "-"], ["B", 2, 0]])
    book = desk.answer(blank=choice)
    assert times(book) == [[0, time], [2, 0]]
    assert "1 blank or missing changeover is taken as" in warnings(book)


def test_filling_blanks_leaves_a_family_entry_in_force(desk):
    products = [["Product", "Time per unit", "Family"], ["A", 1, "F"], ["B", 1, "F"], ["C", 1]]
    desk.write(Products=products, Setup_time=[["From", "F", "B", "C"], ["F", 3], ["A", None, None, 5]])
    assert times(desk.answer(blank="0")) == [[0, 3, 5], [3, 0, 0], [0, 0, 0]]


def test_a_pair_listed_twice_must_agree(desk):
    assert "Setup time!C4" in desk.faults(
        Setup_time=[["From", "To", "Hours"], ["A", "B", 1], ["B", "A", 1], ["A", "B", 2]]
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"Rates": [["Units per hour"], ["Product", "Line 1", "Line 2"], ["A", 2, 1], ["B", 4, None]]},
        {"Products": [["SKU", "Line", "Units per hour"], ["A", "Line 1", 2], ["A", "Line 2", 1], ["B", "Line 1", 4]]},
    ],
)
def test_rates_by_line(desk, changes):
    lines = desk.read(Capacity=TWO_LINES, **changes).problem.lines
    assert [{p: rate.time_per_unit for p, rate in line.rates.items()} for line in lines] == [{0: 0.5, 1: 0.25}, {0: 1}]


def test_downtime_as_a_date_with_times_or_as_whole_days(desk):
    shifts = [["Line", "Day", "Start", "End"], ["Filler", "daily", 0, "24:00"]]
    stops = [["Date", "From", "To"], [WEEKS[0], "22:00", "02:00"]]
    assert desk.read(Capacity=None, Shifts=shifts, Maintenance=stops).problem.lines[0].capacity == (164, 168, 168)
    stops = [["Line", "First day", "Last day"], ["All", WEEKS[1], WEEKS[1] + DAY]]
    assert desk.read(Capacity=None, Shifts=shifts, Holidays=stops).problem.lines[0].capacity == (168, 120, 168)


def test_the_plants_own_schedule_needs_four_columns(desk):
    rows = [["Machine", "Week", "SKU", "Qty"], ["filler", "CW 52", "a", "60"], ["Filler", "CW 53", "B", 20]]
    runs = desk.read(Schedule=rows).plan.runs[0]
    assert [(run.product, run.quantity) for run in runs] == [(0, 60), (1, 20)]


def test_a_schedule_from_a_second_file(tmp_path, clean):
    path = sheets.xlsx(tmp_path / "own.xlsx", {"Sheet1": [["Date", "SKU", "Qty"], ["28.12.2026", "b", 5]]})
    table = read_schedule(path, clean)["Schedule"]
    assert dict(zip(table.headers, table.rows[0], strict=True)) == {
        "Period": WEEKS[1],
        "Product": "B",
        "Quantity": 5,
        "Line": "Filler",
    }
