from datetime import timedelta

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QComboBox, QFileDialog

from gui.assistant.dialog import Assistant
from gui.assistant.step_editor import StepEditor
from io_excel import read_book
from tests.io_excel.reading import sheets
from tests.io_excel.reading.sheets import WEEKS, faults, plant


class Planner:
    """Works the assistant with keys and clicks."""

    def __init__(self, user, dialog):
        self.user, self.dialog = user, dialog
        self.wait()

    def wait(self):
        self.user.wait(lambda: self.dialog.settled)

    def choose(self, chooser, text):
        index = chooser.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0, f"{text} is not on offer"
        while chooser.currentIndex() != index:
            self.user.qtbot.keyClick(chooser, Qt.Key.Key_Down if chooser.currentIndex() < index else Qt.Key.Key_Up)
        self.wait()

    def answer(self, words, reply):
        control = next(
            entry.control for entry in self.dialog.questions.entries.values() if words in entry.question.text
        )
        if isinstance(control, QComboBox):
            self.choose(control, reply)
        else:
            self.user.qtbot.keyClicks(control, reply)
            self.wait()

    def select(self, sheet):
        self.dialog.table_list.setCurrentItem(self.dialog.table_list.findItems(sheet, Qt.MatchFlag.MatchContains)[0])

    def column(self, letter, name):
        choosers = self.dialog.preview.findChildren(QComboBox)
        self.choose(next(c for c in choosers if c.accessibleName() == f"Column {letter}" and c.isVisible()), name)

    def click(self, text):
        self.user.click(text, self.dialog)
        if self.dialog.isVisible():
            self.wait()

    def add(self, *paths):
        self.user.added[:] = map(str, paths)
        self.click("Add file")


@pytest.fixture
def assist(user, monkeypatch):
    """Opens a file, works the assistant that comes up, and gives the problem that the window then has."""
    user.added = []
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (user.added, ""))

    def assist(path, work):
        user.fill(lambda dialog: work(Planner(user, dialog)), Assistant)
        user.open(path)
        user.wait_idle()
        scenario = user.window.document.current
        return scenario and scenario.book.problem

    return assist


def test_a_blank_changeover_is_asked_once_and_remembered(assist, user, tmp_path):
    gap = {"Setup_time": [["From", "A", "B"], ["A", 0, None], ["B", 2, 0]]}

    def work(planner):
        assert "Setup time!C2" in planner.dialog.findings.toPlainText()
        planner.click("Open")
        assert planner.dialog.isVisible()
        planner.answer("blank or missing", "Forbidden")
        planner.click("Open")

    assert assist(sheets.xlsx(tmp_path / "week 1.xlsx", plant(**gap)), work).lines[0].changeover(0, 1) is None
    weeks = [week + timedelta(weeks=1) for week in WEEKS]
    later = plant(Demand=[["Product", *weeks], ["A", 1, 2, 3]], Capacity=[["Line", *weeks], ["Filler", 8, 8, 8]], **gap)
    user.open(sheets.xlsx(tmp_path / "week 2.xlsx", later))
    assert user.window.document.current.book.problem.demand.sum() == 6


def test_a_role_a_column_and_a_unit_are_picked_for_words_that_are_unknown(assist, tmp_path):
    def work(planner):
        planner.select("Tabel")
        planner.choose(planner.dialog.role, "Products")
        planner.column("A", "Product")
        planner.column("C", "Time per unit")
        planner.answer("Time per unit is in", "Minutes")
        planner.click("Open")

    rows = [["Vare", "Pris", "Tid"], ["A", 9, 30], ["B", 9, 15]]
    problem = assist(sheets.xlsx(tmp_path / "plant.xlsx", plant(Products=None, Tabel=rows)), work)
    assert [rate.time_per_unit for rate in problem.lines[0].rates.values()] == [0.5, 0.25]


def test_the_header_row_can_be_pointed_at(assist, tmp_path):
    def work(planner):
        planner.select("Demand")
        planner.dialog.preview.setCurrentIndex(planner.dialog.preview.model().index(2, 0))
        planner.click("Headers are in this row")
        planner.click("Open")

    rows = [["Product", "Family", "Line"], ["all", "all", "all"], *plant()["Demand"]]
    assert assist(sheets.xlsx(tmp_path / "plant.xlsx", plant(Demand=rows)), work).demand.sum() == 80


