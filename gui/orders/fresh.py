"""After a reload or an update: the orders that are new, changed, gone or newly late."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QDialog

from gui.frame.shell import Shell
from gui.frame.views import Listing
from gui.widgets.controls import push_button
from gui.widgets.labels import card, column, label, row
from io_excel.saved.work import Scenario
from lotline.orders.fresh import OrderChange, order_changes, summary
from lotline.orders.words import due_title

_HEADERS = ("What", "Order", "Customer", "Product", "Quantity", "Due", "")


class ChangesDialog(QDialog):
    def __init__(self, window: Shell, changes: list[OrderChange]) -> None:
        super().__init__(window)
        self.setWindowTitle("What changed in the orders")
        self.order: int | None = None
        self._changes, self.listing = changes, Listing("Changed orders")
        rows = [(change.kind.capitalize(), *change[1:5], due_title(change.due), change.detail) for change in changes]
        self.listing.show_rows(_HEADERS, rows, "")
        self.listing.table.horizontalHeader().setStretchLastSection(True)
        self.listing.table.activated.connect(self._choose)
        foot = row(label("Double-click an order to see it.", "muted"), None, push_button("Close", self.reject))
        self.setLayout(
            column(
                label(summary(changes), "heading"), card(column(self.listing, margin=4)), foot, margin=14, spacing=10
            )
        )
        self.resize(860, 440)

    def _choose(self, index: QModelIndex) -> None:
        self.order = self._changes[index.row()].order
        if self.order is not None:
            self.accept()


class FreshOrders:
    def __init__(self, window: Shell, show_order: Callable[[int], None]) -> None:
        self._window, self._show_order = window, show_order
        window.document.changed.connect(self._on_changed)
        self._after: Scenario | None = None
        self._changes: list[OrderChange] = []

    def tell(self, before: Scenario, after: Scenario) -> None:
        if (before.book.problem.orders or after.book.problem.orders) and (changes := order_changes(before, after)):
            self._after, self._changes = after, changes
            self._post()

    def _post(self) -> None:
        self._window.notices.post("orders", f"Orders: {summary(self._changes)}.", {"List them": self._list})

    def _on_changed(self) -> None:
        """The list stays on offer until the data changes again."""
        current = self._window.document.current
        if not (current and self._after and current.book is self._after.book):
            self._window.notices.clear("orders")

    def _list(self) -> None:
        self._post()
        self.show_changes(self._changes)

    def show_changes(self, changes: list[OrderChange]) -> None:
        dialog = ChangesDialog(self._window, changes)
        if dialog.exec() and dialog.order is not None:
            self._show_order(dialog.order)
        dialog.deleteLater()
