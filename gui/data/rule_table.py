"""One attribute's changeover rules, as a small table from the row's value to the column's."""

import math
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QFont
from PySide6.QtWidgets import QLineEdit, QSizePolicy

from gui.data.sheet_view import SheetView
from gui.data.time_entry import show_unit, with_unit_settled
from gui.data.typed import typed_number, typed_value
from gui.look import theme
from gui.widgets.labels import tooltip
from gui.widgets.tables import VALUE_ROLE, GuardedModel, Index, Role
from io_excel import Table
from io_excel.book import Tables, Value
from io_excel.columns import FIELDS, FORBIDDEN, RULES
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from lotline import formats
from lotline.editing import attributes
from lotline.editing.attributes import RuleKey
from lotline.editing.cells import Cell, shown_table, value_at
from solver import Problem

ANY = "Any"


class RuleModel(GuardedModel):
    typed = Signal(int, int, str)

    def __init__(self, attribute: str, problem: Problem) -> None:
        super().__init__()
        self.problem = problem
        self.attribute, self.line, self.column = attribute, "", "Time"
        self.values: list[str] = []
        """The last is blank, and stands for any."""
        self._table, self._rows = Table(RULES, (), ()), dict[RuleKey, int]()
        self._faults: Mapping[int, str] = {}

    def show_rules(self, tables: Tables, line: str, column: str, faults: Mapping[int, str]) -> None:
        """`faults` are by row of Changeover rules."""
        values = [*attributes.values_of(tables, self.attribute), ""]
        self._table, self._rows = shown_table(tables, RULES), attributes.rule_rows(tables)
        self.line, self.column, self._faults = line, column, faults
        # The rows keep their places while they are typed into.
        if set(values) == set(self.values):
            self.dataChanged.emit(self.index(0, 0), self.index(len(values) - 1, len(values) - 1))
        else:
            self.beginResetModel()
            self.values = values
            self.endResetModel()

    def shown(self, value: Value) -> str:
        if not isinstance(value, int | float):
            return formats.exact(value)
        as_time = formats.brief_duration(self.problem, value) if self.column == "Time" else ""
        return as_time or formats.quantity(value)

    def _to_edit(self, value: Value) -> str:
        """As it is shown, unless that is rounded."""
        read = typed_number(self.shown(value), self.problem.time_unit)
        same = isinstance(value, int | float) and read is not None and math.isclose(read, value)
        return self.shown(value) if same and self.column == "Time" else formats.exact(value)

    def times(self) -> list[float]:
        """Those above 0, of the rules for any attribute."""
        stated = (self._stated(row, "Time") for row in self._rows.values())
        return [time for time in stated if isinstance(time, int | float) and time > 0]

    def key(self, cell: Cell) -> RuleKey:
        return RuleKey(self.attribute, self.values[cell[0]], self.values[cell[1]], self.line)

    def shape(self) -> tuple[int, int]:
        return len(self.values), len(self.values)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index, Role.EditRole):
            self.typed.emit(index.row(), index.column(), value)
        return True

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        key = self.key((index.row(), index.column()))
        row, own = attributes.closest_row(self._rows, key), key in self._rows
        value, scheme = None if row is None else self._stated(row, self.column), theme.colours()
        fault = self._faults.get(self._rows[key], "") if own else ""
        if role == Role.DisplayRole:
            return self.shown(value)
        if role in (Role.EditRole, VALUE_ROLE):
            return "" if not own or value is None else self._to_edit(value) if role == Role.EditRole else value
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role == Role.ForegroundRole:
            return scheme.muted if not own else scheme.bad if value == FORBIDDEN else None
        if role == Role.FontRole and not own:
            return _slanted()
        if role == Role.BackgroundRole and own:
            return theme.faded(scheme.bad, 0.18) if fault else theme.faded(scheme.accent, 0.08)
        return tooltip(fault or self._about(row, own)) if role == Role.ToolTipRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if section >= len(self.values):
            return None
        if role == Role.FontRole and not self.values[section]:
            return _slanted()
        return self.values[section] or ANY if role == Role.DisplayRole else None

    def own_lines(self) -> list[str]:
        """Those with rules of their own, each with its value where it has just one."""
        rows: dict[str, list[int]] = {}
        for key, row in self._rows.items():
            if key.attribute == self.attribute and key.line:
                rows.setdefault(key.line, []).append(row)
        single = {line: self.shown(self._stated(own[0], self.column)) for line, own in rows.items() if len(own) == 1}
        return [f"{line} ({single[line]})" if single.get(line) else line for line in rows]

    def gives_way_on(self, line: str) -> bool:
        """Whether that line's own rules cover every change, and every other cell that is filled in here."""
        own = {key: row for key, row in self._rows.items() if key.line == line}
        keys = (RuleKey(self.attribute, source, target, "") for source in self.values for target in self.values)
        asked = (key for key in keys if key in self._rows or (key.source and key.target and key.source != key.target))
        return any(key.attribute == self.attribute for key in own) and all(
            attributes.closest_row(own, key._replace(line=line)) is not None for key in asked
        )

    def _stated(self, row: int, column: str) -> Value:
        return value_at(self._table, row, self._table.headers.index(column))

    def _about(self, row: int | None, own: bool) -> str:
        if row is None:
            return "No rule covers this, so it takes no time."
        source, target, line, name = (formats.exact(self._stated(row, each)) for each in ("From", "To", "Line", "Name"))
        rule = f"{source or ANY} → {target or ANY} on {line or 'all lines'}{f': {name}' if name else ''}."
        return rule if own else f"Follows the rule {rule}"


