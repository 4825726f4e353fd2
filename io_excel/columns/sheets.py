"""The input sheets, in the order of an export."""

from dataclasses import replace

from io_excel.columns.declaration import Column, InputSheet, Kind, Measure
from io_excel.columns.fields import LINE_COLUMNS, LOT_COLUMNS, PRODUCT_COLUMNS

# fmt: off
_PRODUCT = Column("Product", "The code, as text", kind=Kind.NAME, names="product", required=True)
_LINE = Column("Line", "A line of Capacity or Shifts", kind=Kind.NAME, names="line", required=True)
_FROM = Column("From", kind=Kind.NAME, required=True)
_START = Column("Start", kind=Kind.MOMENT, required=True)
_END = Column("End", kind=Kind.MOMENT, required=True)
_DAY = Column("Day", kind=Kind.WEEKDAY, required=True)
_SETTING = Column("Setting", kind=Kind.NAME, required=True)
_ITEM = replace(_PRODUCT, since=2)
_DUE = Column("Due", kind=Kind.DUE, required=True, since=2)
_QUANTITY = Column("Quantity", measure=Measure.QUANTITY, required=True, since=2)
_NAME = Column("Name", kind=Kind.NAME, required=True, since=2)
_COUNT = Column("Count", measure=Measure.COUNT, required=True, since=2)
_OFFER = (
    Column("Optional", "yes: the plan decides whether it is worked", "no", kind=Kind.YES_NO, default=False, since=3),
    Column("Cost", "Of working an optional one, once", "Its length × Setup cost per time unit", since=3),
)

DECLARED = (
    InputSheet("Products", "A row per product", (_PRODUCT, *LOT_COLUMNS, *PRODUCT_COLUMNS),
        also_read=("Rate", "Line", "Setup time", "Setup cost")),
    InputSheet("Demand", "Units due by the end of each period. A blank is 0", (_PRODUCT,),
        across="period", also_read=("Period", "Year", "Quantity")),
    InputSheet("Capacity", "Each line's available time. A blank is 0", (_LINE,),
        across="period", also_read=("Period", "Year", "Capacity", "Unit")),
    InputSheet("Lines", "More about each line", (_LINE, *LINE_COLUMNS),
        also_read=("Capacity", "Rate", "Days per week", "Shifts per day", "Shifts per week", "Shutdown start",
        "Shutdown end")),
    InputSheet("Rates", "What each line makes. A blank takes the value in Products", (_LINE, _PRODUCT, *LOT_COLUMNS),
        also_read=("Rate",)),
    InputSheet("Setup time", "Changeover time from the row's product or family to the column's. X forbids it",
        (_FROM,), across="product"),
    InputSheet("Setup cost", "The cost of each changeover. In both, a first column Line ties a row to one line",
        (_FROM,), across="product"),
    InputSheet("Changeover rules", "Changeovers by what changes, for the pairs that Setup time leaves out. Attribute "
        "names any column of Products. A blank From, To or Line means any, and a Time of X forbids", (
        Column("Attribute", "A column of Products, such as Colour", kind=Kind.NAME, required=True, since=3),
        Column("From", "The value that is left", "Any", kind=Kind.TEXT, since=3),
        Column("To", "The value that is started", "Any", kind=Kind.TEXT, since=3),
        Column("Time", "X forbids the changeover", kind=Kind.DURATION, required=True, may_forbid=True, since=3),
        Column("Cost", "Of that changeover", "Its time × Setup cost per time unit", since=3),
        replace(_LINE, blank="Any", required=False, since=3),
        Column("Name", "What the floor calls it, such as Allergen clean", "None", kind=Kind.TEXT, since=3))),
    InputSheet("External cost", "The price of buying in. A blank takes the value in Products", (_PRODUCT,),
        across="period", also_read=("Period", "Year", "External cost")),
    InputSheet("Shifts", "Weekly working times, such as Line 1, Mon, 22:00, 06:00. They replace the line's Capacity. "
        "The plan decides whether to work an Optional one, at its Cost",
        (_LINE, _DAY, replace(_START, kind=Kind.CLOCK), replace(_END, kind=Kind.CLOCK), *_OFFER,
        Column("Shift", "Its name on run lists. Optional rows of one line, day and name are one shift",
            "Each row is one", kind=Kind.TEXT, since=3))),
    InputSheet("Downtime", "Time to take out, overtime included, each end as a date and time",
        (_LINE, _START, _END), also_read=("Date",)),
    InputSheet("Overtime", "Time to add, each end as a date and time. It may be Optional, as a shift may",
        (_LINE, _START, _END, *_OFFER), also_read=("Date",)),
    InputSheet("Holidays", "Dates on which no line works", (
        Column("Date", kind=Kind.MOMENT, required=True, since=2),
        Column("Name", kind=Kind.TEXT, since=2))),
    InputSheet("Orders", "Customers' orders. Demand is then the forecast, and may be left out", (
        Column("Order", kind=Kind.TEXT, since=2),
        _ITEM, _DUE, _QUANTITY,
        Column("Customer", kind=Kind.TEXT, since=2)),
        also_read=("Year",)),
    InputSheet("Receipts", "Supply that is already on its way",
        (_ITEM, _DUE, _QUANTITY,
        Column("ID", "The order's number, or the ID of the run that it stands for", "None", kind=Kind.TEXT, since=2))),
    InputSheet("Stock lots", "Stock with its last day. It adds to Opening stock, as far as it can ship in time", (
        replace(_PRODUCT, since=3),
        replace(_QUANTITY, since=3),
        Column("Expires", "Its last day", "Never", kind=Kind.MOMENT, since=3),
        Column("Lot", "Its number", "None", kind=Kind.TEXT, since=3))),
    InputSheet("Components", "What making one unit of a product uses", (
        _ITEM, replace(_ITEM, name="Component"),
        Column("Quantity per unit", measure=Measure.COUNT, required=True, positive=True, since=2))),
    InputSheet("Crews and tools", "What the lines share, and how many there are of each", (_NAME, _COUNT)),
    InputSheet("Needs", "When a crew or tool is needed: during a changeover, production or a whole run. A blank Line "
        "or Product (or family) means any, and a blank Count 1", (
        _NAME,
        Column("During", kind=Kind.NAME, choices=("changeover", "production", "run"), required=True, since=2),
        replace(_LINE, required=False, since=2),
        replace(_ITEM, required=False),
        replace(_COUNT, required=False, default=1.0))),
    InputSheet("Actuals", "What was made. It changes no rule of a plan, and counts when the plan is updated", (
        replace(_LINE, blank="The only line that fits", required=False, since=3),
        replace(_PRODUCT, since=3),
        replace(_QUANTITY, help="Good units. A reversal is negative", signed=True, since=3),
        replace(_START, help="A date, with its time if that is known", blank="Not known", required=False, since=3),
        replace(_END, blank="Not known", required=False, since=3),
        Column("ID", "The run's ID", "None", kind=Kind.TEXT, since=3)),
        also_read=("Date", "Start time", "End time")),
    InputSheet("History", "What was sold. It changes no rule of a plan, and shows how safe the plan is", (
        replace(_PRODUCT, since=3),
        Column("Date", "The day, or the first day of a week or month", kind=Kind.MOMENT, required=True, since=3),
        replace(_QUANTITY, help="A return is negative", signed=True, since=3),
        Column("Assumed", "yes: an update took the forecast to have come true", "no", kind=Kind.YES_NO, default=False,
            since=3))),
    InputSheet("Settings", "A row per setting",
        (_SETTING, Column("Value", kind=Kind.ANY, required=True))),
)
