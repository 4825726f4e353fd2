"""Asks which line is down, since when, and until when."""

from datetime import datetime, timedelta

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gui.widgets.date_fields import DAY_AND_CLOCK, DateField, qt_time
from gui.widgets.forms import Form, choice_field
from lotline.daily.stops import Stop
from solver import Problem

_USUAL_LENGTH = timedelta(hours=4)


class StopFields(QObject):
    changed = Signal()

    def __init__(self, problem: Problem, line: int, start: datetime) -> None:
        super().__init__()
        assert problem.period_dates
        # It may have begun before the plan did, and last beyond it.
        reach = (
            problem.period_dates[0] - timedelta(days=7),
            max(problem.period_dates[-1], start) + timedelta(days=366),
        )
        self.line = choice_field([(each.name, index) for index, each in enumerate(problem.lines)], line)
        self.start, self.end = (
            DateField(start, DAY_AND_CLOCK, reach),
            DateField(start + _USUAL_LENGTH, DAY_AND_CLOCK, reach),
        )
        self.fields: dict[str, QWidget] = {"&Line": self.line, "&Down since": self.start, "&Until": self.end}
        for field in (self.start, self.end):
            field.dateTimeChanged.connect(self.changed)

    @property
    def stop(self) -> Stop:
        return Stop(self.line.currentText(), self.start.moment, self.end.moment)

    @property
    def refusal(self) -> str:
        return "" if self.end.moment > self.start.moment else "It must end after it begins. Change either time."

    def begin_at(self, start: datetime) -> None:
        self.start.setDateTime(qt_time(start))
        self.end.setDateTime(qt_time(start + _USUAL_LENGTH))


class BreakdownForm(Form):
    def __init__(self, parent: QWidget, stop: StopFields) -> None:
        self.stop = stop
        note = "Its runs are pushed later, and the plan is solved again with as few changes as will do."
        super().__init__(parent, "Breakdown", "Re-plan", stop.fields, note)
        stop.changed.connect(lambda: self._check())
        stop.end.setFocus()

    def _refusal(self) -> str:
        return super()._refusal() or self.stop.refusal
