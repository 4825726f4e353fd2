"""Nothing that the planner typed goes without their word."""

from datetime import datetime

import pytest
from PySide6.QtCore import Qt

from gui.data import editing
from gui.data.choices import Choices
from io_excel.saved import drafts
from io_excel.saved.saving import save_work
from io_excel.saved.work import Scenario, Work
from lotline.editing import cells
from lotline.sources import own_edits
from solver.scheduling.clock import to_axis
from tests.gui import plants
from tests.gui.data.test_data_view import at_cell, enter
from tests.gui.plants import AS_STORED, runs
from tests.gui.steps import names, new_scenario
from tests.lotline.sources import plant


def reload(user, answer=None):
    if answer:
        user.answer(answer)
    user.press("Ctrl+R")
    user.wait_idle()
    user.wait(lambda: not user.replies)


def type_demand(user, text="13"):
    at_cell(user, "Demand", 1, 2)
    enter(user, text)


def demand(window):
    return window.document.current.book.problem.demand[1, 1]


def with_demand(path, quantity):
    tables = plants.sheets()
    tables["Demand"][2][2] = quantity
    plants.write(path, tables)


def save(user, path):
    user.choose_file(path)
    user.press("Ctrl+S")
    user.wait_idle()


def test_enter_keeps_the_plant_s_rules_and_its_downtime(window, user, planned):
    def downtime(form):
        form.fields["&Until"].setValue(to_axis(datetime(2027, 1, 5)))
        user.click("Add", form)

    user.fill(lambda form: user.click("Use these", form))
    user.trigger("How your plant works")
    user.fill(downtime)
    user.trigger("Add downtime")
    before = window.document.current
    with_demand(planned, 11)
    reload(user)
    after = window.document.current
    assert demand(window) == 11 and own_edits(after) == own_edits(before) and not user.messages
    assert {"Downtime", "Settings", "Shifts"} <= {edit.sheet for edit in own_edits(after)}
    user.press("Ctrl+Z")
    assert window.document.current is before


def test_unchanged_files_change_nothing(window, user, planned):
    type_demand(user)
    before = window.document.current
    reload(user)
    assert window.document.current is before and "No source has changed" in window.statusBar().currentMessage()


def choose_the_files(user):
    def work(dialog):
        user.click("Take all from the files", dialog)
        user.click("Apply", dialog)

    user.fill(work, Choices)


def test_where_both_have_changed_a_cell_the_planner_chooses(window, user, planned):
    def tick(dialog):
        assert dialog.model.rows == [("Demand, B, 2027-01-05", "10", "11", "13")]
        cell = dialog.table.visualRect(dialog.model.index(0, 2)).center()
        user.qtbot.mouseClick(dialog.table.viewport(), Qt.MouseButton.LeftButton, pos=cell)
        user.click("Apply", dialog)

    type_demand(user)
    with_demand(planned, 11)
    reload(user)
    assert demand(window) == 13 and "Demand, B, 2027-01-05" in window.notices.texts["conflicts"]
    user.fill(tick, Choices)
    user.click("Choose…", window.notices)
    assert demand(window) == 11 and "conflicts" not in window.notices.texts
    user.press("Ctrl+Z")
    assert demand(window) == 13 and "conflicts" in window.notices.texts


def test_data_shows_the_planners_cells_and_the_way_back(window, user, planned):
    view = window.data_view
    assert not view.own_button.isVisible()
    type_demand(user)
    cell = view.grid.cells.index(1, 2)
    assert cell.data(Qt.ItemDataRole.FontRole).bold() and "In the file: 10" in cell.data(Qt.ItemDataRole.ToolTipRole)
    view.grid.setCurrentIndex(cell)
    user.trigger("Back to the file's value")
    assert demand(window) == 10 and cell.data(Qt.ItemDataRole.FontRole) is None
    view.editor.apply("Delete", cells.without_rows(window.document.current.tables, "Demand", [1]))
    choose_the_files(user)
    user.click("Your edits (1)…")
    assert demand(window) == 10 and not view.own_button.isVisible()


@pytest.mark.parametrize("text", ["13", "lots"])
def test_a_cell_that_is_still_being_typed_stays_even_with_a_fault(window, user, planned, text):
    tables = plants.sheets()
    tables["Demand"][1][1] = 4
    plants.write(planned, tables)
    at_cell(user, "Demand", 1, 2)
    user.type(text)
    user.trigger("Reload")
    user.wait_idle()
    rows = window.document.current.tables["Demand"].rows
    assert (rows[0][1], str(rows[1][2]).removesuffix(".0")) == (4, text)


def test_the_assistant_keeps_the_edits_of_saved_work(window, user, planned, tmp_path):
    def open_it(assistant):
        user.wait(lambda: assistant.book)
        user.click("Open", assistant)

    type_demand(user)
    save(user, work := tmp_path / "work.xlsx")
    user.open(work)
    plants.write(planned, Downtime=[["Line", "Start", "End"], ["East", datetime(2027, 1, 1), datetime(2027, 1, 2)]])
    user.fill(open_it)
    user.trigger("Import assistant")
    user.wait_idle()
    assert demand(window) == 13 and "Downtime" in window.document.current.tables


@pytest.fixture
def saved(window, user, tmp_path):
    save_work(work := tmp_path / "work.xlsx", Work((plant.opened(tmp_path),)))
    return work


