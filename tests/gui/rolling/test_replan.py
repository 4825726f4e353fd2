from datetime import timedelta

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel

from gui.rolling.dialog import RollDialog
from tests.gui.steps import SCHEDULE, click_cell, click_tab, names, write_sheets
from tests.lotline.books import MONDAY, tables


def test_next_week_starts_from_actuals_and_pasted_demand_and_shows_what_moved(opened, window):
    def act(dialog):
        click_cell(opened, dialog.made, 0, 4)
        opened.type("8")
        opened.press("Return")
        click_tab(opened, dialog.tabs, 3)
        click_cell(opened, dialog.demand, 0, 2)
        QGuiApplication.clipboard().setText("5\nsix\n")
        opened.press("Ctrl+V")
        assert "“six” is not a number" in dialog.message.text()
        QGuiApplication.clipboard().setText("5\n6\n")
        opened.press("Ctrl+V")
        window.solving.options.time_limit.setEditText("3")
        window.solving.options.cores.setValue(1)
        opened.click("Roll and solve", dialog)

    opened.fill(act, RollDialog)
    opened.press("Ctrl+Shift+N")
    opened.wait_idle()
    rolled = window.document.current
    assert names(window) == ["Base", "From W2"]
    assert rolled.book.problem.opening_stock.tolist() == [-5, 0]
    assert rolled.book.problem.demand.tolist() == [[0, 0, 5], [0, 4, 6]]
    assert rolled.result is not None
    opened.click("Show what moved")
    moves = window.compare.moves
    assert moves.isVisible()
    assert any(row[1] == "A" for row in moves.model.rows)


def test_demand_from_a_file_replaces_its_periods_and_leaves_out_closed_ones(opened, window, tmp_path):
    demand = [("Product", "W1", "W3", "W4"), ("A", 13, 1, 2), ("B", 0, 7, 0)]

    def act(dialog):
        click_tab(opened, dialog.tabs, 3)
        opened.choose_file(write_sheets(tmp_path / "orders.xlsx", Demand=demand))
        opened.answer("OK")
        opened.click("Take from a file", dialog)
        opened.wait_idle()
        opened.click("Roll only", dialog)

    opened.fill(act, RollDialog)
    opened.press("Ctrl+Shift+N")
    problem = window.document.current.book.problem
    assert (problem.demand.tolist(), problem.opening_stock.tolist()) == ([[0, 1, 2], [0, 7, 0]], [-3, 0])
    assert "not taken" in opened.messages[0]


def test_new_periods_with_no_demand_are_asked_about(opened, window):
    def act(dialog):
        opened.answer("Cancel")
        opened.click("Roll only", dialog)
        assert dialog.demand.isVisible()
        opened.click("Cancel", dialog)

    opened.fill(act, RollDialog)
    opened.press("Ctrl+Shift+N")
    assert "no demand yet" in opened.messages[0]
    assert names(window) == ["Base"]


def test_the_heading_gives_the_last_day_of_each_span(user, window, tmp_path):
    def act(dialog):
        headings = [each.text() for each in dialog.findChildren(QLabel)]
        assert "Close Mon 1 Mar to Sun 7 Mar, and plan Mon 8 Mar to Sun 21 Mar" in headings
        dialog.reject()

    weeks = [MONDAY, MONDAY + timedelta(weeks=1)]
    data = tables(Demand=[("Product", *weeks), ("A", 5, 0)], Capacity=[("Line", *weeks), ("Filler", 10, 10)])
    sheets = {name: [table.headers, *table.rows] for name, table in data.items()}
    user.open(write_sheets(tmp_path / "plant.xlsx", **sheets, Schedule=[SCHEDULE, ("Filler", MONDAY, "A", 5)]))
    user.fill(act, RollDialog)
    user.trigger("Re-plan next week")
