"""The window with the floor rules, on the plant of `tests.gui.plants`."""

from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

import gui.solve.solving
from gui.data.plant_setup import SetupForm
from lotline.editing import cells, edits
from solver import Result, evaluate
from solver.scheduling.locks import Locks
from tests.gui import plants

WEEKS = [datetime(2027, 1, day) for day in (4, 11, 18)]


def weekly(path):
    demand = [["Product", *WEEKS], *([name, 10, 10, 10] for name in "ABC")]
    capacity = [["Line", *WEEKS], ["East", 40, 40, 40], ["West", 40, 40, 40]]
    return plants.write(path, Demand=demand, Capacity=capacity, Schedule=None)


def test_how_the_plant_works_is_offered_once_and_is_one_undo_step(window, user, tmp_path):
    user.open(path := weekly(tmp_path / "own.xlsx"))
    before = window.document.current.tables

    def fill(form):
        form.holidays.setText("soon")
        assert not form.confirm.isEnabled()
        form.holidays.setText("2027-01-05")
        user.click("Use these", form)

    user.fill(fill, SetupForm)
    user.click("How your plant works")
    assert window.document.current.book.problem.lines[0].capacity[:7] == (8, 0, 8, 8, 8, 0, 0)
    window.document.undo_stack.undo()
    assert window.document.current.tables == before
    user.open(path)
    assert "setup" not in window.notices.texts


def test_one_cleaning_rule_is_typed_for_all_lines_and_taken_away_again(window, user, tmp_path):
    def state(form):
        form.clean_every.lineEdit().setText("20")
        assert not form.confirm.isEnabled()
        form.cleaning_time.lineEdit().setText("90")
        user.click("Use these", form)

    def withdraw(form):
        assert (form.clean_every.value(), form.cleaning_time.value()) == (20, 90)
        form.clean_every.setValue(0)
        user.click("Use these", form)

    user.open(weekly(tmp_path / "own.xlsx"))
    for fill, rule in ((state, (20, 1.5)), (withdraw, None)):
        user.fill(fill, SetupForm)
        user.trigger("How your plant works")
        assert {line.cleaning and line.cleaning[:2] for line in window.document.current.book.problem.lines} == {rule}


def test_the_data_view_edits_the_floor_sheets_and_shows_rates_as_given(window, user, tmp_path):
    user.open(weekly(tmp_path / "own.xlsx"))
    data, grid = window.data_view, window.data_view.grid.cells
    rows = {
        "Shifts": ("East", "monday to friday", "6", "14:00"),
        "Holidays": ("2027-01-05",),
        "Receipts": ("A", "2027-01-12", "7"),
    }
    for sheet, texts in rows.items():
        data.show_page(sheet)
        for column, text in enumerate(texts):
            grid.setData(grid.index(0, column), text)
    problem = window.document.current.book.problem
    assert (problem.lines[0].capacity, problem.products[0].receipts) == ((32, 40, 40), (0, 7, 0))
    for at in range(data.names.count()):
        data.names.setCurrentRow(at)
    data.editor.apply("Rates", cells.with_setting(window.document.current.tables, "Show rates", "yes"))
    data.show_page("Products")
    grid.setData(grid.index(0, 1), "300")
    assert window.document.current.book.problem.lines[0].rates[0].time_per_unit == pytest.approx(1 / 300)
    assert (grid.headerData(1, Qt.Orientation.Horizontal), grid.index(0, 1).data()) == ("Rate\nper hour", "300")


