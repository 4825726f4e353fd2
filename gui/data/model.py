"""One clean table for Qt, with units in its headers and its faults marked."""

from collections.abc import Mapping
from datetime import datetime
from itertools import zip_longest
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont

from gui.data.typed import column_of
from gui.look import theme
from gui.look.icons import icon
from gui.widgets.labels import tooltip
from gui.widgets.tables import LEFT, RIGHT, ROOT, VALUE_ROLE, GuardedModel, Index, Role, is_number
from io_excel import Table
from io_excel.book import Value
from io_excel.columns import COLUMNS, FIELDS, SECONDS, SETTING_FIELDS, Kind
from io_excel.findings import Unreadable
from io_excel.origin import Edit
from lotline import formats
from lotline.editing.cells import Cell, key_columns, value_at
from lotline.sources.words import value_words
from solver.reporting.notation import written

Marks = Mapping[Cell, tuple[str, str]]
"""By cell, "fault" or "warning" and its message."""

_UNITS = {
    "Time per unit": "{}",
    "Restart time": "{}",
    "Wait": "{}",
    **dict.fromkeys(("Clean every", "Cleaning time", "Run since cleaning", "Time"), "{}"),
    **dict.fromkeys(("Lead time", "Life at despatch"), "days"),
    "Holding cost": "unit and period",
    "Backlog cost": "unit and period",
    "Safety cost": "unit and period",
    "External cost": "unit",
    "Unit cost": "unit",
    "Idle cost": "unused {}",
    "Shelf life": "periods",
}
_PLAIN_ROLES = {
    Role.DisplayRole,
    Role.EditRole,
    VALUE_ROLE,
    Role.TextAlignmentRole,
    Role.ForegroundRole,
    Role.ToolTipRole,
}
_MARKED_ROLES = {*_PLAIN_ROLES, Role.BackgroundRole, Role.DecorationRole, Role.FontRole}
_OWN_ROLES = (Role.FontRole, Role.BackgroundRole, Role.ToolTipRole)
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_FEW_CELLS = 50
_NAMING_PRODUCTS = ("Product", "Component", "Starting product", "From")
_CHANGEOVER_TIMES = ("Time", "Restart time", "Cleaning time")
_NUMERIC = (Kind.NUMBER, Kind.DURATION, Kind.COST_PER_TIME)


