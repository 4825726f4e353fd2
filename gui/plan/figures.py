"""The strip of figures above the timeline."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame

from gui.labels import column, label, restyle, row, tooltip
from io_excel.export.summary import bound_applies
from lotline import formats
from solver import Evaluation, Progress
from solver.problem import Floats
from solver.tolerances import NEGLIGIBLE, ROUNDING

_CLOSE_GAP = 1e-4


class Reading(NamedTuple):
    value: str = "–"
    note: str = ""
    tone: str | None = None
    title: str | None = None
    """In place of the usual one."""


class Figure(QFrame):
    clicked = Signal()

    def __init__(self, title: str, link: bool) -> None:
        super().__init__()
        self.title, self.reading = title, Reading()
        self._value, self._note = label("–", "figure"), label(" ", "muted")
        self._title = label(title, "muted")
        layout = column(self._title, self._value, self._note, spacing=0)
        layout.setContentsMargins(8, 2, 6, 2)
        self.setLayout(layout)
        self.setProperty("role", "figure")
        self.setProperty("link", link)
        if link:
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def show_reading(self, reading: Reading) -> None:
        if reading != self.reading:
            self.reading = reading
            title = reading.title or self.title
            self._title.setText(title)
            self._value.setText(reading.value)
            self._note.setText(reading.note or " ")
            restyle(self._value, "tone", reading.tone)
            self.setToolTip(tooltip(reading.note, heading=f"{title}: {reading.value}"))
            self.setAccessibleName(f"{title}: {reading.value}, {reading.note}")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return):
            self.clicked.emit()
        else:
            super().keyPressEvent(event)


class Figures(QFrame):
    clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        layout = row(margin=4, spacing=2)
        self.figures: dict[str, Figure] = {}
        for key, title, share in (
            ("cost", "Cost", 15),
            ("gap", "Gap", 24),
            ("changeovers", "Changeovers", 11),
            ("bought", "Bought in", 10),
            ("late", "Late", 10),
            ("short", "Short", 10),
        ):
            figure = self.figures[key] = Figure(title, link=key in ("bought", "late", "short"))
            figure.clicked.connect(lambda key=key: self.clicked.emit(key))
            layout.addWidget(figure, share)
        self.setLayout(layout)

    def show_plan(self, evaluation: Evaluation | None, solve: Progress | None, cost_note: str) -> None:
        readings = dict.fromkeys(self.figures, Reading())
        if evaluation:
            problem = evaluation.problem
            changing = sum(lot.setup_time for runs in evaluation.plan.runs for run in runs for lot in run.lots)
            readings = {
                "cost": Reading(formats.amount(evaluation.cost), cost_note),
                "gap": _gap(evaluation, solve),
                "changeovers": Reading(
                    f"{formats.quantity(evaluation.changeover_count)}",
                    f"{formats.amount(changing)} {problem.time_unit}",
                ),
                "bought": _units(evaluation.plan.external, None),
                # A unit counts once, however long it waits.
                "late": _units(np.minimum(evaluation.backlog, problem.demand), "warning"),
                "short": _units(evaluation.short, "bad"),
            }
        for key, reading in readings.items():
            self.figures[key].show_reading(reading)


def _units(amounts: Floats, tone: str | None) -> Reading:
    products = int((amounts > NEGLIGIBLE).any(axis=1).sum())
    if not products:
        return Reading("0", "none")
    return Reading(formats.amount(float(amounts.sum())), formats.count(products, "product"), tone)


def _gap(evaluation: Evaluation, solve: Progress | None) -> Reading:
    if not evaluation.valid:
        rules = ", ".join(dict.fromkeys(breach.rule for breach in evaluation.breaches))
        return Reading(f"{formats.quantity(len(evaluation.breaches))}", rules, "bad", "Broken rules")
    if solve is None or solve.evaluation is None:
        return Reading(note="solve to see how good this plan is")
    if solve.bound is None or (solve.bound <= 0 < evaluation.cost):
        return Reading(note="no bound is proven")
    if not bound_applies(evaluation, solve):
        more_short = evaluation.total_short > solve.evaluation.total_short + NEGLIGIBLE
        return Reading(note="more is short than in the solved plan" if more_short else "the bound was for other locks")
    distance = max(evaluation.cost - solve.bound, 0.0)
    gap = distance / evaluation.cost if evaluation.cost > ROUNDING else 0.0
    best = "the best that keeps the locks" if solve.keeps_locks else "the best possible"
    if gap < ROUNDING:
        return Reading("0 %", f"this is {best}", "good")
    return Reading(
        formats.gap(gap), f"at most {formats.amount(distance)} above {best}", "good" if gap <= _CLOSE_GAP else None
    )
