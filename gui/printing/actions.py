"""Print, or save as PDF, the timeline and a run list for each line."""

from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QObject
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from gui import dialogs
from gui.files.saving import free_path
from gui.icons import icon
from gui.printing.paper import Page, Paper
from gui.printing.runs import run_list_pages
from gui.printing.timeline import timeline_pages
from gui.shell import Shell
from io_excel.export import ExportError
from io_excel.export.atomic import replacing
from io_excel.saved.work import Scenario
from lotline import formats


class Printing(QObject):
    def __init__(self, window: Shell) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        window.add_action("file", "&Print…", self._print, "Ctrl+P", needs="plan", toolbar=True).setIcon(icon("print"))
        window.add_action("file", "Save as P&DF…", self._save_pdf, "Ctrl+Shift+P", needs="plan")

    def _print(self) -> None:
        # Loading the print system can take a second, so it waits until it is wanted.
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        if not (scenario := self._confirmed("Print anyway")):
            return
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        printer.setPageMargins(_MARGINS, QPageLayout.Unit.Millimeter)
        printer.setDocName(self._source(scenario))
        dialog = QPrintDialog(printer, self._window)
        dialog.setMinMax(1, len(_pages(scenario)))
        if dialog.exec():
            if paint_plan(printer, scenario, self._source(scenario)):
                self._window.say("Sent to the printer.")
            else:
                dialogs.tell(self._window, "Nothing was printed.", "Check the printer and the pages, or save as PDF.")
        dialog.deleteLater()

    def _save_pdf(self) -> None:
        if not (scenario := self._confirmed("Save anyway")):
            return
        suggestion = free_path(self._window, " run lists", ".pdf")
        if path := dialogs.choose_target(self._window, "Save the run lists as PDF", suggestion, "PDF"):
            try:
                write_pdf(path, scenario, self._source(scenario))
            except ExportError as error:
                dialogs.tell(self._window, "The PDF was not saved.", str(error))
            else:
                self._window.say(f"Saved {path.name}.")

    def _confirmed(self, go_on: str) -> Scenario | None:
        scenario = self._document.current
        assert scenario and scenario.evaluation
        if breaches := scenario.evaluation.breaches:
            question = f"This plan has {formats.count(len(breaches), 'broken rule')}. Every page will say so."
            if not dialogs.ask(self._window, question, "\n".join(breach.message for breach in breaches), go_on):
                return None
        return scenario

    def _source(self, scenario: Scenario) -> str:
        path = self._document.path
        return f"{path.stem} · {scenario.name}" if path else scenario.name


_MARGINS = QMarginsF(12, 12, 12, 10)


def write_pdf(path: Path, scenario: Scenario, source: str) -> None:
    """Raises `ExportError`, leaving any file at `path` whole."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    letter = QLocale.system().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4))
    writer.setPageOrientation(QPageLayout.Orientation.Landscape)
    writer.setPageMargins(_MARGINS, QPageLayout.Unit.Millimeter)
    writer.setTitle(source)
    writer.setCreator("Lotline")
    paint_plan(writer, scenario, source)
    with replacing(path, scenario.book.sources) as file:
        file.write(buffer.data().data())


def paint_plan(device: QPagedPaintDevice, scenario: Scenario, source: str) -> bool:
    """False where the device cannot be painted on, or its page range holds no page."""
    assert scenario.evaluation
    pages, ranges = _pages(scenario), device.pageRanges()
    wanted = [number for number in range(1, len(pages) + 1) if ranges.isEmpty() or ranges.contains(number)]
    painter = QPainter()
    if not (wanted and painter.begin(device)):
        return False
    try:
        paper, broken = Paper(painter, device.width(), device.height()), len(scenario.evaluation.breaches)
        warning = f"This plan has {formats.count(broken, 'broken rule')}" if broken else ""
        footer = f"{source} · printed {datetime.now():%Y-%m-%d %H:%M}"
        for number in wanted:
            if number != wanted[0]:
                device.newPage()
            paper.paint(pages[number - 1], warning, footer, f"Page {number} of {len(pages)}")
    finally:
        painter.end()
    return True


def _pages(scenario: Scenario) -> list[Page]:
    assert scenario.evaluation
    return [*timeline_pages(scenario.evaluation), *run_list_pages(scenario.evaluation)]
