"""The table on which data is edited, with the keys of a spreadsheet."""

from collections.abc import Mapping
from datetime import datetime

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QContextMenuEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QWidget

from gui.data.model import Marks, TableModel
from gui.data.typed import Dates, column_of, typed_period, typed_value
from gui.widgets.dialogs import tell
from gui.widgets.forms import Form
from gui.widgets.tables import TableView
from io_excel.book import Tables, Value
from io_excel.columns import BY_PERIOD, COLUMNS
from io_excel.columns.declaration import Column, Kind
from io_excel.reading.dates import time_of_day
from io_excel.reading.grid import Raw
from io_excel.reading.shapes.spans import read_span
from lotline import formats
from lotline.editing import cells
from lotline.editing.cells import Cell


class Grid(TableView):
    edited = Signal(str, object)
    """What the edit is called, and all the tables after it."""

    def __init__(self, editable: bool) -> None:
        self.cells = TableModel()
        super().__init__("Table", self.cells, as_sheet=True)
        self.cells.editable = editable
        self.dates: Dates = ()
        self._tables: Tables = {}
        self.setHorizontalScrollMode(TableView.ScrollMode.ScrollPerItem)
        self.verticalHeader().show()
        self.horizontalScrollBar().valueChanged.connect(self._on_scrolled)
        self.cells.typed.connect(lambda row, column, text: self._enter("Edit", {(row, column): text}))
        self._column_actions: list[QAction] = []
        if editable:
            self.add_menu_action("Paste\tCtrl+V", self.paste)
            self.add_menu_action("Clear\tDel", self.clear_cells)
            self.add_menu_action("Delete rows\tCtrl+Del", self.delete_rows)
            slots = {"Add a column…": self.add_column, "Rename column…": self.rename_column}
            slots["Delete column"] = self.delete_column
            self._column_actions = [self.add_menu_action(text, slot) for text, slot in slots.items()]

    def show_table(self, tables: Tables, name: str, marks: Marks) -> None:
        before, self._tables = self.cells.table, tables
        settings = cells.records(tables.get("Settings"))
        self.cells.shows_rates = any(
            (row.get("Setting"), row.get("Value")) == ("Show rates", "yes") for row in settings
        )
        self.cells.show_table(cells.shown_table(tables, name) if self.cells.editable else tables[name], marks)
        self.setAccessibleName(name)
        if (before.name, before.headers) != (name, self.cells.table.headers) or len(before.rows) < 3:
            self.fit_columns(padding=18)
        for column in {column for _, column in marks if column < self.cells.columnCount()}:
            self.setColumnWidth(column, max(self.columnWidth(column), self.horizontalHeader().sectionSizeHint(column)))

    def go_to(self, row: int, column: int) -> None:
        self.setCurrentIndex(self.cells.index(max(row, 0), column))
        self.scrollTo(self.currentIndex())

    def finish_typing(self) -> None:
        if self.state() == TableView.State.EditingState and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def paste(self) -> None:
        pasted = self.pasted_cells()
        if (beyond := max((column for _, column in pasted), default=0) + 1 - self.cells.columnCount()) > 0:
            detail = f"It has {formats.count(beyond, 'column')} too many to go in here. Nothing was pasted."
            tell(self, "What you copied does not fit this table.", detail)
        else:
            self._enter("Paste into", pasted)

    def clear_cells(self) -> None:
        self._enter("Clear cells of", dict.fromkeys(self.selected_cells(), ""))

    def delete_rows(self) -> None:
        rows, name = {row for row, _ in self.selected_cells()}, self.cells.table.name
        self.edited.emit(f"Delete rows of {name}", cells.without_rows(self._tables, name, rows))

    def add_column(self) -> None:
        table = self.cells.table
        before, last = (None, None, *table.headers[1:])[-2:]
        guess: Value = last + 1 if isinstance(last, int | float) else None
        if isinstance(last, datetime) and isinstance(before, datetime):
            guess = last + (last - before)
        if (header := self._ask_header("Add a column", "Add", guess)) is not None:
            self.edited.emit(f"Add a column to {table.name}", cells.with_column(self._tables, table.name, header))

    def rename_column(self) -> None:
        name, old = self.cells.table.name, self.cells.table.headers[self.currentIndex().column()]
        if (header := self._ask_header("Rename column", "Rename", old)) is not None:
            self.edited.emit(f"Rename a column of {name}", cells.with_header(self._tables, name, old, header))

    def delete_column(self) -> None:
        name, header = self.cells.table.name, self.cells.table.headers[self.currentIndex().column()]
        self.edited.emit(f"Delete a column of {name}", cells.without_column(self._tables, name, header))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.cells.editable or self.state() == TableView.State.EditingState:
            super().keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() == Qt.Key.Key_Delete:
            (self.delete_rows if event.modifiers() & Qt.KeyboardModifier.ControlModifier else self.clear_cells)()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self.go_to(min(self.currentIndex().row() + 1, self.cells.rowCount() - 1), self.currentIndex().column())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        table = self.cells.table
        for number, action in enumerate(self._column_actions):
            action.setVisible(table.name not in COLUMNS)
            action.setEnabled(number == 0 or self.currentIndex().column() >= cells.key_columns(table))
        super().contextMenuEvent(event)

    def _ask_header(self, title: str, verb: str, header: Value) -> Value:
        periods, field = self.cells.table.name in BY_PERIOD, QLineEdit(formats.exact(header))
        field.selectAll()
        note = "Demand, Capacity and External cost change together." if periods else ""
        if (
            Form(self, title, verb, {"&Period" if periods else "&Product or family": field}, note).ask()
            and field.text().strip()
        ):
            return typed_period(field.text(), self.dates) if periods else field.text().strip()
        return None

    def _values(self, entries: Mapping[Cell, Raw]) -> dict[Cell, Value]:
        model, table = self.cells, self.cells.table
        units = {row.get("Product"): row.get("Unit") for row in cells.records(self._tables.get("Products"))}
        values: dict[Cell, Value] = {}

        def beside(row: int, header: str) -> Value:
            at = table.headers.index(header) if header in table.headers else len(table.headers)
            return values.get((row, at), cells.value_at(table, row, at))

        for (row, at), entry in sorted(entries.items()):
            column = Column("Rate") if model.holds_rates(at) else column_of(table, row, at)
            if column.kind is Kind.NUMBER and type(entry) is str and (unit := units.get(beside(row, "Product"))):
                entry = entry.strip().removesuffix(f" {unit}")
            value = typed_value(entry, column, model.time_unit, self.dates)
            if (column.name, column.kind) == ("End", Kind.MOMENT) and isinstance(
                start := beside(row, "Start"), datetime
            ):
                # A time of day alone is the next such after the start.
                value = read_span(start, entry, None, True)[1] if time_of_day(entry) is not None else value
            values[row, at] = model.converted(at, value)
        return values

    def _enter(self, verb: str, entries: Mapping[Cell, Raw]) -> None:
        table, values = self.cells.table, self._values(entries)
        if table.name == "Products" and len(values) == 1:
            (((row, column), new),) = values.items()
            old, names = (
                cells.value_at(table, row, column),
                [cells.value_at(table, at, column) for at in range(len(table.rows))],
            )
            if table.headers[column] == "Product" and old and new and new not in names and names.count(old) == 1:
                self.edited.emit(f"Rename {old}", cells.with_product_renamed(self._tables, old, new))
                return
        if any(value != cells.value_at(table, *cell) for cell, value in values.items()):
            self.edited.emit(f"{verb} {table.name}", cells.with_cells(self._tables, table.name, values))

    def _on_scrolled(self, position: int) -> None:
        if self.cells.names_in_margin != (position > 0) and self.cells.rowCount():
            self.cells.names_in_margin = position > 0
            self.cells.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.cells.rowCount() - 1)
            self.updateGeometries()
