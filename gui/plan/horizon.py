"""Changes of the data that are easiest made on the timeline: freezing periods, downtime and overtime."""

from functools import partial

from PySide6.QtCore import QObject

from gui.data.editing import DataEditor
from gui.frame.shell import Shell
from gui.plan.charts import PlanCharts
from gui.widgets.controls import new_action
from gui.widgets.forms import Form, MomentField, choice_field
from io_excel.columns import SECONDS
from lotline import formats
from lotline.editing import cells
from solver.scheduling.clock import to_datetime

_HOUR = 3600


class HorizonEditor(QObject):
    def __init__(self, window: Shell, view: PlanCharts, data: DataEditor) -> None:
        super().__init__(view)
        self._window, self._view, self._document, self._data = window, view, window.document, data
        self.actions = [
            new_action(self, "&Freeze periods…", self.freeze),
            new_action(self, "Add d&owntime…", partial(self.add_span, "Downtime")),
            new_action(self, "Add o&vertime…", partial(self.add_span, "Overtime")),
        ]
        window.state_changed.connect(self._refresh)

    def freeze(self) -> None:
        scenario, timeline = self._document.scenarios[self._document.index], self._view.timeline
        problem = scenario.book.problem
        pointed = timeline.ruler.period_at(timeline.pointed[1]) if timeline.ruler and timeline.pointed else None
        # The setting counts the workbook's columns, each of which may be several days.
        titles: dict[int, list[str]] = {}
        for period, column in enumerate(problem.columns):
            titles.setdefault(column + 1, []).append(formats.period_title(problem, period))
        choices = [(" to ".join(dict.fromkeys((days[0], days[-1]))), count) for count, days in titles.items()]
        until = problem.frozen_periods - 1 if problem.frozen_periods else pointed or 0
        last = choice_field([("Nothing", 0), *choices], problem.columns[until] + 1)
        note = "Solve leaves these periods as they are, and adds nothing to them."
        if Form(self._view, "Freeze periods", "Freeze", {"Freeze &up to and including": last}, note).ask():
            count = last.currentData()
            label = f"Freeze {formats.count(count, 'period')}" if count else "Unfreeze all periods"
            self._data.apply(label, cells.with_setting(scenario.tables, "Frozen periods", count))

    def add_span(self, table: str) -> None:
        scenario = self._document.scenarios[self._document.index]
        problem = scenario.book.problem
        at_line, at_time = self._view.timeline.pointed or (0, problem.period_edges[0])
        line = choice_field([(one.name, index) for index, one in enumerate(problem.lines)], at_line)
        start, end = (MomentField(problem, (at_time // _HOUR + hours) * _HOUR) for hours in (0, 8))
        fields = {"&Line": line, "&From": start, "&Until": end}
        form = Form(self._view, f"Add {table.lower()}", "Add", dict(fields), f"This adds a row to the {table} table.")

        def keep_in_order() -> None:
            if end.value() <= start.value():
                end.setValue(start.value() + 8 * _HOUR)

        start.dateTimeChanged.connect(keep_in_order)
        end.dateTimeChanged.connect(lambda: form.confirm.setEnabled(end.value() > start.value()))
        if form.ask():
            values = (line.currentText(), to_datetime(start.value()), to_datetime(end.value()))
            label = f"Add {table.lower()} on {line.currentText()}"
            self._data.apply(label, cells.with_span(scenario.tables, table, values))
            self._view.breaches_wanted.emit()

    def _refresh(self) -> None:
        scenario = None if self._document.solving else self._window.shown_scenario
        problem = scenario.book.problem if scenario else None
        self.actions[0].setEnabled(bool(scenario and scenario.plan))
        for action in self.actions[1:]:
            action.setEnabled(bool(problem and problem.period_dates and problem.time_unit in SECONDS))
