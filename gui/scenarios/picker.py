"""The scenario picker, and the actions that add, rename and remove scenarios."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from gui.frame.shell import Shell
from gui.scenarios.compare import CompareView
from gui.widgets import dialogs
from gui.widgets.controls import drop_down
from gui.widgets.labels import label, row
from io_excel.book import InputError
from io_excel.other_files import read_own_plan
from lotline.scenarios import on_new_data
from solver import Plan, evaluate


class ScenarioPicker(QWidget):
    def __init__(self, window: Shell, compare: CompareView) -> None:
        super().__init__()
        self._window, self._document, self._compare = window, window.document, compare
        self.choice = drop_down("Scenario", 380)
        self.choice.setMinimumWidth(150)
        self.choice.activated.connect(self._document.select)
        self.setLayout(row(label("Scenario", "muted"), self.choice))
        window.view_bar.addWidget(self)
        copy = window.add_action("scenario", "&New scenario from this one…", self._copy, "Ctrl+D", needs="book")
        own = window.add_action("scenario", "Add the plant's &own plan…", self._add_own_plan, needs="book")
        window.add_action("scenario", "&Rename scenario…", self._rename, needs="book")
        window.add_action("scenario", "&Delete scenario", self._delete, needs="book")
        window.add_action("scenario", "&Compare scenarios", lambda: window.show_view(compare), needs="book")
        compare.offer(copy, own)
        self._document.changed.connect(self._refresh)
        self._document.solving_changed.connect(self.setDisabled)

    def _refresh(self) -> None:
        names = [scenario.name for scenario in self._document.scenarios]
        if names != [self.choice.itemText(index) for index in range(self.choice.count())]:
            self.choice.clear()
            self.choice.addItems(names)
        self.choice.setCurrentIndex(self._document.index)

    def _ask_name(self, title: str, suggestion: str) -> str:
        name, accepted = QInputDialog.getText(self._window, title, "Name of the scenario:" + " " * 40, text=suggestion)
        return " ".join(name.split()) if accepted else ""

    def _copy(self) -> None:
        current = self._document.current
        if current and (name := self._ask_name("New scenario", self._document.free_name("What if"))):
            self._document.add_scenario("New scenario", replace(current, name=name))
            self._window.say(f"Changes now go to {name}; {current.name} stays as it is.")

    def _rename(self) -> None:
        current = self._document.current
        if current and (name := self._ask_name("Rename scenario", current.name)) not in ("", current.name):
            self._document.replace_current("Rename scenario", replace(current, name=self._document.free_name(name)))

    def _delete(self) -> None:
        scenarios, index = list(self._document.scenarios), self._document.index
        if len(scenarios) < 2:
            dialogs.tell(self._window, "The only scenario cannot be deleted.")
            return
        gone = scenarios.pop(index)
        self._document.change("Delete scenario", scenarios, max(index - 1, 0))
        self._window.say(f"Deleted {gone.name}. Undo brings it back.")

    def _add_own_plan(self) -> None:
        current = self._document.current
        title = "A Schedule sheet with Line, Period, Product and Quantity"
        name, _ = QFileDialog.getOpenFileName(
            self._window, title, str(self._window.settings.folder), dialogs.FILE_KINDS
        )
        if not (name and current):
            return

        def done(plan: Plan) -> None:
            if self._document.solving or all(other.book is not current.book for other in self._document.scenarios):
                dialogs.tell(self._window, "The work changed while the plan was being read. Add the plan again.")
                return
            own = on_new_data(current, current.book, evaluate(current.book.problem, plan))
            own = replace(own, name=self._document.free_name("Plant's own plan"))
            self._document.change("Add the plant's own plan", (*self._document.scenarios, own), self._document.index)
            self._compare.show_pair(own.name, current.name)

        def failed(error: InputError) -> None:
            dialogs.tell(self._window, f"The plan in {Path(name).name} cannot be read.", str(error))

        self._window.tasks.start(
            "Reading the plan…",
            lambda _: read_own_plan(Path(name), current.book.problem),
            done,
            failed,
            expected=InputError,
        )
