"""A table that is typed into with the keys of a spreadsheet."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QWidget

from gui.widgets.dialogs import tell
from gui.widgets.tables import GuardedModel, TableView
from io_excel.reading.grid import Raw
from lotline import formats
from lotline.editing.cells import Cell


class SheetView(TableView):
    def __init__(self, name: str, model: GuardedModel, *, editable: bool) -> None:
        super().__init__(name, model, as_sheet=True)
        self._editable = editable
        self._tabbed: tuple[Cell | None, int] = None, 0
        """The cell that Tab has led to, and the column that it began in."""
        self.verticalHeader().show()
        if editable:
            self.add_menu_action("Paste\tCtrl+V", self.paste)
            self.add_menu_action("Clear\tDel", self.clear_cells)

    def enter(self, verb: str, entries: Mapping[Cell, Raw]) -> None:
        raise NotImplementedError

    def holds(self, cell: Cell) -> bool:
        """Rows are added as they are needed."""
        return cell[1] < self.model().columnCount()

    def go_to(self, row: int, column: int) -> None:
        self.setCurrentIndex(self.model().index(max(row, 0), column))
        self.scrollTo(self.currentIndex())

    def finish_typing(self) -> None:
        if self.state() == TableView.State.EditingState and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def paste(self) -> None:
        pasted = self.pasted_cells()
        if all(map(self.holds, pasted)):
            self.enter("Paste into", pasted)
            return
        beyond = max(column for _, column in pasted) + 1 - self.model().columnCount()
        surplus = formats.count(beyond, "column") if beyond > 0 else "some rows"
        detail = f"It has {surplus} too many to go in here. Nothing was pasted."
        tell(self, "What you copied does not fit this table.", detail)

    def clear_cells(self) -> None:
        self.enter("Clear cells of", dict.fromkeys(self.selected_cells(), ""))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self._editable or self.state() == TableView.State.EditingState:
            super().keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.tabKeyNavigation():
            self._go_down(self.currentIndex().row(), self.currentIndex().column())
        elif event.key() == Qt.Key.Key_Delete:
            (self.delete_rows if event.modifiers() & Qt.KeyboardModifier.ControlModifier else self.clear_cells)()
        else:
            super().keyPressEvent(event)

    def delete_rows(self) -> None:
        """Where the rows are fixed, that clears them."""
        rows = {row for row, _ in self.selected_cells()}
        self.enter("Clear cells of", {(row, at): "" for row in rows for at in range(self.model().columnCount())})

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """As in Excel, Tab only moves on, and Enter goes back to the column in which the tabbing began."""
        hints, row, column = QAbstractItemDelegate.EndEditHint, self.currentIndex().row(), self.currentIndex().column()
        super().closeEditor(editor, hints.NoHint if hint == hints.EditNextItem else hint)
        if hint == hints.EditNextItem:
            self._tab_on()
        elif hint == hints.SubmitModelCache:
            self._go_down(row, column)

    def focusNextPrevChild(self, forward: bool) -> bool:
        if not (forward and self.tabKeyNavigation() and self.state() != TableView.State.EditingState):
            return super().focusNextPrevChild(forward)
        return self._tab_on() or QWidget.focusNextPrevChild(self, forward)

    def _tab_on(self) -> bool:
        """False at the last cell."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        first = self._column_begun_in(row, column)
        shown = [at for at in range(self.model().columnCount()) if not self.isColumnHidden(at)]
        following = next((at for at in shown if at > column), None)
        if following is None and row + 1 >= self.model().rowCount():
            return False
        target = (row + 1, shown[0]) if following is None else (row, following)
        self.go_to(*target)
        self._tabbed = target, shown[0] if following is None else first
        return True

    def _go_down(self, row: int, column: int) -> None:
        self.go_to(min(row + 1, self.model().rowCount() - 1), self._column_begun_in(row, column))

    def _column_begun_in(self, row: int, column: int) -> int:
        reached, first = self._tabbed
        return first if reached == (row, column) else column
