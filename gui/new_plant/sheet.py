"""One step of New plant as a table to type and paste into."""

from collections.abc import Hashable, Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut

from gui.data.sheet_view import SheetView
from gui.data.typed import typed_period, typed_value
from gui.look import theme
from gui.widgets.clipboard import copied_cells
from gui.widgets.labels import tooltip
from gui.widgets.tables import LEFT, RIGHT, GuardedModel, Index, Role
from io_excel.columns import Kind
from io_excel.reading.grid import Raw
from lotline import formats
from lotline.editing.cells import Cell
from lotline.new_plant.pasting import Block, pasted
from lotline.new_plant.steps import Demand, Step

_NUMBERS = (Kind.NUMBER, Kind.DURATION)


class StepModel(GuardedModel):
    typed = Signal(int, int, str)

    def __init__(self, step: Step) -> None:
        super().__init__()
        self.step, self.rows, self.fields, self._names = step, step.rows, step.fields, step.named_rows
        self.faults: Mapping[object, str] = {}

    def refresh(self) -> None:
        """Keeps the selection, and an open editor, where only cells have changed or rows are added."""
        step, root = self.step, self.index(-1, -1)
        rows = step.rows
        if (step.fields, step.named_rows) != (self.fields, self._names):
            self.beginResetModel()
            self.rows, self.fields, self._names = rows, step.fields, step.named_rows
            self.endResetModel()
        elif len(rows) > len(self.rows):
            self.beginInsertRows(root, len(self.rows), len(rows) - 1)
            self.rows = rows
            self.endInsertRows()
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, len(self.fields) - 1))

    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.typed.emit(index.row(), index.column(), value)
        return True

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        field = self.fields[index.column()]
        cell = self.rows[index.row()], field.key
        value = self.step.cells.get(cell)
        if role in (Role.DisplayRole, Role.EditRole):
            return formats.exact(self.step.if_blank(*cell) if value is None and role == Role.DisplayRole else value)
        if role == Role.TextAlignmentRole:
            return RIGHT if field.column.kind in _NUMBERS else LEFT
        if role == Role.ForegroundRole and value is None:
            return theme.faded(theme.colours().muted, 0.7)
        if role == Role.BackgroundRole and cell in self.faults:
            return theme.faded(theme.colours().bad, 0.18)
        return tooltip(self.faults.get(cell, "")) if role == Role.ToolTipRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical and role == Role.DisplayRole and section < len(self.rows):
            return self.step.row_title(self.rows[section])
        if orientation == Qt.Orientation.Vertical or section >= len(self.fields):
            return None
        if role == Role.TextAlignmentRole:
            return RIGHT if self.fields[section].column.kind in _NUMBERS else LEFT
        return self.fields[section].title if role == Role.DisplayRole else None


class StepSheet(SheetView):
    changed = Signal(str)
    """With what a paste left out, if anything."""

    def __init__(self, step: Step) -> None:
        self.cells, self.step = StepModel(step), step
        super().__init__(step.title, self.cells, editable=True)
        self.setTabKeyNavigation(True)
        self.setEditTriggers(self.editTriggers() | SheetView.EditTrigger.AnyKeyPressed)
        self._before: list[dict[str, Any]] = []
        """The step as it stood before each change."""
        QShortcut(QKeySequence.StandardKey.Undo, self, self._undo, context=Qt.ShortcutContext.WidgetShortcut)
        self.cells.typed.connect(lambda row, column, text: self.enter("", {(row, column): text}))

    def refresh(self) -> None:
        self.cells.refresh()
        self.fit_columns(padding=18)
        for at, field in enumerate(self.cells.fields):
            least = {"Description": 26, "Product": 16, "Line": 22}.get(str(field.key), 10)
            self.setColumnWidth(at, max(self.columnWidth(at), least * self.fontMetrics().averageCharWidth()))
        if not self.currentIndex().isValid():
            self.go_to(0, 0)

    def show_cell(self, row: int, key: Hashable) -> None:
        self.go_to(self.cells.rows.index(row), [field.key for field in self.cells.fields].index(key))
        self.setFocus()

    def enter(self, verb: str, entries: Mapping[Cell, Raw]) -> None:
        rows, fields = self.cells.rows, self.cells.fields
        self._remember()
        self._take({(rows[row], fields[at].key): entry for (row, at), entry in entries.items()}, "")

    def paste(self) -> None:
        block: Block = copied_cells()
        if [len(cells) for cells in block] == [1]:
            self.enter("", self.pasted_cells())
            return
        row, column = min(self.selected_cells(), default=(0, 0))
        self._remember()
        near = self.step.periods[:1] * 2 if isinstance(self.step, Demand) else []
        self._take(*pasted(self.step, block, row, column, lambda cell: cell and typed_period(cell, near)))
        self.refresh()

    def _remember(self) -> None:
        self._before.append({**vars(self.step), "cells": dict(self.step.cells)})

    def _undo(self) -> None:
        if self._before:
            vars(self.step).update({name: value for name, value in self._before.pop().items() if name != "usual"})
            self.refresh()
            self.changed.emit("")

    def _take(self, entries: Mapping[tuple[int, Hashable], Raw], note: str) -> None:
        columns = {field.key: field.column for field in self.step.fields}
        for (row, key), entry in entries.items():
            self.step.enter(row, key, typed_value(entry, columns[key], "minutes"))
        self.cells.refresh()
        self.changed.emit(note)
