"""Banners under the toolbar, for what the user should know but need not answer now."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QFrame, QLabel, QToolButton, QWidget

from gui.look.icons import icon
from gui.widgets.controls import push_button
from gui.widgets.labels import column, label, row


class Notices(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._banners: dict[str, QFrame] = {}
        self.texts: dict[str, str] = {}
        self._column = column(spacing=0)
        self.setLayout(self._column)

    def post(
        self, key: str, text: str, choices: Mapping[str, Callable[[], object]] | None = None, kind: str = "info"
    ) -> None:
        """Replaces the notice of that key. `kind` is "info" or "warning". A choice also dismisses it."""
        self.clear(key)
        mark = QLabel()
        mark.setPixmap(icon(kind, "accent" if kind == "info" else kind).pixmap(18))
        layout = row(mark, spacing=8, margin=(14, 5, 8, 5))
        layout.addWidget(label(text, wrap=True), 1)
        for title, slot in (choices or {}).items():
            layout.addWidget(push_button(title, partial(self._choose, key, slot)))
        dismiss = QToolButton()
        dismiss.setIcon(icon("close", "muted"))
        dismiss.setAccessibleName("Dismiss")
        dismiss.clicked.connect(lambda: self.clear(key))
        layout.addWidget(dismiss)
        banner = self._banners[key] = QFrame()
        banner.setProperty("role", kind)
        banner.setLayout(layout)
        self.texts[key] = text
        self._column.addWidget(banner)
        banner.show()

    def clear(self, key: str) -> None:
        if banner := self._banners.pop(key, None):
            del self.texts[key]
            banner.hide()
            banner.deleteLater()

    def enable(self, key: str, enabled: bool) -> None:
        if key in self._banners:
            self._banners[key].setEnabled(enabled)

    def _choose(self, key: str, slot: Callable[[], object]) -> None:
        self.clear(key)
        slot()
