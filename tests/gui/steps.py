"""What a user does in several tests."""

import openpyxl
from PySide6.QtCore import Qt

SCHEDULE = ("Line", "Period", "Product", "Quantity")


def write_sheets(path, **sheets):
    workbook = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def click_cell(user, table, row, column):
    index = table.model().index(row, column)
    table.scrollTo(index)
    user.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(index).center())


def click_tab(user, tabs, number):
    user.qtbot.mouseClick(tabs.tabBar(), Qt.MouseButton.LeftButton, pos=tabs.tabBar().tabRect(number).center())


def new_scenario(user, name):
    def act(dialog):
        user.type(name)
        user.press("Return")

    user.fill(act)
    user.press("Ctrl+D")


def names(window):
    return [scenario.name for scenario in window.document.scenarios]
