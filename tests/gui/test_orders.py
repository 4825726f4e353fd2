"""On the plant of `plants`: A is made on day 1, B on day 2 and C on day 3, ten of each."""

from threading import Event

import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from gui.widgets.tables import RowsModel
from lotline.days import Choice
from lotline.run_lists import run_list_sheet
from solver.reporting.orders import order_status
from solver.scheduling.clock import to_axis
from tests.gui import plants
from tests.gui.plants import DAYS, figure
from tests.gui.steps import click_cell

HEADERS = ["Order", "Product", "Due", "Quantity", "Customer"]
ORDERS = [["007", "A", DAYS[0], 10, "<b>Ash</b>"], ["8", "B", DAYS[1], 10, "Birch"], ["10", "C", DAYS[1], 10, "Birch"]]


def write(path, orders=ORDERS, **changes):
    return plants.write(path / "plant.xlsx", **{"Demand": [["Product", *DAYS]], "Orders": [HEADERS, *orders]} | changes)


def listed(window, column=0):
    model = window.orders.model
    return [model.index(row, column).data() for row in range(model.rowCount())]


def test_orders_are_listed_filtered_and_handed_to_sales(user, window, tmp_path):
    user.open(write(tmp_path))
    assert figure(window, "orders")[:2] == ("66.6 %", "of orders")
    assert [each.title for each in window.plan_view.side.attention.concerns] == ["10 is 1 day late", "C runs out"]
    user.press("Ctrl+6")
    view = window.orders
    assert (listed(window), listed(window, 6)) == (["10", "007", "8"], ["Late", "On time", "On time"])
    click_cell(user, view.table, 0, 0)
    assert view.timeline.selection == [(1, 0)]
    assert view.details.covers.text() == "10 from run 3 on West on Wed 6 Jan"
    assert view.details.why.text()
    view.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert listed(window) == ["8", "10", "007"]
    view.filters.search.setText("birch")
    view.filters.status.setCurrentText("On time")
    assert listed(window) == ["8"]
    user.choose_file(tmp_path / "sales.xlsx")
    user.click("Dates for sales", view)
    user.wait_idle()
    rows = list(openpyxl.load_workbook(tmp_path / "sales.xlsx").active.values)
    assert [(row[0], row[6]) for row in rows[1:]] == [("8", "on time")]
    sheet = run_list_sheet(window.document.current.evaluation, Choice([0], range(3)), "all")
    assert [row[-2] for row in sheet.rows[1:]] == ["007", "8"]


def test_statuses_follow_a_drag(user, window, tmp_path):
    user.open(write(tmp_path))
    user.press("Ctrl+6")
    window.orders.timeline.dropped.emit(1, 0, 1, to_axis(DAYS[1]))
    assert set(listed(window, 6)) == {"On time"}
    assert "late orders −1" in window.statusBar().currentMessage()


def test_a_plant_without_orders_has_no_view_of_them(user, window, planned):
    user.press("Ctrl+6")
    assert not window.orders.isVisible()
    assert not window.plan_view.figures.figures["orders"].isVisible()


def test_a_promise_is_one_undo_step(user, window, planned):
    def ask(dialog):
        dialog.product.setCurrentText("C")
        dialog.quantity.setValue(6)
        user.wait(lambda: "none of it" in dialog.cover.text(), 20)
        user.click("Find a date", dialog)
        user.wait(lambda: dialog.status.text().startswith("Accept"))
        assert dialog.earliest.title.text() == "Mon 4 Jan, as wished"
        user.click("Accept", dialog.earliest)

    user.fill(ask)
    user.trigger("Promise a date")
    user.wait_idle()
    assert (listed(window), listed(window, 6)) == (["Promise 1"], ["On time"])
    user.press("Ctrl+Z")
    assert plants.runs(window) == plants.AS_STORED
    assert not window.document.current.book.problem.orders
    assert window.plan_view.isVisible()


def test_a_reload_keeps_the_locks_and_lists_what_changed(user, window, tmp_path):
    user.open(write(tmp_path))
    window.plan_view.select([(0, 0)])
    user.trigger("Lock")
    write(
        tmp_path, [["007", "A", DAYS[0], 10, "<b>Ash</b>"], ["8", "B", DAYS[0], 10, "Birch"], ["11", "C", DAYS[2], 4]]
    )
    user.press("Ctrl+R")
    user.wait_idle()
    assert window.document.current.plan.runs[0][0].lots[0].locked
    assert window.notices.texts["orders"] == "Orders: 1 new, 1 changed, 1 gone, 1 newly late."

    def read(dialog):
        assert [(*row[:2], row[-1]) for row in dialog.listing.model.rows] == [
            ("Newly late", "8", "1 day late"),
            ("New", "11", "On time"),
            ("Changed", "8", "Was due Tue 5 Jan"),
            ("Gone", "10", ""),
        ]
        click_cell(user, dialog.listing.table, 1, 0)
        user.press("Return")

    user.fill(read)
    user.click("List them")
    assert window.orders.details.title.text() == "11 is on time"


