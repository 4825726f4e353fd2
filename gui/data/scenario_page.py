"""A page of the Data view that draws a scenario, but only once it is looked at."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame

from gui.widgets.controls import drop_down
from io_excel.saved.work import Scenario


class ScenarioPage(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.scenario: Scenario | None = None
        self.line = drop_down("Line")
        self.line.activated.connect(self.refresh)

    def show_scenario(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if self.scenario and self.isVisible():
            self.draw(self.scenario)

    def draw(self, scenario: Scenario) -> None:
        raise NotImplementedError

    def list_lines(self, names: list[str]) -> int:
        """Returns the position of the chosen one."""
        if names != [self.line.itemText(at) for at in range(self.line.count())]:
            self.line.clear()
            self.line.addItems(names)
        self.line.setVisible(len(names) > 1)
        return self.line.currentIndex()
