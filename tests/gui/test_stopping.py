"""No job outlasts Stop or Close, whether or not it watches for them. The jobs here would never end by themselves."""

import subprocess
import sys
import threading
from pathlib import Path

import pytest

from solver import Progress, evaluate
from solver.scheduling.supply import empty_plan


@pytest.fixture
def begun():
    return threading.Event()


@pytest.fixture
def endless(begun):
    def job(*_, **__):
        begun.set()
        while True:
            try:
                sum(range(1000))
            except Exception:
                continue

    return job


def test_stop_ends_ask_why_while_it_looks_for_causes(opened, endless, begun, monkeypatch):
    monkeypatch.setattr("gui.plan.why.find_causes", endless)
    why = opened.window.why
    opened.trigger("Ask why")
    opened.wait(begun.is_set)
    opened.click("Stop", why)
    opened.wait_idle()
    assert why.listing.empty.text() == "Stopped before the causes were found."
    assert why.status.text().startswith("Stopped")


def test_closing_ends_any_job(opened, endless, begun):
    worker = opened.window.tasks.start("Reading…", endless, pytest.fail)
    opened.wait(begun.is_set)
    assert opened.window.close() and worker.isFinished()


def test_closing_waits_for_an_export(opened, begun, monkeypatch, tmp_path):
    go_on = threading.Event()

    def slow_write(*_):
        begun.set()
        go_on.wait()
        return b"whole"

    monkeypatch.setattr("gui.files.exporting.plan_bytes", slow_write)
    opened.choose_file(tmp_path / "plan.xlsx")
    opened.press("Ctrl+E")
    opened.wait(begun.is_set)
    stays = not opened.window.close()
    go_on.set()
    opened.wait(lambda: not opened.window.isVisible())
    assert stays and (tmp_path / "plan.xlsx").read_text() == "whole"


def test_a_solve_that_is_slow_to_stop_still_hands_in_its_best_plan(opened, endless, begun, monkeypatch):
    problem = opened.window.document.current.book.problem
    found = evaluate(problem, empty_plan(problem))

    def solve(standby, problem, options, on_progress, stop, start):
        on_progress(Progress(seconds=1, evaluation=found))
        endless()

    monkeypatch.setattr("gui.solve.solving.solve_with", solve)
    opened.press("F5")
    opened.wait(begun.is_set)
    opened.press("Esc")
    opened.wait_idle()
    current = opened.window.document.current
    assert (current.plan, current.result.status) == (found.plan, "stopped")


def test_a_finished_job_leaves_the_profiler_working():
    script = (
        "import cProfile; from gui.workers import Worker; worker = Worker('', id, None); worker.start(); "
        "worker.wait(); cProfile.Profile().runcall(lambda: None)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120, cwd=Path(__file__).parents[2])
