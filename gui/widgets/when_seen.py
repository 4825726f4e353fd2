"""Work that only changes how a widget looks waits until the widget can be seen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget


class WhenSeen(QObject):
    """However often `work` is asked for while the widget is hidden, it is done once, as the widget is shown."""

    def __init__(self, widget: QWidget, work: Callable[[], None]) -> None:
        super().__init__(widget)
        self._widget, self._work = widget, work
        self._owed = self._held = False

    def ask(self) -> None:
        self._owed = True
        if not self._widget.isVisible():
            self._widget.installEventFilter(self)
        elif not self._held:
            self.catch_up()

    def catch_up(self) -> None:
        """For what needs the result, seen or not."""
        if self._owed:
            self._owed = False
            self._widget.removeEventFilter(self)
            self._work()

    @contextmanager
    def held(self) -> Iterator[None]:
        """For several changes in a row, of which only the last would be seen."""
        before, self._held = self._held, True
        try:
            yield
        finally:
            self._held = before
            if self._owed:
                self.ask()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self.catch_up()
        return False
