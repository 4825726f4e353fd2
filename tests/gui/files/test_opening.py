import csv
import re
import subprocess
import sys

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QTextDocument
from PySide6.QtWidgets import QApplication, QDialog, QTextBrowser

from gui.errors import ErrorReporter, log_path
from gui.files import exporting
from io_excel.export import TargetBusyError
from tests.conftest import ROOT
from tests.gui import plants
from tests.gui.plants import AS_STORED, figure, runs
from tests.gui.steps import SCHEDULE, write_sheets
from tests.lotline.books import tables


def edit(user):
    user.press("Right")
    user.press("Del")


def test_the_window_opens_without_the_solver_libraries():
    script = """
import sys
from PySide6.QtCore import QTimer
import gui
from gui import application

def look_and_close(window, helpers):
    slow = {"ortools", "numba", "openpyxl", "io_excel.reading.words", "tomllib"}
    print(window.isVisible(), sorted(slow & set(sys.modules)))
    QTimer.singleShot(0, window.close)

application._warm_up = look_and_close
sys.exit(gui.run())
"""
    ended = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert (ended.returncode, ended.stdout.strip()) == (0, "True []"), ended.stderr


def test_the_guide_opens_with_all_its_pictures(window, user):
    user.press("F1")
    browser = window.findChild(QTextBrowser)
    pictures = re.findall(r"images/[\w-]+\.png", browser.toMarkdown())
    kind = QTextDocument.ResourceType.ImageResource.value
    assert pictures
    assert not [name for name in pictures if browser.loadResource(kind, QUrl(name)).isNull()]


def test_a_file_that_is_no_workbook_leaves_the_open_plan_alone(window, user, planned, tmp_path):
    user.answer("OK")
    user.open(tmp_path / "missing.xlsx")
    assert "missing.xlsx" in user.messages[-1]
    assert runs(window) == AS_STORED


def test_faults_lead_to_their_cells_and_reload_takes_the_mended_file(window, user, tmp_path):
    tables = plants.sheets()
    tables["Demand"][2][2] = "#N/A"
    tables["Capacity"][1][3] = -5
    user.open(path := plants.write(tmp_path / "faulty.xlsx", tables))
    browser = window.refused_page.browser
    assert browser.isVisible() and window.document.current is None
    seen = set()
    for _ in range(2):
        seen.add((browser.page, browser.grid.currentIndex().row(), browser.grid.currentIndex().column()))
        user.press("Down")
    assert seen == {("Demand", 1, 2), ("Capacity", 0, 3)}
    plants.write(path)
    user.click("Reload", window.refused_page)
    user.wait_idle()
    assert window.plan_view.isVisible()
    assert runs(window) == AS_STORED


def test_solve_does_not_act_on_work_that_a_refused_file_hides(window, user, planned, tmp_path):
    user.open(plants.write(tmp_path / "faulty.xlsx", Rates=[["Line", "Product", "Min lot"], ["East", "A", -1]]))
    assert window.refused_page.isVisible()
    assert not window.solving.button.isEnabled()
    user.click("Back")
    assert window.solving.button.isEnabled()
    assert runs(window) == AS_STORED


def test_the_assistant_comes_when_it_can_help(window, user, tmp_path):
    user.fill(QDialog.reject)
    user.open(plants.write(tmp_path / "no capacity.xlsx", Capacity=None, Schedule=None))
    assert not user.replies
    assert window.refused_page.isVisible()


def test_a_dropped_folder_of_csv_files_opens(window, user, tmp_path):
    for name, rows in plants.sheets().items():
        with (tmp_path / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(str(tmp_path))])
    rest = (Qt.DropAction.CopyAction, dragged, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(window, QDragEnterEvent(QPoint(9, 9), *rest))
    QApplication.sendEvent(window, QDropEvent(QPointF(9, 9), *rest))
    user.wait(lambda: window.document.current)
    assert window.document.current.book.problem.demand.sum() == 30


def test_a_new_workbook_from_the_template_opens_and_is_listed_as_recent(window, user, tmp_path):
    user.choose_file(tmp_path / "mine.xlsx")
    user.trigger("New from template")
    user.wait_idle()
    assert window.document.path == tmp_path / "mine.xlsx"
    user.press("Ctrl+0")
    assert window.start_page.recent.item(0).text() == "mine.xlsx"


def test_a_change_on_disk_is_offered_and_keeps_the_edited_plan(window, user, planned):
    edit(user)
    edited = runs(window)
    tables = plants.sheets()
    tables["Demand"][1][1] = None
    plants.write(planned, tables)
    user.wait(lambda: "source" in window.notices.texts)
    user.click("Reload", window.notices)
    user.wait_idle()
    assert (runs(window), figure(window, "cost").value) == (edited, "0")
    user.press("Ctrl+Z")
    assert figure(window, "cost").value == "300"


def test_reload_takes_a_plan_that_was_changed_in_the_file(window, user, planned):
    plants.write(planned, Schedule=plants.sheets()["Schedule"][:3])
    user.press("Ctrl+R")
    user.wait_idle()
    assert runs(window) == [AS_STORED[0], []]
    assert not window.isWindowModified()


def test_unsaved_work_is_not_dropped_without_asking(window, user, planned, tmp_path):
    edit(user)
    user.answer("Cancel")
    user.open(plants.write(tmp_path / "other.xlsx"))
    assert window.document.path == planned
    user.answer("Save")
    user.choose_file(tmp_path / "kept.xlsx")
    window.close()
    user.wait(lambda: not window.isVisible())
    assert (tmp_path / "kept.xlsx").exists()


def test_export_never_writes_to_the_input(user, planned, tmp_path):
    before = planned.read_bytes()
    user.choose_file(planned)
    user.answer("Save as")
    user.choose_file(tmp_path / "out.xlsx")
    user.press("Ctrl+E")
    user.wait_idle()
    assert planned.read_bytes() == before
    assert (tmp_path / "out.xlsx").exists()


def test_a_target_that_is_open_in_excel_can_be_retried(user, planned, tmp_path, monkeypatch):
    def busy_once(*_):
        monkeypatch.setattr(exporting, "plan_bytes", plan_bytes)
        raise TargetBusyError("out.xlsx is open in another program.")

    plan_bytes = exporting.plan_bytes
    monkeypatch.setattr(exporting, "plan_bytes", busy_once)
    user.choose_file(tmp_path / "out.xlsx")
    user.answer("Retry")
    user.press("Ctrl+E")
    user.wait_idle()
    assert (tmp_path / "out.xlsx").exists()


def test_an_unexpected_error_is_shown_and_logged_and_the_plan_survives(window, user, planned, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    ErrorReporter(window).install()
    user.answer("OK")
    window.tasks.start("Dividing…", lambda worker: 1 / 0, print)
    user.wait(lambda: user.messages and QApplication.activeModalWidget() is None)
    assert str(log_path()) in user.messages[-1]
    assert "ZeroDivisionError" in log_path().read_text(encoding="utf-8")
    assert runs(window) == AS_STORED


def test_a_plan_that_breaks_a_rule_opens_on_that_rule(user, tmp_path):
    sheets = {name: [table.headers, *table.rows] for name, table in tables().items()}
    user.open(write_sheets(tmp_path / "full.xlsx", **sheets, Schedule=[SCHEDULE, ("Filler", "W1", "A", 99)]))
    listed = user.window.plan_view.breaches.list
    assert listed.isVisible() and "Filler" in listed.item(0).text()
