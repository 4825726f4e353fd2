"""The real window, and a user who works it with mouse and keys."""

import gc
import time
from collections import deque

import pytest
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QMessageBox

from gui.window import MainWindow
from tests.gui import plants
from tests.gui.steps import SCHEDULE, write_sheets
from tests.lotline.books import tables


def plain(text):
    return text.replace("&", "").rstrip("…").strip()


class User:
    """Dialogs block, so what to do in each is queued before the click that opens it."""

    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.messages = []
        """The text of every message box that was shown."""
        self.surprises, self.failures = [], []
        self.files = deque()
        self.replies = deque()
        self._timer = QTimer(window, interval=10)
        self._timer.timeout.connect(self._look_for_dialog)
        self._timer.start()

    def answer(self, button):
        self.replies.append((QMessageBox, lambda box: self.click(button, box)))

    def fill(self, act, kind=QDialog):
        """`act(dialog)` works the next dialog, and closes it."""
        self.replies.append((kind, act))

    def choose_file(self, path, *others):
        self.files.append([str(each) for each in (path, *others)])

    def click(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        button = next(one for one in buttons if plain(one.text()) == plain(text) and one.isVisible())
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    def trigger(self, text):
        action = next(one for one in self.window.findChildren(QAction) if plain(one.text()) == plain(text))
        assert action.isEnabled(), f"{text} is disabled"
        action.trigger()

    def press(self, keys):
        if QApplication.activeModalWidget() is None and not self.window.isActiveWindow():
            self.window.activateWindow()
            self.qtbot.waitUntil(self.window.isActiveWindow)
        self.qtbot.keySequence(QApplication.focusWidget() or self.window, keys)

    def type(self, text):
        for character in text:
            self.qtbot.keyClicks(QApplication.focusWidget(), character)

    def open(self, *paths):
        self.choose_file(*paths)
        self.press("Ctrl+O")
        self.wait_idle()

    def solve(self, seconds=2):
        options = self.window.solving.options
        options.time_limit.setEditText(str(seconds))
        options.cores.setValue(1)
        self.press("F5")
        self.wait_idle()

    def wait(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not condition():
            assert not self.surprises, f"unexpected messages: {self.surprises}"
            assert time.monotonic() < deadline, "waited in vain"
            # Unlike Qt's own wait, a sleep lets the workers have the interpreter.
            time.sleep(0.005)
            QApplication.processEvents()

    def wait_idle(self):
        QApplication.processEvents()
        self.wait(lambda: not self.window.tasks.running)
        QApplication.processEvents()

    def _look_for_dialog(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.property("seen"):
            return
        expected = bool(self.replies) and isinstance(dialog, self.replies[0][0])
        if not expected and not isinstance(dialog, QMessageBox):
            return
        dialog.setProperty("seen", True)
        if isinstance(dialog, QMessageBox):
            self.messages.append("\n".join(filter(None, (dialog.text(), dialog.detailedText()))))
        if expected:
            act = self.replies.popleft()[1]
            # On a timer of its own, so that this one can meet a dialog that `act` opens.
            QTimer.singleShot(0, dialog, lambda: self._work(dialog, act))
        else:
            self.surprises.append(self.messages[-1])
            dialog.reject()

    def _work(self, dialog, act):
        try:
            dialog.activateWindow()
            self.wait(dialog.isActiveWindow, 5)
            act(dialog)
        except BaseException as error:
            # Qt drops an exception that passes through a triggered action.
            self.failures.append(error)
            dialog.reject()
            raise


@pytest.fixture
def window(qtbot):
    # As in the app, garbage is collected on the window's thread only.
    gc.disable()
    window = MainWindow()
    window.resize(1366, 730)
    window.show()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    yield window
    leaked = [worker.label or "unnamed" for worker in window.tasks.running if worker.isRunning() and worker.label]
    window.close_now()
    # Left on the offscreen clipboard, copied cells crash Python as it ends.
    QApplication.clipboard().clear()
    still_running = [worker for worker in window.tasks.running if worker.isRunning()]
    QApplication.processEvents()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()
    assert not leaked, f"the test left workers running: {leaked}"
    assert not still_running, "a thread outlived the window"


@pytest.fixture
def user(window, qtbot, monkeypatch):
    user = User(window, qtbot)
    # The system's own file dialogs cannot be driven from here.
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_, **__: (user.files.popleft()[0] if user.files else "", ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (user.files.popleft() if user.files else [], ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_, **__: user.files.popleft()[0])
    yield user
    if user.failures:
        raise user.failures[0]
    assert not user.surprises, f"unexpected messages: {user.surprises}"
    assert not user.replies, "a dialog that the test expected never came"


@pytest.fixture
def planned(user, tmp_path):
    """The workbook of `tests.gui.plants`, open with its plan."""
    path = plants.write(tmp_path / "plant.xlsx")
    user.open(path)
    return path


@pytest.fixture
def workbook(tmp_path):
    """13 of A are due in W1 on a line with 10 hours, so 3 are a week late: 30, and 30 for the changeover to B."""
    data = tables(Demand=[("Product", "W1", "W2", "W3"), ("A", 13, 0, 0), ("B", 0, 0, 4)])
    schedule = [SCHEDULE, ("Filler", "W1", "A", 10), ("Filler", "W2", "A", 3), ("Filler", "W3", "B", 4)]
    sheets = {name: [table.headers, *table.rows] for name, table in data.items()}
    return write_sheets(tmp_path / "plant.xlsx", **sheets, Schedule=schedule)


@pytest.fixture
def opened(user, workbook):
    user.open(workbook)
    assert user.window.document.current.evaluation.cost == 60
    return user
