"""The clean form. `fields.py` and `sheets.py` declare it once; the views here serve all that follows from it."""

from io_excel.columns.declaration import Kind as Kind
from io_excel.columns.fields import LOT_COLUMNS, SETTING_ROWS
from io_excel.columns.sheets import DECLARED
from solver.scheduling.clock import SECONDS as SECONDS

SHEETS = {sheet.name: sheet for sheet in DECLARED}
FIELDS = {sheet.name: {column.name: column for column in sheet.columns} for sheet in DECLARED}
SETTING_FIELDS = {setting.name: setting for setting in SETTING_ROWS}
LOTS = tuple(column.name for column in LOT_COLUMNS)
COLUMNS = {sheet.name: {each.name: each.kind for each in sheet.columns} for sheet in DECLARED if not sheet.across}
"""The tables with fixed columns."""
REQUIRED = {sheet.name: tuple(each.name for each in sheet.columns if each.required) for sheet in DECLARED}
BY_PERIOD = tuple(sheet.name for sheet in DECLARED if sheet.across == "period")
MATRICES = tuple(sheet.name for sheet in DECLARED if sheet.across == "product")
SETTINGS = {setting.name: setting.kind for setting in SETTING_ROWS}
SHOP_COLUMNS = {
    table: {name for name, column in FIELDS[table].items() if column.since == 3}
    for table in ("Products", "Lines", "Shifts", "Overtime")
}
"""Those that format 3 added to earlier sheets. Tables are told apart as they were without them."""

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
FORBIDDEN = "X"
DERIVED_FROM = "Copied from"
"""Heads the column of an exported Downtime sheet that marks the rows which only repeat Holidays."""
RULES = "Changeover rules"
DATA_NOTES = "Notes on the data"
EXTRA_SHIFTS, DECLINED_SHIFTS = "Extra shifts", "Declined shifts"
"""A plan's sheets of the optional shifts that it works, and of those that the planner has forced off."""
