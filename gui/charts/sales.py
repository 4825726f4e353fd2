"""One product's sales by week: the past ones, and then the plan's demand."""

from datetime import timedelta

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush

from gui.charts.chart import Chart
from gui.charts.legend import Key, Legend
from gui.charts.time_chart import GUTTER
from gui.look import theme
from gui.widgets.labels import tooltip
from lotline import formats
from solver.sales.outlook import Outlook

_WEEKS = 26


class SalesChart(Chart):
    def __init__(self) -> None:
        super().__init__("Sales by week")
        self.legend = Legend()
        self.weeks: list[tuple[float, float, bool]] = []
        """Each one's start in days from the plan's, its units, and whether it is past."""
        self._outlook: Outlook | None = None
        self.left_axis.setWidth(GUTTER)
        self.setMinimumHeight(44)

    def show_product(self, outlook: Outlook, product: int) -> None:
        assert outlook.history
        history, self._outlook = outlook.history, outlook
        offset, due = (history.first_day - outlook.first_day).days, outlook.orders[product] + outlook.forecast[product]
        past = history.week_starts[-_WEEKS:]
        self.weeks = [(offset + day, float(history.sold[product, day : day + 7].sum()), True) for day in past]
        self.weeks += [(day, float(due[day : day + 7].sum()), False) for day in range(0, len(due) - 6, 7)]
        self.redraw()

    def redraw(self) -> None:
        if self._outlook is None:
            return
        scheme, (days, units, past) = theme.colours(), np.array(self.weeks).T
        keys = [
            Key("Sold in a week", scheme.accent),
            Key("Forecast and orders", scheme.muted, Qt.BrushStyle.BDiagPattern),
        ]
        self.box.clear()
        for key, own in zip(keys, (past > 0, past == 0), strict=True):
            assert isinstance(key.style, Qt.BrushStyle)
            brush = QBrush(key.colour, key.style)
            self.box.addItem(
                pg.BarGraphItem(x0=days[own] + 0.5, width=6, height=units[own], brush=brush, pen=key.colour)
            )
        marks = [(day + 3.5, self._title(day)) for day in days[:: max(len(days) // 8, 1)]]
        self.bottom_axis.setTicks([marks])
        self.box.setRange(xRange=(days[0], days[-1] + 7), yRange=(0, 1.1 * units.max() or 1), padding=0)
        self.legend.set_keys(keys)

    def details_at(self, position: QPointF) -> str:
        day = self.box.mapSceneToView(self.mapToScene(position.toPoint())).x()
        for start, units, past in (week for week in self.weeks if week[0] <= day < week[0] + 7):
            text = f"{'Sold' if past else 'Forecast and orders'}: {formats.quantity(units)}"
            return tooltip(text, heading=f"Seven days from {self._title(start)}")
        return ""

    def _title(self, day: float) -> str:
        assert self._outlook
        return formats.day(self._outlook.first_day + timedelta(days=day))
