"""The panels under the timeline for one product's stock, and for the rules that a plan breaks."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QListWidgetItem, QWidget

from gui.charts.stock import StockChart
from gui.look.icons import icon, swatch
from gui.look.product_colours import colour_numbers, palette_fill
from gui.widgets.controls import drop_down, item_list, push_button
from gui.widgets.labels import column, headed, row
from lotline import formats
from solver import Breach, Evaluation

_MOST_LISTED = 300


class StockPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.chart, self.product = StockChart(), drop_down("Product", 240)
        self.chart.picture_of = self
        self._evaluation: Evaluation | None = None
        self._listed: tuple[list[str], list[int]] = [], []
        self.product.setMaxVisibleItems(20)
        self.product.currentIndexChanged.connect(self._draw)
        self.setLayout(headed(row(self.product, self.chart.legend, None, spacing=14), self.chart))

    def show_plan(self, evaluation: Evaluation) -> None:
        self._evaluation, names = evaluation, [product.name for product in evaluation.problem.products]
        colours = colour_numbers(evaluation.problem)
        if (names, colours) != self._listed:
            chosen, self._listed = self.product.currentText(), (names, colours)
            self.product.blockSignals(True)
            self.product.clear()
            for index, name in enumerate(names):
                self.product.addItem(swatch(palette_fill(colours[index])), name)
            busiest = int(evaluation.problem.demand.sum(axis=1).argmax())
            self.product.setCurrentIndex(names.index(chosen) if chosen in names else busiest)
            self.product.blockSignals(False)
        self._draw()

    def _draw(self) -> None:
        if self._evaluation:
            self.chart.show_product(self._evaluation, self.product.currentIndex())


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
