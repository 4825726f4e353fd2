"""Starts the application around the main window."""

import ctypes
import gc
import logging
import sys
from contextlib import ExitStack
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QFont, QIcon
from PySide6.QtWidgets import QApplication

import resources
from gui.errors import ErrorReporter, LogHandler, write_log
from gui.window import MainWindow


def run_application(path: Path | None) -> int:
    if _under_wine():
        # Reading the desktop's settings aborts there.
        QApplication.setDesktopSettingsAware(False)
    application = QApplication.instance() or QApplication(sys.argv[:1])
    if not QApplication.desktopSettingsAware():
        QApplication.setFont(QFont("Liberation Sans", 9))  # in place of whichever font comes first
    QApplication.setApplicationName("Lotline")
    QApplication.setApplicationVersion(resources.VERSION)
    QApplication.setWindowIcon(QIcon(str(resources.ICON)))
    logging.getLogger().addHandler(LogHandler())
    switch_threads_often()
    window = MainWindow()
    ErrorReporter(window).install()
    collect_garbage_on_this_thread(window)
    with ExitStack() as background:
        window.started.connect(lambda: _warm_up(window, background))
        window.start(path)
        status = application.exec()
        window.tasks.shut_down()
    return status


def switch_threads_often() -> None:
    """A repaint asks for the interpreter many times, and waits this long each time while a worker has it.

    Windows waits in whole milliseconds, so anything less would be no wait at all, and the threads would spin.
    """
    sys.setswitchinterval(0.001)


def collect_garbage_on_this_thread(owner: QObject) -> None:
    """Left to itself, Python would also collect on a worker, and a widget that is destroyed there crashes Qt."""
    gc.disable()
    gc.freeze()

    def collect() -> None:
        young, middle, old = gc.get_count()
        if young > 700:
            gc.collect(2 if old > 10 else 1 if middle > 10 else 0)

    timer = QTimer(owner)
    timer.timeout.connect(collect)
    timer.start(500)


def _warm_up(window: MainWindow, background: ExitStack) -> None:
    def start_compiling(worker: object) -> None:
        from solver.best.job_runner import stand_by
        from solver.best.native.warmup import warm_up

        background.enter_context(warm_up(window.standby, stand_by))

    if any(worker.label for worker in window.tasks.running):
        # Starting solver processes would slow the reading of the workbook, which the user is waiting for.
        window.tasks.handled.connect(lambda: _warm_up(window, background), Qt.ConnectionType.SingleShotConnection)
    elif window.isVisible():
        # A solve compiles for itself if this fails.
        window.tasks.start("", start_compiling, lambda _: None, lambda error: write_log(f"No warm-up: {error!r}"))


def _under_wine() -> bool:
    return sys.platform == "win32" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")
