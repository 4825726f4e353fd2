"""The timeline on which runs can be dragged. It only asks for an edit; the plan comes back through `show_plan`."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QAction, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QApplication

from gui.charts.time_chart import GUTTER
from gui.charts.timeline import Timeline
from gui.look import theme
from gui.look.product_colours import product_fill
from lotline import formats
from lotline.runs import RunSpan
from solver import Evaluation
from solver.reporting.extra_shifts import ExtraShift


@dataclass
class _Drag:
    span: RunSpan
    grip: float
    """How many pixels into the run it was taken hold of."""
    line: int
    start: float
    begun: bool = False


class DragTimeline(Timeline):
    dropped = Signal(int, int, int, float)
    """A run's line and position, and the line and time at which it is to start."""
    double_clicked = Signal(bool)
    """True on a run."""
    shift_clicked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.editable = True
        self.pointed: tuple[int, float] | None = None
        """The line and time last clicked, where a new run or a stop would go."""
        self.pointed_shift: ExtraShift | None = None
        self.shift_actions: list[QAction] = []
        """The menu of the pointed shift."""
        self._drag: _Drag | None = None

    def show_plan(self, evaluation: Evaluation | None) -> None:
        self._drag = self.pointed = self.pointed_shift = None
        super().show_plan(evaluation)

    def shift_hint(self, shift: ExtraShift) -> str:
        freeing = " Right-click to let Solve decide again." if shift.forced else ""
        return f"Click to force it {'off' if shift.worked else 'on'}.{freeing}" if self.editable else ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        span, time = self.run_at(event.position()), self.time_at(event.position().x())
        line = self.line_at(event.position().y())
        self.pointed = None if line is None else (line, max(time, self.shown_times[0]))
        self.pointed_shift = self.shift_at(event.position())
        if span and self.editable and event.button() == Qt.MouseButton.LeftButton and not event.modifiers():
            grip = event.position().x() - self.x_of(span.start)
            self._drag, self._panned_from = _Drag(span, grip, span.line, span.start), None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        drag, position = self._drag, event.position()
        if drag is None:
            super().mouseMoveEvent(event)
        elif drag.begun or (position - self._pressed_at).manhattanLength() >= QApplication.startDragDistance():
            self.pan(min(position.x() - GUTTER, 0) or max(position.x() - self.area.right(), 0))
            line = self.line_at(position.y())
            drag.begun, drag.line = True, drag.line if line is None else line
            drag.start = min(max(self.time_at(position.x() - drag.grip), self.horizon[0]), self.horizon[1])
            allowed = self._makes(drag.line, drag.span) and not drag.span.locked
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor if allowed else Qt.CursorShape.ForbiddenCursor)
            self.redraw()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        super().mouseReleaseEvent(event)
        if drag and drag.begun:
            self.redraw()
            self.dropped.emit(*drag.span.key, drag.line, drag.start)
        elif self.pointed_shift and self.editable and self._is_click(event):
            shift, self.pointed_shift = self.pointed_shift, None
            self.shift_clicked.emit(shift)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        on_run = self.run_at(event.position()) is not None
        if (
            event.button() == Qt.MouseButton.LeftButton
            and (on_run or self.pointed)
            and not self.shift_at(event.position())
        ):
            self.double_clicked.emit(on_run)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._drag = None
        super().contextMenuEvent(event)

    def offered_actions(self) -> list[QAction]:
        return self.shift_actions if self.pointed_shift else self.menu_actions

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.pointed = self.pointed_shift = None
        if event.key() == Qt.Key.Key_Escape and self._drag:
            self._drag = None
            self.redraw()
        else:
            super().keyPressEvent(event)

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        super().drawForeground(painter, exposed)
        drag, scheme = self._drag, theme.colours()
        if not (drag and drag.begun and self.ruler):
            return
        problem, box = self.ruler.problem, self.run_box(drag.span.key)
        painter.save()
        painter.setClipRect(self.area)
        painter.fillRect(box, theme.faded(scheme.base, 0.7))
        if not self.by_product:
            box.moveTop(self.line_top(drag.line) + self.head)
            for line in (line for line in range(len(problem.lines)) if not self._makes(line, drag.span)):
                lane = QRectF(GUTTER, self.line_top(line), self.area.width(), self.lane_height)
                painter.fillRect(lane, theme.faded(scheme.base, 0.8))
        box.moveLeft(self.x_of(drag.start))
        painter.setPen(QPen(scheme.text, 1.5))
        painter.setBrush(theme.faded(product_fill(problem, drag.span.product), 0.85))
        painter.drawRect(box)
        painter.drawLine(QPointF(box.left(), self.area.top()), box.topLeft())
        painter.restore()
        text = formats.moment(problem, drag.line, drag.start)
        if not self._makes(drag.line, drag.span):
            text = f"{problem.lines[drag.line].name} cannot make {formats.product(problem, drag.span.product)}"
        width, height = painter.fontMetrics().horizontalAdvance(text) + 14, painter.fontMetrics().height() + 4
        tag = QRectF(min(max(box.left(), GUTTER), self.width() - width), self.area.top() - height, width, height)
        painter.fillRect(tag, scheme.text)
        painter.setPen(scheme.base)
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)

    def _makes(self, line: int, span: RunSpan) -> bool:
        return self.ruler is not None and span.product in self.ruler.problem.lines[line].rates
