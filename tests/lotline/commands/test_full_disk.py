"""The commands with no room on a disk, or nobody to read what they print."""

import os
import subprocess
import sys
import tempfile

import pytest

from io_excel import read_book, write_plan
from solver import evaluate
from solver.best.native import kernel_file, warmup
from tests.conftest import ROOT
from tests.full_disk import fill, fill_temporary_folders
from tests.io_excel.export.books import small_book, small_plan
from tests.lotline.commands.test_commands import pretend_solve
from tests.lotline.test_promise import full_first_week


@pytest.fixture
def solved(monkeypatch):
    book = small_book()
    pretend_solve(monkeypatch, evaluate(book.problem, small_plan(book)))
    return small_plan(book)


@pytest.mark.parametrize("method", ["best", "glsp"])
def test_a_solve_needs_no_temporary_folder(lotline, out, monkeypatch, method):
    fill_temporary_folders(monkeypatch)
    book = ROOT / "tests" / "data" / "rules" / "backlog.xlsx"
    status, _, errors = lotline("solve", book, "--out", out, "--method", method, "--threads", 1)
    assert (status, "process" in errors) == (0, False), errors
    assert lotline("check", out)[0] == 0


@pytest.mark.parametrize("room", ["data", "temporary"])
def test_the_plan_goes_where_there_is_room(lotline, book_file, out, solved, user_folder, monkeypatch, room):
    monkeypatch.setattr(tempfile, "tempdir", str(temporary := user_folder.with_name(f"{user_folder.name} temporary")))
    fill(monkeypatch, out.parent, *[user_folder] * (room == "temporary"))
    status, _, errors = lotline("solve", book_file, "--out", out)
    spare = (user_folder if room == "data" else temporary) / "out (2).xlsx"
    assert (status, read_book(spare).plan) == (1, solved)
    assert f"too full for {out}" in errors and f"The plan is in {spare} instead" in errors
    assert list(out.parent.iterdir()) == [book_file]


def test_no_room_anywhere_is_said_and_leaves_the_old_plan(lotline, book_file, out, solved, user_folder, monkeypatch):
    out.write_bytes(b"last week")
    fill(monkeypatch, out.parent, user_folder)
    fill_temporary_folders(monkeypatch)
    status, _, errors = lotline("solve", book_file, "--out", out)
    assert (status, out.read_bytes(), list(user_folder.iterdir())) == (1, b"last week", [])
    assert "too full" in errors and "No other folder" in errors


def test_an_accepted_promise_is_kept_too(lotline, out, user_folder, monkeypatch):
    scenario, plan = full_first_week(), out.with_name("plan.xlsx")
    write_plan(plan, scenario.book, scenario.evaluation)
    fill(monkeypatch, out.parent)
    assert lotline("promise", plan, "--product", "B", "--quantity", 5, "--out", out, "--order", "New")[0] == 1
    assert read_book(user_folder / "out (2).xlsx").problem.orders[-1].number == "New"


def test_kernels_that_cannot_be_stored_cost_only_a_warning(lotline, book_file, out, solved, user_folder, monkeypatch):
    monkeypatch.setattr(kernel_file, "read", lambda: None)
    monkeypatch.setattr(kernel_file, "_CHOSEN_FOLDER", None)
    monkeypatch.setattr(warmup, "_compiled", lambda announce: b"machine code")
    fill(monkeypatch, user_folder)
    fill_temporary_folders(monkeypatch)
    status, _, errors = lotline("solve", book_file, "--out", out)
    assert (status, read_book(out).plan, list(user_folder.rglob("*.kernels"))) == (0, solved, [])
    assert f"cannot be stored in {user_folder}" in errors


@pytest.fixture
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


def test_a_closed_pipe_gets_one_line(plan_file, closed_pipe):
    words = [sys.executable, ROOT / "main.py", "check", plan_file]
    done = subprocess.run(words, stdout=closed_pipe, stderr=subprocess.PIPE, text=True)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, line.startswith("Standard output is closed or full")) == (1, True)


def test_a_promise_that_prints_before_it_writes_is_written_with_both_streams_closed(out, closed_pipe):
    scenario, plan = full_first_week(), out.with_name("plan.xlsx")
    write_plan(plan, scenario.book, scenario.evaluation)
    words = [sys.executable, ROOT / "main.py", "promise", plan, "--product", "B", "--quantity", "5", "--out", out]
    assert subprocess.run(words, stdout=closed_pipe, stderr=closed_pipe).returncode == 1
    assert len(read_book(out).problem.orders) == 2
