"""The small dialogs that ask for the details of an edit."""

from collections.abc import Sequence
from datetime import datetime

from PySide6.QtCore import QDate, QDateTime, QLocale, QTime, QTimeZone
from PySide6.QtWidgets import (
    QComboBox,
    QDateTimeEdit,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QPushButton,
    QWidget,
)

from gui.labels import label
from gui.number_fields import NumberField
from lotline import formats
from solver import Problem, Rate
from solver.clock import period_edges, to_axis, to_datetime

_ENGLISH = QLocale(QLocale.Language.English, QLocale.Country.UnitedStates)


class Form(QDialog):
    def __init__(self, parent: QWidget, title: str, verb: str, fields: dict[str, QWidget], note: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.fields, self.note = fields, label(note, "muted", wrap=True)
        self.refusal = label(wrap=True)
        self.refusal.setProperty("tone", "bad")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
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
        form.addRow(self.note)
        form.addRow(self.refusal)
        form.addRow(buttons)
        self._numbers = self.findChildren(NumberField)
        for number in self._numbers:
            number.lineEdit().textChanged.connect(self._check)
        self._check()
        self.setMinimumWidth(22 * self.fontMetrics().height())
        first = next(iter(fields.values()))
        first.setFocus()
        if isinstance(first, QDoubleSpinBox):
            first.selectAll()

    def ask(self) -> bool:
        """The fields can be read until the event loop runs again."""
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted

    def _refusal(self) -> str:
        return next((number.refusal for number in self._numbers if number.refusal), "")

    def _check(self) -> None:
        refusal = self._refusal()
        self.refusal.setText(refusal)
        self.refusal.setVisible(bool(refusal))
        self.confirm.setEnabled(not refusal)


class MomentField(QDateTimeEdit):
    """A time on the plan's axis. UTC stands for the plant's wall clock, which has no daylight saving."""

    def __init__(self, problem: Problem, time: float, clock: bool = True) -> None:
        super().__init__()
        edges = period_edges(problem)
        self.setLocale(_ENGLISH)
        self.setTimeZone(QTimeZone.utc())
        self.setDisplayFormat("yyyy-MM-dd HH:mm" if clock else "yyyy-MM-dd")
        self.setCalendarPopup(True)
        self.setDateTimeRange(_qt_time(edges[0]), _qt_time(edges[-1]))
        self.setValue(time)

    def setValue(self, time: float) -> None:
        self.setDateTime(_qt_time(time))

    def value(self) -> float:
        date, clock = self.date(), self.time()
        return to_axis(datetime(date.year(), date.month(), date.day(), clock.hour(), clock.minute()))


def _qt_time(time: float) -> QDateTime:
    date = to_datetime(time)
    return QDateTime(QDate(date.year, date.month, date.day), QTime(date.hour, date.minute), QTimeZone.utc())


def time_field(problem: Problem, time: float) -> MomentField | NumberField:
    if problem.period_dates:
        return MomentField(problem, time, any(line.on_shifts for line in problem.lines))
    field = NumberField(round(time, 2))
    field.setMaximum(period_edges(problem)[-1])
    field.setSuffix(f" {problem.time_unit}")
    return field


def choice_field(choices: Sequence[tuple[str, int]], chosen: int | None) -> QComboBox:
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
