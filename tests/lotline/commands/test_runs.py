import csv
from datetime import datetime

import openpyxl
import pytest

from io_excel import write_plan
from io_excel.saved.erp_form import FIXED_TEXT, ErpColumn, ErpForm
from io_excel.saved.saving import save_work
from io_excel.saved.work import Scenario, Work
from solver import evaluate
from tests.io_excel.export.books import edit
from tests.lotline.books import on_shifts
from tests.solver.plants import plan, run

HEADERS = ["ID", "Line", "Product", "Description", "Quantity", "Unit", "Start", "End"]


def scenario():
    """Monday's run of A goes on into Tuesday, and B follows it."""
    data = on_shifts(
        (0, 12, 0),
        (0, 0, 3),
        Products=[
            ("Product", "Time per unit", "Description", "Unit"),
            ("A", 1, 'Crème, "7"', "007"),
            ("B", 1, "=B", None),
        ],
    )
    runs = [run(0, (0, 0, 10), (1, 0, 2.125)), run(1, (1, 2, 3))]
    return Scenario("Base", data, evaluate(data.problem, plan(data.problem, runs)))


@pytest.fixture
def dated(tmp_path):
    write_plan(tmp_path / "dated.xlsx", scenario().book, scenario().evaluation)
    return tmp_path / "dated.xlsx"


def rows(path):
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


def test_the_default_csv_has_a_row_per_run_and_leaves_text_as_it_is(lotline, dated, tmp_path):
    status, _, errors = lotline("runs", dated, "--out", out := tmp_path / "runs.CSV")
    assert (status, "=B" in errors) == (0, True)
    assert rows(out) == [
        HEADERS,
        ["1", "Filler", "A", 'Crème, "7"', "12.125", "007", "2027-03-01 06:00:00", "2027-03-02 08:07:30"],
        ["2", "Filler", "B", "=B", "3", "", "2027-03-02 08:07:30", "2027-03-02 13:07:30"],
    ]


def test_a_workbook_has_text_as_text_and_dates_as_dates(lotline, dated, out):
    assert lotline("runs", dated, "--out", out)[0] == 0
    headers, first, second = openpyxl.load_workbook(out).active.rows
    assert [cell.value for cell in headers] == HEADERS
    assert [cell.value for cell in first[4:7]] == [12.125, "007", datetime(2027, 3, 1, 6)]
    assert (second[3].value, second[3].data_type, second[3].number_format) == ("=B", "s", "@")


def test_until_takes_the_runs_that_start_by_that_day_or_period(lotline, dated, plan_file, tmp_path):
    for path, until, count in (
        (dated, "2027-03-01", 1),
        (dated, "2027-03-02", 2),
        (plan_file, 1, 1),
        (plan_file, 2, 2),
    ):
        assert lotline("runs", path, "--out", out := tmp_path / "runs.csv", "--until", until)[0] == 0
        assert len(rows(out)) == 1 + count


def test_saved_work_brings_its_own_layout(lotline, tmp_path):
    fields = ("Quantity", "Start date", "End time", "Locked", "Description")
    columns = (ErpColumn(FIXED_TEXT, "Werk", "0100"), *(ErpColumn(field, field[:3]) for field in fields))
    form = ErpForm(columns, ".xlsx", ";", ",", "cp1252", "dd.mm.yyyy", "hhmm", decimals=1, days=1)
    save_work(work := tmp_path / "work.xlsx", Work((scenario(),), erp_form=form))
    assert lotline("runs", work, "--out", out := tmp_path / "runs.csv")[0] == 0
    assert out.read_bytes() == b'Werk;Qua;Sta;End;Loc;Des\r\n0100;12,1;01.03.2027;0807;no;"Cr\xe8me, ""7"""\r\n'


def test_a_letter_that_the_encoding_lacks_is_named_and_nothing_is_written(lotline, tmp_path):
    save_work(work := tmp_path / "work.xlsx", Work((scenario(),), erp_form=ErpForm(encoding="cp1251")))
    status, _, errors = lotline("runs", work, "--out", out := tmp_path / "runs.csv")
    assert (status, "Crème" in errors, out.exists()) == (1, True, False)


def test_a_plan_that_breaks_rules_is_refused(lotline, plan_file, out):
    edit(plan_file, "Schedule", F2=700)
    assert (lotline("runs", plan_file, "--out", out)[0], out.exists()) == (3, False)


def test_what_cannot_be_done_is_refused(lotline, dated, plan_file, book_file, out):
    whole = dated.read_bytes()
    for words in (
        (dated, "--out", dated),
        (dated, "--out", out.with_suffix(".txt")),
        (dated, "--out", out, "--until", "Tuesday"),
        (plan_file, "--out", out, "--until", "W9"),
        (book_file, "--out", out),
    ):
        assert lotline("runs", *words)[0] == 2
    assert dated.read_bytes() == whole and not out.exists()
