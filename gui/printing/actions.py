"""Print, or save as PDF, the timeline and a run list for each line."""

from functools import partial

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QObject
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from gui import dialogs
from gui.day_filter import DayFilter
from gui.files.handouts import save_beside, workbook_of
from gui.icons import icon
from gui.printing.paper import Paper, Printout
from gui.printing.preview import EXCEL, PDF, PRINT, Preview
from gui.shell import Shell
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
        preview = Preview(self._window, evaluation, source, self._listed, usual)
        if preview.exec():
            printout = preview.page.printout
            if preview.chosen == PRINT:
                self._print(printout, source)
            elif preview.chosen == PDF:
                save_beside(self._window, preview.subject, ".pdf", "PDF", partial(_pdf, printout, source))
            elif preview.chosen == EXCEL:
                save_beside(
                    self._window, preview.subject, ".xlsx", "Excel workbook", partial(workbook_of, preview.sheet)
                )
        preview.deleteLater()

    def _print(self, printout: Printout, source: str) -> None:
        # Loading the print system can take a second, so it waits until it is wanted.
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        printer.setPageMargins(_MARGINS, QPageLayout.Unit.Millimeter)
        printer.setDocName(source)
        dialog = QPrintDialog(printer, self._window)
        dialog.setMinMax(1, len(printout.pages))
        if dialog.exec():
            if _paint(printer, printout):
                self._window.say("Sent to the printer.")
            else:
                dialogs.tell(self._window, "Nothing was printed.", "Check the printer and the pages, or save as PDF.")
        dialog.deleteLater()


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
    """False where the device cannot be painted on, or its page range holds no page."""
    ranges = device.pageRanges()
    wanted = [number for number in range(1, len(printout.pages) + 1) if ranges.isEmpty() or ranges.contains(number)]
    painter = QPainter()
    if not (wanted and painter.begin(device)):
        return False
    try:
        paper = Paper(painter, device.width(), device.height())
        for number in wanted:
            if number != wanted[0]:
                device.newPage()
            paper.paint(printout, number)
    finally:
        painter.end()
    return True
