"""From nothing to a first plan, and adding to a plant."""

from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from gui.new_plant.dialog import NewPlantDialog
from gui.widgets.forms import Form
from io_excel import read_book


def paste(user, *rows):
    QApplication.clipboard().setText("\n".join(row.replace("|", "\t") for row in rows))
    user.press("Ctrl+V")


def test_four_pastes_give_a_plan_that_can_be_saved(user, window, tmp_path):
    def work(dialog):
        paste(user, "Machine|Days|Start|End", "East|Mon-Fri|6:00|14:00", "West|Mon-Wed|22:00|06:00")
        user.click("Next", dialog)
        paste(user, "SKU|Description|West|East|Colour", "007|=Oat|50|100|Pale", "008|Rye||200|Dark")
        assert "Colour" in dialog.message.text()
        user.click("Next", dialog)
        paste(user, "|008|007", "007|1 h|", "008||10")
        user.click("Next", dialog)
        paste(user, "SKU|Name|2027-03-01|2027-03-08", "008|Rye|400|600", "007|Oat|300|", "009|Gone|1|1")
        assert "009" in dialog.message.text()
        user.click("Make the plan", dialog)

    window.solving.options.time_limit.setEditText("2")
    user.fill(work, NewPlantDialog)
    user.click("New plant")
    user.wait(lambda: window.document.current and window.document.current.result)
    scenario = window.document.current
    problem = scenario.book.problem
    assert [(each.name, each.description, round(sum(each.demand))) for each in problem.products] == [
        ("007", "=Oat", 300),
        ("008", "Rye", 1000),
    ]
    assert [{at: 1 / rate.time_per_unit for at, rate in line.rates.items()} for line in problem.lines] == [
        pytest.approx({0: 100, 1: 200}),
        pytest.approx({0: 50}),
    ]
    assert [sum(line.capacity) for line in problem.lines] == [80, 48]
    assert problem.lines[0].changeovers.time.ravel().tolist() == pytest.approx([0, 1, 1 / 6, 0])
    assert problem.period_dates[0] == datetime(2027, 3, 1) and scenario.evaluation.valid and window.document.modified
    user.wait_idle()
    user.choose_file(tmp_path / "Bakery.xlsx")
    user.press("Ctrl+S")
    user.wait_idle()
    assert read_book(tmp_path / "Bakery.xlsx").plan.runs and not window.document.modified


def test_a_fault_is_shown_at_its_cell_and_nothing_is_lost(user, window):
    def work(dialog):
        user.click("Next", dialog)
        paste(user, "A|Apple|fast", "B|Berry|20")
        user.click("Next", dialog)
        assert dialog.message.text().startswith("Row 1, Line 1 per hour holds “fast”. Enter a number")
        user.type("10")
        user.click("Back", dialog)
        user.type("Filler")
        user.click("Next", dialog)
        cells = dialog.sheets[1].cells
        assert (cells.fields[2].title, cells.index(0, 2).data()) == ("Filler\nper hour", "10")
        user.answer("Cancel")
        user.click("Cancel", dialog)
        assert dialog.isVisible()
        user.answer("Discard")
        user.click("Cancel", dialog)

    user.fill(work, NewPlantDialog)
    user.press("Ctrl+N")
    assert window.document.current is None


def test_tab_enter_and_undo_work_as_in_excel(user):
    def work(dialog):
        user.click("Next", dialog)
        for text, key in (("A", "Tab"), ("Apple", "Tab"), ("10", "Return"), ("B", "Tab")):
            user.type(text)
            user.press(key)
            QApplication.processEvents()
        paste(user, "SKU|Name|Line 1", "C|Cherry|30")
        products = dialog.plant.products
        assert products.names == {0: "A", 1: "B", 2: "C"} and products.cells[2, "Description"] == "Cherry"
        user.press("Ctrl+Z")
        assert products.names == {0: "A", 1: "B"}
        dialog.done(0)

    user.fill(work, NewPlantDialog)
    user.press("Ctrl+N")


def test_a_product_and_a_line_are_each_one_step(user, window, planned):
    def name(text):
        def work(form):
            user.type("A" if text == "D" else "east")
            assert not form.confirm.isEnabled()
            form.name.setText(text)
            if text == "D":
                like = form.fields["&Like"]
                like.lineEdit().selectAll()
                user.qtbot.keyClicks(like, "zz")
                assert not form.confirm.isEnabled()
                user.qtbot.keyClick(like, Qt.Key.Key_Escape)
            user.press("Return")

        user.fill(work, Form)

    name("D")
    user.trigger("Add a product")
    grid = window.data_view.grid
    assert (grid.cells.table.name, grid.currentIndex().row()) == ("Demand", 3)
    name("North")
    user.trigger("Add a line")
    scenario = window.document.current
    problem = scenario.book.problem
    assert not scenario.draft and scenario.evaluation.valid and scenario.evaluation.cost == 20
    assert [sorted(line.rates) for line in problem.lines] == [[0, 1, 2, 3], [1, 2], [0, 1, 2, 3]]
    assert window.document.unsaved == ["Add D", "Add North"]
