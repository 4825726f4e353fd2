"""A list of tables, the chosen one, and the faults and warnings that lead into them."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QAction, QIcon, QPainter
from PySide6.QtWidgets import QLineEdit, QStackedWidget, QStyledItemDelegate, QToolButton, QWidget

from gui.data.findings import FindingList
from gui.data.grid import Grid
from gui.data.rules_page import RulesPage
from gui.look import theme
from gui.look.icons import icon
from gui.widgets.controls import item_list, push_button
from gui.widgets.folded import Folded
from gui.widgets.labels import card, column, label, restyle, row, splitter
from gui.widgets.tables import RIGHT, Index, ItemOption, Role
from io_excel import Finding
from io_excel.book import INPUT_SHEETS, Risk, Tables
from io_excel.columns import RULES, SHEETS
from lotline import formats

_MEANINGS = {
    "Products": "What is made, and what it costs to hold, buy or be late with.",
    "Demand": "Units due at the end of each period.",
    "Capacity": "Available time of each line, in {}.",
    "Lines": "What each line starts with, and its limits and costs.",
    "Rates": "Which line makes which product. With rows here, a line makes nothing else.",
    "Setup time": "In {}, from the row's product to the column's. X forbids it.",
    "Setup cost": "From the row's product to the column's. X forbids it.",
    RULES: "In {}. A blank From, To or Line means any, and a Time of X forbids.",
    "External cost": "The price of buying a unit in, by period.",
    "Shifts": "The working week; a Day may be Mon-Fri. A line's shifts replace its capacity.",
    "Downtime": "Time taken away from a line, such as 2027-01-04 06:00 to 2027-01-04 14:00.",
    "Overtime": "Time added to a line, such as 2027-01-09 06:00 to 2027-01-09 14:00.",
    "Actuals": "What was made. It counts when the plan is updated.",
    "History": "What was sold. It shows how safe the plan is.",
    "Settings": "A blank value means the default.",
}
_MORE = {"Products": "+ Lead times, holds, pallets", "Lines": "+ Cleanings"}
_MORE |= dict.fromkeys(("Shifts", "Overtime"), "+ Optional shifts")
_SHARES = (2150, 4400)
"""The least and the most of the height that the findings start with, of 10,000."""
_ALWAYS_LISTED = ("Lines", "Downtime", "Settings")
_COUNT, _MARK = Role.UserRole, Role.UserRole + 1


class _WithCount(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: ItemOption, index: Index) -> None:
        super().paint(painter, option, index)
        area = option.rect.adjusted(0, 0, -8, 0)
        if isinstance(mark := index.data(_MARK), QIcon):
            mark.paint(painter, QRect(area.right() - 15, area.center().y() - 7, 16, 16))
        else:
            painter.setPen(theme.colours().muted)
            painter.drawText(area, RIGHT, index.data(_COUNT) or "")


class TableBrowser(QWidget):
    def __init__(self, editable: bool, pictures: Mapping[str, QWidget] | None = None) -> None:
        """`pictures` are further pages, listed after the tables."""
        super().__init__()
        self._editable, self._pictures = editable, pictures or {}
        self._tables: Tables = {}
        self._faults: Sequence[Finding] = ()
        self._warnings: Sequence[Finding] = ()
        self.names, self.grid, self.findings = item_list("Tables"), Grid(editable), FindingList()
        self._title, self._meaning = label(role="heading"), label(role="muted")
        self.how_read = Folded()
        self.names.setItemDelegate(_WithCount(self))
        self.names.currentRowChanged.connect(self._show_page)
        self.findings.chosen.connect(self.go_to)
        self.setFocusProxy(self.names)

        self.rules, self._rules_as_list = RulesPage(), not editable
        self.rules.list_wanted.connect(lambda: self._list_rules(True))
        self._as_tables = push_button("Show as tables", lambda: self._list_rules(False))
        self._more = QToolButton(autoRaise=True)
        self._more.clicked.connect(self._offer_more)
        self.own_button = QToolButton(autoRaise=True)
        self.own_button.hide()
        self.search = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.search.setAccessibleName("Find a row")
        self.search.setToolTip("Part of a code or a description. Enter goes to the next row that has it.")
        self.search.setMaximumWidth(150)
        self.search.textEdited.connect(lambda: self._find(onward=False))
        self.search.returnPressed.connect(lambda: self._find(onward=True))
        self.page_actions: dict[str, QAction] = {}
        """By page, what a button above its table does."""
        self._act = push_button("", lambda: self.page_actions[self.page].trigger())
        buttons = self.own_button, self._as_tables, self._more, self._act, self.search
        header = column(row(self._title, self._meaning, None, *buttons, spacing=10), self.how_read, spacing=2)
        header.setContentsMargins(10, 8, 10, 2)
        self._pages = QStackedWidget()
        self._pages.addWidget(card(column(header, self.grid, margin=2)))
        for picture in (self.rules, *self._pictures.values()):
            self._pages.addWidget(picture)
        self._share = _SHARES[0] if editable else _SHARES[1]
        rows = self._rows = splitter(self._pages, self.findings, [10_000 - self._share, self._share], vertical=True)
        rows.setChildrenCollapsible(False)
        self._all_tables = QToolButton(autoRaise=True)
        self._all_tables.setText("More tables")
        self._all_tables.setCheckable(True)
        self._all_tables.setToolTip("Also list the tables that this plant does not use yet")
        self._all_tables.toggled.connect(self._hide_unused)
        side = card(column(self.names, self._all_tables, margin=6))
        self._all_tables.setVisible(editable)
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("Load against capacity") + 56)
        self.setLayout(row(side, rows, spacing=8))

    @property
    def page(self) -> str:
        return self.names.currentItem().text() if self.names.currentItem() else ""

    def show_tables(self, tables: Tables, faults: Sequence[Finding], warnings: Sequence[Finding], unit: str) -> None:
        self._tables, self._faults, self.grid.cells.time_unit = tables, faults, unit
        self._warnings = warnings
        self.findings.show_findings(faults, warnings)
        self._make_room(sum(warning.risk > Risk.ROUTINE for warning in warnings))
        page, listed = self.page, [name for name in INPUT_SHEETS if self._editable or name in tables]
        self.names.blockSignals(True)
        if [self.names.item(at).text() for at in range(self.names.count())] != [*listed, *self._pictures]:
            self.names.clear()
            self.names.addItems([*listed, *self._pictures])
            self.names.setCurrentRow(listed.index(page) if page in listed else 0)
        for at, name in enumerate(listed):
            item, worst = self.names.item(at), self.findings.worst(name)
            item.setData(_COUNT, f"{formats.quantity(len(tables[name].rows))}" if name in tables else "–")
            item.setData(_MARK, icon(worst, "bad" if worst == "fault" else worst) if worst else None)
        self.names.blockSignals(False)
        for part in (self._pages, self.names.parentWidget()):
            if part:
                part.setVisible(bool(listed))
        self._show_page()

    def show_page(self, name: str) -> None:
        for item in self.names.findItems(name, Qt.MatchFlag.MatchExactly):
            self.names.setCurrentItem(item)

    def go_to(self, finding: Finding) -> None:
        if finding.table:
            self.show_page(finding.table)
        if finding.table == self.page and finding.row is not None:
            if finding.table == RULES:
                self._list_rules(True)
            self.grid.go_to(finding.row, finding.column or 0)

    def find_product(self) -> None:
        if not self.search.isVisible():
            self.show_page("Products")
        self.search.setFocus()
        self.search.selectAll()

    def _find(self, *, onward: bool) -> None:
        found = not self.search.text().strip() or self.grid.find_row(self.search.text(), onward=onward)
        restyle(self.search, "tone", None if found else "bad")

    def mark_own(self, name: str) -> None:
        """For a browser that knows which of a table's cells are the planner's."""

    def _make_room(self, warnings: int) -> None:
        """Only when their number calls for another share, so that the divider stays where it was dragged."""
        share = min(max(900 + 600 * warnings, _SHARES[0]), _SHARES[1])
        if self._editable and share != self._share:
            self._share = share
            self._rows.setSizes([10_000 - share, share])

    def _list_rules(self, as_list: bool) -> None:
        self._rules_as_list = as_list
        self._show_page()

    def _offer_more(self) -> None:
        self._more.hide()
        self.grid.offer_shop_columns()

    def _hide_unused(self) -> None:
        kept = {*self._tables, *self._pictures, *_ALWAYS_LISTED, self.page}
        for item in map(self.names.item, range(self.names.count())):
            if item.isHidden() != (hidden := item.text() not in kept and not self._all_tables.isChecked()):
                item.setHidden(hidden)

    def _show_page(self) -> None:
        name = self.page
        self._hide_unused()
        if name in self._pictures:
            self._pages.setCurrentWidget(self._pictures[name])
        elif name == RULES and not self._rules_as_list and "Products" in self._tables:
            self.rules.show_tables(self._tables, self._faults, self._warnings)
            self._pages.setCurrentWidget(self.rules)
        elif name:
            self._pages.setCurrentIndex(0)
            self.mark_own(name)
            self.grid.show_table(self._tables, name, self.findings.marks(name))
            self._title.setText(name)
            self._as_tables.setVisible(name == RULES and self._editable)
            action = self.page_actions.get(name)
            self._act.setText(action.text().replace("&", "") if action else "")
            self._act.setVisible(action is not None)
            self._more.setText(_MORE.get(name, ""))
            self._more.setVisible(self._editable and bool(self.grid.hidden_columns()))
            self._meaning.setText(_MEANINGS.get(name, f"{SHEETS[name].help}.").format(self.grid.cells.time_unit))
            absent = "This plant does not use this table yet. Type or paste here to start it."
            absent += " The lines themselves are under Shifts or Capacity." * (name == "Lines")
            self.how_read.setText(self._tables[name].how_read if name in self._tables else absent)
            self.how_read.setVisible(bool(self.how_read.text()))
