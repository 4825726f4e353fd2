"""The Settings table."""

import math
from dataclasses import dataclass
from datetime import datetime

from io_excel.building.sheet import Sheet
from io_excel.columns import SECONDS, SETTINGS
from io_excel.findings import shown, suggestion


@dataclass
class Settings:
    time_unit: str = "hours"
    strict_periods: bool = False
    storage_limit: float = math.inf
    cost_per_time: float | None = None
    horizon_end: datetime | None = None
    horizon_end_row: int = 0
    frozen_periods: int = 0


def read_settings(sheet: Sheet | None, periods: int) -> Settings:
    settings = Settings()
    if sheet is None:
        return settings
    for name, row in sheet.by_name("Setting", "setting").items():
        value = sheet.value(row, "Value")
        if name not in SETTINGS:
            sheet.warn(row, "Setting", f"is not used: there is no setting {shown(name)}.{suggestion(name, SETTINGS)}")
        elif value is None:
            continue
        elif name == "Time unit":
            unit = sheet.text(row, "Value", "time unit") or "hours"
            settings.time_unit = unit.lower() if unit.lower() in SECONDS else unit
        elif name == "Strict periods":
            settings.strict_periods = str(value).lower() == "yes"
            if str(value).lower() not in ("yes", "no"):
                sheet.reject(row, "Value", "Enter yes or no.")
        elif name == "Storage limit":
            limit = sheet.number(row, "Value")
            settings.storage_limit = math.inf if limit is None else limit
        elif name == "Setup cost per time unit":
            settings.cost_per_time = sheet.number(row, "Value")
        elif name == "Horizon end":
            settings.horizon_end, settings.horizon_end_row = sheet.moment(row, "Value"), row
        elif name == "Frozen periods":
            settings.frozen_periods = int(sheet.number(row, "Value", whole=True) or 0)
            if periods and settings.frozen_periods > periods:
                sheet.reject(row, "Value", f"There are only {periods} periods to freeze.")
    return settings
