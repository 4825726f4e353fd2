"""Shows each page as it will be printed, with the ways to send the pages out."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QDialog, QLayout, QPushButton, QWidget

from gui.look import theme
from gui.printing.paper import HEIGHT, WIDTH, Page, Paper, Printout
from gui.widgets.labels import column, label, row
from io_excel.export.sheet import Sheet
from io_excel.saved.issued import Issued
from lotline import formats
from lotline.floor.issuing import version_title
from solver import Evaluation

PRINT, PDF, EXCEL = "Print…", "Save as PDF…", "Save for Excel…"
_MARGIN = 40


class Subject(NamedTuple):
    """The plan that is to go on paper."""

    evaluation: Evaluation
    source: str
    unread: str
    issued: Issued | None


class _PageView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.printout = Printout([], "", "")
        self.number = 1

    def paintEvent(self, event: QPaintEvent) -> None:
        width, height = WIDTH + 2 * _MARGIN, HEIGHT + 2 * _MARGIN
        scale = min((self.width() - 2) / width, (self.height() - 2) / height)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate((self.width() - width * scale) / 2, (self.height() - height * scale) / 2)
            painter.setPen(theme.colours().edge)
            painter.setBrush(Qt.GlobalColor.white)
            painter.drawRect(QRectF(0, 0, width * scale, height * scale))
            painter.translate(_MARGIN * scale, _MARGIN * scale)
            Paper(painter, round(WIDTH * scale), round(HEIGHT * scale)).paint(self.printout, self.number)


class PagesDialog(QDialog):
    """`chosen` is the button that ended it."""

    def __init__(self, parent: QWidget, title: str, subject: Subject, usual: str, choices: QLayout) -> None:
        super().__init__(parent)
        self.subject, self.chosen = subject, usual
        self.issue: Issued | None = None
        """What the floor holds once these pages are out. None where they are no issue."""
        self.setWindowTitle(title)
        self.resize(min(parent.width() - 40, 1100), parent.height() - 30)
        self.page, self._counter = _PageView(), label(role="muted")
        self._back, self._on = (QPushButton(text, autoDefault=False) for text in ("Previous", "Next"))
        for button, step, key in ((self._back, -1, "PgUp"), (self._on, 1, "PgDown")):
            button.setShortcut(key)
            button.clicked.connect(lambda checked=False, step=step: self._turn_to(self.page.number + step))
        ways = [QPushButton(text, autoDefault=False) for text in (EXCEL, PDF, PRINT, "Cancel")]
        for button in ways[:-1]:
            button.setProperty("primary", button.text() == usual)
            button.setDefault(button.text() == usual)
            button.clicked.connect(partial(self._finish, button.text()))
        ways[-1].clicked.connect(self.reject)
        self.beside_buttons = row()
        layout = column(choices, margin=12, spacing=10)
        layout.addWidget(self.page, 1)
        layout.addLayout(row(self._back, self._on, self._counter, None, self.beside_buttons, *ways))
        self.setLayout(layout)

    @property
    def name(self) -> str:
        """Of what is shown, for a file's name and for messages."""
        raise NotImplementedError

    @property
    def sheet(self) -> Callable[[], Sheet]:
        """Makes the same for Excel, on a worker."""
        raise NotImplementedError

    def show_pages(self, pages: list[Page], unissued: str = "") -> None:
        evaluation, source, unread, _ = self.subject
        warning = "" if evaluation.valid else f"This plan has {formats.count(len(evaluation.breaches), 'broken rule')}"
        footer = f"{source} · printed {datetime.now():%Y-%m-%d %H:%M}"
        self.page.printout = Printout(
            pages, warning, footer, unread, version_title(self.issue) if self.issue else unissued
        )
        self._turn_to(1)

    def _finish(self, chosen: str, checked: bool = False) -> None:
        self.chosen = chosen
        self.accept()

    def _turn_to(self, number: int) -> None:
        self.page.number, count = number, len(self.page.printout.pages)
        self._counter.setText(f"Page {number} of {count}")
        self._back.setEnabled(number > 1)
        self._on.setEnabled(number < count)
        self.page.update()
