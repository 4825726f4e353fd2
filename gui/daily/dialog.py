"""Asks for the moment of an update, shows which files it takes, and takes a breakdown with it."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QButtonGroup, QLabel, QListWidgetItem, QRadioButton, QWidget

from gui.daily.breakdown import StopFields
from gui.frame.guide import offer_guide
from gui.look import theme
from gui.widgets.controls import item_list, push_button
from gui.widgets.date_fields import DAY_AND_CLOCK, DateField
from gui.widgets.dialogs import choose_sources
from gui.widgets.forms import Form, choice_field
from gui.widgets.labels import column, label, menu_text, row, tooltip
from gui.widgets.number_fields import CountField
from io_excel.limits import MAX_PERIODS
from lotline import formats
from lotline.daily.moment import clock_now
from lotline.daily.update import Update
from lotline.sources import Export
from solver import Problem
from solver.scheduling.clock import SECONDS

Find = Callable[[Sequence[Path], Callable[[list[Export]], None]], None]
"""Looks for the newest exports, with these files among them."""
_FEW_LINES = 5
_TAKEN = ("new", "newer")
_NO_SOURCES = "This work knows no source files. Without a stock count, stock follows from the plan and the actuals."


class UpdateDialog(Form):
    def __init__(self, parent: QWidget, problem: Problem, exports: list[Export], find: Find, folder: Path) -> None:
        self._problem, self._find, self._folder, self._exports = problem, find, folder, list(exports)
        self.files, self.added = item_list("Files"), CountField(0, most=MAX_PERIODS - 1)
        self._none = label(_NO_SOURCES, "muted", wrap=True)
        self.moment = self.first = self.stop = None
        self.down = QButtonGroup()
        fields: dict[str, QWidget] = {}
        if dates := problem.period_dates:
            counts = (each.counted for each in exports if each.counted and each.counted < dates[-1])
            now = max([clock_now(problem), *counts])
            # A newer forecast may reach beyond the present horizon.
            reach = (problem.plan_from or dates[0], max(dates[-1], now) + timedelta(days=366))
            fields["Plan &from"] = self.moment = DateField(now, DAY_AND_CLOCK, reach)
        else:
            titles = [(formats.period_title(problem, period), period) for period in range(len(problem.periods))]
            fields["Plan &from"] = self.first = choice_field([*titles, ("A new period", len(titles))], 1)
            self.first.currentIndexChanged.connect(self._follow_first)
        fields["Fi&les"] = self._file_box()
        fields["&Add periods"] = _beside(self.added, "at the end, to type demand into. A newer forecast brings its own")
        if dates and self.moment and problem.time_unit in SECONDS:
            self.stop = StopFields(problem, 0, self.moment.moment)
            fields["&Breakdown"] = self._stop_box(self.stop)
        super().__init__(parent, "Update", "Update", fields)
        offer_guide(self, "Update")
        self.setMinimumWidth(38 * self.fontMetrics().height())
        self._show_files()
        self._follow_first()
        self.files.itemChanged.connect(lambda: self._check())
        if self.moment:
            self.moment.dateTimeChanged.connect(lambda: self._check())

    @property
    def exports(self) -> list[Export]:
        """Without the files that are not to be taken."""
        unticked = [self.files.item(at).checkState() == Qt.CheckState.Unchecked for at in range(self.files.count())]
        return [each for each, off in zip(self._exports, unticked, strict=True) if not (off and each.state in _TAKEN)]

    def update_asked(self) -> Update:
        moment: datetime | int = self.moment.moment if self.moment else self.first.currentData()  # type: ignore[union-attr]
        stops = (self.stop.stop,) if self.stop and self.down.checkedId() > 0 else ()
        return Update(moment, None, stops, self.added.value(), adds_to_count=True)

    def _file_box(self) -> QWidget:
        box, more = QWidget(), push_button("Add files…", self._choose_files, takes_enter=False)
        self.files.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        box.setLayout(column(self.files, self._none, row(more, None)))
        box.setFocusProxy(self.files)
        return box

    def _stop_box(self, stop: StopFields) -> QWidget:
        """With a few lines, one click names the one that is down."""
        box, self._stop_fields, lines = QWidget(), QWidget(), [line.name for line in self._problem.lines]
        few = len(lines) <= _FEW_LINES and sum(map(len, lines)) <= 10 * _FEW_LINES
        choices = [QRadioButton(menu_text(name)) for name in ("None", *(lines if few else ["A line is down"]))]
        for number, choice in enumerate(choices):
            self.down.addButton(choice, number)
        choices[0].setChecked(True)
        shown = {name: field for name, field in stop.fields.items() if field is not stop.line or not few}
        fields = row(spacing=8)
        for name, field in shown.items():
            fields.addWidget(QLabel(name.replace("&", "")))
            fields.addWidget(field, 1)
        self._stop_fields.setLayout(fields)
        self._stop_fields.setEnabled(False)
        box.setLayout(column(row(*choices, None, spacing=14), self._stop_fields, margin=(0, 3, 0, 0)))
        box.setFocusProxy(choices[0])
        stop.changed.connect(lambda: self._check())
        self.down.idClicked.connect(partial(self._on_down, next(iter(shown.values())), few))
        return box

    def _on_down(self, first: QWidget, names_line: bool, number: int) -> None:
        assert self.stop and self.moment
        if number and not self._stop_fields.isEnabled():
            self.stop.begin_at(self.moment.moment)
        if number and names_line:
            self.stop.line.setCurrentIndex(number - 1)
        self._stop_fields.setEnabled(bool(number))
        if number:
            first.setFocus()
        self._check()

    def _refusal(self) -> str:
        stop = self.stop.refusal if self.stop and self.down.checkedId() > 0 else ""
        return super()._refusal() or stop or self._later_count()

    def _later_count(self) -> str:
        """What is made until then would be counted twice."""
        for each in self.exports if self.moment and self.files.count() else ():
            if self.moment and each.counted and each.counted.date() > self.moment.moment.date():
                return f"{each.name} is the stock of {formats.day(each.counted)}. Plan from that day, or untick it."
        return ""

    def _follow_first(self) -> None:
        """As many are added as are over, so that the plan stays as long. A newer file brings its own."""
        if self.first:
            self.added.setValue(0 if any(each.state in _TAKEN for each in self._exports) else self.first.currentData())

    def _show_files(self) -> None:
        self.files.clear()
        self.files.blockSignals(True)
        self._exports.sort(key=lambda each: (each.state == "unchanged", each.state in _TAKEN))
        for export in self._exports:
            item = QListWidgetItem(f"{export.name}  ·  {export.words}", self.files)
            item.setToolTip(tooltip(str(export.path), export.words))
            if export.state in _TAKEN:
                item.setCheckState(Qt.CheckState.Checked)
            else:
                item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
                item.setForeground(theme.colours().muted if export.state == "unchanged" else theme.colours().warning)
        self.files.blockSignals(False)
        self.files.setFixedHeight(min(self.files.count(), 7) * self.files.sizeHintForRow(0) + 8 if self._exports else 0)
        self.files.setVisible(bool(self._exports))
        self._none.setVisible(not self._exports)

    def _choose_files(self) -> None:
        if paths := choose_sources(self, "Newer exports", self._folder):
            self.confirm.setEnabled(False)
            self._find([*(each.path for each in self._exports if each.given), *paths], self._take)

    def _take(self, exports: list[Export]) -> None:
        self._exports = list(exports)
        self._show_files()
        self._follow_first()
        self._check()


def _beside(field: QWidget, hint: str) -> QWidget:
    box = QWidget()
    box.setLayout(row(field, label(hint, "muted"), None, spacing=10))
    box.setFocusProxy(field)
    return box
