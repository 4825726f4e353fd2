"""The first thing seen: open a workbook, go back to a recent one, or try an example."""

from pathlib import Path

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QIcon, QKeyEvent, QPainter, QShowEvent
from PySide6.QtWidgets import QLabel, QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QWidget

import resources
from gui.files.opening import Files
from gui.frame.shell import Shell
from gui.look import theme
from gui.widgets.controls import Slot, push_button
from gui.widgets.labels import card, column, label, row, tooltip
from gui.widgets.tables import LEFT, Index, ItemOption, Role

_NOTE, _PATH = Role.UserRole, Role.UserRole + 1


class _TwoLines(QStyledItemDelegate):
    def sizeHint(self, option: ItemOption, index: Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 16)

    def paint(self, painter: QPainter, option: ItemOption, index: Index) -> None:
        scheme, area, line = theme.colours(), option.rect, option.fontMetrics.height()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        focused = bool(option.state & QStyle.StateFlag.State_HasFocus)
        if focused or option.state & QStyle.StateFlag.State_MouseOver:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(scheme.selection if focused else scheme.hover)
            painter.drawRoundedRect(area, 5, 5)
        strong = QFont(option.font)
        strong.setWeight(QFont.Weight.DemiBold)
        rows = ((index.data(), strong, scheme.text), (index.data(_NOTE), option.font, scheme.muted))
        for number, (text, font, colour) in enumerate(rows):
            cell = QRect(area.left() + 10, area.top() + 7 + number * (line + 1), area.width() - 20, line)
            painter.setFont(font)
            painter.setPen(colour)
            painter.drawText(
                cell, LEFT, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, cell.width())
            )
        painter.restore()


class FileList(QListWidget):
    chosen = Signal(Path)
    folder_chosen = Signal()
    """The entry with no path."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setItemDelegate(_TwoLines(self))
        self.setMouseTracking(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.itemClicked.connect(self._choose)

    def add(self, title: str, note: str, path: Path | None, details: str = "") -> None:
        item = QListWidgetItem(title, self)
        item.setData(_NOTE, note)
        item.setData(_PATH, path and str(path))
        item.setToolTip(tooltip(details))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.currentItem():
            self._choose(self.currentItem())
        else:
            super().keyPressEvent(event)

    def _choose(self, item: QListWidgetItem) -> None:
        if path := item.data(_PATH):
            self.chosen.emit(Path(path))
        else:
            self.folder_chosen.emit()


class StartPage(QWidget):
    def __init__(self, window: Shell, opening: Files, new_plant: Slot) -> None:
        super().__init__()
        self._window = window
        self.recent, self.examples = FileList("Recent"), FileList("Examples")
        self._list_examples(unfolded=False)
        self.examples.folder_chosen.connect(lambda: self._list_examples(not self._unfolded))
        for files in (self.recent, self.examples):
            files.chosen.connect(opening.open)
        opener = push_button("Open your files…", opening.choose_file, primary=True)
        fresh = push_button("New plant…", new_plant)
        self._back = push_button("Back to the open workbook", window.show_page)
        for button in (opener, fresh, self._back):
            button.setAutoDefault(True)
        self.setFocusProxy(opener)

        logo = QLabel()
        logo.setPixmap(QIcon(str(resources.ICON)).pixmap(56))
        purpose = label("What to make, how much and in which order, on every line.", "muted")
        self._no_recent = label("The workbooks that you open will be listed here.", "muted", wrap=True)
        self._no_recent.setIndent(10)
        lists = row(spacing=14)
        lists.addWidget(_titled("Recent", self._no_recent, self.recent), 1)
        lists.addWidget(_titled("Examples", self.examples), 1)
        content = QWidget()
        content.setMaximumSize(860, 600)
        layout = column(
            row(logo, column(None, label("Lotline", "title"), purpose, None, spacing=0), None, spacing=14),
            row(
                opener,
                fresh,
                self._back,
                label("  or drop your files here, one or several together", "muted"),
                None,
            ),
            spacing=16,
        )
        layout.addLayout(lists, 1)
        content.setLayout(layout)
        self.setLayout(row(content, margin=14))

    def _list_examples(self, unfolded: bool) -> None:
        self._unfolded, current = unfolded, self.examples.currentRow()
        self.examples.clear()
        thesis = [example for example in resources.examples() if example.credit]
        for example in resources.examples():
            if example == thesis[0]:
                title = f"{'Hide' if unfolded else 'Show'} the {len(thesis)} thesis examples"
                self.examples.add(title, "Small one-line plants, to compare the methods on", None, example.credit)
            if unfolded or not example.credit:
                self.examples.add(example.title, example.description, example.path, example.credit)
        self.examples.setCurrentRow(current)

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path in self._window.settings.recent():
            self.recent.add(path.name, str(path.parent), path, str(path))
        self._no_recent.setVisible(not self.recent.count())
        self.recent.setEnabled(bool(self.recent.count()))
        self._back.setVisible(self._window.document.current is not None)


def _titled(title: str, *parts: QWidget) -> QWidget:
    heading = label(title, "heading")
    heading.setContentsMargins(10, 6, 0, 2)
    return card(column(heading, *parts, margin=8))
