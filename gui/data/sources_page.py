"""The files that the data comes from: what each gives, how old it is, and whether a newer one is there."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QHeaderView

from gui.look.icons import icon
from gui.widgets.controls import push_button
from gui.widgets.labels import column, label, row, tooltip
from gui.widgets.tables import Index, Role, RowsModel, TableView
from io_excel.origin import Source
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.sources import Export, open_conflicts
from lotline.sources.words import age, gives, state_words

_HEADERS = ("File", "Gives", "Exported", "Age", "State")
_GIVES, _STATE = 1, 4
_ABOUT = "Newer exports of these files are found by name. Your own edits stay when they are read."
_NONE = "This work does not know the files that it came from. Add them, and their newer exports will be found."
_MARKS = {"newer": ("info", "accent"), "missing": ("warning", "warning"), "older": ("warning", "warning")}


class _Model(RowsModel):
    sources: Sequence[Source] = ()
    states: Sequence[str] = ()

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        source, state = self.sources[index.row()], self.states[index.row()]
        if role == Role.DecorationRole and index.column() == _STATE and state in _MARKS:
            return icon(*_MARKS[state])
        if role == Role.ToolTipRole and index.column() == 0:
            return tooltip(str(source.path), f"Read on {_moment(source.read)}")
        if role == Role.ToolTipRole and index.column() == _GIVES:
            parts = ((name, part) for name, part in source.parts.items() if not part.replaced)
            return tooltip(*(f"{name}: {formats.count(part.rows, 'row')}" for name, part in parts if part.rows))
        return super().data(index, role)


def _moment(when: datetime) -> str:
    return f"{formats.day(when)} {when:%H:%M}"


class SourcesPage(QFrame):
    add_wanted = Signal()
    replace_wanted = Signal(object)
    remove_wanted = Signal(object)
    choice_wanted = Signal()
    looked_at = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.model = _Model(_HEADERS)
        self.table = TableView("Sources", self.model, whole_rows=True)
        self.table.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.table.horizontalHeader().setSectionResizeMode(_GIVES, QHeaderView.ResizeMode.Stretch)
        self._about = label(role="muted")
        self._choose = push_button("", self.choice_wanted.emit)
        self._add = push_button("Add files…", self.add_wanted.emit)
        self._replace = push_button("Replace…", lambda: self.replace_wanted.emit(self._chosen))
        self._remove = push_button("Remove", lambda: self.remove_wanted.emit(self._chosen))
        self._remove.setToolTip(tooltip("Its data stays, and the file is no longer read."))
        buttons = self._choose, self._add, self._replace, self._remove
        header = row(label("Sources", "heading"), self._about, None, *buttons, margin=(10, 8, 10, 2), spacing=10)
        self.setLayout(column(header, self.table, margin=2))
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self._scenario: Scenario | None = None
        self._exports: Sequence[Export] = ()

    def show_scenario(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._refresh()

    def show_exports(self, exports: Sequence[Export]) -> None:
        self._exports = exports
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        self.looked_at.emit()

    @property
    def _chosen(self) -> Source | None:
        return next((self.model.sources[index.row()] for index in self.table.selectedIndexes()), None)

    def _refresh(self) -> None:
        if self._scenario is None or not self.isVisible():
            return
        sources, now, chosen = self._scenario.origin.sources, datetime.now(), self._chosen
        exports = [next((each for each in self._exports if each.source == source), None) for source in sources]
        rows = [
            (source.path.name, gives(source), _moment(source.modified), age(source.modified, now), state_words(export))
            for source, export in zip(sources, exports, strict=True)
        ]
        self.model.set_rows(_HEADERS, [])
        self.model.sources, self.model.states = sources, [each.state if each else "" for each in exports]
        self.model.set_rows(_HEADERS, rows)
        self.table.fit_columns(padding=34)
        if chosen in sources:
            self.table.selectRow(sources.index(chosen))
        self._about.setText(_ABOUT if sources else _NONE)
        conflicts = len(open_conflicts(self._scenario))
        self._choose.setText(f"Choose for {formats.count(conflicts, 'conflict')}…")
        self._choose.setVisible(bool(conflicts))
        self._enable()

    def _enable(self) -> None:
        for button in (self._replace, self._remove):
            button.setEnabled(self._chosen is not None)
