"""Reads a workbook into a Book."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import openpyxl

from io_excel.book import INPUT_SHEETS, Book, Table
from io_excel.building import build_book
from io_excel.findings import refusal


def read_book(
    path: Path | str, *, answers: None = None, on_progress: Callable[[float, str], None] | None = None
) -> Book:
    """Raises InputError with every fault."""
    try:
        sheets = openpyxl.load_workbook(path, data_only=True).worksheets
    except Exception as error:
        raise refusal(f"{Path(path).name} cannot be read: {error}") from error
    tables = {}
    for sheet in sheets:
        headers, *rows = list(sheet.iter_rows(values_only=True)) or [()]
        tables[sheet.title] = Table(sheet.title, headers, tuple(rows))
    book = build_book({name: tables[name] for name in INPUT_SHEETS if name in tables}, (Path(path),))
    if "Schedule" in tables:
        from io_excel.stored_plan import read_plan

        book = replace(book, plan=read_plan(tables["Schedule"], tables.get("Stock"), book.problem))
    return book
