"""A row of keys to a chart. Each key has a shape as well as a colour."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from gui.look import theme
from gui.widgets.tables import LEFT

_MARK, _GAP = 14, 12


class Key(NamedTuple):
    text: str
    colour: QColor
    style: Qt.PenStyle | Qt.BrushStyle = Qt.BrushStyle.SolidPattern
    """A pen style is a line, and a brush style a bar."""
    height: int = 10


class Legend(QWidget):
    def __init__(self, indent: int = 0) -> None:
        super().__init__()
        self._indent = indent
        self.keys: Sequence[Key] = ()
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def set_keys(self, keys: Sequence[Key]) -> None:
        if keys != self.keys:
            self.keys = keys
            self.setAccessibleName("Legend: " + ", ".join(key.text for key in keys))
            self.updateGeometry()
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(self._indent + sum(self._width(key) for key in self.keys), self.fontMetrics().height() + 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        left, middle = self._indent, self.height() // 2
        with QPainter(self) as painter:
            for key in self.keys:
                if left + self._width(key) - _GAP > self.width():
                    break
                if isinstance(key.style, Qt.PenStyle):
                    painter.setPen(QPen(key.colour, 2, key.style, Qt.PenCapStyle.FlatCap))
                    painter.drawLine(QLineF(left, middle, left + _MARK, middle))
                else:
                    painter.setPen(key.colour)
                    painter.setBrush(QBrush(key.colour, key.style))
                    painter.drawRect(QRectF(left + 2, middle - key.height // 2, _MARK - 3, key.height))
                painter.setPen(theme.colours().muted)
                painter.drawText(QRectF(left + _MARK + 5, 0, self._width(key), self.height()), LEFT, key.text)
                left += self._width(key)

    def _width(self, key: Key) -> int:
        return _MARK + 5 + self.fontMetrics().horizontalAdvance(key.text) + _GAP
