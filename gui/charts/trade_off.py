"""Plans as points: changeovers across, stock up, and what is late written beside each."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF

from gui.charts.points import PointChart
from gui.look import theme
from gui.widgets.labels import tooltip
from lotline import formats
from lotline.trade_off import Point, cheapest, frontier
from solver.tolerances import UNSEEN


class TradeOffChart(PointChart):
    def __init__(self) -> None:
        super().__init__("Changeovers against stock")
        self.points: Sequence[Point] = ()
        self.current: int | None = None

    def show_points(self, points: Sequence[Point], current: int | None) -> None:
        self.points, self.current = points, current
        self.places = [(point.changeovers, point.stock) for point in points]
        self.redraw()

    def redraw(self) -> None:
        scheme, points = theme.colours(), self.points
        self.box.clear()
        if not points:
            return
        places, best = np.array([point[1:3] for point in points], dtype=float), cheapest(points)
        curve = np.array([point[1:3] for point in frontier(points)], dtype=float)
        self.box.addItem(pg.PlotCurveItem(*curve.T, pen=pg.mkPen(scheme.accent, width=2), antialias=True))
        low, high = places.min(axis=0), places.max(axis=0)
        room = np.maximum(high - low, np.maximum(0.1 * high, 0.1))
        for number, (point, (x, y)) in enumerate(zip(points, places, strict=True)):
            short = point.evaluation.total_short > UNSEEN
            colour = scheme.bad if short else scheme.warning if point.late > UNSEEN else scheme.accent
            symbol, size = ("star", 22) if point is best else ("o", 13)
            self.box.addItem(pg.ScatterPlotItem([x], [y], symbol=symbol, size=size, brush=colour, pen=scheme.base))
            if number == self.current:
                self.box.addItem(pg.ScatterPlotItem([x], [y], size=28, brush=None, pen=pg.mkPen(scheme.text, width=2)))
            # Of two points that lie close together, the second is named underneath.
            crowded = number > 0 and (abs(places[number - 1] - (x, y)) < room * (0.2, 0.06)).all()
            text = pg.TextItem(
                f"    {letter(number)} · {_lateness(point)}    ", scheme.text, anchor=(1, -0.1) if crowded else (0, 1.1)
            )
            text.setPos(x, y)
            self.box.addItem(text)
        low, high = low - 0.1 * room, high + room * (0.25, 0.12)
        self.box.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0)

    def details_at(self, position: QPointF) -> str:
        number = self.point_at(position)
        return (
            ""
            if number is None
            else tooltip(_lateness(self.points[number]), "Click to make this the plan.", heading=letter(number))
        )


def letter(number: int) -> str:
    return chr(ord("A") + number)


def _lateness(point: Point) -> str:
    amounts = {"late": point.late, "short": point.evaluation.total_short}
    return ", ".join(formats.unit_amounts(point.evaluation.problem, amounts, UNSEEN)) or "none late"
