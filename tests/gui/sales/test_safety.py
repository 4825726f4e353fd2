"""How safe the plan is, in the window."""

import pytest
from PySide6.QtCore import Qt

from gui.scenarios.what_if import WhatIfDialog
from gui.widgets.forms import Form
from tests.gui.steps import SCHEDULE, write_sheets
from tests.lotline.books import tables
from tests.lotline.daily.steps import at
from tests.lotline.sales.plants import sales, sheets

RUNS = [("Filler", at(7), "A", 210)]


@pytest.fixture
def open_plant(user, window, tmp_path):
    def call(schedule=RUNS, **changes):
        data = {
            name: [t.headers, *t.rows] for name, t in tables(**sheets(sales("A", [35, 105] * 4), **changes)).items()
        }
        user.open(
            write_sheets(tmp_path / "plant.xlsx", **data, **({"Schedule": [SCHEDULE, *schedule]} if schedule else {}))
        )
        window.solving.options.time_limit.setEditText("1")
        window.solving.options.cores.setValue(1)

    return call


def reading(window, name):
    return window.plan_view.figures.figures[name].reading


def test_the_expected_service_stands_beside_the_planned_one_and_follows_an_edit(user, window, open_plant):
    open_plant()
    assert reading(window, "service")[:2] == ("100 %", "if as forecast")
    assert reading(window, "expected")[:2] == ("75 %", "66 to 100 %")
    assert "A may run out" in [each.title for each in window.plan_view.side.attention.concerns]
    stock = window.plan_view.stock
    assert {"Likely stock", "Recent sales"} <= {key.text for key in stock.chart.legend.keys}
    stock.shows_sales.click()
    assert [round(units) for _, units, _ in stock.sales.weeks] == [35, 105] * 4 + [70] * 4
    window.plan_view.select([(0, 0)])
    window.plan_view.panels.setCurrentWidget(window.plan_view.links)
    user.wait(lambda: window.plan_view.links.links)
    assert window.plan_view.links.links[0].what.startswith("A runs out")
    window.plan_view.colours.setCurrentText("Colours by slack")
    assert window.plan_view.timeline.bars.label(0)[1] == "6 days"
    window.plan_view.colours.setCurrentIndex(0)


def test_a_plant_with_no_history_sees_none_of_it(window, planned):
    assert not window.plan_view.figures.figures["expected"].isVisible()
    assert not window.plan_view.stock.shows_sales.isVisible() and "forecast" not in window.notices.texts


def test_a_missing_forecast_is_offered_and_can_be_undone(user, window, open_plant):
    open_plant(None, forecast=None)
    user.fill(lambda form: form.accept(), Form)
    user.click("Forecast from history…")
    user.wait_idle()
    assert window.document.current.book.problem.demand[0].sum() == pytest.approx(280)
    assert "forecast" not in window.notices.texts
    user.press("Ctrl+Z")
    assert not window.document.current.book.problem.demand.any()


def test_a_click_on_the_cover_curve_sets_the_cover(user, window, open_plant, monkeypatch):
    monkeypatch.setattr("lotline.sales.cover.search_seconds", lambda replay: 0.02)
    open_plant()
    user.trigger("What cover do I need?")
    user.wait_idle()
    chart = window.cover.charts[0]
    assert len(chart.points) == 8
    user.qtbot.mouseClick(chart.viewport(), Qt.MouseButton.LeftButton, pos=chart.place_of(4).toPoint())
    user.wait_idle()
    assert window.document.current.book.problem.products[0].days_of_cover == 18


def test_what_if_shows_the_plan_as_it_stands_and_then_re_plans_in_a_scenario(user, window, open_plant):
    def ask(dialog):
        dialog.question.percent.setValue(100)
        user.wait(lambda: dialog.changed)
        assert dialog.figures.model.rows[0] == ("On time", "100 %", "50 %")
        user.click("Re-plan", dialog)

    open_plant()
    user.fill(ask, WhatIfDialog)
    user.trigger("What if")
    user.wait_idle()
    assert [each.name for each in window.document.scenarios] == ["Base", "Demand +100 %"]
    assert "On time 100 % → 50 % → 100 %" in window.notices.texts["outcome"]
    user.press("Ctrl+Z")
    assert len(window.document.scenarios) == 1
