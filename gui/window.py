"""The main window builds its parts, and hands each the others that it needs. A new view is added here."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent

from gui.daily.actuals import ActualsPanel
from gui.daily.keeping import KeepingView
from gui.daily.updating import Updating
from gui.data.adding import Adding
from gui.data.plant_setup import PlantSetup
from gui.data.refused import RefusedPage
from gui.data.view import DataView
from gui.files import dropping
from gui.files.exporting import Exporting
from gui.files.opening import Files
from gui.files.recovery import Recovery
from gui.files.saving import Saving
from gui.floor.erp import ErpExport
from gui.floor.notice import ChangeNotice
from gui.frame.guide import show_guide
from gui.frame.menus import add_closing_items, add_opening_items
from gui.frame.shell import Shell
from gui.frame.start_page import StartPage
from gui.frame.toolbar import fill_toolbar
from gui.look import theme
from gui.new_plant.starting import Starting
from gui.orders.fresh import FreshOrders
from gui.orders.promise import Promising
from gui.orders.view import OrdersView
from gui.plan.view import PlanView
from gui.plan.why import WhyView
from gui.printing.actions import Printing
from gui.review.reviewing import Reviewing
from gui.sales.cover import CoverView
from gui.sales.forecasting import Forecasting
from gui.scenarios.compare import CompareView
from gui.scenarios.picker import ScenarioPicker
from gui.scenarios.what_if import WhatIfs
from gui.shifts.view import ShiftsView
from gui.solve.solving import Solving
from gui.solve.trade_off import TradeOffView


class MainWindow(Shell):
    def __init__(self) -> None:
        super().__init__()
        self._may_close = False
        data = self.data_view = DataView(self)
        self.solving, self.saving, self.exporting = Solving(self, data), Saving(self, data), Exporting(self, data)
        self.files = Files(self, data, self.solving, self.saving)
        self.starting = Starting(self, self.files, self.solving, lambda: self.plant_setup.ask())
        self.start_page = StartPage(self, self.files, self.starting.new_plant)
        self.add_action("file", "&New plant…", self.starting.new_plant, "Ctrl+N")
        export = add_opening_items(self, self.files, self.saving, self.exporting, self.solving)
        self.plan_view = PlanView(self, data, self.solving)
        self.printing = Printing(self, self.plan_view.run_list.filter)
        self.change_notice, self.erp = ChangeNotice(self, self.printing), ErpExport(self)
        self.why, self.compare = WhyView(self, self.plan_view), CompareView(self)
        self.scenarios, self.recovery = ScenarioPicker(self, self.compare), Recovery(self, self.files, self.saving)
        self.trade_off, self.plant_setup = TradeOffView(self, data, self.solving), PlantSetup(self, data)
        self.reviewing = Reviewing(self, data, self.files, self.plant_setup)
        self.promising = Promising(self, data, self.plan_view)
        self.orders = OrdersView(self, data, self.plan_view, self.why, self.promising)
        self.shifts = ShiftsView(self, self.plan_view, self.solving)
        self.shifts.editor.serve(self.orders.timeline)
        self.fresh_orders = FreshOrders(self, self.orders.show_order)
        self.files.reloaded.connect(self.fresh_orders.tell)
        self.updating = Updating(
            self, data, self.solving, self.files, self.plan_view, self.change_notice, self.erp, self.fresh_orders
        )
        self.actuals, self.keeping = ActualsPanel(self, data, self.updating.ask), KeepingView(self)
        self.plan_view.add_panel(self.actuals, "Actuals")
        self.cover, self.forecasting = CoverView(self, data, self.solving), Forecasting(self, data)
        self.what_if = WhatIfs(self, data, self.solving, self.compare)
        self.plan_view.figures.clicked.connect(lambda name: self.cover.explain() if name == "expected" else None)
        for view, title, key in (
            (data, "Data", 1),
            (self.plan_view, "Plan", 2),
            (self.orders, "Orders", 6),
            (self.shifts, "Extra shifts", 7),
            (self.keeping, "Keeping to plan", 8),
            (self.why, "Ask why", 3),
            (self.compare, "Compare", 4),
            (self.trade_off, "Trade-off", 5),
            (self.cover, "Cover", 9),
        ):
            self.add_view(view, title, key)
        self.menus["edit"].addSeparator()
        self.adding = Adding(self, data)
        self.add_action("edit", "&Find a product", self._find_product, "Ctrl+F", needs="book")
        self.add_page(self.start_page)
        add_closing_items(self, self.start_page, self.plan_view.zoom_actions, self._show_guide)
        fill_toolbar(self, self.solving, export)
        self.solving.moves_wanted.connect(self.compare.show_moves_since)
        self.setAcceptDrops(True)
        self.document.opened.connect(self._on_opened)
        theme.apply_style_sheet()
        self.show_page()
        self.follow_document()

    @property
    def refused_page(self) -> RefusedPage:
        return self.files.refused_page

    def start(self, path: Path | None = None) -> None:
        room = self.screen().availableSize()
        self.resize(QSize(1366, 820).boundedTo(room - QSize(16, 48)))
        if isinstance(geometry := self.settings.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self.show()
        if path:
            self.files.open(path)
        QTimer.singleShot(0, self, self.started.emit)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.data_view.finish_typing()
        if self.tasks.writing and not self._may_close:
            # If the file cannot be written, the window must still be there to say so.
            event.ignore()
            self.say("Lotline closes when the file is written.")
            self.tasks.handled.connect(self.close, Qt.ConnectionType.SingleShotConnection)
        elif self._may_close or not (self.document.modified or self.document.solving):
            self.settings.setValue("geometry", self.saveGeometry())
            self.settings.sync()
            self.hide()
            self.tasks.shut_down()
            self.closed.emit()
        else:
            event.ignore()
            QTimer.singleShot(0, self, lambda: self.files.confirm_discard(self.close_now))

    def close_now(self) -> None:
        self._may_close = True
        self.close()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropping.is_file(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        # Later, so that a question does not hold up the program that the file was dragged from.
        QTimer.singleShot(0, self, dropping.answer_to(event.mimeData(), self, self.files, self.updating.take_dropped))

    def _show_guide(self) -> None:
        panels = self.plan_view.panels
        within = {self.data_view: self.data_view.page, self.plan_view: panels.tabText(panels.currentIndex())}
        show_guide(self, *(title for view, title in within.items() if view is self.shown_view), self.shown_title)

    def _find_product(self) -> None:
        planned = self.plan_view.evaluation is not None and self.shown_view is not self.data_view
        view = self.orders if self.shown_view is self.orders else self.plan_view if planned else self.data_view
        self.show_view(view)
        view.find_product()

    def _on_opened(self) -> None:
        scenario = self.document.current
        self.show_view(self.plan_view if scenario and scenario.plan else self.data_view)
