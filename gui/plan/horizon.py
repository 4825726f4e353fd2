"""Changes of the data that are easiest made on the timeline: freezing, downtime and overtime."""

from functools import partial

from PySide6.QtCore import QObject

from gui.data.editing import DataEditor
from gui.frame.shell import Shell
from gui.plan.charts import PlanCharts
from gui.widgets.controls import new_action
from gui.widgets.forms import Form, MomentField, choice_field
from io_excel.columns import SECONDS
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.daily.moment import DAY, plan_start
from lotline.editing import cells
from solver.scheduling.clock import to_datetime
from solver.scheduling.frozen_rows import thaw_time

_HOUR = 3600


class HorizonEditor(QObject):
    def __init__(self, window: Shell, view: PlanCharts, data: DataEditor) -> None:
        super().__init__(view)
        self._window, self._view, self._document, self._data = window, view, window.document, data
        self.actions = [
            new_action(self, "&Freeze…", self.freeze),
            new_action(self, "Add d&owntime…", partial(self.add_span, "Downtime")),
            new_action(self, "Add o&vertime…", partial(self.add_span, "Overtime")),
        ]
        window.state_changed.connect(self._refresh)

    def freeze(self) -> None:
        scenario, timeline = self._document.scenarios[self._document.index], self._view.timeline
        problem = scenario.book.problem
        if problem.period_dates:
            self._freeze_until(scenario)
            return
        pointed = timeline.ruler.period_at(timeline.pointed[1]) if timeline.ruler and timeline.pointed else None
        choices = [(formats.period_title(problem, period), period + 1) for period in range(len(problem.periods))]
        last = choice_field([("Nothing", 0), *choices], problem.frozen_periods or (pointed or 0) + 1)
        note = "Solve leaves these periods as they are, and adds nothing to them."
        if Form(self._view, "Freeze periods", "Freeze", {"Freeze &up to and including": last}, note).ask():
            count = last.currentData()
            label = f"Freeze {formats.count(count, 'period')}" if count else "Unfreeze all periods"
            self._data.apply(label, cells.with_setting(scenario.tables, "Frozen periods", count))

    def _freeze_until(self, scenario: Scenario) -> None:
        problem, pointed, tables = scenario.book.problem, self._view.timeline.pointed, scenario.tables
        frozen = thaw_time(problem) > plan_start(problem)
        usual = thaw_time(problem) if frozen else (plan_start(problem) // DAY + 1) * DAY
        until = MomentField(problem, (pointed[1] // _HOUR + 1) * _HOUR if pointed else usual)
        note = "Solve and Update leave what begins before then as it is, and put nothing ahead of it."
        form = Form(self._view, "Freeze", "Freeze", {"Freeze &until": until}, note)
        for setting in ("Frozen periods", "Frozen until"):
            tables = cells.with_setting(tables, setting, None) if cells.stated_settings(tables).get(setting) else tables
        if frozen:
            form.add_choice("Unfreeze", partial(self._data.apply, "Unfreeze", tables))
        if form.ask():
            label = f"Freeze until {formats.day_and_time(until.moment)}"
            self._data.apply(label, cells.with_setting(tables, "Frozen until", until.moment))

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
