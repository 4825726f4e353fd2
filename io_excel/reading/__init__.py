"""Reads a planner's file, as they keep it, into a Book."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from io_excel.book import Book, InputError
from io_excel.reading.answers import Answers
from io_excel.reading.grid import Progress


@contextmanager
def collector_paused() -> Iterator[None]:
    """A long list is millions of small objects, which the collector would walk again and again."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@collector_paused()
def read_book(
    path: Path | str,
    *,
    answers: Answers | None = None,
    on_progress: Progress | None = None,
    skip_bad_orders: bool = False,
) -> Book:
    """Reads a workbook, a CSV file or a folder of them. Raises InputError with every fault.

    With no `answers`, those remembered for files of this layout apply. `on_progress` gets a fraction and a few words,
    and may raise to cancel. With `skip_bad_orders`, an order at fault is left out, with a warning.
    """
    from io_excel.reading.importer import Importer

    importer = Importer(Path(path), on_progress, skips_bad_orders=skip_bad_orders)
    outcome = importer.interpret(importer.remembered() if answers is None else answers)
    if outcome.book is None:
        raise outcome.busy or InputError(outcome.faults, outcome.tables)
    return outcome.book
