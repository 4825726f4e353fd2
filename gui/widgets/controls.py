"""Buttons and drop-down lists, each made in one call."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QPushButton


def push_button(text: str, slot: Callable[[], object], *, primary: bool = False) -> QPushButton:
    button = QPushButton(text)
    button.setProperty("primary", primary)
    button.clicked.connect(lambda: slot())
    return button


def drop_down(name: str, widest: int | None = None) -> QComboBox:
    """It grows with its items."""
    choice = QComboBox()
    choice.setAccessibleName(name)
    choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    if widest:
        choice.setMaximumWidth(widest)
    return choice


def refill(choice: QComboBox, items: Iterable[tuple[str, object]]) -> None:
    """Keeps what is chosen, where it is still there, and sends no signal."""
    before = choice.currentText()
    with QSignalBlocker(choice):
        choice.clear()
        for text, value in items:
            choice.addItem(text, value)
        choice.setCurrentIndex(max(choice.findText(before), 0))
