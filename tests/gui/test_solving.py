import threading

import psutil
import pytest
from PySide6.QtCore import Qt

import resources
from gui.solve import solving
from gui.solve.options import TimeLimit
from io_excel import read_book
from solver import Progress, evaluate
from tests.gui import plants
from tests.gui.plants import figure, runs


@pytest.fixture
def endless_solve(monkeypatch):
    """Reports the starting plan without its last line's runs, then waits for Stop."""

    def solve(standby, problem, options, on_progress, stop, start):
        found = evaluate(problem, type(start)((start.runs[0], ()), start.external))
        on_progress(Progress(seconds=1, evaluation=found, bound=30))
        assert stop.wait(60)
        return solving.Result(seconds=2, evaluation=found, bound=30, status="stopped", method="best")

    monkeypatch.setattr(solving, "solve_with", solve)


def test_open_solve_stop_export_and_reopen(window, user, qtbot, tmp_path):
    children = set(psutil.Process().children())
    examples = window.start_page.examples
    qtbot.mouseClick(
        examples.viewport(), Qt.MouseButton.LeftButton, pos=examples.visualItemRect(examples.item(0)).center()
    )
    user.wait_idle()
    assert window.document.path == resources.examples()[0].path
    assert window.data_view.isVisible()

    window.solving.options.cores.setValue(1)
    window.solving.options.time_limit.setEditText("10 min")
    user.click("Solve")
    timeline = window.plan_view.timeline
    user.wait(lambda: timeline.bars and timeline.bars.runs)
    assert timeline.isVisible()
    assert figure(window, "cost").note == "best so far"
    assert not window.toolbar.actions()[-1].isEnabled()  # Export
    user.click("Stop")
    user.wait_idle()
    solved = window.document.current
    assert (solved.result.status, solved.evaluation.valid) == ("stopped", True)
    assert timeline.bars.evaluation is solved.evaluation
    assert window.plan_view.side.search.samples[-1].cost == solved.evaluation.cost
    assert window.isWindowModified()
    started = set(psutil.Process().children()) - children
    assert not [child for child in started if "resource_tracker" not in " ".join(child.cmdline())]

    user.choose_file(tmp_path / "out")
    user.click("Export")
    user.wait_idle()
    assert not window.isWindowModified()
    user.open(tmp_path / "out.xlsx")
    assert timeline.isVisible()
    assert window.document.current is not solved
    assert window.document.current.evaluation.cost == pytest.approx(solved.evaluation.cost)
    assert window.settings.recent() == [tmp_path / "out.xlsx"]


def test_a_lock_is_kept_and_the_gap_says_so(window, user, planned):
    # B on day 1 is held for a day, which no free plan would do.
    user.press("Right")
    user.press("Right")
    user.press("Alt+Left")
    user.press("Ctrl+L")
    user.solve(30)
    (locked,) = [(run.product, lot) for run in window.document.current.plan.runs[0] for lot in run.lots if lot.locked]
    assert (locked[0], locked[1].period, locked[1].quantity) == (1, 0, 10)
    assert figure(window, "cost").value == "30"
    assert "locks" in figure(window, "gap").note + figure(window, "gap").method


def test_locks_that_cannot_hold_are_named_and_the_plan_stays(window, user, tmp_path):
    schedule = [["Line", "Period", "Product", "Quantity", "Locked"], ["East", plants.DAYS[0], "A", 30, "yes"]]
    user.open(plants.write(tmp_path / "plant.xlsx", Schedule=schedule))
    before = runs(window)
    user.answer("OK")
    user.solve(30)
    assert "East" in user.messages[-1]
    assert runs(window) == before
    assert window.solving.button.text().strip() == "Solve"


def test_the_two_phase_method_shows_cost_against_k_and_no_bound(window, user, qtbot, tmp_path):
    user.open(
        plants.write(tmp_path / "one line.xlsx", Capacity=plants.sheets()["Capacity"][:2], Rates=None, Schedule=None)
    )
    options = window.solving.options
    user.click("Options")
    assert not options.batch_count.isVisible()
    qtbot.keyClick(options.method, Qt.Key.Key_Down)
    assert options.batch_count.isVisible()
    options.batch_count.setValue(3)
    qtbot.keyClick(options.panel, Qt.Key.Key_Escape)
    user.solve(60)
    side, result = window.plan_view.side, window.document.current.result
    assert result.method == "two-phase"
    assert side.batches.isVisible()
    assert 1 <= len(side.batches.trials) <= 3
    assert "phase-one gap" in side.summary.text()
    assert figure(window, "gap").note == "no bound is proven"


def test_a_thesis_method_says_what_it_cannot_take(window, user, planned):
    window.solving.options.method.setCurrentIndex(2)
    user.answer("OK")
    user.solve()
    assert "best" in user.messages[-1]


def test_the_view_follows_the_solve_and_nothing_can_be_edited(window, user, planned, endless_solve):
    user.press("F5")
    user.wait(lambda: figure(window, "late").value == "10")
    # The changeover and ten of C a day late come to 120, which is 90 above the bound.
    assert figure(window, "gap")[:2] == ("75.0 %", "at most 90 to save")
    user.press("Right")
    user.press("Del")
    user.press("Esc")
    user.wait_idle()
    assert runs(window) == [plants.AS_STORED[0], []]
    user.press("Ctrl+Z")
    assert runs(window) == plants.AS_STORED


def test_closing_during_a_solve_asks_first(window, user, planned, endless_solve):
    user.press("F5")
    user.answer("Cancel")
    window.close()
    user.wait(lambda: not user.replies and not window.isWindowModified() and user.messages)
    assert window.isVisible() and window.solving.running
    user.answer("Stop solving")
    user.answer("Discard")
    window.close()
    user.wait(lambda: not window.isVisible())
    assert not window.solving.running


def test_a_solve_that_fails_keeps_its_best_plan(window, user, qtbot, planned, monkeypatch):
    threads = []

    def solve(standby, problem, options, on_progress, stop, start):
        threads.append(threading.current_thread())
        on_progress(Progress(seconds=1, evaluation=evaluate(problem, type(start)(((), ()), start.external))))
        raise RuntimeError("broken")

    monkeypatch.setattr(solving, "solve_with", solve)
    with qtbot.captureExceptions() as raised:
        user.solve()
    assert [str(error) for _, error, _ in raised] == ["broken"]
    assert threads[0] is not threading.main_thread()
    assert runs(window) == [[], []]
    assert not window.document.solving


@pytest.mark.parametrize(("typed", "seconds"), [("45", 45), ("2.5 min", 150), ("1h", 3600), ("0", 1), ("soon", 60)])
def test_a_time_limit_can_be_typed(qtbot, typed, seconds):
    field = TimeLimit(60)
    qtbot.addWidget(field)
    field.lineEdit().selectAll()
    qtbot.keyClicks(field, typed)
    assert field.seconds() == seconds


def test_an_export_holds_the_edit(window, user, planned, tmp_path):
    user.press("Right")
    user.press("Ctrl+L")
    user.choose_file(tmp_path / "out.xlsx")
    user.press("Ctrl+E")
    user.wait_idle()
    assert read_book(tmp_path / "out.xlsx").plan.runs[0][0].lots[0].locked
