"""West mixes C, which East's run of A uses. One fitter does the changeovers."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from gui.charts.legend import Key
from gui.printing.preview import BUYING, CREWS, RUNS
from solver.scheduling.clock import to_axis
from solver.scheduling.timetable import Timetable, Use
from tests.gui import plants
from tests.gui.plants import DAYS


def open_plant(user, path):
    sheets = {
        "Demand": [["Product", *DAYS], ["A", 10, 0, 0], ["B", 0, 10, 5]],
        "External cost": [["Product", *DAYS], ["B", None, None, 1]],
        "Rates": [["Line", "Product"], ["East", "A"], ["East", "B"], ["West", "C"]],
        "Components": [["Product", "Component", "Quantity per unit"], ["A", "C", 1]],
        "Crews and tools": [["Name", "Count"], ["Fitters", 1]],
        "Needs": [["Name", "During"], ["Fitters", "changeover"]],
        "Schedule": [
            ["Line", "Period", "Product", "Quantity"],
            ["East", DAYS[0], "A", 10],
            ["East", DAYS[1], "B", 10],
            ["West", DAYS[0], "C", 10],
        ],
    }
    user.open(plants.write(path / "plant.xlsx", **sheets))
    return user.window.plan_view


def test_lanes_are_by_stage_and_a_drag_shows_the_wait(user, window, tmp_path):
    view = open_plant(user, tmp_path)
    timeline = view.timeline
    assert timeline.bars.names == ["West", "East"]
    assert timeline.line_at(timeline.run_box((1, 0)).center().y()) == 1
    timeline.dropped.emit(1, 0, 1, to_axis(DAYS[0].replace(hour=6)))
    assert view.evaluation.valid
    waiting = QPointF(timeline.x_of(to_axis(DAYS[0].replace(hour=2))), timeline.run_box((0, 0)).center().y())
    assert "Waits 6 h 00 for C" in timeline.details_at(waiting)
    view.panels.setCurrentWidget(view.links)
    assert [link[:2] for link in view.links.links] == [("Feeds", "A")]
    view.panels.setCurrentWidget(view.crews)
    assert max(load for _, load in view.crews.chart.curve) == 1
    timeline.zoom(2)
    assert view.crews.chart.shown_times == timeline.shown_times
    view.panels.setCurrentWidget(view.tanks)
    assert (view.tanks.choice.currentText(), view.tanks.chart.shown_times) == ("C", timeline.shown_times)


def test_purchases_and_changeovers_are_printed(user, window, tmp_path):
    def look(preview):
        assert [preview.what.itemText(at) for at in range(3)] == [RUNS, BUYING, CREWS]
        user.click("All", preview)
        for what, first in ((BUYING, ("Wed 6 Jan", "B", "", "5")), (CREWS, ("Tue 5 Jan", "Tue 5 Jan", "East", "2"))):
            preview.what.setCurrentText(what)
            preview.grab()
            assert [row[:4] for row in preview.page.printout.pages[0].paint.keywords["rows"]] == [first]
        preview.reject()

    open_plant(user, tmp_path)
    user.fill(look)
    user.trigger("Print")


def test_an_overlap_that_is_only_rounding_is_not_drawn_as_a_clash(user, window, tmp_path, monkeypatch):
    view, noon = open_plant(user, tmp_path), to_axis(DAYS[0].replace(hour=12))
    view.panels.setCurrentWidget(view.crews)
    for overlap, most in ((0.5, 1), (60, 2)):
        uses = [Use(noon - 3600, noon + overlap, 1, None), Use(noon, noon + 3600, 1, None)]
        monkeypatch.setattr(Timetable, "uses", lambda *_, uses=uses: uses)
        view.crews.chart.redraw()
        assert max(load for _, load in view.crews.chart.curve) == most


def test_a_long_legend_leaves_room_for_the_selected_run(user, window, tmp_path, qtbot):
    view = open_plant(user, tmp_path)
    view.select([(0, 0)])
    view._legend.set_keys([Key("Line stopped", QColor("red"))] * 12)
    qtbot.wait(20)
    assert view.selected_run.width() > view.fontMetrics().horizontalAdvance("A · 10 on East")
    assert window.width() == 1366
