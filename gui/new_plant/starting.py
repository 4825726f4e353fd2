"""File > New plant: asks for the plant, opens it as unsaved work, and solves it."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from gui.files.opening import Files
from gui.frame.shell import Shell
from gui.solve.solving import Solving
from io_excel.saved.work import Scenario, Work


class Starting(QObject):
    def __init__(self, window: Shell, files: Files, solving: Solving, set_up: Callable[[], None]) -> None:
        super().__init__(window)
        self._window, self._files, self._solving, self._set_up = window, files, solving, set_up
        window.document.opened.connect(lambda: window.notices.clear("new plant"))
        window.document.solving_changed.connect(lambda solving: window.notices.enable("new plant", not solving))

    def new_plant(self) -> None:
        self._files.confirm_discard(self._ask)

    def _ask(self) -> None:
        from gui.new_plant.dialog import NewPlantDialog

        dialog = NewPlantDialog(self._window)
        if dialog.exec() and dialog.book:
            self._window.document.open(None, Work((Scenario.from_book(dialog.book),)), modified=True)
            text = "This plan aims for 3 days of stock, and delivers late what it cannot make in time. Save keeps it."
            self._window.notices.post("new plant", text, {"How your plant works…": self._set_up})
            self._solving.start()
        dialog.deleteLater()
