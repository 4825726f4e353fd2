"""A line's changeovers as a heat map, which says for each value which entry of the workbook it came from."""

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QPainter, QPen, QPolygonF, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate

from gui.data.scenario_page import ScenarioPage
from gui.look import theme
from gui.widgets.clipboard import copy_picture
from gui.widgets.controls import drop_down
from gui.widgets.labels import column, label, row, tooltip
from gui.widgets.tables import LEFT, VALUE_ROLE, GuardedModel, Index, ItemOption, Role, TableView
from io_excel import Book, Finding
from io_excel.building.matrices import Origins
from io_excel.columns import FORBIDDEN
from io_excel.saved.work import Scenario
from lotline import formats


class HeatModel(GuardedModel):
    def __init__(self) -> None:
        super().__init__()
        self.names: list[str] = []
        self.values = np.zeros((0, 0))
        self.highest = 1.0
        self.table = ""

    def show_line(self, book: Book, line: int, cost: bool) -> None:
        self.beginResetModel()
        self._book, self._line, self._cost = book, book.problem.lines[line], cost
        products, matrices = book.problem.products, self._line.changeovers
        families = list(dict.fromkeys(product.family for product in products))
        met = [one for one in matrices.products if one in self._line.rates or one == self._line.starting_product]
        self._products = sorted(met, key=lambda one: (families.index(products[one].family), one))
        order = [matrices.position[product] for product in self._products]
        self.names = [products[product].name for product in self._products]
        self.values = (matrices.cost if cost else matrices.time)[np.ix_(order, order)]
        self.highest = float(self.values[np.isfinite(self.values)].max(initial=0)) or 1.0
        wanted = ("Setup cost", "Setup time") if cost else ("Setup time",)
        self.table = next((name for name in wanted if name in book.tables), "")
        self._origins = Origins(book, self.table, line) if self.table else None
        self._has_families = any(families)
        self.endResetModel()

    def shape(self) -> tuple[int, int]:
        return len(self.names), len(self.names)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self.names[section] if role == Role.DisplayRole and section < len(self.names) else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        value = self.value(index)
        if role == Role.DisplayRole:
            return "" if value is None else FORBIDDEN if math.isinf(value) else formats.quantity(value)
        if role == VALUE_ROLE:
            return "" if value is None else FORBIDDEN if math.isinf(value) else value
        return tooltip(*self.explanation(index)) if role == Role.ToolTipRole else None

    def value(self, index: Index) -> float | None:
        """None on the diagonal, unless it holds a cleaning."""
        source, target = self._pair(index)
        if source == target and (target not in self._line.rates or self._line.changeover(source, target) is None):
            return None
        return float(self.values[index.row(), index.column()])

    def entry(self, index: Index) -> tuple[int, int] | None:
        return self._origins.cell(*self._pair(index)) if self._origins and self.value(index) is not None else None

    def is_exception(self, index: Index) -> bool:
        """Whether the entry names a product itself, in a workbook that has families."""
        entry = self.entry(index) if self._has_families else None
        if entry is None:
            return False
        table = self._book.tables[self.table]
        named = table.rows[entry[0]][table.headers.index("From")], table.headers[entry[1]]
        return named[0] == self.names[index.row()] or named[1] == self.names[index.column()]

    def explanation(self, index: Index) -> tuple[str, str]:
        value, pair = self.value(index), f"{self.names[index.row()]} → {self.names[index.column()]}"
        if value is None:
            return f"{pair}: no changeover.", ""
        unit = "" if self._cost else f" {self._book.problem.time_unit}"
        what = "forbidden" if math.isinf(value) else f"{'costs ' if self._cost else ''}{formats.quantity(value)}{unit}"
        if self._origins is None:
            return f"{pair}: {what}.", "The workbook has no Setup time table."
        derived = "Time × Setup cost per time unit, from" if self._cost and self.table == "Setup time" else "From"
        return f"{pair}: {what}.", f"{derived} the entry {self._origins.describe(*self._pair(index))}."

    def _pair(self, index: Index) -> tuple[int, int]:
        return self._products[index.row()], self._products[index.column()]


