"""Plan to workbook. To save more than a plan, add sheets to those of `plan_sheets`."""

from collections.abc import Sequence
from pathlib import Path

from io_excel import limits
from io_excel.book import Book, format_of
from io_excel.export import reports
from io_excel.export.atomic import ExportError, TargetBusyError, check_target, replacing
from io_excel.export.inputs import input_sheets
from io_excel.export.keeping_to_plan import keeping_sheets
from io_excel.export.sheet import Sheet
from io_excel.export.summary import notes_sheets, summary_sheet
from io_excel.export.tables import schedule_sheet, shift_sheets, stock_headers, stock_sheet
from io_excel.export.timeline import timeline_sheet
from io_excel.saved.seal import UNSEALED, sealed
from io_excel.stored_ids import LAST_ID_PROPERTY
from solver import Evaluation, Result
from solver.reporting.log import Log
from solver.reporting.run_ids import identified

__all__ = ["ExportError", "TargetBusyError", "write_plan"]

_ROOM = 0.95
"""Of the cells that Lotline reads. The rest is for the Summary and for saved scenarios."""


def plan_sheets(
    book: Book, evaluation: Evaluation, result: Result | None = None, log: Log | None = None
) -> list[Sheet]:
    """Where the whole would be too large to open again, what can be worked out anew gives way."""
    problem, inputs = evaluation.problem, list(input_sheets(book))
    timeline, schedule = timeline_sheet(evaluation), schedule_sheet(evaluation)
    lists = shift_sheets(evaluation)
    lists += [reports.order_status_sheet(evaluation)] if problem.orders else []
    others = reports.purchases_sheet(evaluation), reports.expiring_sheet(problem), reports.crews_sheet(evaluation)
    lists += [each for each in others if each.rows[1:]]
    lists += keeping_sheets(problem, log) if log else []
    room, pairs = _ROOM * limits.MAX_CELLS - _cells([timeline, schedule, *lists, *inputs]), problem.demand.size
    room -= pairs * len(stock_headers(problem))
    whole, notes = pairs < limits.MAX_ROWS and room >= 0, []
    if not whole:
        notes.append("Stock has only the rows in which something is bought or short: all would be too many to open.")
    master = [reports.master_schedule_sheet(evaluation)] if 5 * pairs <= room else []
    if not master:
        notes.append("The Master schedule is left out, since it would be too large to open. See it in Lotline.")
    summary = summary_sheet(book, evaluation, result, notes)
    return [
        summary,
        timeline,
        schedule,
        stock_sheet(evaluation, whole=whole),
        *master,
        *lists,
        *notes_sheets(book),
        *inputs,
    ]


def sealed_workbook(sheets: Sequence[Sheet], version: int, last_id: int = 0) -> bytes:
    """Raises `ExportError` for what Excel or Lotline could not open."""
    from io_excel.export.workbook import workbook_bytes

    if (cells := _cells(sheets)) > limits.MAX_CELLS:
        raise ExportError(
            f"The workbook would have {cells:,} cells, and Lotline opens up to {limits.MAX_CELLS:,}. "
            "Nothing was written. Plan fewer products or periods at once."
        )
    return sealed(workbook_bytes(sheets, UNSEALED | {LAST_ID_PROPERTY: str(last_id)}, version))


def plan_bytes(book: Book, evaluation: Evaluation, result: Result | None = None, log: Log | None = None) -> bytes:
    sheets = plan_sheets(book, evaluation, result, log)
    return sealed_workbook(sheets, format_of(book, evaluation), identified(evaluation).plan.ids.last)


def write_plan(path: str | Path, book: Book, evaluation: Evaluation, result: Result | None = None) -> None:
    """Writes the plan with its inputs, so that the workbook opens again as it is.

    `result` is the solve that the plan came from, edited since or not. Raises `ExportError`, leaving any file at
    `path` whole; that includes `TargetBusyError`, and a `path` that is one of the book's sources.
    """
    check_target(Path(path), book.sources)
    content = plan_bytes(book, evaluation, result)
    with replacing(Path(path), book.sources) as file:
        file.write(content)


def _cells(sheets: Sequence[Sheet]) -> int:
    return sum(len(row) - row.count(None) for sheet in sheets for row in sheet.rows)
