"""A line's changeovers as a heat map, which says for each value which entry or rules it came from."""

import math
from collections.abc import Iterator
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
from io_excel.building.changeover_rules import ChangeoverRules
from io_excel.building.matrices import Origins
from io_excel.columns import FORBIDDEN, MATRICES, RULES
from io_excel.saved.work import Scenario
from lotline import formats


class HeatModel(GuardedModel):
    def __init__(self) -> None:
        super().__init__()
        self.names: list[str] = []
        self._titles: list[str] = []
        self.values = np.zeros((0, 0))
        self.highest = 1.0

    def show_line(self, book: Book, line: int, cost: bool) -> None:
        self.beginResetModel()
        self._book, self._line, self._cost = book, book.problem.lines[line], cost
        products, matrices = book.problem.products, self._line.changeovers
        families = list(dict.fromkeys(product.family for product in products))
        met = [one for one in matrices.products if one in self._line.rates or one == self._line.starting_product]
        self._rules = ChangeoverRules.stated_in(book.tables)
        self._products = sorted(met, key=lambda one: (families.index(products[one].family), self._traits(one), one))
        order = [matrices.position[product] for product in self._products]
        self.names = [products[product].name for product in self._products]
        self._titles = [formats.product(book.problem, product) for product in self._products]
        self.values = (matrices.cost if cost else matrices.time)[np.ix_(order, order)]
        self.highest = float(self.values[np.isfinite(self.values)].max(initial=0)) or 1.0
        wanted = ("Setup cost", "Setup time") if cost else ("Setup time",)
        self._origins = {name: Origins(book, name, line) for name in wanted if name in book.tables}
        self._has_families = any(families)
        self.endResetModel()

    def _traits(self, product: int) -> list[str]:
        """What takes longest to change comes first, so that the map falls into blocks."""
        weighty = dict.fromkeys(rule.attribute for rule in sorted(self._rules.rules, key=lambda rule: -rule.time))
        return [self._rules.values[attribute][product] for attribute in weighty]

    def shape(self) -> tuple[int, int]:
        return len(self.names), len(self.names)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        names = self._titles if orientation == Qt.Orientation.Vertical else self.names
        return names[section] if role == Role.DisplayRole and section < len(names) else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        value = self.value(index)
        if role == Role.DisplayRole:
            return "" if value is None else FORBIDDEN if math.isinf(value) else self.shown(value)
        if role == VALUE_ROLE:
            return "" if value is None else FORBIDDEN if math.isinf(value) else value
        return tooltip(*self.explanation(index)) if role == Role.ToolTipRole else None

    def shown(self, value: float) -> str:
        return ("" if self._cost else self._in_minutes(value)) or formats.quantity(value)

    def _in_minutes(self, time: float) -> str:
        """As it reads where it was entered: in the rules, or in Setup time."""
        problem = self._book.problem
        return (
            formats.brief_duration(problem, time) if self._rules else formats.changeover_time(problem.time_unit, time)
        )

    def value(self, index: Index) -> float | None:
        """None on the diagonal, unless it holds a cleaning."""
        source, target = self._pair(index)
        if source == target and (
            target not in self._line.rates or not any(self._line.changeover(source, target) or ())
        ):
            return None
        return float(self.values[index.row(), index.column()])

    def entry(self, index: Index) -> Finding | None:
        """Where in the tables its value comes from."""
        if self.value(index) is None:
            return None
        if table := self._table(index):
            return Finding("", table, *self._origins[table].cell(*self._pair(index)) or ())
        rules = self._rules.between(self._line.name, *self._pair(index))
        return Finding("", RULES, rules[0].row, self._book.tables[RULES].headers.index("Time")) if rules else None

    def is_exception(self, index: Index) -> bool:
        """Whether an entry overrides the rules, or names a product itself in a workbook that has families."""
        name = self._table(index) if (self._has_families or self._rules) and self.value(index) is not None else ""
        if not name or self._rules:
            return bool(name)
        table, (row, at) = self._book.tables[name], self._origins[name].cell(*self._pair(index)) or (0, 0)
        named = table.rows[row][table.headers.index("From")], table.headers[at]
        return named[0] == self.names[index.row()] or named[1] == self.names[index.column()]

    def explanation(self, index: Index) -> tuple[str, ...]:
        value, pair = self.value(index), f"{self._titles[index.row()]} → {self._titles[index.column()]}"
        if value is None:
            return (f"{pair}: no changeover.",)
        verdict = f"{pair}: {self._amount(value)}."
        if table := self._table(index):
            derived = "Time × Setup cost per time unit, from" if self._cost and table == "Setup time" else "From"
            return verdict, f"{derived} the entry {self._origins[table].describe(*self._pair(index))}."
        if self._rules:
            return verdict, *self._reasons(*self._pair(index))
        return verdict, "No entry gives it." if self._origins else "The workbook has no Setup time table."

    def _reasons(self, source: int, target: int) -> Iterator[str]:
        rules = self._rules.between(self._line.name, source, target)
        for rule in rules:
            values, own = self._rules.values[rule.attribute], f" on {rule.line}" if rule.line else ""
            change = f"{rule.attribute} {values[source] or 'none'} → {values[target] or 'none'}{own}"
            amount = self._amount(rule.cost if self._cost else rule.time)
            yield f"{change}: {', '.join(filter(None, (rule.name, amount)))}."
        if len(rules) > 1:
            yield "They add up." if self._rules.adds_up else f"The {'dearest' if self._cost else 'longest'} counts."
        elif not rules:
            yield "No rule applies."

    def _amount(self, value: float) -> str:
        if math.isinf(value):
            return "forbidden"
        if self._cost:
            return f"costs {formats.quantity(value)}"
        return self._in_minutes(value) or f"{formats.quantity(value)} {self._book.problem.time_unit}"

    def _table(self, index: Index) -> str:
        """The setup table that has an entry for the pair, if any has."""
        return next((name for name, origins in self._origins.items() if origins.cell(*self._pair(index))), "")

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
        self._hint = "From the row to the column. Choose a cell to see where its value comes from."
        self.explanation = label(self._hint, "muted", wrap=True)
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
        layout = column(header, self.explanation, self.map, margin=10)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def draw(self, scenario: Scenario) -> None:
        book = scenario.book
        if not book.tables.get("Setup time") and RULES not in book.tables:
            self.measure.setCurrentIndex(1)
        line = self.list_lines([line.name for line in book.problem.lines])
        self.heat.show_line(book, line, cost=self.measure.currentIndex() == 1)
        families = any(product.family for product in book.problem.products)
        marked = "a product’s own entry, not its family’s" if families else ""
        if RULES in book.tables:
            marked = "an entry that overrides the rules" if book.tables.keys() & MATRICES else ""
        self._key.setText(f"{f'◥ {marked}     ' if marked else ''}X forbidden")
        self.explanation.setText(self._hint)
        # Room for a pair's rules, so that the map stays still under the pointer.
        self.explanation.setMinimumHeight(self.fontMetrics().lineSpacing() * (2 if RULES in book.tables else 1))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        width, names = self.fontMetrics().horizontalAdvance, self.heat.names
        longest = min(width(max(names, key=len, default="")) + 4, 130)
        values = np.unique(self.heat.values[np.isfinite(self.heat.values)]).tolist()
        sample = [*values[:: len(values) // 50 + 1], *values[-1:]]
        least = max(map(width, ["0.25", *map(self.heat.shown, sample)])) + 8
        self._header.longest = longest
        self._header.setDefaultSectionSize(max(min((self.width() - longest - 70) // max(len(names), 1), 72), least))
        self.map.updateGeometries()

    def _explain(self) -> None:
        if self.map.currentIndex().isValid():
            self.explanation.setText(" ".join(self.heat.explanation(self.map.currentIndex())))

    def _open_entry(self) -> None:
        if self.map.currentIndex().isValid() and (entry := self.heat.entry(self.map.currentIndex())):
            self.entry_chosen.emit(entry)
