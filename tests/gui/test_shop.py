"""The shop rules in the window, on a plant small enough to argue by hand.

One line makes a unit an hour from 06:00 to 14:00 on weekdays, and may work Saturday for 30. It is cleaned for 2 hours
after 24 of running. Going from nuts to plain takes an Allergen clean of 2 hours, and the other way a Rinse of 1.
The first week needs 20 of N, which the line starts on, and 22 of P: 44 hours with the clean, so 4 fall on Saturday.
"""

from dataclasses import replace
from datetime import time, timedelta

import openpyxl
import pytest
from PySide6.QtCore import QPointF, Qt

from gui.charts.bars import CLEANING
from gui.charts.changeover_marks import foot_strips
from gui.printing.lists import purchase_pages
from gui.printing.runs import run_list_pages
from io_excel import write_plan
from io_excel.saved.work import Scenario, Work
from lotline.commands.report import Report
from lotline.days import Choice
from lotline.run_lists import run_list_sheet
from solver import evaluate
from solver.scheduling.clock import to_axis
from tests.gui.plants import figure
from tests.lotline.books import MONDAY, book
from tests.solver.plants import plan, run

SATURDAY = (0, MONDAY + timedelta(days=5, hours=6))
TITLE = "Sat 6 Mar 06:00 to 14:00 on Filler"


def dairy(**sheets):
    shifts = [("Filler", day, time(6), time(14)) for day in ("Mon", "Tue", "Wed", "Thu", "Fri")]
    usual = {
        "Products": [
            ("Product", "Time per unit", "Holding cost", "Backlog cost", "Allergen", "Lead time", "Min purchase"),
            ("N", 1, 1, 50, "<b>Nuts"),
            ("P", 1, 1, 50),
            ("Lids", None, 0, None, None, 7, 10),
        ],
        "Demand": [("Product", MONDAY, MONDAY + timedelta(weeks=1)), ("N", 20, 0), ("P", 18, 0), ("Lids", 0, 6)],
        "Orders": [("Order", "Product", "Due", "Quantity"), ("S1", "P", MONDAY + timedelta(days=6), 22)],
        "Stock_lots": [("Product", "Quantity", "Expires", "Lot"), ("N", 5, MONDAY - timedelta(days=1), "L7")],
        "Shifts": [
            ("Line", "Day", "Start", "End", "Optional", "Cost"),
            *shifts,
            ("Filler", "Sat", time(6), time(14), "yes", 30),
        ],
        "Lines": [("Line", "Starting product", "Clean every", "Cleaning time"), ("Filler", "N", 24, 2)],
        "Changeover_rules": [
            ("Attribute", "From", "Time", "Name"),
            ("Allergen", "<b>Nuts", 2, "Allergen clean"),
            ("Allergen", None, 1, "Rinse"),
        ],
        "Settings": [("Setting", "Value"), ("Setup cost per time unit", 10), ("Steady runs", "yes")],
    }
    return book(Capacity=None, Setup_time=None, Setup_cost=None, **(usual | sheets))


def with_saturday(data):
    runs = [run(0, (0, 0, 20)), run(1, (0, 2, 22))]
    by_hand = plan(data.problem, runs, external=[[0, 0], [0, 0], [0, 10]])
    evaluation = evaluate(data.problem, replace(by_hand, shifts=frozenset({SATURDAY})))
    assert (evaluation.breaches, evaluation.cost) == ((), 50)
    return evaluation


@pytest.fixture
def shop(user, window):
    data = dairy()
    window.document.open(None, Work((Scenario("Base", data, with_saturday(data)),)))
    user.wait_idle()
    return window.plan_view


def decided(window):
    plan = window.document.current.plan
    return SATURDAY in plan.shifts, SATURDAY in plan.locked_shifts


def texts(pages):
    class Recorder:
        def __init__(self):
            self.texts = []
            self.line = self.box = lambda *_: None
            self.width = lambda text, *_, **__: len(text)

        def text(self, box, text, *_, **__):
            self.texts.append(text)

    paper = Recorder()
    for page in pages:
        paper.texts += [page.title, page.subtitle]
        page.paint(paper)
    return paper.texts


def test_a_cleaning_is_named_and_the_running_time_counted_down(window, shop):
    timeline, runs = shop.timeline, shop.run_list.runs
    assert timeline.bars.kind.tolist().count(CLEANING) == 1
    names, gauge = foot_strips(timeline, 0)
    assert names.bottom() < gauge.top() < gauge.bottom() <= timeline.lane_top(1)
    tip = timeline.details_at(timeline.run_box((0, 1)).center())
    assert "Allergen clean, 2 h, from N, costs 20. It counts as a cleaning" in tip
    assert "2 h left" in tip
    assert "Allergen: &lt;b&gt;Nuts" in timeline.details_at(timeline.run_box((0, 0)).center())
    cells = [[runs.index(row, runs.columns.index(name)).data() for name in ("Kind", "Next cleaning")] for row in (0, 1)]
    assert cells == [["", "4 h left"], ["Allergen clean", "2 h left"]]
    assert runs.index(1, runs.columns.index("Changeover")).data() == "2 h 00"
    # Wednesday ends N at 10:00, cleans until 12:00 and makes 2 of P.
    printed = texts(run_list_pages(shop.evaluation, Choice([0], range(2, 3)), "day"))
    assert {"Allergen clean, from N", "CLEANING", "4 h left", "22 h left"} <= set(printed)
    assert "extra shift Sat 6 Mar 06:00" in texts(run_list_pages(shop.evaluation, Choice([0], range(5, 6)), "day"))[1]
    assert len(run_list_sheet(shop.evaluation, Choice([0], range(7)), "day").rows) == 8


