"""Opens a workbook, adds a scenario from the keyboard, and then waits to be killed."""

import sys
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.window import MainWindow


def name_it():
    dialog = QApplication.activeModalWidget()
    if dialog is None or not dialog.isActiveWindow():
        QTimer.singleShot(10, name_it)
        return
    QTest.keyClicks(dialog.focusWidget(), "Rush")
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)


def add_scenario():
    window.activateWindow()
    QTest.qWaitForWindowActive(window)
    QTimer.singleShot(0, name_it)
    QTest.keySequence(window, "Ctrl+D")


if __name__ == "__main__":
    application = QApplication([])
    window = MainWindow()
    window.document.opened.connect(lambda: QTimer.singleShot(0, add_scenario))
    window.start(Path(sys.argv[1]))
    QTimer.singleShot(180_000, lambda: application.exit(1))
    application.exec()
