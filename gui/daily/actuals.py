"""The panel in which the planner types what was really made."""

from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QWidget

from gui.data.typed import typed_number
from gui.data.view import DataView
from gui.frame.shell import Shell
from gui.frame.views import ScenarioView
from gui.look import theme
from gui.widgets.controls import push_button, refill
from gui.widgets.date_fields import DAY_AND_CLOCK, DateField
from gui.widgets.forms import Form, choice_field
from gui.widgets.labels import headed, label, restyle, row
from gui.widgets.number_fields import NumberField
from gui.widgets.product_field import ProductField
from gui.widgets.tables import RIGHT, Index, Role, RowsModel, TableView
from io_excel.limits import MAX_NUMBER
from io_excel.reading.blocks import as_text
from io_excel.reading.grid import Raw
from lotline import formats
from lotline.daily.moment import clock_now, period_at, plan_start
from lotline.daily.typed_actuals import RunSoFar, runs_so_far, with_typed, with_unplanned
from solver import Problem
from solver.reporting.log import UNPLANNED
from solver.scheduling.clock import to_datetime

_HEADERS = ("Start", "Line", "ID", "Product", "Description", "Planned", "Made", "State")
_MADE = _HEADERS.index("Made")
_HOUR = timedelta(hours=1)
_HINT = "Type under Made what did not go to plan."


class _Model(RowsModel):
    entered = Signal(object)
    """With what was typed, by cell."""

    def __init__(self) -> None:
        super().__init__()
        self.runs: list[RunSoFar] = []

    def is_open(self, at: int, column: int) -> bool:
        return (
            column == _MADE and at < len(self.runs) and (self.runs[at].id != UNPLANNED or self.runs[at].row is not None)
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = self.is_open(index.row(), index.column())
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if editable else Qt.ItemFlag.NoItemFlags)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return (
            RIGHT
            if role == Role.TextAlignmentRole and section == _MADE
            else super().headerData(section, orientation, role)
        )

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        run, scheme = self.runs[index.row()], theme.colours()
        if index.column() >= _MADE and role == Role.FontRole and run.typed is not None:
            font = QFont()
            font.setBold(True)
            return font
        if index.column() >= _MADE and role == Role.ForegroundRole and run.typed is None and run.assumed:
            return scheme.muted
        if self.is_open(index.row(), index.column()) and role == Role.BackgroundRole:
            return theme.blend(scheme.base, scheme.accent, 0.07 if run.typed is None else 0.2)
        if role == Role.EditRole:
            return formats.exact(self.rows[index.row()][index.column()])
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index, Role.EditRole):
            self.entered.emit({(index.row(), index.column()): str(value)})
        return True


class _Table(TableView):
    def __init__(self, model: _Model) -> None:
        super().__init__("Actuals", model)
        self._model = model

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._model.entered.emit(self.pasted_cells())
        elif event.key() == Qt.Key.Key_Delete:
            self._model.entered.emit({(at, _MADE): "" for at, _ in self.selected_cells()})
        else:
            if event.text().isdigit() and self.currentIndex().isValid():
                self.setCurrentIndex(self.currentIndex().siblingAtColumn(_MADE))
            super().keyPressEvent(event)


