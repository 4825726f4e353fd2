"""Tables that copy to Excel, and a model for plain rows."""

import sys
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QFont, QFontMetrics, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QLineEdit, QMenu, QStyledItemDelegate, QTableView, QWidget

from gui.widgets.clipboard import copied_cells, copy_cells, paste_unrounded
from gui.widgets.controls import new_action
from gui.widgets.labels import tooltip
from io_excel.reading.grid import Raw
from lotline import formats

Index = QModelIndex | QPersistentModelIndex
ItemOption = Any
"""A QStyleOptionViewItem, whose fields PySide's type stubs leave out."""
Role = Qt.ItemDataRole
VALUE_ROLE = Role.UserRole
"""A cell's unrounded value, which is what is copied."""
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
ROOT = QModelIndex()


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


class GuardedModel(QAbstractTableModel):
    """An exception that leaves `data` can crash Qt. Here it is reported once, and the cell stays blank."""

    reported: frozenset[type[Exception]] = frozenset()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name in ("data", "headerData"):
            if name in vars(cls):
                setattr(cls, name, _guarded(vars(cls)[name]))

    def shape(self) -> tuple[int, int]:
        """The number of rows and of columns."""
        raise NotImplementedError

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape()[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape()[1]


def _guarded(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def guarded(model: GuardedModel, *arguments: Any, **named: Any) -> Any:
        try:
            return method(model, *arguments, **named)
        except Exception as error:
            # Closing the message repaints the table, which would raise it again.
            if type(error) not in model.reported:
                model.reported |= {type(error)}
                sys.excepthook(type(error), error, error.__traceback__)
            return None

    return guarded


class RowsModel(GuardedModel):
    def __init__(self, headers: Sequence[str] = (), rows: Sequence[Sequence[Any]] = ()) -> None:
        super().__init__()
        self.headers, self.rows = headers, rows

    def set_rows(self, headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        self.beginResetModel()
        self.headers, self.rows = headers, rows
        self.endResetModel()

    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.headers)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        value = self.rows[index.row()][index.column()]
        if role == Role.DisplayRole:
            return formats.quantity(value) if is_number(value) else formats.exact(value)
        if role == Role.TextAlignmentRole:
            return RIGHT if is_number(value) else LEFT
        if role == Role.ToolTipRole and isinstance(value, str) and len(value) > 40:
            return tooltip(value)
        return value if role == VALUE_ROLE else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headers):
            return None
        if role == Role.TextAlignmentRole:
            return RIGHT if any(is_number(row[section]) for row in self.rows[:20]) else LEFT
        return self.headers[section] if role == Role.DisplayRole else None


class _Padded(QStyledItemDelegate):
    """Keeps a number from touching the text in the next column."""

    def displayText(self, value: Any, locale: QLocale | QLocale.Language) -> str:
        return f"\N{THIN SPACE} {super().displayText(value, locale)} \N{THIN SPACE}"

    def createEditor(self, parent: QWidget, option: ItemOption, index: Index) -> QWidget:
        editor = super().createEditor(parent, option, index)
        if isinstance(editor, QLineEdit):
            paste_unrounded(editor)
            if isinstance(view := self.parent(), TableView):
                view.prepare_editor(editor, index)
        return editor


class TableView(QTableView):
    """Ctrl+C copies the selection; the whole table comes with its headers. `menu_actions` join its menu."""

    def __init__(self, name: str, model: GuardedModel, *, whole_rows: bool = False, as_sheet: bool = False) -> None:
        super().__init__(showGrid=as_sheet, wordWrap=False)
        self.setAccessibleName(name)
        self.setModel(model)
        if whole_rows:
            self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.menu_actions: list[QAction] = []
        self.rows_are_named = False
        self.setItemDelegate(_Padded(self))
        self.setAlternatingRowColors(not as_sheet)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(30)
        rows = self.verticalHeader()
        rows.hide()
        rows.setHighlightSections(False)
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 9)

    def prepare_editor(self, editor: QLineEdit, index: Index) -> None:
        """For a table that helps with what is typed."""

    def add_menu_action(self, text: str, slot: Callable[[], None]) -> QAction:
        self.menu_actions.append(action := new_action(self, text, slot))
        return action

    def fit_columns(self, padding: int = 14, widest: int = 320) -> None:
        """Measures a sample of the rows, so that it is quick on any table."""
        model = self.model()

        def width(text: str | None, font: QFont | None = None) -> int:
            metrics = QFontMetrics(font.resolve(self.font())) if font else self.fontMetrics()
            return max(map(metrics.horizontalAdvance, (text or "").split("\n")))

        rows = range(0, model.rowCount(), max(1, model.rowCount() * model.columnCount() // 1500))
        for column in range(model.columnCount()):
            cells = (model.index(row, column) for row in rows)
            widths = [width(model.data(cell), model.data(cell, Role.FontRole)) for cell in cells]
            widths.append(width(model.headerData(column, Qt.Orientation.Horizontal)))
            self.setColumnWidth(column, min(max(widths) + padding + 12, widest))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_selection()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.menu_actions)
        menu.addSeparator()
        menu.addAction("Copy\tCtrl+C", self.copy_selection)
        menu.addAction("Copy whole table", self.copy_all)
        menu.popup(event.globalPos())

    def copy_selection(self) -> None:
        spans = [self.selectionModel().selection().at(at) for at in range(self.selectionModel().selection().count())]
        rows = sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})
        columns = sorted({column for span in spans for column in range(span.left(), span.right() + 1)})
        if not rows or (len(rows), len(columns)) == (self.model().rowCount(), self.model().columnCount()):
            self.copy_all()
        else:
            copy_cells([[self._value(row, column) for column in columns] for row in rows])

    def copy_all(self) -> None:
        model = self.model()
        columns = range(model.columnCount())
        across = Qt.Orientation.Horizontal
        headers = [model.headerData(at, across, VALUE_ROLE) or model.headerData(at, across) for at in columns]
        rows = [[self._value(row, column) for column in columns] for row in range(model.rowCount())]
        if self.rows_are_named:
            headers.insert(0, "")
            rows = [[model.headerData(at, Qt.Orientation.Vertical), *row] for at, row in enumerate(rows)]
        copy_cells([headers, *(row for row in rows if any(value not in (None, "") for value in row))])

    def selected_cells(self) -> list[tuple[int, int]]:
        return [(index.row(), index.column()) for index in self.selectedIndexes()]

    def pasted_cells(self) -> dict[tuple[int, int], Raw]:
        """One value fills the selection; a block goes in from the selection's first cell."""
        if not (chosen := self.selected_cells()):
            return {}
        block, (top, left) = copied_cells(), min(chosen)
        cells = {(top + y, left + x): cell for y, row in enumerate(block) for x, cell in enumerate(row)}
        return dict.fromkeys(chosen, block[0][0]) if len(cells) == 1 else cells

    def _value(self, row: int, column: int) -> object:
        index = self.model().index(row, column)
        value = index.data(VALUE_ROLE)
        return index.data() if value is None else value
