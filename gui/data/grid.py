"""The table on which data is edited."""

from collections.abc import Mapping
from datetime import datetime

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QContextMenuEvent
from PySide6.QtWidgets import QLineEdit

from gui.data.model import Marks, TableModel
from gui.data.sheet_view import SheetView
from gui.data.typed import Dates, column_of, typed_period, typed_value
from gui.widgets.completion import offer_completions
from gui.widgets.forms import Form
from gui.widgets.tables import Index, TableView
from io_excel.book import Tables, Value
from io_excel.columns import BY_PERIOD, COLUMNS, SHOP_COLUMNS
from io_excel.columns.declaration import Column, Kind
from io_excel.origin import Edit
from io_excel.reading.grid import Raw
from lotline import formats
from lotline.editing import attributes, cells
from lotline.editing.cells import Cell
from lotline.wording import has_words


class Grid(SheetView):
    edited = Signal(str, object)
    """What the edit is called, and all the tables after it."""
    taken_back = Signal(object)
    """The planner's edits that are to give way to the source's values."""

    def __init__(self, editable: bool) -> None:
        self.cells = TableModel()
        super().__init__("Table", self.cells, editable=editable)
        self.cells.editable = editable
        self.dates: Dates = ()
        self._tables: Tables = {}
        self._asked_for: set[str] = set()
        self.setHorizontalScrollMode(TableView.ScrollMode.ScrollPerItem)
        self.horizontalScrollBar().valueChanged.connect(self._on_scrolled)
        self.cells.typed.connect(lambda row, column, text: self.enter("Edit", {(row, column): text}))
        self._column_actions: list[QAction] = []
        if editable:
            self._back = self.add_menu_action(
                "Back to the file's value", lambda: self.taken_back.emit(self._own_edits())
            )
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
        products = cells.records(tables.get("Products"))
        self.cells.descriptions = {
            row.get("Product"): str(row["Description"]) for row in products if row.get("Description")
        }
        self.cells.show_table(cells.shown_table(tables, name) if self.cells.editable else tables[name], marks)
        self.setAccessibleName(name)
        self._hide_spare_columns()
        if (before.name, before.headers) != (name, self.cells.table.headers) or len(before.rows) < 3:
            self.fit_columns(padding=18)
        for column in {column for _, column in marks if column < self.cells.columnCount()}:
            self.setColumnWidth(column, max(self.columnWidth(column), self.horizontalHeader().sectionSizeHint(column)))

    def prepare_editor(self, editor: QLineEdit, index: Index) -> None:
        header = str(self.cells.table.headers[index.column()])
        if (
            self.cells.table.name == "Products"
            and header != "Product"
            and header in attributes.attributes(self._tables)
        ):
            keys = [key for key in attributes.rule_rows(self._tables) if key.attribute == header]
            # What no rule names may be a slip, so it comes last.
            named = {value for key in keys for value in (key.source, key.target)}
            offer_completions(editor, sorted(attributes.values_of(self._tables, header), key=lambda v: v not in named))

    def find_row(self, words: str, *, onward: bool = False) -> bool:
        """Goes to a row that has them: this one if it may be, or else the next, and from the top again."""
        table, first = self.cells.table, max(self.currentIndex().row(), 0) + onward
        for row in (at % len(table.rows) for at in range(first, first + len(table.rows))):
            values = ((at, cells.value_at(table, row, at)) for at in range(len(table.headers)))
            if has_words(
                " ".join(self.cells.shown(at, value) for at, value in values if isinstance(value, str)), words
            ):
                self.go_to(row, max(self.currentIndex().column(), 0))
                return True
        return False

    def offer_shop_columns(self) -> None:
        """A plant that uses none of them is not shown them until it asks."""
        self._asked_for.add(self.cells.table.name)
        spare = self.hidden_columns()
        self._hide_spare_columns()
        self.fit_columns(padding=18)
        if spare:
            self.go_to(0, spare[-1])
            self.go_to(0, spare[0])
            self.setFocus()

    def hidden_columns(self) -> list[int]:
        return [at for at in range(self.cells.columnCount()) if self.isColumnHidden(at)]

    def _hide_spare_columns(self) -> None:
        table = self.cells.table
        shop = {at for at, header in enumerate(table.headers) if header in SHOP_COLUMNS.get(table.name, ())}
        used = any(cells.value_at(table, row, at) is not None for at in shop for row in range(len(table.rows)))
        for at in range(len(table.headers)):
            self.setColumnHidden(at, at in shop and not used and table.name not in self._asked_for)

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

    def _own_edits(self) -> set[Edit]:
        return {self.cells.own[cell] for cell in self.selected_cells() if cell in self.cells.own}

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        table = self.cells.table
        if self.cells.editable:
            self._back.setVisible(bool(self._own_edits()))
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
        from io_excel.reading.dates import time_of_day
        from io_excel.reading.shapes.spans import read_span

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

    def enter(self, verb: str, entries: Mapping[Cell, Raw]) -> None:
        table, values = self.cells.table, self._values(entries)
        if len(values) == 1:
            ((cell, new),) = values.items()
            if renaming := cells.renaming(self._tables, table.name, cell, new):
                self.edited.emit(f"Rename {renaming[1]}", cells.with_renamed(self._tables, *renaming, new))
                return
        if any(value != cells.value_at(table, *cell) for cell, value in values.items()):
            self.edited.emit(f"{verb} {table.name}", cells.with_cells(self._tables, table.name, values))

    def _on_scrolled(self, position: int) -> None:
        if self.cells.names_in_margin != (position > 0) and self.cells.rowCount():
            self.cells.names_in_margin = position > 0
            self.cells.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.cells.rowCount() - 1)
            self.updateGeometries()
