"""Warnings get the room in the Data view, and what only says how a file was read takes one line."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from io_excel.book import Finding, Risk

LONG = "Add up rows with the same Material. " * 20


@pytest.fixture
def view(opened, window):
    view, tables = window.data_view, dict(window.document.current.tables)
    window.show_view(view)
    tables["Products"] = replace(tables["Products"], how_read=LONG)
    warnings = [Finding(LONG, risk=Risk.ROUTINE), *(Finding(f"Warning {number}") for number in range(8))]
    view.show_tables(tables, (), warnings, "h")
    opened.wait_idle()
    return view


def test_eight_warnings_are_in_view(view):
    listing = view.findings.list
    assert listing.visualItemRect(listing.item(7)).bottom() <= listing.viewport().height()


def test_how_a_table_was_read_is_one_line_until_asked_for(user, view):
    line = view.fontMetrics().height()
    assert view.how_read.height() < 2 * line
    user.click("More", view)
    user.wait(lambda: view.how_read.height() > 3 * line, 10)
    view.show_page("Demand")
    assert not view.how_read.more.isVisible()


def test_the_routine_steps_are_one_line_until_clicked(user, view):
    listing = view.findings.list
    listing.scrollToBottom()
    line, routine = listing.visualItemRect(listing.item(0)).height(), listing.item(8)
    assert listing.visualItemRect(routine).height() == line
    user.qtbot.mouseClick(listing.viewport(), Qt.MouseButton.LeftButton, pos=listing.visualItemRect(routine).center())
    assert listing.visualItemRect(routine).height() > 2 * line
