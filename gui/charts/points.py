"""A chart of points that can be clicked."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent

from gui.charts.chart import Chart

_REACH = 18


class PointChart(Chart):
    chosen = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.places: Sequence[tuple[float, float]] = ()
        self.grid.setContentsMargins(4, 10, 16, 4)

    def place_of(self, number: int) -> QPointF:
        return QPointF(self.mapFromScene(self.box.mapViewToScene(QPointF(*self.places[number]))))

    def point_at(self, position: QPointF) -> int | None:
        distances = [(self.place_of(number) - position).manhattanLength() for number in range(len(self.places))]
        return distances.index(min(distances)) if min(distances, default=_REACH) < _REACH else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        near = self.point_at(event.position()) is not None
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if near else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (number := self.point_at(event.position())) is not None:
            self.chosen.emit(number)
