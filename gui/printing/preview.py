"""Chooses what goes on paper, and shows each page as it will be printed."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QPushButton, QWidget

from gui.look import theme
from gui.printing.lists import crew_pages, purchase_pages
from gui.printing.paper import HEIGHT, WIDTH, Paper, Printout
from gui.printing.runs import run_list_pages
from gui.printing.timeline import timeline_pages
from gui.widgets.controls import drop_down, push_button
from gui.widgets.day_filter import DayFilter
from gui.widgets.forms import choice_field
from gui.widgets.labels import column, label, row
from io_excel.export.reports import crews_sheet, purchases_sheet
from io_excel.export.sheet import Sheet
from lotline import formats
from lotline.days import next_working_day
from lotline.run_lists import run_list_sheet
from solver import Evaluation
from solver.reporting.figures import crew_changeovers, purchases

PRINT, PDF, EXCEL = "Print…", "Save as PDF…", "Save for Excel…"
_MARGIN = 40
RUNS, BUYING, CREWS = "Run lists", "Purchases", "Crew changeovers"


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


class Preview(QDialog):
    """`chosen` is the button that ended it."""

    def __init__(
        self, parent: QWidget, evaluation: Evaluation, source: str, listed: DayFilter, usual: str, unread: str
    ) -> None:
        super().__init__(parent)
        self._evaluation, self._source, self._unread, self.chosen = evaluation, source, unread, usual
        self.setWindowTitle("Print")
        self.resize(min(parent.width() - 40, 1100), parent.height() - 30)
        self.filter, self.with_timeline = DayFilter(), QCheckBox("With the &timeline")
        offered = {RUNS: True, BUYING: purchases(evaluation), CREWS: crew_changeovers(evaluation)}
        self.what = drop_down("What to print", items=[title for title, content in offered.items() if content])
        self.page, self._counter = _PageView(), label(role="muted")
        dated = bool(evaluation.problem.period_dates)
        pages = {"day": "A page a day", "week": "A page a week"} if dated else {"day": "A page a period"}
        self.per = choice_field([(title, per) for per, title in (pages | {"all": "One list a line"}).items()])
        self.per.setAccessibleName("Pages")
        self.filter.set_problem(evaluation.problem)
        first = next_working_day(evaluation, datetime.now())
        ranges = {"Next day": (first, first), "Seven days": (first, first + 6)} if dated else {}
        ranges["All"], choose = (0, len(self.filter.days)), self.filter.choose_days
        shortcuts = [push_button(title, partial(choose, *days), takes_enter=False) for title, days in ranges.items()]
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
        layout = column(
            row(self.what, self.filter, *shortcuts, None, self.per, self.with_timeline), margin=12, spacing=10
        )
        layout.addWidget(self.page, 1)
        layout.addLayout(row(self._back, self._on, self._counter, None, *ways))
        self.setLayout(layout)
        self.what.setVisible(self.what.count() > 1)
        for signal in (
            self.filter.changed,
            self.what.currentIndexChanged,
            self.per.currentIndexChanged,
            self.with_timeline.toggled,
        ):
            signal.connect(self._lay_out_pages)
        self.filter.line.setCurrentIndex(max(listed.line.currentIndex(), 0))
        days = range(first, first + 1) if listed.all_days else listed.choice.days
        self.filter.choose_days(days[0], days[-1])

    @property
    def subject(self) -> str:
        return self.what.currentText().lower()

    @property
    def sheet(self) -> Callable[[], Sheet]:
        """Makes what is chosen for Excel. Purchases and changeovers come whole, to be filtered there."""
        if self.what.currentText() == RUNS:
            return partial(run_list_sheet, self._evaluation, self.filter.choice, self.per.currentData())
        return partial(purchases_sheet if self.what.currentText() == BUYING else crews_sheet, self._evaluation)

    def _finish(self, chosen: str, checked: bool = False) -> None:
        self.chosen = chosen
        self.accept()

    def _lay_out_pages(self) -> None:
        evaluation, choice = self._evaluation, self.filter.choice
        pages = list(timeline_pages(evaluation, choice)) if self.with_timeline.isChecked() else []
        what = self.what.currentText()
        self.per.setEnabled(what == RUNS)
        self.filter.line.setEnabled(what != BUYING)
        if what == RUNS:
            pages += run_list_pages(evaluation, choice, self.per.currentData())
        else:
            pages += (purchase_pages if what == BUYING else crew_pages)(evaluation, choice)
        warning = "" if evaluation.valid else f"This plan has {formats.count(len(evaluation.breaches), 'broken rule')}"
        footer = f"{self._source} · printed {datetime.now():%Y-%m-%d %H:%M}"
        self.page.printout = Printout(pages, warning, footer, self._unread)
        self._turn_to(1)

    def _turn_to(self, number: int) -> None:
        self.page.number, count = number, len(self.page.printout.pages)
        self._counter.setText(f"Page {number} of {count}")
        self._back.setEnabled(number > 1)
        self._on.setEnabled(number < count)
        self.page.update()
