"""The Settings table."""

from typing import Any

from io_excel.building.sheet import Sheet
from io_excel.columns import SECONDS, SETTING_FIELDS, SETTINGS
from io_excel.findings import shown, suggestion

Settings = dict[str, Any]
"""Every declared setting, by its name."""


def read_settings(sheet: Sheet | None, periods: int) -> Settings:
    settings: Settings = {name: declared.default for name, declared in SETTING_FIELDS.items()}
    if sheet is None:
        return settings
    for name, row in sheet.by_name("Setting", "setting").items():
        if name in SETTINGS:
            settings[name] = sheet.checked(row, "Value", SETTING_FIELDS[name])
        else:
            sheet.warn(row, "Setting", f"is not used: there is no setting {shown(name)}.{suggestion(name, SETTINGS)}")
    if settings["Time unit"].lower() in SECONDS:
        settings["Time unit"] = settings["Time unit"].lower()
    if periods and settings["Frozen periods"] > periods:
        sheet.reject(row_of(sheet, "Frozen periods"), "Value", f"There are only {periods} periods to freeze.")
    return settings


def row_of(sheet: Sheet, setting: str) -> int:
    return next(row for row in sheet.rows() if sheet.value(row, "Setting") == setting)
