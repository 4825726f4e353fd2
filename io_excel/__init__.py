"""Workbook to Problem and Plan, and Plan to workbook. Knows no Qt."""

from io_excel.book import Book, Finding, InputError, Table
from io_excel.building import build_book
from io_excel.export import write_plan
from io_excel.reading import read_book
from io_excel.template import write_template

__all__ = ["Book", "Finding", "InputError", "Table", "build_book", "read_book", "write_plan", "write_template"]
