"""What release 1 stored opens whole, and a program written against it runs. Each test works on a copy."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtWidgets import QWidget

from gui.options import SolveOptions
from gui.settings import Settings
from io_excel import InputError, read_book
from io_excel.saved.drafts import list_drafts, read_draft
from io_excel.saved.saving import read_work, save_work
from io_excel.saved.seal import intact_seal
from solver import Options, evaluate, solve
from tests.conftest import ROOT

SAUCE, BOTTLING = 39_516.605, 86_277.3125


@pytest.fixture
def release(tmp_path, monkeypatch):
    folder = shutil.copytree(ROOT / "tests" / "data" / "released" / "1", tmp_path / "1", copy_function=shutil.copyfile)
    monkeypatch.setenv("LOTLINE_HOME", str(folder / "home"))
    return folder


def costs(work):
    assert all(scenario.evaluation.valid for scenario in work.scenarios)
    return [scenario.evaluation.cost for scenario in work.scenarios]


def test_the_program_prints_ok(release):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    ran = subprocess.run([sys.executable, release / "program.py"], capture_output=True, text=True, env=environment)
    assert (ran.returncode, ran.stdout.strip()) == (0, "ok"), ran.stderr


def test_the_export_opens_with_its_plan_and_seal(release):
    book = read_book(release / "export.xlsx")
    evaluation = evaluate(book.problem, book.plan)
    assert evaluation.valid and evaluation.cost == pytest.approx(SAUCE, abs=1e-3)
    assert intact_seal(release / "export.xlsx")


def test_saved_work_opens_with_both_scenarios_and_can_be_saved_over(release):
    path = release / "saved.xlsx"
    opened = read_work(path, read_book(path))
    assert opened.seal and not opened.warning
    assert (costs(opened.work), opened.work.current) == (pytest.approx([SAUCE, BOTTLING], abs=1e-3), 1)
    assert save_work(path, opened.work, opened.seal)
    assert costs(read_work(path, read_book(path)).work) == costs(opened.work)


def test_the_remembered_answer_applies(release):
    result = solve(read_book(release / "answered.xlsx").problem, Options(time_limit=120, gap=1e-6, threads=1))
    assert result.cost == pytest.approx(2_968.625)
    shutil.rmtree(release / "home" / "answers")
    with pytest.raises(InputError, match="blank or missing"):
        read_book(release / "answered.xlsx")


def test_the_recovery_copy_opens(release):
    [draft] = list_drafts()
    work, _ = read_draft(draft)
    assert costs(work) == pytest.approx([SAUCE, BOTTLING], abs=1e-3)


def test_the_window_takes_its_settings(release, qtbot):
    settings, window = Settings(), QWidget()
    qtbot.addWidget(window)
    options = SolveOptions(settings, window).current()
    assert (options.time_limit, options.gap, options.threads) == (45, pytest.approx(0.02), 1)
    assert (settings.value("appearance"), settings.recent()) == ("Dark", [Path(r"C:\Plans\saved.xlsx")])
