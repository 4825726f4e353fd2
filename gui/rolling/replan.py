"""Re-plan next week: the rolled data and plan become a new scenario, beside the old one."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from gui.data.view import DataView
from gui.frame.shell import Shell
from gui.rolling.dialog import RollDialog
from gui.scenarios.compare import CompareView
from gui.solve.solving import Solving
from gui.widgets import dialogs
from io_excel.book import InputError
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.rolling.tables import Rolled, roll_forward
from solver import evaluate


class Replanning(QObject):
    def __init__(
        self, window: Shell, data: DataView, solving: Solving, plan_view: QWidget, compare: CompareView
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._compare = window, window.document, compare
        self._data, self._solving, self._plan_view = data, solving, plan_view
        self._rolled_name = ""
        window.add_action("plan", "Re-plan &next week…", self._roll, "Ctrl+Shift+N", needs="plan")
        self._document.changed.connect(self._withdraw_notice)

    def _roll(self) -> None:
        old = self._data.scenario_to_be("rolled forward")
        if old is None or old.evaluation is None:
            return
        dialog = RollDialog(
            self._window, old.book, old.evaluation.plan, self._window.tasks, self._window.settings.folder
        )
        # After a refusal the same dialog opens again, with all that was typed.
        while dialog.exec():
            try:
                rolled = roll_forward(old.book, old.evaluation.plan, dialog.roll())
            except InputError as error:
                dialogs.tell(self._window, "The horizon cannot be rolled like this.", str(error))
                continue
            self._take(old, rolled)
            if dialog.solve_after:
                self._solving.start()
            break
        dialog.deleteLater()

    def _take(self, old: Scenario, rolled: Rolled) -> None:
        problem = rolled.book.problem
        start = formats.period_title(problem, 0)
        name = self._rolled_name = self._document.free_name(f"From {start}")
        self._document.add_scenario("Re-plan", Scenario(name, rolled.book, evaluate(problem, rolled.plan)))
        self._window.show_view(self._plan_view)
        text = f"The plan now starts with {start}. The old one is kept as {old.name}."
        choices = {"Show what moved": lambda: self._compare.show_pair(old.name, name, moves=True)}

        def show_notes() -> None:
            self._window.notices.post("roll", text, choices)
            dialogs.tell(self._window, "Carried over from the periods that are closed", "\n".join(rolled.notes))

        if rolled.notes:
            choices[formats.count(len(rolled.notes), "note")] = show_notes
        self._window.notices.post("roll", text, choices)

    def _withdraw_notice(self) -> None:
        if not self._document.current or self._document.current.name != self._rolled_name:
            self._window.notices.clear("roll")
