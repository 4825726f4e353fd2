"""Offers known values while a cell is typed into."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit, QWidget

from gui.look import theme

_LEAVING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


class _LeavingKeys(QObject):
    """Otherwise the first Enter or Tab would only close the list."""

    def __init__(self, editor: QLineEdit) -> None:
        super().__init__(editor)
        self._editor = editor

    def eventFilter(self, popup: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _LEAVING:
            assert isinstance(popup, QWidget)
            popup.hide()
            QApplication.sendEvent(self._editor, event)
            return True
        return False


def offer_completions(editor: QLineEdit, values: Sequence[str]) -> None:
    completer = QCompleter(list(values), editor)
    completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    editor.setCompleter(completer)
    if popup := completer.popup():
        popup.setStyleSheet(f"QListView {{ border: 1px solid {theme.colours().accent.name()}; }}")
        popup.setMinimumWidth(min(popup.sizeHintForColumn(0) + 24, 320))
        popup.installEventFilter(_LeavingKeys(editor))
