"""The status bar's right-hand side: the work that is running in the background."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QProgressBar, QStatusBar

from gui.widgets.labels import label
from gui.workers import Tasks


class Status(QObject):
    def __init__(self, bar: QStatusBar, tasks: Tasks) -> None:
        super().__init__(bar)
        self._tasks = tasks
        self.text, self.bar = label(role="muted"), QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setFixedWidth(160)
        bar.setSizeGripEnabled(False)
        bar.setContentsMargins(8, 0, 10, 0)
        bar.addPermanentWidget(self.text)
        bar.addPermanentWidget(self.bar)
        self._tasks.changed.connect(self._refresh)
        self._refresh()

    def show_progress(self, share: float, text: str) -> None:
        self.bar.setRange(0, 1000)
        self.bar.setValue(round(1000 * min(share, 1)))
        self.text.setText(text)

    def _refresh(self) -> None:
        labels = [worker.label for worker in self._tasks.running if worker.label]
        self.text.setText(labels[-1] if labels else "")
        self.bar.setRange(0, 0 if labels else 1)
        self.bar.setVisible(bool(labels))
