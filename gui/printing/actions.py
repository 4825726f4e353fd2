"""Print, or save as PDF, the timeline and a run list for each line."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QObject, qInstallMessageHandler
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from gui.errors import write_log
from gui.files.handouts import save_beside, workbook_of
from gui.frame.shell import Shell
from gui.look.icons import icon
from gui.printing.paper import Paper, Printout
from gui.printing.preview import EXCEL, PDF, PRINT, Preview
from gui.widgets import dialogs
from gui.widgets.day_filter import DayFilter
from io_excel.unread_data import unread_line
from lotline import formats

_MARGINS = QMarginsF(12, 12, 12, 10)


class Printing(QObject):
    def __init__(self, window: Shell, listed: DayFilter) -> None:
        """The preview starts with the lines and days of `listed`."""
        super().__init__(window)
        self._window, self._document, self._listed = window, window.document, listed
        add = partial(window.add_action, "file", needs="plan")
        add("&Print…", partial(self._preview, PRINT), "Ctrl+P", toolbar=True).setIcon(icon("print"))
        add("Save as P&DF…", partial(self._preview, PDF), "Ctrl+Shift+P")

    def _preview(self, usual: str) -> None:
        scenario, path = self._document.current, self._document.path
        assert scenario and scenario.evaluation
        evaluation, source = scenario.evaluation, f"{path.stem} · {scenario.name}" if path else scenario.name
        if breaches := evaluation.breaches:
            question = f"This plan has {formats.count(len(breaches), 'broken rule')}. Every page will say so."
            go_on = "Print anyway" if usual == PRINT else "Save anyway"
            if not dialogs.ask(self._window, question, "\n".join(breach.message for breach in breaches), go_on):
                return
        preview = Preview(self._window, evaluation, source, self._listed, usual, unread_line(scenario.book.unread))
        if preview.exec():
            printout = preview.page.printout
            chosen: str | None = preview.chosen
            if chosen == PRINT and (trouble := self._print(printout, source)):
                chosen = dialogs.ask(self._window, *trouble, PDF)
            if chosen == PDF:
                save_beside(self._window, preview.subject, ".pdf", "PDF", partial(_pdf, printout, source))
            elif chosen == EXCEL:
                save_beside(
                    self._window, preview.subject, ".xlsx", "Excel workbook", partial(workbook_of, preview.sheet)
                )
        preview.deleteLater()

    def _print(self, printout: Printout, source: str) -> tuple[str, str] | None:
        """What went wrong, if anything, and the remedy."""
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


def _paint(device: QPagedPaintDevice, printout: Printout) -> bool:
    """False where the device refuses a page, or its page range holds no page."""
    ranges = device.pageRanges()
    wanted = [number for number in range(1, len(printout.pages) + 1) if ranges.isEmpty() or ranges.contains(number)]
    painter = QPainter()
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
