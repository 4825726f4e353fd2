"""One step, chosen from lists of the table's own columns and values."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QListWidget, QListWidgetItem, QWidget

from gui.data.typed import typed_number
from gui.widgets.clipboard import paste_unrounded
from gui.widgets.controls import Chooser
from gui.widgets.labels import column, label
from io_excel.reading.blocks import Block, as_text
from io_excel.reading.steps.step import BEST, KINDS, MONTH_START, PARTS, Step, number_of
from io_excel.reading.steps.table import labels_of
from lotline import formats

_SUMS = ("take", "add", "subtract", "multiply", "divide")
_BY_A_COLUMN = (*_SUMS, "legend", "convert")
_GROUPS = ("add up", "greatest", "best", "once")
_BY_VALUE = ("drop", "keep", "clear")
_NEED_A_COLUMN = ("drop", "keep", "fill", "headings", "rest", "part", "best", "sort", "rank", "levels")
_NO_COLUMN = ("shift", "spread", "once")
_OUT_OF_FORCE = "out of force"
_NUMBER, _UNIT = "\0", "\1"
_MOST_VALUES = 500


class StepEditor(QDialog):
    def __init__(self, parent: QWidget, block: Block, blocks: Sequence[Block], step: Step | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Change the step" if step else "Add a step")
        self._block, self._labels = block, labels_of(block)
        self._others = {other.key: other for other in blocks if other is not block}
        self._first, self._seen = step or Step("drop"), list[str]()
        self.kind, self.column, self.table, self.by, self.where = (Chooser() for _ in range(5))
        self.typed, self.values, self._words = QLineEdit(), QListWidget(), label(wrap=True)
        paste_unrounded(self.typed)
        self._form = QFormLayout()
        rows = {"&Step": self.kind, "&Column": self.column, "&Look up in": self.table, "&With": self.by}
        for text, field in (rows | {"&Number": self.typed, "&Only where": self.where, "&Values": self.values}).items():
            self._form.addRow(text, field)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.setLayout(column(self._form, self._words, None, self.buttons, margin=14, spacing=10))
        self.resize(480, 400)
        self.kind.fill(dict[str | None, str](KINDS.items()), self._first.kind)
        self.kind.setEnabled(step is None)
        self.column.setEnabled(not (self._first.kind == "drop" and self._first.by))
        self._on_kind()
        self.kind.activated.connect(self._on_kind)
        self.table.activated.connect(self._on_table)
        self.column.activated.connect(self._list_values)
        self.where.activated.connect(self._list_values)
        for signal in (self.by.activated, self.typed.textEdited, self.values.itemChanged):
            signal.connect(self._show)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    @property
    def _has_reason(self) -> bool:
        """Such a step leaves out what the reader finds each week, such as the products that nothing asks for."""
        return self._first.kind == "drop" and self._first.by not in ("", _OUT_OF_FORCE)

    @property
    def answer(self) -> str | None:
        """Of a step with a reason, only the exceptions are kept, since next week's rows will be others."""
        step = self.step
        if not self._has_reason:
            return step.stored()
        spared = tuple(value for value in self._seen if value not in step.values)
        return replace(step, values=(), seen=spared).stored() if spared else None

    @property
    def step(self) -> Step:
        kind, by, typed = self.kind.currentData(), self.by.currentData() or "", self.typed.text()
        items = (self.values.item(index) for index in range(self.values.count()))
        values = [item.data(Qt.ItemDataRole.UserRole) for item in items if item.checkState() == Qt.CheckState.Checked]
        values = [typed] if self._takes_text else values
        if by == _NUMBER and not (typed and typed == self._first_number):
            by = "" if (number := typed_number(typed)) is None else f"{number:.15g}"
        elif by == _UNIT:
            by, values = "", [typed.strip()] if typed.strip() else []
        elif by == _NUMBER or kind in ("drop", "once"):
            # A number keeps the digits that are not shown, and a proposed step the reason for it.
            by = self._first.by
        chosen = (each.currentData() or "" for each in (self.column, self.table, self.where))
        on, table, where = chosen
        return Step(kind, on, by, table, where, tuple(values), tuple(self._seen) if kind in _BY_VALUE else ())

    @property
    def _takes_text(self) -> bool:
        by = self.by.currentData()
        return by == _UNIT or (self.kind.currentData() == "part" and by in ("before", "after"))

    @property
    def _first_number(self) -> str:
        number = number_of(self._first.by)
        return "" if number is None else formats.exact(number)

    def _offer(self, chooser: Chooser, options: dict[str, str], current: str) -> None:
        chooser.fill(
            dict[str | None, str](options.items()), current if current in options else next(iter(options), None)
        )
        self._form.setRowVisible(chooser, bool(options))

    def _on_kind(self) -> None:
        kind, first = self.kind.currentData(), self._first
        own = {name: name for name in (*self._labels, first.column, first.where) if name}
        columns = own if kind in _NEED_A_COLUMN else {"": "The quantities or figures"} | own
        tables = {key: other.range for key, other in self._others.items()}
        self._offer(self.column, {} if kind in _NO_COLUMN else columns, first.column)
        self._offer(
            self.table,
            tables if kind == "legend" else {"": "This table"} | tables if kind in _SUMS else {},
            first.table,
        )
        self._offer(self.where, {"": "Every row"} | own if kind in _SUMS else {}, first.where)
        self._on_table()
        self._list_values()

    def _on_table(self) -> None:
        kind, other, by = self.kind.currentData(), self._others.get(self.table.currentData()), self._first.by
        table, by = self._first.table, _UNIT if self._first.kind == "convert" and not by else by
        options = {name: name for name in (labels_of(other) if other else self._labels) if kind in _BY_A_COLUMN}
        if (
            self._first.by
            and kind in _BY_A_COLUMN
            and not self._first_number
            and self.table.currentData() in (None, table)
        ):
            # An earlier step may have made the column.
            options.setdefault(by, by)
        options |= {_UNIT: "One unit for all rows"} if kind == "convert" else {}
        options |= {_NUMBER: "A number"} if kind in _SUMS and not other else {}
        options |= {name: words.capitalize() for name, words in PARTS.items() if kind == "part"}
        options |= {
            name: f"{words.capitalize()} this column" if name == "marked" else words.capitalize()
            for name, words in BEST.items()
            if kind == "best"
        }
        options |= (
            {_NUMBER: "Days, below 0 for earlier", MONTH_START: "The first of the month"} if kind == "shift" else {}
        )
        self._offer(self.by, options, by if by in options or not by else _NUMBER)
        self._name(self.by, {"best": "&Keep", "convert": "&Units in"}.get(kind, "&With"))
        text = "".join(self._first.values[:1])
        self.typed.setText(text if kind in ("part", "convert") else "" if by in options else self._first_number)
        self._show()

    def _list_values(self) -> None:
        kind = self.kind.currentData()
        name = self.column.currentData() if kind in _BY_VALUE else self.where.currentData()
        texts = {name: name for name in self._labels} if kind in _GROUPS else {"0": "0"} if kind == "clear" else {}
        if self._has_reason:
            texts = {value: value for value in self._first.seen}
        elif name in self._labels:
            at = self._labels.index(name)
            counts = Counter(as_text(row[at]) for row in self._block.body).most_common(_MOST_VALUES)
            texts = {text: f"{text or '(blank)'}  ({count:,})" for text, count in counts}
        ticked = self._first.values if kind == self._first.kind and kind not in ("part", "convert") else ()
        ticked = ticked if kind in _GROUPS or name in (self._first.column, self._first.where) else ()
        self._seen = list(texts := {value: value for value in ticked} | texts)
        self.values.blockSignals(True)
        self.values.clear()
        for value, text in texts.items():
            item = QListWidgetItem(text, self.values)
            item.setData(Qt.ItemDataRole.UserRole, value)
            item.setCheckState(Qt.CheckState.Checked if value in ticked else Qt.CheckState.Unchecked)
        self.values.blockSignals(False)
        self._form.setRowVisible(self.values, bool(texts))
        self._name(self.values, "&Same" if kind in _GROUPS else "&Values")
        self._show()

    def _name(self, field: QWidget, text: str) -> None:
        self._form.labelForField(field).setProperty("text", text)

    def _show(self) -> None:
        step, by = self.step, self.by.currentData()
        self._form.setRowVisible(self.typed, by == _NUMBER or self._takes_text)
        self._name(self.typed, {_NUMBER: "&Number", _UNIT: "U&nit"}.get(by, "&Text"))
        optional = step.kind == "once" or self._has_reason
        named = step.values if by == _UNIT else step.by or not self.by.count()
        whole = bool(named) and bool(step.values or not self.values.count() or optional)
        other = self._others.get(step.table)
        self._words.setText(f"{step.words(table=other.grid.label if other else '')}." if whole else "")
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(whole)
