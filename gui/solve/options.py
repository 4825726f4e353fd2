"""The time limit, and the options behind the options button."""

import os
import re

from PySide6.QtCore import QObject, QPoint, QSize, Qt
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QToolButton, QToolTip, QWidget

from gui.look.icons import icon
from gui.settings import Settings
from gui.widgets.forms import choice_field
from gui.widgets.labels import label, tooltip
from gui.widgets.number_fields import CountField, NumberField
from lotline import formats
from solver import Options
from solver.reporting.notation import read_number

_METHODS = {
    "best": ("Best", "Takes every rule and any number of lines, and proves how good its plan is."),
    "two-phase": ("Two-phase (GLSP-TE)", "The thesis's method, for one line and the core rules. It proves no bound."),
    "glsp": ("GLSP", "The thesis's baseline model, for one line and the core rules. Slow but for small plants."),
}
_AUTOMATIC = "Automatic"
_CALM = {"Change freely": 0.0, "Avoid changes": 1.0, "Change only if it must": 5.0}
"""The price of a change, in ordinary changeovers."""
_UNITS = {"": 1, "s": 1, "m": 60, "h": 3600}


class TimeLimit(QComboBox):
    """Pick a limit, or type one such as `45`, `90 s` or `2.5 min`. None stands for Automatic."""

    def __init__(self, seconds: float | None) -> None:
        super().__init__()
        self._seconds = seconds
        self.setEditable(True)
        self.setCompleter(None)  # type: ignore[arg-type]
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setAccessibleName("Time limit")
        self.setToolTip(
            f"{_AUTOMATIC} ends once the plan stops improving and any shortage is proven to be unavoidable, "
            f"or after {_written(Options().time_limit)}"
        )
        self.addItems([_written(limit) for limit in (None, 5, 10, 30, 60, 120, 300, 900, 3600)])
        self.setCurrentIndex(self.findText(_written(seconds)))
        self.setEditText(_written(seconds))
        self.setMinimumContentsLength(8)
        if editor := self.lineEdit():
            editor.editingFinished.connect(self.seconds)

    def seconds(self) -> float | None:
        """What is not a time gives way to the last that was, and a tip says so."""
        text = self.currentText().strip().lower()
        typed = re.fullmatch(r"(.*?)(?:([smh])[a-z]*)?", text, re.DOTALL)
        number = read_number(typed[1]) if typed else None
        if _AUTOMATIC.lower().startswith(text):
            self._seconds = None
        elif typed and number is not None and 0 <= number < 1e6:
            self._seconds = max(number * _UNITS[typed[2] or ""], 1)
        else:
            tip = f"“{text[:30]}” is not a time on this PC. Write it like 90 s or {formats.exact(2.5)} min."
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), tooltip(tip), self)
        self.setEditText(_written(self._seconds))
        return self._seconds


def _written(seconds: float | None) -> str:
    if seconds is None:
        return _AUTOMATIC
    size, unit = (1, "s") if seconds % 60 else (60, "min") if seconds % 3600 else (3600, "h")
    return f"{formats.exact(seconds / size)} {unit}"


class SolveOptions(QObject):
    def __init__(self, settings: Settings, parent: QWidget) -> None:
        super().__init__(parent)
        self._settings, usual = settings, Options()
        self.time_limit = TimeLimit(max(stored, 1) if (stored := settings.number("time limit", 0)) else None)
        self.calm = choice_field(list(_CALM.items()), settings.number("calm", usual.calm))
        self.calm.setToolTip("Solving again charges for each change to the near days, so the floor sees few of them")
        self.near_days = CountField(round(settings.number("near days", usual.near_days)), 1, 366)
        self.method = choice_field([(title, method) for method, (title, _) in _METHODS.items()])
        self.gap = NumberField(settings.number("gap percent", usual.gap * 100), 0.5, most=50)
        self.gap.setSuffix(" %")
        self.cores = CountField(0, most=os.cpu_count() or 1)
        self.cores.setSpecialValueText(_AUTOMATIC)
        self.cores.setValue(int(settings.number("cores", 0)))
        self.phase_one_gap = choice_field([(f"{percent} %", percent / 100) for percent in (5, 10, 20)])
        self.batch_count = CountField(usual.batch_count, 1, 200)
        self.batch_time = NumberField(0, most=1e9)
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
        form.addRow("When &re-planning", self.calm)
        form.addRow("&Near days", self.near_days)
        form.addRow("Stop at a &gap of", self.gap)
        form.addRow("&Phase-one gap", self.phase_one_gap)
        form.addRow("&Fixed K*", self.batch_time)
        form.addRow("&Values of K*", self.batch_count)
        form.addRow("Processor &cores", self.cores)
        self.method.currentIndexChanged.connect(self._refresh)
        self.calm.currentIndexChanged.connect(self._refresh)
        self.batch_time.valueChanged.connect(self._refresh)
        self._refresh()

    def show(self) -> None:
        self.panel.move(self.button.mapToGlobal(self.button.rect().bottomRight()) - QPoint(self.panel.width(), -4))
        self.panel.show()
        self.method.setFocus()

    def current(self) -> Options:
        """Also remembers the limits. The method is not remembered: a session starts with the one that always works."""
        seconds = self.time_limit.seconds()
        stored = {"time limit": seconds, "gap percent": self.gap.value(), "cores": self.cores.value()}
        for key, value in (stored | {"calm": self.calm.currentData(), "near days": self.near_days.value()}).items():
            if value is None:
                self._settings.remove(key)
            else:
                self._settings.setValue(key, value)
        return Options(
            method=self.method.currentData(),
            time_limit=seconds or Options().time_limit,
            ends_when_stalled=seconds is None,
            calm=self.calm.currentData() if self.method.currentData() == "best" else 0.0,
            near_days=self.near_days.value(),
            gap=self.gap.value() / 100,
            threads=self.cores.value() or None,
            phase_one_gap=self.phase_one_gap.currentData(),
            batch_count=self.batch_count.value(),
            batch_time=self.batch_time.value() or None,
        )

    def _refresh(self) -> None:
        method = self.method.currentData()
        self._about.setText(_METHODS[method][1])
        calm = method == "best" and self.calm.currentData() > 0
        self.button.setText("Options: few changes" if calm else "Options" if method == "best" else f"Options: {method}")
        self._form.setRowVisible(self.calm, method == "best")
        self._form.setRowVisible(self.near_days, calm)
        for field in (self.phase_one_gap, self.batch_count, self.batch_time):
            self._form.setRowVisible(field, method == "two-phase")
        self._form.setRowVisible(self.gap, method != "two-phase")
        self.batch_count.setEnabled(not self.batch_time.value())
        self._form.activate()
        self.panel.resize(self.panel.width(), self._form.totalHeightForWidth(self.panel.width()))
