"""Chooses what goes on paper. Run lists that go out are issued, unless the planner says that they are a draft."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from PySide6.QtWidgets import QCheckBox

from gui.frame.shell import Shell
from gui.printing.attribute_menu import AttributeMenu
from gui.printing.lists import crew_pages, purchase_pages
from gui.printing.pages_dialog import PagesDialog, Subject
from gui.printing.runs import run_list_pages
from gui.printing.timeline import timeline_pages
from gui.widgets.controls import drop_down, push_button
from gui.widgets.day_filter import DayFilter
from gui.widgets.forms import choice_field
from gui.widgets.labels import column, row
from io_excel.export.reports import crews_sheet, purchases_sheet
from io_excel.export.sheet import Sheet
from lotline.days import first_day_to_issue, next_working_day
from lotline.floor.issuing import after_issue
from lotline.run_lists import run_list_sheet
from solver.reporting.figures import crew_changeovers, purchases

RUNS, BUYING, CREWS = "Run lists", "Purchases", "Crew changeovers"
DRAFT = "Draft, not issued"


class Preview(PagesDialog):
    def __init__(self, parent: Shell, subject: Subject, listed: DayFilter, usual: str, issuing: bool) -> None:
        """With `issuing`, there is no choice of what the pages are, and a week of them is proposed."""
        evaluation, choices = subject.evaluation, column()
        super().__init__(parent, "Issue to the floor" if issuing else "Print", subject, usual, choices)
        self.filter, self.with_timeline = DayFilter(), QCheckBox("With the &timeline")
        self.issues = QCheckBox("&Issue to the floor")
        self.issues.setToolTip("Remember these lists, so that a change notice can tell what differs from them")
        self.issues.setChecked(issuing or evaluation.valid)
        self.attributes = AttributeMenu(evaluation.problem, parent.settings)
        self.beside_buttons.addWidget(self.issues)
        self.beside_buttons.addSpacing(10)
        others = {} if issuing else {BUYING: purchases(evaluation), CREWS: crew_changeovers(evaluation)}
        self.what = drop_down("What to print", items=[RUNS, *(title for title, content in others.items() if content)])
        dated = bool(evaluation.problem.period_dates)
        pages = {"day": "A page a day", "week": "A page a week"} if dated else {"day": "A page a period"}
        self.per = choice_field([(title, per) for per, title in (pages | {"all": "One list a line"}).items()])
        self.per.setAccessibleName("Pages")
        self.filter.set_problem(evaluation.problem)
        following = next_working_day(evaluation, datetime.now())
        first = first_day_to_issue(evaluation.problem, datetime.now()) if issuing else following
        ranges = {"Next day": (following, following), "Seven days": (first, first + 6)} if dated else {}
        ranges["All"], choose = (0, len(self.filter.days)), self.filter.choose_days
        shortcuts = [push_button(title, partial(choose, *days), takes_enter=False) for title, days in ranges.items()]
        which, how = (self.what, self.filter, *shortcuts, None), (self.per, self.attributes, self.with_timeline)
        for parts in (which, (*how, None)) if parent.is_narrow else ((*which, *how),):
            choices.addLayout(row(*parts))
        self.what.setVisible(self.what.count() > 1)
        self.issues.setVisible(not issuing)
        for signal in (
            self.filter.changed,
            self.what.currentIndexChanged,
            self.per.currentIndexChanged,
            self.with_timeline.toggled,
            self.attributes.changed,
            self.issues.toggled,
        ):
            signal.connect(self._lay_out_pages)
        self.filter.line.setCurrentIndex(max(listed.line.currentIndex(), 0))
        days = range(first, first + (7 if issuing and dated else 1)) if listed.all_days else listed.choice.days
        self.filter.choose_days(days[0], days[-1])

    @property
    def name(self) -> str:
        return self.what.currentText().lower()

    @property
    def sheet(self) -> Callable[[], Sheet]:
        """Purchases and changeovers come whole, to be filtered there."""
        evaluation = self.subject.evaluation
        if self.what.currentText() == RUNS:
            stamp = self.page.printout.stamp
            return partial(run_list_sheet, evaluation, self.filter.choice, self.per.currentData(), stamp)
        return partial(purchases_sheet if self.what.currentText() == BUYING else crews_sheet, evaluation)

    def _lay_out_pages(self) -> None:
        evaluation, choice = self.subject.evaluation, self.filter.choice
        pages = list(timeline_pages(evaluation, choice)) if self.with_timeline.isChecked() else []
        what = self.what.currentText()
        self.per.setEnabled(what == RUNS)
        self.attributes.setEnabled(what == RUNS)
        self.issues.setEnabled(what == RUNS)
        self.filter.line.setEnabled(what != BUYING)
        if what == RUNS:
            pages += run_list_pages(evaluation, choice, self.per.currentData(), self.attributes.chosen)
        else:
            pages += (purchase_pages if what == BUYING else crew_pages)(evaluation, choice)
        self.issue = None
        if what == RUNS and self.issues.isChecked():
            spans = [span for page in pages for span in page.spans]
            self.issue = after_issue(self.subject.issued, evaluation, spans, datetime.now())
        self.show_pages(pages, DRAFT if what == RUNS else "")
