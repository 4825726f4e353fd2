"""A tank's level, or a crew's load, moment by moment on the timeline's axis."""

import math
from itertools import pairwise

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor

from gui.charts.legend import Key, Legend
from gui.charts.time_chart import TimeChart
from gui.look import theme
from gui.look.product_colours import product_fill
from gui.widgets.labels import tooltip
from lotline import formats
from solver.scheduling.timetable import Timetable, load_steps


class LevelChart(TimeChart):
    def __init__(self, name: str) -> None:
        super().__init__(name, 1)
        self.legend = Legend()
        self.curve: list[tuple[float, float]] = []
        self._table: Timetable | None = None
        self.subject = 0
        self.setMinimumHeight(44)

    def show_subject(self, table: Timetable, subject: int) -> None:
        self._table, self.subject = table, subject
        self.set_problem(table.problem)
        self.redraw()

    def redraw(self) -> None:
        if self._table:
            self._draw(self._table)

    def _draw(self, table: Timetable) -> None:
        raise NotImplementedError

    def _plot(self, name: str, colour: QColor, limit_name: str, limit: float) -> None:
        (times, levels), scheme = np.array(self.curve).T, theme.colours()
        times = self.folding.place(times)
        self.box.clear()
        pen, brush = pg.mkPen(colour.darker(125), width=1), theme.faded(colour, 0.45)
        self.box.addItem(pg.PlotCurveItem(times, levels, pen=pen, fillLevel=0, brush=brush))
        keys, top = [Key(name, colour)], levels.max()
        if math.isfinite(limit):
            keys.append(Key(f"{limit_name} {formats.quantity(limit)}", scheme.bad, Qt.PenStyle.DashLine))
            pen = pg.mkPen(scheme.bad, width=1.4, style=Qt.PenStyle.DashLine)
            self.box.addItem(pg.PlotCurveItem(times[[0, -1]], np.full(2, limit), pen=pen))
            top = max(top, limit if limit <= 4 * top or not top else 0)
        top = top or 1.0
        self.box.setYRange(min(levels.min() * 1.15, -0.07 * top), top * 1.12, padding=0)
        self.box.updateMatrix()
        self.legend.set_keys(keys)

    def _level_at(self, time: float) -> float:
        times, levels = np.array(self.curve).T
        return float(np.interp(time, times, levels))


class TankChart(LevelChart):
    def _draw(self, table: Timetable) -> None:
        self.curve, problem = table.levels(self.subject), table.problem
        limit = problem.products[self.subject].max_stock
        self._plot("Level", product_fill(problem, self.subject), "Max at the end of a period:", limit)

    def details_at(self, position: QPointF) -> str:
        if self._table is None:
            return ""
        problem, time = self._table.problem, self.time_at(position.x())
        level = formats.units(problem, self.subject, self._level_at(time))
        return tooltip(f"{formats.product(problem, self.subject)}: {level}", heading=formats.moment(problem, 0, time))


class CrewChart(LevelChart):
    def _draw(self, table: Timetable) -> None:
        self.curve = [(table.edges[0], 0.0)]
        # An overlap that the evaluator takes for rounding must not be drawn as a clash.
        steps = [*load_steps(table.uses(self.subject)), (math.inf, 0.0)]
        for (time, load), (until, _) in pairwise(steps):
            if until - time <= table.problem.grace:
                continue
            self.curve += [(time, self.curve[-1][1]), (time, load)]
        self.curve.append((max(table.edges[-1], self.curve[-1][0]), 0.0))
        count = table.problem.resources[self.subject].count
        self.left_axis.setTickSpacing(*[max(math.ceil(count / 3), 1)] * 2)
        self._plot("At work", theme.colours().accent, "Count", count)

    def details_at(self, position: QPointF) -> str:
        if self._table is None:
            return ""
        problem, time = self._table.problem, self.time_at(position.x())
        rows = [use.row for use in self._table.uses(self.subject) if use.row and use.start <= time < use.end]
        lines = [f"{problem.lines[row.line].name}: {formats.product(problem, row.product)}" for row in rows]
        return tooltip(*(lines or ["Free"]), heading=formats.moment(problem, 0, time))
