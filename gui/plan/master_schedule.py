"""The master schedule: each product's demand, supply, closing stock and cover, period by period."""

import math
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QShowEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from gui.look import theme
from gui.widgets.labels import headed, label, row, tooltip
from gui.widgets.tables import LEFT, RIGHT, VALUE_ROLE, GuardedModel, Index, Role, TableView
from lotline import formats
from lotline.wording import has_words
from solver import Evaluation
from solver.problem import Floats
from solver.reporting.figures import master_schedule

_STOCK, _COVER = "Closing stock", "{} of cover"


class _Row(NamedTuple):
    position: int
    """Of its product, among those shown."""
    number: int
    """Among its product's rows."""
    measure: str
    values: Floats


class MasterModel(GuardedModel):
    """The products are the row headers, so that they stay in view."""

    def __init__(self) -> None:
        super().__init__()
        self.products: list[int] = []
        self._titles: list[str] = []
        self._rows: list[_Row] = []

    def show_plan(self, evaluation: Evaluation, search: str, only_low: bool) -> None:
        self.beginResetModel()
        self._problem, self._master = evaluation.problem, master_schedule(evaluation)
        self._titles = [formats.period_title(self._problem, at) for at in range(len(self._problem.periods))]
        low = (self._master.low | self._master.unmet).any(axis=1)
        self.products = [
            index
            for index, one in enumerate(self._problem.products)
            if has_words(f"{one.name} {one.description} {one.family or ''}", search) and (low[index] or not only_low)
        ]
        self._rows, master = [], self._master
        for position, product in enumerate(self.products):
            measures = master.flows(product) | {_STOCK: master.stock[product], _COVER: master.cover[product]}
            self._rows += [_Row(position, number, *each) for number, each in enumerate(measures.items())]
        self.endResetModel()

    def shape(self) -> tuple[int, int]:
        return len(self._rows), len(self._titles) + 1

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal:
            if role == Role.TextAlignmentRole:
                return RIGHT
            return self._titles[section - 1] if role == Role.DisplayRole and section else None
        if section >= self.rowCount():
            return None
        position, number, *_ = self._rows[section]
        product = self._problem.products[self.products[position]]
        if role == Role.ForegroundRole and not number:
            return theme.colours().text
        names = (product.name, product.description[:32], product.unit)
        return (names[number] if number < len(names) else "") if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        position, _, measure, values = self._rows[index.row()]
        if role == Role.TextAlignmentRole:
            return RIGHT if index.column() else LEFT
        scheme, master, cell = theme.colours(), self._master, (self.products[position], index.column() - 1)
        if not index.column():
            name = measure.format("Days" if self._problem.period_dates else "Periods")
            shade = scheme.window if role == Role.BackgroundRole and position % 2 else None
            return name if role == Role.DisplayRole else shade
        value, is_level = float(values[cell[1]]), measure in (_STOCK, _COVER)
        unmet, low = (is_level and bool(flags[cell]) for flags in (master.unmet, master.low))
        if role == Role.DisplayRole:
            if not math.isfinite(value) or (not is_level and abs(value) < 0.005):
                return "–"
            mark = "" if measure != _STOCK else "! " if unmet else "▾ " if low else ""
            # A week's demand does not divide into whole days' worth, so stock has fractions even then.
            digits = 1 if measure == _COVER else 0 if self._problem.whole_units else 2
            return mark + formats.amount(round(value, digits))
        if role == Role.BackgroundRole:
            if unmet or low:
                return theme.blend(scheme.base, scheme.bad if unmet else scheme.warning, 0.2)
            return scheme.window if position % 2 else None
        if role == Role.FontRole and measure == "Made":
            font = QFont()
            font.setWeight(QFont.Weight.DemiBold)
            return font
        if role == Role.ToolTipRole and (unmet or low):
            target = formats.quantity(self._problem.safety_target[cell])
            return tooltip("Demand is late or short." if unmet else f"Below its target of {target}.")
        return value if role == VALUE_ROLE and math.isfinite(value) else None


class MasterPanel(QWidget):
    """It is worked out only while it can be seen."""

    def __init__(self) -> None:
        super().__init__()
        self._evaluation: Evaluation | None = None
        self.model = MasterModel()
        self.search, self.only_low = QLineEdit(placeholderText="Find a product"), QCheckBox("Only where stock is low")
        self.table = TableView("Master schedule", self.model)
        self.table.setAlternatingRowColors(False)
        self.table.verticalHeader().show()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.table.rows_are_named = True
        self.search.setMaximumWidth(200)
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self._refresh)
        self.only_low.toggled.connect(self._refresh)
        key = label("▾ below its target    ! late or short", "muted")
        self.setLayout(headed(row(self.search, self.only_low, None, key, spacing=12), self.table))

    def show_plan(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if self._evaluation and self.isVisible():
            position = self.table.verticalScrollBar().value()
            self.model.show_plan(self._evaluation, self.search.text().strip(), self.only_low.isChecked())
            self.table.fit_columns()
            self.table.setColumnWidth(0, self.fontMetrics().horizontalAdvance("Periods of cover") + 26)
            self.table.verticalScrollBar().setValue(position)
