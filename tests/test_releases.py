"""What each release stored opens whole, and a program written against it runs. Each test works on a copy."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtWidgets import QWidget

from gui.settings import Settings
from gui.solve.options import SolveOptions
from io_excel import InputError, read_book
from io_excel.saved.drafts import list_drafts, read_draft
from io_excel.saved.saving import read_work, save_work
from io_excel.saved.seal import intact_seal
from solver import Options, evaluate, solve
from tests.conftest import ROOT

COSTS = {"1": [39_516.605, 86_277.3125], "2": [14_239.898, 65_024.548]}
"""By release: of the exported plan, which is also the first saved scenario, and of the second."""
UNANSWERED = {"1": "blank or missing", "2": "Parked"}


@pytest.fixture(params=COSTS)
def release(request, tmp_path, monkeypatch):
    stored = ROOT / "tests" / "data" / "released" / request.param
    folder = shutil.copytree(stored, tmp_path / request.param, copy_function=shutil.copyfile)
    monkeypatch.setenv("LOTLINE_HOME", str(folder / "home"))
    return folder


def costs(work):
    assert all(scenario.evaluation.valid for scenario in work.scenarios)
    return [scenario.evaluation.cost for scenario in work.scenarios]


def test_the_program_prints_ok(release):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    program = [sys.executable, release / "program.py"]
    ran = subprocess.run(program, capture_output=True, text=True, env=environment, cwd=ROOT)
    assert (ran.returncode, ran.stdout.strip()) == (0, "ok"), ran.stderr


def test_the_export_opens_with_its_plan_and_seal(release):
    book = read_book(release / "export.xlsx")
    evaluation = evaluate(book.problem, book.plan)
    assert evaluation.valid and evaluation.cost == pytest.approx(COSTS[release.name][0], abs=1e-3)
    assert intact_seal(release / "export.xlsx")


def test_saved_work_opens_with_both_scenarios_and_can_be_saved_over(release):
    path = release / "saved.xlsx"
    opened = read_work(path, read_book(path))
    assert opened.seal and not opened.warning
    assert (costs(opened.work), opened.work.current) == (pytest.approx(COSTS[release.name], abs=1e-3), 1)
    assert all(scenario.result.bound for scenario in opened.work.scenarios)
    assert save_work(path, opened.work, opened.seal)
    assert costs(read_work(path, read_book(path)).work) == costs(opened.work)


def test_the_remembered_answer_applies(release):
    result = solve(read_book(release / "answered.xlsx").problem, Options(time_limit=120, gap=1e-6, threads=1))
    assert result.cost == pytest.approx(2_968.625)
    shutil.rmtree(release / "home" / "answers")
    with pytest.raises(InputError, match=UNANSWERED[release.name]):
        read_book(release / "answered.xlsx")


def test_the_recovery_copy_opens(release):
    [draft] = list_drafts()
    work, _ = read_draft(draft)
    assert costs(work) == pytest.approx({"1": COSTS["1"], "2": COSTS["2"][:1]}[release.name], abs=1e-3)


@pytest.mark.parametrize("release", ["1"], indirect=True)
def test_the_window_takes_its_settings(release, qtbot):
    settings, window = Settings(), QWidget()
    qtbot.addWidget(window)
    options = SolveOptions(settings, window).current()
    assert (options.time_limit, options.gap, options.threads) == (45, pytest.approx(0.02), 1)
    assert (settings.value("appearance"), settings.recent()) == ("Dark", [Path(r"C:\Plans\saved.xlsx")])
