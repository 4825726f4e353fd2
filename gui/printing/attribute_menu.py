"""Chooses which of the products' attributes the printed run lists show. The choice is remembered."""

import json

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton

from gui.settings import Settings
from gui.widgets.labels import menu_text
from lotline.run_lists import attribute_names
from solver import Problem

_KEY = "printed attributes"
_USUAL = ("allerg", "alérg", "alerg")


class AttributeMenu(QPushButton):
    changed = Signal()

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__("Attributes  ", autoDefault=False)
        self._settings, menu = settings, QMenu(self)
        try:
            self._wanted = dict(json.loads(str(settings.value(_KEY, "{}"))))
        except (TypeError, ValueError):
            self._wanted = {}
        self._actions = {name: menu.addAction(menu_text(name)) for name in attribute_names(problem)}
        for name, action in self._actions.items():
            action.setCheckable(True)
            action.setChecked(bool(self._wanted.get(name, name.casefold().startswith(_USUAL))))
            action.toggled.connect(self._remember)
        self.setMenu(menu)
        self.setToolTip("What to print under each product, such as its allergen")
        if not self._actions:
            self.hide()

    @property
    def chosen(self) -> list[str]:
        return [name for name, action in self._actions.items() if action.isChecked()]

    def _remember(self) -> None:
        self._wanted |= {name: action.isChecked() for name, action in self._actions.items()}
        self._settings.setValue(_KEY, json.dumps(self._wanted))
        self.changed.emit()
