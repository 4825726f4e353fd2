from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from io_excel import Finding, read_book, write_plan
from io_excel.colours import CHANGEOVER_COLOUR, STOP_COLOUR, product_colour
from solver import Result, evaluate
from tests.io_excel.export.books import DAYS, rows_of, second_opinion, shift_book, small_book, small_plan
from tests.solver.plants import plan, run


@pytest.fixture
def export(tmp_path):
    def write(book, by_hand=None, result=None):
        path = tmp_path / "แผน 1.xlsx"
        write_plan(path, book, evaluate(book.problem, by_hand or small_plan(book)), result)
        return path

    return write


def summary_of(path):
    return {row[0]: row[1:] for row in rows_of(path, "Summary") if row[0]}


def solved(book, **fields):
    evaluation = evaluate(book.problem, small_plan(book))
    return Result(seconds=1.5, evaluation=evaluation, bound=70.5, status="time limit", method="best", **fields)


def lane(path):
    """The fill of each of the first lane's slots."""
    sheet = openpyxl.load_workbook(path)["Timeline"]
    row = next(row for row in sheet.iter_rows() if row[0].value == "Filler")
    fills = []
    for cell in row[1:]:
        fills.append(fills[-1] if type(cell).__name__ == "MergedCell" else "#" + cell.fill.fgColor.rgb[2:])
    return fills


def test_schedule_and_stock_hold_the_plan_with_the_agreed_headers(export):
    book = small_book()
    path = export(book, small_plan(book, locked=True))
    assert rows_of(path, "Schedule") == [
        ("Line", "Run", "Period", "Product", "Setup time", "Quantity", "Start", "End", "Locked", "Duration", "ID"),
        ("Filler", 1, 1, "Red", 0, 7, 0, 7, None, 7, 1),
        ("Filler", 2, 2, "Blue", 2, 4, 10, 16, "yes", 6, 2),
        ("Filler", 2, 3, "Blue", 0, 8, 16, 24, None, 8, 2),
    ]
    stock = rows_of(path, "Stock")
    assert stock[0] == ("Product", "Period", "Demand", "Made", "External", "Short", "Closing stock", "Backlog")
    assert stock[4:] == [("Blue", 1, 1, 0, 1, 0, 0, 0), ("Blue", 2, 0, 4, 0, 0, 4, 0), ("Blue", 3, 12, 8, 0, 0, 0, 0)]


@pytest.mark.parametrize("make_book", [small_book, shift_book])
def test_an_export_opens_again_with_its_problem_plan_and_locks(export, make_book):
    book = make_book()
    again = read_book(export(book, small_plan(book, locked=True)))
    assert (again.problem, again.plan, again.warnings) == (book.problem, small_plan(book, locked=True), ())


@pytest.mark.parametrize("make_book", [small_book, shift_book])
def test_the_independent_checker_agrees(export, make_book, shared):
    verdict = second_opinion(shared, export(make_book()))
    assert (verdict["faults"], verdict["cost"]) == ([], pytest.approx(141))


def test_quantities_keep_every_digit(export):
    book = small_book()
    by_hand = plan(book.problem, [run(0, (0, 0, 0.1 + 0.2), (1, 0, 1e-17))])
    assert read_book(export(book, by_hand)).plan == by_hand


def test_a_period_in_which_a_run_rests_has_no_row_unless_it_begins_there(export):
    book = small_book()
    path = export(book, plan(book.problem, [run(0, (0, 0, 0), (1, 0, 0), (2, 0, 5))]))
    assert [row[2] for row in rows_of(path, "Schedule")[1:]] == [1, 3]


def test_shifts_give_clock_times_and_a_capacity_sheet(export):
    path = export(shift_book())
    assert rows_of(path, "Schedule")[1][6:8] == (datetime(2027, 3, 1, 6), datetime(2027, 3, 1, 15))
    assert rows_of(path, "Capacity") == [("Line", *DAYS), ("Filler", 8, 8, 8)]


def test_a_line_without_shifts_keeps_its_stated_capacity_so_that_downtime_counts_once(export):
    book = small_book(
        periods=DAYS,
        Capacity=[("Line", *DAYS), ("Spare", 12, 12, 12)],
        Shifts=[shift_book().tables["Shifts"].headers, *shift_book().tables["Shifts"].rows],
        Downtime=[("Line", "Start", "End"), ("Spare", DAYS[0], DAYS[0].replace(hour=12))],
    )
    assert read_book(export(book, plan(book.problem, [], []))).problem == book.problem


