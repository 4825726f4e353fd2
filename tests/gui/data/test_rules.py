"""Changeover rules, the other shop columns and the first price, as they are typed."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from lotline.editing.cells import records, stated_settings
from tests.gui.data.test_data_view import at_cell, enter, paste, problem
from tests.gui.steps import click_cell, write_sheets

PLANT = {
    "Products": [("Product", "Time per unit", "Colour"), ("A", 1, "White"), ("B", 1, "Red"), ("C", 1, "Red")],
    "Demand": [("Product", "W1"), ("A", 2), ("B", 2), ("C", 2)],
    "Capacity": [("Line", "W1"), ("L1", 20), ("L2", 20)],
    "Changeover rules": [
        ("Attribute", "From", "To", "Time", "Line", "Name"),
        ("Colour", None, None, 1, None, "Rinse"),
        ("Colour", "Red", "White", 4, None, "Rinse"),
        ("Product", "B", "C", 2, "L1", None),
    ],
}
WHITE, RED, ANY = range(3)


@pytest.fixture
def page(user, tmp_path):
    user.open(write_sheets(tmp_path / "plant.xlsx", **PLANT))
    user.press("Ctrl+1")
    user.window.data_view.show_page("Changeover rules")
    return user.window.data_view.rules


def times(window, line=0):
    return problem(window).lines[line].changeovers.time.tolist()


def choose(user, choice, text):
    choice.setCurrentIndex(next(at for at in range(choice.count()) if choice.itemText(at).startswith(text)))
    choice.activated.emit(choice.currentIndex())


def test_an_attribute_is_edited_in_its_own_table(window, user, page):
    table = page.cards["Colour"].table
    shown = [[table.rules.index(row, column).data() for column in range(3)] for row in range(3)]
    assert shown == [["", "1 h", "1 h"], ["4 h", "", "1 h"], ["1 h", "1 h", "1 h"]]
    click_cell(user, table, WHITE, RED)
    enter(user, "30 min")
    assert times(window)[0] == [0, 0.5, 0.5]
    assert problem(window).lines[0].changeovers.name(0, 1) == "Rinse"
    choose(user, page.line, "L2")
    click_cell(user, table, RED, ANY)
    enter(user, "x")
    assert (times(window)[1][0], problem(window).lines[1].changeover(1, 0)) == (4, None)
    click_cell(user, table, RED, ANY)
    user.press("Del")
    assert times(window, 1)[1][0] == 4
    click_cell(user, table, ANY, ANY)
    paste(user, "\tred\twhite\nred\t0.25\t3\nwhite\t2\t\n")
    assert times(window, 1) == [[0, 2, 2], [3, 0, 0.25], [3, 0.25, 0]]
    for _ in range(4):
        user.press("Ctrl+Z")
    assert not window.isWindowModified()


def test_a_new_attribute_and_a_new_product_need_only_their_values(window, user, page):
    user.fill(lambda form: (user.type("Size"), form.fields["Any &change takes"].setValue(6), form.accept()))
    user.click("Add an attribute")
    user.wait(lambda: "Size" in page.cards, 10)
    assert "under Products" in page.cards["Size"].note.text()
    grid = at_cell(user, "Products", 0, 3)
    paste(user, "250\n250\n500")
    click_cell(user, grid, 3, 0)
    paste(user, "D\t1\tWhite\t500")
    assert times(window)[3] == [6, 6, 1, 0]
    assert problem(window).products[3].attributes[-1] == ("Size", "500")


def test_a_new_name_carries_through_the_rules(window, user, page):
    before = times(window)
    for table, row, column, name in (
        ("Products", 0, 2, "Clear"),
        ("Products", 2, 0, "Red"),
        ("Capacity", 0, 0, "Jars"),
    ):
        at_cell(user, table, row, column)
        enter(user, name)
    rules = [
        (rule["From"], rule["To"], rule["Line"]) for rule in records(window.document.current.tables["Changeover rules"])
    ]
    assert rules == [(None, None, None), ("Red", "Clear", None), ("B", "Red", "Jars")]
    assert not window.document.current.draft and times(window) == before
    at_cell(user, "Products", 2, 0)
    window.data_view.grid.delete_rows()
    assert len(window.document.current.book.tables["Changeover rules"].rows) == 2


def test_the_map_explains_a_pair_by_its_rules_and_leads_to_them(window, user, page):
    view = window.data_view
    view.show_page("Changeover map")
    names = view.heat_map.heat.names
    click_cell(user, view.heat_map.map, names.index("B"), names.index("A"))
    assert view.heat_map.explanation.text() == "B → A: 4 h. Colour Red → White: Rinse, 4 h."
    user.press("Return")
    assert (view.page, view.grid.isVisible(), view.grid.currentIndex().data()) == ("Changeover rules", True, "4 h")


def test_cleanings_are_offered_only_when_asked_for(window, user, page):
    grid = at_cell(user, "Lines", 0, 0)
    every = grid.cells.table.headers.index("Clean every")
    assert grid.isColumnHidden(every)
    enter(user, "L1")
    user.click("+ Cleanings")
    assert grid.currentIndex().column() == every
    grid.setFocus()
    paste(user, "8\t90 min")
    assert problem(window).lines[0].cleaning[:2] == (8, 1.5)


def test_the_first_price_asks_what_line_time_is_worth(window, user, page):
    grid = at_cell(user, "Products", 0, 0)
    grid.go_to(0, grid.cells.table.headers.index("Holding cost"))
    user.fill(lambda form: (user.type("80"), user.press("Return")))
    enter(user, "3")
    assert stated_settings(window.document.current.tables) == {
        "Setup cost per time unit": 80,
        "Blank costs": "line time",
    }
    assert problem(window).holding_cost.tolist() == [3, 8, 8]
    assert problem(window).lines[0].changeover(0, 1).cost == 80
    user.press("Ctrl+Z")
    assert problem(window).priced_in_time and not window.isWindowModified()


def test_an_attribute_offers_its_known_values_and_one_enter_takes_the_choice(window, user, page):
    grid = at_cell(user, "Products", 1, 2)
    user.type("w")
    popup = QApplication.activePopupWidget()
    assert [popup.model().index(at, 0).data() for at in range(popup.model().rowCount())] == ["White"]
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        user.qtbot.keyClick(popup, key)
    user.wait(lambda: grid.currentIndex().row() == 2, 5)
    assert problem(window).products[1].attributes[0] == ("Colour", "White")


def add_attribute(user, name):
    user.fill(lambda form: (user.type(name), form.accept()))
    user.click("Add an attribute")
    user.wait(lambda: not user.replies, 10)
    user.wait_idle()


@pytest.mark.parametrize("cleaning", [0, 5])
def test_a_column_that_was_left_unused_becomes_an_attribute_and_replaces_setup_time(window, user, tmp_path, cleaning):
    sheets = {name: rows for name, rows in PLANT.items() if name != "Changeover rules"}
    rows = [("A", 1, "Nuts", "x"), ("B", 1, None, "y"), ("C", 1, None, "z")]
    sheets["Products"] = [("Product", "Time per unit", "Allergen", "Zork"), *rows]
    sheets["Setup time"] = [("From", *"ABC"), ("A", cleaning, 3, 3), ("B", 3, 0, 3), ("C", 3, 3, 0)]
    user.open(write_sheets(tmp_path / "own.xlsx", **sheets))
    user.press("Ctrl+1")
    window.data_view.show_page("Changeover rules")
    add_attribute(user, "allergen")
    assert [product.attributes[0][1] for product in problem(window).products] == ["Nuts", "", ""]
    assert [each.column for each in window.document.current.book.unread] == ["Zork"]
    user.click("Clear Setup time")
    assert times(window) == [[cleaning, 1, 1], [1, 0, 0], [1, 0, 0]]
    user.press("Ctrl+Z")
    assert times(window)[1] == [3, 0, 3]
    user.press("Ctrl+Z")
    assert "Allergen" in [each.column for each in window.document.current.book.unread]


def test_line_is_no_name_for_an_attribute(window, user, page):
    user.fill(lambda form: (user.type("line"), user.answer("OK"), form.accept()))
    user.click("Add an attribute")
    user.wait(lambda: not user.replies, 10)
    assert user.messages[0].startswith("Line cannot be") and not window.isWindowModified()


def test_esc_takes_the_first_price_back_and_only_its_button_leaves_the_rest_free(window, user, page):
    grid = at_cell(user, "Products", 0, 0)
    for answer, priced in ((lambda _: user.press("Esc"), False), (lambda f: user.click("Leave them free", f), True)):
        window.activateWindow()
        user.wait(window.isActiveWindow, 5)
        grid.setFocus()
        grid.go_to(0, grid.cells.table.headers.index("Holding cost"))
        user.fill(answer)
        enter(user, "3")
        assert (window.isWindowModified(), problem(window).priced_in_time) == (priced, not priced)
    assert problem(window).holding_cost.tolist() == [3, 0, 0]


def test_the_table_for_all_lines_says_when_no_line_uses_it(user, page):
    card, notes = page.cards["Colour"], []
    for line in ("L1", "L2"):
        choose(user, page.line, line)
        click_cell(user, card.table, ANY, ANY)
        enter(user, "2")
        choose(user, page.line, "All lines")
        notes.append(card.note.text())
    assert notes[0].startswith("Own rules on L1 (2 h) come before these.")
    assert notes[1].startswith("No line uses this table. Each has its own: L1 (2 h) and L2 (2 h).")


@pytest.mark.parametrize(("answer", "time"), [("Minutes", 0.5), ("Hours", 30), ("Cancel", 1)])
def test_a_bare_number_shows_its_unit_and_an_unlikely_one_is_asked_about(window, user, page, answer, time):
    click_cell(user, page.cards["Colour"].table, WHITE, RED)
    user.type("30")
    unit = QApplication.focusWidget().findChild(QLabel)
    assert (unit.text(), unit.isVisible()) == ("h", True)
    user.answer(answer)
    user.press("Return")
    user.wait_idle()
    assert user.messages[0].startswith("Is 30 in minutes or in hours?") and times(window)[0][1] == time


def test_a_time_reads_the_same_in_the_rules_their_editor_and_the_map(window, user, page):
    table, view = page.cards["Colour"].table, window.data_view
    click_cell(user, table, WHITE, RED)
    enter(user, "10 min")
    assert table.rules.index(WHITE, RED).data(Qt.ItemDataRole.EditRole) == "10 min"
    view.show_page("Changeover map")
    heat = view.heat_map.heat
    assert heat.index(heat.names.index("A"), heat.names.index("B")).data() == "10 min"