def test_saved_work_says_that_newer_exports_are_there_and_reloads_them(window, user, saved, tmp_path):
    plant.write(tmp_path / "orders_20270105.csv", plant.orders(["3", "A", plant.day(1), 4]))
    plant.write(tmp_path / "confirmations_20270105.csv", [["Product", "Yield"], ["A", 4]])
    user.open(saved)
    assert "orders_20270105.csv and confirmations_20270105.csv" in window.notices.texts["source"]
    user.click("Reload", window.notices)
    user.wait_idle()
    scenario = window.document.current
    assert scenario.tables["Orders"].column("Order") == ["3"] and len(scenario.origin.sources) == 4
    with user.qtbot.waitSignal(window.files.exports_arrived, timeout=60_000):
        plant.write(tmp_path / "stock_20270105.csv", plant.stock(A=1))
    assert "stock_20270105.csv" in window.notices.texts["source"]


def test_a_source_at_fault_is_named_and_can_be_taken_without_its_bad_orders(window, user, saved, tmp_path):
    user.open(saved)
    plant.write(
        tmp_path / "orders_20270105.csv", plant.orders(["3", "Z", plant.day(1), 4], ["4", "A", plant.day(1), 4])
    )
    reload(user)
    assert "orders_20270105.csv!B2" in window.notices.texts["troubles"] and not window.document.modified
    user.click("Leave those orders out", window.notices)
    user.wait_idle()
    assert window.document.current.tables["Orders"].column("Order") == ["4"] and "skipped" in window.notices.texts


def test_sources_are_listed_replaced_and_removed(window, user, saved, tmp_path):
    (tmp_path / "forecast wk53.csv").unlink()
    user.open(saved)
    page = window.data_view.sources
    user.trigger("Sources")
    user.wait_idle()
    assert [(row[1], row[4]) for row in page.model.rows[1:3]] == [("Demand", "Not found"), ("Orders", "Up to date")]
    page.table.selectRow(1)
    user.choose_file(plant.write(tmp_path / "sales plan.csv", plant.forecast(units=3)))
    user.click("Replace…", page)
    user.wait_idle()
    assert page.model.rows[1][0] == "sales plan.csv" and window.document.current.tables["Demand"].rows[0][1] == 3
    page.table.selectRow(1)
    user.click("Remove", page)
    user.wait_idle()
    assert len(page.model.rows) == 3 and window.document.current.tables["Demand"].rows[0][1] == 3


def test_work_that_knows_no_sources_is_given_them(window, user, tmp_path):
    work = plant.opened(tmp_path)
    tables = cells.with_values(
        cells.with_setting(work.tables, "Whole units", "yes"), "Products", "Product", "Min lot", {"A": 25}
    )
    files = [each.path for each in work.origin.sources]
    save_work(old := tmp_path / "old.xlsx", Work((Scenario("Base", plant.edited(work, tables).book),)))
    user.open(old)
    user.answer("Choose the files…")
    user.choose_file(*files)
    choose_the_files(user)
    reload(user)
    scenario = window.document.current
    assert len(scenario.origin.sources) == 4 and plant.values(scenario, "Products", "Min lot")["A"] == 10
    assert [(each.sheet, each.now) for each in own_edits(scenario)] == [("Settings", "yes")]


def test_saved_work_is_guarded_when_its_file_is_replaced(window, user, planned, tmp_path):
    type_demand(user)
    save(user, work := tmp_path / "work.xlsx")
    reload(user)
    plants.write(work)
    reload(user, "Cancel")
    assert "work.xlsx has changed on disk" in user.messages[-1] and demand(window) == 13


def test_recovered_work_knows_its_sources_and_edits(window, user, planned):
    type_demand(user)
    drafts.write_draft(drafts.draft_folder() / "left.draft", window.document.work, drafts.Origin(planned, None))
    user.press("Ctrl+Z")
    window.recovery.offer()
    user.click("Recover", window.notices)
    with_demand(planned, 11)
    reload(user)
    assert demand(window) == 13 and "conflicts" in window.notices.texts


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"Schedule": plants.sheets()["Schedule"][:3]}, "with 1 locked run"),
        (
            {"Schedule": None}
            | {name: [[r[0], *r[2:]] for r in plants.sheets()[name]] for name in ("Demand", "Capacity")},
            "10 of A (locked) left the plan",
        ),
    ],
    ids=["another plan", "its day is gone"],
)
def test_a_lock_does_not_go_unasked(window, user, planned, changes, named):
    window.plan_view.select([(0, 0)])
    user.trigger("Lock")
    plants.write(planned, **changes)
    reload(user, "Cancel")
    assert named in user.messages[-1] and runs(window) == AS_STORED


def test_work_done_after_a_refused_file_is_not_given_up_for_it(window, user, planned, tmp_path):
    user.open(other := plants.write(tmp_path / "other.xlsx", Rates=[["Line", "Product", "Min lot"], ["East", "A", -1]]))
    user.click("Back")
    type_demand(user)
    plants.write(other)
    window.files._offer_reload(other)
    user.answer("Cancel")
    user.click("Reload", window.notices)
    user.wait_idle()
    assert "Edit Demand" in user.messages[-1] and window.document.path == planned


def test_closing_waits_for_an_edit_of_large_data(window, user, planned, monkeypatch):
    monkeypatch.setattr(editing, "_MOST_CELLS_AT_ONCE", 0)
    at_cell(user, "Demand", 1, 2)
    user.type("13")
    user.answer("Cancel")
    window.files.confirm_discard(window.close_now)
    user.wait(lambda: user.messages or not window.isVisible())
    user.wait_idle()
    assert window.isVisible() and demand(window) == 13


def test_a_reload_waits_for_a_job_that_holds_the_work(window, user, planned):
    new_scenario(user, "Rush")
    with_demand(planned, 11)
    window.files.reload()
    window.document.set_solving(True)
    user.wait_idle()
    assert demand(window) == 10
    window.document.set_solving(False)
    user.wait(lambda: demand(window) == 11)
    assert names(window) == ["Base", "Rush"]
