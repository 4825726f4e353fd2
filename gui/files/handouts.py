"""Files that are only handed out, such as run lists and the dates for sales."""

from collections.abc import Callable
from functools import partial

from gui.files.saving import free_path
from gui.frame.shell import Shell
from gui.widgets import dialogs
from io_excel.export import ExportError
from io_excel.export.atomic import replacing
from io_excel.export.sheet import Sheet


def save_beside(window: Shell, what: str, suffix: str, kind: str, content: Callable[[], bytes]) -> None:
    """Asks where, and never writes over the files that are open. A workbook is made on a worker."""
    document = window.document
    path = dialogs.choose_target(window, f"Save the {what}", free_path(window, f" {what}", suffix), kind)
    if path is None or document.current is None:
        return
    protected = [*document.current.book.sources, *filter(None, [document.path])]

    def write(_: object = None) -> None:
        with replacing(path, protected) as file:
            file.write(content())

    def done(_: object = None) -> None:
        window.notices.post("export", f"The {what} are saved as {path}.", {"Open": partial(dialogs.open_outside, path)})

    def failed(error: ExportError) -> None:
        dialogs.tell(window, f"The {what} were not saved.", str(error))

    if suffix == ".xlsx":
        window.tasks.start(f"Saving {path.name}…", write, done, failed, expected=ExportError, writes=True)
        return
    try:
        write()
    except ExportError as error:
        failed(error)
    else:
        done()


def workbook_of(sheet: Callable[[], Sheet]) -> bytes:
    from io_excel.export.workbook import workbook_bytes

    return workbook_bytes([sheet()])
