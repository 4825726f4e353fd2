"""An export opens as the plan that it was, however its sheets were sorted, and shows what the window shows."""

import random
import runpy
from datetime import datetime, time

import openpyxl
import pytest

from io_excel import read_book, write_plan
from io_excel.export import plan_sheets
from io_excel.export.sheet import Cell
from lotline import formats
from solver import Plan, Result, evaluate
from solver.reporting.figures import key_figures
from solver.scheduling.clock import to_axis
from tests.conftest import ROOT
from tests.io_excel.export.books import DAYS, edit, shift_book, small_book, small_plan
from tests.mixed_plants import mixed_book, mixed_plan
from tests.solver.plants import plan, run

STRESS = ROOT / "tests" / "data" / "stress"
ORDER_MATTERS = ("Summary", "Timeline", "Master schedule", "Orders", "Notes on the data")


def reopened(path):
    book = read_book(path)
    return book, evaluate(book.problem, book.plan)


def sheets(book, evaluation):
    """Without the Summary's line that says when it was made, and the notes, which name cells."""
    found = {sheet.name: list(map(tuple, sheet.rows)) for sheet in plan_sheets(book, evaluation)}
    return found | {"Summary": found["Summary"][2:], "Notes on the data": None}


def sort_rows(path, key, *names):
    workbook = openpyxl.load_workbook(path)
    for sheet in (workbook[name] for name in names):
        rows = sorted(list(sheet.values)[1:], key=key)
        for cells, values in zip(sheet.iter_rows(min_row=2), rows, strict=True):
            for cell, value in zip(cells, values, strict=True):
                cell.value = value
    workbook.save(path)


@pytest.mark.parametrize("seed", range(12))
def test_export_open_export_is_the_identity(seed, tmp_path):
    book, evaluation = mixed_book(seed), mixed_plan(seed)
    write_plan(tmp_path / "plan.xlsx", book, evaluation)
    again = reopened(tmp_path / "plan.xlsx")
    assert evaluation.valid and again[1].valid
    assert sheets(*again) == sheets(book, evaluation)


@pytest.mark.parametrize("seed", range(4))
def test_the_outside_checker_passes_it_at_its_cost(seed, tmp_path, shared):
    write_plan(tmp_path / "plan.xlsx", mixed_book(seed), mixed_plan(seed))
    verdict = runpy.run_path(str(shared / "check_plan.py"))["check"](tmp_path / "plan.xlsx")
    assert (verdict["faults"], verdict["cost"]) == ([], pytest.approx(mixed_plan(seed).cost))


@pytest.mark.parametrize("name", ["reopened-export", "reopened-invalid"])
def test_each_row_of_an_older_export_ends_when_its_sheet_says(name):
    book, evaluation = reopened(STRESS / f"{name}.xlsx")
    stored = openpyxl.load_workbook(STRESS / f"{name}.xlsx", read_only=True)["Schedule"].values
    ends = [to_axis(row[7]) for row in list(stored)[1:]]
    assert [row.end for row in evaluation.schedule] == pytest.approx(ends, abs=0.002)
    assert evaluation.valid == (name == "reopened-invalid")
    assert all("Scrap uses components too" in breach.message for breach in evaluation.breaches)


def test_a_row_that_ends_with_its_shift_does_not_slip_into_the_next(tmp_path):
    # Each of these starts lies between two seconds, the last between two milliseconds.
    book = shift_book(Crews_and_tools=[("Name", "Count"), ("Mould", 1)], Needs=[("Name", "During"), ("Mould", "run")])
    ends = to_axis(DAYS[0].replace(hour=10))
    for hours in (2.99995, 2.9998, 2.9999999):
        runs = plan(book.problem, [run(0, (0, 0, hours))]).runs
        evaluation = evaluate(book.problem, Plan(runs, book.problem.demand * [[0], [1]], ((ends - 3600 * hours,),)))
        write_plan(tmp_path / "plan.xlsx", book, evaluation)
        for each in (evaluation, reopened(tmp_path / "plan.xlsx")[1]):
            assert formats.moment(each.problem, 0, each.schedule[0].end, ending=True) == "Mon 1 Mar 10:00"


