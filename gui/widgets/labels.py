"""Labels, tooltips and cards. Qt guesses that text is HTML, which a product's name must never be."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QLabel, QLayout, QSplitter, QVBoxLayout, QWidget

_SCALES = {"title": 1.9, "figure": 1.55, "heading": 1.05}


class Elided(QLabel):
    """One line that gives way when there is no room."""

    def minimumSizeHint(self) -> QSize:
        return QSize(24, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.contentsRect().width() + 1)
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), self.alignment(), text)


def label(text: str = "", role: str | None = None, wrap: bool = False) -> QLabel:
    """`role` is "title", "figure", "heading" or "muted"."""
    widget = QLabel() if wrap else Elided()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    if role in _SCALES:
        font = widget.font()
        font.setPointSizeF(font.pointSizeF() * _SCALES[role])
        font.setWeight(QFont.Weight.DemiBold)
        widget.setFont(font)
    return widget


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Sets a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def tooltip(*lines: str, heading: str = "") -> str:
    parts = [f"<b>{html.escape(heading)}</b>"] if heading else []
    parts += [html.escape(line) for line in lines if line]
    wrap = "normal" if any(len(line) > 90 for line in lines) else "pre"
    return f'<p style="white-space:{wrap}">{"<br>".join(parts)}</p>' if parts else ""


def menu_text(text: str) -> str:
    """Keeps an ampersand from becoming a shortcut."""
    return text.replace("&", "&&")


def card(layout: QLayout) -> QFrame:
    frame = QFrame()
    frame.setProperty("role", "card")
    frame.setLayout(layout)
    return frame


Part = QWidget | QLayout | None
Margin = int | tuple[int, int, int, int]


def row(*parts: Part, margin: Margin = 0, spacing: int = 6) -> QHBoxLayout:
    """None stands for a stretch."""
    _fill(layout := QHBoxLayout(), parts, margin, spacing)
    return layout


def column(*parts: Part, margin: Margin = 0, spacing: int = 6) -> QVBoxLayout:
    _fill(layout := QVBoxLayout(), parts, margin, spacing)
    return layout


def headed(header: QLayout, body: QWidget) -> QVBoxLayout:
    """A panel under the timeline, with its row of choices."""
    header.setContentsMargins(10, 5, 10, 0)
    return column(header, body, spacing=2)


def splitter(first: QWidget, second: QWidget, sizes: list[int], *, vertical: bool = False) -> QSplitter:
    halves = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal, handleWidth=8)
    halves.addWidget(first)
    halves.addWidget(second)
    halves.setSizes(sizes)
    return halves


def _fill(layout: QBoxLayout, parts: tuple[Part, ...], margin: Margin, spacing: int) -> None:
    layout.setContentsMargins(*([margin] * 4 if isinstance(margin, int) else margin))
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
