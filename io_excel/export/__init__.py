"""Plan to workbook. To save more than a plan, add sheets to those of `plan_sheets`."""

from pathlib import Path

from io_excel.book import Book, format_for
from io_excel.export.atomic import ExportError, TargetBusyError, replacing
from io_excel.export.inputs import input_sheets
from io_excel.export.sheet import Sheet
from io_excel.export.summary import summary_sheet
from io_excel.export.tables import schedule_sheet, stock_sheet
from io_excel.export.timeline import timeline_sheet
from io_excel.saved.seal import UNSEALED, sealed
from solver import Evaluation, Result

__all__ = ["ExportError", "TargetBusyError", "write_plan"]


def plan_sheets(book: Book, evaluation: Evaluation, result: Result | None = None) -> list[Sheet]:
    return [
        summary_sheet(book, evaluation, result),
        timeline_sheet(evaluation),
        schedule_sheet(evaluation),
        stock_sheet(evaluation),
        *input_sheets(book),
    ]


def write_plan(path: str | Path, book: Book, evaluation: Evaluation, result: Result | None = None) -> None:
    """Writes the plan with its inputs, so that the workbook opens again as it is.

    `result` is the solve that the plan came from, edited since or not. Raises `ExportError`, leaving any file at
    `path` whole; that includes `TargetBusyError`, and a `path` that is one of the book's sources.
    """
    from io_excel.export.workbook import workbook_bytes

    with replacing(Path(path), book.sources) as file:
        file.write(sealed(workbook_bytes(plan_sheets(book, evaluation, result), UNSEALED, format_for(book.tables))))
