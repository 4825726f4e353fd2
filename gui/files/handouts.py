"""Files that are only handed out, such as run lists and the dates for sales."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gui.files.saving import free_path
from gui.frame.shell import Shell
from gui.widgets import dialogs
from io_excel.export import ExportError, TargetBusyError
from io_excel.export.atomic import DiskFullError, replacing
from io_excel.export.sheet import Sheet

_RETRY, _OTHER_NAME = "Retry", "Save as…"


class Handout(NamedTuple):
    what: str
    kind: str
    """Of file, in the file dialog's words."""
    content: Callable[[], bytes]
    saved: Callable[[Path], object] | None = None
    """Called once the file is whole, if the same work is still open. It may replace the notice "export"."""


def save_beside(window: Shell, suffix: str, handout: Handout) -> None:
    save_handout(window, free_path(window, f" {handout.what}", suffix), handout)


def save_handout(window: Shell, suggestion: Path, handout: Handout) -> None:
    """Asks where, and never writes over the files that are open."""
    if path := dialogs.choose_target(window, f"Save the {handout.what}", suggestion, handout.kind):
        _write(window, path, handout)


def _write(window: Shell, path: Path, handout: Handout) -> None:
    document, opening = window.document, window.document.openings
    protected = [source for each in document.scenarios for source in each.book.sources]
    protected += filter(None, [document.path])

    def write(_: object = None) -> None:
        content = handout.content()
        with replacing(path, protected) as file:
            file.write(content)

    def done(_: object = None) -> None:
        choices = {"Open": partial(dialogs.open_outside, path)}
        window.notices.post("export", f"Saved the {handout.what} as {path}.", choices)
        if handout.saved and opening == document.openings:
            handout.saved(path)

    def failed(error: ExportError) -> None:
        choices = (_RETRY, _OTHER_NAME) if isinstance(error, TargetBusyError | DiskFullError) else (_OTHER_NAME,)
        choice = dialogs.ask(window, f"The {handout.what} could not be saved.", str(error), *choices)
        if choice == _RETRY:
            _write(window, path, handout)
        elif choice:
            save_handout(window, path, handout)

    if path.suffix.lower() != ".pdf":
        window.tasks.start(f"Saving {path.name}…", write, done, failed, expected=ExportError, writes=True)
        return
    # Pages are painted, which is for the window's own thread.
    try:
        write()
    except ExportError as error:
        failed(error)
    else:
        done()


def workbook_of(sheet: Callable[[], Sheet]) -> bytes:
    from io_excel.export.workbook import workbook_bytes

    return workbook_bytes([sheet()])
