import io
import json
import os
import runpy
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from io_excel import read_book, stored_files, write_plan
from lotline.commands import solving
from lotline.commands.arguments import make_parser, solve_options
from lotline.commands.report import ProgressLine
from solver import Options, Progress, Result, evaluate, solve
from tests.conftest import ROOT
from tests.io_excel.export.books import edit, rows_of, small_book, small_plan
from tests.solver.plants import plan, run

KEYS = {
    "status",
    "cost",
    "bound",
    "gap",
    "short",
    "seconds",
    "costs",
    "warnings",
    "unread",
    "expected_on_time",
    "orders",
    "cost_unit",
    "change_price",
    "keeps_locks",
    "broken_rules",
}


def test_solve_in_a_process_of_its_own_prints_only_json_and_loads_no_qt(book_file, out):
    before = book_file.read_bytes()
    words = [sys.executable, "-X", "importtime", ROOT / "main.py", "solve", book_file, "--out", out, "--json"]
    done = subprocess.run([*words, "--threads", "1"], capture_output=True, text=True)
    report = json.loads(done.stdout)
    assert (done.returncode, set(report), report["status"], report["short"]) == (0, KEYS, "optimal", 0)
    # As the plan by hand, but 2 of Red are made a period later, in the 2 hours that it leaves idle.
    assert report["cost"] == pytest.approx(139) == sum(report["costs"].values())
    assert "openpyxl" in done.stderr and "PySide6" not in done.stderr
    assert read_book(out).plan and book_file.read_bytes() == before


def test_importing_main_loads_nothing_heavy():
    code = "import main, sys; print(sorted({'numpy', 'openpyxl', 'PySide6', 'solver'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout == "[]\n"


def test_solve_keeps_a_locked_row(lotline, tmp_path, out):
    book = small_book()
    wasteful = plan(book.problem, [run(0, (0, 0, 8, True))], external=[[0, 0, 0], [1, 0, 12]])
    write_plan(tmp_path / "locked.xlsx", book, evaluate(book.problem, wasteful))
    status, printed, _ = lotline("solve", tmp_path / "locked.xlsx", "--out", out, "--json", "--threads", 1)
    first = rows_of(out, "Schedule")[1]
    assert (status, first[5], first[8], json.loads(printed)["keeps_locks"]) == (0, 8, "yes", True)
    assert json.loads(printed)["cost"] == pytest.approx(144)


def test_a_lock_that_cannot_hold_is_refused(lotline, plan_file, out):
    edit(plan_file, "Schedule", F2=50, I2="yes")
    status, printed, errors = lotline("solve", plan_file, "--out", out, "--json", "--threads", 1)
    assert (status, printed, out.exists()) == (2, "", False)
    assert "Filler" in errors


def test_ctrl_c_keeps_the_best_plan(lotline, book_file, out, monkeypatch):
    def interrupted_solve(*arguments):
        signal.raise_signal(signal.SIGINT)
        return solve(*arguments)

    monkeypatch.setattr(solving, "solve", interrupted_solve)
    handler = signal.getsignal(signal.SIGINT)
    status, printed, _ = lotline("solve", book_file, "--out", out, "--json")
    assert (status, json.loads(printed)["status"], lotline("check", out)[0]) == (0, "stopped", 0)
    assert signal.getsignal(signal.SIGINT) is handler


def pretend_solve(monkeypatch, evaluation):
    result = Result(seconds=1, evaluation=evaluation, status="time limit", method="glsp")
    monkeypatch.setattr(solving, "solve", lambda *_: result)


def test_a_method_that_finds_no_plan_exits_with_3_and_writes_nothing(lotline, book_file, out, monkeypatch):
    pretend_solve(monkeypatch, None)
    status, printed, errors = lotline("solve", book_file, "--out", out, "--json")
    assert (status, json.loads(printed)["cost"], out.exists()) == (3, None, False)
    assert "found no plan" in errors


@pytest.mark.parametrize("scanner", [False, True])
def test_a_plan_whose_target_is_held_is_saved_beside_it(lotline, book_file, out, monkeypatch, scanner):
    def held(*_, **__):
        raise PermissionError("The file is being used by another process")

    book = read_book(book_file)
    pretend_solve(monkeypatch, evaluate(book.problem, small_plan(book)))
    monkeypatch.setattr(stored_files, "PAUSES", ())
    monkeypatch.setattr(Path, "replace", held)
    if scanner:
        monkeypatch.setattr(Path, "unlink", held)
    status, _, errors = lotline("solve", book_file, "--out", out)
    spare = out.with_stem(f"{out.stem} (2)")
    assert (status, str(spare) in errors, read_book(spare).plan) == (1, True, small_plan(book))


