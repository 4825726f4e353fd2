"""Slow work runs on a QThread; its progress and outcome arrive on the window's thread."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, Signal

Outcome = TypeVar("Outcome")


class Worker(QThread):
    """Runs `job(worker)`, which may watch `worker.stop` and call `worker.report(...)`, but must touch no widget."""

    reported = Signal()

    def __init__(self, label: str, job: Callable[["Worker"], object], parent: QObject) -> None:
        super().__init__(parent)
        self.label = label
        # A queued signal cannot reach a busy thread, so Stop is a flag.
        self.stop = threading.Event()
        self.outcome: object = None
        self.error: Exception | None = None
        self.latest: object = None
        self.report_waiting = False
        self.on_done: Callable[[Any], object] | None = None
        self.on_error: Callable[[Any], object] | None = None
        self.on_end: Callable[[], object] | None = None
        self.expected: type[Exception] = Exception
        self.on_progress: Callable[[Any], object] | None = None
        self._job = job

    def run(self) -> None:
        try:
            self.outcome = self._job(self)
        except Exception as error:
            self.error = error

    def report(self, progress: object) -> None:
        """Only the latest report is shown, so that a slow repaint never builds a queue."""
        self.latest = progress
        if not self.report_waiting:
            self.report_waiting = True
            self.reported.emit()


class Tasks(QObject):
    """Owns the running workers, because destroying a running QThread crashes."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: list[Worker] = []

    def start(
        self,
        label: str,
        job: Callable[[Worker], Outcome],
        on_done: Callable[[Outcome], object],
        on_error: Callable[[Any], object] | None = None,
        on_progress: Callable[[Any], object] | None = None,
        expected: type[Exception] = Exception,
        on_end: Callable[[], object] | None = None,
    ) -> Worker:
        """The status bar shows `label`, unless empty. `on_end` runs first; `on_error` gets only `expected` errors."""
        worker = Worker(label, job, self)
        worker.on_done, worker.on_error, worker.on_progress = on_done, on_error, on_progress
        worker.expected, worker.on_end = expected, on_end
        worker.reported.connect(self._on_reported)
        worker.finished.connect(self._on_finished)
        self.running.append(worker)
        worker.start()
        self.changed.emit()
        return worker

    def cancel(self, worker: Worker) -> None:
        """Asks it to stop, and drops whatever it still delivers."""
        worker.on_done = worker.on_progress = worker.on_end = None
        worker.on_error, worker.expected, worker.label = lambda error: None, Exception, ""
        worker.stop.set()
        self.changed.emit()

    def shut_down(self) -> None:
        for worker in self.running:
            self.cancel(worker)
        for worker in self.running:
            worker.wait()

    def _on_reported(self) -> None:
        for worker in list(self.running):
            if worker.report_waiting:
                worker.report_waiting = False
                if worker.on_progress:
                    worker.on_progress(worker.latest)

    def _on_finished(self) -> None:
        worker = self.sender()
        assert isinstance(worker, Worker)
        worker.wait()
        self.running.remove(worker)
        self.changed.emit()
        try:
            if worker.on_end:
                worker.on_end()
            if worker.error is None:
                if worker.on_done:
                    worker.on_done(worker.outcome)
            elif worker.on_error and isinstance(worker.error, worker.expected):
                worker.on_error(worker.error)
            else:
                raise worker.error
        finally:
            worker.deleteLater()
