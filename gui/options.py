"""The time limit, and the options behind the options button."""

import re

from PySide6.QtCore import QObject, QPoint, QSize, Qt
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QFrame, QSpinBox, QToolButton, QWidget

from gui.icons import icon
from gui.labels import label
from gui.settings import Settings
from solver import Options

_METHODS = {
    "best": ("Best", "Takes every rule and any number of lines, and proves how good its plan is."),
    "two-phase": ("Two-phase (GLSP-TE)", "The thesis's method, for one line and the core rules. It proves no bound."),
    "glsp": ("GLSP", "The thesis's baseline model, for one line and the core rules. Slow but for small plants."),
}
_UNITS = {"": 1, "s": 1, "m": 60, "h": 3600}


class TimeLimit(QComboBox):
    """Pick a limit, or type one such as `45`, `90 s` or `2.5 min`."""

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self._seconds = seconds
        self.setEditable(True)
        self.setCompleter(None)  # type: ignore[arg-type]
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setAccessibleName("Time limit")
        self.addItems([_written(limit) for limit in (5, 10, 30, 60, 120, 300, 900, 3600)])
        self.setCurrentIndex(self.findText(_written(seconds)))
        self.setEditText(_written(seconds))
        self.setMinimumContentsLength(6)
        if editor := self.lineEdit():
            editor.editingFinished.connect(self.seconds)

    def seconds(self) -> float:
        """What is not a time gives way to the last that was."""
        typed = re.fullmatch(r"\s*(\d{1,6}(?:[.,]\d+)?)\s*(?:([smh])[a-z]*)?\s*", self.currentText().lower())
        if typed:
            self._seconds = max(float(typed[1].replace(",", ".")) * _UNITS[typed[2] or ""], 1)
        self.setEditText(_written(self._seconds))
        return self._seconds


def _written(seconds: float) -> str:
    return f"{seconds:g} s" if seconds % 60 else f"{seconds / 60:g} min" if seconds % 3600 else f"{seconds / 3600:g} h"


class SolveOptions(QObject):
    def __init__(self, settings: Settings, parent: QWidget) -> None:
        super().__init__(parent)
        self._settings, usual = settings, Options()
        self.time_limit = TimeLimit(max(settings.number("time limit", usual.time_limit), 1))
        self.method = QComboBox()
        for method, (title, _) in _METHODS.items():
            self.method.addItem(title, method)
        self.gap = QDoubleSpinBox(suffix=" %", decimals=2, maximum=50, singleStep=0.5)
        self.gap.setValue(settings.number("gap percent", usual.gap * 100))
        self.cores = QSpinBox(minimum=0, maximum=usual.cores)
        self.cores.setSpecialValueText("All")
        self.cores.setValue(int(settings.number("cores", 0)))
        self.phase_one_gap = QComboBox()
        for percent in (5, 10, 20):
            self.phase_one_gap.addItem(f"{percent} %", percent / 100)
        self.batch_count = QSpinBox(minimum=1, maximum=200, value=usual.batch_count)
        self.batch_time = QDoubleSpinBox(decimals=3, maximum=1e9)
        self.batch_time.setSpecialValueText("No: try several")

        self.button = QToolButton()
        self.button.setIcon(icon("options"))
        self.button.setIconSize(QSize(18, 18))
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.clicked.connect(self.show)
        self.panel = QFrame(parent, Qt.WindowType.Popup)
        self.panel.setProperty("role", "popup")
        self.panel.setFixedWidth(22 * self.panel.fontMetrics().height())
        self._about = label(role="muted", wrap=True)
        self._form = form = QFormLayout(self.panel)
        form.setContentsMargins(14, 12, 14, 14)
        form.addRow("&Method", self.method)
        form.addRow(self._about)
        form.addRow("Stop at a &gap of", self.gap)
        form.addRow("&Phase-one gap", self.phase_one_gap)
        form.addRow("&Fixed K*", self.batch_time)
        form.addRow("&Values of K*", self.batch_count)
        form.addRow("Processor &cores", self.cores)
        self.method.currentIndexChanged.connect(self._refresh)
        self.batch_time.valueChanged.connect(self._refresh)
        self._refresh()

    def show(self) -> None:
        self.panel.move(self.button.mapToGlobal(self.button.rect().bottomRight()) - QPoint(self.panel.width(), -4))
        self.panel.show()
        self.method.setFocus()

    def current(self) -> Options:
        """Also remembers the limits. The method is not remembered: a session starts with the one that always works."""
        seconds = self.time_limit.seconds()
        for key, value in (("time limit", seconds), ("gap percent", self.gap.value()), ("cores", self.cores.value())):
            self._settings.setValue(key, value)
        return Options(
            method=self.method.currentData(),
            time_limit=seconds,
            gap=self.gap.value() / 100,
            threads=self.cores.value() or None,
            phase_one_gap=self.phase_one_gap.currentData(),
            batch_count=self.batch_count.value(),
            batch_time=self.batch_time.value() or None,
        )

    def _refresh(self) -> None:
        method = self.method.currentData()
        self._about.setText(_METHODS[method][1])
        self.button.setText("Options" if method == "best" else f"Options: {method}")
        for field in (self.phase_one_gap, self.batch_count, self.batch_time):
            self._form.setRowVisible(field, method == "two-phase")
        self._form.setRowVisible(self.gap, method != "two-phase")
        self.batch_count.setEnabled(not self.batch_time.value())
        self._form.activate()
        self.panel.resize(self.panel.width(), self._form.totalHeightForWidth(self.panel.width()))
