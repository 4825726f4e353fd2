from dataclasses import replace

import openpyxl

from io_excel import InputError
from io_excel.saved.seal import intact_seal
from tests.gui.steps import names, new_scenario
from tests.io_excel.export.books import edit
from tests.io_excel.saved.test_windows_troubles import hold
from tests.lotline.books import tables


def save(user, *paths):
    for path in paths:
        user.choose_file(path)
    user.press("Ctrl+S")
    user.wait_idle()


def test_save_asks_for_a_name_once_and_the_work_opens_whole(opened, window, workbook, tmp_path):
    original = workbook.read_bytes()
    save(opened, path := tmp_path / "work.xlsx")
    new_scenario(opened, "Rush")
    save(opened)
    assert (window.document.modified, window.document.path) == (False, path)
    plan = window.document.current.plan
    opened.open(workbook)
    opened.open(path)
    assert (names(window), window.document.index, window.document.current.plan) == (["Base", "Rush"], 1, plan)
    assert workbook.read_bytes() == original

    new_scenario(opened, "Third")
    save(opened)
    assert not window.document.modified


def test_the_users_own_workbook_is_never_replaced(opened, window, workbook, tmp_path):
    original = workbook.read_bytes()
    opened.answer("Choose another name")
    save(opened, workbook, tmp_path / "work.xlsx")
    assert workbook.read_bytes() == original
    assert window.document.path == tmp_path / "work.xlsx"


def test_a_saved_file_that_was_changed_in_excel_is_not_replaced(opened, window, tmp_path):
    save(opened, path := tmp_path / "work.xlsx")
    workbook = openpyxl.load_workbook(path)
    workbook["Demand"]["B2"] = 14
    workbook.save(path)
    changed = path.read_bytes()
    new_scenario(opened, "Rush")
    opened.answer("Cancel")
    save(opened)
    assert "has changed since" in opened.messages[0]
    assert (path.read_bytes(), window.document.modified) == (changed, True)


def test_edits_that_still_have_faults_are_saved_too(opened, window, tmp_path):
    faulty = tables(Demand=[("Product", "W1", "W2", "W3"), ("Typo", 1, 2, 3)])
    window.document.replace_current("Edit", replace(window.document.current, draft=InputError((), faulty)))
    save(opened, path := tmp_path / "work.xlsx")
    opened.open(path)
    assert "Typo" in str(window.document.current.draft)


def test_closing_offers_to_save(opened, window, tmp_path):
    new_scenario(opened, "Rush")
    opened.answer("Save")
    opened.choose_file(path := tmp_path / "work.xlsx")
    opened.press("Ctrl+Q")
    opened.wait(lambda: not window.isVisible())
    assert path.exists()


def test_replace_is_offered_for_saved_work_that_was_changed(opened, window, tmp_path):
    save(opened, path := tmp_path / "work.xlsx")
    edit(path, "Demand", B2=14)
    new_scenario(opened, "Rush")
    opened.answer("Replace")
    save(opened)
    assert not window.document.modified
    assert intact_seal(path)


def test_a_busy_file_offers_retry_when_it_is_opened(opened, window, tmp_path, monkeypatch):
    save(opened, path := tmp_path / "work.xlsx")
    path = path.rename(tmp_path / "held.xlsx")
    hold(monkeypatch, path)
    opened.answer("Retry")
    opened.answer("Cancel")
    opened.open(path)
    opened.wait(lambda: len(opened.messages) == 2)
    assert all("held by another program" in message for message in opened.messages)
