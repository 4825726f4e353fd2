"""A list of products in which one is found by typing any parts of its code or its description."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, QStringListModel, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit

from lotline.wording import has_words

_WIDEST = 300


class ProductField(QComboBox):
    def __init__(
        self, name: str = "Product", choices: Iterable[tuple[str, object]] = (), chosen: object = None
    ) -> None:
        super().__init__()
        self._line, self._found = QLineEdit(placeholderText="Type to find a product"), QStringListModel(self)
        self.setLineEdit(self._line)
        self.setAccessibleName(name)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaxVisibleItems(20)
        self.setCompleter(None)  # type: ignore[arg-type]
        self._completer: QCompleter | None = None
        self._line.textEdited.connect(self._offer)
        self.currentIndexChanged.connect(self.show_chosen)
        for text, value in choices:
            self.addItem(text, value)
        self.setCurrentIndex(max(self.findData(chosen), 0))

    @property
    def refusal(self) -> str:
        words = self._line.text()
        unknown = self._line.isModified() and not any(has_words(self.itemText(at), words) for at in range(self.count()))
        return f"No product has “{words.strip()[:30]}” in its code or description." if unknown else ""

    def setCurrentText(self, text: str) -> None:
        """An editable list would only show the text."""
        self.setCurrentIndex(max(self.findText(text), 0))

    def sizeHint(self) -> QSize:
        return super().sizeHint().boundedTo(QSize(_WIDEST, 999))

    def minimumSizeHint(self) -> QSize:
        return super().minimumSizeHint().boundedTo(QSize(_WIDEST // 2, 999))

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            # After the click that gave the focus has placed the cursor.
            QTimer.singleShot(0, self, lambda: None if self._line.isModified() else self._line.selectAll())

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            if self._line.isModified() and self._line.text():
                self._choose_offered()
            self.show_chosen()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        typed = self._line.isModified()
        if typed and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # A dialog must not take this Enter, and go on with the product that was chosen before.
            self._choose_offered()
        elif typed and event.key() == Qt.Key.Key_Escape:
            self.show_chosen()
        else:
            super().keyPressEvent(event)

    def _offer(self, words: str) -> None:
        if self._completer is None:
            self._completer = QCompleter(self._found, self)
            self._completer.setWidget(self)
            self._completer.setMaxVisibleItems(12)
            self._completer.activated.connect(self._choose)
        # A whole code comes before those that only contain it.
        found = [text for text in map(self.itemText, range(self.count())) if has_words(text, words)]
        start = f"{words.strip().casefold()} "
        self._found.setStringList(sorted(found, key=lambda text: not f"{text.casefold()} ".startswith(start)))
        self._completer.complete()
        if popup := self._completer.popup():
            popup.setCurrentIndex(self._completer.completionModel().index(0, 0))

    def _choose_offered(self) -> None:
        popup = self._completer.popup() if self._completer else None
        if popup and self._found.rowCount():
            self._choose(self._found.stringList()[max(popup.currentIndex().row(), 0)])

    def _choose(self, text: str) -> None:
        self.setCurrentIndex(self.findText(text))
        self.show_chosen()
        self._line.selectAll()
        self.activated.emit(self.currentIndex())

    def show_chosen(self) -> None:
        if self._completer and (popup := self._completer.popup()):
            popup.hide()
        self._line.setModified(False)
        self._line.setText(self.itemText(self.currentIndex()))
        self._line.setCursorPosition(0)
