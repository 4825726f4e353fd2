"""Line icons on a 20 by 20 grid, drawn in the theme's colour at whatever scale the screen has."""

from functools import lru_cache

from PySide6.QtCore import QByteArray, QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QIconEngine, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from gui.look.theme import colours

_PATHS = {
    "open": "M2.5 15.5v-11h5l2 2h6v2.5M2.5 15.5l2.5-6.5h13l-2.5 6.5z",
    "reload": "M16 10a6 6 0 1 1-2-4.5l2 1.8M16.2 3.3v4.2h-4.2",
    "update": "M3.5 4.5h13v12h-13zM3.5 8h13M7 3v3M13 3v3M7 12.3h6M11 10.3l2 2-2 2",
    "save": "M3.5 3.5h10.5l2.5 2.5v10.5h-13zM6.5 3.5v4h6v-4M6.5 16.5v-5h7v5",
    "undo": "M7 4l-3.5 3.5 3.5 3.5M3.5 7.5h8.5a4 4 0 0 1 0 8h-4",
    "redo": "M13 4l3.5 3.5-3.5 3.5M16.5 7.5h-8.5a4 4 0 0 0 0 8h4",
    "solve": "M6 4l10 6-10 6z",
    "stop": "M5 5h10v10h-10z",
    "export": "M10 12.5v-9.5M6.5 6.5l3.5-3.5 3.5 3.5M3.5 11.5v5h13v-5",
    "options": "M3 6h7M14 6h3M3 14h3M10 14h7M10 6a2 2 0 1 0 4 0a2 2 0 1 0-4 0M6 14a2 2 0 1 0 4 0a2 2 0 1 0-4 0",
    "print": "M6 7v-4h8v4M6 14h-3v-7h14v7h-3M6 11.5h8v5.5h-8z",
    "add": "M10 4.5v11M4.5 10h11",
    "plus": "M3.5 9a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0M13 13l4 4M6.7 9h4.6M9 6.7v4.6",
    "minus": "M3.5 9a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0M13 13l4 4M6.7 9h4.6",
    "fit": "M3 5v10M17 5v10M6 10h8M8 8l-2 2 2 2M12 8l2 2-2 2",
    "fold": "M10 3.5v13M2.5 10h4.5M5 7.5l2.5 2.5-2.5 2.5M17.5 10h-4.5M15 7.5l-2.5 2.5 2.5 2.5",
    "late": "M3 10a7 7 0 1 0 14 0a7 7 0 1 0-14 0M10 6v4.5h3.5",
    "close": "M5.5 5.5l9 9M14.5 5.5l-9 9",
    "tick": "M4 10.5l4 4 8-9",
    "drop": "M10 3c3 4 4.5 6 4.5 9a4.5 4.5 0 0 1-9 0c0-3 1.5-5 4.5-9z",
    "buy": "M2.5 4h2.5l2 8.5h8l1.8-6h-11M8 16v.1M14 16v.1",
    "lock": "M5 9h10v7.5h-10zM7 9v-2.5a3 3 0 0 1 6 0v2.5",
    "delete": "M4 6h12M8 6v-2.5h4v2.5M5.5 6l.7 10.5h7.6l.7-10.5",
    "split": "M10 3v14M7 6.5h-4v7h4M13 6.5h4v7h-4",
    "edit": "M4 16l.8-3.5 8.7-8.7 2.7 2.7-8.7 8.7zM11.5 5.8l2.7 2.7",
    "warning": "M10 3l7.5 13.5h-15zM10 8v4M10 14.2v.1",
    "fault": "M3 10a7 7 0 1 0 14 0a7 7 0 1 0-14 0M7.5 7.5l5 5M12.5 7.5l-5 5",
    "info": "M3 10a7 7 0 1 0 14 0a7 7 0 1 0-14 0M10 9.5v4M10 6.7v.1",
}
_FILLED = ("solve", "stop", "drop")


def icon(name: str, role: str = "text") -> QIcon:
    """`role` names a colour of the theme."""
    return QIcon(_Engine(name, role))


def draw_icon(painter: QPainter, name: str, area: QRectF, colour: QColor) -> None:
    _renderer(name, colour.name()).render(painter, area)


@lru_cache(maxsize=256)
def _renderer(name: str, colour: str) -> QSvgRenderer:
    fill = colour if name in _FILLED else "none"
    picture = (
        f'<svg viewBox="0 0 20 20"><path d="{_PATHS[name]}" fill="{fill}" stroke="{colour}" '
        'stroke-width="1.5" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    return QSvgRenderer(QByteArray(picture.encode()))


def swatch(colour: QColor) -> QIcon:
    picture = QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawRoundedRect(4, 4, 24, 24, 6, 6)
    square = QIcon(picture)
    square.addPixmap(picture, QIcon.Mode.Selected)
    return square


class _Engine(QIconEngine):
    def __init__(self, name: str, role: str) -> None:
        super().__init__()
        self._name, self._role = name, role

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        colour = colours().edge if mode == QIcon.Mode.Disabled else getattr(colours(), self._role)
        draw_icon(painter, self._name, QRectF(rect), colour)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        picture = QPixmap(size)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            self.paint(painter, QRect(QPoint(), size), mode, state)
        return picture

    def clone(self) -> QIconEngine:
        return _Engine(self._name, self._role)
