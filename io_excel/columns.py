"""The columns and settings of the clean form, and the kind of value that each holds."""

from enum import Enum, auto


class Kind(Enum):
    NAME = auto()
    NUMBER = auto()
    DURATION = auto()
    """A number in the workbook's time unit."""
    COST_PER_TIME = auto()
    WEEKDAY = auto()
    CLOCK = auto()
    MOMENT = auto()
    YES_NO = auto()
    ANY = auto()


_LOTS = {
    "Time per unit": Kind.DURATION,
    "Min lot": Kind.NUMBER,
    "Unit cost": Kind.NUMBER,
    "Max lot": Kind.NUMBER,
    "Lot multiple": Kind.NUMBER,
}
_SPAN = {"Line": Kind.NAME, "Start": Kind.MOMENT, "End": Kind.MOMENT}

COLUMNS: dict[str, dict[str, Kind]] = {
    "Products": {
        "Product": Kind.NAME,
        **_LOTS,
        "Holding cost": Kind.NUMBER,
        "Opening stock": Kind.NUMBER,
        "External cost": Kind.NUMBER,
        "Backlog cost": Kind.NUMBER,
        "Family": Kind.NAME,
        "Safety stock": Kind.NUMBER,
        "Safety cost": Kind.NUMBER,
        "Max stock": Kind.NUMBER,
        "Shelf life": Kind.NUMBER,
    },
    "Lines": {
        "Line": Kind.NAME,
        "Starting product": Kind.NAME,
        "Max lots per period": Kind.NUMBER,
        "Idle cost": Kind.COST_PER_TIME,
        "Restart time": Kind.DURATION,
        "Restart cost": Kind.NUMBER,
    },
    "Rates": {"Line": Kind.NAME, "Product": Kind.NAME, **_LOTS},
    "Shifts": {"Line": Kind.NAME, "Day": Kind.WEEKDAY, "Start": Kind.CLOCK, "End": Kind.CLOCK},
    "Downtime": _SPAN,
    "Overtime": _SPAN,
    "Settings": {"Setting": Kind.NAME, "Value": Kind.ANY},
}
"""The tables with fixed columns. The others have a column per period, or per product."""

REQUIRED: dict[str, tuple[str, ...]] = {
    "Products": ("Product",),
    "Lines": ("Line",),
    "Rates": ("Line", "Product"),
    "Shifts": ("Line", "Day", "Start", "End"),
    "Downtime": ("Line", "Start", "End"),
    "Overtime": ("Line", "Start", "End"),
    "Settings": ("Setting", "Value"),
    "Demand": ("Product",),
    "External cost": ("Product",),
    "Capacity": ("Line",),
    "Setup time": ("From",),
    "Setup cost": ("From",),
}
BY_PERIOD = ("Demand", "Capacity", "External cost")
MATRICES = ("Setup time", "Setup cost")

SETTINGS: dict[str, Kind] = {
    "Time unit": Kind.NAME,
    "Strict periods": Kind.YES_NO,
    "Storage limit": Kind.NUMBER,
    "Setup cost per time unit": Kind.COST_PER_TIME,
    "Horizon end": Kind.MOMENT,
    "Frozen periods": Kind.NUMBER,
}

SECONDS = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "days": 86400.0}
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
FORBIDDEN = "X"
