"""The review of unread data, from the main window and from the import assistant."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from gui.assistant.dialog import Assistant
from gui.review.dialog import Review
from io_excel import read_book
from io_excel.saved.drafts import Origin, read_draft, write_draft
from lotline.editing.cells import with_setting
from tests.gui.printing.test_printing import confirm, pages
from tests.gui.steps import SCHEDULE, new_scenario
from tests.gui.test_assistant import Planner
from tests.io_excel.export.books import rows_of
from tests.io_excel.reading import sheets
from tests.io_excel.reading.sheets import WEEKS, plant

PRODUCTS = [
    ["Product", "Time per unit", "Holding cost", "<b>Zork</b>", "Quux", "Stock at dawn zz"],
    ["A", 0.5, 1, "<i>x</i>", 3, 7],
    ["B", 0.25, 2, "y", 4, 2],
]
ZORK, QUUX, STOCK = PRODUCTS[0][3:]


def write(path, **changes):
    runs = [[*SCHEDULE, "Locked"], ["Filler", WEEKS[0], "A", 60, "yes"], ["Filler", WEEKS[0], "B", 20, None]]
    return sheets.xlsx(path, plant(**{"Products": PRODUCTS, "Schedule": runs, **changes}))


@pytest.fixture
def path(user, tmp_path):
    user.open(path := write(tmp_path / "week 1.xlsx"))
    assert unread(user) == {ZORK, QUUX, STOCK}
    return path


def unread(user):
    return {each.column or each.sheet for each in user.window.document.current.book.unread}


class Reviewer:
    def __init__(self, user, dialog):
        self.user, self.dialog = user, dialog
        self.wait()

    def wait(self):
        self.user.wait(lambda: not self.dialog.tasks.running)

    def entry(self, name):
        return next(each for each in self.dialog.entries.values() if name == (each.unread.column or each.unread.sheet))

    def click(self, text, name=None):
        self.user.click(text, self.entry(name) if name else self.dialog)
        self.wait()

    def map(self, name, option):
        chooser = self.entry(name).chooser
        chooser.showPopup()
        chooser.view().setCurrentIndex(chooser.model().index(chooser.findText(option), 0))
        self.user.qtbot.keyClick(chooser.view(), Qt.Key.Key_Return)
        self.wait()


def review(user, work, *answers):
    user.fill(lambda dialog: work(Reviewer(user, dialog)), Review)
    for answer in answers:
        user.answer(answer)
    user.qtbot.mouseClick(user.window.reviewing.button, Qt.MouseButton.LeftButton)
    user.wait_idle()


def dismiss_all(reviewer):
    reviewer.click("Dismiss the rest")
    reviewer.click("Apply")


def map_the_stock(reviewer):
    reviewer.map(STOCK, "Opening stock")
    reviewer.click("Apply")


def test_a_plant_with_nothing_unread_sees_none_of_it(opened, window):
    assert not window.reviewing.button.isVisible() and "unread" not in window.notices.texts
    assert not any("nread" in action.text() for action in window.menus["file"].actions() if action.isVisible())


@pytest.mark.parametrize("width", [860, 1040])
def test_the_button_stays_clear_of_all_seven_tabs(user, window, path, width):
    for view in (window.orders, window.shifts):
        window.offer_view(view, True)
    window.resize(width, 440)
    user.wait(lambda: window.centralWidget().width() == width)
    user.wait_idle()
    assert window._tabs.x() + window._tabs.tabRect(6).right() < window.reviewing.button.x()


def test_the_riskiest_comes_first_with_its_samples_as_plain_text(user, window, path):
    def look(reviewer):
        entries = sorted(reviewer.dialog.entries.values(), key=lambda each: each.y())
        risks = [each.unread.risk for each in entries]
        assert risks == sorted(risks, reverse=True) and entries[-1].unread.column == ZORK
        assert entries[-1].samples.text() == "<i>x</i> · y" and "&lt;i&gt;" in entries[-1].samples.toolTip()
        labels = [each for each in entries[-1].findChildren(QLabel) if each.text()]
        assert {each.textFormat() for each in labels} == {Qt.TextFormat.PlainText}
        reviewer.click("Dismiss the rest")
        reviewer.click("Cancel")

    assert window.reviewing.button.text() == " Unread data: 3"
    review(user, look)
    assert len(unread(user)) == len(read_book(path).unread) == 3


def test_dismissing_keeps_edits_and_plans_and_is_remembered_and_undone(user, window, path, tmp_path):
    new_scenario(user, "Other")
    window.data_view.editor.apply("Edit", with_setting(window.document.current.tables, "Storage limit", 500))
    before = window.document.current
    assert len(unread(user)) == 3
    review(user, dismiss_all)
    after = window.document.current
    assert (after.evaluation, after.tables) == (before.evaluation, before.tables)
    assert not any(each.book.unread for each in window.document.scenarios) and not window.reviewing.button.isVisible()
    assert not read_book(write(tmp_path / "week 2.xlsx")).unread
    user.press("Ctrl+Z")
    assert window.document.current is before and window.reviewing.button.isVisible()


def test_what_was_dismissed_last_week_can_be_brought_back(user, window, path):
    def dismiss(reviewer):
        for name in (QUUX, ZORK):
            reviewer.click("Dismiss", name)
        reviewer.click("Bring back", ZORK)
        reviewer.click("Apply")

    def bring_back(reviewer):
        reviewer.click("Bring back", QUUX)
        reviewer.click("Apply")

    review(user, dismiss)
    assert not window.document.modified
    user.open(path)
    assert unread(user) == {ZORK, STOCK}
    review(user, bring_back)
    assert len(unread(user)) == len(read_book(path).unread) == 3


def test_a_mapping_keeps_the_plan_and_its_lock_and_is_remembered_and_undone(user, window, path, tmp_path):
    before = window.document.current
    review(user, map_the_stock)
    after = window.document.current
    assert after.book.problem.opening_stock.tolist() == [7, 2] and unread(user) == {ZORK, QUUX}
    assert after.plan.runs == before.plan.runs and after.plan.runs[0][0].lots[0].locked
    assert read_book(write(tmp_path / "week 2.xlsx")).problem.opening_stock.tolist() == [7, 2]
    user.press("Ctrl+Z")
    assert window.document.current is before


def test_a_mapping_keeps_the_planners_edits(user, window, path):
    window.data_view.editor.apply("Edit", with_setting(window.document.current.tables, "Storage limit", 500))
    review(user, map_the_stock)
    problem = window.document.current.book.problem
    assert (problem.storage_limit, problem.opening_stock.tolist()) == (500, [7, 2])


def test_a_mapping_that_cannot_be_read_shows_its_fault_and_loses_nothing(user, window, path):
    def work(reviewer):
        reviewer.click("Dismiss", QUUX)
        reviewer.map(ZORK, "Min lot")
        assert "Products!D2" in reviewer.dialog.faults.toPlainText()
        reviewer.click("Apply")
        assert reviewer.dialog.isVisible()
        reviewer.click("Take back", ZORK)
        assert not reviewer.dialog.faults.isVisible()
        reviewer.click("Apply")

    review(user, work)
    assert unread(user) == {ZORK, STOCK} and len(read_book(path).unread) == 2


def test_a_mapping_that_raises_a_question_goes_on_in_the_assistant(user, window, tmp_path):
    def work(reviewer):
        reviewer.map("Zork", "Downtime")
        user.fill(assist, Assistant)
        user.click("Go on in the import assistant", reviewer.dialog)

    def assist(dialog):
        planner = Planner(user, dialog)
        planner.select("Zork")
        for letter, name in zip("ABC", ("Line", "Start", "End"), strict=True):
            planner.column(letter, name)
        planner.click("Open")

    stops = [["Blip", "Blop", "Blup"], *(["Filler", week, week.replace(hour=8)] for week in WEEKS)]
    user.open(write(tmp_path / "plant.xlsx", Products=plant()["Products"], Zork=stops))
    review(user, work)
    assert "Downtime" in window.document.current.tables and not unread(user)


def test_a_sheet_is_given_its_likeliest_role_in_one_click(user, window, tmp_path):
    stops = [["Line", "Start", "End"], ["Filler", WEEKS[0], WEEKS[0].replace(hour=8)]]
    user.open(write(tmp_path / "plant.xlsx", Products=plant()["Products"], Zork=stops))
    (sheet,) = window.document.current.book.unread
    assert '"Zork" may be' in window.notices.texts["unread"]

    def work(reviewer):
        reviewer.click(f"Read as {sheet.likeliest}", "Zork")
        reviewer.click("Apply")

    review(user, work)
    assert sheet.likeliest in window.document.current.tables and "unread" not in window.notices.texts


def test_the_assistant_has_the_same_review(user, window, path):
    def work(reviewer):
        reviewer.map(STOCK, "Opening stock")
        dismiss_all(reviewer)

    def assist(assistant):
        user.wait(lambda: assistant.book)
        user.fill(lambda dialog: work(Reviewer(user, dialog)), Review)
        user.click("Unread data: 3", assistant)
        user.wait(lambda: assistant.book)
        assert "Dismissed" in assistant.unread.text() and assistant.unread.isVisible()
        user.click("Open", assistant)

    user.fill(assist, Assistant)
    user.trigger("Import assistant")
    user.wait_idle()
    assert not unread(user) and read_book(path).problem.opening_stock.tolist() == [7, 2]


def test_paper_and_export_say_how_many_are_open(user, path, tmp_path):
    user.choose_file(pdf := tmp_path / "floor.pdf")
    confirm(user, "Save as PDF")
    user.press("Ctrl+Shift+P")
    user.choose_file(export := tmp_path / "plan.xlsx")
    user.press("Ctrl+E")
    user.wait_idle()
    assert any(str(row[0]).startswith("3 columns of the data are unread") for row in rows_of(export, "Summary")[:5])
    assert {"3 columns of the data are unread" in page for page in pages(pdf)} == {True}


@pytest.fixture
def saved(user, path, tmp_path):
    user.choose_file(work := tmp_path / "work.xlsx")
    user.press("Ctrl+S")
    user.wait_idle()
    user.open(work)
    return work


def test_saved_work_keeps_what_is_open_and_maps_it_from_the_first_file(user, window, saved):
    assert len(unread(user)) == 3
    window.data_view.editor.apply("Edit", with_setting(window.document.current.tables, "Storage limit", 500))
    assert len(unread(user)) == 3
    review(user, map_the_stock)
    assert window.document.current.book.problem.storage_limit == 500
    assert window.document.current.book.problem.opening_stock.tolist() == [7, 2] and len(unread(user)) == 2


def test_without_the_first_file_they_can_still_be_dismissed(user, window, path, saved):
    def work(reviewer):
        assert not reviewer.entry(STOCK).chooser.isVisible() and path.name in reviewer.dialog.faults.toPlainText()
        dismiss_all(reviewer)

    path.unlink()
    review(user, work)
    assert not unread(user) and window.document.modified


def test_an_update_keeps_what_is_open(user, window, path):
    window.solving.options.time_limit.setEditText("1")
    user.fill(lambda dialog: dialog.accept())
    user.trigger("Update")
    user.wait_idle()
    assert window.document.undo_stack.undoText() == "Update" and len(unread(user)) == 3


def test_a_recovery_draft_keeps_what_is_open(window, path, tmp_path):
    write_draft(draft := tmp_path / "one.draft", window.document.work, Origin(path, None))
    (scenario,) = read_draft(draft)[0].scenarios
    assert [(each.key, each.risk, each.samples) for each in scenario.book.unread] == [
        (each.key, each.risk, each.samples) for each in window.document.current.book.unread
    ]


def test_a_routine_step_is_no_warning(user, window, tmp_path):
    orders = [["Order", "Product", "Due", "Quantity"], [1, "A", WEEKS[0], 5], *([n, None, WEEKS[1], 6] for n in (2, 3))]
    user.open(sheets.xlsx(tmp_path / "plant.xlsx", plant(Orders=orders)))
    assert [kind for kind, _ in window.data_view.findings.entries] == ["note"]
    assert window._tabs.tabIcon(0).isNull()