class ActualsPanel(ScenarioView):
    def __init__(self, window: Shell, data: DataView, update: Callable[[], None]) -> None:
        super().__init__(window)
        self._data, self.model = data, _Model()
        self._since: float | None = None
        self.table, self.hint = _Table(self.model), label(_HINT, "muted")
        self._marks = [
            push_button("Done", lambda: self._mark(True)),
            push_button("Not made", lambda: self._mark(False)),
        ]
        self._update = push_button("Update…", update, primary=True)
        header = row(*self._marks, push_button("Unplanned run…", self.add_unplanned), self.hint, self._update)
        header.setStretch(3, 1)
        self.setLayout(headed(header, self.table))
        # Queued, since the edit resets the model whose editor is still closing.
        self.model.entered.connect(self._enter, Qt.ConnectionType.QueuedConnection)
        self.table.selectionModel().selectionChanged.connect(self._offer_marks)

    def refresh(self) -> None:
        if (scenario := self._document.current) is None:
            return
        problem, runs, current = scenario.book.problem, runs_so_far(scenario), self.table.currentIndex()
        place, scrolled = (current.row(), current.column()), self.table.verticalScrollBar().value()
        words, lines = {p.name: p.description for p in problem.products}, [line.name for line in problem.lines]
        rows = [
            (
                _start(problem, lines.index(run.line) if run.line in lines else 0, run.start),
                run.line,
                "" if run.id == UNPLANNED else str(run.id),
                run.product,
                words.get(run.product, ""),
                round(run.planned, 6) or None,
                run.typed if run.typed is not None else run.booked and round(run.booked, 6),
                run.state,
            )
            for run in runs
        ]
        self.model.runs = runs
        self.model.set_rows(_HEADERS, rows)
        self.table.fit_columns()
        self.table.setColumnWidth(_MADE, max(self.table.columnWidth(_MADE), self.table.columnWidth(_MADE - 1)))
        self.table.setColumnHidden(_HEADERS.index("Description"), not any(words.values()))
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setCurrentIndex(self.model.index(*place))
        self.table.verticalScrollBar().setValue(scrolled)
        if self._since != (since := plan_start(problem)):
            self._since, first = since, next((at for at, run in enumerate(runs) if run.start >= since), len(runs))
            self.table.scrollTo(self.model.index(max(first - 2, 0), 0), self.table.ScrollHint.PositionAtTop)
        waiting = sum(run.typed is not None for run in runs)
        self._say(f"{formats.count(waiting, 'actual')} will count from the next update." if waiting else _HINT)
        self._update.setVisible(bool(waiting))
        self.setEnabled(not self._document.solving)
        self._offer_marks()

    def add_unplanned(self) -> None:
        if (scenario := self._data.scenario_to_be("added to")) is None:
            return
        problem = scenario.book.problem
        line = choice_field([(each.name, each) for each in problem.lines if each.rates])
        product, quantity = ProductField(), NumberField(0, whole=problem.whole_units)
        fields: dict[str, QWidget] = {"&Line": line, "&Product": product, "&Quantity": quantity}
        times: list[DateField] = []
        if dates := problem.period_dates:
            # Before the first update, what was made before the plan began is in its opening stock.
            reach = (to_datetime(scenario.log.since or plan_start(problem)), dates[-1])
            start = max(min(clock_now(problem), dates[-1]) - _HOUR, reach[0])
            times = [DateField(moment, DAY_AND_CLOCK, reach) for moment in (start, start + _HOUR)]
            fields |= {"&From": times[0], "&Until": times[1]}

        def list_products() -> None:
            made = (problem.products[at] for at in sorted(line.currentData().rates)) if line.count() else ()
            refill(product, ((formats.described(each.name, each.description), each.name) for each in made))

        line.currentIndexChanged.connect(list_products)
        list_products()
        if Form(self, "A run that nobody planned", "Add", fields).ask() and product.count():
            details = line.currentText(), product.currentData(), quantity.value(), sorted(each.moment for each in times)
            self._data.editor.apply("Add an unplanned run", with_unplanned(scenario.tables, *details))

    def _chosen(self) -> list[RunSoFar]:
        rows = sorted({at for at, _ in self.table.selected_cells()})
        return [self.model.runs[at] for at in rows if self.model.runs[at].id != UNPLANNED]

    def _offer_marks(self) -> None:
        for button in self._marks:
            button.setEnabled(bool(self._chosen()))

    def _mark(self, done: bool) -> None:
        self._apply({run: round(run.planned, 9) * done for run in self._chosen()})

    def _enter(self, entries: Mapping[tuple[int, int], Raw]) -> None:
        """All or nothing. A blank takes back what was typed."""
        made: dict[RunSoFar, float | None] = {}
        for cell, entry in entries.items():
            number, text = typed_number(entry), as_text(entry)
            if not self.model.is_open(*cell):
                self._say("That does not fit the shaded cells under Made.", "bad")
            elif number is None and text.strip():
                self._say(formats.not_a_number(text), "bad")
            elif number is not None and not 0 <= number <= MAX_NUMBER:
                self._say(f"“{text[:30]}” is not a quantity of 0 or more.", "bad")
            else:
                made[self.model.runs[cell[0]]] = number
                continue
            return
        self._apply(made)

    def _apply(self, made: Mapping[RunSoFar, float | None]) -> None:
        if made and (scenario := self._document.current):
            what = f"run {next(iter(made)).id}" if len(made) == 1 else formats.count(len(made), "run")
            self._data.editor.apply(f"Actuals of {what}", with_typed(scenario.tables, made))

    def _say(self, text: str, tone: str | None = None) -> None:
        self.hint.setText(text)
        restyle(self.hint, "tone", tone)


def _start(problem: Problem, line: int, time: float) -> str:
    if problem.period_dates:
        return formats.moment(problem, line, time) if time else ""
    return formats.period_title(problem, period_at(problem, time))
