"""Reads a scenario's sources again, and adds, replaces and removes them."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from gui.data.view import DataView
from gui.frame.shell import Shell
from gui.widgets.dialogs import ask, choose_sources, tell
from gui.workers import Worker
from io_excel.book import Book, InputError
from io_excel.findings import listed
from io_excel.origin import Source
from io_excel.reading.grid import Progress
from io_excel.saved.work import Scenario
from io_excel.unread_data import with_unread
from lotline import formats
from lotline.reloading import Reloaded, is_of_a_later_moment, locked_runs, read_again, reloaded
from lotline.sources import Export, Trouble, find_exports, own_edits
from lotline.sources.adopting import with_book, with_files, with_new_columns
from lotline.sources.reading import fresh_from

_Outcome = TypeVar("_Outcome")
_THEIRS, _MINE = "Take the file's plan", "Keep my plan"
_UPDATE = "Update…"
_MOST_TOLD = 3


class Reloading(QObject):
    reloaded = Signal(Scenario, Scenario)
    assistant_wanted = Signal()
    update_wanted = Signal()

    def __init__(self, window: Shell, data: DataView, when_settled: Callable[[Callable[[], None]], None]) -> None:
        super().__init__(window)
        self._window, self._document, self._data, self._when_settled = window, window.document, data, when_settled
        self._worker: Worker | None = None
        data.sources.add_wanted.connect(self.add_sources)
        data.sources.replace_wanted.connect(self._replace)
        data.sources.remove_wanted.connect(self._remove)
        self._document.opened.connect(lambda: window.notices.clear("troubles"))

    def reload(self, trusting: Collection[Path] = ()) -> None:
        """As one step that can be undone."""
        if self._document.current and self._document.current.origin.sources:
            self._read(find_exports, trusting)
        elif ask(
            self._window,
            "This work does not know the files that it came from.",
            "Choose them once. From then on Lotline finds their newer exports, and keeps what you have typed.",
            "Choose the files…",
        ):
            self.add_sources()

    def take(self, book: Book) -> None:
        """For files that the import assistant or the review of unread data has read."""
        if self._document.current and self._document.current.origin.sources:
            self._run(lambda scenario, _: reloaded(scenario, fresh_from(scenario, book)), self._apply)
        else:
            self._run(lambda scenario, _: with_book(scenario, book), self._data.own.adopt)

    def take_own_sheets(self, book: Book) -> None:
        """A column that was typed into the sheets of saved work is the planner's, once it is mapped."""
        if scenario := self._document.current:
            successor = replace(scenario, book=with_unread(scenario.book, book.unread))
            self._data.editor.apply("Review unread data", with_new_columns(scenario.tables, book.tables), successor)

    def add_sources(self) -> None:
        paths = choose_sources(self._window, "Add the files that the data comes from", self._window.settings.folder)
        if paths and self._document.current and self._document.current.origin.sources:
            self._read(lambda scenario, home: _only_given(find_exports(scenario, home, paths)), paths)
        elif paths:
            self._run(lambda scenario, progress: with_files(scenario, paths, progress), self._data.own.adopt)

    def _replace(self, source: Source) -> None:
        for path in choose_sources(self._window, f"Replace {source.path.name}", source.path.parent)[:1]:
            chosen = Export(path, "newer", None, True, source)

            def exports(scenario: Scenario, home: Path | None, chosen: Export = chosen) -> list[Export]:
                return _only_given([chosen if each.source == source else each for each in find_exports(scenario, home)])

            self._read(exports, [path])

    def _remove(self, source: Source) -> None:
        if (scenario := self._document.current) and not self._document.solving:
            origin = replace(scenario.origin, sources=tuple(each for each in scenario.origin.sources if each != source))
            self._document.replace_current(f"Remove {source.path.name}", replace(scenario, origin=origin))
            self._window.say(f"{source.path.name} is no longer read. Its data stays.")

    def _read(self, exports: Callable[[Scenario, Path | None], list[Export]], trusting: Collection[Path]) -> None:
        home = self._document.path
        self._run(
            lambda scenario, progress: read_again(scenario, exports(scenario, home), progress, trusting), self._apply
        )

    def _run(self, job: Callable[[Scenario, Progress], _Outcome], then: Callable[[_Outcome], None]) -> None:
        """On the current scenario, and once more if that has changed by the time it is done."""
        window, document, opening = self._window, self._document, self._document.openings

        def start() -> None:
            scenario = document.scenarios[document.index]
            self.stop()
            for key in ("source", "troubles", "skipped"):
                window.notices.clear(key)
            self._worker = window.tasks.start(
                "Reading the sources…",
                lambda worker: job(scenario, lambda share, text: worker.report((share, text))),
                lambda outcome: self._when_settled(partial(finish, scenario, outcome)),
                lambda error: tell(window, "The file was not taken.", str(error)),
                lambda progress: window.status.show_progress(*progress),
                InputError,
            )

        def finish(scenario: Scenario, outcome: _Outcome) -> None:
            if document.openings != opening:
                return
            if document.solving:
                # Another job, such as Fix quantities, is about to change the plan.
                again = partial(QTimer.singleShot, 0, self, partial(finish, scenario, outcome))
                document.solving_changed.connect(lambda _: again(), Qt.ConnectionType.SingleShotConnection)
            elif document.current is scenario:
                then(outcome)
            else:
                start()

        self._data.finish_typing()
        self._data.editor.when_applied(start)

    def stop(self) -> None:
        if self._worker and self._worker in self._window.tasks.running:
            self._window.tasks.cancel(self._worker)

    def _apply(self, read: Reloaded) -> None:
        window, document = self._window, self._document
        before = document.scenarios[document.index]
        taken = [each.path for each in read.fresh.sources if each not in before.origin.sources]
        window.show_page()
        self._tell_troubles(read.fresh.troubles)
        if not taken and read.fresh.answers == before.origin.answers:
            window.say("Nothing was reloaded." if read.fresh.troubles else "No source has changed since it was read.")
            return
        names = listed([path.name for path in taken], _MOST_TOLD) or "the data"
        if is_of_a_later_moment(before, read.fresh):
            detail = "Reload takes it as the stock when the plan begins, so what was made since would count twice."
            choice = ask(window, "There is a newer stock count. Update the plan to now?", detail, _UPDATE, "Reload")
            if choice == _UPDATE:
                self.update_wanted.emit()
            if choice != "Reload":
                return
        after = self._agreed(before, read, names)
        if after is None:
            window.say("Nothing was reloaded. Your plan stays.")
            return
        # The opened file still gives just this.
        as_on_disk = not document.modified and document.path in taken and not own_edits(after)
        document.replace_current(f"Reload {names}", after)
        if as_on_disk and (after.plan is None or after.plan == after.book.plan):
            document.mark_saved()
        self._data.editor.post_notes(read.notes)
        self.reloaded.emit(before, document.current)
        window.say(f"Reloaded {names}. Undo brings back the data as it was.")

    def _agreed(self, before: Scenario, read: Reloaded, names: str) -> Scenario | None:
        """Neither a plan of the planner's nor a lock goes without their word."""
        locks = f", with {formats.count(locked_runs(before), 'locked run')}" if locked_runs(before) else ""
        if read.other_plan:
            choice: str | None = _THEIRS
            if before.plan not in (None, before.book.plan):
                detail = f"The data is taken either way. The plan in the window is your own{locks}."
                choice = ask(self._window, f"The plan in {names} has changed too.", detail, _MINE, _THEIRS)
            if choice != _MINE:
                return read.with_other_plan() if choice else None
        if locked_runs(read.scenario) < locked_runs(before):
            question, detail = (
                f"Reloading {names} would drop locked runs.",
                "\n".join(f"•  {each}" for each in read.notes),
            )
            return read.scenario if ask(self._window, question, detail, "Reload and drop them", risky=True) else None
        return read.scenario

    def _tell_troubles(self, troubles: Sequence[Trouble]) -> None:
        if not troubles:
            return
        choices: dict[str, Callable[[], object]] = {}
        faults = [fault for each in troubles for fault in each.faults]
        if faults[1:] or troubles[_MOST_TOLD:]:
            lines = [line for each in troubles for line in [fault.message for fault in each.faults] or [each.words]]
            choices["List the faults"] = partial(tell, self._window, "These files were not taken.", "\n".join(lines))
        if any(fault.askable for fault in faults):
            choices["Import assistant…"] = self.assistant_wanted.emit
        if trusted := [each for each in troubles if each.may_trust]:
            title = "Leave those orders out" if all(each.faults for each in trusted) else "Take it anyway"
            choices[title] = partial(self.reload, [each.path for each in trusted])
        text = "\n".join(each.words for each in troubles[:_MOST_TOLD])
        self._window.notices.post("troubles", text, choices, "warning")


def _only_given(exports: Sequence[Export]) -> list[Export]:
    """Changing one source takes no newer export of another."""
    return [each for each in exports if each.given or each.state == "unchanged"]
