"""Forcing optional shifts on or off, from a timeline or a list. Each decision is one step that can be undone."""

from collections.abc import Collection
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from gui.charts.drag_timeline import DragTimeline
from gui.frame.shell import Shell
from gui.widgets.controls import new_action
from lotline import formats
from lotline.editing.edits import EditError
from lotline.shifts.without import Without, with_decision
from lotline.shifts.words import shifts_title
from solver import Plan
from solver.reporting.extra_shifts import ExtraShift
from solver.shifts import ShiftKey

DECISIONS = {True: "Force o&n", False: "Force &off", None: "&Let Solve decide"}


class ShiftEditor(QObject):
    def __init__(self, window: Shell) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document

    def serve(self, timeline: DragTimeline, *more: QAction) -> None:
        def decide(worked: bool | None) -> None:
            if timeline.pointed_shift:
                self.decide([timeline.pointed_shift.key], worked)

        timeline.shift_clicked.connect(self._toggle)
        own = [new_action(self, text, partial(decide, worked)) for worked, text in DECISIONS.items()]
        timeline.shift_actions = [*own, *more]

    def decide(self, keys: Collection[ShiftKey], worked: bool | None) -> None:
        before = self._document.current.evaluation if self._document.current else None
        if before is None or self._document.solving:
            return
        title = shifts_title(before.problem, keys)
        try:
            plan = with_decision(before.problem, before.plan, keys, worked)
        except EditError as error:
            self._window.notices.post("solve", str(error), kind="warning")
            return
        self.apply({True: f"Force on {title}", False: f"Force off {title}", None: f"Free {title}"}[worked], plan)

    def apply(self, label: str, plan: Plan) -> None:
        window, document = self._window, self._document
        before = document.scenarios[document.index].evaluation
        if before is None or plan == before.plan:
            window.say(f"{label}: the plan stays as it is.")
            return
        window.notices.clear("solve")
        document.set_plan(label, plan)
        after = document.scenarios[document.index].evaluation
        assert after
        change = Without(before, after)
        delays = f"; {change.summary.lower()}" if change.delays else ""
        advice = " Solve, to make the best of that." if plan.shifts != before.plan.shifts else ""
        window.say(f"{label}: {formats.effect(before, after)}{delays}.{advice}")

    def _toggle(self, shift: ExtraShift) -> None:
        self.decide([shift.key], not shift.worked)