class _Shading(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: ItemOption, index: Index) -> None:
        model, scheme, cell = index.model(), theme.colours(), QRectF(option.rect).adjusted(0, 0, -1, -1)
        assert isinstance(model, HeatModel)
        value, ink = model.value(index), scheme.bad
        if value is None:
            painter.fillRect(cell, QBrush(scheme.line, Qt.BrushStyle.BDiagPattern))
        elif math.isinf(value):
            painter.fillRect(cell, theme.faded(scheme.bad, 0.15))
        else:
            fill = theme.blend(scheme.base, scheme.accent, 0.05 + 0.9 * value / model.highest)
            painter.fillRect(cell, fill)
            ink = theme.ink_on(fill)
        painter.save()
        painter.setPen(ink)
        painter.drawText(cell, Qt.AlignmentFlag.AlignCenter, model.data(index))
        if model.is_exception(index):
            corner = QRectF(cell.right() - 7, cell.top(), 7, 7)
            painter.setBrush(ink)
            painter.drawPolygon(QPolygonF([corner.topLeft(), corner.topRight(), corner.bottomRight()]))
        if option.state & QStyle.StateFlag.State_Selected:
            painter.setPen(QPen(scheme.text, 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(cell.adjusted(1, 1, -1, -1))
        painter.restore()


class _UprightHeader(QHeaderView):
    """Names stand on end, so that the cells can be narrow."""

    longest = 20

    def sizeHint(self) -> QSize:
        return QSize(40, self.longest + 12)

    def paintSection(self, painter: QPainter, rect: Any, section: int) -> None:
        name = self.model().headerData(section, Qt.Orientation.Horizontal) or ""
        painter.setPen(theme.colours().muted)
        if self.longest <= rect.width() - 4:
            painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, name)
            return
        painter.save()
        painter.translate(rect.left(), rect.bottom())
        painter.rotate(-90)
        name = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, self.longest + 2)
        painter.drawText(QRectF(5, 0, rect.height(), rect.width()), LEFT, name)
        painter.restore()


class HeatMapPage(ScenarioPage):
    entry_chosen = Signal(Finding)

    def __init__(self) -> None:
        super().__init__()
        self.heat, self.measure = HeatModel(), drop_down("Measure", items=["Time", "Cost"])
        self.map = TableView("Changeover map", self.heat)
        self._header = _UprightHeader(Qt.Orientation.Horizontal, self.map)
        self._hint = "From the row to the column. Choose a cell to see which entry it came from."
        self.explanation = label(self._hint, "muted")
        self.measure.activated.connect(self.refresh)
        self.map.setHorizontalHeader(self._header)
        self.map.setItemDelegate(_Shading(self))
        self.map.setAlternatingRowColors(False)
        self.map.verticalHeader().show()
        self.map.rows_are_named = True
        self.map.selectionModel().currentChanged.connect(self._explain)
        self.map.activated.connect(self._open_entry)
        self.map.add_menu_action("Show the entry\tEnter", self._open_entry)
        self.map.add_menu_action("Copy as picture", lambda: copy_picture(self.map))
        self._key = label(role="muted")
        header = row(label("Changeover map", "heading"), self.line, self.measure, None, self._key, spacing=10)
        self.setLayout(column(header, self.explanation, self.map, margin=10))

    def draw(self, scenario: Scenario) -> None:
        book = scenario.book
        if not book.tables.get("Setup time"):
            self.measure.setCurrentIndex(1)
        line = self.list_lines([line.name for line in book.problem.lines])
        self.heat.show_line(book, line, cost=self.measure.currentIndex() == 1)
        families = any(product.family for product in book.problem.products)
        self._key.setText(f"{'◥ a product’s own entry, not its family’s     ' if families else ''}X forbidden")
        self.explanation.setText(self._hint)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        width, names = self.fontMetrics().horizontalAdvance, self.heat.names
        longest = min(width(max(names, key=len, default="")) + 4, 130)
        least = max(width(formats.quantity(self.heat.highest)), width("0.25")) + 8
        self._header.longest = longest
        self._header.setDefaultSectionSize(max(min((self.width() - longest - 70) // max(len(names), 1), 72), least))
        self.map.updateGeometries()

    def _explain(self) -> None:
        if self.map.currentIndex().isValid():
            self.explanation.setText(" ".join(self.heat.explanation(self.map.currentIndex())))

    def _open_entry(self) -> None:
        if self.map.currentIndex().isValid() and (entry := self.heat.entry(self.map.currentIndex())):
            self.entry_chosen.emit(Finding("", self.heat.table, *entry))
