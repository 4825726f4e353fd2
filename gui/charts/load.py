"""Time that is needed or planned in each period, against the capacity."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from gui.charts.legend import Key, Legend
from gui.charts.time_chart import TimeChart
from gui.look import theme
from gui.widgets.labels import tooltip
from lotline import formats
from solver import Problem
from solver.problem import Floats
from solver.tolerances import SLIVER


class LoadChart(TimeChart):
    folds = False

    def __init__(self) -> None:
        super().__init__("Load against capacity", 2)
        self.legend = Legend()
        self._series: dict[str, Floats] = {}

    def show_load(self, problem: Problem, series: dict[str, Floats]) -> None:
        """The first series is the capacity, and the others stand side by side under it."""
        self._series = series
        self.set_problem(problem)
        self.redraw()

    def redraw(self) -> None:
        if self.ruler is None:
            return
        scheme, edges = theme.colours(), np.array(self.ruler.edges)
        (title, capacity), *loads = self._series.items()
        keys = [Key(title, scheme.text, Qt.PenStyle.SolidLine)]
        self.box.clear()
        for number, (name, load) in enumerate(loads):
            keys.append(Key(name, scheme.accent if name.startswith("Planned") else scheme.edge))
            width = 0.72 / len(loads) * np.diff(edges)
            left = edges[:-1] + 0.14 * np.diff(edges) + number * width
            over = np.maximum(load - capacity, 0)
            self.box.addItem(
                pg.BarGraphItem(x0=left, width=width, height=load, brush=keys[-1].colour, pen=pg.mkPen(None))
            )
            if (beyond := over > SLIVER).any():
                top = pg.BarGraphItem(x0=left[beyond], width=width[beyond], y0=capacity[beyond], height=over[beyond])
                top.setOpts(brush=scheme.warning, pen=pg.mkPen(None))
                self.box.addItem(top)
        if any((load - capacity > SLIVER).any() for _, load in loads):
            keys.append(Key("Above capacity", scheme.warning))
        if loads or capacity.any():
            self.box.addItem(pg.PlotCurveItem(edges, capacity, stepMode="center", pen=pg.mkPen(scheme.text, width=2)))
        self.box.setYRange(0, 1.08 * max(values.max() for values in self._series.values()) or 1, padding=0.02)
        self.legend.set_keys(keys)

    def details_at(self, position: QPointF) -> str:
        period = self.ruler.period_at(self.time_at(position.x())) if self.ruler else None
        if self.ruler is None or period is None:
            return ""
        problem = self.ruler.problem
        lines = (f"{name}: {formats.quantity(one[period])} {problem.time_unit}" for name, one in self._series.items())
        return tooltip(*lines, heading=formats.period_title(problem, period))
