"""The Orders view: every order with its status, beside the chosen one's details and above its runs."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QPushButton, QWidget

from gui.charts.drag_timeline import DragTimeline
from gui.data.view import DataView
from gui.files.handouts import Handout, save_beside, workbook_of
from gui.frame.shell import Shell
from gui.frame.views import ScenarioView
from gui.orders.details import OrderDetails
from gui.orders.filters import NOT_ON_TIME, OrderFilters
from gui.orders.model import COLUMNS, OrderIndex, OrdersModel
from gui.orders.promise import Promising
from gui.plan.view import PlanView
from gui.plan.why import WhyView
from gui.widgets.dialogs import ask
from gui.widgets.labels import card, column, label, row, splitter
from gui.widgets.tables import TableView
from io_excel.export.reports import order_status_sheet
from lotline import formats
from lotline.editing.cells import with_setting
from solver import Evaluation
from solver.problem import Order
from solver.reporting.orders import STATUSES


class OrdersView(ScenarioView):
    def __init__(self, window: Shell, data: DataView, plan_view: PlanView, why: WhyView, promising: Promising) -> None:
        super().__init__(window)
        self._data, self._plan_view = data, plan_view
        self._index: OrderIndex | None = None
        self._evaluation: Evaluation | None = None
        self.order: int | None = None
        """The one that is selected."""
        self.model, self.filters = OrdersModel(), OrderFilters()
        self.details, self.timeline, self.summary = OrderDetails(), DragTimeline(), label(role="heading")
        self.count = label(role="muted")
        self.table = TableView("Orders", self.model, whole_rows=True)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setSortIndicator(COLUMNS.index("Status"), Qt.SortOrder.AscendingOrder)
        self.table.setSortingEnabled(True)
        sales = window.add_action("file", "Save &dates for sales…", self._save_dates, needs="orders")
        self._buttons = {QPushButton("Dates for sales…"): sales, QPushButton("Promise a date…"): promising.action}
        for button, action in self._buttons.items():
            button.clicked.connect(action.trigger)
            action.enabledChanged.connect(button.setEnabled)
        sales.setToolTip("Saves the orders that are listed, with their dates, as a workbook")
        self._lay_out()
        self.filters.changed.connect(self._list)
        self.model.modelReset.connect(self._keep_selection)
        self.table.selectionModel().currentRowChanged.connect(self._on_row)
        self.table.activated.connect(self._show_in_plan)
        self.timeline.dropped.connect(plan_view.editor.drop)
        self.details.remedies_wanted.connect(lambda: why.ask_about_order(self.order))
        self.details.days_wanted.connect(self._plan_by_day)
        plan_view.order_wanted.connect(self.show_order)
        promising.accepted.connect(self.show_order)
        self._document.opened.connect(self._on_opened)
        window.state_changed.connect(self._offer)

    def _lay_out(self) -> None:
        listing = column(row(self.filters, self.count, spacing=12), self.table, margin=8)
        top = splitter(card(listing), card(column(self.details, margin=2)), [7400, 2600])
        top.setChildrenCollapsible(False)
        rows = splitter(top, card(column(self.timeline, margin=2)), [6600, 3400], vertical=True)
        self._window.resized.connect(lambda: self._fit_window(rows.widget(1)))
        layout = column(row(self.summary, None, *self._buttons), spacing=8)
        layout.addWidget(rows, 1)
        self.setLayout(layout)

    def _fit_window(self, timeline: QWidget) -> None:
        """In a small one, the status comes right after the order, and the timeline and the filters by date give way."""
        narrow, header, status = self._window.is_narrow, self.table.horizontalHeader(), COLUMNS.index("Status")
        timeline.setVisible(not self._window.is_low)
        header.moveSection(header.visualIndex(status), 1 if narrow else status)
        for part in self.filters.dues:
            part.setVisible(not narrow or any(self.filters.chosen[-2:]))

    def find_product(self) -> None:
        self.filters.search.setFocus()
        self.filters.search.selectAll()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        scenario = self._document.current
        self.timeline.editable = not self._document.solving
        if scenario is None:
            return
        problem, before = scenario.book.problem, self._index
        if before and before.problem is problem and scenario.evaluation is self._evaluation:
            return
        if before is None or before.problem is not problem:
            if before and self.order is not None and not _same_order(before, problem.orders, self.order):
                self.order = None
            self._index = OrderIndex(problem)
            self.filters.offer(self._index)
        self._evaluation = scenario.evaluation
        self.timeline.show_plan(self._evaluation)
        position = self.table.verticalScrollBar().value()
        self._list()
        self.table.verticalScrollBar().setValue(position)
        if self._index is not before or self.table.columnWidth(COLUMNS.index("Ready")) < 60:
            self._fit_columns()
        self._summarise()
        self._describe()

    def show_order(self, order: int | None) -> None:
        """With None, lists those that are not on time."""
        self._window.show_view(self)
        self.refresh()
        if order is None or order not in self.model.shown:
            self.filters.clear()
        if order is None:
            self.filters.status.setCurrentText(NOT_ON_TIME)
            self.filters.status.setCurrentIndex(self.filters.status.currentIndex() if len(self.model.shown) else 0)
        self.order = order if order is not None else int(self.model.shown[0])
        self._keep_selection()
        self.table.scrollTo(self.table.currentIndex())
        self._describe()

    def _fit_columns(self) -> None:
        assert self._index
        self.table.fit_columns(padding=22, widest=250)
        for name, text in (("Ready", "Wed 28 May"), ("Status", "On time WW")):
            at, least = COLUMNS.index(name), self.fontMetrics().horizontalAdvance(text) + 26
            self.table.setColumnWidth(at, max(self.table.columnWidth(at), least))
        self.table.setColumnHidden(COLUMNS.index("Customer"), not any(self._index.customers))

    def _offer(self) -> None:
        scenario = self._document.current
        self._window.offer_view(self, bool(scenario and scenario.book.problem.orders))

    def _on_opened(self) -> None:
        self.order = self._index = self.timeline.ruler = None
        self.filters.clear()

    def _list(self) -> None:
        if self._index:
            self.model.show_orders(self._index, self._evaluation, self.filters.chosen)
            shown, every = len(self.model.shown), len(self._index.due)
            part = f"{formats.quantity(shown)} of " if shown < every else ""
            self.count.setText(part + formats.count(every, "order"))

    def _summarise(self) -> None:
        status, parts = self.model.status, []
        if status and status.on_time_by_orders is not None:
            orders, units = formats.service(status.on_time_by_orders), formats.service(status.on_time_by_units or 0)
            parts = [f"On time in full: {orders} of orders, {units} of units"]
        if status:
            parts += [f"{formats.quantity(status.counts[name])} {name}" for name in STATUSES[1:] if status.counts[name]]
        self.summary.setText("  ·  ".join(parts) or "No plan yet")

    def _keep_selection(self) -> None:
        rows = np.flatnonzero(self.model.shown == self.order)
        if len(rows):
            self.table.setAutoScroll(False)
            self.table.setCurrentIndex(self.model.index(int(rows[0]), 0))
            self.table.setAutoScroll(True)

    def _on_row(self) -> None:
        row = self.table.currentIndex().row()
        if row >= 0 and (order := int(self.model.shown[row])) != self.order:
            self.order = order
            self._describe()

    def _describe(self) -> None:
        scenario, evaluation, status = self._document.current, self._evaluation, self.model.status
        result = scenario.result if scenario else None
        optimal = result is not None and result.status == "optimal" and result.evaluation is evaluation
        self.details.show_order(evaluation, self.order, optimal=optimal)
        covers = status.covers(self.order) if status and self.order is not None else []
        runs = [(source.line, source.run) for source, _ in covers if source.kind == "run"]
        self.timeline.due = None
        if (
            self._index
            and self.order is not None
            and (period := self._index.problem.orders[self.order].period) is not None
        ):
            problem, due = self._index.problem, float(self._index.due[self.order])
            edges = problem.period_edges
            self.timeline.due = max(due + 86_400, edges[0]) if problem.period_dates else edges[period + 1]
            self.timeline.show_around(self.timeline.due, runs)
        self.timeline.select(runs)

    def _show_in_plan(self) -> None:
        if self._evaluation and self.order is not None:
            self._window.show_view(self._plan_view)
            self._plan_view.select(self.timeline.selection)
            self._plan_view.select_product(self._evaluation.problem.orders[self.order].product)

    def _plan_by_day(self, columns: int) -> None:
        assert self._document.current
        label = f"Plan {formats.count(columns, 'period')} by day"
        self._data.editor.apply(label, with_setting(self._document.current.tables, "Plan by day", columns))
        text = "Those periods are now planned by day. Solve, so that the search sees their due days."
        self._window.notices.post("solve", text, {"Solve": self._plan_view.solve})

    def _save_dates(self) -> None:
        """Those that are listed, while this view is in front."""
        scenario = self._document.current
        assert scenario and scenario.evaluation
        evaluation, orders = scenario.evaluation, self.model.shown.tolist() if self.isVisible() else None
        if evaluation.valid or ask(self, "This plan breaks rules, so its dates may not hold.", "", "Save anyway"):
            content = partial(workbook_of, partial(order_status_sheet, evaluation, orders))
            save_beside(self._window, ".xlsx", Handout("order dates", "Excel workbook", content))


def _same_order(before: OrderIndex, orders: tuple[Order, ...], index: int) -> bool:
    return index < len(orders) and before.problem.orders[index][:2] == orders[index][:2]
