"""The panels that list what to buy, and the stock that will expire unused."""

from typing import Any

from PySide6.QtCore import QModelIndex, Signal

from gui.frame.views import Listing
from gui.look import theme
from gui.look.icons import icon
from gui.widgets.tables import Index, Role, RowsModel
from lotline import formats
from lotline.supply_lists import buying_terms, expiring_lots, order_day, to_order
from solver import Evaluation, Problem


class _MarkedRows(RowsModel):
    def __init__(self) -> None:
        super().__init__()
        self.marked: list[bool] = []

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DecorationRole, Role.ForegroundRole) and index.column() == 0 and self.marked[index.row()]:
            return icon("buy", "warning") if role == Role.DecorationRole else theme.colours().warning
        return super().data(index, role)


class _ProductListing(Listing):
    product_chosen = Signal(int)

    def __init__(self, name: str, model: RowsModel | None = None) -> None:
        super().__init__(name, model)
        self.products: list[int] = []
        """By row."""
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.activated.connect(self._choose)

    def _show(self, headers: tuple[str, ...], rows: list[tuple[Any, ...]], otherwise: str) -> None:
        self.show_rows(headers, rows, otherwise)
        self.table.fit_columns(padding=36)
        for column in range(len(headers)):
            self.table.setColumnHidden(column, not any(row[column] for row in rows))

    def _choose(self, index: QModelIndex) -> None:
        self.product_chosen.emit(self.products[index.row()])


class BuyingPanel(_ProductListing):
    def __init__(self) -> None:
        super().__init__("To buy", rows := _MarkedRows())
        self._rows = rows

    def show_plan(self, evaluation: Evaluation) -> None:
        problem, bought = evaluation.problem, to_order(evaluation)
        self.products, self._rows.marked = [each.product for each in bought], [each.urgent for each in bought]
        rows = [
            (
                order_day(each),
                problem.products[each.product].name,
                problem.products[each.product].description,
                each.quantity,
                problem.products[each.product].unit,
                formats.period_title(problem, each.period),
                each.cost or None,
                buying_terms(problem, each.product),
            )
            for each in bought
        ]
        headers = "Order by", "Product", "Description", "Quantity", "Unit", "Needed by", "Cost", "Terms"
        self._show(headers, rows, "This plan buys nothing.")


class ExpiringPanel(_ProductListing):
    def __init__(self) -> None:
        super().__init__("Expiring unused")
        self._problem: Problem | None = None

    def show_plan(self, evaluation: Evaluation) -> None:
        if evaluation.problem is self._problem:
            return
        self._problem = evaluation.problem
        products, lots = evaluation.problem.products, expiring_lots(evaluation.problem)
        self.products = [lot.product for lot in lots]
        rows = [
            (
                formats.day(lot.expires),
                products[lot.product].name,
                products[lot.product].description,
                lot.lot,
                lot.quantity,
                products[lot.product].unit,
                "No demand takes it in time, so it does not count as stock.",
            )
            for lot in lots
        ]
        self._show(("Expires", "Product", "Description", "Lot", "Unused", "Unit", "Note"), rows, "")
