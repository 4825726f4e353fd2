"""The roles that a table can play, each with what sets it apart from the others."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from io_excel import columns
from io_excel.columns import DECLINED_SHIFTS, EXTRA_SHIFTS, MATRICES, REQUIRED

RECORDS, ACROSS, DOWN, LIST, MATRIX = "a row per entry", "periods across", "periods down", "a list", "a matrix"
CHANGES = "a row per kind of change"
_IN_FORCE = ("Active", "Valid from", "Valid to")
BESIDE_WIDE = ("Machines", "Products", *_IN_FORCE)
"""The step columns that a table with periods or products across can have."""


@dataclass(frozen=True, eq=False, repr=False)
class Role(str):
    """As text, it is the table's name in the clean form."""

    name: str
    _: KW_ONLY
    shapes: tuple[str, ...] = (RECORDS,)
    needs: tuple[str, ...] = ()
    """The columns without which a row per entry, or a list, cannot be read."""
    key: str = "Product"
    """The column that says what a row is about."""
    measure: str = ""
    """The column of figures, where a wide table is given as a list."""
    identity: tuple[str, ...] = ()
    """The columns that no two rows may share. Where there are none, rows add up."""
    step_columns: tuple[str, ...] = _IN_FORCE
    is_flow: bool = False
    is_demand: bool = False
    is_changeovers: bool = False
    is_input: bool = True
    """Whether steps are proposed for it."""
    stand_ins: tuple[str, ...] | None = None
    """Where no plan can do without it, the other roles that may give the same."""
    takes_all: bool = False
    """Whether every table of this role is used, or only the best."""
    is_past: bool = False
    """It tells what has happened. So every row counts, and it may name products that are no longer planned."""
    is_newer: bool = False
    """A file that opened in release 1 may have a sheet of this name with something else in it."""

    def __new__(cls, name: str, **_: Any) -> "Role":
        return super().__new__(cls, name)

    @property
    def table(self) -> str:
        """Whose words name its columns."""
        borrowed = {LINE_PRODUCTS: "Rates", BREAKS: "Shifts", HISTORY: "Demand"}
        return "Changeovers" if self.is_changeovers else borrowed.get(self, self.name)


def _by_period(name: str, key: str, measure: str, **traits: Any) -> Role:
    needs = ("Period", measure) if key == "Line" else (key, "Period", measure)
    return Role(name, shapes=(ACROSS, DOWN, LIST), needs=needs, key=key, measure=measure, **traits)


def _changeovers(name: str, stand_ins: tuple[str, ...] | None = None) -> Role:
    pair = ("From", "To")
    traits: dict[str, Any] = {"is_changeovers": True, "takes_all": True, "stand_ins": stand_ins}
    return Role(name, shapes=(MATRIX, LIST), needs=pair, key="From", identity=("Line", *pair), **traits)


def _records(name: str, *step_columns: str, **traits: Any) -> Role:
    traits = {"needs": REQUIRED[name], **traits}
    return Role(name, step_columns=(*step_columns, *_IN_FORCE), **traits)


def _of_a_plan(name: str, *needs: str) -> Role:
    return Role(name, needs=needs, step_columns=(), is_input=False)


