"""A table of figures to type or paste over, which remembers only what was entered."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QKeySequence

from gui.data.typed import typed_number
from gui.look import theme
from gui.widgets.tables import Index, Role, RowsModel, TableView
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from lotline import formats


class Entry(NamedTuple):
    """A cell that may be typed over."""

    key: Hashable
    default: float


class EntriesModel(RowsModel):
    refused = Signal(str)

    def __init__(self, *, signed: bool = False) -> None:
        super().__init__()
        self.entered: dict[Any, float] = {}
        self.row_titles: Sequence[str] = ()
        self._signed = signed
        self._entries: dict[tuple[int, int], Entry] = {}

    def set_cells(self, headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        self._entries = {
            (row, column): cell
            for row, cells in enumerate(rows)
            for column, cell in enumerate(cells)
            if isinstance(cell, Entry)
        }
        shown = [[self.entered.get(c.key, c.default) if isinstance(c, Entry) else c for c in cells] for cells in rows]
        self.set_rows(headers, shown)

    def entered_in_view(self) -> dict[Any, float]:
        return {entry.key: self.entered[entry.key] for entry in self._entries.values() if entry.key in self.entered}

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical and role == Role.DisplayRole and section < len(self.row_titles):
            return self.row_titles[section]
        return super().headerData(section, orientation, role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = (index.row(), index.column()) in self._entries
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if editable else Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        entry = self._entries.get((index.row(), index.column()))
        if entry and role == Role.EditRole:
            return formats.exact(round(self.rows[index.row()][index.column()], 6))
        if entry and role == Role.BackgroundRole:
            scheme = theme.colours()
            return theme.blend(scheme.base, scheme.accent, 0.2 if entry.key in self.entered else 0.05)
        if entry and role == Role.FontRole and entry.key in self.entered:
            font = QFont()
            font.setBold(True)
            return font
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        return value == self.data(index, Role.EditRole) or self.enter({(index.row(), index.column()): str(value)})

    def enter(self, entries: Mapping[tuple[int, int], Raw]) -> bool:
        """All or nothing. A blank goes back to the cell's default."""
        numbers = {cell: typed_number(entry) for cell, entry in entries.items()}
        texts = {cell: as_text(entry) for cell, entry in entries.items()}
        for cell, number in numbers.items():
            if cell not in self._entries:
                self.refused.emit("That does not fit the shaded cells. Select the first one, and paste numbers only.")
                return False
            if number is None and texts[cell].strip():
                self.refused.emit(formats.not_a_number(texts[cell]))
                return False
            if number is not None and not (abs(number) < 1e12 and (self._signed or number >= 0)):
                self.refused.emit(f"“{texts[cell][:30]}” is not a number{'' if self._signed else ' of 0 or more'}.")
                return False
        for (row, column), number in numbers.items():
            key, default = self._entries[row, column]
            self.entered.pop(key, None)
            if number is not None:
                self.entered[key] = number
            self.rows[row][column] = self.entered.get(key, default)  # type: ignore[index]
        self.refused.emit("")
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, len(self.headers) - 1))
        return True


class EntriesTable(TableView):
    def __init__(self, name: str, model: EntriesModel) -> None:
        super().__init__(name, model, as_sheet=True)
        self.entries = model

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.entries.enter(self.pasted_cells())
        elif event.key() == Qt.Key.Key_Delete:
            self.entries.enter(dict.fromkeys(self.selected_cells(), ""))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # As in Excel, and so that Enter after a figure does not accept the dialog.
            below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
            if below.isValid():
                self.setCurrentIndex(below)
        else:
            super().keyPressEvent(event)
