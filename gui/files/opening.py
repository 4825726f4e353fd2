"""Opening and reloading workbooks, and asking before work is thrown away."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog

import resources
from gui import assistant
from gui.data.refused import RefusedPage
from gui.data.view import DataView
from gui.dialogs import ask, choose_target, tell
from gui.files.saving import Saving
from gui.files.watcher import SourceWatcher
from gui.shell import Shell
from gui.solving import Solving
from gui.workers import Worker
from io_excel import Book, InputError, read_book, write_template
from io_excel.building.bad_orders import LEFT_OUT, bad_orders
from io_excel.export import ExportError
from io_excel.saved.work import Scenario, Work
from io_excel.stored_files import SourceBusyError
from lotline import formats
from lotline.scenarios import carried_scenario
from solver import Plan

_KINDS = "Workbooks and tables (*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt *.htm* *.mht* *.xml);;All files (*)"


class Files(QObject):
    reloaded = Signal(Scenario, Scenario)
    """As it was, and as it is."""

    def __init__(self, window: Shell, data: DataView, solving: Solving, saving: Saving) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._data, self._solving, self._saving = data, solving, saving
        self.refused_page = RefusedPage(window, self.reload, self.review_import, self._skip_bad_orders)
        self._loading: Worker | None = None
        self._refused: tuple[Path, bool] | None = None
        self._stored_plan: Plan | None = None
        self._watcher = SourceWatcher(self)
        self._watcher.changed.connect(self._offer_reload)
        window.file_written.connect(self._on_written)
        self._document.opened.connect(self._on_opened)

    @property
    def source(self) -> Path | None:
        scenario = self._document.current
        return scenario.book.sources[0] if scenario and scenario.book.sources else self._document.path

    def choose_file(self) -> None:
        name, _ = QFileDialog.getOpenFileName(
            self._window, "Open a workbook", str(self._window.settings.folder), _KINDS
        )
        if name:
            self.open(Path(name))

    def choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(
            self._window, "Open a folder of CSV files", str(self._window.settings.folder)
        ):
            self.open(Path(name))

    def new_from_template(self) -> None:
        path = choose_target(self._window, "New workbook", self._window.settings.folder / "My plant.xlsx")
        if path is None:
            return
        if self.source and path.absolute() == self.source.absolute():
            tell(self._window, f"{path.name} is the workbook that is open.", "Choose another name.")
            return

        def written(_: object) -> None:
            text = f"{path.name} is a small worked example. Replace its data with yours, here or in Excel."
            show = partial(QDesktopServices.openUrl, QUrl.fromLocalFile(str(path)))
            self.open(path)
            self._window.notices.post("template", text, {"Open in Excel": show})

        def failed(error: ExportError) -> None:
            tell(self._window, "The workbook was not written.", str(error))

        self._window.tasks.start(
            f"Writing {path.name}…", lambda worker: write_template(path), written, failed, expected=ExportError
        )

    def open(self, path: Path) -> None:
        self.confirm_discard(lambda: self._load(Path(path).absolute(), again=False))

    def reload(self) -> None:
        """Takes the data anew and keeps the plan, as one step that can be undone."""
        if self._refused and self.refused_page.isVisible():
            self._load(self._refused[0], again=self._refused[1])
        elif self.source:
            self._load(self.source, again=True)

    def review_import(self, error: InputError | None = None) -> None:
        path, again = self._refused if error and self._refused else (self.source, True)
        if path and (book := assistant.run_assistant(self._window, path, error)):
            self._load(path, again=again, book=book)

    def _skip_bad_orders(self) -> None:
        if self._refused:
            self._load(self._refused[0], again=self._refused[1], skipping=True)

    def _list_skipped(self, book: Book) -> None:
        if skipped := [warning.message for warning in book.warnings if LEFT_OUT in warning.message]:
            headline = (
                f"{formats.count(len(skipped), 'order row')} {'are' if skipped[1:] else 'is'} left out of the plan."
            )
            listing = partial(tell, self._window, headline, "\n".join(skipped))
            self._window.notices.post(
                "skipped", f"{headline} Each is among the warnings under Data.", {"List them": listing}, "warning"
            )

    def _on_written(self, path: Path) -> None:
        self._watcher.accept(path)
        self._window.settings.add_recent(path.absolute())

    def confirm_discard(self, then: Callable[[], None]) -> None:
        document, solving = self._document, self._solving
        self._data.finish_typing()
        if solving.running:
            detail = "You can then save the best plan so far."
            if ask(self._window, "A solve is running. Stop it?", detail, "Stop solving"):
                solving.stop(lambda: self.confirm_discard(then))
            return
        if not document.modified:
            then()
            return
        detail = "What you have solved or changed is lost unless you do."
        choice = ask(self._window, "Save your work first?", detail, "Save", "Discard")
        if choice == "Discard":
            then()
        elif choice:
            self._saving.save(then)

    def _load(self, path: Path, *, again: bool, book: Book | None = None, skipping: bool = False) -> None:
        window, before = self._window, self._document.scenarios

        def job(worker: Worker) -> Work:
            def on_progress(share: float, text: str) -> None:
                if worker.stop.is_set():
                    raise _AbandonedError
                worker.report((share, text))

            return self._saving.read_scenarios(
                path, book or read_book(path, on_progress=on_progress, skip_bad_orders=skipping)
            )

        def done(work: Work) -> None:
            self._refused = None
            if again and len(work.scenarios) == 1 and self._document.current and not self._document.solving:
                self._take_data(path, work.scenarios[0])
            elif again or self._document.solving or self._document.scenarios is not before:
                self.confirm_discard(lambda: self._show(path, work))
            else:
                self._show(path, work)
            self._list_skipped(work.scenarios[work.current].book)

        if self._loading and self._loading in window.tasks.running:
            window.tasks.cancel(self._loading)
        for key in ("source", "template", "skipped"):
            window.notices.clear(key)
        self._loading = window.tasks.start(
            f"Reading {path.name}…",
            job,
            done,
            partial(self._refuse, path, again),
            lambda progress: window.status.show_progress(*progress),
            InputError,
        )

    def _show(self, path: Path, work: Work) -> None:
        if path not in {example.path for example in resources.examples()}:
            self._window.settings.add_recent(path)
        self._document.open(path, work)
        problem = work.scenarios[work.current].book.problem
        sizes = {"product": problem.products, "line": problem.lines, "period": problem.periods}
        self._window.say(f"Opened {path.name}: {', '.join(formats.count(len(many), n) for n, many in sizes.items())}.")

    def _take_data(self, path: Path, fresh: Scenario) -> None:
        current = self._document.scenarios[self._document.index]
        # A plan in the file counts only if it was changed there, as by locking rows in Excel.
        notes: tuple[str, ...] = ()
        if fresh.plan is not None and fresh.plan != self._stored_plan:
            scenario = Scenario(current.name, fresh.book, fresh.evaluation)
        else:
            scenario, notes = carried_scenario(current, fresh.book)
        unchanged = not self._document.modified and scenario.plan == fresh.plan
        self._stored_plan = fresh.plan
        self._document.replace_current(f"Reload {path.name}", scenario)
        if unchanged:
            self._document.mark_saved()
        self._watcher.watch(fresh.book.sources)
        self._data.editor.post_notes(notes)
        self.reloaded.emit(current, scenario)
        self._window.show_page()
        self._window.say(f"Reloaded {path.name}. Undo brings back the data as it was.")

    def _refuse(self, path: Path, again: bool, error: InputError) -> None:
        if isinstance(error, SourceBusyError):
            if ask(self._window, f"{path.name} was not opened.", str(error), "Retry"):
                self._load(path, again=again)
            return
        can_help = assistant.can_help(error)
        if len(error.faults) == 1 and not error.tables and not can_help:
            tell(self._window, error.faults[0].message)
            return
        self._refused = path, again
        self._watcher.watch([path, *(self._document.current.book.sources if self._document.current else ())])
        self.refused_page.show_error(path, error, can_help)
        # Where only some orders are at fault, leaving them out is the likelier way on.
        if can_help and not all(bad_orders([fault]) for fault in error.faults):
            self.review_import(error)

    def _on_opened(self) -> None:
        scenario = self._document.current
        self._stored_plan = scenario.book.plan if scenario else None
        self._watcher.watch(scenario.book.sources if scenario else ())

    def _offer_reload(self, path: Path) -> None:
        target = self._refused if self._refused and self._refused[0] == path else (self.source or path, True)
        reload = partial(self._load, target[0], again=target[1])
        self._window.notices.post("source", f"{path.name} has changed on disk.", {"Reload": reload})


class _AbandonedError(Exception):
    """Ends a read that nobody is waiting for."""
