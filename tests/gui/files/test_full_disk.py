"""The window with no room on a disk."""

import logging
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QMessageBox

from gui import errors
from io_excel import read_book
from io_excel.saved.drafts import Origin, draft_folder, list_drafts, write_draft
from io_excel.saved.work import Scenario, Work
from tests.full_disk import fill, fill_temporary_folders
from tests.gui.steps import new_scenario
from tests.lotline.books import book


@pytest.mark.parametrize("keys", ["Ctrl+S", "Ctrl+E"])
def test_saving_and_exporting_can_be_retried_and_need_no_temporary_folder(opened, window, tmp_path, monkeypatch, keys):
    fill_temporary_folders(monkeypatch)
    full = fill(monkeypatch, tmp_path)

    def make_room(box):
        full.clear()
        opened.click("Retry", box)

    opened.fill(make_room, QMessageBox)
    opened.choose_file(path := tmp_path / "kept.xlsx")
    opened.press(keys)
    opened.wait(path.exists)
    opened.wait_idle()
    assert f"too full for {path}" in opened.messages[0]
    assert read_book(path).plan == window.document.current.plan


def test_a_draft_with_no_room_is_told_of_and_can_be_retried(opened, window, user_folder, monkeypatch):
    full = fill(monkeypatch, user_folder)
    new_scenario(opened, "Rush")
    opened.wait(lambda: "unsafe" in window.notices.texts)
    assert window.notices.texts["unsafe"].endswith(f"{draft_folder()} cannot be written: No space left on device.")
    full.clear()
    opened.wait_idle()
    opened.click("Retry")
    opened.wait_idle()
    assert list_drafts() and "unsafe" not in window.notices.texts


@pytest.mark.parametrize("stale_lock", [False, True])
def test_a_crash_s_draft_is_offered_though_no_lock_can_be_written(user, window, stale_lock):
    resource = pytest.importorskip("resource")
    write_draft(draft := draft_folder() / "left.draft", Work((Scenario("Base", book()),)), Origin(None, None))
    if stale_lock:
        with subprocess.Popen([sys.executable, "-c", ""]) as gone:
            draft.with_suffix(".lock").write_text(f"{gone.pid}\npython\n\n")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        window.start()
        user.wait_idle()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "Unsaved work was kept" in window.notices.texts["recovery"]


def test_an_error_is_shown_though_the_log_has_no_room(user, window, user_folder, monkeypatch):
    fill(monkeypatch, user_folder)
    user.answer("OK")
    errors.ErrorReporter(window).report(KeyError, KeyError("Sauce"), None)
    user.wait(lambda: user.messages)
    assert "The log could not be written" in user.messages[0]


def test_the_log_takes_the_solver_s_warnings_and_keeps_to_two_files(user_folder, monkeypatch):
    monkeypatch.setattr(errors, "_LARGEST_LOG", 10)
    for word in ("first", "second", "third"):
        errors.LogHandler().handle(logging.makeLogRecord({"msg": "The %s", "args": (word,)}))
    logs = {path.name: path.read_text().split()[-1] for path in user_folder.iterdir()}
    assert logs == {"lotline.log": "third", "lotline.log.1": "second"}
