from datetime import datetime, time

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QFontMetrics, QTextDocument, QWheelEvent
from PySide6.QtWidgets import QApplication

from gui.charts.ruler import Ruler
from gui.charts.timeline import Timeline
from gui.look import theme
from gui.look.product_colours import palette_fill
from solver import evaluate
from solver.scheduling.clock import to_axis, to_datetime
from tests.gui import plants
from tests.solver.plants import line, plan, plant, product, run


def colour_in_run(timeline, key):
    """Near a corner, where no label is."""
    picture = timeline.grab().toImage()
    corner = timeline.run_box(key).bottomRight() - QPointF(4, 4)
    return picture.pixelColor((corner * picture.devicePixelRatio()).toPoint())


@pytest.mark.parametrize("by_product", [False, True])
def test_a_run_is_painted_in_its_colour_where_it_can_be_clicked(window, qtbot, planned, by_product):
    view = window.plan_view
    view.lanes.setCurrentIndex(int(by_product))
    assert [colour_in_run(view.timeline, key) for key in ((0, 0), (0, 1), (1, 0))] == list(map(palette_fill, range(3)))
    qtbot.mouseClick(
        view.timeline.viewport(), Qt.MouseButton.LeftButton, pos=view.timeline.run_box((1, 0)).center().toPoint()
    )
    assert view.run_list.selection == [(1, 0)]
    assert view.stock.product.currentText() == "C"


def test_the_wheel_zooms_about_the_pointer_and_the_stock_chart_follows(window, user, planned):
    timeline, stock = window.plan_view.timeline, window.plan_view.stock.chart
    point = QPointF(500, 80)
    under = timeline.time_at(point.x())
    buttons = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(timeline.viewport(), QWheelEvent(point, point, QPoint(), QPoint(0, 480), *buttons))
    start, end = timeline.shown_times
    assert end - start < 1.5 * 86400
    assert timeline.time_at(point.x()) == pytest.approx(under, abs=1)
    assert stock.shown_times == (start, end)
    assert stock.mapToGlobal(stock.box.mapViewToScene(QPointF(under, 0))).x() == pytest.approx(
        timeline.mapToGlobal(point).x(), abs=2
    )
    user.press("0")
    assert timeline.shown_times == stock.shown_times == timeline.horizon


def test_a_click_on_the_ruler_zooms_to_that_day(window, qtbot, planned):
    timeline = window.plan_view.timeline
    qtbot.mouseClick(
        timeline.viewport(),
        Qt.MouseButton.LeftButton,
        pos=QPoint(round(timeline.area.center().x()), round(timeline.area.top()) - 8),
    )
    assert [to_datetime(edge) for edge in timeline.shown_times] == plants.DAYS[1:]


def test_a_run_pauses_over_a_break_and_shows_clock_times(window, user, tmp_path):
    shifts = [["Line", "Day", "Start", "End"]]
    shifts += [
        [name, day, time(a), time(b)]
        for name in ("East", "West")
        for day in ("Mon", "Tue", "Wed")
        for a, b in ((6, 12), (13, 22))
    ]
    user.open(plants.write(tmp_path / "shifts.xlsx", Shifts=shifts, Capacity=None))
    timeline = window.plan_view.timeline
    bars = timeline.bars
    pieces = [
        (to_datetime(a).hour, to_datetime(b).hour)
        for a, b, owner in zip(bars.start, bars.end, bars.owner, strict=True)
        if owner == 0
    ]
    assert pieces == [(6, 12), (13, 17)]
    assert "Mon 4 Jan 06:00 to 17:00" in timeline.details_at(timeline.run_box((0, 0)).center())
    night = QPointF(timeline.x_of(to_axis(datetime(2027, 1, 5, 1))), timeline.lane_top(1) + 9)
    assert "Stopped Mon 4 Jan 22:00 to Tue 5 Jan 06:00" in timeline.details_at(night)