def test_the_timeline_shows_runs_changeovers_and_stops_in_their_place(export):
    fills = lane(export(shift_book()))
    day = len(fills) // 3
    at = [fills[int((days + hour / 24) * day)] for days, hour in ((0, 3), (0, 7), (0, 11), (0, 13), (1, 9), (2, 15))]
    red, blue = product_colour(0), product_colour(1)
    assert at == [STOP_COLOUR, red, STOP_COLOUR, red, CHANGEOVER_COLOUR, blue]


def test_a_run_shorter_than_the_grid_still_shows(export):
    book = small_book()
    fills = lane(export(book, plan(book.problem, [run(0, (0, 0, 7.999)), run(1, (0, 0, 0.001))])))
    assert fills.count(product_colour(1)) == 1


@pytest.mark.parametrize("name", ["=1+1", "@SUM(1)", "007", "<b>&", "น้ำส้ม", "a_x0041_b"])
def test_a_name_stays_text_on_every_sheet(export, name):
    path = export(small_book(second=name))
    workbook = openpyxl.load_workbook(path)
    cells = ((sheet.title, cell) for sheet in workbook for row in sheet.iter_rows() for cell in row)
    found = {(title, cell.data_type) for title, cell in cells if cell.value in (name, f"{name} #2")}
    assert found == {(title, "s") for title in set(workbook.sheetnames) - {"Capacity", "Lines", "Settings"}}
    assert read_book(path).problem.products[1].name == name


def test_characters_that_excel_cannot_hold_do_not_spoil_the_file(export):
    assert rows_of(export(small_book(second="a\x07\uffffb")), "Schedule")[2][3] == "a\ufffd\ufffdb"


def test_tables_are_set_up_for_reading_and_printing(export):
    workbook = openpyxl.load_workbook(export(shift_book()))
    sheet = workbook["Schedule"]
    assert workbook.sheetnames[:4] == ["Summary", "Timeline", "Schedule", "Stock"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet.print_title_rows) == ("B2", "A1:K4", "$1:$1")
    assert sheet.column_dimensions["G"].width > len("Mon 2027-03-01 06:00")
    assert workbook.custom_doc_props["Lotline format"].value == "1"


def test_the_summary_gives_costs_gap_method_and_what_is_bought(export):
    book = small_book()
    summary = summary_of(export(book, result=solved(book)))
    figures = [
        summary[name][0] for name in ("Total cost", "Changeovers", "Holding stock", "Bought in", "Gap", "Method")
    ]
    assert figures == [141, 100, 11, 30, 0.5, "best"]
    assert summary["Blue"] == (1, 13, 1, 0, 0)


def test_a_gap_among_plans_that_keep_locks_is_labelled(export):
    book = small_book()
    assert "locked" in summary_of(export(book, result=solved(book, keeps_locks=True)))["Gap"][1]
    assert "locked" not in summary_of(export(book, result=solved(book)))["Gap"][1]


def test_an_edited_plan_gets_its_own_gap_and_loses_the_status(export):
    book = small_book()
    bought = plan(book.problem, [run(0, (0, 0, 7))], external=[[0, 0, 0], [1, 0, 12]])
    summary = summary_of(export(book, bought, replace(solved(book), status="optimal")))
    assert (summary["Status"][0], summary["Gap"][0]) == ("Edited after solving", 0.821)  # 1 - 70.5 / 393


def test_a_bound_for_other_data_is_not_shown(export):
    other = small_book(Settings=[("Setting", "Value"), ("Setup cost per time unit", 60)])
    assert summary_of(export(other, result=solved(small_book())))["Gap"][0] == "None proven"


def test_the_summary_of_a_broken_plan_says_so_and_claims_no_gap(export):
    book = small_book()
    overfull = replace(small_plan(book), runs=((run(0, (0, 0, 9)), small_plan(book).runs[0][1]),))
    summary = summary_of(export(book, overfull, solved(book)))
    assert list(summary)[2].startswith("This plan breaks 1 rule ")
    assert "Filler, period 1: needs 9 hours but has 8." in summary
    assert summary["Gap"][0] == "None proven"


def test_every_table_prints_under_its_name(export):
    tables = [sheet for sheet in openpyxl.load_workbook(export(small_book())) if sheet.print_title_rows]
    assert {sheet.oddHeader.left.text for sheet in tables} == {"&A"}


def test_the_summary_leaves_the_warnings_about_the_files_to_a_sheet_of_their_own(export):
    path = export(replace(small_book(), warnings=(Finding("Demand!C3 is odd."),)))
    assert "The data has 1 warning. See Notes on the data." in (said := [row[0] for row in rows_of(path, "Summary")])
    assert "Demand!C3 is odd." not in said and rows_of(path, "Notes on the data")[-1][0] == "Demand!C3 is odd."
    assert not read_book(path).unread
