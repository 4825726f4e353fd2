"""The list of faults and warnings, each of which leads to its cell."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QPalette
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyledItemDelegate, QStyleOptionViewItem

from gui.data.model import Marks
from gui.look.icons import icon
from gui.look.theme import colours
from gui.widgets.clipboard import copy_cells
from gui.widgets.controls import item_list, new_action
from gui.widgets.labels import column, label
from gui.widgets.tables import Index, ItemOption, Role
from io_excel.book import Finding, Risk, ranked
from lotline import formats

_MOST_LISTED = 500
_KIND = Role.UserRole


class _QuietNotes(QStyledItemDelegate):
    """A note is one grey line until it is chosen. The colour is taken in painting, so that it follows the theme."""

    def __init__(self, listing: QListWidget) -> None:
        super().__init__(listing)
        self._listing = listing

    def initStyleOption(self, option: ItemOption, index: Index) -> None:
        super().initStyleOption(option, index)
        if index.data(_KIND) == "note":
            option.palette.setColor(QPalette.ColorRole.Text, colours().muted)
            if index.row() != self._listing.currentRow():
                option.features &= ~QStyleOptionViewItem.ViewItemFeature.WrapText


class FindingList(QFrame):
    chosen = Signal(Finding)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.entries: list[tuple[str, Finding]] = []
        self._heading, self.list = label(role="heading"), item_list("Faults and warnings", wrap=True)
        self._heading.setContentsMargins(8, 2, 0, 0)
        self.list.setItemDelegate(_QuietNotes(self.list))
        self.list.setMinimumHeight(36)
        self.list.setStyleSheet("QListWidget::item { padding-top: 1px; padding-bottom: 1px; }")
        self.list.currentItemChanged.connect(self._choose)
        self.list.currentItemChanged.connect(lambda: self.list.doItemsLayout())
        self.list.itemClicked.connect(self._choose)
        copy = new_action(self, "Copy all", self._copy, QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.list.addAction(copy)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setLayout(column(self._heading, self.list, margin=6, spacing=2))

    def show_findings(self, faults: Sequence[Finding], warnings: Sequence[Finding]) -> None:
        entries = [("fault", one) for one in faults]
        entries += [("note" if one.risk is Risk.ROUTINE else "warning", one) for one in ranked(warnings)]
        self.setVisible(bool(entries))
        if entries == self.entries:
            return
        self.list.blockSignals(True)
        self.list.clear()
        self.entries, marks = entries, {"fault": icon("fault", "bad"), "warning": icon("warning", "warning")}
        marks["note"] = icon("info", "muted")
        for kind, finding in entries[:_MOST_LISTED]:
            QListWidgetItem(marks[kind], finding.message, self.list).setData(_KIND, kind)
        if len(entries) > _MOST_LISTED:
            self.list.addItem(f"… and {formats.quantity(len(entries) - _MOST_LISTED)} more. Ctrl+C copies them all.")
        self.list.blockSignals(False)
        counts = Counter(kind for kind, _ in entries if kind != "note")
        said = " and ".join(formats.count(count, kind) for kind, count in counts.items())
        self._heading.setText(said or "How it was read")

    def marks(self, table: str) -> Marks:
        return {
            (one.row, one.column or 0): (kind, one.message)
            for kind, one in reversed(self.entries)
            if one.table == table and one.row is not None and kind != "note"
        }

    def worst(self, table: str) -> str | None:
        return next((kind for kind, one in self.entries if one.table == table and kind != "note"), None)

    def _copy(self) -> None:
        copy_cells([(kind, finding.message) for kind, finding in self.entries])

    def _choose(self) -> None:
        if 0 <= self.list.currentRow() < min(len(self.entries), _MOST_LISTED):
            self.chosen.emit(self.entries[self.list.currentRow()][1])
