"""Chooses the layout of the ERP's file, beside its first rows as they will be written."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QHeaderView,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QSpinBox,
    QStackedWidget,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from gui.widgets.controls import Slot, push_button
from gui.widgets.forms import choice_field
from gui.widgets.labels import column, label, restyle, row
from gui.widgets.tables import RowsModel, TableView
from io_excel.export import ExportError
from io_excel.saved import erp_form
from io_excel.saved.erp_form import FIXED_TEXT, ErpColumn, ErpForm
from lotline import formats
from lotline.floor.erp_file import CLOCK_FIELDS, csv_text, file_content, form_until, run_table
from solver import Evaluation
from solver.reporting.log import Made

_SHOWN = 20
_OF_CSV = ("separator", "decimal_mark", "encoding")
_OF_DATES = ("date_format", "time_format")
_CHOICES: dict[str, tuple[str, Mapping[Any, str]]] = {
    "suffix": ("&File", erp_form.SUFFIXES),
    "separator": ("&Separator", erp_form.SEPARATORS),
    "decimal_mark": ("Decimal &mark", erp_form.DECIMAL_MARKS),
    "decimals": ("De&cimals", erp_form.DECIMALS),
    "encoding": ("&Encoding", erp_form.ENCODINGS),
    "date_format": ("Da&tes", {each: each for each in erp_form.DATE_FORMATS}),
    "time_format": ("T&imes", {each: each for each in erp_form.TIME_FORMATS}),
}


class _Columns(QTableWidget):
    """A row for each column of the file."""

    def __init__(self) -> None:
        super().__init__(0, 3)
        self.setAccessibleName("Columns")
        self.setHorizontalHeaderLabels(["Column", "Header", "Text in every row"])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setEditTriggers(self.editTriggers() | QTableWidget.EditTrigger.SelectedClicked)
        self.setTabKeyNavigation(False)

    @property
    def chosen(self) -> list[ErpColumn]:
        cells = ([self.item(at, part) for part in range(3)] for at in range(self.rowCount()))
        return [ErpColumn(*(item.text() if item else "" for item in items)) for items in cells]

    def fill(self, columns: list[ErpColumn], current: int) -> None:
        self.blockSignals(True)
        self.setRowCount(len(columns))
        for at, own in enumerate(columns):
            for part, editable in enumerate((False, True, own.field == FIXED_TEXT)):
                self.setItem(at, part, item := QTableWidgetItem(own[part]))
                if not editable:
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
        self.setCurrentCell(current, 1)
        self.blockSignals(False)
        self.cellChanged.emit(current, 1)

    def add(self, field: str) -> None:
        columns = self.chosen
        self.fill([*columns, ErpColumn(field, "Plant" if field == FIXED_TEXT else field)], len(columns))
        self.setFocus()
        if field == FIXED_TEXT:
            self.setCurrentCell(len(columns), 2)
            self.edit(self.currentIndex())

    def remove(self) -> None:
        columns, at = self.chosen, self.currentRow()
        if at >= 0 and columns[1:]:
            self.fill(columns[:at] + columns[at + 1 :], min(at, len(columns) - 2))

    def shift(self, step: int) -> None:
        columns, at = self.chosen, self.currentRow()
        if at >= 0 and 0 <= at + step < len(columns):
            columns.insert(at + step, columns.pop(at))
            self.fill(columns, at + step)


class ErpDialog(QDialog):
    """`exports` tells whether the file is wanted now, or only the layout kept."""

    def __init__(self, parent: QWidget, evaluation: Evaluation, form: ErpForm, made: Sequence[Made] = ()) -> None:
        super().__init__(parent)
        self._made = made
        self.setWindowTitle("Layout of the ERP file")
        self._evaluation, self.form, self.exports = evaluation, form, True
        self.columns, self.with_headers, self.days = _Columns(), QCheckBox("With a row of &headers"), QSpinBox()
        self.choices: dict[str, QComboBox] = {}
        self.text, self._rows, self._views = QPlainTextEdit(readOnly=True), RowsModel(), QStackedWidget()
        self._table, self.outcome = TableView("Preview", self._rows), label(wrap=True)
        self.text.setAccessibleName("Preview")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setTabChangesFocus(True)
        for view in (self.text, self._table):
            self._views.addWidget(view)
        self._ways = [
            push_button("Keep the layout", self._keep, takes_enter=False),
            push_button("Export…", self.accept, primary=True),
        ]
        self._ways[1].setDefault(True)
        upper = row(spacing=18)
        upper.addLayout(column(self.columns, row(*self._column_buttons(), None)), 1)
        upper.addLayout(self._options(form))
        layout = column(upper, margin=14, spacing=10)
        layout.addWidget(self._views, 1)
        bottom = row(*self._ways, push_button("Cancel", self.reject, takes_enter=False))
        bottom.insertWidget(0, self.outcome, 1)
        layout.addLayout(bottom)
        self.setLayout(layout)
        self.resize(min(parent.width() - 40, 920), min(parent.height() - 30, 620))
        changes = [self.columns.cellChanged, self.with_headers.toggled, self.days.valueChanged]
        for signal in (*changes, *(choice.currentIndexChanged for choice in self.choices.values())):
            signal.connect(self._refresh)
        self.columns.fill(list(form.columns), 0)
        self._ways[1].setFocus()

    def _column_buttons(self) -> list[QPushButton]:
        add, menu = QPushButton("&Add a column", autoDefault=False), QMenu(self)
        dated = self._evaluation.problem.period_dates
        for field in (field for field in (*erp_form.FIELDS, FIXED_TEXT) if dated or field not in CLOCK_FIELDS):
            menu.addAction(field, partial(self.columns.add, field))
        add.setMenu(menu)
        shift = self.columns.shift
        steps: dict[str, Slot] = {
            "&Remove": self.columns.remove,
            "Move &up": partial(shift, -1),
            "Move &down": partial(shift, 1),
        }
        return [add, *(push_button(text, step, takes_enter=False) for text, step in steps.items())]

    def _options(self, form: ErpForm) -> QFormLayout:
        fields, dated = QFormLayout(), bool(self._evaluation.problem.period_dates)
        for name, (title, options) in _CHOICES.items():
            choice = choice_field([(text, value) for value, text in options.items()], getattr(form, name))
            fields.addRow(title, choice)
            fields.setRowVisible(choice, dated or name not in _OF_DATES)
            self.choices[name] = choice
        self.days.setRange(0, 9999)
        self.days.setSpecialValueText("All")
        self.days.setValue(form.days)
        fields.addRow("Da&ys ahead" if dated else "&Periods ahead", self.days)
        self.with_headers.setChecked(form.with_headers)
        fields.addRow("", self.with_headers)
        return fields

    def _keep(self) -> None:
        self.exports = False
        self.accept()

    def _refresh(self) -> None:
        form = self.form = replace(
            self.form,
            columns=tuple(self.columns.chosen),
            with_headers=self.with_headers.isChecked(),
            days=self.days.value(),
            **{name: choice.currentData() for name, choice in self.choices.items()},
        )
        table = run_table(self._evaluation, form, form_until(self._evaluation.problem, form), self._made)
        is_csv, fault = form.suffix == ".csv", ""
        for name in _OF_CSV:
            self.choices[name].setEnabled(is_csv)
        self._views.setCurrentIndex(0 if is_csv else 1)
        if is_csv:
            self.text.setPlainText(csv_text(table, _SHOWN))
            try:
                file_content(table, form.suffix)
            except ExportError as error:
                fault = str(error)
        else:
            self._rows.set_rows(table.headers, table.texts(_SHOWN))
            self._table.horizontalHeader().setVisible(form.with_headers)
            self._table.fit_columns()
        self.outcome.setText(fault or f"{formats.count(len(table.rows), 'run')}. The layout is kept with the work.")
        restyle(self.outcome, "tone", "bad" if fault else None)
        for button in self._ways:
            button.setEnabled(not fault)
