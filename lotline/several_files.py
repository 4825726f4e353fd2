"""Files that are opened together are one piece of work: a main file, and the others as added to it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from io_excel.book import Book, Finding, InputError, Risk, ranked
from io_excel.findings import refusal
from io_excel.reading.answers import steady_name
from io_excel.reading.grid import Progress
from io_excel.saved.saving import holds_work
from io_excel.stored_files import SourceBusyError


def main_first(paths: Sequence[Path]) -> list[Path]:
    """In an order that is the same next week, however they were picked, since answers go by the main file.

    Raises `InputError` for saved work, and for a file that is busy.
    """
    by_name = sorted(set(paths), key=lambda path: (steady_name(path.stem), path))
    main = max(by_name, key=_claim)
    return [main, *(path for path in by_name if path != main)]


def _claim(path: Path) -> tuple[bool, int]:
    """The file that was the main one before stays so. Else it is the one with most tables."""
    from io_excel.reading.importer import Importer

    if holds_work(path):
        raise refusal(f"{path.name} is saved work, which has all its data in it. Open it alone.")
    try:
        importer = Importer(path)
    except SourceBusyError:
        raise
    except InputError:
        # Its fault is told when all are read.
        return False, -1
    return bool(importer.remembered().files), len(importer.tables)


def read_together(main: Path, others: Sequence[Path], progress: Progress, skip_bad_orders: bool = False) -> Book:
    """With the remembered answers. Only files that can be read together are remembered as one. Raises `InputError`."""
    from io_excel.reading.importer import Importer

    importer = Importer(main, progress, skips_bad_orders=skip_bad_orders)
    outcome = importer.interpret(replace(importer.remembered(), files=tuple(others)))
    if (book := outcome.book) is None:
        raise outcome.busy or InputError(outcome.faults, outcome.tables)
    try:
        importer.remember(outcome.answers)
    except OSError as error:
        text = f"It could not be remembered that these files go together ({error}). To reload, open them all again."
        return replace(book, warnings=ranked((Finding(text, risk=Risk.HIGH), *book.warnings)))
    return book