@pytest.mark.parametrize(("seconds", "shown"), [(29, "06:00"), (45, "06:00"), (59.4, "06:00"), (59.6, "06:01")])
def test_the_window_shows_the_minute_that_excel_shows(seconds, shown):
    when = to_axis(datetime.combine(DAYS[0], time(6))) + seconds
    assert formats.moment(shift_book().problem, 0, when) == f"Mon 1 Mar {shown}"


def test_the_summary_holds_the_percentages_that_the_window_shows():
    orders = [("Order", "Product", "Due", "Quantity"), ("1", "Red", 1, 2), ("2", "Red", 1, 2), ("3", "Red", 3, 5)]
    book = small_book(Orders=orders)
    evaluation = evaluate(book.problem, small_plan(book))
    result = Result(seconds=1, evaluation=evaluation, bound=140.5, status="time limit", method="best")
    rows = (row for row in plan_sheets(book, evaluation, result)[0].rows if len(row) > 1 and isinstance(row[1], Cell))
    summary = {row[0].value: row[1].value for row in rows}
    figures = key_figures(evaluation)
    # 20 of 25 units, 2 of 3 orders, 21 of 24 hours, and 0.5 of 141.
    assert [summary[name] for name in ("Service", "Orders on time in full", "Line use", "Gap")] == [
        0.8,
        0.666,
        0.88,
        0.004,
    ]
    shown = formats.service(figures.service), formats.service(2 / 3), formats.line_use(figures.line_use)
    assert (*shown, formats.gap(result.gap)) == ("80 %", "66.6 %", "88 %", "0.4 %")


@pytest.mark.parametrize("seed", range(3))
def test_sorting_the_schedule_by_product_changes_nothing(seed, tmp_path):
    write_plan(path := tmp_path / "plan.xlsx", mixed_book(seed), mixed_plan(seed))
    sort_rows(path, lambda _: 0, "Schedule")  # saving rounds the figures
    before = reopened(path)[1]
    sort_rows(path, lambda row: row[3], "Schedule")
    book, after = reopened(path)
    assert after.plan == before.plan
    assert any("not in the order of Period and Run" in warning.message for warning in book.warnings)


def test_shuffling_the_rows_of_any_sheet_keeps_the_cost(tmp_path):
    write_plan(path := tmp_path / "plan.xlsx", mixed_book(1), mixed_plan(1))
    draw, names = random.Random(0), openpyxl.load_workbook(path, read_only=True).sheetnames
    sort_rows(path, lambda _: draw.random(), *(name for name in names if name not in ORDER_MATTERS))
    evaluation = reopened(path)[1]
    assert evaluation.valid and evaluation.cost == pytest.approx(mixed_plan(1).cost)


@pytest.mark.parametrize("numbers", [(2, 1), ("7a", "7"), (10, 9.5)])
def test_run_numbers_give_the_order_within_a_period(numbers, tmp_path):
    book = small_book(Lines=None, Setup_time=[("From", "Red", "Blue"), ("Red", 0, 0), ("Blue", 0, 0)])
    both = plan(book.problem, [run(0, (0, 0, 4)), run(1, (0, 0, 2))], external=[[0, 0, 0], [0, 0, 11]])
    write_plan(path := tmp_path / "plan.xlsx", book, evaluate(book.problem, both))
    edit(path, "Schedule", B2=numbers[0], B3=numbers[1])
    assert [each.product for each in read_book(path).plan.runs[0]] == [1, 0]


def test_rows_that_were_moved_and_given_their_setup_times_stand_as_listed(tmp_path):
    book = small_book()
    write_plan(path := tmp_path / "plan.xlsx", book, evaluate(book.problem, small_plan(book)))
    edit(path, "Schedule", B2=9, C2=2, F2=2)
    book, evaluation = reopened(path)
    assert evaluation.valid and [each.product for each in book.plan.runs[0]] == [0, 1]
