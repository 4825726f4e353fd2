"""What is open in the window: named scenarios, one of them current, and the history of their changes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from io_excel.saved.erp_form import ErpForm
from io_excel.saved.issued import Issued
from io_excel.saved.work import Scenario, Work
from lotline import numbering
from solver import Plan, evaluate


class Document(QObject):
    opened = Signal()
    """Other work has replaced what was open. `changed` follows."""
    changed = Signal()
    """The scenarios, or which one is current."""
    history_changed = Signal()
    modified_changed = Signal()
    solving_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.scenarios: tuple[Scenario, ...] = ()
        self.index = 0
        self.issued: Issued | None = None
        """What the floor holds. Undo does not take paper back."""
        self.last_id = 0
        """The highest number that a run has had. Undo does not lower it."""
        self.erp_form: ErpForm | None = None
        self.openings = 0
        """Tells a job that ends late whether other work has been opened since it began."""
        self._beyond_undo: list[str] = []
        """What was done since the last save, and cannot be undone."""
        self.solving = False
        """Nothing may change the document while this is set."""
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(200)
        self.undo_stack.cleanChanged.connect(self.modified_changed)
        self.undo_stack.undoTextChanged.connect(self.history_changed)

    @property
    def current(self) -> Scenario | None:
        return self.scenarios[self.index] if self.scenarios else None

    @property
    def work(self) -> Work:
        return Work(self.scenarios, self.index, issued=self.issued, last_id=self.last_id, erp_form=self.erp_form)

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean() or bool(self._beyond_undo)

    @property
    def unsaved(self) -> list[str]:
        """What was done or undone since the work was opened or saved, each kind of step once."""
        stack = self.undo_stack
        first, last = sorted((max(stack.cleanIndex(), 0), stack.index()))
        undone = "Undo: " if stack.index() < stack.cleanIndex() else ""
        return list(dict.fromkeys([*(undone + stack.text(step) for step in range(first, last)), *self._beyond_undo]))

    def open(self, path: Path | None, work: Work, *, modified: bool = False) -> None:
        self.scenarios = tuple(numbering.as_opened(scenario, work.last_id) for scenario in work.scenarios)
        self.path, self.index = path, work.current
        self.issued, self.last_id = work.issued, numbering.last_id(self.scenarios, work.last_id)
        self.erp_form, self._beyond_undo = work.erp_form, []
        self.openings += 1
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        self.opened.emit()
        self.changed.emit()

    def mark_saved(self) -> None:
        self._beyond_undo = []
        self.undo_stack.setClean()
        self.modified_changed.emit()

    def mark_modified(self, label: str) -> None:
        """For a change to the work that is no step of undo."""
        self._beyond_undo.append(label)
        self.modified_changed.emit()

    def set_solving(self, solving: bool) -> None:
        self.solving = solving
        self.solving_changed.emit(solving)

    def select(self, index: int) -> None:
        """Looking at another scenario is no edit."""
        if index != self.index and not self.solving:
            self.restore(Work(self.scenarios, index))

    def change(self, label: str, scenarios: Sequence[Scenario], index: int, *, joins: bool = False) -> None:
        """Every edit comes through here, as one step that can be undone, or as one that `joins` the last."""
        numbered = []
        for scenario in scenarios:
            numbered.append(numbering.as_changed(scenario, self.scenarios, self.current, self.last_id))
            self.last_id = numbering.last_id(numbered[-1:], self.last_id)
        self.undo_stack.push(_Change(self, label, Work(tuple(numbered), index), joins))

    def replace_current(self, label: str, scenario: Scenario, *, joins: bool = False) -> None:
        scenarios = (*self.scenarios[: self.index], scenario, *self.scenarios[self.index + 1 :])
        self.change(label, scenarios, self.index, joins=joins)

    def add_scenario(self, label: str, scenario: Scenario) -> None:
        """Adds it under a name that is still free, and makes it current."""
        named = replace(scenario, name=self.free_name(scenario.name))
        self.change(label, (*self.scenarios, named), len(self.scenarios))

    def set_plan(self, label: str, plan: Plan) -> None:
        scenario = self.scenarios[self.index]
        self.replace_current(label, replace(scenario, evaluation=evaluate(scenario.book.problem, plan)))

    def free_name(self, wanted: str) -> str:
        taken, name, number = {scenario.name for scenario in self.scenarios}, wanted, 1
        while name in taken:
            number += 1
            name = f"{wanted} ({number})"
        return name

    def restore(self, work: Work) -> None:
        self.scenarios, self.index = work.scenarios, work.current
        self.changed.emit()


class _Change(QUndoCommand):
    """Scenarios are immutable and share their parts, so a step keeps the whole state on either side."""

    def __init__(self, document: Document, label: str, after: Work, joins: bool) -> None:
        super().__init__(label)
        self._document, self._before, self._after, self._joins = document, document.work, after, joins

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if joins := isinstance(other, _Change) and other._joins:
            self._after = other._after
        return joins

    def redo(self) -> None:
        self._document.restore(self._after)

    def undo(self) -> None:
        self._document.restore(self._before)