def test_runs_are_coloured_by_an_attribute_and_say_its_value(window, shop):
    shop.colours.setCurrentText("Colours by Allergen")
    assert [key.text for key in shop.plant_legend.keys[:2]] == ["<b>Nuts", "No Allergen"]
    assert shop.timeline.bars.label(0) == ["N", "<b>Nuts", "20"]
    assert not window.grab().isNull()
    shop.colours.setCurrentIndex(0)


def test_a_click_forces_a_shift_off_and_on_and_each_is_one_step(window, user, shop):
    def click(button=Qt.MouseButton.LeftButton):
        tab = shop.timeline.shift_boxes(shop.timeline.bars.shifts[0])[1]
        user.qtbot.mouseClick(shop.timeline.viewport(), button, pos=tab.center().toPoint())

    assert figure(window, "shifts")[:2] == ("8 hours", "1 shift for 30")
    click()
    assert (decided(window), shop.evaluation.valid, figure(window, "late").value) == ((False, True), True, "4")
    assert "4 more late, 1 order later" in window.statusBar().currentMessage()
    click()
    assert decided(window) == (True, True)
    click(Qt.MouseButton.RightButton)
    next(action for action in shop.timeline.offered_actions() if "decide" in action.text()).trigger()
    assert decided(window) == (True, False)
    assert window.document.undo_stack.count() == 3
    window.document.undo_stack.setIndex(0)
    assert decided(window) == (True, False)


def test_one_view_says_what_would_be_late_without_saturday(window, user, shop):
    view = window.shifts
    window.solving.options.time_limit.setEditText("1")
    window.solving.options.cores.setValue(1)
    user.press("Ctrl+7")
    user.wait(lambda: view.answers)
    user.click("Stop", view)
    # 4 of P are a week late, at 50 each, and the shift's 30 is saved.
    without = "4 more late, 1 order later, before re-planning", "+170"
    assert view.model.rows[0][2:] == ("Worked", "4 h used of 8 h", 30, *without)
    assert view.details.losses.text() == "P: 4 late, first in the week of 1 Mar\nS1, due Sun 7 Mar: 1 day late"
    user.click("Go on")
    user.wait_idle()
    # No order of the runs fits 44 hours into 40.
    assert view.model.rows[0][-2].startswith("4 more late")
    assert (view.details.basis.text()[:10], decided(window)) == ("Re-planned", (True, False))
    user.click("Use this plan")
    assert (window.document.current.plan.locked_shifts, shop.evaluation.valid) == ({SATURDAY}, True)
    assert decided(window) == (False, True)
    user.click("Let Solve decide")
    assert decided(window) == (False, False)


def test_compare_is_not_green_for_a_plan_that_is_cheaper_but_later(window, user, shop):
    products = dairy().tables["Products"]
    data = dairy(Products=[products.headers, *((*row[:3], row[3] and 1, *row[4:]) for row in products.rows)])
    window.document.open(None, Work(tuple(Scenario(name, data, with_saturday(data)) for name in "AB"), 1))
    window.shifts.editor.decide([SATURDAY], False)
    window.compare.show_pair("A", "B")
    assert window.compare.verdict.text() == "B costs 26 less than A (52.0 %), but B delivers 4 more late."
    assert window.compare.verdict.property("tone") == "warning"
    figures = [figure for figure in window.compare.figures.model.figures if figure]
    assert all((figure.right - figure.left) * figure.better <= 0 for figure in figures)
    assert ("Extra shifts", "Time, hours", 8, 0) in [figure[:4] for figure in figures]


def test_what_to_order_today_and_what_expires_need_attention(window, shop):
    purchase, expiring = shop.side.attention.concerns
    assert purchase[1:3] == ("Order Lids today", "10, for Mon 8 Mar; it takes 7 days")
    assert expiring[1:3] == ("5 of N will go unused", "Expired Sun 28 Feb · lot L7")
    shop.side.attention.chosen.emit(purchase)
    assert shop.buying.isVisible()
    assert shop.buying.model.rows[0][:4] == ("Today, Mon 1 Mar", "Lids", "", 10)
    assert "Today, Mon 1 Mar" in texts(purchase_pages(shop.evaluation, Choice([0], range(1, 2))))


