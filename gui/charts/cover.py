"""Real service against one thing that it costs: Lotline at each cover, beside a planner's rule."""

from collections.abc import Callable, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from gui.charts.points import PointChart
from gui.look import theme
from gui.widgets.labels import tooltip
from lotline import formats
from lotline.sales.cover import Point
from lotline.sales.words import policy_title
from solver.problem import Floats


class CoverChart(PointChart):
    def __init__(self, name: str, across: Callable[[Point], float]) -> None:
        super().__init__(name)
        self.points: Sequence[Point] = ()
        self._across, self._cover = across, 0.0

    def show_points(self, points: Sequence[Point], cover: float) -> None:
        self.points, self._cover = points, cover
        self.places = [(self._across(point), 100 * point.service) for point in points]
        self.redraw()

    def redraw(self) -> None:
        self.box.clear()
        if not self.points:
            return
        scheme, places = theme.colours(), np.array(self.places)
        by_rule = np.array([point.policy.is_rule for point in self.points])
        for own, colour, style, symbol in (
            (by_rule, scheme.muted, Qt.PenStyle.DashLine, "s"),
            (~by_rule, scheme.accent, Qt.PenStyle.SolidLine, "o"),
        ):
            self.box.addItem(
                pg.PlotCurveItem(*places[own].T, pen=pg.mkPen(colour, width=2, style=style), antialias=True)
            )
            self.box.addItem(pg.ScatterPlotItem(*places[own].T, symbol=symbol, size=12, brush=colour, pen=scheme.base))
        low, high = places.min(axis=0), places.max(axis=0)
        room, labelled = 0.12 * np.maximum(high - low, (0.2 * high[0] or 1.0, 4.0)), list[tuple[bool, Floats]]()
        for point, (x, y) in zip(self.points, self.places, strict=True):
            rule = point.policy.is_rule
            if not rule and point.policy.days == self._cover:
                self.box.addItem(pg.ScatterPlotItem([x], [y], size=24, brush=None, pen=pg.mkPen(scheme.text, width=2)))
            # Of points that lie together, the first speaks for all, and the tooltip tells them apart.
            if any(own == rule and (abs(other - (x, y)) < 0.4 * room).all() for own, other in labelled):
                continue
            labelled.append((rule, np.array((x, y))))
            days, anchor = formats.quantity(point.policy.days), (-0.3, -0.2) if rule else (1.4, 1.2)
            text = pg.TextItem(days, scheme.muted if rule else scheme.text, anchor=anchor)
            text.setPos(x, y)
            self.box.addItem(text)
        self.box.setRange(
            xRange=(low[0] - room[0], high[0] + room[0]), yRange=(low[1] - room[1], high[1] + 1.6 * room[1]), padding=0
        )

    def details_at(self, position: QPointF) -> str:
        if (number := self.point_at(position)) is None:
            return ""
        point = self.points[number]
        hint = "" if point.policy.is_rule else "Click to plan with this cover."
        return tooltip(
            f"{formats.service(point.service)} shipped on its day.", hint, heading=policy_title(point.policy)
        )