def test_the_json_counts_orders_and_names_the_cost_unit(lotline, tmp_path):
    orders = [("Order", "Product", "Due", "Quantity"), ("S1", "Red", 1, 4), ("S2", "Blue", 1, 1)]
    book = small_book(Products=[("Product", "Time per unit"), ("Red", 1), ("Blue", 1)], Settings=None, Orders=orders)
    write_plan(tmp_path / "p.xlsx", book, evaluate(book.problem, plan(book.problem, [run(0, (0, 0, 7))])))
    said = json.loads(lotline("check", tmp_path / "p.xlsx", "--json")[1])
    assert (said["orders"]["on time"], said["orders"]["short"], said["cost_unit"]) == (1, 1, "hours")
    assert solve_options(make_parser("1").parse_args(["solve", "a", "--out", "b", "--calm", "2"])).calm == 2


def test_refused_input_exits_with_2_and_names_every_cell(lotline, book_file, out):
    edit(book_file, "Demand", B2="many", C3=-4)
    status, printed, errors = lotline("solve", book_file, "--out", out, "--json")
    assert (status, printed, out.exists()) == (2, "", False)
    assert "Demand!B2" in errors and "Demand!C3" in errors


def test_a_target_that_cannot_work_is_refused_before_solving(lotline, book_file, tmp_path, monkeypatch):
    monkeypatch.delattr(solving, "solve")
    assert lotline("solve", book_file, "--out", book_file)[0] == 2
    status, _, errors = lotline("solve", book_file, "--out", tmp_path / "nowhere" / "plan.xlsx")
    assert status == 1 and "does not exist" in errors


def test_check_costs_a_valid_plan(lotline, plan_file):
    status, printed, _ = lotline("check", plan_file, "--json")
    report = json.loads(printed)
    assert (status, set(report), report["status"], report["cost"], report["bound"]) == (0, KEYS, "valid", 141, None)


def test_check_costs_a_hand_edit_though_the_stock_sheet_is_stale(lotline, plan_file):
    edit(plan_file, "Schedule", F2=8)
    status, printed, _ = lotline("check", plan_file, "--json")
    assert (status, json.loads(printed)["cost"]) == (0, 144)


def test_check_lists_each_broken_rule(lotline, plan_file):
    edit(plan_file, "Schedule", F2=9, E3=1)
    status, printed, _ = lotline("check", plan_file)
    assert (status, printed.count("Broken rule: ")) == (3, 2)
    assert "needs 9 hours but has 8" in printed


def test_check_does_not_pass_demand_that_an_edit_left_unmet_until_it_is_listed_as_short(lotline, plan_file):
    edit(plan_file, "Schedule", F2=5)
    status, printed, _ = lotline("check", plan_file, "--json")
    assert (status, json.loads(printed)["short"]) == (3, 2)
    assert json.loads(printed)["broken_rules"][0].startswith("Red, period 2: 2 of demand")
    edit(plan_file, "Stock", F3=2)
    assert lotline("check", plan_file)[0] == 0


def test_check_refuses_a_workbook_without_a_plan(lotline, book_file):
    status, _, errors = lotline("check", book_file)
    assert status == 2 and "no Schedule sheet" in errors


def test_the_template_opens_without_a_warning(lotline, out):
    assert lotline("template", out)[0] == 0
    book = read_book(out)
    assert (len(book.problem.products), len(book.problem.period_dates), book.warnings) == (3, 19, ())


def test_options_are_given_in_percent_and_default_to_the_solver_s():
    def options(*words):
        return solve_options(make_parser("1").parse_args(["solve", "a", "--out", "b", *words]))

    assert options() == Options()
    given = options("--gap", "2", "--phase-one-gap", "10", "--batch-time", "7.5", "--batch-count", "3", "--seed", "4")
    assert given == Options(gap=0.02, phase_one_gap=0.1, batch_time=7.5, batch_count=3, seed=4)


@pytest.mark.parametrize("words", [("--time-limit", "nan"), ("--time-limit", "0"), ("--gap", "-1"), ("--threads", "0")])
def test_a_senseless_option_is_refused(lotline, words):
    with pytest.raises(SystemExit, match="2"):
        lotline("solve", "a", "--out", "b", *words)


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(monkeypatch, terminal):
    screen, book = io.StringIO(), small_book()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    with ProgressLine() as line:
        line.solving(Progress(seconds=2, evaluation=evaluate(book.problem, small_plan(book)), bound=70.5))
    assert ("cost 141  bound 70  gap 50.0" in screen.getvalue()) == bool(screen.getvalue()) == terminal


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_the_window_without_a_display_says_what_to_do(lotline, monkeypatch):
    for name in {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"} & set(os.environ):
        monkeypatch.delenv(name)
    status, _, errors = lotline()
    assert status == 1 and "lotline solve" in errors


def test_the_package_runs_as_the_command(monkeypatch, capsys, plan_file):
    monkeypatch.setattr("sys.argv", ["lotline", "check", str(plan_file)])
    with pytest.raises(SystemExit) as ended:
        runpy.run_module("lotline", run_name="__main__")
    assert ended.value.code == 0 and "Cost" in capsys.readouterr().out
