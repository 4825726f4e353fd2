"""A small filled-in workbook to start from, with a Help sheet that explains every column."""

from datetime import date, datetime, time, timedelta
from pathlib import Path

from io_excel.book import Value
from io_excel.export.sheet import HEADER, INK, TITLE, Cell, Look, Row, Sheet, table_sheet

_PRODUCT_COLUMNS = (
    ("Product", "The product's code or name.", "Required"),
    ("Time per unit", "Line time to make one unit.", "Required, unless Rates gives it"),
    ("Holding cost", "Cost of one unit in stock at the end of a period.", "0"),
    ("Min lot", "The smallest run.", "1"),
    ("Opening stock", "Stock at the start. A negative number is already owed.", "0"),
    ("External cost", "Price of one unit bought in.", "Cannot be bought"),
    ("Backlog cost", "Cost of one unit owed at the end of a period.", "Cannot be late"),
    ("Unit cost", "Cost of making one unit.", "0"),
    ("Family", "A group name that the setup sheets may use for all its products.", "None"),
    ("Max lot", "The largest run. For runs in a row, put the cleaning time on the diagonal of Setup time.", "No limit"),
    ("Lot multiple", "Runs come in multiples of this. 1 gives whole units.", "Any quantity"),
    ("Safety stock", "Stock to aim for at the end of each period. Demand comes first.", "0"),
    ("Safety cost", "Cost of one unit below the safety stock for a period.", "10 × holding cost, or 1"),
    ("Max stock", "The most stock at the end of a period.", "No limit"),
    ("Shelf life", "Stock may cover the demand of at most this many periods ahead.", "No limit"),
)
_LINE_COLUMNS = (
    ("Starting product", "What the line is set up for at the start.", "No first changeover"),
    ("Max lots per period", "The most runs that may touch one period.", "No limit"),
    ("Idle cost", "Cost of one time unit that is available but not used.", "0"),
    (
        "Restart time",
        "Time to start again after a period with no capacity, in place of a changeover.",
        "Keeps its setup",
    ),
    ("Restart cost", "Cost of that restart.", "Keeps its setup"),
)
_SETTINGS = (
    ("Time unit", "The unit of every time: hours, minutes, seconds or days.", "hours"),
    ("Strict periods", "yes keeps each changeover and its min lot inside one period.", "no"),
    ("Storage limit", "The most stock of all products together.", "No limit"),
    ("Setup cost per time unit", "Prices changeovers by their time, where there is no Setup cost sheet.", "0"),
    ("Horizon end", "The first day after the last period.", "As long as the period before"),
    ("Frozen periods", "Solving leaves this many first periods of the Schedule sheet as they are.", "0"),
)
_OTHER_SHEETS = (
    ("Demand", "A row per product, a column per period. Headers may be dates, numbers or names."),
    ("Capacity", "A row per line, with its available time in each period."),
    ("Setup time", "Changeover time from the row's product or family to the column's. X forbids it."),
)
_OPTIONAL_SHEETS = (
    ("Setup cost", "Like Setup time", "The cost of each changeover. A first column Line ties a row to one line."),
    (
        "Rates",
        "Line, Product, Time per unit, Min lot, Unit cost, Max lot, Lot multiple",
        "Lines make only what is listed.",
    ),
    ("External cost", "Like Demand", "The price of buying in, period by period."),
    ("Shifts", "Line, Day, Start, End", "Weekly working times, such as Line 1, Mon, 22:00, 06:00. Replaces Capacity."),
    ("Downtime", "Line, Start, End", "Time to take out, each end as a date and time."),
    ("Overtime", "Line, Start, End", "Time to add, each end as a date and time."),
    ("Schedule", "Line, Period, Product, Quantity, Locked", "Your own plan, to cost it or to start from it."),
)


def write_template(path: str | Path) -> None:
    """Its periods are the six weeks from next Monday. Raises `ExportError`."""
    from io_excel.export.workbook import save_workbook

    today = date.today()
    monday = datetime.combine(today + timedelta(days=7 - today.weekday()), time())
    weeks = [monday + timedelta(weeks=week) for week in range(6)]
    products = [
        ("Apple juice", 0.010, 0.05, 400, 900),
        ("Orange juice", 0.010, 0.06, 400, 300),
        ("Tomato juice", 0.015, 0.08, 200, 0, 3.5),
    ]
    names = [product[0] for product in products]
    demand = ((800, 900, 700, 1000, 900, 800), (1200, 1100, 1400, 1300, 1200, 1500), (300, 0, 450, 300, 0, 500))
    setup_times = ((0, 1, 1.5), (1.5, 0, 1.5), (4, 3, 0))
    settings: dict[str, Value] = {"Time unit": "hours", "Strict periods": "no", "Setup cost per time unit": 120}
    sheets = [
        table_sheet("Products", [column[0] for column in _PRODUCT_COLUMNS], products),
        table_sheet("Demand", ("Product", *weeks), [(name, *row) for name, row in zip(names, demand, strict=True)]),
        table_sheet("Capacity", ("Line", *weeks), [("Line 1", 40, 40, 40, 32, 40, 40)]),
        table_sheet("Setup time", ("From", *names), [(n, *row) for n, row in zip(names, setup_times, strict=True)]),
        table_sheet("Lines", ("Line", *(column[0] for column in _LINE_COLUMNS)), [("Line 1", names[1])]),
        table_sheet("Settings", ("Setting", "Value"), [(name, settings.get(name)) for name, _, _ in _SETTINGS]),
        _help_sheet(),
    ]
    save_workbook(path, sheets)


def _help_sheet() -> Sheet:
    rows: list[Row] = [
        (Cell("Lotline workbook", TITLE),),
        (Cell("Type your plant over the example, keep the headers in row 1, save, and open it in Lotline.", Look()),),
    ]
    for headers, entries in (
        (("Sheet", "What it holds", ""), _OTHER_SHEETS),
        (("On Products", "Meaning", "If blank"), _PRODUCT_COLUMNS),
        (("On Lines", "Meaning", "If blank"), _LINE_COLUMNS),
        (("On Settings", "Meaning", "If blank"), _SETTINGS),
        (("Sheets you may add", "Use", "Headers"), [(name, use, columns) for name, columns, use in _OPTIONAL_SHEETS]),
    ):
        rows += [(), [Cell(header, HEADER) for header in headers], *entries]
    text = Look(wrap=True, rule="#D9DCE1")
    return Sheet(
        name="Help", rows=rows, widths=(24, 84, 36), looks=(text._replace(bold=True), text, text), tab_colour=INK
    )
