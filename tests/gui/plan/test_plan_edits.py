from datetime import datetime

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from solver import Result
from solver.scheduling.clock import to_axis
from tests.gui.plants import AS_STORED, figure, runs

LEFT = Qt.MouseButton.LeftButton
pytestmark = pytest.mark.usefixtures("planned")


def place(timeline, lane, day, hour):
    x = timeline.x_of(to_axis(datetime(2027, 1, day, hour)))
    return QPoint(round(x), round(timeline.lane_top(lane) + timeline.lane_height / 2))


def drag(qtbot, timeline, start, end, escape=False):
    qtbot.mousePress(timeline.viewport(), LEFT, pos=start)
    for point in ((start + end) / 2, end):
        qtbot.mouseMove(timeline.viewport(), point)
        timeline.viewport().repaint()
    if escape:
        qtbot.keyClick(timeline, Qt.Key.Key_Escape)
    qtbot.mouseRelease(timeline.viewport(), LEFT, pos=end)


def typing(user, text):
    def act(form):
        user.type(text)
        user.press("Return")

    user.fill(act)


def test_dragging_a_run_to_another_line_and_undoing_it(window, user, qtbot):
    timeline = window.plan_view.timeline
    drag(qtbot, timeline, place(timeline, 0, 5, 4), place(timeline, 1, 4, 8))
    assert runs(window) == [[("A", 10, 0)], [("B", 10, 0), ("C", 10, 2)]]
    # The changeover moves to West, and B is held for a day.
    assert figure(window, "cost")[:2] == ("30", "+10 with this change")
    assert window.plan_view.selection == [(1, 0)]
    user.press("Ctrl+Z")
    assert runs(window) == AS_STORED
    assert not window.isWindowModified()
    user.press("Ctrl+Y")
    assert figure(window, "cost").value == "30"


def test_dragging_a_run_along_its_line(window, qtbot):
    timeline = window.plan_view.timeline
    drag(qtbot, timeline, place(timeline, 1, 6, 2), place(timeline, 1, 4, 5))
    assert runs(window)[1] == [("C", 10, 0)]
    assert figure(window, "cost").value == "40"


def test_a_drop_on_a_line_that_cannot_make_the_product_is_refused(window, qtbot):
    timeline = window.plan_view.timeline
    drag(qtbot, timeline, place(timeline, 0, 4, 4), place(timeline, 1, 4, 4))
    assert runs(window) == AS_STORED
    assert window.statusBar().currentMessage() == "West cannot make A."


def test_escape_gives_up_a_drag(window, qtbot):
    timeline = window.plan_view.timeline
    drag(qtbot, timeline, place(timeline, 0, 5, 4), place(timeline, 1, 4, 8), escape=True)
    assert runs(window) == AS_STORED


def test_a_broken_rule_is_shown_and_fix_quantities_mends_it(window, user):
    view = window.plan_view
    user.press("Right")
    typing(user, "3")
    user.press("Return")
    assert runs(window)[0][0] == ("A", 3, 0)
    assert (figure(window, "gap").title, figure(window, "gap").note) == ("Broken rules", "min lot")
    assert "below the min lot of 4" in view.timeline.details_at(view.timeline.run_box((0, 0)).center())
    view.panels.setCurrentWidget(view.breaches)
    user.click("Fix quantities")
    user.wait_idle()
    assert runs(window) == AS_STORED
    assert not view.breaches.isVisible()


def test_a_plan_with_broken_rules_is_exported_only_after_a_warning(user, tmp_path):
    user.press("Right")
    typing(user, "3")
    user.press("F2")
    user.choose_file(target := tmp_path / "out.xlsx")
    for answer, written in (("Cancel", False), ("Export anyway", True)):
        user.answer(answer)
        user.press("Ctrl+E")
        user.wait_idle()
        assert "min lot" in user.messages[-1]
        assert target.exists() == written


