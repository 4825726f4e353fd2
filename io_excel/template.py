"""A small filled-in workbook to start from, with a Help sheet that explains every column."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path

from io_excel.book import Value
from io_excel.columns import COLUMNS, FIELDS, SETTING_FIELDS, SETTINGS, SHEETS
from io_excel.export.sheet import HEADER, INK, TITLE, Cell, Look, Row, Sheet, table_sheet

_SCHEDULE = ("Schedule", "Your own plan, to cost it or to start from it", "Line, Period, Product, Quantity, Locked")


def write_template(path: str | Path) -> None:
    """Its periods are the six weeks from next Monday. Raises `ExportError`."""
    from io_excel.export.workbook import save_workbook

    today = date.today()
    monday = datetime.combine(today + timedelta(days=7 - today.weekday()), time())
    weeks = [monday + timedelta(weeks=week) for week in range(6)]
    names = ["Apple juice", "Orange juice", "Tomato juice"]
    filled: dict[str, Sequence[Value]] = {
        "Product": names,
        "Description": ("Cloudy, 12 × 1 L", "Smooth, 12 × 1 L", "Spiced, 6 × 1 L"),
        "Unit": ("cases",) * 3,
        "Time per unit": (0.010, 0.010, 0.015),
        "Holding cost": (0.05, 0.06, 0.08),
        "Min lot": (400, 400, 200),
        "Opening stock": (900, 600, 200),
        "External cost": (None, None, 3.5),
    }
    headers = list(dict.fromkeys([*filled, *COLUMNS["Products"]]))
    demand = ((800, 900, 700, 1000, 900, 800), (1200, 1100, 1400, 1300, 1200, 1500), (300, 0, 450, 300, 0, 500))
    setup_times = ((0, 1, 1.5), (1.5, 0, 1.5), (4, 3, 0))
    settings: dict[str, Value] = {"Time unit": "hours", "Strict periods": "no", "Setup cost per time unit": 120}
    settings |= {"Plan by day": 2, "Working days": "Mon-Fri", "Days of cover": 3, "Late delivery": "yes"}
    settings |= {"Whole units": "yes", "Steady runs": "yes", "Shortest run": 1}
    sheets = [
        table_sheet("Products", headers, list(zip(*filled.values(), strict=True))),
        table_sheet("Demand", ("Product", *weeks), [(name, *row) for name, row in zip(names, demand, strict=True)]),
        table_sheet("Capacity", ("Line", *weeks), [("Line 1", 40, 40, 40, 32, 40, 40)]),
        table_sheet("Setup time", ("From", *names), [(n, *row) for n, row in zip(names, setup_times, strict=True)]),
        table_sheet("Lines", list(COLUMNS["Lines"]), [("Line 1", names[1])]),
        table_sheet("Settings", ("Setting", "Value"), [(name, settings.get(name)) for name in SETTINGS]),
        _help_sheet(),
    ]
    save_workbook(path, sheets)


def reference_tables() -> list[list[tuple[str, str, str]]]:
    """Each with its headers first. They make the Help sheet, and the tables of `docs/workbook.md`."""
    sheets = [("Sheet", "Holds", "Columns")]
    for name, sheet in SHEETS.items():
        rest = f", then a column per {sheet.across}" if sheet.across else ""
        sheets.append(
            (name, sheet.help, "See below" if name in ("Products", "Lines") else ", ".join(FIELDS[name]) + rest)
        )
    fields = {"Products column": FIELDS["Products"], "Lines column": FIELDS["Lines"], "Setting": SETTING_FIELDS}
    return [[*sheets, _SCHEDULE]] + [
        [(title, "Holds", "If blank"), *((name, column.help, column.if_blank) for name, column in columns.items())]
        for title, columns in fields.items()
    ]


def _help_sheet() -> Sheet:
    rows: list[Row] = [
        (Cell("Lotline workbook", TITLE),),
        (Cell("Type your plant over the example, keep the headers in row 1, save, and open it in Lotline.", Look()),),
        (Cell("It needs Products, Demand or Orders, Capacity or Shifts, and a table of changeovers.", Look()),),
    ]
    for headers, *entries in reference_tables():
        rows += [(), [Cell(header, HEADER) for header in headers], *entries]
    text = Look(wrap=True, rule="#D9DCE1")
    return Sheet(
        name="Help", rows=rows, widths=(26, 90, 68), looks=(text._replace(bold=True), text, text), tab_colour=INK
    )
