"""Beside the timeline: what needs attention, how the solve went, and what the plan's cost is made of."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QMenu, QSizePolicy, QToolButton, QWidget

from gui.charts.search import BatchChart, Sample, SearchChart
from gui.look import theme
from gui.plan.attention import AttentionList
from gui.solve.solving import status_words
from gui.widgets.clipboard import copy_cells, copy_picture
from gui.widgets.labels import column, label, row
from gui.widgets.tables import LEFT, RIGHT
from lotline import formats
from solver import Evaluation, Progress, Result
from solver.rules import COST_NAMES
from solver.tolerances import ROUNDING


class CostBars(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.costs: dict[str, float] = {}
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def show_costs(self, evaluation: Evaluation | None) -> None:
        costs = evaluation.costs if evaluation else {}
        self.costs = {COST_NAMES[kind]: cost for kind, cost in costs.items() if cost > ROUNDING}
        self.setAccessibleName(", ".join(f"{name} {formats.amount(cost)}" for name, cost in self.costs.items()))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(180, len(self.costs) * (self.fontMetrics().height() + 9))

    def paintEvent(self, event: QPaintEvent) -> None:
        scheme, line, total = theme.colours(), self.fontMetrics().height(), sum(self.costs.values())
        step = max(self.height() // max(len(self.costs), 1), line + 4)
        with QPainter(self) as painter:
            for number, (name, cost) in enumerate(self.costs.items()):
                cell = QRectF(0, number * step, self.width(), line)
                painter.drawText(cell, LEFT, name)
                painter.drawText(cell, RIGHT, formats.amount(cost))
                track = QRectF(0, cell.bottom() + (2 if step > line + 8 else 0), self.width(), 3)
                painter.fillRect(track, scheme.line)
                track.setWidth(max(self.width() * cost / total, 1))
                painter.fillRect(track, scheme.accent)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy whole table", lambda: copy_cells([("Kind", "Cost"), *self.costs.items()]))
        menu.addAction("Copy as picture", lambda: copy_picture(self))
        menu.popup(event.globalPos())


class SidePanel(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._is_low = False
        self.costs, self.search, self.batches = CostBars(), SearchChart(), BatchChart()
        self._heading, self._clock = label("Solve", "heading"), label(role="muted")
        self.summary = label(role="muted", wrap=True)
        self._search_box = _boxed(self.search, "seconds")
        self._batch_box = _boxed(self.batches, "K*")
        self._cost_heading = label("Cost by kind", "heading")
        self._cost_heading.setContentsMargins(0, 8, 0, 2)
        self.unfold = QToolButton(autoRaise=True)
        self.unfold.setText("Show the search")
        self.unfold.setCheckable(True)
        self.unfold.toggled.connect(self._search_box.setVisible)
        self.unfold.toggled.connect(lambda shown: self.unfold.setText(f"{'Hide' if shown else 'Show'} the search"))
        self.attention, self._attention_heading = AttentionList(), label("Needs attention", "heading")
        layout = column(self._attention_heading, margin=12, spacing=4)
        layout.addWidget(self.attention, 200)
        layout.addLayout(column(row(self._heading, self._clock, None, self.unfold), self.summary, spacing=2))
        layout.addWidget(self._search_box, 50)
        layout.addWidget(self._batch_box, 50)
        layout.addWidget(self._cost_heading)
        layout.addWidget(self.costs)
        layout.addStretch(1)
        self.setLayout(layout)
        self.setMinimumWidth(200)

    def show_solve(self, solve: Progress | None, samples: Sequence[Sample], time_limit: float) -> None:
        lines = ["Not solved for this data yet."]
        self._heading.setText("Solving…" if solve and not isinstance(solve, Result) else "Solve")
        self._clock.setText("")
        if solve:
            clock = formats.elapsed(solve.seconds)
            self._clock.setText(clock if isinstance(solve, Result) else f"{clock} of {formats.elapsed(time_limit)}")
            lines = [f"{status_words(solve)}."] if isinstance(solve, Result) else []
            if solve.bound:
                bound = (
                    formats.cost(solve.evaluation.problem, solve.bound)
                    if solve.evaluation
                    else formats.amount(solve.bound)
                )
                plans = "plan that keeps the locks" if solve.keeps_locks else "plan"
                lines.append(f"No {plans} can cost less than {bound}.")
            lines += _sweep(solve)
            self.search.show_samples(list(samples))
            self.batches.show_trials(solve.trials)
        self.summary.setText(" ".join(lines))
        self._batch_box.setVisible(bool(solve and solve.trials))
        charted, ended = bool(solve and samples and not solve.trials), isinstance(solve, Result)
        self.unfold.setVisible(charted and ended)
        self._search_box.setVisible(charted and (self.unfold.isChecked() or not ended))

    def offer_attention(self, offered: bool) -> None:
        for widget in (self.attention, self._attention_heading):
            widget.setVisible(offered and bool(self.attention.concerns))
        self.set_low(self._is_low)

    def set_low(self, low: bool) -> None:
        """With little height, what needs attention has it all."""
        self._is_low, gives_way = low, low and not self.attention.isHidden()
        self.summary.setVisible(not gives_way)
        self.costs.setVisible(not gives_way)
        self._cost_heading.setVisible(not gives_way and bool(self.costs.costs))

    def show_costs(self, evaluation: Evaluation | None) -> None:
        self.costs.show_costs(evaluation)
        timed = evaluation and evaluation.problem.priced_in_time and evaluation.problem.time_unit
        self._cost_heading.setText(f"Cost by kind, in {timed}" if timed else "Cost by kind")


def _boxed(chart: SearchChart | BatchChart, axis: str) -> QWidget:
    box = chart.picture_of = QWidget()
    box.setLayout(column(chart, row(chart.legend, None, label(axis, "muted")), spacing=0))
    box.setMaximumHeight(chart.maximumHeight())
    return box


def _sweep(solve: Progress) -> list[str]:
    planned = [trial for trial in solve.trials if trial.cost is not None]
    if not solve.trials:
        return []
    lines = [f"{len(planned)} of {formats.count(len(solve.trials), 'value')} of K* gave a plan."]
    if planned:
        best = min(planned, key=lambda trial: trial.cost or 0.0)
        lines.append(f"The cheapest is K* = {formats.quantity(best.batch_time)}.")
        if best.phase_one_gap is not None:
            gap = formats.gap(best.phase_one_gap)
            lines.append(f"Its phase-one gap, {gap}, belongs to an approximate model and bounds no plan.")
    return lines
