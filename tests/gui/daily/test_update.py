"""The morning's routine, in the window."""

from datetime import time

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QGuiApplication

from gui.daily.breakdown import BreakdownForm
from gui.daily.dialog import UpdateDialog
from gui.widgets.forms import Form
from solver.reporting.run_ids import run_ids
from solver.scheduling.clock import to_axis
from tests.gui.files.test_several_files import drop_files
from tests.gui.steps import SCHEDULE, click_cell, write_sheets
from tests.lotline.books import tables
from tests.lotline.daily.steps import at

ORDERS = "Order,Product,Due,Quantity\n"


@pytest.fixture(autouse=True)
def before_the_plan(monkeypatch):
    """The dialogs propose this PC's time, once the plan has begun."""
    monkeypatch.setattr("lotline.daily.moment.wall_clock", lambda: at(-9))


@pytest.fixture
def monday(user, window, tmp_path):
    """Run 1 makes 9 of A from 06:00 on Monday. Run 2 makes 8 of B from 08:00 on Tuesday, and 4 on Wednesday."""
    data = tables(
        Demand=[("Product", at(0), at(1), at(2)), ("A", 9, 0, 0), ("B", 0, 8, 4)],
        Capacity=None,
        Shifts=[("Line", "Day", "Start", "End"), ("Filler", "Mon-Fri", time(6), time(16))],
    )
    schedule = [SCHEDULE, ("Filler", at(0), "A", 9), ("Filler", at(1), "B", 8), ("Filler", at(2), "B", 4)]
    sheets = {name: [table.headers, *table.rows] for name, table in data.items()}
    (orders := tmp_path / "Orders_20270301.csv").write_text(f"{ORDERS}S1,A,2027-03-01,9\nS2,B,2027-03-02,5\n")
    user.open(write_sheets(tmp_path / "Plant.xlsx", **sheets, Schedule=schedule), orders)
    window.solving.options.time_limit.setEditText("2")
    window.solving.options.cores.setValue(1)
    return tmp_path


def update_to(user, moment, *more):
    def act(dialog):
        user.type(moment)
        for each in more:
            each(dialog)
        user.click("Update", dialog)

    user.fill(act, UpdateDialog)


def problem(window):
    return window.document.current.book.problem


def test_an_update_takes_the_newest_exports_says_what_changed_and_is_one_step_of_undo(user, window, monday):
    (monday / "Orders_20270302.csv").write_text(f"{ORDERS}S1,A,2027-03-01,3\nS2,B,2027-03-02,5\n")
    (monday / "Confirmations_20270302.csv").write_text(
        "Posting date,Work center,Material,Yield\n2027-03-01,Filler,A,6\n"
    )
    before = window.document.current
    update_to(user, "2027-03-02 05:00")
    user.click("Update")
    user.wait_idle()
    after = window.document.current
    assert (problem(window).plan_from, [order.quantity for order in problem(window).orders]) == (at(1, 5), [3, 5])
    assert after.result and after.evaluation.valid and run_ids(after.evaluation)[0, 0] == 1
    assert "67 % of what was planned was made" in window.notices.texts["update"]
    changes = window.updating.changes
    assert changes.isVisible() and ("1", "A", "Still to make") in [row[1:4] for row in changes.runs.model.rows]
    timeline = window.plan_view.timeline
    made = timeline.details_at(QPointF(timeline.x_of(to_axis(at(0, 9))), timeline.bar_top(0) + 5))
    assert "6 made on Filler" in made and "Confirmed" in made
    user.press("Ctrl+8")
    assert window.keeping.missed.model.rows == [["Mon 1 Mar", "Filler", "1", "A", "", 9, 6, 3]]
    user.press("Ctrl+Z")
    assert window.document.current is before and not window.document.undo_stack.canUndo()
    assert not window.keeping.isVisible() and "update" not in window.notices.texts
    user.press("Ctrl+Y")
    assert window.document.current is after


def test_a_source_that_has_gone_is_named_and_its_last_data_stays(user, window, monday):
    (monday / "Orders_20270301.csv").unlink()
    update_to(user, "2027-03-01 07:00")
    user.answer("Update with the rest")
    user.press("Ctrl+U")
    user.wait_idle()
    assert "Orders_20270301.csv" in user.messages[0] and len(problem(window).orders) == 2


