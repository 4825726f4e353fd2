"""A grey text that takes one line until it is asked for."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolButton, QWidget

from gui.widgets.labels import label, row


class Folded(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._line, self._whole = label(role="muted"), label(role="muted", wrap=True)
        self._line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.more = QToolButton(autoRaise=True)
        self.more.setCheckable(True)
        self.more.setStyleSheet("padding: 0 6px")
        self.more.toggled.connect(self._show)
        layout = row(self._line, self._whole, self.more)
        layout.setAlignment(self.more, Qt.AlignmentFlag.AlignTop)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def text(self) -> str:
        return self._line.text()

    def setText(self, text: str) -> None:
        self._line.setText(text)
        self._whole.setText(text)
        self._show()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show()

    def _show(self) -> None:
        is_long = self._line.sizeHint().width() > self.width()
        is_open = is_long and self.more.isChecked()
        self._line.setVisible(not is_open)
        self._whole.setVisible(is_open)
        self.more.setVisible(is_long)
        self.more.setText("Less" if is_open else "More")
