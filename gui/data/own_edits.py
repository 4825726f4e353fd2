"""The planner's own edits in the window: the way back to the files' values, and the choice where both have changed."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject

from gui.data.choices import Choice, Choices
from gui.data.editing import DataEditor
from gui.frame.shell import Shell
from io_excel.origin import Conflict, Edit
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.sources import open_conflicts, own_edits
from lotline.sources.own import edits_behind, reverted
from lotline.sources.words import own_words, source_words, value_words, where

_BOTH = "You and the files have both changed these. Your value stands unless you tick the file's."
_DIFFER = (
    "These differ from the files, and may have been typed here. Tick the value that is to count. "
    "What you keep is yours from now on, and stays when the files change."
)


class OwnEdits(QObject):
    def __init__(self, window: Shell, editor: DataEditor) -> None:
        super().__init__(window)
        self._window, self._document, self._editor = window, window.document, editor
        self._announced: tuple[Conflict, ...] = ()
        self._document.changed.connect(self._announce)
        self._document.solving_changed.connect(lambda solving: window.notices.enable("conflicts", not solving))

    def take_back(self, unwanted: Collection[Edit]) -> None:
        if unwanted and (scenario := self._document.current):
            self._editor.apply("Back to the file's value", reverted(scenario.tables, own_edits(scenario), unwanted))

    def list_edits(self, sheet: str) -> None:
        scenario = self._document.current
        edits = [edit for edit in own_edits(scenario, [sheet]) if edit.sheet == sheet] if scenario else []
        choices = [Choice(where(edit), "", source_words(edit), own_words(edit)) for edit in edits]
        about = "These stay when the files change. Tick the file's value to go back to it."
        if rows := edits and Choices(self._window, f"Your edits of {sheet}", about, choices).ask():
            self.take_back([edits[row] for row in rows])

    def choose(self) -> None:
        if (scenario := self._document.current) and not self._document.solving:
            self._choose(scenario, "Choose between your edits and the files", _BOTH, knows_start=True)

    def adopt(self, scenario: Scenario) -> None:
        """It has just been given its sources, and is not yet in the document."""
        self._choose(scenario, "Give the work its sources", _DIFFER, knows_start=False)

    def _choose(self, scenario: Scenario, title: str, about: str, *, knows_start: bool) -> None:
        conflicts, before = open_conflicts(scenario), self._document.current
        choices = [
            Choice(
                where(each.edit), source_words(each.edit) * knows_start, value_words(each.theirs), own_words(each.edit)
            )
            for each in conflicts
        ]
        rows = Choices(self._window, title, about, choices).ask() if choices else set()
        if rows is not None and self._document.current is before:
            self._settle(title, scenario, [conflicts[row] for row in rows])
        else:
            self._announced = ()
            self._announce()

    def _settle(self, label: str, scenario: Scenario, from_file: Sequence[Conflict]) -> None:
        edits = own_edits(scenario)
        tables = reverted(scenario.tables, edits, edits_behind(from_file, edits))
        self._editor.apply(label, tables, replace(scenario, origin=replace(scenario.origin, conflicts=())))

    def _announce(self) -> None:
        scenario, notices = self._document.current, self._window.notices
        conflicts = open_conflicts(scenario) if scenario else ()
        if conflicts and conflicts != self._announced:
            first, many = where(conflicts[0].edit), formats.count(len(conflicts), "value")
            what = f"{many}, such as {first}. Yours stand" if conflicts[1:] else f"{first}. Yours stands"
            text = f"You and the files have both changed {what} until you choose."
            notices.post("conflicts", text, {"Choose…": self.choose}, "warning")
        elif not conflicts:
            notices.clear("conflicts")
        self._announced = conflicts
