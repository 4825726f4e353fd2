"""The search box and the choices above the orders."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from gui.orders.model import Filter, OrderIndex
from gui.widgets.controls import refill
from gui.widgets.labels import label, row
from gui.widgets.product_field import ProductField
from lotline import formats
from solver.reporting.orders import LATE, OPEN, SHORT, STATUSES
from solver.scheduling.clock import to_datetime

NOT_ON_TIME = "Not on time"
_STATUSES = {NOT_ON_TIME: (LATE, SHORT, OPEN)} | {name.capitalize(): (at,) for at, name in enumerate(STATUSES)}


class OrderFilters(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.search = QLineEdit(placeholderText="Order, customer or product", clearButtonEnabled=True)
        self.search.setAccessibleName("Search orders")
        self.search.textChanged.connect(lambda: self.changed.emit())
        self.product = ProductField()
        self.customer, self.status, self.since, self.until = (QComboBox() for _ in range(4))
        self._choices = {"Customer": self.customer, "Product": self.product, "Status": self.status}
        self._choices |= {"Due from": self.since, "Due until": self.until}
        for name, choice in self._choices.items():
            choice.setAccessibleName(name)
            choice.setMaxVisibleItems(21)
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choice.setMinimumContentsLength(8)
            choice.setMinimumWidth(60)
            choice.currentIndexChanged.connect(lambda: self.changed.emit())
        _fill(self.status, "Any status", ((name, name) for name in _STATUSES))
        self.dues = label("due", "muted"), self.since, label("to", "muted"), self.until
        self.setLayout(row(self.search, self.customer, self.product, self.status, *self.dues))

    @property
    def chosen(self) -> Filter:
        customer, product, status, since, until = (choice.currentData() for choice in self._choices.values())
        return Filter(self.search.text(), customer, product, _STATUSES.get(status), since, until)

    def offer(self, index: OrderIndex) -> None:
        """Keeps what is chosen, where it is still there."""
        problem = index.problem
        _fill(self.customer, "All customers", ((name or "(none)", name) for name in index.customers))
        _fill(self.product, "All products", ((index.names[at], at) for at in np.unique(index.product).tolist()))
        self.customer.setVisible(any(index.customers))
        dues = np.unique(index.due).tolist()
        if problem.period_dates:
            titles = [formats.day(to_datetime(due)) for due in dues]
        else:
            titles = [
                formats.period_title(problem, int(due)) if due < len(problem.periods) else "Later" for due in dues
            ]
        _fill(self.since, "First", zip(titles, dues, strict=True))
        _fill(self.until, "Last", zip(titles, dues, strict=True))

    def clear(self) -> None:
        with QSignalBlocker(self):
            self.search.clear()
            for choice in self._choices.values():
                choice.setCurrentIndex(0)
        self.changed.emit()


def _fill(choice: QComboBox, everything: str, items: Iterable[tuple[str, object]]) -> None:
    refill(choice, [(everything, None), *items])
