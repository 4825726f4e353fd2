"""The window stays quick by leaving out what nobody would see, and still shows all that it must."""

from contextlib import ExitStack, nullcontext
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication, QWidget

from gui import application
from gui.charts import lane_chart
from gui.data.model import TableModel
from gui.widgets.when_seen import WhenSeen
from gui.window import MainWindow
from io_excel import Table
from lotline.editing import edits
from lotline.editing.cells import with_cells
from lotline.runs import run_spans
from solver.best.native import warmup

DEMAND = Table("Demand", ("Product", "W1", "W2"), (("A", 1, 2), ("B", 3, 4)))
ALL = {(row, column) for row in range(3) for column in range(3)}


def test_work_for_a_hidden_widget_is_done_once_as_it_is_shown(qtbot):
    qtbot.addWidget(parent := QWidget())
    done = []
    work = WhenSeen(QWidget(parent), lambda: done.append(1))
    work.ask()
    work.ask()
    assert not done
    parent.show()
    parent.hide()
    parent.show()
    assert len(done) == 1
    work.ask()
    assert len(done) == 2
    with work.held():
        work.ask()
        work.ask()
        assert len(done) == 2
    assert len(done) == 3


def test_the_plan_is_not_drawn_behind_the_data_but_is_up_to_date_when_shown(opened, window, monkeypatch):
    view, built, bars = window.plan_view, [], lane_chart.Bars
    view.select([(0, 0)])
    window.show_view(window.data_view)
    monkeypatch.setattr(lane_chart, "Bars", lambda *given: built.append(given) or bars(*given))
    assert "Late (below 0)" in [key.text for key in view.stock.chart.legend.keys]
    for demand in (12, 10):
        window.data_view.editor.apply("Edit", with_cells(window.document.current.tables, "Demand", {(0, 1): demand}))
        opened.wait_idle()
    assert not built
    window.show_view(view)
    assert built == [(window.document.current.evaluation, False)]
    assert view.selection == [(0, 0)] and not view.timeline.bars.misses
    assert "Late (below 0)" not in [key.text for key in view.stock.chart.legend.keys]


def test_a_drop_does_not_evaluate_the_plan_on_screen_again(opened, window, monkeypatch):
    monkeypatch.setattr(edits, "evaluate", None)
    view = window.plan_view
    view.timeline.dropped.emit(0, 1, 0, 0.0)
    assert run_spans(view.evaluation)[0, 0].product == 1
    assert view.stock.product.currentText() == "B"


def test_solver_processes_start_once_the_workbook_is_read(user, window, workbook, monkeypatch):
    found = []
    monkeypatch.setattr(warmup, "warm_up", lambda *_: nullcontext(found.append(window.document.path)))
    window.files.open(workbook)
    with ExitStack() as background:
        application._warm_up(window, background)
        user.wait_idle()
    assert found == [workbook]


def repainted(change):
    model, cells = TableModel(), set()
    model.editable = True
    model.show_table(DEMAND, {(1, 2): ("warning", "Odd")})
    model.dataChanged.connect(
        lambda first, last: cells.update(
            (row, column)
            for row in range(first.row(), last.row() + 1)
            for column in range(first.column(), last.column() + 1)
        )
    )
    vars(model).update(change.get("model", {}))
    model.show_table(replace(DEMAND, **change.get("table", {})), change.get("marks", {(1, 2): ("warning", "Odd")}))
    return cells


@pytest.mark.parametrize(
    ("change", "cells"),
    [
        ({}, set()),
        ({"table": {"rows": (("A", 9, 2), ("B", 3, 4))}}, {(0, 1)}),
        ({"table": {"rows": (("A", True), ("B", 3, 4))}}, {(0, 1), (0, 2)}),
        ({"marks": {(0, 1): ("fault", "Bad")}}, {(0, 1), (1, 2)}),
        ({"model": {"own": {(1, 1): None}}}, {(1, 1)}),
        ({"table": {"rows": (("C", 1, 2), ("B", 3, 4))}}, ALL),
        ({"table": {"headers": ("Product", "W1", "W3")}}, ALL),
        ({"marks": {(-1, 1): ("fault", "Bad")}}, ALL),
        ({"model": {"time_unit": "minutes"}}, ALL),
        ({"model": {"shows_rates": True}}, ALL),
    ],
)
def test_an_edit_repaints_the_cells_that_look_different(qapp, change, cells):
    assert repainted(change) == cells


def test_no_widget_flashes_up_as_a_window_of_its_own_while_the_window_is_built(qtbot):
    class Shown(QObject):
        def eventFilter(self, target, event):
            if event.type() == QEvent.Type.Show and target.isWidgetType() and target.isWindow():
                flashed.append(target.metaObject().className())
            return False

    flashed = []
    QApplication.instance().installEventFilter(watcher := Shown())
    window = MainWindow()
    QApplication.instance().removeEventFilter(watcher)
    window.close_now()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not flashed