def test_time_before_plan_from_is_not_available(window, user):
    data = dairy(Settings=[("Setting", "Value"), ("Plan from", MONDAY + timedelta(hours=10))])
    window.document.open(None, Work((Scenario("Base", data, evaluate(data.problem, plan(data.problem, []))),)))
    timeline = window.plan_view.timeline
    place = QPointF(timeline.x_of(to_axis(MONDAY + timedelta(hours=8))), timeline.bar_top(0) + 5)
    assert "The plan begins on Mon 1 Mar 10:00" in timeline.details_at(place)
    assert not window.grab().isNull()


def test_a_plant_without_these_rules_sees_nothing_of_them(window, user, planned):
    view = window.plan_view
    user.press("Ctrl+7")
    assert not any(part.isVisible() for part in (window.shifts, view.plant_legend, view.figures.figures["shifts"]))
    assert not any(view.panels.isTabVisible(view.panels.indexOf(panel)) for panel in (view.buying, view.expiring))
    assert (view.timeline.head, view.timeline.foot) == (view.timeline.bar_inset,) * 2
    assert "Kind" not in view.run_list.runs.columns


def test_whole_units_are_told_whole_in_the_window_the_export_and_the_commands(window, tmp_path, capsys):
    data = dairy(
        Demand=[("Product", MONDAY, MONDAY + timedelta(weeks=1)), ("N", 20.4, 0)],
        Orders=None,
        Stock_lots=[("Product", "Quantity", "Expires"), ("N", 61.4, MONDAY - timedelta(days=1))],
        Settings=[("Setting", "Value"), ("Whole units", "yes")],
    )
    evaluation = evaluate(data.problem, plan(data.problem, []))
    window.document.open(None, Work((Scenario("Base", data, evaluation),)))
    assert figure(window, "late").value == "20"
    Report(status="checked", evaluation=evaluation, seconds=0, warnings=()).show(as_json=False)
    assert "Expires unused: 61 of N" in capsys.readouterr().out
    write_plan(tmp_path / "plan.xlsx", data, evaluation)
    sheets = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    late = next(row[1] for row in sheets["Summary"].iter_rows() if row[0].value == "Units late")
    cells = [(cell.value, cell.number_format) for cell in (late, sheets["Expires unused"]["D2"])]
    assert cells == [(20.4, "#,##0"), (61.4, "#,##0")]


def test_shifts_that_are_not_worked_do_not_read_as_not_needed_while_demand_is_late(window, user, shop):
    view = window.shifts
    view.editor.decide([SATURDAY], False)
    user.press("Ctrl+7")
    assert view.advice.isVisible() and "missed: 4 late" in view.advice.text() and "Ask why" in view.advice.text()
    user.press("Ctrl+Z")
    assert not view.advice.isVisible()
    user.press("Ctrl+1")
    user.wait_idle()


def test_a_cleaning_over_two_days_prints_as_its_parts():
    # 23.5 of N end on Wednesday at 13:30, so half an hour of the clean falls on that day.
    data = dairy()
    evaluation = evaluate(data.problem, plan(data.problem, [run(0, (0, 0, 23.5)), run(1, (0, 2, 4))]))
    wednesday, thursday = (Choice([0], range(at, at + 1)) for at in (2, 3))
    first, second = (texts(run_list_pages(evaluation, day, "day")) for day in (wednesday, thursday))
    assert {"30 min of 2 h", "Changeover only"} <= set(first)
    assert [text for text in first if text.endswith(" left") or "First part" in text] == ["30 min left"]
    assert {"1 h 30 of 2 h", "20 h left"} <= set(second) and not any("part of" in text for text in second)
    assert "Changeover only; 30 min of 2 h to change over" in run_list_sheet(evaluation, wednesday, "day").rows[2]


@pytest.mark.parametrize(("product", "reading"), [(0, ("10", "Materials")), (3, ("3", None))])
def test_materials_do_not_count_as_product_that_is_bought_in(window, product, reading):
    data = dairy(Components=[("Product", "Component", "Quantity per unit"), ("P", "Lids", 1)])
    evaluation = evaluate(data.problem, plan(data.problem, [], external=[[product, 0], [0, 0], [0, 10]]))
    window.document.open(None, Work((Scenario("Base", data, evaluation),)))
    assert (figure(window, "bought").value, figure(window, "bought").title) == reading


def test_the_shifts_view_comes_back_after_another_file_is_opened(window, user, shop, recwarn):
    window.shifts.editor.decide([SATURDAY], False)
    user.press("Ctrl+7")
    user.press("Ctrl+1")
    window.document.open(None, Work((window.document.current,)))
    window.shifts.timeline.resize(600, 200)
    assert not window.shifts.timeline.grab().isNull()
    user.press("Ctrl+7")
    assert window.shifts.timeline.ruler and not [each for each in recwarn if each.category is RuntimeWarning]
