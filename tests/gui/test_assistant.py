from dataclasses import replace
from datetime import timedelta

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QComboBox

from gui.assistant.dialog import Assistant
from gui.assistant.step_editor import StepEditor
from io_excel import read_book
from io_excel.reading.answers import Answers
from io_excel.reading.importer import Importer
from io_excel.reading.steps.step import Step, as_changed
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
        self.user.choose_file(*paths)
        self.click("Add file")


@pytest.fixture
def assist(user):
    """Opens a file, works the assistant that comes up, and gives the problem that the window then has."""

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


def test_a_table_that_may_hold_what_is_missing_is_selected_and_marked(assist, tmp_path):
    def work(planner):
        dialog, tables = planner.dialog, planner.dialog.table_list
        assert tables.currentItem().text() == "Zork\n→ not recognised"
        assert [at for at in range(tables.count()) if not tables.item(at).icon().isNull()] == [tables.currentRow()]
        assert dialog.state.text() == "Say what Zork holds" and "Zork" in dialog.questions.lead.text()
        assert "Zork" in dialog.findings.toPlainText().splitlines()[0]
        planner.choose(dialog.role, "Rates")
        for letter, name in zip("ABC", ("Product", "Line", "Time per unit"), strict=True):
            planner.column(letter, name)
        assert not dialog.questions.lead.isVisible() and tables.currentItem().icon().isNull()
        planner.click("Open")

    products = [["Product", "Holding cost"], ["A", 1], ["B", 2]]
    zork = [["Part", "Res", "Zq"], ["A", "Filler", 0.5], ["B", "Filler", 0.25]]
    problem = assist(sheets.xlsx(tmp_path / "plant.xlsx", plant(Products=products, Zork=zork)), work)
    assert problem.lines[0].rates[1].time_per_unit == 0.25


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


@pytest.fixture
def revisit(user):
    """Opens a file that needs no answer, works the assistant on it, and gives the window's book."""

    def revisit(path, work):
        user.open(path)
        user.fill(lambda dialog: work(Planner(user, dialog)), Assistant)
        user.trigger("Import assistant")
        user.wait_idle()
        return user.window.document.current.book

    return revisit


def edit_step(planner, button, work):
    def act(editor):
        work(editor)
        planner.user.click("OK", editor)
        assert not editor.isVisible()

    planner.user.fill(act, StepEditor)
    planner.click(button)


def tick(editor, text, state=Qt.CheckState.Checked):
    editor.values.findItems(text, Qt.MatchFlag.MatchStartsWith)[0].setCheckState(state)


@pytest.mark.parametrize("sheet", ["Open orders", "Export"])
def test_mapping_an_unknown_header_to_order_keeps_the_list_in_use(revisit, tmp_path, sheet):
    def work(planner):
        planner.select(sheet)
        planner.choose(planner.dialog.role, "Orders")
        planner.column("A", "Order")
        assert planner.dialog.role.currentText() == "Orders"
        assert planner.dialog.preview.findChild(QComboBox).findText("Confirmed date") > 0
        planner.click("Open")

    rows = [["Zorp Ref.", "Material", "Due date", "Qty"], ["S1", "A", WEEKS[0], 10], ["S2", "B", WEEKS[1], 20]]
    problem = revisit(sheets.xlsx(tmp_path / "plant.xlsx", plant(Demand=None, **{sheet: rows})), work).problem
    assert [order.number for order in problem.orders] == ["S1", "S2"] and problem.demand.sum() == 30


def test_the_preview_starts_each_table_at_its_left(revisit, tmp_path):
    def work(planner):
        scroll = planner.dialog.preview.horizontalScrollBar()
        planner.select("Demand")
        scroll.setValue(400)
        planner.column("A", "Product")
        assert scroll.value() == 400
        planner.select("Capacity")
        assert scroll.value() == 0 < scroll.maximum()
        planner.click("Cancel")

    weeks = [WEEKS[0] + timedelta(weeks=week) for week in range(30)]
    wide = {"Demand": [["Product", *weeks], ["A", *[1] * 30]], "Capacity": [["Line", *weeks], ["Filler", *[8] * 30]]}
    revisit(sheets.xlsx(tmp_path / "plant.xlsx", plant(**wide)), work)


@pytest.mark.parametrize(
    ("kind", "column", "by", "same", "words", "units"),
    [
        ("Keep one version", "Quux", "The lowest", "Product", 'the lowest "Quux"', 30),
        ("Count repeated", None, None, "Product", 'once that have the same "Product"', 30),
        ("Count repeated", None, None, None, "once that have the same cells", 70),
        ("Put rows in order", "Quux", None, None, 'in order of "Quux"', 70),
        ("Turn ranks", "Priority", None, None, '"Priority" as a rank', 70),
    ],
)
def test_steps_of_each_kind_are_added_and_opened_again(revisit, tmp_path, kind, column, by, same, words, units):
    def work(planner):
        def add(editor):
            for chooser, text in ((editor.kind, kind), (editor.column, column), (editor.by, by)):
                if text:
                    planner.choose(chooser, text)
            if same:
                tick(editor, same)

        planner.select("Orders")
        edit_step(planner, "Add step", add)
        steps = planner.dialog.steps.list
        steps.setCurrentItem(steps.findItems(words, Qt.MatchFlag.MatchContains)[0])
        added = steps.currentItem().text()
        edit_step(planner, "Change", lambda editor: None)
        assert steps.currentItem().text() == added
        planner.click("Open")

    rows = [["Order", "Product", "Due", "Quantity", "Quux", "Priority"], [1, "A", WEEKS[0], 10, 1, 1]]
    rows += [[2, "B", WEEKS[0], 20, 1, 2], [3, "A", WEEKS[1], 40, 2, 3]]
    book = revisit(sheets.xlsx(tmp_path / "plant.xlsx", plant(Demand=None, Orders=rows)), work)
    assert book.problem.demand.sum() == units


def test_a_step_with_a_reason_keeps_it_and_stores_only_the_exceptions(window, tmp_path):
    block = Importer(sheets.xlsx(tmp_path / "plant.xlsx", plant())).interpret(Answers()).sheets[0].blocks[0]
    proposed = Step("drop", "Product", "unasked", values=("A", "B"))
    editor = StepEditor(window, block, [block], proposed)
    assert editor.answer is None
    tick(editor, "A", Qt.CheckState.Unchecked)
    changed = as_changed(replace(proposed, values=("A", "C")), editor.answer)
    assert (changed.by, changed.values) == ("unasked", ("C",))
    again = StepEditor(window, block, [block], changed)
    assert again.answer == editor.answer
    tick(again, "A")
    assert again.answer is None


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
