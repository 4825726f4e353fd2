"""Saved work: an export of the current scenario, with every scenario packed into one hidden sheet."""

import base64
from dataclasses import replace
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from io_excel.book import Book, format_of
from io_excel.export import ExportError, TargetBusyError, plan_sheets, sealed_workbook
from io_excel.export.atomic import replacing
from io_excel.export.inputs import input_sheets
from io_excel.export.sheet import Sheet
from io_excel.findings import refusal
from io_excel.limits import MAX_ROWS
from io_excel.saved.origin import moved_with
from io_excel.saved.seal import BAD_ZIP, seal_of
from io_excel.saved.work import DamagedWorkError, Scenario, Work, pack, unpack
from io_excel.stored_files import SourceBusyError, read_shared
from io_excel.unread_data import with_unread
from solver.reporting.run_ids import identified

WORK_SHEET = "Lotline work"
_HEADING = "Lotline keeps this workbook's scenarios here. Do not change this sheet."
_CELL_LENGTH = 30_000


class NotOursError(ExportError):
    """The target is a file that Lotline did not write, or that has changed since."""


class ChangedError(NotOursError):
    """Lotline wrote the target, so the user may choose to replace it."""


class Opened(NamedTuple):
    work: Work | None
    """None where the workbook holds no saved scenarios."""
    seal: str | None
    warning: str = ""


def save_work(path: Path, work: Work, expected_seal: str | None = None, *, over_changes: bool = False) -> str | None:
    """Returns the new file's seal. Raises `ExportError`, leaving any file at `path` whole.

    A file there is replaced only if Lotline wrote it. Unless `over_changes`, its seal must also be intact and, where
    one is given, be `expected_seal`.
    """
    content = work_bytes(work, path)
    with replacing(path) as file:
        file.write(content)
        # As late as possible, because building the workbook can take seconds.
        _check_ours(path, expected_seal, over_changes)
    return seal_of(content).intact


def work_bytes(work: Work, path: Path) -> bytes:
    """The workbook that is to be written to `path`. Raises `ExportError`."""
    current = work.scenarios[work.current]
    book, evaluation, result = current.book, current.evaluation, current.result
    text = base64.b64encode(pack(work, path)).decode()
    cells = [[text[start : start + _CELL_LENGTH]] for start in range(0, len(text), _CELL_LENGTH)]
    sheets = plan_sheets(book, evaluation, result, current.log) if evaluation else list(input_sheets(book))
    sheets.append(Sheet(name=WORK_SHEET, rows=[[_HEADING], *cells], hidden=True))
    last_id = identified(evaluation, work.last_id).plan.ids.last if evaluation else work.last_id
    return sealed_workbook(sheets, format_of(book, evaluation), last_id)


def _check_ours(path: Path, expected_seal: str | None, over_changes: bool) -> None:
    try:
        seal = seal_of(read_shared(path))
    except FileNotFoundError:
        return
    except SourceBusyError as error:
        raise TargetBusyError(str(error)) from error
    # Some programs drop the seal when they save.
    if seal.stated is None and expected_seal is None:
        raise NotOursError(f"{path.name} was written by another program, so it is left as it is.")
    if not over_changes and (seal.intact is None or expected_seal not in (None, seal.intact)):
        since = "it was opened or saved here" if expected_seal else "Lotline wrote it"
        raise ChangedError(f"{path.name} has changed since {since}. Replacing it loses those changes.")


def read_work(path: Path, book: Book) -> Opened:
    """The scenarios saved with `book`. If the file was changed in Excel, its sheets are the current scenario.

    Raises `InputError`, which may be `SourceBusyError`.
    """
    try:
        workbook = b"" if path.is_dir() else read_shared(path)
    except OSError as error:
        raise refusal(f"{path} cannot be opened: {error.strerror or error}. Open it again.") from error
    seal = seal_of(workbook).intact
    try:
        content = _packed_work(workbook)
        if content is None:
            return Opened(None, seal)
        work = unpack(content, book.sources)
    except DamagedWorkError:
        warning = f"The saved scenarios in {path.name} are damaged, so only the data and plan on its sheets are open."
        return Opened(None, None, warning)
    scenarios = [replace(each, origin=moved_with(each.origin, path)) for each in work.scenarios]
    kept = scenarios[work.current]
    # The sheets are clean, whatever the files that they were made from left unread.
    book = with_unread(
        replace(book, reading=None), (*book.unread, *(each for each in kept.book.unread if each.file != path))
    )
    same_data = kept.book.problem == book.problem
    if seal is None:
        # A bound speaks of the data, whatever else has happened to the file.
        fresh = Scenario.from_book(book, kept.name)
        # What was changed in Excel is the planner's, like anything typed in the window.
        fresh = replace(kept, book=book, evaluation=fresh.evaluation, result=None, draft=None)
        scenarios[work.current] = replace(fresh, result=kept.result, draft=kept.draft) if same_data else fresh
    elif same_data:
        # The same data, but this book knows the cell that each value came from.
        scenarios[work.current] = _on_sheets(kept, replace(book, plan=kept.plan))
    return Opened(work._replace(scenarios=tuple(map(_guarding_sources, scenarios))), seal)


def _guarding_sources(scenario: Scenario) -> Scenario:
    """Nothing is written over a book's sources."""
    paths = dict.fromkeys((*scenario.book.sources, *(each.path for each in scenario.origin.sources)))
    return replace(scenario, book=replace(scenario.book, sources=tuple(paths)))


def _on_sheets(kept: Scenario, book: Book) -> Scenario:
    """An edited table stays as it was typed, since its sheet may spell the same thing another way."""
    edited = {edit.sheet for edit in kept.origin.edits}
    typed = {
        name: table for name, table in kept.book.tables.items() if name in edited and table != book.tables.get(name)
    }
    book = replace(book, tables={**book.tables, **typed})
    return replace(kept, book=book, origin=replace(kept.origin, since=kept.draft.tables if kept.draft else book.tables))


def holds_work(file: Path | BytesIO) -> bool:
    try:
        with ZipFile(file) as archive:
            return WORK_SHEET.encode() in archive.read("xl/workbook.xml")
    except BAD_ZIP:
        return False


def _packed_work(workbook: bytes) -> bytes | None:
    if not holds_work(BytesIO(workbook)):
        return None
    import openpyxl

    try:
        sheets = openpyxl.load_workbook(BytesIO(workbook), read_only=True)
        if WORK_SHEET not in sheets.sheetnames:
            return None
        sheet = sheets[WORK_SHEET]
        sheet.reset_dimensions()
        cells = [row[0] for row in islice(sheet.iter_rows(min_row=2, max_col=1, values_only=True), MAX_ROWS) if row]
        return base64.b64decode("".join(str(cell) for cell in cells if cell is not None).encode())
    except Exception as error:
        # openpyxl raises all manner of errors on a damaged file.
        raise DamagedWorkError(str(error)) from error