def test_an_actual_at_fault_changes_nothing_and_the_dialog_comes_back_as_it_was_typed(user, window, monday):
    def give_up(dialog):
        assert dialog.moment.moment == at(1, 5)
        user.click("Cancel", dialog)

    def forget(dialog):
        dialog.accepted.connect(lambda: dialog.setProperty("seen", False))

    (made := monday / "Confirmations.csv").write_text(
        "Posting date,Work center,Material,Yield\n2027-03-01,Filler,C,6\n"
    )
    before = window.document.current
    update_to(user, "2027-03-02 05:00", forget)
    user.answer("OK")
    user.fill(give_up, UpdateDialog)
    drop_files(user, made)
    assert "Confirmations.csv!C2" in user.messages[0] and window.document.current is before


def test_actuals_are_typed_beside_the_plan_and_count_from_the_next_update(user, window, monday):
    def unplanned(form):
        form.fields["&Product"].setCurrentText("B")
        form.fields["&Quantity"].setValue(2)
        form.accept()

    panel = window.actuals
    window.plan_view.panels.setCurrentWidget(panel)
    click_cell(user, panel.table, 0, 6)
    QGuiApplication.clipboard().setText("six")
    user.press("Ctrl+V")
    user.wait(lambda: "“six” is not a number" in panel.hint.text())
    user.click("Not made", panel)
    assert panel.model.rows[0][-2:] == (0, "Not made")
    panel.table.setFocus()
    user.type("7")
    user.press("Return")
    user.wait(lambda: panel.model.rows[0][-2:] == (7, "Part done"))
    user.fill(unplanned, Form)
    user.click("Unplanned run", panel)
    assert panel.hint.text() == "2 actuals will count from the next update."
    update_to(user, "2027-03-02 05:00")
    user.click("Update…", panel)
    user.wait_idle()
    # 2 of A's order are still open, so its stock is 0 and not -2.
    assert (problem(window).opening_stock.tolist(), problem(window).orders[0].quantity) == ([0, 2], 2)


def test_a_breakdown_needs_only_its_end(user, window, monday):
    def until_noon(form):
        user.type("12:00")
        user.press("Return")

    user.fill(until_noon, BreakdownForm)
    user.trigger("Breakdown")
    user.wait_idle()
    assert problem(window).lines[0].capacity == (4, 10, 10)
    assert window.document.current.evaluation.valid and window.document.undo_stack.count() == 1


def test_a_freeze_goes_to_any_hour_refuses_edits_before_it_and_can_be_lifted(user, window, monday):
    def until(form):
        user.type("2027-03-01 09:00")
        user.press("Return")

    user.fill(until, Form)
    user.trigger("Freeze")
    before = window.document.current.plan
    window.plan_view.select([(0, 0)])
    user.trigger("Delete run")
    assert (
        window.document.current.plan == before and "frozen until Mon 1 Mar 09:00" in window.statusBar().currentMessage()
    )
    user.fill(lambda form: user.click("Unfreeze", form), Form)
    user.trigger("Freeze")
    user.wait(lambda: problem(window).frozen_until is None)


def test_without_dates_whole_periods_pass_and_as_many_are_added(opened, window):
    window.solving.options.time_limit.setEditText("2")
    window.solving.options.cores.setValue(1)
    opened.fill(lambda dialog: opened.click("Update", dialog), UpdateDialog)
    opened.press("Ctrl+U")
    opened.wait_idle()
    assert (problem(window).periods, problem(window).opening_stock.tolist()) == (("W2", "W3", "W4"), [-3, 0])
    assert window.notices.texts["update"].startswith("The plan now begins with W2.")


def test_the_notice_of_an_update_outlasts_saving_and_comes_back_with_redo(user, window, monday):
    update_to(user, "2027-03-02 05:00")
    user.click("Update")
    user.wait_idle()
    user.choose_file(monday / "Work.xlsx")
    user.trigger("Save")
    user.wait_idle()
    assert "update" in window.notices.texts
    user.press("Ctrl+Z")
    user.press("Ctrl+Y")
    assert "update" in window.notices.texts
