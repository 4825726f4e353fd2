"""Buttons, actions and lists, each made in one call."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject, QSignalBlocker, Qt
from PySide6.QtGui import QAction, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QComboBox, QListWidget, QPushButton, QWidget

Slot = Callable[[], object]
Keys = str | QKeySequence | QKeySequence.StandardKey | None


class Chooser(QComboBox):
    """Scrolling past it must not change an answer."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMaxVisibleItems(24)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
        super().showPopup()

    def fill(self, options: dict[str | None, str], current: str | None) -> None:
        self.clear()
        for value, text in options.items():
            self.addItem(text, value)
        self.setCurrentIndex(list(options).index(current) if current in options else -1)


def push_button(text: str, slot: Slot, *, primary: bool = False, takes_enter: bool = True) -> QPushButton:
    button = QPushButton(text) if takes_enter else QPushButton(text, autoDefault=False)
    button.setProperty("primary", primary)
    button.clicked.connect(lambda: slot())
    return button


def new_action(parent: QObject, text: str, slot: Slot, *keys: Keys) -> QAction:
    action = QAction(text, parent)
    action.setShortcuts([QKeySequence(key) for key in keys if key])
    action.triggered.connect(lambda: slot())
    return action


def item_list(name: str, *, wrap: bool = False) -> QListWidget:
    """It never scrolls sideways."""
    items = QListWidget()
    items.setAccessibleName(name)
    items.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    if wrap:
        items.setWordWrap(True)
        items.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
    return items


def drop_down(name: str, widest: int | None = None, items: Iterable[str] = ()) -> QComboBox:
    """It grows with its items."""
    choice = QComboBox()
    choice.setAccessibleName(name)
    choice.addItems(list(items))
    choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    if widest:
        choice.setMaximumWidth(widest)
    return choice


def refill(choice: QComboBox, items: Iterable[tuple[str, object]]) -> None:
    """Keeps what is chosen, where it is still there, and sends no signal."""
    before, items = choice.itemText(choice.currentIndex()), list(items)
    with QSignalBlocker(choice):
        if items != [(choice.itemText(at), choice.itemData(at)) for at in range(choice.count())]:
            choice.clear()
            for text, value in items:
                choice.addItem(text, value)
        choice.setCurrentIndex(max(choice.findText(before), 0))
        if line := choice.lineEdit():
            line.setCursorPosition(0)
