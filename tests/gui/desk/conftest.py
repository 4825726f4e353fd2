import openpyxl
import pytest
from PySide6.QtCore import Qt

from tests.lotline.books import tables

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


@pytest.fixture
def workbook(tmp_path):
    """13 of A are due in W1 on a line with 10 hours, so 3 are a week late: 30, and 30 for the changeover to B."""
    data = tables(Demand=[("Product", "W1", "W2", "W3"), ("A", 13, 0, 0), ("B", 0, 0, 4)])
    schedule = [SCHEDULE, ("Filler", "W1", "A", 10), ("Filler", "W2", "A", 3), ("Filler", "W3", "B", 4)]
    sheets = {name: [table.headers, *table.rows] for name, table in data.items()}
    return write_sheets(tmp_path / "plant.xlsx", **sheets, Schedule=schedule)


@pytest.fixture
def opened(user, workbook):
    user.open(workbook)
    assert user.window.document.current.evaluation.cost == 60
    return user
