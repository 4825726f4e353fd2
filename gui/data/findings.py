"""The list of faults and warnings, each of which leads to its cell."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QFrame, QListWidgetItem

from gui.data.model import Marks
from gui.look.icons import icon
from gui.widgets.clipboard import copy_cells
from gui.widgets.controls import item_list, new_action
from gui.widgets.labels import column, label
from io_excel import Finding
from lotline import formats

_MOST_LISTED = 500


class FindingList(QFrame):
    chosen = Signal(Finding)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.entries: list[tuple[str, Finding]] = []
        self._heading, self.list = label(role="heading"), item_list("Faults and warnings", wrap=True)
        self._heading.setContentsMargins(8, 2, 0, 0)
        self.list.setMinimumHeight(36)
        self.list.currentItemChanged.connect(self._choose)
        self.list.itemClicked.connect(self._choose)
        copy = new_action(self, "Copy all", self._copy, QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.list.addAction(copy)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setLayout(column(self._heading, self.list, margin=6, spacing=2))

    def show_findings(self, faults: Sequence[Finding], warnings: Sequence[Finding]) -> None:
        entries = [*(("fault", one) for one in faults), *(("warning", one) for one in warnings)]
        self.setVisible(bool(entries))
        if entries == self.entries:
            return
        self.list.blockSignals(True)
        self.list.clear()
        self.entries, marks = entries, {"fault": icon("fault", "bad"), "warning": icon("warning", "warning")}
        for kind, finding in entries[:_MOST_LISTED]:
            QListWidgetItem(marks[kind], finding.message, self.list)
        if len(entries) > _MOST_LISTED:
            self.list.addItem(f"… and {formats.quantity(len(entries) - _MOST_LISTED)} more. Ctrl+C copies them all.")
        self.list.blockSignals(False)
        counts = (formats.count(len(many), noun) for noun, many in (("fault", faults), ("warning", warnings)) if many)
        self._heading.setText(" and ".join(counts))

    def marks(self, table: str) -> Marks:
        return {
            (one.row, one.column or 0): (kind, one.message)
            for kind, one in reversed(self.entries)
            if one.table == table and one.row is not None
        }

    def worst(self, table: str) -> str | None:
        return next((kind for kind, one in self.entries if one.table == table), None)

    def _copy(self) -> None:
        copy_cells([(kind, finding.message) for kind, finding in self.entries])

    def _choose(self) -> None:
        if 0 <= self.list.currentRow() < min(len(self.entries), _MOST_LISTED):
            self.chosen.emit(self.entries[self.list.currentRow()][1])
