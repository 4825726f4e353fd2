"""An unexpected error goes to the log and to a dialog, and the app carries on."""

import logging
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from gui.widgets.dialogs import tell
from solver.processes.folders import data_folder

_LARGEST_LOG = 1_000_000


def log_path() -> Path:
    return data_folder() / "lotline.log"


def write_log(text: str) -> bool:
    path = log_path()
    with suppress(OSError):  # there is none yet, or another window has it open
        if path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".log.1"))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S,%f}"[:-3] + f" {text}\n")
    except OSError:
        return False
    return True


class LogHandler(logging.Handler):
    """Takes the solver's warnings to the log, since a windowed program has no standard error."""

    def emit(self, record: logging.LogRecord) -> None:
        write_log(self.format(record))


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
