"""What views of a scenario share: they follow the document, but work only while they can be seen."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QMargins, QRect, QSize, Qt
from PySide6.QtGui import QPainter, QShowEvent
from PySide6.QtWidgets import QLabel, QStackedLayout, QStyledItemDelegate, QWidget

from gui.frame.shell import Shell
from gui.look import theme
from gui.widgets.labels import label
from gui.widgets.tables import LEFT, Index, RowsModel, TableView


class ScenarioView(QWidget):
    def __init__(self, window: Shell) -> None:
        super().__init__()
        self._window, self._document = window, window.document
        self._document.changed.connect(self._on_changed)
        self._document.solving_changed.connect(self._on_changed)

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def _on_changed(self) -> None:
        if self.isVisible():
            self.refresh()


def placeholder(text: str = "") -> QLabel:
    widget = label(text, "muted", wrap=True)
    widget.setAlignment(Qt.AlignmentFlag.AlignCenter)
    widget.setMargin(16)
    return widget


class Wrapping(QStyledItemDelegate):
    """Sentences in a cell, on as many lines as they need. What follows a line break is fainter."""

    _FLAGS = Qt.TextFlag.TextWordWrap | LEFT
    _MARGINS = QMargins(8, 6, 6, 6)

    def __init__(self, table: TableView) -> None:
        super().__init__(table)
        self._table = table

    def displayText(self, value: object, locale: object) -> str:
        return ""

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        super().paint(painter, option, index)
        room, (first, _, rest) = option.rect - self._MARGINS, index.data().partition("\n")
        room.setTop(self._table.fontMetrics().boundingRect(room, self._FLAGS, index.data()).top())
        for text, colour in ((first, option.palette.text().color()), (rest, theme.colours().muted)):
            painter.setPen(colour)
            drawn = painter.drawText(room, Qt.TextFlag.TextWordWrap, text)
            room.setTop(drawn.bottom() + 1)

    def sizeHint(self, option: Any, index: Index) -> QSize:
        room = QRect(0, 0, self._table.columnWidth(index.column()), 10_000) - self._MARGINS
        return (self._table.fontMetrics().boundingRect(room, self._FLAGS, index.data()) + self._MARGINS).size()


class Listing(QWidget):
    """A table that gives way to a sentence while it has no rows."""

    def __init__(self, name: str, model: RowsModel | None = None) -> None:
        super().__init__()
        self.model, self.empty = model or RowsModel(), placeholder()
        self.table = TableView(name, self.model, whole_rows=True)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.table)
        self._pages.addWidget(self.empty)

    def show_rows(self, headers: Sequence[str], rows: Sequence[Sequence[Any]], otherwise: str) -> None:
        self.model.set_rows(headers, rows)
        self.table.fit_columns()
        self.empty.setText(otherwise)
        self._pages.setCurrentIndex(0 if rows else 1)
