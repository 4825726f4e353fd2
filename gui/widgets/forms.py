"""The small dialogs that ask for the details of an edit."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QLabel,
    QPushButton,
    QWidget,
)

from gui.widgets.date_fields import DAY, DAY_AND_CLOCK, DateField, qt_time
from gui.widgets.labels import label
from gui.widgets.number_fields import NumberField
from gui.widgets.product_field import ProductField
from lotline import formats
from solver import Problem, Rate
from solver.scheduling.clock import to_axis, to_datetime


class Form(QDialog):
    def __init__(self, parent: QWidget, title: str, verb: str, fields: dict[str, QWidget], note: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.fields, self.note = fields, label(note, "muted", wrap=True)
        self.refusal = label(wrap=True)
        self.refusal.setProperty("tone", "bad")
        buttons = self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.confirm = QPushButton(verb)
        self.confirm.setProperty("primary", True)
        buttons.addButton(self.confirm, QDialogButtonBox.ButtonRole.AcceptRole)
        self.confirm.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.setContentsMargins(16, 16, 16, 14)
        form.setSpacing(10)
        for name, field in fields.items():
            form.addRow(name, field)
        for name_label in self.findChildren(QLabel, options=Qt.FindChildOption.FindDirectChildrenOnly):
            name_label.setTextFormat(Qt.TextFormat.PlainText)
        form.addRow(self.note)
        form.addRow(self.refusal)
        form.addRow(buttons)
        self._numbers, self._dates = self.findChildren(NumberField), self.findChildren(DateField)
        for line in (*(number.lineEdit() for number in self._numbers), *(date.free_text for date in self._dates)):
            line.textChanged.connect(self._check)
        self._products = self.findChildren(ProductField)
        for product in self._products:
            product.editTextChanged.connect(self._check)
        self._check()
        self.setMinimumWidth(22 * self.fontMetrics().height())
        first = next(iter(fields.values()))
        first.setFocus()
        if isinstance(first, QDoubleSpinBox):
            first.selectAll()

    def add_choice(self, text: str, slot: Callable[[], object]) -> QPushButton:
        """A further way out, which closes the form as Cancel does."""
        button = self._buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
        button.setAutoDefault(False)
        button.clicked.connect(self.reject)
        button.clicked.connect(lambda: QTimer.singleShot(0, self.parent(), slot))
        return button

    def ask(self) -> bool:
        """The fields can be read until the event loop runs again."""
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted

    def _refusal(self) -> str:
        fields: list[NumberField | DateField | ProductField] = [*self._numbers, *self._dates, *self._products]
        return next(filter(None, (field.refusal for field in fields)), "")

    def _check(self) -> None:
        refusal = self._refusal()
        self.refusal.setText(refusal)
        self.refusal.setVisible(bool(refusal))
        self.confirm.setEnabled(not refusal)
        if self.isVisible() and refusal:
            # Qt does not grow a window for text that wraps.
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))


class MomentField(DateField):
    """A time on the plan's axis."""

    def __init__(self, problem: Problem, time: float, clock: bool = True) -> None:
        edges = problem.period_edges
        super().__init__(to_datetime(time), DAY_AND_CLOCK if clock else DAY, [*map(to_datetime, (edges[0], edges[-1]))])

    def setValue(self, time: float) -> None:
        self.setDateTime(qt_time(to_datetime(time)))

    def value(self) -> float:
        return to_axis(self.moment)


def time_field(problem: Problem, time: float) -> MomentField | NumberField:
    if problem.period_dates:
        return MomentField(problem, time, any(line.on_shifts for line in problem.lines))
    field = NumberField(round(time, 2))
    field.setMaximum(problem.period_edges[-1])
    field.setSuffix(f" {problem.time_unit}")
    return field


def choice_field(choices: Sequence[tuple[str, object]], chosen: object = None) -> QComboBox:
    field = QComboBox()
    for text, value in choices:
        field.addItem(text, value)
    field.setCurrentIndex(max(field.findData(chosen), 0))
    return field


def lot_rules(rate: Rate | None) -> str:
    if rate is None:
        return ""
    rules = [f"Min lot {formats.quantity(rate.min_lot)}"]
    if rate.max_lot < float("inf"):
        rules.append(f"max lot {formats.quantity(rate.max_lot)}")
    if rate.lot_multiple:
        rules.append(f"in multiples of {formats.quantity(rate.lot_multiple)}")
    return ", ".join(rules) + "."
