"""Along the foot of a lane: each changeover's name, above a gauge of the running time left until a cleaning."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from gui.charts.bars import CLEANING, MAKING, Bars
from gui.charts.lane_chart import LaneChart
from gui.look import theme
from gui.widgets.tables import LEFT
from lotline.changeovers import captions, run_changeovers
from solver.scheduling.layout import pace_of


def gauge_colour() -> QColor:
    return theme.faded(theme.colours().cleaning, 0.35)


def foot_strips(timeline: LaneChart, lane: int) -> tuple[QRectF, QRectF]:
    """For the names and for the gauge. They lie apart, since the gauge's edge would strike a name through."""
    area, top, height = timeline.area, timeline.bar_top(lane) + timeline.bar_height + 2, timeline.gauge_height
    names = QRectF(area.left(), top, area.width(), timeline.foot - height - 5)
    return names, QRectF(area.left(), names.bottom() + 2, area.width(), height)


def paint_foot(timeline: LaneChart, bars: Bars, painter: QPainter, lanes: range) -> None:
    for lane in lanes:
        names, gauge = foot_strips(timeline, lane)
        numbers = np.flatnonzero(bars.run_lane == lane)
        if len(numbers):
            _gauge(timeline, bars, painter, gauge, numbers.tolist())
            _names(timeline, bars, painter, names, numbers.tolist())


def _gauge(timeline: LaneChart, bars: Bars, painter: QPainter, strip: QRectF, numbers: list[int]) -> None:
    """Full after a cleaning, and empty when the next is due."""
    index, (since, until) = bars.runs[numbers[0]].line, timeline.shown_times
    line, changeovers = bars.evaluation.problem.lines[index], run_changeovers(bars.evaluation)[index]
    if line.cleaning is None:
        return
    every = line.cleaning.every
    shown = np.flatnonzero((bars.run_end[numbers] >= since) & (bars.run_start[numbers] <= until)).tolist() or [0, -1]
    first, last = max(numbers[shown[0]] - 1, numbers[0]), min(numbers[shown[-1]] + 1, numbers[-1])
    left = changeovers[bars.runs[first].run - 1].running_left if first > numbers[0] else every - line.cleaning.running
    points = [(since, left or 0.0)] if since < bars.run_start[first] else []
    for number in range(first, last + 1):
        span, (low, high) = bars.runs[number], bars.owner.searchsorted([number, number + 1])
        pieces = list(zip(*(each[low:high].tolist() for each in (bars.kind, bars.start, bars.end)), strict=True))
        worked = sum(end - start for kind, start, end in pieces if kind == MAKING)
        pace = span.quantity * pace_of(line, span.product) / worked if worked else 0.0
        for kind, start, end in pieces:
            points.append((start, left := left or 0.0))
            left = every if kind == CLEANING else left - pace * (end - start) if kind == MAKING else left
            points.append((end, left))
    points += [(until, left or 0.0)] if until > points[-1][0] else []
    corners = [(points[0][0], 0.0), *points, (points[-1][0], 0.0)]
    shape = [QPointF(timeline.x_of(at), strip.bottom() - strip.height() * max(to, 0) / every) for at, to in corners]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(gauge_colour())
    painter.drawPolygon(QPolygonF(shape))


def _names(timeline: LaneChart, bars: Bars, painter: QPainter, strip: QRectF, numbers: list[int]) -> None:
    scheme, problem, width = theme.colours(), bars.evaluation.problem, painter.fontMetrics().horizontalAdvance
    changeovers = run_changeovers(bars.evaluation)[bars.runs[numbers[0]].line]
    placed = zip(timeline.x_of(bars.run_start[numbers]).round().tolist(), changeovers, strict=True)
    lefts = [(left, each) for left, each in placed if each.time and left >= strip.left()]
    for left, text, changeover in captions(problem, lefts, strip.right(), width):
        painter.setPen(scheme.cleaning if changeover.opening.cleaned else scheme.muted)
        painter.drawLine(QLineF(left, strip.top() - 1, left, strip.bottom()))
        painter.drawText(QRectF(left + 4, strip.top() - 2, width(text) + 4, strip.height() + 4), LEFT, text)
