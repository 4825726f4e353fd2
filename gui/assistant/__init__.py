"""The import assistant, for files that cannot be read without the planner's answers."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from io_excel import Book, InputError

if TYPE_CHECKING:
    from gui.assistant.dialog import Start


__all__ = ["can_help", "run_assistant"]


def can_help(error: InputError) -> bool:
    return any(fault.askable for fault in error.faults)


def run_assistant(parent: QWidget | None, path: Path, error: InputError | None, start: "Start" = None) -> Book | None:
    """None if it was cancelled. `error` is shown until the file has been read again."""
    from gui.assistant.dialog import Assistant

    dialog = Assistant(parent, path, error, start)
    book = dialog.book if dialog.exec() else None
    dialog.deleteLater()
    return book