def _slanted() -> QFont:
    font = QFont()
    font.setItalic(True)
    return font


class RuleTable(SheetView):
    entered = Signal(str, object)
    """The column of Changeover rules, and its new values by `RuleKey`."""

    def __init__(self, attribute: str, problem: Problem) -> None:
        self.rules = RuleModel(attribute, problem)
        super().__init__(f"Changeovers by {attribute}", self.rules, editable=True)
        self.rows_are_named = True
        self.rules.typed.connect(lambda row, column, text: self.enter("Edit", {(row, column): text}))
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def fit(self) -> None:
        self.fit_columns(padding=16, widest=180)
        width = max(64, *map(self.columnWidth, range(self.rules.columnCount())))
        for column in range(self.rules.columnCount()):
            self.setColumnWidth(column, width)
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        across, down = self.horizontalHeader(), self.verticalHeader()
        height = across.sizeHint().height() + down.length() + self.horizontalScrollBar().sizeHint().height()
        return QSize(down.sizeHint().width() + across.length() + 2, height)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Of several tables, only the one that the keys go to shows a selection."""
        super().focusOutEvent(event)
        if event.reason() in (Qt.FocusReason.MouseFocusReason, Qt.FocusReason.TabFocusReason):
            self.clearSelection()

    def pasted_cells(self) -> dict[Cell, Raw]:
        """A block that comes with its headers goes where they say, in whatever order it has them."""
        pasted = super().pasted_cells()
        top, left = min(pasted, default=(0, 0))
        places = {(value or ANY).casefold(): at for at, value in enumerate(self.rules.values)}
        rows = {
            row: places.get(as_text(cell).casefold()) for (row, at), cell in pasted.items() if at == left and row > top
        }
        columns = {
            at: places.get(as_text(cell).casefold()) for (row, at), cell in pasted.items() if row == top and at > left
        }
        if not (rows and columns) or None in (*rows.values(), *columns.values()):
            return pasted
        return {
            (rows[row] or 0, columns[at] or 0): cell
            for (row, at), cell in pasted.items()
            if row in rows and at in columns
        }

    def prepare_editor(self, editor: QLineEdit, index: Index) -> None:
        if self.rules.column == "Time":
            show_unit(editor, self.rules.problem.time_unit)

    def holds(self, cell: Cell) -> bool:
        return max(cell) < len(self.rules.values)

    def enter(self, verb: str, entries: Mapping[Cell, Raw]) -> None:
        declared, unit = FIELDS[RULES][self.rules.column], self.rules.problem.time_unit
        meant = with_unit_settled(self, entries, unit, self.rules.times()) if declared.name == "Time" else entries
        if meant is not None:
            typed = {self.rules.key(cell): typed_value(entry, declared, unit) for cell, entry in meant.items()}
            self.entered.emit(declared.name, typed)
