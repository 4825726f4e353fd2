"""A printed page. It is always dark on white, and has the same layout on any paper, scaled to fit."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from gui.widgets.tables import LEFT, RIGHT
from io_excel.saved.issued import NamedSpan

WIDTH, HEIGHT = 1100.0, 756.0
TOP, BOTTOM = 56.0, 730.0
"""Between these lies a page's own content."""
INK, MUTED, RULE, ALERT = QColor("#111418"), QColor("#555C66"), QColor("#B9BEC6"), QColor("#B3261E")
CLEANING, CLEANING_TINT = QColor("#5B2FA8"), QColor("#F1EBFB")


class Page(NamedTuple):
    title: str
    subtitle: str
    paint: Callable[["Paper"], None]
    spans: tuple[NamedSpan, ...] = ()
    """The line and times that it tells the floor about, together with any other page that has the same."""


class Printout(NamedTuple):
    pages: list[Page]
    warning: str
    footer: str
    unread: str = ""
    stamp: str = ""
    """The version and its time."""


class Paper:
    def __init__(self, painter: QPainter, width: int, height: int) -> None:
        self.painter = painter
        scale = min(width / WIDTH, height / HEIGHT)
        painter.scale(scale, scale)

    def paint(self, printout: Printout, number: int) -> None:
        pages, warning, footer, unread, stamp = printout
        page = pages[number - 1]
        self.text(QRectF(0, 0, WIDTH * 0.68, 30), page.title, 24, bold=True)
        self.text(QRectF(0, 30, WIDTH, 18), page.subtitle, 13, MUTED)
        corner = QRectF(WIDTH * 0.7, 0, WIDTH * 0.3, 16 if warning and stamp else 30)
        self.text(corner, warning, 15, ALERT, RIGHT, bold=True)
        self.text(corner.translated(0, 16 if warning else 0), stamp, 12 if warning else 14, INK, RIGHT, bold=True)
        page.paint(self)
        taken = self.width(unread, 12, bold=True) + 20 if unread else 0
        self.text(QRectF(0, HEIGHT - 16, WIDTH - 120 - taken, 16), footer, 11, MUTED)
        self.text(QRectF(WIDTH - 120 - taken, HEIGHT - 16, taken, 16), unread, 12, ALERT, RIGHT, bold=True)
        self.text(QRectF(WIDTH - 120, HEIGHT - 16, 120, 16), f"Page {number} of {len(pages)}", 11, MUTED, RIGHT)

    def text(
        self,
        box: QRectF,
        text: str,
        size: int,
        colour: QColor = INK,
        align: Qt.AlignmentFlag = LEFT,
        bold: bool = False,
    ) -> None:
        """Shrinks before it cuts, because the end of a product's code may be what tells it from another."""
        least = min(size, 8)
        size = next((each for each in range(size, least, -1) if self.width(text, each, bold) <= box.width()), least)
        self.painter.setFont(_font(size, bold))
        self.painter.setPen(colour)
        fitting = QFontMetricsF(_font(size, bold)).elidedText(text, Qt.TextElideMode.ElideMiddle, box.width() + 1)
        self.painter.drawText(box, align | Qt.TextFlag.TextSingleLine | Qt.TextFlag.TextDontClip, fitting)

    @staticmethod
    def width(text: str, size: int, bold: bool = False) -> float:
        return QFontMetricsF(_font(size, bold)).horizontalAdvance(text)

    def line(self, line: QLineF, colour: QColor = RULE, width: float = 0.6) -> None:
        self.painter.setPen(QPen(colour, width))
        self.painter.drawLine(line)

    def box(self, box: QRectF, fill: QColor | None, outline: QColor | None = None) -> None:
        self.painter.setPen(QPen(outline, 0.6) if outline else Qt.PenStyle.NoPen)
        self.painter.setBrush(fill or Qt.BrushStyle.NoBrush)
        self.painter.drawRect(box)


def _font(size: int, bold: bool) -> QFont:
    font = QFont()
    font.setPixelSize(size)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font
