"""The runs as a table, which shares its selection with the timeline."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal

from gui.look import theme
from gui.look.icons import icon, swatch
from gui.look.product_colours import product_fill
from gui.widgets.day_filter import DayFilter
from gui.widgets.labels import tooltip
from gui.widgets.tables import LEFT, RIGHT, VALUE_ROLE, GuardedModel, Index, Role, TableView, is_number
from lotline import formats
from lotline.changeovers import names_changeovers, run_changeovers, running_left_text
from lotline.days import LineJobs
from lotline.run_lists import attribute_names, attributes_of
from lotline.runs import RunSpan, run_details, run_spans
from lotline.shifts.on_paper import shift_at
from solver import Evaluation, Problem
from solver.plan import RunKey
from solver.scheduling.clock import to_minute

COLUMNS = (
    "Line",
    "ID",
    "Product",
    "Description",
    "Quantity",
    "Pallets",
    "Changeover",
    "Kind",
    "Takes",
    "Next cleaning",
    "Start",
    "End",
    "Shift",
    "Period",
    "State",
)


class RunModel(GuardedModel):
    def __init__(self) -> None:
        super().__init__()
        self.spans: list[RunSpan] = []
        self.evaluation: Evaluation | None = None
        self.columns = list(COLUMNS)
        self._broken: dict[tuple[int | None, int | None], str] = {}

    def show_plan(self, evaluation: Evaluation, spans: list[RunSpan]) -> None:
        self.beginResetModel()
        self.evaluation, self.spans = evaluation, spans
        problem = evaluation.problem
        used = {"Kind": names_changeovers(problem), "Next cleaning": any(line.cleaning for line in problem.lines)}
        used["Pallets"] = any(product.units_per_pallet for product in problem.products)
        used["Shift"] = any(name for line in problem.lines for name, _ in line.shifts)
        self.columns = [name for name in COLUMNS if used.get(name, True)]
        self.columns[-1:-1] = (name for name in attribute_names(problem) if name not in COLUMNS)
        self._broken = {(breach.line, breach.run): breach.rule for breach in evaluation.breaches}
        self.endResetModel()

    def shape(self) -> tuple[int, int]:
        return len(self.spans), len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or self.evaluation is None:
            return None
        name, problem = self.columns[section], self.evaluation.problem
        timed = name in ("Start", "End") and not problem.period_dates
        if role == VALUE_ROLE and name == "Changeover":
            # Copied cells hold the number.
            return f"{name} ({problem.time_unit})"
        if role == Role.TextAlignmentRole:
            return (
                RIGHT
                if timed or name in ("ID", "Quantity", "Pallets", "Changeover", "Takes", "Next cleaning")
                else LEFT
            )
        return (f"{name} ({problem.time_unit})" if timed else name) if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        assert self.evaluation
        span, name, problem = self.spans[index.row()], self.columns[index.column()], self.evaluation.problem
        if role == Role.DisplayRole:
            if name in ("Start", "End"):
                return _moment(problem, span, name)
            value = self._value(span, name)
            if name in ("Changeover", "Takes"):
                return formats.duration(problem, value)
            if name == "Next cleaning":
                return "" if value is None else running_left_text(problem, value)
            if name == "ID":
                return str(value)
            if name == "Quantity":
                return formats.units(problem, span.product, value)
            return formats.quantity(value) if is_number(value) else value
        if role == VALUE_ROLE:
            return self._value(span, name)
        if role == Role.TextAlignmentRole:
            return self.headerData(index.column(), Qt.Orientation.Horizontal, role)
        if role == Role.DecorationRole and name == "Product":
            return swatch(product_fill(problem, span.product))
        if role == Role.DecorationRole and name == "Kind":
            cleaned = run_changeovers(self.evaluation)[span.line][span.run].opening.cleaned
            return icon("drop", "cleaning") if cleaned else None
        if role == Role.DecorationRole and name == "State":
            return icon("fault", "bad") if span.key in self._broken else icon("lock") if span.locked else None
        if role == Role.ForegroundRole and span.key in self._broken:
            return theme.colours().bad
        if role == Role.ToolTipRole:
            return tooltip(*run_details(self.evaluation, span), heading=formats.product(problem, span.product))
        return None

    def _value(self, span: RunSpan, name: str) -> Any:
        assert self.evaluation
        problem = self.evaluation.problem
        if name in ("Start", "End"):
            time = span.start if name == "Start" else span.end
            if problem.period_dates and not problem.lines[span.line].on_shifts:
                return _moment(problem, span, name)
            return to_minute(time) if problem.period_dates else time
        if name in ("Kind", "Next cleaning"):
            changeover = run_changeovers(self.evaluation)[span.line][span.run]
            return changeover.name if name == "Kind" else changeover.running_left
        if name == "Period":
            return formats.period_title(problem, span.first_period)
        if name == "State":
            held = "Locked" if span.locked else "Frozen" if span.first_period < problem.frozen_periods else ""
            broken = f"Breaks: {self._broken[span.key]}" if span.key in self._broken else ""
            return ", ".join(filter(None, (held, broken)))
        line, product = problem.lines[span.line], problem.products[span.product]
        pace = line.rates[span.product].time_per_unit if span.product in line.rates else 0.0
        if name == "Takes":
            return span.setup_time + span.quantity * pace
        if name == "Shift":
            return shift_at(problem, span.line, span.start)
        if name not in COLUMNS:
            return attributes_of(product).get(name, "")
        pallets = round(span.quantity / product.units_per_pallet, 1) if product.units_per_pallet else ""
        names = (line.name, span.id, product.name, product.description)
        return (*names, span.quantity, pallets, span.setup_time)[COLUMNS.index(name)]


def _moment(problem: Problem, span: RunSpan, name: str) -> str:
    time = span.start if name == "Start" else span.end
    return formats.moment(problem, span.line, time, ending=time > span.start)


class RunList(TableView):
    selected = Signal()

    def __init__(self) -> None:
        super().__init__("Runs", runs := RunModel(), whole_rows=True)
        self.runs, self.filter = runs, DayFilter()
        self.filter.changed.connect(self._on_filter)
        self._following = False
        self.horizontalHeader().setStretchLastSection(True)
        self.selectionModel().selectionChanged.connect(self._on_selection)

    @property
    def selection(self) -> list[RunKey]:
        """The current row comes last."""
        spans = self.selectionModel().selection()
        rows = {row for at in range(spans.count()) for row in range(spans.at(at).top(), spans.at(at).bottom() + 1)}
        current = self.currentIndex().row()
        return [self.runs.spans[row].key for row in sorted(rows, key=lambda row: (row == current, row))]

    def show_plan(self, evaluation: Evaluation) -> None:
        before, position = self.runs.evaluation, self.verticalScrollBar().value()
        self.filter.set_problem(evaluation.problem)
        self.runs.show_plan(evaluation, self._filtered(evaluation))
        if before is None or before.problem.products is not evaluation.problem.products or not any(before.plan.runs):
            self._fit(evaluation)
        self.verticalScrollBar().setValue(position)

    def select(self, keys: Sequence[RunKey]) -> None:
        rows = {span.key: row for row, span in enumerate(self.runs.spans)}
        keys = [key for key in keys if key in rows]
        chosen, flags = QItemSelection(), QItemSelectionModel.SelectionFlag
        for key in keys:
            chosen.select(self.runs.index(rows[key], 0), self.runs.index(rows[key], len(self.runs.columns) - 1))
        self._following = True
        self.selectionModel().select(chosen, flags.ClearAndSelect)
        if keys:
            self.selectionModel().setCurrentIndex(self.runs.index(rows[keys[-1]], 0), flags.NoUpdate)
            self.scrollTo(self.currentIndex())
        self._following = False

    def _filtered(self, evaluation: Evaluation) -> list[RunSpan]:
        spans, (lines, days) = run_spans(evaluation), self.filter.choice
        if self.filter.all_days:
            return [span for span in spans.values() if span.line in lines]
        start, end = self.filter.days[days[0]].start, self.filter.days[days[-1]].end
        return [spans[line, job.run] for line in lines for job in LineJobs(evaluation, line).within(start, end)]

    def _on_filter(self) -> None:
        if self.runs.evaluation:
            self.show_plan(self.runs.evaluation)
            self.selected.emit()

    def _fit(self, evaluation: Evaluation) -> None:
        problem, width = evaluation.problem, self.fontMetrics().horizontalAdvance
        line, product = (max((one.name for one in many), key=len) for many in (problem.lines, problem.products))
        about = max((one.description for one in problem.products), key=len)
        quantity, time = "000,000 " + max((one.unit for one in problem.products), key=len), "Wed 28 May 00:00 "
        kind = max(("Cleaning", *(name for one in problem.lines for name in one.changeovers.names)), key=len)
        texts = {
            "Line": line,
            "ID": max(["0000", *(str(span.id) for span in self.runs.spans)], key=len),
            "Product": f"{product}WW",
            "Description": about,
            "Quantity": quantity,
        }
        texts |= {"Kind": f"{kind}WW", "Takes": "00 h 00", "Next cleaning": "00 h 00 left"}
        texts |= {"Start": time, "End": time, "Period": "Wed 28 May"}
        for name in attribute_names(problem):
            texts.setdefault(name, max((attributes_of(one).get(name, "") for one in problem.products), key=len))
        texts["Shift"] = max((name for one in problem.lines for name, _ in one.shifts), key=len, default="")
        hidden = {"Description": not about, "Period": bool(problem.period_dates)}
        for column, name in enumerate(self.runs.columns):
            header = self.runs.headerData(column, Qt.Orientation.Horizontal)
            self.setColumnHidden(column, hidden.get(name, False))
            self.setColumnWidth(column, min(max(width(texts.get(name, "")), width(header)) + 26, 260))

    def _on_selection(self) -> None:
        if not self._following:
            self.selected.emit()
