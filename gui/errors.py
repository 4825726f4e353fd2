"""An unexpected error goes to the log and to a dialog, and the app carries on."""

import logging
import sys
import traceback
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from gui.dialogs import tell
from solver.folders import data_folder


def log_path() -> Path:
    return data_folder() / "lotline.log"


def write_log(text: str) -> bool:
    try:
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=1_000_000, backupCount=1, encoding="utf-8")
    except OSError:
        return False
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    handler.handle(logging.makeLogRecord({"msg": text}))
    handler.close()
    return True


class ErrorReporter(QObject):
    _raised = Signal(str, str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._showing = False
        self._painted_wrong: set[str] = set()
        # Queued, because the error may come from another thread or from the middle of a repaint.
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.report

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if details in self._painted_wrong:
            return
        if ", in paint" in details:
            # Closing the dialog repaints, which would raise it again for ever.
            self._painted_wrong.add(details)
        where = f"The details are in {log_path()}." if write_log(details) else "The log could not be written."
        self._raised.emit(f"{kind.__name__}: {error}"[:300] + f"\n\n{where}", details)

    def _show(self, summary: str, details: str) -> None:
        if not self._showing:
            self._showing = True
            tell(
                self._window,
                "Something went wrong in Lotline. Your data and plan are still here.",
                summary,
                more=details,
            )
            self._showing = False
