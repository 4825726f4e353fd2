"""The orders as a table. Filters and sorting work on arrays, and a cell is put into words only when it is shown."""

from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt

from gui.look import theme
from gui.look.icons import icon
from gui.widgets.tables import LEFT, RIGHT, VALUE_ROLE, GuardedModel, Index, Role, is_number
from lotline import formats
from lotline.orders.slips import lateness
from lotline.orders.words import due_title, ready_label, source_name
from solver import Evaluation, Problem
from solver.problem import Floats, Ints
from solver.reporting.orders import LATE, OPEN, SHORT, STATUSES, OrderStatus, order_status
from solver.scheduling.clock import to_axis

COLUMNS = ("Order", "Customer", "Product", "Quantity", "Due", "Ready", "Status", "Days late", "Covered by")
_NUMBERS = ("Quantity", "Days late")
_MARKS = {LATE: ("late", "warning"), SHORT: ("fault", "bad"), OPEN: ("fault", "bad")}


class Filter(NamedTuple):
    """None lets everything through."""

    words: str = ""
    customer: str | None = None
    product: int | None = None
    statuses: tuple[int, ...] | None = None
    since: float | None = None
    until: float | None = None
    """Both count in. They are on the axis of `solver.scheduling.clock`, or periods where those are not dates."""


class OrderIndex:
    """What no plan changes, by order."""

    def __init__(self, problem: Problem) -> None:
        self.problem, orders = problem, problem.orders
        names = self.names = formats.products(problem)
        self.customers = sorted({order.customer for order in orders}, key=str.casefold)
        places = {customer: place for place, customer in enumerate(self.customers)}
        self.customer: Ints = np.array([places[order.customer] for order in orders], int)
        self.product: Ints = np.array([order.product for order in orders], int)
        days: dict[object, float] = {
            due: to_axis(due) // 86_400 * 86_400 for due in {order.due for order in orders} if isinstance(due, datetime)
        }
        periods = (len(problem.periods) if order.period is None else order.period for order in orders)
        self.due: Floats = np.array(
            [days[order.due] for order in orders] if problem.period_dates else list(periods), float
        )
        self._texts = [f"{order.number}\n{order.customer}\n{names[order.product]}".casefold() for order in orders]
        self.keys: dict[str, NDArray[Any]] = {
            "Customer": self.customer,
            "Product": _ranks(names)[self.product],
            "Quantity": np.array([order.quantity for order in orders]),
            "Due": self.due,
        }

    def key(self, column: str) -> NDArray[Any]:
        if column not in self.keys:
            self.keys[column] = _ranks([order.number for order in self.problem.orders])
        return self.keys[column]

    def passing(self, chosen: Filter) -> NDArray[np.bool_]:
        passes = np.ones(len(self.due), bool)
        for word in chosen.words.casefold().split():
            passes &= np.array([word in text for text in self._texts], bool)
        if chosen.customer is not None:
            passes &= self.customer == self.customers.index(chosen.customer)
        if chosen.product is not None:
            passes &= self.product == chosen.product
        if chosen.since is not None:
            passes &= self.due >= chosen.since
        if chosen.until is not None:
            passes &= self.due <= chosen.until
        return passes


def _ranks(texts: list[str]) -> Ints:
    """A shorter text first where only numbers differ, so that 9 comes before 10."""
    order = sorted(
        range(len(texts)), key=lambda at: (texts[at].rstrip("0123456789").casefold(), len(texts[at]), texts[at])
    )
    return np.argsort(order)


class OrdersModel(GuardedModel):
    def __init__(self) -> None:
        super().__init__()
        self.index_of_orders: OrderIndex | None = None
        self.status: OrderStatus | None = None
        self.shown: Ints = np.zeros(0, int)
        """The order in each row."""
        self._evaluation: Evaluation | None = None
        self._filter, self._sorted_by, self._descending = Filter(), "Status", False
        self._ready_days: list[float] = []
        self._covers: dict[int, str] = {}

    def show_orders(self, index: OrderIndex, evaluation: Evaluation | None, chosen: Filter) -> None:
        if evaluation is not self._evaluation:
            self.status = order_status(evaluation) if evaluation else None
            self._ready_days, self._covers = self.status.ready_day.tolist() if self.status else [], {}
        self.index_of_orders, self._evaluation, self._filter = index, evaluation, chosen
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by, self._descending = COLUMNS[column], order == Qt.SortOrder.DescendingOrder
        self._arrange()

    def _arrange(self) -> None:
        index, status = self.index_of_orders, self.status
        if index is None:
            return
        passes = index.passing(self._filter)
        if status and self._filter.statuses is not None:
            passes &= np.isin(status.status, self._filter.statuses)
        key = index.key(self._sorted_by if self._sorted_by in COLUMNS[:5] else "Due")
        if status and self._sorted_by in COLUMNS[5:]:
            worst_first = np.where(lateness(status) > 0, -lateness(status), status.status)
            by_plan = {"Status": worst_first, "Days late": lateness(status)}
            key = by_plan.get(self._sorted_by, np.nan_to_num(status.ready, nan=np.inf))
        rows = np.flatnonzero(passes)
        self.beginResetModel()
        self.shown = rows[np.lexsort((index.due[rows], -key[rows] if self._descending else key[rows]))]
        self.endResetModel()

    def shape(self) -> tuple[int, int]:
        return len(self.shown), len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        name, index = COLUMNS[section], self.index_of_orders
        if role == Role.TextAlignmentRole:
            return RIGHT if name in _NUMBERS else LEFT
        name = "Periods late" if name == "Days late" and index and not index.problem.period_dates else name
        return name if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        order, name = int(self.shown[index.row()]), COLUMNS[index.column()]
        if role == VALUE_ROLE:
            return self._value(order, name)
        if role == Role.DisplayRole:
            value = self._value(order, name)
            if value is None or isinstance(value, str):
                return value or ""
            return formats.quantity(value) if is_number(value) and name in _NUMBERS else due_title(value)
        if role == Role.TextAlignmentRole:
            return RIGHT if name in _NUMBERS else LEFT
        if name == "Status" and self.status and (mark := _MARKS.get(int(self.status.status[order]))):
            if role == Role.DecorationRole:
                return icon(*mark)
            return getattr(theme.colours(), mark[1]) if role == Role.ForegroundRole else None
        return None

    def _value(self, index: int, name: str) -> Any:
        assert self.index_of_orders
        problem, status = self.index_of_orders.problem, self.status
        order = problem.orders[index]
        if name in COLUMNS[:5]:
            stated = order.number, order.customer, self.index_of_orders.names[order.product], order.quantity, order.due
            return stated[COLUMNS.index(name)]
        if status is None or self._evaluation is None:
            return None
        if name == "Ready":
            return ready_label(status, index, self._ready_days)
        if name == "Status":
            return STATUSES[status.status[index]].capitalize()
        if name == "Days late":
            return float(status.days_late[index]) if status.status[index] == LATE else None
        if index not in self._covers:
            sources = [source for source, _ in status.covers(index)]
            names = dict.fromkeys(source_name(self._evaluation, source) for source in sources)
            self._covers[index] = ", ".join(names).capitalize()
        return self._covers[index]