_ROUTING = ("Step", "Operation", "Batch size", "Time per batch")
_PARTS = ("Step", "Operation", "Component")
_SPAN = ("Line", "Start", "End")
UNUSED = Role("", step_columns=(), is_input=False)
"""Of a table in which a step only looks something up."""
MOULDS, PHANTOMS = (Role(name, step_columns=(), is_input=False) for name in ("Moulds", "Phantoms"))
LINE_PRODUCTS = Role(
    "Products of lines",
    shapes=(RECORDS, MATRIX),
    needs=("Line", "Product"),
    step_columns=(),
    is_input=False,
    takes_all=True,
)
PRODUCTS = _records(
    "Products", *_ROUTING, "Type", "Rank", "Expires", "Lot", identity=("Product", "Line", "Step"), stand_ins=()
)
DEMAND = _by_period(
    "Demand",
    "Product",
    "Quantity",
    step_columns=(*_PARTS, "Order", "Confirmed date", *_IN_FORCE),
    is_flow=True,
    is_demand=True,
    stand_ins=("Orders", "History"),
)
CAPACITY = _by_period(
    "Capacity", "Line", "Capacity", step_columns=("Machines", "Products", *_IN_FORCE), stand_ins=("Shifts",)
)
LINES = _records("Lines", "Machines", "Products", key="Line", identity=("Line",))
RATES = _records(
    "Rates",
    *_ROUTING,
    "Setup time",
    "Version",
    "Default",
    "Family",
    shapes=(RECORDS, MATRIX),
    identity=("Product", "Line", "Step"),
)
SETUP_TIME = _changeovers("Setup time", (*MATRICES, "Allowed changeovers", columns.RULES))
SETUP_COST, ALLOWED = _changeovers("Setup cost"), _changeovers("Allowed changeovers")
RULES = _records(columns.RULES, shapes=(RECORDS, CHANGES), key="Attribute", is_input=False, takes_all=True)
EXTERNAL_COST = _by_period("External cost", "Product", "External cost", identity=("Product", "Period"))
SHIFTS = _records(
    "Shifts", "Break", "Break start", "Break end", "Cost per hour", "Type", "Mandatory",
    needs=("Day", "Start", "End"), key="Day", identity=("Day", *_SPAN),
)  # fmt: skip
DOWNTIME = _records("Downtime", needs=_SPAN[1:], key="Start", identity=_SPAN)
OVERTIME = _records("Overtime", "Cost per hour", needs=_SPAN[1:], key="Start", identity=_SPAN)
BREAKS = Role("Breaks", needs=_SPAN[1:], key="Start", step_columns=(), is_input=False)
HOLIDAYS = _records(
    "Holidays", "Line", "Half day", "Closes at", "Opens at", key="Date", identity=("Date", "Line"), is_newer=True
)
ORDERS = _records("Orders", *_PARTS, "Rank", "Confirmed date", is_flow=True, is_demand=True, stand_ins=("Demand",))
RECEIPTS = _records(
    "Receipts", *_PARTS, "Order", "Line", "Start", "Confirmed date", is_flow=True, takes_all=True, is_newer=True
)
STOCK_LOTS = _records("Stock lots")
COMPONENTS = _records(
    "Components", "Batch size", "Level", "Unit", "Version", "Default", "Type", "Step", "Operation", is_newer=True
)
CREWS, NEEDS = (_records(name, key="Name", is_newer=True) for name in ("Crews and tools", "Needs"))
_PAST: dict[str, Any] = {"step_columns": (), "is_input": False, "takes_all": True, "is_past": True}
ACTUALS = Role("Actuals", needs=REQUIRED["Actuals"], **_PAST)
HISTORY = _by_period("History", "Product", "Quantity", **_PAST)
SETTINGS = Role("Settings", needs=REQUIRED["Settings"], key="Setting", step_columns=(), is_input=False)
SCHEDULE = _of_a_plan("Schedule", "Period", "Product", "Quantity")
STOCK = _of_a_plan("Stock", "Product", "Period", "External")
PLAN_SHIFTS = tuple(_of_a_plan(name, "Line", "Start") for name in (EXTRA_SHIFTS, DECLINED_SHIFTS))

PLAN = (SCHEDULE, STOCK, *PLAN_SHIFTS)
BY_PERIOD = (DEMAND, CAPACITY, EXTERNAL_COST)
CHANGEOVERS = (SETUP_TIME, SETUP_COST, ALLOWED)
BY_NAME = {name: _records(name) for name in columns.SHEETS}
BY_NAME |= {role.name: role for role in (*BY_PERIOD, *CHANGEOVERS, *PLAN, PRODUCTS, LINES, RATES, LINE_PRODUCTS, RULES)}
BY_NAME |= {role.name: role for role in (SHIFTS, BREAKS, DOWNTIME, OVERTIME, HOLIDAYS, ORDERS, RECEIPTS, STOCK_LOTS)}
BY_NAME |= {role.name: role for role in (COMPONENTS, CREWS, NEEDS, ACTUALS, HISTORY, SETTINGS)}
_NAMES = list(columns.SHEETS)
ROLES = tuple(
    BY_NAME[name] for name in (*_NAMES[:7], ALLOWED, LINE_PRODUCTS, *_NAMES[7:10], BREAKS, *_NAMES[10:], SCHEDULE)
)
"""Those that the planner can give a table."""
