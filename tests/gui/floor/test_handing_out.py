import openpyxl
from PySide6.QtWidgets import QMessageBox

from gui.floor.erp_dialog import ErpDialog
from gui.floor.notice import NoticePreview
from gui.printing.preview import Preview
from io_excel import read_book
from io_excel.saved import drafts
from io_excel.saved.erp_form import FIXED_TEXT
from lotline.editing import edits
from solver.reporting.run_ids import run_ids
from tests.gui.printing.test_printing import pages, printer  # noqa: F401


def change(window, edit, *arguments):
    scenario = window.document.current
    window.document.set_plan("Edit", edit(scenario.book.problem, scenario.plan, *arguments).plan)


def add_run(window):
    change(window, edits.add_run, 1, 1, 4, window.document.current.book.problem.period_edges[0])


def ids(window):
    return sorted(run_ids(window.document.current.evaluation).values())


def send(user, action, kind, button, path=None, first=lambda dialog: None):
    def act(dialog):
        first(dialog)
        user.click(button, dialog)

    if path:
        user.choose_file(path)
    user.fill(act, kind)
    user.trigger(action)
    user.wait_idle()


def all_days(preview):
    preview.filter.choose_days(0, 2)


def test_an_id_is_not_used_again_after_undo_in_another_scenario_or_after_reopening(window, user, planned, tmp_path):
    document = window.document
    add_run(window)
    document.undo_stack.undo()
    document.add_scenario("Copy", document.current)
    add_run(window)
    assert ids(window) == [1, 2, 3, 5]
    document.select(0)
    user.choose_file(tmp_path / "export.xlsx")
    user.trigger("Export")
    user.wait_idle()
    assert read_book(tmp_path / "export.xlsx").plan.ids.last == 5
    user.choose_file(work := tmp_path / "work.xlsx")
    user.trigger("Save as")
    user.wait_idle()
    user.open(planned)
    user.open(work)
    add_run(window)
    assert ids(window) == [1, 2, 3, 6]


def test_issued_lists_outlast_undo_and_a_notice_tells_each_line_once(window, user, planned, tmp_path):
    document = window.document
    send(user, "Issue to the floor", Preview, "Save as PDF", lists := tmp_path / "lists.pdf", all_days)
    assert all("Version 1, issued" in page for page in pages(lists))
    assert document.modified and document.unsaved == ["Issue version 1 to the floor"]
    user.wait(drafts.list_drafts)
    user.wait_idle()
    assert drafts.read_draft(drafts.list_drafts()[0])[0].issued == document.issued

    change(window, edits.set_quantity, 0, 1, 14)
    send(user, "Change notice", NoticePreview, "Cancel")
    assert document.issued.version == 1
    send(user, "Change notice", NoticePreview, "Save as PDF", notice := tmp_path / "notice.pdf")
    east, west = pages(notice)
    assert "Version 2" in east and "4 more 2 B Tue 5 Jan 10 Tue 5 Jan 14" in east
    assert "No change" in west

    document.undo_stack.undo()
    send(user, "Change notice", NoticePreview, "Save for Excel", notice := tmp_path / "notice.xlsx")
    _, east, west = openpyxl.load_workbook(notice).active.values
    assert (east[:4], east[-1], west[:2]) == (("East", "4 less", 2, "B"), "Version 3", ("West", "No change"))


def test_printed_lists_are_issued_unless_they_are_a_draft_or_no_file_got_them(window, user, planned, tmp_path):
    def draft(preview):
        preview.issues.setChecked(False)

    send(user, "Print", Preview, "Save as PDF", tmp_path / "draft.pdf", draft)
    assert "Draft, not issued" in pages(tmp_path / "draft.pdf")[0]
    send(user, "Print", Preview, "Save as PDF")
    send(user, "Print", Preview, "Save for Excel", planned, lambda _: user.answer("Cancel"))
    assert "never overwrites" in user.messages[-1]
    assert (window.document.issued, window.document.modified) == (None, False)
    send(user, "Print", Preview, "Save for Excel", tmp_path / "lists.xlsx")
    assert window.document.issued.version == 1


def test_only_the_pages_that_were_printed_are_issued(window, user, planned, printer):  # noqa: F811
    printer.append(lambda device: device.setFromTo(2, 2))
    send(user, "Issue to the floor", Preview, "Print", first=all_days)
    issued, edges = window.document.issued, window.document.current.book.problem.period_edges
    assert ([part.id for part in issued.parts], issued.spans) == ([2], (("East", edges[1], edges[3]),))


def test_a_plan_with_broken_rules_goes_nowhere_unawares(window, user, planned, tmp_path):
    send(user, "Layout of the ERP file", ErpDialog, "Keep the layout")
    change(window, edits.set_quantity, 0, 0, 1)
    for action in ("Issue to the floor", "ERP file"):
        send(user, action, QMessageBox, "Cancel")
        assert "rule" in user.messages[-1]
    user.answer("Print anyway")
    send(user, "Print", Preview, "Save as PDF", tmp_path / "broken.pdf")
    assert window.document.issued is None


def test_with_nothing_issued_the_notice_offers_to_issue(window, user, planned):
    send(user, "Change notice", QMessageBox, "Cancel")
    assert "No run lists have been issued" in user.messages[-1]


def test_the_erp_layout_is_chosen_once_and_kept_with_the_work_and_the_pc(window, user, planned, tmp_path):
    def choose(dialog):
        for _ in range(6):
            dialog.columns.setCurrentCell(1, 1)
            user.click("Remove", dialog)
        dialog.columns.add(FIXED_TEXT)
        user.type("0100")
        user.click("Move up", dialog)
        dialog.choices["separator"].setCurrentText("Semicolon")
        dialog.days.setValue(1)
        assert dialog.text.toPlainText().splitlines()[0] == "ID;Plant;End"

    send(user, "ERP file", ErpDialog, "Export", first_file := tmp_path / "first.csv", choose)
    assert first_file.read_text().splitlines()[1:] == ["1;0100;2027-01-04 10:00:00"]
    form, shown = window.document.erp_form, []
    user.choose_file(work := tmp_path / "work.xlsx")
    user.trigger("Save as")
    user.wait_idle()
    user.open(planned)
    send(user, "ERP file", ErpDialog, "Cancel", first=lambda dialog: shown.append(dialog.form))
    assert shown == [form] and window.document.erp_form is None
    user.open(work)
    user.choose_file(second := tmp_path / "second.csv")
    user.trigger("ERP file")
    user.wait_idle()
    assert second.read_bytes() == first_file.read_bytes() and not window.document.modified
