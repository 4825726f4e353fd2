"""The change notice: shown, sent out, and then taken as what the floor holds."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from gui.floor.notice_pages import notice_pages
from gui.frame.shell import Shell
from gui.printing.actions import Printing
from gui.printing.pages_dialog import PRINT, PagesDialog, Subject
from gui.widgets import dialogs
from gui.widgets.labels import label, row
from io_excel.export.sheet import Sheet
from lotline.daily.stops import stops_in
from lotline.floor.issuing import after_issue, version_title
from lotline.floor.notice import Notice, change_notice, notice_sheet, summary
from solver.reporting.run_parts import Part

_ISSUE = "Issue to the floor…"


class NoticePreview(PagesDialog):
    def __init__(self, parent: QWidget, subject: Subject, notice: Notice) -> None:
        told = [f"{each.line}: {summary(each)}" for each in notice.lines if each.changes or each.pushed]
        overview = label(" · ".join(told) or "No line has a change.")
        overview.setText(f"{overview.text().rstrip('.')}. Printing or saving it issues these changes.")
        super().__init__(parent, "Change notice", subject, PRINT, row(overview))
        self.notice = notice
        self.issue = after_issue(subject.issued, subject.evaluation, notice.spans, datetime.now())
        self.show_pages(list(notice_pages(notice)))

    @property
    def name(self) -> str:
        return f"change notice version {self.issue.version}" if self.issue else "change notice"

    @property
    def sheet(self) -> Callable[[], Sheet]:
        assert self.issue
        return partial(notice_sheet, self.notice, version_title(self.issue))


class ChangeNotice(QObject):
    def __init__(self, window: Shell, printing: Printing) -> None:
        super().__init__(window)
        self._window, self._document, self._printing = window, window.document, printing
        self.before: Sequence[Part] | None = None
        """The plan before the last update, which stands in while no issued list is still to come."""
        self.action = window.add_action("file", "&Change notice…", self.show, "Ctrl+Shift+C", needs="plan")
        self._document.opened.connect(self._forget)

    def show(self, before: Sequence[Part] | None = None) -> None:
        self.before = self.before if before is None else before
        scenario, issued = self._document.current, self._document.issued
        if scenario is None or scenario.evaluation is None or self._document.solving:
            return
        downtime = list(stops_in(scenario.book.tables))
        if (notice := change_notice(scenario.evaluation, issued, self.before, scenario.log.made, downtime)) is None:
            headline = "The issued run lists have run out." if issued else "No run lists have been issued yet."
            detail = "A change notice tells each line what differs from the lists that it holds."
            if dialogs.ask(self._window, headline, detail, _ISSUE):
                self._printing.issue()
        elif subject := self._printing.subject("Issue anyway"):
            self._printing.send(NoticePreview(self._window, subject, notice))

    def _forget(self) -> None:
        self.before = None
