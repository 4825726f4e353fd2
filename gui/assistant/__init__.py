"""The import assistant, for files that cannot be read without the planner's answers."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from io_excel.book import Book, InputError


def can_help(error: InputError) -> bool:
    return False


def run_assistant(parent: QWidget | None, path: Path, error: InputError | None) -> Book | None:
    return None
