import pytest
from PySide6.QtGui import QGuiApplication

from tests.gui.steps import SCHEDULE, click_cell, click_tab, names, new_scenario, write_sheets


def test_a_late_delivery_is_explained_and_its_remedy_becomes_a_scenario(opened, window):
    why, compare = window.why, window.compare
    opened.press("Ctrl+3")
    opened.wait_idle()
    assert why.listing.model.rows == [("Late", "A", "W1", 3, 30, "Filler is full in W1.")]
    assert [remedy.title for remedy in why.remedies] == ["3 more hours on Filler in W1"]

    opened.click("Apply", why)
    assert names(window) == ["Base", "3 more hours on Filler in W1"]
    assert window.document.current.evaluation.cost == pytest.approx(30)
    opened.press("Ctrl+4")
    assert compare.verdict.text() == "B costs 30 less than A (50.0 %)."
    assert compare.moves.model.rows == [("1", "A", "Ends 1 period earlier", "Filler, W1 to W2", 13, "Filler, W1", 13)]
    click_tab(opened, compare.tabs, 2)
    click_cell(opened, compare.differences.table, 0, 0)
    opened.press("Ctrl+C")
    assert "Capacity\tFiller, W1\t10\t13" in QGuiApplication.clipboard().text()

    opened.press("Ctrl+Z")
    assert names(window) == ["Base"]
    assert not compare.verdict.isVisible()


def test_a_cause_leads_to_the_plan(opened, window):
    opened.press("Ctrl+3")
    opened.wait_idle()
    click_cell(opened, window.why.listing.table, 0, 1)
    opened.press("Return")
    assert window.plan_view.isVisible()


def test_scenarios_are_added_chosen_and_deleted(opened, window):
    new_scenario(opened, "<b>Rush</b>")
    assert (names(window), window.document.index) == (["Base", "<b>Rush</b>"], 1)
    window.scenarios.choice.setFocus()
    opened.press("Up")
    assert window.document.current.name == "Base"
    opened.trigger("Delete scenario")
    assert names(window) == ["<b>Rush</b>"]


def test_the_plants_own_plan_is_costed_on_the_same_data(opened, window, tmp_path):
    rows = [SCHEDULE, ("Filler", "W1", "A", 10), ("Filler", "W2", "A", 3), ("Filler", "W2", "B", 4)]
    opened.press("Ctrl+4")
    opened.choose_file(write_sheets(tmp_path / "ours.xlsx", Schedule=rows))
    opened.click("Add the plant's own plan", window.compare)
    opened.wait_idle()
    assert names(window) == ["Base", "Plant's own plan"]
    assert window.compare.verdict.text().startswith("B costs 4 less than A")


def test_a_faulty_own_plan_names_its_cell(opened, window, tmp_path):
    opened.choose_file(write_sheets(tmp_path / "ours.xlsx", Schedule=[SCHEDULE, ("Filler", "W1", "Z", 10)]))
    opened.answer("OK")
    opened.trigger("Add the plant's own plan")
    opened.wait_idle()
    assert "Schedule!C2" in opened.messages[0]
    assert names(window) == ["Base"]
