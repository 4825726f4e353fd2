"""The timeline, the stock chart and the run list, which share one selection of runs. Edits act on it."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gui.charts.drag_timeline import DragTimeline
from gui.plan.panels import StockPanel
from gui.plan.run_list import RunList
from lotline.runs import run_spans
from solver import Evaluation
from solver.plan import RunKey


class PlanCharts(QWidget):
    selection_changed = Signal()
    breaches_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.evaluation: Evaluation | None = None
        """The plan on screen."""
        self.timeline, self.stock, self.run_list = DragTimeline(), StockPanel(), RunList()
        self.timeline.link_to(self.stock.chart)
        self.timeline.selected.connect(lambda: self.select(self.timeline.selection))
        self.timeline.product_clicked.connect(self.select_product)
        self.stock.product.activated.connect(self._select_next_run)
        self.run_list.selected.connect(lambda: self.select(self.run_list.selection))

    @property
    def selection(self) -> list[RunKey]:
        return self.timeline.selection

    def select_product(self, product: int) -> None:
        self.stock.product.setCurrentIndex(product)

    def _select_next_run(self, product: int) -> None:
        """Its first from where the timeline is, or else its first of all."""
        spans = run_spans(self.evaluation).values() if self.evaluation else ()
        since, own = self.timeline.shown_times[0], [span for span in spans if span.product == product]
        self.select([min(own, key=lambda span: (span.end <= since, span.start)).key] if own else [])

    def select(self, keys: Sequence[RunKey]) -> None:
        self.timeline.select(keys)
        if self.run_list.selection != list(keys):
            self.run_list.select(keys)
        if keys and self.evaluation:
            line, run = keys[-1]
            self.select_product(self.evaluation.plan.runs[line][run].product)
        self.selection_changed.emit()
