"""Opening and reloading workbooks, and asking before work is thrown away."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QFileDialog

import resources
from gui import assistant
from gui.data.refused import RefusedPage
from gui.data.view import DataView
from gui.files.saving import Saving
from gui.files.watcher import SourceWatcher
from gui.frame.shell import Shell
from gui.solve.solving import Solving
from gui.widgets.dialogs import ask, choose_target, open_outside, tell
from gui.workers import Worker
from io_excel import Book, InputError, read_book, write_template
from io_excel.building.bad_orders import LEFT_OUT, bad_orders
from io_excel.export import ExportError
from io_excel.reading.answers import Answers
from io_excel.saved.work import Scenario, Work
from io_excel.stored_files import SourceBusyError
from lotline import formats
from lotline.reloading import AsRead, losses_to_saved, reloaded
from lotline.several_files import main_first, read_together

_KINDS = "Workbooks and tables (*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt *.htm* *.mht* *.xml);;All files (*)"
_KEEP_BOTH, _DROP = "Reload as a new scenario", "Reload and drop them"


class _Refused(NamedTuple):
    path: Path
    again: bool
    others: Sequence[Path]
    """The files that it was opened with, which are not remembered yet."""


class Files(QObject):
    reloaded = Signal(Scenario, Scenario)
    """As it was, and as it is."""

    def __init__(self, window: Shell, data: DataView, solving: Solving, saving: Saving) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._data, self._solving, self._saving = data, solving, saving
        self.refused_page = RefusedPage(window, self.reload, self.review_import, self._skip_bad_orders)
        self._loading: Worker | None = None
        self._refused: _Refused | None = None
        self._given_up: tuple[Scenario, ...] = ()
        """The work that the planner last agreed to leave."""
        self._watcher = SourceWatcher(self)
        self._watcher.changed.connect(self._offer_reload)
        window.file_written.connect(self._on_written)
        self._document.opened.connect(self._on_opened)

    @property
    def source(self) -> Path | None:
        scenario = self._document.current
        return scenario.book.sources[0] if scenario and scenario.book.sources else self._document.path

    def choose_file(self) -> None:
        title = "Open a workbook, or several files together"
        names, _ = QFileDialog.getOpenFileNames(self._window, title, str(self._window.settings.folder), _KINDS)
        if names:
            self.open(*map(Path, names))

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
            self.open(path)
            self._window.notices.post("template", text, {"Open in Excel": partial(open_outside, path)})

        def failed(error: ExportError) -> None:
            tell(self._window, "The workbook was not written.", str(error))

        self._window.tasks.start(
            f"Writing {path.name}…", lambda _: write_template(path), written, failed, expected=ExportError, writes=True
        )

    def open(self, path: Path, *others: Path) -> None:
        """Several files open as one piece of work."""
        paths = list(dict.fromkeys(Path(each).absolute() for each in (path, *others)))

        def leave() -> None:
            self._given_up = self._document.scenarios
            if paths[1:]:
                self._load_together(paths)
            else:
                self._load(paths[0], again=False)

        self.confirm_discard(leave)

    def reload(self) -> None:
        """Takes the data anew and keeps the plan, as one step that can be undone. Asks if typed work would go."""
        if self._refused and self.refused_page.isVisible():
            self._load_refused(self._refused)
        elif self.source:
            self._load(self.source, again=True)

    def review_import(self, error: InputError | None = None) -> None:
        path, again, others = self._refused if error and self._refused else (self.source, True, ())
        start = (lambda remembered: replace(remembered, files=tuple(others))) if others else None
        if path and (book := assistant.run_assistant(self._window, path, error, start)):
            self._load(path, again=again, book=book)

    def assist(self, path: Path, error: InputError, answers: Answers) -> None:
        """For answers that raise questions of their own."""
        if book := assistant.run_assistant(self._window, path, error, lambda _: answers):
            self.take(path, book)

    def take(self, path: Path, book: Book) -> None:
        """As Reload, with a book that is already read."""
        self._load(path, again=True, book=book)

    def _skip_bad_orders(self) -> None:
        if self._refused:
            self._load_refused(self._refused, skipping=True)

    def _load_refused(self, refused: _Refused, skipping: bool = False) -> None:
        self._load(refused.path, again=refused.again, others=refused.others, skipping=skipping)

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
        self._when_settled(partial(self._offer_to_save, then))

    def _when_settled(self, then: Callable[[], None]) -> None:
        """Once what is being typed is in the document, and no solve runs."""
        self._data.finish_typing()
        if not self._solving.running:
            self._data.editor.when_applied(then)
        elif ask(self._window, "A solve is running. Stop it?", "The best plan so far is kept.", "Stop solving"):
            self._solving.stop(lambda: self._when_settled(then))

    def _offer_to_save(self, then: Callable[[], None]) -> None:
        if not self._document.modified:
            then()
            return
        steps = [f"•  {step}" for step in self._document.unsaved]
        detail = "\n".join(["Unless you do, these are lost:" if steps else "Unless you do, it is lost.", *steps])
        choice = ask(self._window, "Save your work first?", detail, "Save", "Discard")
        if choice == "Discard":
            then()
        elif choice:
            self._saving.save(then)

    def _load_together(self, paths: Sequence[Path]) -> None:
        def done(ordered: list[Path]) -> None:
            self._load(ordered[0], again=False, others=ordered[1:])

        def failed(error: InputError) -> None:
            if not isinstance(error, SourceBusyError):
                tell(self._window, "The files were not opened.", str(error))
            elif ask(self._window, "The files were not opened.", str(error), "Retry"):
                self._load_together(paths)

        self._stop_loading()
        label = f"Reading {formats.count(len(paths), 'file')}…"
        self._loading = self._window.tasks.start(label, lambda _: main_first(paths), done, failed, expected=InputError)

    def _stop_loading(self) -> None:
        if self._loading and self._loading in self._window.tasks.running:
            self._window.tasks.cancel(self._loading)

    def _load(
        self, path: Path, *, again: bool, book: Book | None = None, skipping: bool = False, others: Sequence[Path] = ()
    ) -> None:
        window, document = self._window, self._document

        def job(worker: Worker) -> tuple[Work, AsRead]:
            def on_progress(share: float, text: str) -> None:
                worker.report((share, text))

            if others:
                read = read_together(path, others, on_progress, skipping)
            else:
                read = book or read_book(path, on_progress=on_progress, skip_bad_orders=skipping)
            work = self._saving.read_scenarios(path, read)
            current = work.scenarios[work.current]
            # Saved work brings a book of its own, in which nothing tells what was typed.
            return work, AsRead(read.tables if current.book.tables is read.tables else None, current.plan)

        def done(read: tuple[Work, AsRead]) -> None:
            self._refused = None
            self._data.finish_typing()
            if again and document.current:
                self._when_settled(partial(self._take, path, *read))
            elif document.solving or document.scenarios is not self._given_up:
                self.confirm_discard(partial(self._show, path, *read))
            else:
                self._show(path, *read)

        self._stop_loading()
        for key in ("source", "template", "skipped"):
            window.notices.clear(key)
        self._loading = window.tasks.start(
            f"Reading {path.name}…",
            job,
            done,
            partial(self._refuse, _Refused(path, again, others)),
            lambda progress: window.status.show_progress(*progress),
            InputError,
        )

    def _show(self, path: Path, work: Work, as_read: AsRead) -> None:
        if path not in {example.path for example in resources.examples()}:
            self._window.settings.add_recent(path)
        self._document.open(path, work, as_read=as_read)
        self._list_skipped(work.scenarios[work.current].book)
        book = work.scenarios[work.current].book
        problem, more = book.problem, 0 if path.is_dir() else len(book.sources) - 1
        name = f"{path.name} with {formats.count(more, 'more file')}" if more > 0 else path.name
        sizes = {"product": problem.products, "line": problem.lines, "period": problem.periods}
        self._window.say(f"Opened {name}: {', '.join(formats.count(len(many), n) for n, many in sizes.items())}.")

    def _take(self, path: Path, work: Work, as_read: AsRead) -> None:
        document = self._document
        if document.solving:
            # Another job, such as Fix quantities, is about to change the plan.
            again = partial(QTimer.singleShot, 0, self, partial(self._take, path, work, as_read))
            document.solving_changed.connect(lambda _: again(), Qt.ConnectionType.SingleShotConnection)
        elif len(work.scenarios) == 1:
            self._take_data(path, work.scenarios[0], as_read)
        else:
            saved = {scenario.name: scenario for scenario in work.scenarios}
            losses = [
                loss
                for own in document.scenarios
                for loss in losses_to_saved(own, document.as_read[own], saved.get(own.name))
            ]
            if not losses or self._ask_about(path, losses, _DROP):
                self._show(path, work, as_read)

    def _take_data(self, path: Path, fresh: Scenario, as_read: AsRead) -> None:
        document, label = self._document, f"Reload {path.name}"
        current = document.scenarios[document.index]
        scenario, notes, losses = reloaded(current, document.as_read[current], fresh)
        choice = self._ask_about(path, losses, _KEEP_BOTH, _DROP) if losses else _DROP
        if choice is None:
            return
        if choice == _KEEP_BOTH:
            document.add_scenario(label, replace(scenario, name="Reloaded"))
            outcome = f"Your changes are kept in {current.name}."
        else:
            unchanged = not document.modified and scenario.plan == fresh.plan and path == document.path
            document.replace_current(label, scenario)
            if unchanged:
                document.mark_saved()
            outcome = "Undo brings back the data as it was."
        scenario = document.scenarios[document.index]
        document.as_read[scenario] = as_read
        self._watcher.watch(fresh.book.sources)
        self._data.editor.post_notes(notes)
        self._list_skipped(fresh.book)
        self.reloaded.emit(current, scenario)
        self._window.show_page()
        self._window.say(f"Reloaded {path.name}. {outcome}")

    def _ask_about(self, path: Path, losses: list[str], *choices: str) -> str | None:
        document = self._document
        known = document.as_read[document.scenarios[document.index]].tables is not None
        doubt = "These differ from the file, and may have been typed here:"
        detail = "\n".join(["The file does not have these:" if known else doubt, *(f"•  {loss}" for loss in losses)])
        choice = ask(self._window, f"Reloading {path.name} would drop your changes.", detail, *choices, risky=True)
        if choice is None:
            self._window.show_page()
            self._window.say(f"{path.name} was not reloaded. Your changes stay.")
        return choice

    def _refuse(self, refused: _Refused, error: InputError) -> None:
        path = refused.path
        if isinstance(error, SourceBusyError):
            if ask(self._window, f"{path.name} was not opened.", str(error), "Retry"):
                self._load_refused(refused)
            return
        can_help = assistant.can_help(error)
        if len(error.faults) == 1 and not error.tables and not can_help:
            tell(self._window, error.faults[0].message)
            return
        self._refused = refused
        open_now = self._document.current.book.sources if self._document.current else ()
        self._watcher.watch([path, *refused.others, *open_now])
        self.refused_page.show_error(path, error, can_help)
        # Where only some orders are at fault, leaving them out is the likelier way on.
        if can_help and not all(bad_orders([fault]) for fault in error.faults):
            self.review_import(error)

    def _on_opened(self) -> None:
        scenario = self._document.current
        self._window.notices.clear("source")
        self._watcher.watch(scenario.book.sources if scenario else ())

    def _offer_reload(self, path: Path) -> None:
        reload: Callable[[], None] = partial(self._load, self.source or path, again=True)
        if self._refused and path in (self._refused.path, *self._refused.others):
            reload = partial(self._load_refused, self._refused)
        self._window.notices.post("source", f"{path.name} has changed on disk.", {"Reload": reload})
