"""A dairy's five files, from the drop to Monday's run lists and on to Tuesday, with every click counted."""

import csv
import re
import shutil
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QApplication

from gui.daily.dialog import UpdateDialog
from gui.data.plant_setup import SetupForm
from gui.floor.erp_dialog import ErpDialog
from gui.floor.notice import NoticePreview
from gui.printing.preview import Preview
from gui.review.dialog import Review
from gui.widgets.date_fields import qt_time
from tests.gui.files.test_several_files import drop_files
from tests.gui.printing.test_printing import pages

WEEK = Path(__file__).parents[1] / "data" / "week"
MOST_CLICKS = 30
UNSEEN = 2
"""The drop, and Save in the system's own file dialog."""


class Clicks(QObject):
    def __init__(self):
        super().__init__()
        self.count = 0

    def eventFilter(self, target, event):
        if event.type() == QEvent.Type.MouseButtonPress and event.spontaneous() and target.isWidgetType():
            self.count += 1
        return False


def test_the_dairy_reaches_mondays_run_lists_in_few_clicks(user, window, tmp_path):
    def settle(review):
        user.fill(set_up, SetupForm)
        user.click("Type it in", review)
        user.click("Dismiss the rest", review)
        user.click("Apply", review)

    def set_up(form):
        assert "CIP every 24 running hours: 120 min" in form.note.text()
        typed = {form.clean_every: "24", form.cleaning_time: "120", form.cleaning_cost: "180", form.added_cost: "60"}
        for field, text in typed.items():
            user.qtbot.mouseClick(field.lineEdit(), Qt.MouseButton.LeftButton)
            user.qtbot.keySequence(field, "Ctrl+A")
            user.qtbot.keyClicks(field, text)
        user.click("Use these", form)

    def save(preview):
        # The preview starts on the next working day, which goes by this PC's clock.
        preview.filter.choose_days(0, 0)
        user.click("Save as PDF", preview)

    files = sorted((WEEK / "monday").iterdir())
    window.solving.options.time_limit.setEditText("3")
    window.solving.options.cores.setValue(1)
    QApplication.instance().installEventFilter(clicks := Clicks())
    try:
        drop_files(user, *files)
        assert set(window.document.current.book.sources) == set(files)
        assert window.notices.texts["unread"].startswith("2 columns and 2 notes of the data are unread")
        user.fill(settle, Review)
        user.qtbot.mouseClick(window.reviewing.button, Qt.MouseButton.LeftButton)
        user.wait_idle()
        user.click("Solve")
        user.wait_idle()
        user.choose_file(pdf := tmp_path / "Monday.pdf")
        user.fill(save, Preview)
        user.click("Print")
    finally:
        QApplication.instance().removeEventFilter(clicks)

    scenario = window.document.current
    assert {line.cleaning[:3] for line in scenario.book.problem.lines} == {(24, 2, 180)}
    matrices = scenario.book.problem.lines[0].changeovers
    timed = matrices.time > 0
    assert matrices.cost[timed] == pytest.approx(95 * matrices.time[timed] + 60)
    assert scenario.evaluation.valid and 7 <= clicks.count <= MOST_CLICKS - UNSEEN
    printed = pages(pdf)
    assert printed and all(re.match(r"Line \d · Mon\w* 28 Dec.*Run list", page) for page in printed)
    assert re.search(r"Earlies 06:00 to 14:00 · break 10:00 to 10:30.* pallets", " ".join(printed))
    assert not any("unread" in page for page in printed)


def test_tuesday_reaches_the_change_notice_and_the_erp_in_ten_clicks(user, window, tmp_path, monkeypatch):
    def break_down(dialog):
        dialog.moment.setDateTime(qt_time(datetime(2026, 12, 28, 10, 40)))
        assert "is the stock of Tue 29 Dec" in dialog.refusal.text() and not dialog.confirm.isEnabled()
        dialog.moment.setDateTime(qt_time(datetime(2026, 12, 29, 10, 40)))
        user.click("Line 2", dialog)
        user.type("08:00")
        user.qtbot.mouseClick(dialog.stop.end.lineEdit(), Qt.MouseButton.LeftButton)
        user.type("14:00")
        user.click("Update", dialog)

    monkeypatch.setattr("lotline.daily.moment.wall_clock", lambda: datetime(2026, 12, 29, 10, 40))
    folder = Path(shutil.copytree(WEEK / "monday", tmp_path / "Pot room"))
    window.solving.options.cores.setValue(1)
    drop_files(user, *sorted(folder.iterdir()))
    user.solve(3)
    for action, name in (("Save", "Work.xlsx"), ("Export", "Plan.xlsx")):
        user.choose_file(folder / name)
        user.trigger(action)
        user.wait_idle()
    subprocess.run([sys.executable, WEEK / "tuesday.py", folder / "Plan.xlsx", folder], check=True)

    QApplication.instance().installEventFilter(clicks := Clicks())
    try:
        user.open(folder / "Work.xlsx")
        user.fill(break_down, UpdateDialog)
        user.click("Update")
        user.wait_idle()
        user.choose_file(pdf := tmp_path / "Notice.pdf")
        user.fill(lambda preview: user.click("Save as PDF", preview), NoticePreview)
        user.click("Change notice…")
        user.wait_idle()
        user.choose_file(runs := tmp_path / "Runs.csv")
        user.fill(lambda dialog: user.click("Export…", dialog), ErpDialog)
        user.click("ERP file…")
        user.wait_idle()
    finally:
        QApplication.instance().removeEventFilter(clicks)

    # Unseen here is the click on the saved work. Enter accepts the names that the system's file dialogs propose.
    assert clicks.count + 1 <= 10
    scenario = window.document.current
    assert scenario.evaluation.valid and "4501301" in {order.number for order in scenario.book.problem.orders}
    assert "The line is down from Tue 29 Dec 08:00 to Tue 29 Dec 14:00" in next(
        p for p in pages(pdf) if p[:6] == "Line 2"
    )
    with runs.open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert min(row["Start"] for row in rows) >= "2026-12-29 10:40" and rows[0]["Product"].startswith("0")
    assert min(row["Start"] for row in rows if row["Line"] == "Line 2") >= "2026-12-29 14:00"
