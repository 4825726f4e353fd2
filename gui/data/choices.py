"""Lists the planner's edits beside the files' values, with a choice between the two for each."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHeaderView, QWidget

from gui.look import theme
from gui.widgets.controls import push_button
from gui.widgets.labels import card, column, label, row
from gui.widgets.tables import Index, Role, RowsModel, TableView
from lotline import formats


class Choice(NamedTuple):
    where: str
    was: str
    theirs: str
    own: str


_THEIRS, _OWN = 2, 3


class _Model(RowsModel):
    def __init__(self, choices: Sequence[Choice]) -> None:
        super().__init__(("Where", "Was", "The file's", "Yours"), choices)
        self.from_file: set[int] = set()

    def choose(self, rows: set[int]) -> None:
        self.from_file = rows
        self.dataChanged.emit(self.index(0, _THEIRS), self.index(len(self.rows) - 1, _OWN))

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsUserCheckable if index.column() >= _THEIRS else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        chosen = index.column() == (_THEIRS if index.row() in self.from_file else _OWN)
        if role == Role.CheckStateRole and index.column() >= _THEIRS:
            return Qt.CheckState.Checked if chosen else Qt.CheckState.Unchecked
        if role == Role.ForegroundRole and index.column() and not chosen:
            return theme.colours().muted
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = Role.CheckStateRole) -> bool:
        self.pick(index)
        return True

    def pick(self, index: Index) -> None:
        if index.column() >= _THEIRS:
            others = self.from_file - {index.row()}
            self.choose(others | {index.row()} if index.column() == _THEIRS else others)


class Choices(QDialog):
    def __init__(self, parent: QWidget, title: str, about: str, choices: Sequence[Choice]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.model = _Model(choices)
        self.table, self._tally = TableView(title, self.model), label(role="muted")
        self.table.setColumnHidden(1, not any(each.was for each in choices))
        self.table.fit_columns(padding=44, widest=260)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.clicked.connect(self.model.pick)
        self.model.dataChanged.connect(self._count)
        every = set(range(len(choices)))
        buttons = row(
            push_button("Take all from the &files", lambda: self.model.choose(set(every)), takes_enter=False),
            push_button("&Keep all mine", lambda: self.model.choose(set()), takes_enter=False),
            self._tally,
            None,
            push_button("Apply", self.accept, primary=True),
            push_button("Cancel", self.reject, takes_enter=False),
            spacing=8,
        )
        layout = column(label(about, wrap=True), card(column(self.table, margin=2)), buttons, margin=16, spacing=10)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self._count()
        room, line = parent.screen().availableSize(), self.fontMetrics().height() + 9
        height = line * (7 + min(max(len(choices), 3), 14))
        self.resize(min(860, room.width() - 60), min(height, room.height() - 90))

    def ask(self) -> set[int] | None:
        """The rows in which the file's value is chosen, or None for Cancel."""
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return self.model.from_file if accepted else None

    def _count(self) -> None:
        taken = len(self.model.from_file)
        self._tally.setText(
            f"{formats.quantity(taken)} from the files, {formats.quantity(len(self.model.rows) - taken)} yours"
        )
