"""Nothing that the planner typed goes without their word."""

from datetime import datetime

import pytest
from PySide6.QtWidgets import QMessageBox

from gui.data import editing
from io_excel.saved import drafts
from lotline.editing import cells
from solver.scheduling.clock import to_axis
from tests.gui import plants
from tests.gui.data.test_data_view import at_cell, enter
from tests.gui.plants import AS_STORED, runs
from tests.gui.steps import names, new_scenario

DROP, BOTH = "Reload and drop them", "Reload as a new scenario"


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
    assert not before.evaluation.valid
    user.fill(lambda box: user.press("Return"), QMessageBox)
    reload(user)
    assert window.document.current is before
    assert "Downtime: East, 2027-01-04 to 2027-01-05 (added)" in user.messages[-1]
    assert "Settings: " in user.messages[-1] and "Shifts: " in user.messages[-1]


def test_the_planner_may_drop_the_changes_or_keep_them_beside_the_new_data(window, user, planned):
    type_demand(user)
    reload(user, DROP)
    assert "Demand: B, 2027-01-05 = 13" in user.messages[-1]
    assert demand(window) == 10
    reload(user)
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    reload(user, BOTH)
    assert (names(window), demand(window)) == (["Base", "Reloaded"], 10)
    assert window.document.scenarios[0].book.problem.demand[1, 1] == 13


def test_what_only_the_file_has_changed_or_has_changed_alike_needs_no_question(window, user, planned):
    new_scenario(user, "Other")
    with_demand(planned, 11)
    reload(user)
    window.document.select(0)
    with_demand(planned, 12)
    reload(user)
    type_demand(user)
    with_demand(planned, 13)
    reload(user)
    assert (demand(window), user.messages) == (13, [])


def test_a_value_that_was_typed_back_to_yesterday_s_is_the_planner_s(window, user, planned):
    with_demand(planned, 11)
    reload(user)
    type_demand(user, "10")
    reload(user, "Cancel")
    assert demand(window) == 10


@pytest.mark.parametrize("text", ["13", "lots"])
def test_a_cell_that_is_still_being_typed_counts_even_with_a_fault(window, user, planned, text):
    at_cell(user, "Demand", 1, 2)
    user.type(text)
    user.answer("Cancel")
    user.trigger("Reload")
    user.wait(lambda: user.messages)
    user.wait_idle()
    assert f"= {text}" in user.messages[-1]


def test_a_row_with_no_figures_counts(window, user, planned):
    tables = cells.with_cells(window.document.current.tables, "Rates", {(5, 0): "West", (5, 1): "A"})
    window.data_view.editor.apply("Edit Rates", tables)
    reload(user, "Cancel")
    assert "Rates: West, A (added)" in user.messages[-1]


def test_the_notice_and_the_assistant_ask_too(window, user, planned):
    def open_it(assistant):
        user.wait(lambda: assistant.book)
        user.click("Open", assistant)

    type_demand(user)
    window.files._offer_reload(planned)
    user.answer("Cancel")
    user.click("Reload", window.notices)
    user.wait_idle()
    user.fill(open_it)
    user.answer("Cancel")
    user.trigger("Import assistant")
    user.wait_idle()
    assert (len(user.messages), demand(window)) == (2, 13)


def test_saving_does_not_make_the_changes_fair_game(window, user, planned, tmp_path):
    type_demand(user)
    save(user, tmp_path / "work.xlsx")
    reload(user, DROP)
    assert window.isWindowModified()


def test_saved_work_is_guarded_when_its_file_is_replaced(window, user, planned, tmp_path):
    type_demand(user)
    save(user, work := tmp_path / "work.xlsx")
    user.open(work)
    reload(user)
    plants.write(work)
    reload(user, "Cancel")
    assert "may have been typed" in user.messages[-1] and demand(window) == 13


def test_recovered_work_is_guarded(window, user, planned):
    type_demand(user)
    drafts.write_draft(drafts.draft_folder() / "left.draft", window.document.work, drafts.Origin(planned, None))
    user.press("Ctrl+Z")
    window.recovery.offer()
    user.click("Recover", window.notices)
    reload(user, "Cancel")
    assert "Demand: B, 2027-01-05 = 13" in user.messages[-1] and demand(window) == 13


def test_a_scenario_that_the_saved_file_lacks_is_named(window, user, planned, tmp_path):
    new_scenario(user, "Rush")
    save(user, work := tmp_path / "work.xlsx")
    user.open(work)
    new_scenario(user, "Overtime")
    reload(user, "Cancel")
    assert "The scenario Overtime" in user.messages[-1]
    assert names(window) == ["Base", "Rush", "Overtime"]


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
