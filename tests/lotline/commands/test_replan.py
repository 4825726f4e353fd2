import json
import subprocess
import sys

import openpyxl
import pytest

from io_excel import read_book, write_plan
from lotline.editing.cells import records
from tests.gui.steps import write_sheets
from tests.lotline.books import book, on_shifts
from tests.lotline.daily.steps import at, scenario_of
from tests.solver.plants import run

RUNS = [run(0, (0, 0, 10)), run(1, (1, 2, 8), (2, 0, 4))]
MADE = "Posting date,Work center,Material,Yield\n2027-03-01,Filler,A,{}\n"
ORDERS = [("Order", "Product", "Due", "Quantity"), ("S1", "A", at(0), 4), ("S2", "A", at(1), 5)]


@pytest.fixture
def replan(lotline, tmp_path, out):
    """Monday makes 10 of A and ships 4 of them. Each file is a name, with its text or its sheets."""
    before = scenario_of(on_shifts((0, 0, 0), (0, 8, 4), Orders=ORDERS), RUNS)
    write_plan(tmp_path / "plan.xlsx", before.book, before.evaluation)

    def call(moment="2027-03-02 05:00", plan=tmp_path / "plan.xlsx", new=out, **files):
        words = ["replan", plan, "--from", moment, "--out", new, "--json", "--threads", 1, "--time-limit", 2]
        for name, content in files.items():
            path = tmp_path / f"{name}.{'csv' if isinstance(content, str) else 'xlsx'}"
            path.write_text(content) if isinstance(content, str) else write_sheets(path, **content)
            words += ["--with", path]
        status, output, errors = lotline(*words)
        return (json.loads(output), read_book(new)) if status == 0 else (status, errors)

    return call


def test_with_no_files_the_stock_follows_from_the_plan(replan):
    report, new = replan()
    assert (new.problem.plan_from, new.problem.opening_stock.tolist()) == (at(1, 5), [6, 0])
    assert (report["changes"], report["attainment"]) == ({"kept": 1, "changed": 0, "new": 0, "dropped": 0}, None)
    assert [(row[9], row[5]) for row in _schedule(new)] == [(2, 8), (2, 4)]


def _schedule(new):
    head, *rows = openpyxl.load_workbook(new.sources[0])["Schedule"].iter_rows(values_only=True)
    return [(*row[:9], row[head.index("ID")]) for row in rows]


def test_actuals_correct_the_stock_once_along_a_chain_of_plans(replan, out, tmp_path, shared):
    report, new = replan(Confirmations=MADE.format(9.5))
    assert (new.problem.opening_stock[0], report["attainment"]) == (5.5, 0.95)
    _, last = replan("2027-03-02 05:30", out, tmp_path / "last.xlsx", Confirmations=MADE.format(9.5))
    assert last.problem.opening_stock[0] == 5.5
    assert "Keeping to plan" in openpyxl.load_workbook(last.sources[0]).sheetnames and not last.unread
    assert subprocess.run([sys.executable, shared / "check_plan.py", last.sources[0]], check=False).returncode == 0


def test_a_count_is_the_stock_whatever_the_actuals_say(replan):
    _, new = replan(
        Confirmations=MADE.format(7), Stock={"Products": [("Product", "Opening stock"), ("A", 2), ("B", 1)]}
    )
    assert new.problem.opening_stock.tolist() == [2, 1]


@pytest.mark.parametrize(("listed", "stock"), [("S1,A,2027-03-01,3\nS2,A,2027-03-02,5", 9), ("S3,B,2027-03-03,1", 1)])
def test_a_newer_order_list_shows_what_has_shipped(replan, listed, stock):
    _, new = replan(Orders=f"Order,Product,Due,Quantity\n{listed}\n")
    assert new.problem.opening_stock[0] == stock


def test_a_forecast_brings_new_periods(replan):
    _, new = replan(Forecast={"Demand": [("Product", at(2), at(3)), ("B", 5, 6)]})
    assert (new.problem.periods, new.problem.demand[1].tolist()) == ((at(1), at(2), at(3)), [8, 5, 6])


def test_production_orders_that_come_back_are_known_by_id(replan):
    receipts = [
        ("Product", "Due", "Quantity", "ID"),
        ("B", at(2), 12, "2"),
        ("A", at(0), 10, "1"),
        ("B", at(2), 1, "7001"),
    ]
    report, new = replan(Supply={"Receipts": receipts})
    assert [row["Quantity"] for row in records(new.tables["Receipts"])] == [1]
    assert any("finished or no longer planned: 1." in warning for warning in report["warnings"])


def test_a_released_order_becomes_a_locked_run_once(replan, out, tmp_path):
    text = (
        "Production order,Material,Work center,Quantity,Start date,Finish date\n7001,A,Filler,2,2027-03-03,2027-03-03\n"
    )
    _, first = replan(**{"Released production orders": text})
    _, second = replan("2027-03-02 05:30", out, tmp_path / "last.xlsx", **{"Released production orders": text})
    for new in (first, second):
        assert [(row[9], row[5]) for row in _schedule(new) if row[8]] == [("PO-7001", 2)]


@pytest.mark.parametrize(
    ("moment", "files", "words"),
    [
        ("Tuesday", {}, "no date and time"),
        ("2027-02-01", {}, "cannot go back"),
        ("2027-04-01 10:00", {}, "past the horizon"),
        ("2027-03-02", {"Confirmations": MADE.format(7).replace(",A,", ",C,")}, "Confirmations.csv!C2"),
    ],
)
def test_what_is_at_fault_is_refused_and_nothing_is_written(replan, out, moment, files, words):
    status, errors = replan(moment, **files)
    assert (status, out.exists()) == (2, False) and words in errors


def test_without_dates_a_period_is_named(replan, tmp_path):
    before = scenario_of(book(), RUNS)
    write_plan(tmp_path / "weeks.xlsx", before.book, before.evaluation)
    _, new = replan("W2", tmp_path / "weeks.xlsx")
    assert (new.problem.periods, new.problem.opening_stock.tolist()) == (("W2", "W3"), [1, 0])


def test_a_file_replaces_only_what_it_holds_whatever_an_earlier_one_of_its_name_held(replan, out, tmp_path):
    replan(News={"Orders": [*ORDERS, ("S3", "B", at(2), 1)]})
    stock = {"Products": [("Product", "Opening stock"), ("B", 1)]}
    report, last = replan("2027-03-02 05:30", out, tmp_path / "last.xlsx", News=stock)
    assert ([order.number for order in last.problem.orders][-1], last.problem.opening_stock.tolist()) == ("S3", [0, 1])