def test_the_run_list_edits_from_the_keyboard_and_shares_its_selection(window, user):
    view = window.plan_view
    view.panels.setCurrentWidget(view.runs_panel)
    view.run_list.setFocus()
    user.press("Down")
    assert view.timeline.selection == [(0, 1)]
    assert view.stock.product.currentText() == "B"
    user.press("Alt+Left")
    assert [name for name, *_ in runs(window)[0]] == ["B", "A"]
    assert view.run_list.selection == [(0, 0)]
    typing(user, "6")
    user.press("Ctrl+T")
    assert [run[:2] for run in runs(window)[0]] == [("B", 6), ("A", 10), ("B", 4)]
    user.press("Alt+Down")
    assert [run[:2] for run in runs(window)[1]] == [("B", 4), ("C", 10)]
    user.press("Del")
    assert runs(window)[1] == [("C", 10, 2)]
    for _ in range(4):
        user.press("Ctrl+Z")
    assert runs(window) == AS_STORED


def test_a_double_click_on_free_time_adds_a_run_there(window, user, qtbot):
    def act(form):
        assert [form.fields["&Product"].itemText(at) for at in range(2)] == ["B", "C"]
        user.type("B\t7")
        user.press("Return")

    timeline = window.plan_view.timeline
    user.fill(act)
    qtbot.mouseClick(timeline.viewport(), LEFT, pos=place(timeline, 1, 5, 6))
    qtbot.mouseDClick(timeline.viewport(), LEFT, pos=place(timeline, 1, 5, 6))
    assert runs(window)[1] == [("B", 7, 1), ("C", 10, 2)]


def test_move_to_takes_a_line_and_a_time(window, user):
    def act(form):
        user.type("W")
        form.fields["&Start"].setValue(to_axis(datetime(2027, 1, 4, 6)))
        user.click("Move", form)

    user.press("Right")
    user.press("Right")
    user.fill(act)
    user.press("Ctrl+M")
    assert runs(window)[1] == [("B", 10, 0), ("C", 10, 2)]


def test_locked_runs_refuse_edits_until_they_are_unlocked(window, user, qtbot):
    timeline = window.plan_view.timeline
    for lane, day in ((0, 4), (1, 6)):
        qtbot.mouseClick(timeline.viewport(), LEFT, Qt.KeyboardModifier.ControlModifier, place(timeline, lane, day, 5))
    user.press("Ctrl+L")
    user.press("Del")
    assert runs(window) == AS_STORED
    assert "locked" in window.statusBar().currentMessage()
    user.press("Ctrl+L")
    user.press("Del")
    assert runs(window) == [[("B", 10, 1)], []]


def test_freezing_periods_protects_their_runs(window, user):
    typing(user, "")
    user.trigger("Freeze")
    assert window.document.current.book.problem.frozen_periods == 1
    user.press("Right")
    user.press("Del")
    assert runs(window) == AS_STORED
    assert "frozen" in window.statusBar().currentMessage()


def test_downtime_from_the_timeline_overloads_the_day_until_runs_are_pushed(window, user, qtbot):
    def act(form):
        assert form.fields["&From"].text() == "2027-01-05 03:00"
        form.fields["&Until"].setValue(to_axis(datetime(2027, 1, 6)))
        user.click("Add", form)

    timeline = window.plan_view.timeline
    qtbot.mouseClick(timeline.viewport(), LEFT, pos=place(timeline, 0, 5, 3) + QPoint(3, 0))
    user.fill(act)
    user.trigger("Add downtime")
    assert window.document.current.book.problem.lines[0].capacity == pytest.approx((24, 3, 24))
    assert figure(window, "gap").note == "capacity"
    assert "Stopped Tue 5 Jan<" in timeline.details_at(place(timeline, 0, 5, 20).toPointF())
    user.press("F7")
    assert window.document.current.evaluation.valid
    assert figure(window, "late").value != "0"


def test_the_bound_outlives_an_edit_of_the_plan_but_not_of_the_data(window, user):
    document = window.document
    scenario = document.current
    result = Result(seconds=1, evaluation=scenario.evaluation, bound=15, status="time limit", method="best")
    document.replace_current("Solve", type(scenario)(scenario.name, scenario.book, scenario.evaluation, result))
    user.press("Right")
    user.press("Right")
    user.press("Alt+Left")
    assert figure(window, "cost")[:2] == ("30", "+10 since solving")
    assert figure(window, "gap")[:2] == ("50.0 %", "at most 15 to save")
    user.press("Ctrl+1")
    window.data_view.grid.setFocus()
    window.data_view.grid.go_to(1, 2)
    user.type("2")
    user.press("Return")
    QApplication.processEvents()
    assert (figure(window, "cost").value, figure(window, "gap").value) == ("40", "–")
