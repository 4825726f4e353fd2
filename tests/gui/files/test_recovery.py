import subprocess
import sys

import psutil

from gui.settings import Settings
from io_excel.saved.drafts import Origin, draft_folder, list_drafts, read_draft, write_draft
from io_excel.saved.work import Scenario, Work
from tests.conftest import ROOT
from tests.gui.steps import names, new_scenario
from tests.lotline.books import book


def start(user):
    user.window.start()
    user.wait_idle()


def test_work_is_recovered_after_a_kill_but_not_offered_while_its_window_lives(user, window, workbook):
    doomed = subprocess.Popen([sys.executable, "-m", "tests.gui.files.doomed_window", workbook], cwd=ROOT)
    try:
        user.wait(lambda: list_drafts() or doomed.poll() is not None)
        assert doomed.poll() is None
        start(user)
        assert "recovery" not in window.notices.texts
    finally:
        # On Windows, a virtual environment's python.exe is a launcher, and the window is its child.
        children = psutil.Process(doomed.pid).children() if doomed.poll() is None else []
        for process in (*children, doomed):
            process.kill()
        doomed.wait()
        psutil.wait_procs(children)

    start(user)
    assert "plant.xlsx" in window.notices.texts["recovery"]
    user.click("Recover")
    assert (names(window), window.document.modified, window.document.path) == (["Base", "Rush"], True, workbook)
    assert window.document.current.evaluation.cost == 60
    (draft,) = list_drafts()
    assert len(read_draft(draft)[0].scenarios) == 2


def test_the_draft_goes_when_nothing_is_unsaved(opened, window):
    new_scenario(opened, "Rush")
    opened.wait(list_drafts)
    opened.press("Ctrl+Z")
    opened.wait(lambda: not list_drafts())
    opened.press("Ctrl+Y")
    opened.wait(list_drafts)
    opened.answer("Discard")
    opened.press("Ctrl+Q")
    opened.wait(lambda: not window.isVisible())
    assert not list(draft_folder().iterdir())


def test_a_draft_is_discarded_only_on_a_second_click(user, window):
    write_draft(draft_folder() / "left.draft", Work((Scenario("Base", book()),)), Origin(None, None))
    start(user)
    user.answer("Cancel")
    user.click("Discard")
    assert list_drafts()
    user.wait_idle()
    user.answer("Discard")
    user.click("Discard")
    assert not list_drafts()


def test_a_damaged_draft_is_reported_and_set_aside(user, window):
    write_draft(draft := draft_folder() / "left.draft", Work((Scenario("Base", book()),)), Origin(None, None))
    draft.write_bytes(draft.read_bytes()[:-60])
    start(user)
    user.answer("OK")
    user.click("Recover")
    assert "cannot be read" in user.messages[0]
    assert (draft.with_suffix(".draft.damaged").exists(), window.document.current) == (True, None)


def test_damaged_settings_are_set_aside(qapp, user_folder):
    (user_folder / "window.ini").write_bytes(b"[General]\nformat=1\n" + bytes(40))
    assert "set aside" in Settings().damage_note
    assert (user_folder / "window.ini.damaged").exists()
    assert not Settings().damage_note
