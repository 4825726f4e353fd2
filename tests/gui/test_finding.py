"""Descriptions beside codes, finding a product by either, the folded timeline, and F1."""

import re
from datetime import datetime, time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import resources
from gui.frame.guide import PARTS, Guide, anchor
from solver.scheduling.clock import to_axis
from tests.gui import plants

WORDS = {"A": "Greek Honey 150g", "B": "Greek Cherry 450g", "C": "Low Fat Cherry 150g"}


@pytest.fixture
def described(user, tmp_path):
    """`plants`, with descriptions, and on shifts from 06:00 to 20:00."""
    header, *rows = plants.sheets()["Products"]
    products = [[*header, "Description"], *([*row, WORDS[row[0]]] for row in rows)]
    shifts = [["Line", "Day", "Start", "End"], *([line, "Mon-Fri", time(6), time(20)] for line in ("East", "West"))]
    orders = [["Order", "Product", "Due", "Quantity"], ["1", "A", plants.DAYS[0], 5], ["2", "C", plants.DAYS[2], 5]]
    user.open(plants.write(tmp_path / "plant.xlsx", Products=products, Capacity=None, Shifts=shifts, Orders=orders))
    return user.window.plan_view


def test_typing_parts_of_a_description_finds_the_product_and_its_run(user, described):
    user.press("Ctrl+F")
    field = described.stock.product
    user.wait(lambda: field.lineEdit().hasSelectedText())
    user.qtbot.keyClicks(field, "150 cher")
    user.qtbot.keyClick(QApplication.activePopupWidget(), Qt.Key.Key_Return)
    assert (field.currentText(), described.selection) == ("C Low Fat Cherry 150g", [(1, 0)])


def test_what_matches_nothing_changes_nothing(user, described):
    field = described.stock.product
    before = field.currentIndex()
    field.setFocus()
    field.lineEdit().selectAll()
    user.qtbot.keyClicks(field, "mango")
    user.qtbot.keyClick(field, Qt.Key.Key_Return)
    described.timeline.setFocus()
    assert (field.currentIndex(), field.currentText()) == (before, field.itemText(before))


def test_demand_and_orders_show_and_find_descriptions(user, window, described):
    window.show_view(data := window.data_view)
    data.show_page("Demand")
    user.press("Ctrl+F")
    user.type("cherry")
    cell = data.grid.currentIndex()
    assert (cell.data(), cell.data(Qt.ItemDataRole.EditRole)) == ("B Greek Cherry 450g", "B")
    user.press("Return")
    assert data.grid.currentIndex().row() == 2
    window.show_view(window.orders)
    user.press("Ctrl+F")
    user.type("honey")
    assert [window.orders.model.index(0, 2).data(), window.orders.model.rowCount()] == ["A Greek Honey 150g", 1]


def test_nights_are_folded_until_that_is_turned_off(user, window, described):
    def night_by_day(chart):
        six, eight, again = (chart.x_of(to_axis(datetime(2027, 1, *at))) for at in ((4, 6), (4, 20), (5, 6)))
        return (again - eight) / (eight - six)

    timeline, stock = described.timeline, described.stock.chart
    timeline.show_times(*(shown := (to_axis(datetime(2027, 1, 4, 7)), to_axis(datetime(2027, 1, 6, 9)))))
    assert night_by_day(timeline) == night_by_day(stock) == pytest.approx(0.5 / 14)
    assert timeline.run_at(timeline.run_box((0, 1)).center()).key == (0, 1)
    user.trigger("Fold nights and weekends")
    assert night_by_day(timeline) == night_by_day(stock) == pytest.approx(10 / 14)
    assert timeline.shown_times == stock.shown_times == shown
    assert window.settings.number("folded", 1) == 0


def test_a_plant_that_never_closes_is_not_offered_folding(window, planned):
    assert not window.plan_view.fold.isVisible()


def test_f1_opens_the_part_for_the_view(user, window, described):
    for view, heading in ((described, "Read the plan"), (window.orders, "Will the order be on time?")):
        window.show_view(view)
        user.press("F1")
        (guide,) = window.findChildren(Guide)
        user.wait(lambda page=guide.page: page.verticalScrollBar().value() > 0)
        assert guide.heading == heading


def test_every_link_of_the_manual_leads_to_a_heading():
    folder = resources.guide().parent
    texts = {page.name: page.read_text(encoding="utf-8") for page in folder.glob("*.md")}
    parts = {name: {anchor(each) for each in re.findall(r"^#+ (.*)", text, re.M)} for name, text in texts.items()}
    links = [
        (name, *found) for name, text in texts.items() for found in re.findall(r"\]\(([\w-]+\.md)?#([\w-]+)\)", text)
    ]
    links += [("guide.md", "", part) for part in PARTS.values()]
    assert not [(name, page, part) for name, page, part in links if part not in parts[page or name]]


def test_in_a_low_window_the_timeline_and_the_panels_take_turns(user, window, described):
    window.resize(900, 460)
    user.wait(lambda: described.panels.height() < 50)
    assert described.timeline.height() >= described.timeline.least_height
    described.panels.setCurrentWidget(described.master)
    user.wait(lambda: described.master.height() > 150)
    assert not described.timeline.isVisible()
    window.resize(1366, 730)
    user.wait(lambda: described.timeline.isVisible() and described.stock.isVisible(), 5)
