"""Writing the plan that a command has found."""

from collections.abc import Iterable
from pathlib import Path

from io_excel.book import Book
from io_excel.export import plan_bytes
from io_excel.export.atomic import ExportError, replacing, write_elsewhere
from solver import Evaluation, Result


def export_or_keep(path: Path, book: Book, evaluation: Evaluation, result: Result | None = None) -> None:
    write_or_keep(path, plan_bytes(book, evaluation, result), book.sources)


def write_or_keep(path: Path, content: bytes, sources: Iterable[Path]) -> None:
    """A plan that took long to find is not lost to a full disk, or because last week's is still open in Excel.

    Raises `ExportError`, which says where the plan is instead.
    """
    try:
        with replacing(path, sources) as file:
            file.write(content)
    except ExportError as error:
        spare = write_elsewhere(path, content)
        outcome = f"The plan is in {spare} instead." if spare else "No other folder could take the plan either."
        raise ExportError(f"{error}\n{outcome}") from error
