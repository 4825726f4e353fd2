"""Print, or save as PDF, the timeline and a run list for each line, and remember what the floor was given."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QObject, qInstallMessageHandler
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from gui.errors import write_log
from gui.files.handouts import Handout, save_beside, workbook_of
from gui.frame.shell import Shell
from gui.look.icons import icon
from gui.printing.pages_dialog import EXCEL, PDF, PRINT, PagesDialog, Subject
from gui.printing.paper import Page, Paper, Printout
from gui.printing.preview import Preview
from gui.widgets import dialogs
from gui.widgets.day_filter import DayFilter
from io_excel.saved.issued import Issued
from io_excel.unread_data import unread_line
from lotline import formats
from lotline.floor.issuing import after_issue
from solver import Evaluation

_MARGINS = QMarginsF(12, 12, 12, 10)


class Printing(QObject):
    def __init__(self, window: Shell, listed: DayFilter) -> None:
        """The preview starts with the lines and days of `listed`."""
        super().__init__(window)
        self._window, self._document, self._listed = window, window.document, listed
        add = partial(window.add_action, "file", needs="plan")
        add("&Print…", partial(self._preview, PRINT), "Ctrl+P", toolbar=True).setIcon(icon("print"))
        add("Save as P&DF…", partial(self._preview, PDF), "Ctrl+Shift+P")
        window.menus["file"].addSeparator()
        self.issue_action = add("Issue to the f&loor…", self.issue, "Ctrl+Shift+I")

    def issue(self) -> None:
        if subject := self.subject("Issue anyway"):
            self.send(Preview(self._window, subject, self._listed, PRINT, issuing=True))

    def subject(self, go_on: str) -> Subject | None:
        """The current plan. If it breaks rules, only when the planner chooses to `go_on`."""
        scenario, path = self._document.current, self._document.path
        assert scenario and scenario.evaluation
        if breaches := scenario.evaluation.breaches:
            question = f"This plan has {formats.count(len(breaches), 'broken rule')}. Every page will say so."
            if not dialogs.ask(self._window, question, "\n".join(breach.message for breach in breaches), go_on):
                return None
        source = f"{path.stem} · {scenario.name}" if path else scenario.name
        return Subject(scenario.evaluation, source, unread_line(scenario.book.unread), self._document.issued)

    def send(self, preview: PagesDialog) -> None:
        """Shows the pages, and sends them the way that is chosen there."""
        if preview.exec():
            printout, subject = preview.page.printout, preview.subject
            record = partial(self._record, subject.evaluation, preview.issue, printout.pages)
            chosen: str | None = preview.chosen
            if chosen == PRINT and (trouble := self._print(printout, subject.source, record)):
                chosen = dialogs.ask(self._window, *trouble, PDF)
            if chosen == PDF:
                content = partial(_pdf, printout, subject.source)
                save_beside(self._window, ".pdf", Handout(preview.name, "PDF", content, lambda _: record(())))
            elif chosen == EXCEL:
                content = partial(workbook_of, preview.sheet)
                handout = Handout(preview.name, "Excel workbook", content, lambda _: record(()))
                save_beside(self._window, ".xlsx", handout)
        preview.deleteLater()

    def _preview(self, usual: str) -> None:
        if subject := self.subject("Print anyway" if usual == PRINT else "Save anyway"):
            self.send(Preview(self._window, subject, self._listed, usual, issuing=False))

    def _record(
        self, evaluation: Evaluation, issue: Issued | None, pages: list[Page], left_out: Sequence[Page]
    ) -> None:
        """Only what has really gone out is issued."""
        document, missing = self._document, {page.spans for page in left_out}
        spans = [span for page in pages if page.spans not in missing for span in page.spans]
        if issue is None or not spans:
            return
        issued = after_issue(document.issued, evaluation, spans, issue.at)
        if issued is document.issued and issued.version < issue.version:
            # These pages are as they were, but they bear the new number.
            issued = replace(issued, version=issue.version, at=issue.at)
        if issued is not document.issued:
            document.issued = issued
            document.mark_modified(f"Issue version {issued.version} to the floor")
            self._window.say(f"Version {issued.version} is issued.")

    def _print(
        self, printout: Printout, source: str, printed: Callable[[Sequence[Page]], None]
    ) -> tuple[str, str] | None:
        """What went wrong, if anything, and the remedy. `printed` is told which pages were left out."""
        # Loading the print system can take a second, so it waits until it is wanted.
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        if printer.outputFormat() != QPrinter.OutputFormat.NativeFormat:
            # Qt has found no printer, and on Windows its dialog would not even open.
            return "No printer is set up on this PC.", "Add one in the system's settings, or save the pages as PDF."
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        printer.setPageMargins(_MARGINS, QPageLayout.Unit.Millimeter)
        printer.setDocName(source)
        dialog = QPrintDialog(printer, self._window)
        dialog.setMinMax(1, len(printout.pages))
        accepted = dialog.exec()
        dialog.deleteLater()
        if not accepted:
            return None
        with _print_failures() as failures:
            painted = _paint(printer, printout)
        given_up = printer.printerState() in (QPrinter.PrinterState.Error, QPrinter.PrinterState.Aborted)
        if failures or given_up or not painted:
            return "The pages were not all printed.", "Check the printer and the page range, or save them as PDF."
        self._window.say("Sent to the printer.")
        wanted = _wanted(printer, printout)
        printed([page for number, page in enumerate(printout.pages, 1) if number not in wanted])
        return None


@contextmanager
def _print_failures() -> Iterator[list[str]]:
    """When Windows refuses the last page or the whole job, Qt reports success, and only logs that it failed."""
    failures: list[str] = []

    def note(kind: object, context: object, message: str) -> None:
        write_log(message)
        if "PrintEngine" in message and "failed" in message:
            failures.append(message)

    before: Any = qInstallMessageHandler(note)
    try:
        yield failures
    finally:
        qInstallMessageHandler(before)


def _pdf(printout: Printout, title: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    letter = QLocale.system().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4))
    writer.setPageOrientation(QPageLayout.Orientation.Landscape)
    writer.setPageMargins(_MARGINS, QPageLayout.Unit.Millimeter)
    writer.setTitle(title)
    writer.setCreator("Lotline")
    _paint(writer, printout)
    return bytes(buffer.data().data())


def _wanted(device: QPagedPaintDevice, printout: Printout) -> list[int]:
    ranges = device.pageRanges()
    return [number for number in range(1, len(printout.pages) + 1) if ranges.isEmpty() or ranges.contains(number)]


def _paint(device: QPagedPaintDevice, printout: Printout) -> bool:
    """False where the device refuses a page, or its page range holds no page."""
    wanted, painter = _wanted(device, printout), QPainter()
    if not (wanted and painter.begin(device)):
        return False
    try:
        paper = Paper(painter, device.width(), device.height())
        for number in wanted:
            if number != wanted[0] and not device.newPage():
                return False
            paper.paint(printout, number)
    finally:
        ended = painter.end()
    return ended