def test_bad_rows_can_be_left_out(user, window, tmp_path):
    user.open(write(tmp_path, [*ORDERS, ["11", "Z", DAYS[0], 1], ["12", "A", "soon", 1], ["13", "A", DAYS[0], None]]))
    user.click("Leave out 3 order rows")
    user.wait_idle()
    assert len(window.document.current.book.problem.orders) == 3
    assert plants.runs(window) == plants.AS_STORED
    user.answer("OK")
    user.click("List them")
    assert all(place in user.messages[-1] for place in ("Order 11", "Orders!B5", "Orders!C6", "Orders!D7"))


def test_an_order_that_is_late_within_its_week_offers_days(user, window, tmp_path):
    weeks = [DAYS[0], DAYS[0].replace(day=11)]
    user.open(
        write(
            tmp_path,
            [["1", "A", DAYS[1], 10]],
            Demand=[["Product", *weeks]],
            Capacity=[["Line", *weeks], ["East", 14, 14], ["West", 14, 14]],
            Schedule=[["Line", "Period", "Product", "Quantity"], ["East", weeks[0], "A", 10]],
        )
    )
    window.orders.show_order(0)
    assert "not planned by day" in window.orders.details.note.text()
    user.click("Plan that far by day")
    assert len(window.document.current.book.problem.periods) == 8
    assert not window.orders.details.by_day.isVisible()


def test_remedies_are_for_the_order_that_is_asked_about(user, window, tmp_path):
    schedule = [["Line", "Period", "Product", "Quantity"], ["East", DAYS[0], "A", 8], ["East", DAYS[1], "A", 2]]
    capacity = [["Line", *DAYS], ["East", 8, 8, 8], ["West", 8, 8, 8]]
    user.open(write(tmp_path, ORDERS[:1], Capacity=capacity, Schedule=schedule))
    window.orders.show_order(0)
    assert window.orders.details.why.text() == "East is full on Mon 4 Jan."
    user.click("What would help?")
    user.wait_idle()
    assert window.why.heading.text() == "Why 007 is 1 day late"
    assert [(each.title, each.slips) for each in window.why.remedies] == [("2 more hours on East on Mon 4 Jan", ())]


def test_an_order_that_was_left_late_can_be_made_in_time(user, window, tmp_path):
    user.open(write(tmp_path))
    window.orders.show_order(2)
    user.click("What would help?")
    user.wait_idle()
    remedy = next(each for each in window.why.remedies if each.title == "Make it in time")
    assert (order_status(remedy.priced.with_change).counts["on time"], remedy.slips) == (3, ())


def test_an_error_in_a_cell_is_reported_once(qtbot):
    model = RowsModel(("A", "B"), [(1,)])
    with qtbot.captureExceptions() as errors:
        assert [model.index(0, 1).data() for _ in range(2)] == [None, None]
    assert [kind for kind, *_ in errors] == [IndexError]


def test_a_slow_search_says_what_it_has(user, window, planned, monkeypatch):
    def slowly(job, seconds, stop, **_):
        user_has_seen.wait(20)
        yield from job()
        stop.wait(20)

    def ask(dialog):
        dialog.quantity.setValue(1)
        user.click("Find a date", dialog)
        user.wait(lambda: dialog.status.text().startswith("No date has been found yet"), 20)
        user_has_seen.set()
        user.wait(lambda: dialog.status.text().startswith("This date holds"), 20)
        assert dialog.earliest.accept.isVisible()
        dialog.reject()

    user_has_seen = Event()
    monkeypatch.setattr("gui.orders.promise.ANSWER_SECONDS", 0)
    monkeypatch.setattr("gui.orders.promise.answers_from_child", slowly)
    user.fill(ask)
    user.trigger("Promise a date")
    user.wait_idle()


def test_ask_why_says_when_its_order_is_on_time(user, window, tmp_path):
    user.open(write(tmp_path))
    window.why.ask_about_order(0)
    user.wait_idle()
    assert "This order is on time." in [each.text() for each in window.why.findChildren(QLabel)]