def test_a_shortage_leads_the_figures_and_is_marked_on_timeline_and_master_schedule(window, user, tmp_path):
    products = [["Product", "Time per unit", "Family"], ["A", 1, "Red"], ["B", 1, "Red"], ["C", 1, "Green"]]
    user.open(plants.write(tmp_path / "no costs.xlsx", Products=products, Settings=None))
    view, scenario = window.plan_view, window.document.current
    assert plants.figure(window, "service")[:3:2] == ("100 %", "good")
    assert plants.figure(window, "cost").value == "2 hours"
    window.document.set_plan("Less", edits.set_quantity(scenario.book.problem, scenario.plan, 1, 0, 4).plan)
    assert plants.figure(window, "service")[:3:2] == ("80 %", "bad")
    assert all(figure.reading.tone != "good" for figure in view.figures.figures.values())
    assert view.timeline.bars.misses == {(1, 2): [("short", 2, 6)]}
    view.panels.setCurrentWidget(view.master)
    view.master.only_low.setChecked(True)
    assert [view.master.model.index(row, 3).data() for row in range(view.master.model.rowCount())] == [
        "10",
        "4",
        "6",
        "! 0",
        "0",
    ]
    view.colours.setCurrentIndex(1)
    assert view.timeline.bars.colours.tolist() == [0, 0, 1]
    view.colours.setCurrentIndex(0)


def test_a_stalled_calm_solve_says_so_shows_what_moved_and_can_go_on(window, user, planned, monkeypatch):
    asked = []

    def solve(standby, problem, options, on_progress, stop, start):
        asked.append(options)
        moved = evaluate(problem, edits.move_run_to_line(problem, start, 0, 1, 1).plan if len(asked) == 1 else start)
        result = Result(seconds=1, evaluation=moved, status="stopped", method="best", change_price=20)
        return replace(result, stalled=options.ends_when_stalled)

    monkeypatch.setattr(gui.solve.solving, "solve_with", solve)
    window.solving.options.calm.setCurrentText("Avoid changes")
    user.press("F5")
    user.wait_idle()
    said = window.notices.texts["outcome"]
    assert all(words in said for words in ("1 run changed", "priced at 20", "stopped improving"))
    assert not window.plan_view.side.search.isVisible()
    user.click("Show what moved")
    assert window.compare.moves.model.rows == [("2", "B", "To West", "East, Tue 5 Jan", 10, "West, Tue 5 Jan", 10)]
    user.press("F5")
    user.wait_idle()
    user.click("Go on")
    user.wait_idle()
    user.solve(seconds=30)
    assert [(one.ends_when_stalled, one.calm) for one in asked] == [(True, 1), (True, 1), (False, 1), (False, 1)]


def test_the_trade_off_keeps_locks_marks_the_cheapest_and_a_click_takes_a_point(window, user, tmp_path):
    sheets = plants.sheets()
    demand = [sheets["Demand"][0], ["A", 10, 5, 5], ["B", 5, 5, 5], ["C", 5, 5, 5]]
    user.open(plants.write(tmp_path / "plant.xlsx", Demand=demand))
    document, chart = window.document, window.trade_off.chart
    document.set_plan("Lock", before := edits.set_locked(document.current.plan, [(0, 0)], True))
    # Each of the five solves ends at its proof. A limit that a busy PC could reach would leave the first plan alone.
    window.solving.options.time_limit.setEditText("300")
    window.solving.options.cores.setValue(1)
    user.press("F8")
    user.wait_idle()
    assert len({point.changeovers for point in chart.points}) > 1
    assert all(point.evaluation.problem is document.current.book.problem for point in chart.points)
    assert all(
        point.evaluation.valid and Locks.of(point.evaluation.problem, before).kept_by(point.evaluation.plan)
        for point in chart.points
    )
    best = min(range(len(chart.points)), key=lambda at: chart.points[at].evaluation.cost)
    assert "the cheapest" in window.trade_off.listing.model.rows[best][0]
    wanted = chart.points[best].evaluation.plan
    user.qtbot.mouseClick(chart.viewport(), Qt.MouseButton.LeftButton, pos=chart.place_of(best).toPoint())
    assert document.current.plan == wanted != before
    document.undo_stack.undo()
    assert document.current.plan == before


def test_a_trade_off_of_one_plan_says_so(window, user, planned, monkeypatch):
    monkeypatch.setattr("gui.solve.trade_off.trade_off", lambda *_: ())
    user.press("F8")
    user.wait_idle()
    assert any(each.text().startswith("No other plan was found") for each in window.trade_off.findChildren(QLabel))