class TableModel(GuardedModel):
    typed = Signal(int, int, str)

    def __init__(self) -> None:
        super().__init__()
        self.table = Table("Products", (), ())
        self.time_unit = "hours"
        self.descriptions: Mapping[Value, str] = {}
        """By product. They are shown beside its code, but are no part of the cell."""
        self.editable = False
        self.names_in_margin = False
        """Once the first column has scrolled away, the row headers stand in for it."""
        self._marks: Marks = {}
        self.own: Mapping[Cell, Edit] = {}
        """The cells that the planner has typed over a source's."""
        self._rows = 0
        self.shows_rates = False
        """Time per unit was given as a rate, so it is shown and typed in units per hour."""
        self._manner: object = None
        self._own_shown: Mapping[Cell, Edit] = {}

    def show_table(self, table: Table, marks: Marks) -> None:
        """Keeps the selection, and an open editor, while the columns are the same."""
        rows = len(table.rows) + (self.editable and table.name != "Settings")
        manner = table.name, table.headers, len(table.rows), self.time_unit, self.shows_rates, self.descriptions
        changed = self._changed_cells(table, marks) if manner == self._manner else None
        self._manner, self._own_shown = manner, self.own
        if (table.name, len(table.headers)) != (self.table.name, len(self.table.headers)):
            self.beginResetModel()
            self.table, self._marks, self._rows = table, marks, rows
            self.endResetModel()
            return
        self.table, self._marks = table, marks
        if rows > self._rows:
            self.beginInsertRows(ROOT, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        elif rows < self._rows:
            self.beginRemoveRows(ROOT, rows, self._rows - 1)
            self._rows = rows
            self.endRemoveRows()
        if not (rows and table.headers):
            return
        # Painting a screenful of cells takes as long as all the rest of an edit. A header's change repaints them too.
        if (
            changed is None
            or len(changed) > _FEW_CELLS
            or any(row < 0 or at < key_columns(table) for row, at in changed)
        ):
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, len(table.headers) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(table.headers) - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows - 1)
            return
        for index in (self.index(*cell) for cell in changed):
            if index.isValid():
                self.dataChanged.emit(index, index)

    def _changed_cells(self, table: Table, marks: Marks) -> set[Cell]:
        """Those that may look different in a table of the same shape."""
        changed = {cell for cell in {*self._marks, *marks} if self._marks.get(cell) != marks.get(cell)}
        changed |= self._own_shown.keys() ^ self.own.keys()
        for row, (old, new) in enumerate(zip(self.table.rows, table.rows, strict=True)):
            if old is not new:
                # 1 equals True, but is not shown as it is.
                pairs = enumerate(zip_longest(old, new))
                changed.update((row, at) for at, (one, other) in pairs if one != other or type(one) is not type(other))
        return changed

    def converted(self, column: int, value: Value) -> Value:
        """Between the table's value and the one that is shown and typed, either way."""
        if self.holds_rates(column) and isinstance(value, int | float) and value > 0:
            return SECONDS["hours"] / SECONDS[self.time_unit] / value
        return value

    def holds_rates(self, column: int) -> bool:
        return self.shows_rates and self.time_unit in SECONDS and self.table.headers[column] == "Time per unit"

    def shape(self) -> tuple[int, int]:
        return self._rows, len(self.table.headers)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self.editable else _FIXED

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index, Role.EditRole):
            self.typed.emit(index.row(), index.column(), value)
        return True

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (_MARKED_ROLES if self._marks or self.own else _PLAIN_ROLES):
            return None
        cell = index.row(), index.column()
        value, mark = self.converted(cell[1], value_at(self.table, *cell)), self._marks.get(cell)
        invitation = cell == (len(self.table.rows), 0)
        if role == Role.DisplayRole:
            return "Add a row…" if invitation else self.shown(cell[1], value)
        if self.holds_rates(cell[1]) and isinstance(value, float):
            value = float(f"{value:.10g}")
        if role == Role.EditRole:
            return formats.exact(value)
        if role == VALUE_ROLE:
            return "" if value is None else str(value) if isinstance(value, Unreadable) else value
        if role == Role.TextAlignmentRole:
            return RIGHT if column_of(self.table, *cell).kind in _NUMERIC and self.table.name != "Settings" else LEFT
        if (edit := self.own.get(cell)) and not mark and role in _OWN_ROLES:
            return self._as_own(edit, cell[1], role)
        if role == Role.ForegroundRole and (invitation or value == 0):
            return theme.colours().muted
        if role == Role.ToolTipRole:
            source, setting = self.table.sources.get(cell), SETTING_FIELDS.get(str(value_at(self.table, cell[0], 0)))
            about = f"{setting.help}. Blank: {setting.if_blank}" if setting and self.table.name == "Settings" else ""
            return tooltip(mark[1]) if mark else tooltip(about, f"Read from {source}" if source else "")
        if mark and role == Role.BackgroundRole:
            return theme.faded(theme.colours().bad if mark[0] == "fault" else theme.colours().warning, 0.18)
        return _mark_icon(mark) if role == Role.DecorationRole else None

    def shown(self, column: int, value: Value) -> str:
        name, header = self.table.name, self.table.headers[column]
        if header in _NAMING_PRODUCTS and (name, header) != ("Products", "Product") and value in self.descriptions:
            return formats.described(formats.exact(value), self.descriptions[value])
        if isinstance(value, int | float) and is_number(value):
            is_changeover = name == "Setup time" or header in _CHANGEOVER_TIMES
            in_minutes = formats.changeover_time(self.time_unit, value) if is_changeover else ""
            return in_minutes or written(value, ",.10g" if abs(value) >= 1000 else ".6g")
        return formats.exact(value)

    def _as_own(self, edit: Edit, column: int, role: int) -> Any:
        if role == Role.FontRole:
            font = QFont()
            font.setBold(True)
            return font
        if role == Role.BackgroundRole:
            return theme.faded(theme.colours().accent, 0.12)
        was = self.converted(column, edit.was)
        was = float(f"{was:.10g}") if isinstance(was, float) else was
        theirs = "The file does not have this row." if edit.kind == "row added" else f"In the file: {value_words(was)}"
        return tooltip(theirs, "Right-click to go back to that.", heading="Your edit")

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        table = self.table
        if orientation == Qt.Orientation.Vertical:
            if role != Role.DisplayRole or section >= len(table.rows):
                return None
            names = (self.shown(column, value_at(table, section, column)) for column in range(key_columns(table)))
            return " · ".join(filter(None, names)) if self.names_in_margin else str(section + 2)
        if section >= len(table.headers):
            return None
        header, mark = table.headers[section], self._marks.get((-1, section))
        if role == Role.DisplayRole and isinstance(header, datetime):
            return f"{formats.day(header)}\n{header.year}"
        if role in (Role.DisplayRole, VALUE_ROLE) and self.holds_rates(section):
            return "Rate\nper hour" if role == Role.DisplayRole else "Rate per hour"
        if role == Role.DisplayRole:
            unit = _UNITS.get(str(header), "") if table.name in COLUMNS and header in COLUMNS[table.name] else ""
            unit = f"per {unit.format(self.time_unit.removesuffix('s'))}" if "cost" in str(header) and unit else unit
            return f"{header}\n{unit.format(self.time_unit)}" if unit else formats.exact(header)
        if role == VALUE_ROLE:
            return header
        if role == Role.TextAlignmentRole:
            numeric = table.name != "Settings" and column_of(table, 0, section).kind in _NUMERIC
            return Qt.AlignmentFlag.AlignTop | (Qt.AlignmentFlag.AlignRight if numeric else Qt.AlignmentFlag.AlignLeft)
        if role == Role.ToolTipRole:
            declared = None if self.holds_rates(section) else FIELDS[table.name].get(str(header))
            return tooltip(mark[1] if mark else declared.help if declared else self.descriptions.get(header, ""))
        return _mark_icon(mark) if role == Role.DecorationRole else None


def _mark_icon(mark: tuple[str, str] | None) -> object:
    return icon(mark[0], "bad" if mark[0] == "fault" else "warning") if mark else None
