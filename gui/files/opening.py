"""Opening workbooks, and asking before work is thrown away."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QFileDialog

import resources
from gui import assistant
from gui.data.refused import RefusedPage
from gui.data.view import DataView
from gui.files.arrivals import Arrivals
from gui.files.reloading import Reloading
from gui.files.saving import Saving
from gui.frame.shell import Shell
from gui.solve.solving import Solving
from gui.widgets.dialogs import ask, choose_sources, choose_target, open_outside, tell
from gui.workers import Worker
from io_excel import Book, InputError, read_book, write_template
from io_excel.building.bad_orders import LEFT_OUT, bad_orders
from io_excel.export import ExportError
from io_excel.reading.answers import Answers
from io_excel.saved.saving import holds_work
from io_excel.saved.work import Scenario, Work
from io_excel.stored_files import SourceBusyError
from lotline import formats
from lotline.several_files import main_first, read_together
from lotline.sources.answers import answers_for, main_file

_ANEW, _SOURCES_ONLY = "Open it anew", "Reload only the sources"


class _Refused(NamedTuple):
    path: Path
    others: Sequence[Path]
    """The files that it was opened with, which are not remembered yet."""


class Files(QObject):
    reloaded = Signal(Scenario, Scenario)
    """As it was, and as it is."""
    exports_arrived = Signal(list)
    """The exports that are newer or new, once the notice of them is up. `arrivals.choices` are its buttons."""

    def __init__(self, window: Shell, data: DataView, solving: Solving, saving: Saving) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._data, self._solving, self._saving = data, solving, saving
        self._loading: Worker | None = None
        self._refused: _Refused | None = None
        self._given_up: tuple[Scenario, ...] = ()
        """The work that the planner last agreed to leave."""
        self._written = self._stamp()
        self.reloading = Reloading(window, data, self._when_settled)
        self.reloading.reloaded.connect(self.reloaded)
        self.reloading.reloaded.connect(lambda _, after: self._list_skipped(after.book))
        self.reloading.reloaded.connect(self._on_opened)
        self.reloading.assistant_wanted.connect(self.review_import)
        self.arrivals = Arrivals(window, data.sources, {"Reload": self.reloading.reload})
        self.arrivals.arrived.connect(self.exports_arrived)
        self.arrivals.other_changed.connect(self._offer_reload)
        window.file_written.connect(self._on_written)
        self._document.opened.connect(self._on_opened)

    @cached_property
    def refused_page(self) -> RefusedPage:
        page = RefusedPage(self._window, self.reload, self.review_import, self._skip_bad_orders)
        self._window.add_page(page)
        return page

    @property
    def source(self) -> Path | None:
        scenario = self._document.current
        return (main_file(scenario) if scenario else None) or self._document.path

    def show_sources(self) -> None:
        self._data.show_sources()

    def choose_file(self) -> None:
        title = "Open a workbook, or several files together"
        if paths := choose_sources(self._window, title, self._window.settings.folder):
            self.open(*paths)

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
                self._load(paths[0])

        self.confirm_discard(leave)

    def reload(self) -> None:
        """Takes what has changed in the sources, under the planner's edits. Saved work that has changed opens anew."""
        path = self._document.path
        if self._refused and self.refused_page.isVisible():
            self._load_refused(self._refused)
        elif path and self._has_changed_on_disk(path):
            detail = "Opening it anew puts its scenarios in the place of those in the window."
            choice = ask(self._window, f"{path.name} has changed on disk.", detail, _ANEW, _SOURCES_ONLY, risky=True)
            if choice == _ANEW:
                self.open(path)
            elif choice:
                self.reloading.reload()
        else:
            self.reloading.reload()

    def _stamp(self) -> tuple[int, int] | None:
        try:
            status = self._document.path.stat() if self._document.path else None
        except OSError:
            return None
        return (status.st_mtime_ns, status.st_size) if status else None

    def _has_changed_on_disk(self, path: Path) -> bool:
        sources = self._document.current.origin.sources if self._document.current else ()
        return self._stamp() not in (None, self._written) and all(each.path != path for each in sources)

    def review_import(self, error: InputError | None = None) -> None:
        scenario = self._document.current
        if error and self._refused:
            path, others = self._refused
            start = (lambda remembered: replace(remembered, files=tuple(others))) if others else None
            if book := assistant.run_assistant(self._window, path, error, start):
                self._load(path, book=book)
        elif scenario and (source := self.source):
            # A newer export may be just what needs the planner's answers.
            newer = [each for each in self.arrivals.exports if each.source and each.state != "missing"]
            path = next((each.path for each in newer if each.source and each.source.path == source), source)
            own = partial(answers_for, scenario, path, newer=[each.path for each in newer])
            if book := assistant.run_assistant(self._window, path, None, own):
                self.take(path, book)

    def assist(self, path: Path, error: InputError, answers: Answers) -> None:
        """For answers that raise questions of their own."""
        if book := assistant.run_assistant(self._window, path, error, lambda _: answers):
            self.take(path, book)

    def take(self, path: Path, book: Book) -> None:
        """As Reload, with a book that is already read."""
        if holds_work(path):
            self.reloading.take_own_sheets(book)
        else:
            self.reloading.take(book)

    def _skip_bad_orders(self) -> None:
        if self._refused:
            self._load_refused(self._refused, skipping=True)

    def _load_refused(self, refused: _Refused, skipping: bool = False) -> None:
        self._load(refused.path, others=refused.others, skipping=skipping)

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
        if path == self._document.path or holds_work(path):
            # Save as gives the document its new path only after this.
            QTimer.singleShot(0, self, self._on_opened)
        self._window.settings.add_recent(path.absolute())
        # Tomorrow's work begins with the saved file, which knows its sources, and not with an export.
        if self._saving.seal and (work := self._document.path):
            self._window.settings.add_recent(work.absolute())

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
            self._load(ordered[0], others=ordered[1:])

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
        self, path: Path, *, book: Book | None = None, skipping: bool = False, others: Sequence[Path] = ()
    ) -> None:
        window, document = self._window, self._document

        def job(worker: Worker) -> Work:
            def on_progress(share: float, text: str) -> None:
                worker.report((share, text))

            if others:
                read = read_together(path, others, on_progress, skipping)
            else:
                read = book or read_book(path, on_progress=on_progress, skip_bad_orders=skipping)
            return self._saving.read_scenarios(path, read)

        def done(work: Work) -> None:
            self._refused = None
            self._data.finish_typing()
            if document.solving or document.scenarios is not self._given_up:
                self.confirm_discard(partial(self._show, path, work))
            else:
                self._show(path, work)

        self._stop_loading()
        self.reloading.stop()
        for key in ("source", "template", "skipped"):
            window.notices.clear(key)
        self._loading = window.tasks.start(
            f"Reading {path.name}…",
            job,
            done,
            partial(self._refuse, _Refused(path, others)),
            lambda progress: window.status.show_progress(*progress),
            InputError,
        )

    def _show(self, path: Path, work: Work) -> None:
        if path not in {example.path for example in resources.examples()}:
            self._window.settings.add_recent(path)
        self._document.open(path, work)
        scenario = work.scenarios[work.current]
        self._list_skipped(scenario.book)
        paths = [each.path for each in scenario.origin.sources]
        problem, more = scenario.book.problem, len(paths) - 1 if path in paths else 0
        name = f"{path.name} with {formats.count(more, 'more file')}" if more > 0 else path.name
        sizes = {"product": problem.products, "line": problem.lines, "period": problem.periods}
        self._window.say(f"Opened {name}: {', '.join(formats.count(len(many), n) for n, many in sizes.items())}.")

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
        self.arrivals.watch_too([path, *refused.others])
        self.refused_page.show_error(path, error, can_help)
        # Where only some orders are at fault, leaving them out is the likelier way on.
        if can_help and not all(bad_orders([fault]) for fault in error.faults):
            self.review_import(error)

    def _on_opened(self) -> None:
        self._written = self._stamp()

    def _offer_reload(self, path: Path) -> None:
        title, reload = _ANEW, partial(self.open, path)
        if self._refused and path in (self._refused.path, *self._refused.others):
            title, reload = "Reload", partial(self._load_refused, self._refused)
        self._window.notices.post("source", f"{path.name} has changed on disk.", {title: reload})
