"""Slow work runs on a QThread; its progress and outcome arrive on the window's thread."""

import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextvars import copy_context
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from lotline.child_process import STOPPED, NoAnswerError

Outcome = TypeVar("Outcome")
_PATIENCE = 0.3
"""Seconds that a job has to end by itself once it is told to stop."""
_TICK = 50
"""Milliseconds."""


class Interrupted(BaseException):
    """Raised inside a job that goes on after Stop, as Ctrl+C is in a script. `except Exception` lets it pass."""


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
        self.writes = False
        """It writes a file that the user asked for, so it is left to finish."""
        self._job, self._context = job, copy_context()
        self._thread_id: int | None = None
        self._interrupting = threading.Lock()
        self._patient_until: float | None = None

    def run(self) -> None:
        try:
            try:
                self._thread_id = threading.get_ident()
                self.outcome = self._context.run(self._job, self)
            finally:
                with self._interrupting:
                    self._thread_id = None
                # An interrupt that is still on its way is met here. Taking it back would hang Python 3.11's profiler.
                time.sleep(0)
        except Interrupted:
            self.error = NoAnswerError(STOPPED)
        except Exception as error:
            self.error = error
        self._thread_id = None

    def enforce_stop(self) -> None:
        """So that no long loop, in any layer, has to watch the flag for the window to be quick to stop."""
        if self.writes or not self.stop.is_set():
            return
        if self._patient_until is None:
            self._patient_until = time.monotonic() + _PATIENCE
        with self._interrupting:
            if self._thread_id and time.monotonic() > self._patient_until and not _is_importing(self._thread_id):
                _interrupt(self._thread_id)
                self._patient_until = None

    def report(self, progress: object) -> None:
        """Only the latest report is shown, so that a slow repaint never builds a queue."""
        self.latest = progress
        if not self.report_waiting:
            self.report_waiting = True
            self.reported.emit()


def _interrupt(thread_id: int) -> None:
    """At that thread's next line of Python."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread_id), ctypes.py_object(Interrupted))


def _is_importing(thread_id: int) -> bool:
    """A library that was left half imported could not be imported again."""
    frames = traceback.walk_stack(sys._current_frames()[thread_id])
    return any(frame.f_code.co_filename.startswith("<frozen importlib") for frame, _ in frames)


class Tasks(QObject):
    """Owns the running workers, because destroying a running QThread crashes."""

    changed = Signal()
    handled = Signal()
    """A worker has ended, and its outcome has been dealt with."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: list[Worker] = []
        self._ticks = QTimer(self, interval=_TICK)
        self._ticks.timeout.connect(self._enforce_stops)

    @property
    def writing(self) -> bool:
        return any(worker.writes for worker in self.running)

    def start(
        self,
        label: str,
        job: Callable[[Worker], Outcome],
        on_done: Callable[[Outcome], object],
        on_error: Callable[[Any], object] | None = None,
        on_progress: Callable[[Any], object] | None = None,
        expected: type[Exception] = Exception,
        on_end: Callable[[], object] | None = None,
        *,
        writes: bool = False,
    ) -> Worker:
        """The status bar shows `label`, unless empty. `on_end` runs first; `on_error` gets only `expected` errors."""
        worker = Worker(label, job, self)
        worker.on_done, worker.on_error, worker.on_progress = on_done, on_error, on_progress
        worker.expected, worker.on_end, worker.writes = expected, on_end, writes
        worker.reported.connect(self._on_reported)
        worker.finished.connect(self._on_finished)
        self.running.append(worker)
        worker.start()
        self._ticks.start()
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
            while not worker.wait(_TICK):
                self._enforce_stops()

    def _enforce_stops(self) -> None:
        for worker in self.running:
            worker.enforce_stop()
        if not self.running:
            self._ticks.stop()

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
            self.handled.emit()
