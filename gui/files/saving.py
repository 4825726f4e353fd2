"""Save and Save as, and reading saved scenarios when a workbook opens."""

from collections.abc import Callable
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths

import resources
from gui.data.view import DataView
from gui.frame.shell import Shell
from gui.widgets import dialogs
from io_excel.book import Book
from io_excel.export import ExportError, TargetBusyError
from io_excel.export.atomic import DiskFullError
from io_excel.saved.saving import ChangedError, NotOursError, Opened, read_work, save_work
from io_excel.saved.seal import intact_seal
from io_excel.saved.work import Scenario, Work
from io_excel.stored_files import SourceBusyError
from lotline.sources import with_sources

Then = Callable[[], object] | None
_OTHER_NAME, _RETRY, _REPLACE = "Choose another name", "Retry", "Replace"


class Saving(QObject):
    def __init__(self, window: Shell, data: DataView) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._data = data
        self.seal: str | None = None
        """That of the document's file when it was opened or saved; None if Save may not replace it."""
        self._read: dict[Path, Opened] = {}
        self._busy = False
        self._waiting: list[Then] = []
        self._document.opened.connect(self._on_opened)

    def save(self, then: Then = None) -> None:
        if self._busy:
            self._waiting.append(then)
        elif self._document.path and self.seal:
            self._write(self._document.path, self.seal, then)
        else:
            self.save_as(then)

    def save_as(self, then: Then = None) -> None:
        if path := dialogs.choose_target(self._window, "Save data, plan and scenarios", self._suggestion()):
            self._write(path, self.seal if path == self._document.path else None, then)

    def _suggestion(self) -> Path:
        path = self._document.path or Path.home() / "Plan"
        try:
            unchanged = self.seal and intact_seal(path) == self.seal
        except SourceBusyError:
            unchanged = True
        if unchanged:
            return path
        return free_path(self._window, " work", ".xlsx")

    def _write(self, path: Path, seal: str | None, then: Then, over_changes: bool = False) -> None:
        self._data.finish_typing()
        work, opening = self._document.work, self._document.openings

        def done(new_seal: str | None) -> None:
            self._busy = False
            self._window.file_written.emit(path)
            faulty = " The edits with faults are kept, but its sheets show the data before them."
            self._window.say(f"Saved {path.name}." + (faulty if any(one.draft for one in work.scenarios) else ""))
            if opening != self._document.openings:
                return
            self._document.path, self.seal = path, new_seal
            waiting, self._waiting = [then, *self._waiting], []
            if self._document.work._replace(current=work.current) == work:
                self._document.mark_saved()
                self._document.changed.emit()
                for continuation in filter(None, waiting):
                    continuation()
            elif len(waiting) > 1 or then:
                # It was changed while it was being written, and more is waiting on a saved state.
                self.save(next(filter(None, waiting), None))

        def failed(error: Exception) -> None:
            self._busy, self._waiting = False, []
            if not isinstance(error, ExportError):
                raise error
            may_pass = isinstance(error, TargetBusyError | DiskFullError)
            choices: tuple[str, ...] = (_RETRY, _OTHER_NAME) if may_pass else (_OTHER_NAME,)
            choices += (_REPLACE,) if isinstance(error, ChangedError) else ()
            headline = "Save under a new name?" if isinstance(error, NotOursError) else "The work was not saved."
            choice = dialogs.ask(self._window, headline, str(error), *choices)
            if choice in (_RETRY, _REPLACE):
                self._write(path, seal, then, over_changes or choice == _REPLACE)
            elif choice:
                self.save_as(then)

        self._busy = True
        self._window.tasks.start(
            f"Saving {path.name}…",
            lambda _: save_work(path, work, seal, over_changes=over_changes),
            done,
            failed,
            writes=True,
        )

    def read_scenarios(self, path: Path, book: Book) -> Work:
        """Runs on the worker that reads the file."""
        opened = self._read[path] = read_work(path, book)
        return opened.work or Work((with_sources(Scenario.from_book(book)),))

    def _on_opened(self) -> None:
        opened = self._read.get(self._document.path) if self._document.path else None
        self._read, self._waiting, self.seal = {}, [], opened.seal if opened else None
        self._window.notices.clear("saved work")
        if opened and opened.warning:
            self._window.notices.post("saved work", opened.warning, kind="warning")


def free_path(window: Shell, ending: str, suffix: str) -> Path:
    """A name after the open file's that no file has yet, beside it unless it is one of the shipped examples."""
    path = window.document.path or Path.home() / "Plan"
    shipped = any(example.path.parent == path.parent for example in resources.examples())
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folder = (Path(documents) if Path(documents).is_dir() else Path.home()) if shipped else path.parent
    stem = path.stem.removesuffix(ending) + ending
    names = (f"{stem}{f' {number}' if number > 1 else ''}{suffix}" for number in count(1))
    return next(folder / name for name in names if not (folder / name).exists())