@pytest.mark.parametrize("ending", ["Cancel", "Open"])
def test_nothing_is_remembered_after_cancel_or_against_the_planners_wish(assist, tmp_path, ending):
    def work(planner):
        planner.answer("How much time", "4")
        planner.click("Start over")
        planner.answer("How much time", "4O")
        assert any(
            "“4O”" in entry.refusal.text() and not entry.refusal.isHidden()
            for entry in planner.dialog.questions.entries.values()
        )
        planner.answer("How much time", "\b0")
        if ending == "Open":
            planner.dialog.remember.setChecked(False)
        planner.click(ending)

    path = sheets.xlsx(tmp_path / "plant.xlsx", plant(Capacity=None))
    assert (assist(path, work) is None) == (ending == "Cancel")
    assert "Capacity" in faults(path)


def test_steps_are_switched_off_added_and_remembered(assist, user, tmp_path):
    def orders(*more):
        rows = [[1, "A", WEEKS[0], 10, "Open", "North"], [2, "A", WEEKS[1], 20, "Closed", "North"], *more]
        return plant(Capacity=None, Demand=[["Order", "Item", "Due date", "Qty", "Status", "Site"], *rows])

    def work(planner):
        steps = planner.dialog.steps
        planner.answer("How much time", "40")
        planner.select("Demand")
        assert steps.list.item(0).text().endswith("3 → 2 rows, 70 → 50 units")
        for state, units in ((Qt.CheckState.Unchecked, 70), (Qt.CheckState.Checked, 50)):
            steps.list.item(0).setCheckState(state)
            planner.wait()
            assert planner.dialog.book.problem.demand.sum() == units

        def leave_out_the_south(editor):
            planner.choose(editor.column, "Site")
            editor.values.findItems("South", Qt.MatchFlag.MatchStartsWith)[0].setCheckState(Qt.CheckState.Checked)
            editor.accept()

        QTimer.singleShot(0, lambda: leave_out_the_south(steps.findChild(StepEditor)))
        planner.click("Add step")
        planner.answer("How long are the periods", "By week")
        planner.click("Open")

    south = [3, "B", WEEKS[2], 40, "Open", "South"]
    assert assist(sheets.xlsx(tmp_path / "week 1.xlsx", orders(south)), work).demand.sum() == 10
    later = orders(south, [4, "B", WEEKS[2], 7, "Open", "North"], [5, "B", WEEKS[2], 9, "Cancelled", "North"])
    assert read_book(sheets.xlsx(tmp_path / "week 2.xlsx", later)).problem.demand.sum() == 17


def polymer(planner, folder):
    planner.answer("Capacity per day", "Units made")


def grades(planner, folder):
    planner.add(folder / "grades-changeovers.xlsx")
    planner.answer("families", "Yes")
    planner.answer("How fast", "80")
    planner.answer("How much time", "24")


def bottling(planner, folder):
    planner.add(folder / "bottling-changeover_matrix.csv", folder / "bottling-fg_inventory.csv")
    planner.answer("How fast", "900")
    planner.answer("How much time", "16")


@pytest.mark.parametrize(
    ("name", "steps", "size", "units", "pair", "changeover"),
    [
        ("polymer.xlsx", polymer, (5, 30), 75_000, ("BOPP", "Moulding"), None),
        ("grades-demand.xlsx", grades, (31, 3), 139_760, ("GRADE_C/P2/WV", "GRADE_G/P2/WV"), (38, 0)),
        ("bottling-forecast.csv", bottling, (12, 14), 141_052, ("WTR-169OZ-24PK", "WTR-500ML-24PK"), (1, 0)),
    ],
    ids=["polymer", "grades", "bottling"],
)
def test_other_peoples_files_are_taken_to_a_plan(assist, user, shared, name, steps, size, units, pair, changeover):
    folder = shared / "inputs" / "real"

    def work(planner):
        steps(planner, folder)
        planner.answer("Holding cost", "0.1")
        planner.click("Open")

    problem = assist(folder / name, work)
    assert (problem.demand.shape, problem.demand.sum()) == (size, units)
    names = [product.name for product in problem.products]
    assert problem.lines[0].changeover(*map(names.index, pair)) == changeover
    assert read_book(folder / name).problem == problem
    user.solve(1)
    evaluation = user.window.document.current.evaluation
    assert evaluation.schedule and not evaluation.breaches


def test_answers_of_release_1_open_a_file_with_no_new_question(user, tmp_path):
    stock = [["Item", "On hand", "On order"], ["A", 12, 6], ["B", 3, 0]]
    gap = [["From", "A", "B"], ["A", 0, None], ["B", 2, 0]]
    path = sheets.xlsx(tmp_path / "plant.xlsx", plant(Inventory=stock, Setup_time=gap))
    sheets.remember_as_release_1(path, {"blank|Setup time": "mirror"})
    user.open(path)
    user.wait_idle()
    book = user.window.document.current.book
    assert book.problem.opening_stock.tolist() == [12, 3] and "Inventory!C1" in sheets.warnings(book)
