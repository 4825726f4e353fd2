"""The panels under the timeline for one product's stock, and for the rules that a plan breaks."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QListWidgetItem, QStackedWidget, QWidget

from gui.charts.sales import SalesChart
from gui.charts.stock import StockChart
from gui.look.icons import icon, swatch
from gui.look.product_colours import colour_numbers, palette_fill
from gui.widgets.controls import item_list, push_button
from gui.widgets.labels import column, headed, row
from gui.widgets.product_field import ProductField
from lotline import formats
from solver import Breach, Evaluation
from solver.sales.outlook import Outlook

_MOST_LISTED = 300


class StockPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.chart, self.product = StockChart(), ProductField()
        self.chart.picture_of = self
        self._evaluation: Evaluation | None = None
        self._listed: tuple[list[str], list[int]] = [], []
        self.product.currentIndexChanged.connect(self._draw)
        self.outlook: Outlook | None = None
        self.sales, self.shows_sales, self._charts = SalesChart(), QCheckBox("Past sales"), QStackedWidget()
        self.sales.picture_of = self
        for chart in (self.chart, self.sales):
            self._charts.addWidget(chart)
        self.shows_sales.toggled.connect(self._draw)
        header = row(self.product, self.chart.legend, self.sales.legend, None, self.shows_sales, spacing=14)
        self.setLayout(headed(header, self._charts))

    def show_plan(self, evaluation: Evaluation) -> None:
        self._evaluation, problem = evaluation, evaluation.problem
        names, colours = formats.products(problem), colour_numbers(problem)
        if (names, colours) != self._listed:
            chosen, self._listed = self.product.itemText(self.product.currentIndex()), (names, colours)
            self.product.blockSignals(True)
            self.product.clear()
            for index, name in enumerate(names):
                self.product.addItem(swatch(palette_fill(colours[index])), name)
            busiest = int(problem.demand.sum(axis=1).argmax())
            self.product.setCurrentIndex(names.index(chosen) if chosen in names else busiest)
            self.product.blockSignals(False)
            self.product.show_chosen()
        self._draw()

    def _draw(self) -> None:
        has_history = bool(self.outlook and self.outlook.history and self.outlook.history.week_starts)
        past = has_history and self.shows_sales.isChecked()
        self.shows_sales.setVisible(has_history)
        self._charts.setCurrentWidget(self.sales if past else self.chart)
        self.chart.legend.setVisible(not past)
        self.sales.legend.setVisible(past)
        if self._evaluation:
            self.chart.show_product(self._evaluation, self.product.currentIndex(), self.outlook)
        if past and self.outlook:
            self.sales.show_product(self.outlook, self.product.currentIndex())


class BreachPanel(QWidget):
    chosen = Signal(Breach)

    def __init__(self, remedies: Sequence[QAction]) -> None:
        super().__init__()
        self.list = item_list("Broken rules", wrap=True)
        self._breaches: Sequence[Breach] = ()
        self.list.currentRowChanged.connect(self._on_row)
        buttons = column()
        for action in remedies:
            button = push_button(action.iconText(), action.trigger)
            button.setToolTip(action.toolTip())
            buttons.addWidget(button)
        buttons.addStretch()
        self.setLayout(row(self.list, buttons, margin=6))

    def show_breaches(self, breaches: Sequence[Breach]) -> None:
        self._breaches = ()
        self.list.clear()
        self._breaches, mark = breaches[:_MOST_LISTED], icon("fault", "bad")
        for breach in self._breaches:
            QListWidgetItem(mark, breach.message, self.list)
        if len(breaches) > _MOST_LISTED:
            self.list.addItem(f"… and {formats.quantity(len(breaches) - _MOST_LISTED)} more.")

    def _on_row(self, number: int) -> None:
        if 0 <= number < len(self._breaches):
            self.chosen.emit(self._breaches[number])
