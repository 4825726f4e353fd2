"""The timeline: a lane for each line or product, to zoom, pan and select in."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QToolTip

from gui.charts.bars import Bars
from gui.charts.lane_chart import LaneChart
from gui.charts.lanes import LanePainter
from gui.charts.past import past_details
from gui.charts.ruler import DAY
from gui.charts.time_chart import GUTTER, RIGHT_MARGIN
from gui.look import theme
from gui.widgets.labels import tooltip
from gui.widgets.tables import LEFT
from gui.widgets.when_seen import WhenSeen
from lotline import formats
from lotline.plant.feeds import wait_text
from lotline.plant.links import link_lines
from lotline.runs import run_details, run_spans
from lotline.shifts.words import decision, shift_price, shift_title
from solver import Evaluation
from solver.plan import RunKey
from solver.reporting.extra_shifts import ExtraShift
from solver.scheduling.frozen_rows import thaw_time

_STEPS_ALONG = 100_000
_RUNS_ACROSS, _FEWEST_DAYS = 24, 3


class Timeline(LaneChart):
    selected = Signal()
    """The user changed `selection`."""
    product_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._panned_from: QPointF | None = None
        self._pressed_at = QPointF()
        self._along = QScrollBar(Qt.Orientation.Horizontal, self)
        self._along.valueChanged.connect(self._on_scrolled_along)
        self._along.hide()
        self._fitting = WhenSeen(self, self._fit_scroll_bars)
        self.box.sigXRangeChanged.connect(self._fitting.ask)
        self.left_axis.setStyle(showValues=False)
        self.left_axis.setTicks([])
        self.setMinimumHeight(100)

    def show_plan(self, evaluation: Evaluation | None) -> None:
        self.evaluation, self._bars = evaluation, None
        self.selection = [key for key in self.selection if evaluation and key in run_spans(evaluation)]
        if evaluation:
            self.set_problem(evaluation.problem)
        self._fitting.ask()
        self.redraw()

    def set_lanes(self, by_product: bool) -> None:
        self.by_product = by_product
        self.show_plan(self.evaluation)

    def select(self, keys: Sequence[RunKey]) -> None:
        """Brings the last of them into view."""
        self.selection = list(keys)
        if keys and self.bars:
            self._fitting.catch_up()
            span = self.bars.runs[self.bars.number[keys[-1]]]
            self.reveal(span.start, span.end)
            box, area = self.run_box(keys[-1]).adjusted(0, -self.head, 0, self.foot), self.area
            outside = min(box.top() - area.top(), 0) or max(box.bottom() - area.bottom(), 0)
            self._scroll.setValue(self._scroll.value() + round(outside))
        self.redraw()

    def show_first_days(self) -> None:
        """Where it is planned by day: a week, or as few days as it takes for an ordinary run's name to fit its bar."""
        if not (
            self.ruler
            and self.bars
            and self.ruler.problem.period_dates
            and self.ruler.edges[1] - self.ruler.edges[0] <= DAY
        ):
            return
        edges, place, start = self.ruler.edges, self.folding.place, self.horizon[0]
        lengths = place(self.bars.run_end) - place(self.bars.run_start)
        longest = float(np.median(lengths)) * _RUNS_ACROSS if len(lengths) else math.inf
        ends = [min(edges[0] + days * DAY, edges[-1]) for days in range(_FEWEST_DAYS, 8)]
        self.show_times(start, max((end for end in ends if place(end) - place(start) <= longest), default=ends[0]))

    def show_around(self, time: float, keys: Sequence[RunKey]) -> None:
        """That time and those runs, near enough to read."""
        if self.bars and self.ruler:
            spans = [self.bars.runs[self.bars.number[key]] for key in keys]
            start, end = min([time, *(span.start for span in spans)]), max([time, *(span.end for span in spans)])
            first, last = self.horizon
            margin = 4 * DAY if self.ruler.problem.period_dates else 2 * (last - first) / (len(self.ruler.edges) - 1)
            self.show_times(max(start - margin, first), min(end + margin, last))

    def reveal(self, start: float, end: float) -> None:
        left, right = self.shown_times
        if end <= left or start >= right:
            self.pan(self.x_of(start) - GUTTER - self.area.width() / 3)

    def details_at(self, position: QPointF) -> str:
        lane, time = self.lane_at(position.y()), self.time_at(position.x())
        if self.bars is None or self.ruler is None:
            return ""
        if mark := self.mark_at(position):
            return tooltip("Click to zoom in. 0 shows the whole horizon again.", heading=mark.text)
        evaluation, problem, period = self.bars.evaluation, self.ruler.problem, self.ruler.period_at(time)
        if position.x() >= GUTTER and (past := past_details(self, position)):
            return past
        if position.x() < GUTTER or period is None:
            return "" if lane is None else tooltip(*self.bars.notes[lane : lane + 1], heading=self.bars.names[lane])
        if shift := self.shift_at(position):
            price = shift_price(problem, shift.time, shift.cost)
            facts = shift_title(problem, shift.key), f"{decision(shift)} · {price}", self.shift_hint(shift)
            return tooltip(*facts, heading=shift.name or "Extra shift")
        subject = None if lane is None else self.bars.subjects[lane]
        broken = [
            f"⚠ {breach.message}"
            for breach in evaluation.breaches
            if breach.run is None
            and breach.period == period
            and (breach.product if self.by_product else breach.line) in (subject, None)
        ][:5]
        misses = [] if lane is None else self.bars.misses.get((lane, period), [])
        for kind, product, units in misses[:6]:
            amount = formats.units(problem, product, formats.counted(problem, units))
            broken.append(f"{formats.product(problem, product)}: {amount} {kind}")
        if len(misses) > 6:
            broken.append(f"… and {len(misses) - 6} more")
        if span := self.run_at(position):
            return tooltip(
                *run_details(evaluation, span),
                *link_lines(evaluation, span.key),
                *broken,
                heading=formats.product(problem, span.product),
            )
        lines = ["Frozen"] if time < thaw_time(problem) else []
        if (line := self.line_at(position.y())) is not None:
            waits = (wait for wait in self.bars.waits if wait.row.line == line and wait.since <= time < wait.row.start)
            lines += [wait_text(problem, wait) for wait in waits]
            used, capacity = evaluation.used[line, period], problem.lines[line].capacity[period]
            use = f"{formats.quantity(used)} of {formats.quantity(capacity)} {problem.time_unit}"
            lines.append(f"{problem.lines[line].name} uses {use}")
            lines += [
                f"Stopped {formats.time_span(problem, line, start, end)}"
                for start, end in self.bars.line_stops[line]
                if start <= time < end
            ]
        return tooltip(*lines, *broken, heading=formats.period_title(problem, period))

    def shift_hint(self, shift: ExtraShift) -> str:
        return ""

    # Events.

    def paint_behind(self, painter: QPainter) -> None:
        if self.bars and self.ruler:
            LanePainter(self, self.bars, painter).paint()
            if not self.ruler.problem.period_dates:
                corner = QRectF(10, self.area.top() / 2, GUTTER - 14, self.area.top() / 2)
                painter.setPen(theme.colours().muted)
                painter.drawText(corner, LEFT, self.ruler.problem.time_unit)
                painter.drawText(corner.translated(0, 2 - corner.height()), LEFT, "period")

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        # pyqtgraph calls this before the chart is built.
        if hasattr(self, "_fitting"):
            self._fitting.ask()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.position().x() < GUTTER and self._scroll.maximum():
            self._scroll.setValue(self._scroll.value() - event.angleDelta().y() // 2)
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        span, lane = self.run_at(event.position()), self.lane_at(event.position().y())
        if span and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            others = [key for key in self.selection if key != span.key]
            self._choose(others if span.key in self.selection else [*others, span.key])
        elif span and not (event.button() == Qt.MouseButton.RightButton and span.key in self.selection):
            self._choose([span.key])
        elif self.bars and self.by_product and lane is not None:
            self.product_clicked.emit(self.bars.subjects[lane])
        if event.button() != Qt.MouseButton.RightButton:
            self._panned_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panned_from is not None and event.buttons():
            moved = event.position() - self._panned_from
            self._panned_from = event.position()
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.pan(-moved.x())
            self._scroll.setValue(self._scroll.value() - round(moved.y()))
        elif QToolTip.isVisible():
            QToolTip.showText(event.globalPosition().toPoint(), self.details_at(event.position()), self)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panned_from = None
        self.viewport().unsetCursor()
        if self._is_click(event):
            if mark := self.mark_at(event.position()):
                self.show_times(mark.start, mark.end)
            elif not self.run_at(event.position()):
                self._choose([])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = {Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1), Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Down: (1, 0)}
        step = next((step for key, step in steps.items() if key == event.key()), None)
        if step and self.bars and self.bars.runs:
            self._choose([self.bars.runs[self._neighbour(self.bars, *step)].key])
        else:
            super().keyPressEvent(event)

    def _is_click(self, event: QMouseEvent) -> bool:
        moved = (event.position() - self._pressed_at).manhattanLength()
        return event.button() == Qt.MouseButton.LeftButton and moved < 4

    def _neighbour(self, bars: Bars, down: int, right: int) -> int:
        if not self.selection:
            return int(np.argmax(bars.run_end > self.shown_times[0]))
        number = bars.number[self.selection[-1]]
        lanes_away = bars.run_lane - bars.run_lane[number]
        if right:
            along = np.flatnonzero(lanes_away == 0)
            order: list[int] = along[np.argsort(bars.run_start[along], kind="stable")].tolist()
            return order[min(max(order.index(number) + right, 0), len(order) - 1)]
        beyond = np.flatnonzero(lanes_away * down > 0)
        apart = np.abs(bars.run_start[beyond] - bars.run_start[number])
        return int(beyond[np.lexsort((apart, np.abs(lanes_away[beyond])))[0]]) if len(beyond) else number

    def _choose(self, keys: list[RunKey]) -> None:
        self.select(keys)
        self.selected.emit()

    def _fit_scroll_bars(self) -> None:
        area = self.area.toRect()
        hidden = max(len(self.bars.names) * self.lane_height - area.height(), 0) if self.bars else 0
        self._scroll.setRange(0, hidden)
        self._scroll.setPageStep(area.height())
        self._scroll.setSingleStep(self.lane_height)
        self._scroll.setGeometry(area.right() + 2, area.top(), RIGHT_MARGIN - 2, area.height())
        self._scroll.setVisible(hidden > 0)
        (first, last), (start, end) = map(self.folding.place, self.horizon), self.shown_places
        # After a file is opened, a hidden view has the old bars and zoom, but no horizon to measure them by.
        shown = self.bars and self.ruler
        page = round((end - start) / (last - first) * _STEPS_ALONG) if shown else _STEPS_ALONG
        with QSignalBlocker(self._along):
            self._along.setRange(0, _STEPS_ALONG - page)
            self._along.setPageStep(page)
            self._along.setValue(round((start - first) / (last - first) * _STEPS_ALONG) if shown else 0)
        self._along.setGeometry(GUTTER, self.height() - 11, area.width(), 12)
        self._along.setVisible(page < _STEPS_ALONG)

    def _on_scrolled_along(self, steps: int) -> None:
        first, last = map(self.folding.place, self.horizon)
        self.pan(self.x_of(self.folding.time(first + (last - first) * steps / _STEPS_ALONG)) - GUTTER)
