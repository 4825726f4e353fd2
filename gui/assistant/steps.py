"""The steps that a table goes through, in plain words, and the means to change them."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidgetItem, QWidget

from gui.assistant.step_editor import StepEditor
from gui.widgets.controls import item_list, push_button
from gui.widgets.labels import column, label, row
from io_excel.reading.blocks import Block
from io_excel.reading.steps.step import OWN, Applied, step_key


class Steps(QWidget):
    answered = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self._steps: Sequence[Applied] = ()
        self._block: Block | None = None
        self._blocks: Sequence[Block] = ()
        self._answers: Mapping[str, str] = {}
        self._before_off: dict[str, str | None] = {}
        self.list = item_list("Steps", wrap=True)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self._add = push_button("Add s&tep…", lambda: self._edit(None), takes_enter=False)
        self._change = push_button("&Change…", lambda: self._edit(self._current), takes_enter=False)
        self._undo = push_button("R&eset", self._on_undo, takes_enter=False)
        self._none = label("None. The table is read as it stands.", "muted")
        top = row(label("Steps", "heading"), self._none, None, self._add, self._change, self._undo)
        self.setLayout(column(top, self.list, spacing=4))
        self.list.itemDoubleClicked.connect(lambda: self._edit(self._current))
        self.list.itemChanged.connect(self._on_ticked)
        self.list.currentRowChanged.connect(self._show_buttons)

    @property
    def _current(self) -> Applied | None:
        return self._steps[self.list.currentRow()] if 0 <= self.list.currentRow() < len(self._steps) else None

    def show_steps(
        self, steps: Sequence[Applied], block: Block | None, blocks: Sequence[Block], answers: Mapping[str, str]
    ) -> None:
        """`block` is the table as it was found, or None if it is not used."""
        self._steps, self._block, self._blocks, self._answers = steps, block, blocks, answers
        current = max(self.list.currentRow(), 0)
        self.list.blockSignals(True)
        self.list.clear()
        for number, applied in enumerate(steps, 1):
            item = QListWidgetItem(f"{number}. {applied.words}\n{applied.effect}", self.list)
            item.setCheckState(Qt.CheckState.Checked if applied.on else Qt.CheckState.Unchecked)
        self.list.setCurrentRow(min(current, len(steps) - 1))
        self.list.blockSignals(False)
        self.list.setFixedHeight(min(len(steps), 3) * max(self.list.sizeHintForRow(0), 0) + 6)
        self.list.setVisible(bool(steps))
        self._none.setVisible(not steps)
        self.setVisible(block is not None)
        self._show_buttons()

    def _show_buttons(self) -> None:
        current = self._current
        self._change.setVisible(current is not None)
        self._undo.setVisible(current is not None)
        self._undo.setText("D&elete" if current and current.own else "R&eset")
        self._undo.setEnabled(current is not None and current.key in self._answers)

    def _on_undo(self) -> None:
        if self._current:
            self._before_off.pop(self._current.key, None)
            self.answered.emit(self._current.key, None)

    def _on_ticked(self, item: QListWidgetItem) -> None:
        applied = self._steps[self.list.row(item)]
        if item.checkState() == Qt.CheckState.Checked:
            self.answered.emit(applied.key, self._before_off.pop(applied.key, None))
        else:
            # Switching off takes the place of the planner's changes, which come back with the tick.
            self._before_off[applied.key] = self._answers.get(applied.key) or None
            self.answered.emit(applied.key, None if applied.own else "")

    def _edit(self, applied: Applied | None) -> None:
        if self._block is None:
            return
        keys = (step_key(self._block.key, f"{OWN}{number}") for number in range(len(self._answers) + 1, 10_000))
        key = applied.key if applied else next(key for key in keys if key not in self._answers)
        editor = StepEditor(self, self._block, self._blocks, applied.step if applied else None)
        if editor.exec():
            self.answered.emit(key, editor.answer)
        editor.deleteLater()
