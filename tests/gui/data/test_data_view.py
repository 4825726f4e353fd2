from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from gui.data import editing
from tests.gui import plants
from tests.gui.plants import AS_STORED, figure, runs


def at_cell(user, table, row, column):
    view = user.window.data_view
    user.press("Ctrl+1")
    view.show_page(table)
    view.grid.setFocus()
    view.grid.go_to(row, column)
    return view.grid


def enter(user, text, key="Return"):
    user.type(text)
    user.press(key)
    user.wait_idle()


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.press("Ctrl+V")


def problem(window):
    return window.document.current.book.problem


@pytest.mark.parametrize("on_a_worker", [False, True])
def test_typing_demand_costs_the_plan_again(window, user, planned, monkeypatch, on_a_worker):
    if on_a_worker:
        monkeypatch.setattr(editing, "_MOST_CELLS_AT_ONCE", 0)
    grid = at_cell(user, "Demand", 1, 2)
    enter(user, "13")
    # Three of B are owed for two days.
    assert figure(window, "cost").value == "80"
    assert (grid.currentIndex().row(), runs(window)) == (2, AS_STORED)
    user.press("Ctrl+Z")
    assert (grid.cells.index(1, 2).data(), figure(window, "cost").value) == ("10", "20")


def test_a_block_pasted_from_excel_is_one_step(window, user, planned):
    at_cell(user, "Demand", 0, 2)
    paste(user, "1,200\t2.5\r\n\t4\r\n")
    assert problem(window).demand.tolist() == [[10, 1200, 2.5], [0, 0, 4], [0, 0, 10]]
    user.press("Ctrl+Z")
    assert not window.isWindowModified()


def test_a_block_that_is_too_wide_is_refused_whole(window, user, planned):
    at_cell(user, "Demand", 0, 3)
    user.answer("OK")
    paste(user, "1\t2")
    assert not window.isWindowModified()


def test_a_fault_is_listed_and_blocks_solving_until_it_is_mended(window, user, planned):
    grid = at_cell(user, "Capacity", 1, 1)
    enter(user, "lots")
    assert "Capacity!B3" in window.data_view.findings.list.item(0).text()
    assert problem(window).lines[1].capacity[0] == 24
    user.press("Ctrl+2")
    assert "1 fault" in window.notices.texts["draft"]
    user.answer("OK")
    user.press("F5")
    assert not window.solving.running
    assert (grid.currentIndex().row(), grid.currentIndex().column()) == (1, 1)
    at_cell(user, "Capacity", 1, 1)
    enter(user, "7:30")
    assert problem(window).lines[1].capacity[0] == 7.5
    assert not window.data_view.findings.isVisible()


def test_a_table_that_the_workbook_lacks_is_typed_cell_by_cell(window, user, planned):
    at_cell(user, "Downtime", 0, 0)
    enter(user, "West", "Tab")
    enter(user, "2027-01-04 06:00", "Tab")
    enter(user, "2027-01-04 18:00")
    assert problem(window).lines[1].capacity == pytest.approx((12, 24, 24))
    at_cell(user, "Downtime", 0, 0)
    user.press("Ctrl+Del")
    assert problem(window).lines[1].capacity == (24, 24, 24)


def test_an_optional_column_and_a_setting_are_there_to_fill_in(window, user, planned):
    grid = at_cell(user, "Products", 0, 0)
    headers = grid.cells.table.headers
    grid.go_to(2, headers.index("Safety stock"))
    enter(user, "5")
    assert (problem(window).products[2].safety_stock, grid.cells.table.headers) == (5, headers)
    at_cell(user, "Settings", 0, 1)
    grid.go_to([row[0] for row in grid.cells.table.rows].index("Storage limit"), 1)
    enter(user, "500")
    assert problem(window).storage_limit == 500
    assert "Storage limit" in [row[0] for row in window.document.current.book.tables["Settings"].rows]


def test_deleting_a_product_takes_it_from_every_table_and_names_its_runs(window, user, planned):
    at_cell(user, "Products", 2, 0)
    user.press("Ctrl+Del")
    assert runs(window) == [AS_STORED[0], []]
    assert "10 of C" in window.notices.texts["carried"]


def test_renaming_a_product_renames_it_everywhere_and_keeps_its_runs(window, user, planned):
    at_cell(user, "Products", 2, 0)
    enter(user, "007")
    assert window.document.current.draft is None
    assert (runs(window)[1], figure(window, "cost").value) == ([("007", 10, 2)], "20")


def test_a_period_is_added_to_demand_and_capacity_together(window, user, planned):
    at_cell(user, "Demand", 0, 1)
    user.fill(lambda form: user.click("Add", form))
    user.trigger("Add a column")
    assert problem(window).periods[-1] == datetime(2027, 1, 7)
    assert problem(window).lines[0].capacity == (24, 24, 24, 24)


def test_solve_takes_the_cell_that_is_still_being_typed(window, user, planned):
    at_cell(user, "Demand", 0, 1)
    user.type("-1")
    user.answer("OK")
    user.click("Solve")
    assert "Demand!B2" in user.messages[-1]


def test_the_view_says_how_a_table_was_read(window, user, planned):
    grid = at_cell(user, "Demand", 0, 1)
    assert "A1:D4" in window.data_view.how_read.text()
    assert "Demand!B2" in grid.currentIndex().data(Qt.ItemDataRole.ToolTipRole)


def test_the_heat_map_leads_to_the_entry_that_a_value_came_from(window, user, tmp_path):
    tables = plants.sheets()
    tables["Products"] = [
        [*row, family] for row, family in zip(tables["Products"], ("Family", "F", "F", "G"), strict=True)
    ]
    tables["Setup time"] = [["From", "F", "G", "C"], ["F", 1, 3, None], ["G", "X", 0, None], ["B", None, None, 5]]
    user.open(plants.write(tmp_path / "families.xlsx", tables, Schedule=None))
    window.data_view.show_page("Changeover map")
    page = window.data_view.heat_map
    heat = page.heat
    assert [[heat.index(row, column).data() for column in range(3)] for row in range(3)] == [
        ["", "1 h", "3 h"],
        ["1 h", "", "5 h"],
        ["X", "X", ""],
    ]
    assert [heat.is_exception(heat.index(row, 2)) for row in range(2)] == [False, True]
    page.map.setFocus()
    page.map.setCurrentIndex(heat.index(0, 2))
    assert "F → G, Setup time!C2" in page.explanation.text()
    user.press("Return")
    cell = window.data_view.grid.currentIndex()
    assert (window.data_view.page, cell.data()) == ("Setup time", "3 h")


def test_load_is_shown_against_capacity(window, user, planned):
    user.press("Ctrl+1")
    window.data_view.show_page("Load against capacity")
    summary = window.data_view.load.summary.text()
    assert "needs 30 of the 144 hours" in summary
    assert "uses 32" in summary


def test_tables_copy_with_their_headers_and_codes_stay_text(window, user, tmp_path):
    user.open(plants.write(tmp_path / "codes.xlsx", plants.sheets(a="007")))
    grid = at_cell(user, "Demand", 0, 0)
    user.press("Shift+Right")
    user.press("Ctrl+C")
    copied = QApplication.clipboard().mimeData()
    assert copied.text() == "007\t10\n"
    assert '@">007</td><td>10</td>' in copied.html()
    grid.selectAll()
    user.press("Ctrl+C")
    assert QApplication.clipboard().text().splitlines() == [
        "Product\t2027-01-04\t2027-01-05\t2027-01-06",
        "007\t10\t0\t0",
        "B\t0\t10\t0",
        "C\t0\t0\t10",
    ]