def test_the_stock_chart_shows_the_limits_that_a_product_has(window, user, tmp_path):
    tables = plants.sheets()
    limits = (["Safety stock", "Max stock", "Shelf life"], [2, 15, 1], [], [])
    tables["Products"] = [[*row, *more] for row, more in zip(tables["Products"], limits, strict=True)]
    user.open(plants.write(tmp_path / "limits.xlsx", tables))
    shown = []
    for index in (0, 1):
        window.plan_view.select_product(index)
        shown.append({key.text for key in window.plan_view.stock.chart.legend.keys})
    assert shown[0] - shown[1] == {"Safety 2", "Max 15", "Shelf-life limit"}


def test_a_name_that_looks_like_html_stays_text(window, user, tmp_path):
    user.open(plants.write(tmp_path / "names.xlsx", plants.sheets(a="<b>R&D</b>")))
    timeline, shown = window.plan_view.timeline, QTextDocument()
    shown.setHtml(timeline.details_at(timeline.run_box((0, 0)).center()))
    assert shown.toPlainText().startswith("<b>R&D</b>")


def test_a_chart_copies_as_a_picture_in_the_chosen_theme(window, user, planned):
    user.trigger("Dark")
    user.press("Ctrl+C")
    picture = QApplication.clipboard().image()
    user.trigger("System")
    assert picture.size() == window.plan_view.timeline.size() * 2
    assert picture.pixelColor(4, 4) == theme.DARK.base


def test_tab_reaches_the_timeline_the_stock_chart_and_solve(window, user, planned):
    reached = []
    for _ in range(40):
        user.press("Tab")
        reached.append(QApplication.focusWidget())
    view = window.plan_view
    assert {view.timeline, view.lanes, view.stock.product, view.stock.chart, window.solving.button} <= set(reached)


def test_thousands_of_runs_can_be_told_apart_when_zoomed_in(qtbot):
    problem = plant([product(*[0] * 50), product(*[0] * 50)], line([100] * 50))
    many = [run(number % 2, (number // 100, 0, 1)) for number in range(5000)]
    timeline = Timeline()
    qtbot.addWidget(timeline)
    timeline.resize(900, 200)
    timeline.show_plan(evaluate(problem, plan(problem, many)))
    timeline.show_times(4000, 4020)
    assert timeline.run_at(timeline.run_box((0, 4011)).center()).run == 4011
    assert [colour_in_run(timeline, (0, number)) for number in (4010, 4011)] == [palette_fill(0), palette_fill(1)]


def test_an_overload_does_not_paint_over_the_next_period(qtbot):
    problem = plant([product(0, 0), product(0, 0)], line([10, 10]))
    timeline = Timeline()
    qtbot.addWidget(timeline)
    timeline.resize(600, 200)
    timeline.show_plan(evaluate(problem, plan(problem, [run(1, (0, 0, 18)), run(0, (1, 0, 5))])))
    assert colour_in_run(timeline, (0, 1)) == palette_fill(0)
    strip = QPoint(round(timeline.x_of(17.0)), round(timeline.lane_top(0)) + timeline.bar_inset - 2)
    assert timeline.grab().toImage().pixelColor(strip) == theme.colours().bad


def test_a_plant_with_no_capacity_still_has_a_timeline(qtbot):
    problem = plant([product(1, 1)], line([0, 0]))
    timeline = Timeline()
    qtbot.addWidget(timeline)
    timeline.show_plan(evaluate(problem, plan(problem, [])))
    assert timeline.grab().toImage().pixelColor(2, 2) == theme.colours().base
    assert timeline.bars.notes == ["closed"]


def test_period_names_thin_out_rather_than_overlap(qtbot):
    ruler, metrics = Ruler(plant([product(*[0] * 1000)], line([10] * 1000))), QFontMetrics(QApplication.font())
    periods, _ = ruler.rows(0, 10_000, 800, metrics)
    assert periods[0].text == "1"
    assert all((mark.end - mark.start) * 0.08 > metrics.horizontalAdvance(mark.text) for mark in periods[:-1])
