"""Unread data in the main window: says how much is open, and applies what the review decides."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject

from gui.data.plant_setup import PlantSetup
from gui.data.view import DataView
from gui.files.opening import Files
from gui.frame.shell import Shell
from gui.look.icons import icon
from gui.widgets.controls import push_button
from gui.widgets.dialogs import tell
from gui.widgets.labels import tooltip
from io_excel.book import Book, InputError, Risk, Unread
from io_excel.building.bad_orders import LEFT_OUT
from io_excel.findings import shown
from io_excel.reading.answers import Answers
from io_excel.unread_data import unread_line, with_unread
from lotline.reviewing import DISMISSED, Decisions, decided
from lotline.sources.answers import answers_for, main_file

if TYPE_CHECKING:
    from gui.review.dialog import Review
    from io_excel.reading.importer import Importer


_NOT_REMEMBERED = "The answers could not be remembered, so they will be asked again."


class Reviewing(QObject):
    def __init__(self, window: Shell, data: DataView, files: Files, setup: PlantSetup) -> None:
        super().__init__(window)
        self._window, self._document, self._data, self._files = window, window.document, data, files
        self._setup = setup
        self._action = window.add_action("file", "&Unread data…", self.review, needs="book")
        menu = window.menus["file"]
        menu.insertAction(next(each for each in menu.actions() if each.isSeparator()), self._action)
        self.button = push_button("", self.review)
        self.button.setAccessibleName("Unread data")
        self.button.setIcon(icon("warning", "warning"))
        self.button.setProperty("role", "warning")
        window.view_bar.insertWidget(0, self.button)
        self._announced: tuple[Unread, ...] = ()
        window.state_changed.connect(self._refresh)
        self._document.opened.connect(self._announce)
        files.reloaded.connect(self._announce)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._refresh()
        return False

    def review(self) -> None:
        self._data.finish_typing()
        self._data.editor.when_applied(self._review)

    @property
    def _unread(self) -> tuple[Unread, ...]:
        return self._document.current.book.unread if self._document.current else ()

    def _refresh(self) -> None:
        unread = self._unread
        self._action.setVisible(bool(unread))
        self.button.setVisible(bool(unread))
        self.button.setText(f"{'' if self._window.is_narrow else ' Unread data:'} {len(unread):,}")
        self.button.setToolTip(tooltip(f"{unread_line(unread)}. Click to see each."))
        self.button.setEnabled(self._action.isEnabled())
        if unread != self._announced:
            self._window.notices.clear("unread")
        self._window.notices.enable("unread", self._action.isEnabled())

    def _announce(self) -> None:
        """Only what is likely to change the plan gets a banner too."""
        unread = self._announced = self._unread
        self._window.notices.clear("unread")
        if unread and (first := unread[0]).risk is Risk.HIGH:
            name = f"The note at {first.place}" if first.note else shown(first.column or first.place)
            text = f"{unread_line(unread)}. {name} may be {first.meaning}."
            self._window.notices.post("unread", text, {"Review…": self.review}, "warning")

    def _review(self) -> None:
        from gui.review.dialog import Review

        if not (scenario := self._document.current) or not scenario.book.unread or self._document.solving:
            return
        book = scenario.book
        # Saved work that was given a column in Excel has unread data in two files, which take turns.
        path = main_file(scenario, book.unread[0])
        unread = [each for each in book.unread if main_file(scenario, each) == path]
        start = partial(answers_for, scenario, path or Path())
        skips = any(LEFT_OUT in warning.message for warning in book.warnings)
        review = Review(
            self._window, path, unread, skips_bad_orders=skips, type_rules=self._setup.ask_over, start=start
        )
        if review.exec():
            # A rule that was typed meanwhile may still be on its way to the document.
            self._data.editor.when_applied(lambda: self._apply(path, review))
        else:
            review.deleteLater()

    def _apply(self, path: Path | None, review: "Review") -> None:
        if path and review.importer and (outcome := review.outcome):
            if outcome.book is None:
                self._files.assist(path, InputError(outcome.faults), outcome.answers)
            else:
                self._remember(path, review.importer, review.decisions)
                self._files.take(path, outcome.book)
        else:
            self._dismiss(path, review.decisions, review.still_open)
            if path:
                self._remember(path, review.importer, review.decisions)
        review.deleteLater()

    def _dismiss(self, path: Path | None, decisions: Decisions, still_open: list[Unread]) -> None:
        """The data stays as it is, and so does every plan."""
        document, known = self._document, {each.key for each in self._unread}
        back = [replace(each, file=path) for each in still_open if each.key not in known]

        def reviewed(book: Book, is_current: bool) -> Book:
            kept = [each for each in book.unread if decisions.get(each.key) != DISMISSED]
            return with_unread(book, [*kept, *(back if is_current else ())])

        before, unchanged = document.scenarios, not document.modified and path == document.path
        after = [
            replace(
                each,
                book=reviewed(each.book, each is document.current),
                origin=replace(each.origin, answers=decided(Answers(each.origin.answers), decisions).choices),
            )
            for each in before
        ]
        document.change("Review unread data", after, document.index)
        if unchanged:
            # The file with its remembered answers gives just this.
            document.mark_saved()
        self._window.say(f"{unread_line(self._unread) or 'Nothing is unread now'}.")

    def _remember(self, path: Path, importer: "Importer | None", decisions: Decisions) -> None:
        from io_excel.reading.importer import Importer

        def job(_: object) -> None:
            own = importer or Importer(path)
            own.remember(decided(own.remembered(), decisions))

        def failed(error: Exception) -> None:
            if isinstance(error, InputError):
                self._window.say(f"{path.name} cannot be read, so the answers hold only for this work.")
            elif isinstance(error, OSError):
                tell(self._window, _NOT_REMEMBERED, str(error))
            else:
                raise error

        self._window.tasks.start("Remembering the answers…", job, lambda _: None, failed, writes=True)
