"""How long the window takes from fresh files to a valid plan on screen."""

import time
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from gui.daily.dialog import UpdateDialog
from gui.widgets.date_fields import qt_time
from gui.window import MainWindow


def seconds_to_a_plan(work: Path, confirmations: Path, days: int, rounds: int) -> list[float]:
    """From the click on Update, so with reading the file. Each round is `days` on, with an 8-hour breakdown."""
    application = QApplication.instance() or QApplication([])
    window, times = MainWindow(), list[float]()
    window.resize(1366, 730)
    window.show()

    def wait(condition: Callable[[], object]) -> None:
        while not condition():
            application.processEvents()
            time.sleep(0.002)

    def fill_in() -> None:
        if not isinstance(dialog := QApplication.activeModalWidget(), UpdateDialog):
            QTimer.singleShot(10, fill_in)
            return
        assert dialog.moment and dialog.stop
        now = dialog.moment.moment + timedelta(days=days)
        dialog.moment.setDateTime(qt_time(now))
        dialog.down.button(2).click()
        dialog.stop.end.setDateTime(qt_time(now + timedelta(hours=8)))
        times.append(time.perf_counter())
        dialog.accept()

    window.files.open(work)
    wait(lambda: window.document.current and not window.tasks.running)
    before = window.plan_view.evaluation
    for _ in range(rounds):
        QTimer.singleShot(10, fill_in)
        window.updating.ask([confirmations])
        wait(lambda: window.plan_view.evaluation is not before)
        window.repaint()
        times[-1] = time.perf_counter() - times[-1]
        assert window.plan_view.evaluation and window.plan_view.evaluation.valid
        window.solving.stop()
        wait(lambda: not window.tasks.running)
        window.document.undo_stack.undo()
        wait(lambda: not window.tasks.running)
    window.close_now()
    return times
