"""Chooses a line and a range of days, for the run list and for the paper."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gui.widgets.controls import drop_down
from gui.widgets.labels import label, row
from lotline.days import Choice, Day, days
from solver import Problem


class DayFilter(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.line, self.first, self.last = (drop_down(name, 200) for name in ("Line", "From", "To"))
        self.days: list[Day] = []
        self._names: list[str] = []
        for choice in (self.line, self.first, self.last):
            choice.setMaxVisibleItems(21)
        self.line.activated.connect(self.changed)
        self.first.activated.connect(lambda first: self.choose_days(first, max(first, self.last.currentIndex())))
        self.last.activated.connect(lambda last: self.choose_days(min(self.first.currentIndex(), last), last))
        self.setLayout(row(self.line, label("from", "muted"), self.first, label("to", "muted"), self.last))

    def set_problem(self, problem: Problem) -> None:
        """Keeps what is chosen while the lines, or the days, are the same."""
        if (names := [line.name for line in problem.lines]) != self._names:
            self._names = names
            self.line.clear()
            self.line.addItems(["All lines", *names])
        before, self.days = self.days, days(problem)
        if (titles := [day.title for day in self.days]) != [day.title for day in before]:
            for choice in (self.first, self.last):
                choice.clear()
                choice.addItems(titles)
            self.last.setCurrentIndex(len(titles) - 1)

    @property
    def choice(self) -> Choice:
        line = self.line.currentIndex()
        lines = range(line - 1, line) if line > 0 else range(len(self._names))
        return Choice(lines, range(self.first.currentIndex(), self.last.currentIndex() + 1))

    @property
    def all_days(self) -> bool:
        return len(self.choice.days) == len(self.days)

    def choose_days(self, first: int, last: int) -> None:
        self.first.setCurrentIndex(first)
        self.last.setCurrentIndex(min(last, len(self.days) - 1))
        self.changed.emit()

    def show_all(self) -> None:
        self.line.setCurrentIndex(0)
        self.choose_days(0, len(self.days) - 1)
