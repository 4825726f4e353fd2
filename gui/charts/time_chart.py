"""A chart along the plan's time axis, which zooms and pans together with the charts linked to it."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QWheelEvent

from gui.charts.chart import Chart
from gui.charts.ruler import Mark, Ruler
from gui.look import theme
from gui.widgets.tables import LEFT
from lotline.folding import Folding, Times
from solver import Problem
from solver.scheduling.clock import Span
from solver.tolerances import ROUNDING

GUTTER, RIGHT_MARGIN, _BOTTOM_MARGIN = 104, 14, 9
_UNFOLDED = Folding()


class TimeChart(Chart):
    """Its box holds places on the folded axis, and its methods take and give times."""

    moved = Signal(float, float)
    folds = True

    def __init__(self, name: str, ruler_rows: int) -> None:
        super().__init__(name)
        self.ruler: Ruler | None = None
        self.also_open: Sequence[Span] = ()
        """Times to show unfolded, such as those worked before the plan. It holds from the next problem on."""
        self._ruler_rows = ruler_rows
        self._row_height = self.fontMetrics().height() + 4
        self.bottom_axis.hide()
        self.left_axis.setWidth(GUTTER)
        self.grid.setContentsMargins(0, ruler_rows * self._row_height + 2, RIGHT_MARGIN, _BOTTOM_MARGIN)
        self.box.setMouseEnabled(True, False)
        self._refolding = False
        self.box.sigXRangeChanged.connect(self._tell_moved)

    def set_problem(self, problem: Problem) -> None:
        """Keeps the zoom while the horizon is the same."""
        before, shown, folded = self.ruler, self.shown_times, self.folds and theme.of_application().folded
        if before and before.problem is problem and (before.also_open, before.folded) == (self.also_open, folded):
            return
        self.ruler = Ruler(problem, self.also_open, folded)
        same = before is not None and (before.start, before.edges[-1]) == self.horizon
        if not (same and before and np.array_equal(before.folding.spans, self.folding.spans)):
            start, end = map(self.folding.place, self.horizon)
            # The old places mean other times now, which no linked chart must follow.
            self._refolding = True
            self.box.setLimits(xMin=start, xMax=end, minXRange=(end - start) / len(problem.periods) / 200)
            self._refolding = False
            self.show_times(*(shown if same else self.horizon))

    @property
    def folding(self) -> Folding:
        return self.ruler.folding if self.ruler else _UNFOLDED

    @property
    def horizon(self) -> tuple[float, float]:
        edges = self.ruler.edges if self.ruler else [0.0]
        return self.ruler.start if self.ruler else 0.0, edges[-1] if edges[-1] > edges[0] else edges[0] + 1

    @property
    def shown_places(self) -> tuple[float, float]:
        start, end = self.box.state["viewRange"][0]
        return start, end

    @property
    def shown_times(self) -> tuple[float, float]:
        start, end = self.shown_places
        return self._time(start), self._time(end)

    @property
    def area(self) -> QRectF:
        top = self._ruler_rows * self._row_height + 2
        return QRectF(
            GUTTER, top, max(self.width() - GUTTER - RIGHT_MARGIN, 1), max(self.height() - top - _BOTTOM_MARGIN, 1)
        )

    def x_of(self, time: Times) -> Times:
        start, end = self.shown_places
        scale = max(self.width() - GUTTER - RIGHT_MARGIN, 1) / (end - start)
        return (self.folding.place(time) - start) * scale + float(GUTTER)

    def time_at(self, x: float) -> float:
        start, end = self.shown_places
        return self._time(start + (x - GUTTER) / self.area.width() * (end - start))

    def _time(self, place: float) -> float:
        """To the millisecond where it is folded, so that a time comes back from its place as it was."""
        return round(self.folding.time(place), 3) if len(self.folding.spans) else place

    def show_times(self, start: float, end: float) -> None:
        if (places := (self.folding.place(start), self.folding.place(end))) != self.shown_places:
            self.box.setXRange(*places, padding=0)
            # Left until the repaint, this would cause a second one.
            self.box.updateMatrix()
            self.viewport().update()

    def fit(self) -> None:
        self.show_times(*self.horizon)

    def zoom(self, factor: float, about: float | None = None) -> None:
        start, end = self.shown_places
        about = (start + end) / 2 if about is None else self.folding.place(about)
        factor = min(factor, (end - start) / (self.box.state["limits"]["xRange"][0] or ROUNDING))
        self.show_times(self._time(about - (about - start) / factor), self._time(about + (end - about) / factor))

    def pan(self, pixels: float) -> None:
        self.show_times(self.time_at(GUTTER + pixels), self.time_at(self.area.right() + pixels))

    def link_to(self, other: "TimeChart") -> None:
        self.moved.connect(other.follow)
        other.moved.connect(self.follow)

    def follow(self, since: float, until: float) -> None:
        start, end = self.horizon
        # A chart of another horizon would be held at its limits and pull the leader back.
        if self.ruler and start <= since and until <= end and (since, until) != self.shown_times:
            self.show_times(since, until)

    def _tell_moved(self) -> None:
        if not self._refolding:
            self.moved.emit(*self.shown_times)

    def _on_theme(self) -> None:
        if self.ruler:
            self.set_problem(self.ruler.problem)
        super()._on_theme()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan(-(turn.x() or turn.y()))
        else:
            self.zoom(1.25 ** (turn.y() / 120), self.time_at(max(event.position().x(), GUTTER)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text() in ("+", "=", "-"):
            self.zoom(1 / 1.5 if event.text() == "-" else 1.5)
        elif event.text() == "0":
            self.fit()
        elif event.key() in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self.pan(self.area.width() * (0.8 if event.key() == Qt.Key.Key_PageDown else -0.8))
        else:
            super().keyPressEvent(event)

    def drawBackground(self, painter: QPainter, exposed: QRectF) -> None:
        super().drawBackground(painter, exposed)
        if self.ruler:
            painter.setFont(self.font())
            self.paint_behind(painter)
            self._paint_ruler(painter)

    def paint_behind(self, painter: QPainter) -> None:
        self.paint_period_lines(painter, self.area.bottom())
        self.paint_folds(painter, self.area.bottom())

    def paint_folds(self, painter: QPainter, bottom: float) -> None:
        area, spans = self.area, self.x_of(self.folding.spans).round().clip(GUTTER, self.area.right())
        for left, right in spans[spans[:, 1] > spans[:, 0]].tolist():
            painter.fillRect(QRectF(left, area.top(), right - left, bottom - area.top()), theme.colours().line)

    def paint_period_lines(self, painter: QPainter, bottom: float) -> None:
        assert self.ruler
        shown = self.ruler.visible(*self.shown_times)
        if len(shown) * 5 < self.area.width():
            xs = self.x_of(np.array(self.ruler.edges[shown.start : shown.stop + 1])).round().tolist()
            painter.setPen(theme.colours().line)
            top, right = self.area.top(), self.area.right()
            painter.drawLines([QLineF(x, top, x, bottom) for x in xs if GUTTER <= x <= right])

    def mark_at(self, position: QPointF) -> Mark | None:
        rows, row, time = self._marks(), int((position.y() - 2) // self._row_height), self.time_at(position.x())
        marks = rows[row] if 0 <= row < len(rows) and position.x() >= GUTTER else []
        return next((mark for mark in marks if mark.start <= time < mark.end), None)

    def _marks(self) -> list[list[Mark]]:
        if self.ruler is None:
            return []
        rows = self.ruler.rows(*self.shown_times, self.area.width(), self.fontMetrics())
        return list(rows) if self._ruler_rows == 2 else [self.ruler.period_row(rows)]

    def _paint_ruler(self, painter: QPainter) -> None:
        assert self.ruler
        scheme, area = theme.colours(), self.area
        for number, marks in enumerate(self._marks()):
            self._paint_marks(painter, marks, number)
        painter.setPen(scheme.edge)
        painter.drawLine(QPointF(GUTTER, area.top()), area.topRight())

    def _paint_marks(self, painter: QPainter, marks: list[Mark], row: int) -> None:
        scheme, top, metrics = theme.colours(), row * self._row_height + 2, painter.fontMetrics()
        lefts = self.x_of(np.array([mark.start for mark in marks])).round().tolist()
        rights = np.minimum(self.x_of(np.array([mark.end for mark in marks])), self.width()).tolist()
        # Folded days would only make a thick line.
        ticks = [left for left, right in zip(lefts, rights, strict=True) if right - left > 6]
        painter.setPen(scheme.edge)
        painter.drawLines([QLineF(left, top + 3, left, top + self._row_height) for left in ticks if left >= GUTTER])
        painter.setPen(scheme.muted if row or self._ruler_rows == 1 else scheme.text)
        for mark, left, right in zip(marks, lefts, rights, strict=True):
            begins = max(left, GUTTER) + 5
            if (left >= GUTTER or not row) and metrics.horizontalAdvance(mark.text) <= right - begins:
                painter.drawText(QRectF(begins, top, right - begins, self._row_height), LEFT, mark.text)
