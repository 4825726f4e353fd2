"""Saved work: an export of the current scenario, with every scenario packed into one hidden sheet."""

import base64
import binascii
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile

from io_excel.book import Book, format_for
from io_excel.export import ExportError, plan_sheets
from io_excel.export.atomic import replacing
from io_excel.export.inputs import input_sheets
from io_excel.export.sheet import Sheet
from io_excel.saved.seal import UNSEALED, intact_seal, sealed
from io_excel.saved.work import DamagedWorkError, Scenario, Work, pack, unpack

WORK_SHEET = "Lotline work"
_HEADING = "Lotline keeps this workbook's scenarios here. Do not change this sheet."
_CELL_LENGTH = 30_000


class NotOursError(ExportError):
    """The target is a file that Lotline did not write, or that has changed since."""


class Opened(NamedTuple):
    work: Work | None
    """None where the workbook holds no saved scenarios."""
    seal: str | None
    warning: str = ""


def save_work(path: Path, work: Work, expected_seal: str | None = None) -> str | None:
    """Returns the new file's seal. Raises `ExportError`, leaving any file at `path` whole.

    A file there is replaced only if its seal is intact and, where one is given, is `expected_seal`.
    """
    from io_excel.export.workbook import workbook_bytes

    current = work.scenarios[work.current]
    book, evaluation, result = current.book, current.evaluation, current.result
    text = base64.b64encode(pack(work)).decode()
    cells = [[text[start : start + _CELL_LENGTH]] for start in range(0, len(text), _CELL_LENGTH)]
    sheets = plan_sheets(book, evaluation, result) if evaluation else list(input_sheets(book))
    sheets.append(Sheet(name=WORK_SHEET, rows=[[_HEADING], *cells], hidden=True))
    content = sealed(workbook_bytes(sheets, UNSEALED, format_for(book.tables)))
    with replacing(path) as file:
        file.write(content)
        # As late as possible, because building the workbook can take seconds.
        _check_ours(path, expected_seal)
    return intact_seal(path)


def _check_ours(path: Path, expected_seal: str | None) -> None:
    if not path.exists():
        return
    seal = intact_seal(path)
    if expected_seal and seal != expected_seal:
        raise NotOursError(f"{path.name} has changed since it was opened or saved here, so it is left as it is.")
    if seal is None:
        raise NotOursError(f"{path.name} was written or changed by another program, so it is left as it is.")


def read_work(path: Path, book: Book) -> Opened:
    """The scenarios saved with `book`. If the file was changed in Excel, its sheets are the current scenario."""
    seal = intact_seal(path)
    try:
        content = _packed_work(path)
        if content is None:
            return Opened(None, seal)
        work = unpack(content, book.sources)
    except (DamagedWorkError, binascii.Error):
        warning = f"The saved scenarios in {path.name} are damaged, so only the data and plan on its sheets are open."
        return Opened(None, None, warning)
    scenarios = list(work.scenarios)
    kept = scenarios[work.current]
    if seal is None:
        scenarios[work.current] = Scenario.from_book(book, kept.name)
    elif kept.book.problem == book.problem:
        # The same data, but this book knows the cell that each value came from.
        scenarios[work.current] = replace(kept, book=replace(book, plan=kept.plan))
    return Opened(Work(tuple(scenarios), work.current), seal)


def _packed_work(path: Path) -> bytes | None:
    try:
        with ZipFile(path) as archive:
            if WORK_SHEET.encode() not in archive.read("xl/workbook.xml"):
                return None
    except (OSError, BadZipFile, KeyError):
        return None
    import openpyxl

    with path.open("rb") as file:
        workbook = openpyxl.load_workbook(file, read_only=True)
        if WORK_SHEET not in workbook.sheetnames:
            return None
        sheet = workbook[WORK_SHEET]
        sheet.reset_dimensions()
        cells = [row[0] for row in sheet.iter_rows(min_row=2, max_col=1, values_only=True) if row]
    return base64.b64decode("".join(str(cell) for cell in cells if cell is not None).encode())
