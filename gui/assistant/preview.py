"""A sheet as it is, with the table picked out and a chooser above each of its columns."""

from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QHeaderView, QWidget

from gui.look.theme import blend, colours
from gui.widgets.controls import Chooser
from gui.widgets.tables import LEFT, RIGHT, ROOT, GuardedModel, Index, Role, TableView, is_number
from io_excel.findings import column_letters
from io_excel.reading.blocks import Block, as_text
from io_excel.reading.grid import Grid
from io_excel.reading.layout import VALUES, Layout, column_key

NOT_USED = "Not used"
_IN_A_STEP = None
_MOST_CHOOSERS = 80
_MOST_COLUMNS = 2_100


class _SheetModel(GuardedModel):
    def __init__(self) -> None:
        super().__init__()
        self._grid, self._size = Grid(""), (0, 0)
        self._block: Block | None = None
        self._used: set[int] = set()

    def show(self, grid: Grid, block: Block | None, used: set[int]) -> None:
        self._block, self._used = block, used
        if grid is self._grid:
            self.dataChanged.emit(self.index(0, 0), self.index(self._size[0] - 1, self._size[1] - 1))
            return
        self.beginResetModel()
        columns = max((max(cells) for cells in grid.rows.values()), default=-1) + 1
        self._grid, self._size = grid, (max(grid.rows, default=-1) + 1, min(columns, _MOST_COLUMNS))
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._size[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._size[1]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        value = self._grid.rows.get(row, {}).get(column)
        if role == Role.DisplayRole:
            return as_text(value)[:200]
        if role == Role.TextAlignmentRole:
            return RIGHT if is_number(value) else LEFT
        top, left, bottom, right = self._block.bounds if self._block else (0, 0, -1, -1)
        inside = top <= row <= bottom and left <= column <= right
        header = inside and self._block is not None and row <= self._block.places.header
        if role == Role.ForegroundRole and not (inside and column in self._used):
            return colours().muted
        if role == Role.BackgroundRole and (header or not inside):
            return blend(colours().base, colours().accent, 0.14) if header else colours().window
        if role == Role.FontRole and header:
            font = QFont()
            font.setBold(True)
            return font
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        if role == Role.TextAlignmentRole and across:
            return Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop
        return (column_letters(section) if across else str(section + 1)) if role == Role.DisplayRole else None


class _ChooserHeader(QHeaderView):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self.choosers: dict[int, Chooser] = {}
        self.setHighlightSections(False)
        self.setResizeContentsPrecision(30)
        self.sectionResized.connect(self.place)

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), 2 * self.fontMetrics().height() + 22)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.place()
        return super().viewportEvent(event)

    def place(self) -> None:
        height = self.fontMetrics().height() + 10
        for column, chooser in self.choosers.items():
            left, width = self.sectionViewportPosition(column) + 2, self.sectionSize(column) - 4
            chooser.setGeometry(left, self.height() - height - 4, width, height)


class Preview(TableView):
    answered = Signal(str, object)

    def __init__(self) -> None:
        super().__init__("Preview of the sheet", model := _SheetModel(), as_sheet=True)
        self._model, self._header = model, _ChooserHeader(self)
        self._keys: dict[int, str] = {}
        self._shown: tuple[Grid, str | None] | None = None
        self.setHorizontalHeader(self._header)
        self.verticalHeader().show()
        self.horizontalScrollBar().valueChanged.connect(self._header.place)
        self._model.modelReset.connect(lambda: self.fit_columns(padding=28, widest=240))

    def show_table(self, grid: Grid, block: Block | None, layout: Layout | None) -> None:
        upright = layout is not None and block is not None and not layout.block.places.flipped
        columns = block.places.columns if block else []
        unused = {*layout.unused, *layout.totals} if layout and upright else set()
        self._model.show(grid, block, {at for index, at in enumerate(columns) if layout and index not in unused})
        wanted = columns[:_MOST_CHOOSERS] if upright else []
        for column in self._header.choosers.keys() - set(wanted):
            chooser = self._header.choosers.pop(column)
            chooser.hide()
            chooser.deleteLater()
        for index, column in enumerate(wanted):
            assert layout and block
            self._offer(block, layout, index, column)
        before, self._shown = self._shown, (grid, block.key if block else None)
        if before is None or before[0] is not grid or before[1] != self._shown[1]:
            self._scroll_to(*(block.bounds[:2] if block else (0, 0)))
        self._header.place()

    def _scroll_to(self, top: int, left: int) -> None:
        """To the sheet's corner, unless the table starts too far from it."""
        self.updateGeometries()
        across, room = self._header.sectionPosition(left), self.viewport()
        down = self.verticalHeader().sectionPosition(top)
        self.horizontalScrollBar().setValue(across if 2 * across > room.width() else 0)
        self.verticalScrollBar().setValue(top if 2 * down > room.height() else 0)

    def _offer(self, block: Block, layout: Layout, index: int, column: int) -> None:
        if column not in self._header.choosers:
            added = self._header.choosers[column] = Chooser(self._header.viewport())
            added.activated.connect(lambda _: self.answered.emit(self._keys[column], added.currentData()))
            added.show()
        chooser = self._header.choosers[column]
        self._keys[column] = column_key(block, layout.role, index)
        named = {at: name for name, at in {**layout.step_columns, **layout.columns}.items()}
        current: str | None = named.get(index, VALUES if index in layout.values else "")
        options: dict[str | None, str] = {"": NOT_USED}
        if not current and index in layout.stepped:
            options, current = {_IN_A_STEP: "In a step"} | options, _IN_A_STEP
        if not current and index in layout.attributes.values():
            options, current = {_IN_A_STEP: "An attribute"}, _IN_A_STEP
        chooser.fill(options | {name: name for name in layout.choices}, current)
        chooser.setAccessibleName(f"Column {column_letters(column)}")
        needed = self.fontMetrics().horizontalAdvance(chooser.currentText()) + 44
        self.setColumnWidth(column, max(self.columnWidth(column), needed))
