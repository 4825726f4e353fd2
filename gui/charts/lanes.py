"""Paints the timeline's lanes, in pixels and only where they are in view."""

import numpy as np
from numpy.typing import NDArray
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPainter, QPen

from gui.charts.bars import CHANGING, CLEANING, MAKING, OVERFLOW, Bars
from gui.charts.changeover_marks import paint_foot
from gui.charts.lane_chart import LaneChart
from gui.charts.past import paint_now, paint_past
from gui.charts.run_labels import Lettering, fitted
from gui.charts.shift_marks import paint_shifts
from gui.charts.time_chart import GUTTER
from gui.look import theme
from gui.look.icons import draw_icon
from gui.look.product_colours import palette_fill
from gui.widgets.tables import LEFT
from lotline.plant.feeds import awaited, feeds_of
from solver.problem import Floats
from solver.scheduling.clock import to_axis
from solver.scheduling.frozen_rows import thaw_time

_LEAST_LABELLED = 11
_STAGE_WIDTH = 16


class LanePainter:
    def __init__(self, timeline: LaneChart, bars: Bars, painter: QPainter) -> None:
        self._timeline, self._bars, self._painter = timeline, bars, painter
        self._scheme, self._area, self._height = theme.colours(), timeline.area, timeline.lane_height
        self._head, self._bar_height = timeline.head, timeline.bar_height
        self._first_top = timeline.lane_top(0)
        self._bottom = min(self._area.bottom(), timeline.lane_top(len(bars.names)))
        self._lanes = range(timeline.lane_at(self._area.top()) or 0, (timeline.lane_at(self._bottom - 1) or 0) + 1)
        self._boxes = PrimitiveArray(QRectF, 4)

    def paint(self) -> None:
        painter, area = self._painter, self._area
        painter.save()
        painter.setClipRect(area.adjusted(-GUTTER, 0, 0, 0))
        self._names()
        self._stages()
        painter.setClipRect(area)
        self._stops()
        self._timeline.paint_period_lines(painter, self._bottom)
        self._waits()
        small = painter.font()
        small.setPointSizeF(small.pointSizeF() * 0.9)
        painter.setFont(small)
        paint_past(self._timeline, painter, self._bottom)
        paint_shifts(self._timeline, self._bars, painter)
        self._runs()
        if self._timeline.captioned:
            paint_foot(self._timeline, self._bars, painter, self._lanes)
        self._frozen()
        self._misses()
        self._breaches()
        paint_now(self._timeline, painter, self._bottom)
        self._feeds()
        self._selection()
        self._due()
        painter.restore()

    def _names(self) -> None:
        painter, bars, metrics = self._painter, self._bars, self._painter.fontMetrics()
        plain, strong = painter.font(), QFont(painter.font())
        strong.setWeight(QFont.Weight.Normal if bars.by_product else QFont.Weight.DemiBold)
        two_rows = any(bars.notes) and self._height >= 2 * metrics.height() + 4
        for lane in self._lanes:
            cell = QRectF(10, self._first_top + lane * self._height, GUTTER - 14, self._height)
            painter.setPen(self._scheme.line)
            painter.drawLine(QLineF(8, cell.bottom(), self._area.right(), cell.bottom()))
            if bars.by_product:
                painter.fillRect(
                    QRectF(8, cell.center().y() - 5, 4, 10), palette_fill(int(bars.colours[bars.subjects[lane]]))
                )
                cell.adjust(6, 0, 0, 0)
            if bars.stages:
                cell.adjust(_STAGE_WIDTH - 4, 0, 0, 0)
            if two_rows:
                painter.setPen(self._scheme.muted)
                note = metrics.elidedText(bars.notes[lane], Qt.TextElideMode.ElideRight, int(cell.width()))
                painter.drawText(cell.translated(0, metrics.height() / 2), LEFT, note)
                cell.translate(0, -metrics.height() / 2)
            painter.setFont(strong)
            painter.setPen(self._scheme.text)
            name = painter.fontMetrics().elidedText(bars.names[lane], Qt.TextElideMode.ElideMiddle, int(cell.width()))
            painter.drawText(cell, LEFT, name)
            painter.setFont(plain)

    def _stages(self) -> None:
        painter, stages = self._painter, self._bars.stages
        for stage in set(stages):
            top, height = self._timeline.lane_top(stages.index(stage)), stages.count(stage) * self._height
            band = QRectF(2, top + 2, _STAGE_WIDTH, height - 4)
            painter.fillRect(band, self._scheme.hover)
            if stage:
                painter.fillRect(QRectF(2, top - 1, self._area.right() - 2, 2), self._scheme.muted)
            painter.setPen(self._scheme.muted)
            word = "Stage " if painter.fontMetrics().horizontalAdvance("Stage 0") < band.height() else ""
            self._upright(band, f"{word}{stage + 1}")

    def _waits(self) -> None:
        """A dotted line up to the run, with what it waits for where there is room."""
        painter, timeline, metrics = self._painter, self._timeline, self._painter.fontMetrics()
        for wait in self._bars.waits:
            left, right = max(timeline.x_of(wait.since), GUTTER), min(timeline.x_of(wait.row.start), self._area.right())
            if right - left >= 2:
                box = QRectF(left, timeline.line_top(wait.row.line) + self._head, right - left, self._bar_height)
                painter.fillRect(box, theme.faded(self._scheme.warning, 0.12))
                painter.setPen(QPen(self._scheme.warning, 2, Qt.PenStyle.DotLine))
                painter.drawLine(QLineF(left, box.bottom() - 1, right, box.bottom() - 1))
                name = awaited(self._bars.evaluation.problem, wait)
                fitting = (
                    text for text in (f"waits for {name}", name) if metrics.horizontalAdvance(text) < box.width() - 4
                )
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, next(fitting, ""))

    def _feeds(self) -> None:
        """An arrow from each run that feeds the selected one, and to each that it feeds, where both are in view."""
        painter, timeline = self._painter, self._timeline
        if not timeline.selection:
            return
        into, out_of = feeds_of(self._bars.evaluation, timeline.selection[-1])
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for feed in (feed for feed in (*into, *out_of) if feed.source.kind == "run"):
            source, user = timeline.run_box((feed.source.line, feed.source.run)), timeline.run_box(feed.user)
            if not (source.intersects(self._area) and user.intersects(self._area)):
                continue
            source, user = source.intersected(self._area), user.intersected(self._area)
            self._outline(source if feed in into else user, self._scheme.accent)
            down = user.top() > source.top()
            start = QPointF(
                min(max(user.center().x(), source.left()), source.right()), source.bottom() if down else source.top()
            )
            line = QLineF(QPointF(user.center().x(), user.top() if down else user.bottom()), start)
            barbs = [QLineF.fromPolar(8, line.angle() + turn).translated(line.p1()) for turn in (-25, 25)]
            for colour, width in ((self._scheme.base, 4), (self._scheme.accent, 2)):
                painter.setPen(QPen(colour, width))
                painter.drawLines([line, *barbs])
        painter.restore()

    def _due(self) -> None:
        if self._timeline.due is not None:
            painter, x = self._painter, min(self._timeline.x_of(self._timeline.due), self._area.right() - 1)
            tag = QRectF(x - 32, self._area.top(), 32, painter.fontMetrics().height())
            painter.setPen(QPen(self._scheme.accent, 2))
            painter.drawLine(QLineF(x, self._area.top(), x, self._bottom))
            painter.fillRect(tag, self._scheme.accent)
            painter.setPen(self._scheme.on_accent)
            painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, "Due")

    def _place(self, start: Floats, end: Floats, lane: NDArray[np.generic]) -> tuple[Floats, NDArray[np.bool_]]:
        """Rectangles of a bar's height, and which of them are in view."""
        area = self._area
        left, right = self._timeline.x_of(start).round(), self._timeline.x_of(end).round()
        top = self._first_top + lane.astype(float) * self._height + self._head
        seen = (
            (right >= area.left()) & (left <= area.right()) & (top + self._height > area.top()) & (top < self._bottom)
        )
        left, right = np.maximum(left, area.left() - 4), np.minimum(right, area.right() + 4)
        height = np.full_like(left, self._bar_height)
        return np.column_stack((left, top, np.maximum(right - left, 1), height)), seen

    def _fill(self, boxes: Floats, brush: QBrush | QColor) -> None:
        if len(boxes):
            self._boxes.resize(len(boxes))
            self._boxes.ndarray()[:] = boxes
            self._painter.setPen(Qt.PenStyle.NoPen)
            self._painter.setBrush(brush)
            self._painter.drawRects(*self._boxes.drawargs())

    def _stops(self) -> None:
        boxes, seen = self._place(*self._bars.stops.T)
        boxes = boxes[seen] + (0, 1 - self._head, 0, self._height - self._bar_height - 1)
        self._fill(boxes, self._scheme.stopped)
        self._fill(boxes[boxes[:, 2] > 3], QBrush(self._scheme.edge, Qt.BrushStyle.BDiagPattern))
        self._timeline.paint_folds(self._painter, self._bottom)

    def _upright(self, box: QRectF, text: str) -> None:
        self._painter.save()
        self._painter.translate(box.center())
        self._painter.rotate(-90)
        self._painter.drawText(QRectF(-99, -99, 198, 198), Qt.AlignmentFlag.AlignCenter, text)
        self._painter.restore()

    def _cleanings(self, boxes: Floats) -> None:
        """As tall as a run, which no other changeover is."""
        colour = self._scheme.cleaning
        self._fill(boxes, colour)
        inner = boxes[boxes[:, 2] > 4] + (1, 1, -2, -2)
        self._fill(inner, self._scheme.base)
        self._fill(inner, QBrush(colour, Qt.BrushStyle.DiagCrossPattern))
        for box in (QRectF(*each) for each in inner[inner[:, 2] >= 14]):
            badge = QRectF(box.center().x() - 7, box.center().y() - 8, 14, 16)
            self._painter.fillRect(badge, self._scheme.base)
            draw_icon(self._painter, "drop", badge.adjusted(0, 1, 0, -1), colour)

    def _runs(self) -> None:
        bars, height = self._bars, self._bar_height
        boxes, seen = self._place(bars.start, bars.end, bars.run_lane[bars.owner])
        whole, run_seen = self._place(bars.run_start, bars.run_end, bars.run_lane)
        # A thread joins the pieces of a run that pauses.
        paused = run_seen & (bars.run_pauses)
        threads = whole[paused] + (0, height // 2, 0, 1 - height)
        making = seen & (bars.kind == MAKING)
        # A hairline parts neighbours of a like colour.
        boxes[making & (boxes[:, 2] > 4), 2] -= 1
        shapes = np.vstack((threads, boxes[making]))
        # Colours repeat, and each is painted in one call.
        products = np.concatenate((bars.run_colour[paused], bars.run_colour[bars.owner[making]]))
        order = np.argsort(products, kind="stable")
        shown, firsts = np.unique(products[order], return_index=True)
        for product, group in zip(shown.tolist(), np.split(shapes[order], firsts[1:]), strict=False):
            self._fill(group, palette_fill(product))
        slim = round(height * 0.28)
        # Among thousands of runs, a whole pixel for every changeover would paint the lanes black.
        changing = seen & (bars.kind == CHANGING) & (whole[bars.owner, 2] >= 4)
        self._fill(boxes[changing] + (0, slim, 0, -2 * slim), self._scheme.changeover)
        self._cleanings(boxes[seen & (bars.kind == CLEANING)])
        self._fill(whole[run_seen & bars.run_locked] + (0, -3, 0, 2 - height), self._scheme.text)
        self._fill(
            boxes[seen & (bars.kind == OVERFLOW)] + (0, -self._head, 0, self._head + 1 - height), self._scheme.bad
        )
        wide = np.flatnonzero(making & (boxes[:, 2] >= _LEAST_LABELLED))
        widest = {int(bars.owner[piece]): piece for piece in wide[np.argsort(boxes[wide, 2], kind="stable")]}
        lettering, columns = Lettering.of(self._painter), self._area.adjusted(0, -999, 0, 999)
        inks = {colour: theme.ink_on(palette_fill(colour)) for colour in set(bars.run_colour[list(widest)].tolist())}
        for number, box in zip(widest, boxes[list(widest.values())].tolist(), strict=True):
            self._label(number, QRectF(*box).intersected(columns), inks[bars.run_colour[number]], lettering)

    def _label(self, number: int, box: QRectF, ink: QColor, lettering: Lettering) -> None:
        painter, span = self._painter, self._bars.runs[number]
        if span.locked:
            draw_icon(painter, "lock", QRectF(box.right() - 13, box.top() + 1, 13, 13), ink)
            box.adjust(*((0, 12, 0, 0) if box.height() > 40 else (0, 0, -11, 0)))
        painter.setPen(ink)
        text, upright = fitted(
            tuple(self._bars.label(number)), self._bars.description(number), box.width(), box.height(), lettering
        )
        if text and upright:
            self._upright(box, text)
        elif text:
            painter.drawText(box.adjusted(3, 0, 0, 0), LEFT, text)

    def _periods_box(self, first: int, last: int, lane: int | None = None) -> QRectF:
        assert self._timeline.ruler
        left, right = (self._timeline.x_of(self._timeline.ruler.edges[edge]) for edge in (first, last + 1))
        if lane is None:
            return QRectF(left, self._area.top(), right - left, self._bottom - self._area.top())
        return QRectF(left, self._first_top + lane * self._height, right - left, self._height)

    def _frozen(self) -> None:
        problem = self._bars.evaluation.problem
        begins = to_axis(problem.plan_from) if problem.plan_from else problem.period_edges[0]
        if (thaws := thaw_time(problem)) > begins:
            left, right = self._timeline.x_of(begins), self._timeline.x_of(thaws)
            box = QRectF(left, self._area.top(), right - left, self._bottom - self._area.top())
            self._painter.fillRect(box, theme.faded(self._scheme.base, 0.3))
            self._painter.fillRect(box, theme.faded(self._scheme.accent, 0.1))
            self._painter.setPen(QPen(self._scheme.accent, 2, Qt.PenStyle.DashLine))
            self._painter.drawLine(box.topRight(), box.bottomRight())

    def _misses(self) -> None:
        """A strip along the foot of the lane, with a cross for short and a clock for late where there is room."""
        assert self._timeline.ruler
        painter, shown = self._painter, self._timeline.ruler.visible(*self._timeline.shown_times)
        captions = self._timeline.foot if self._timeline.captioned else 0
        edges = self._timeline.x_of(np.array(self._timeline.ruler.edges)).tolist()
        for (lane, period), misses in self._bars.misses.items():
            if lane in self._lanes and period in shown:
                left, right, short = edges[period], edges[period + 1], misses[0].kind == "short"
                bottom = self._first_top + (lane + 1) * self._height
                colour = self._scheme.bad if short else self._scheme.warning
                painter.fillRect(QRectF(left, bottom - 3, max(right - left, 1), 3), colour)
                if right - left >= 14:
                    badge = QRectF(right - 13, bottom - 13 - captions, 13, 13)
                    painter.fillRect(badge, colour)
                    draw_icon(painter, "close" if short else "late", badge, self._scheme.base)

    def _breaches(self) -> None:
        bars, places = self._bars, {}
        for breach in bars.evaluation.breaches:
            subject = breach.product if bars.by_product else breach.line
            lane = None if subject is None else bars.subjects.index(subject)
            if breach.line is not None and breach.run is not None:
                places["run", breach.line, breach.run] = self._timeline.run_box((breach.line, breach.run))
            elif breach.period is not None:
                box = self._periods_box(breach.period, breach.period, lane).adjusted(1, 1, -1, -1)
                if lane is None:
                    box.setHeight(2)
                places["period", -1 if lane is None else lane, breach.period] = box
        for box in places.values():
            if box.adjusted(-1, 0, 1, 0).intersects(self._area):
                self._outline(box, self._scheme.bad, theme.faded(self._scheme.bad, 0.14))
                badge = QRectF(min(box.right(), self._area.right()) - 13, box.top() - 1, 14, 14)
                self._painter.fillRect(badge, self._scheme.bad)
                self._painter.setPen(self._scheme.base)
                self._painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, "!")

    def _selection(self) -> None:
        bars, timeline = self._bars, self._timeline
        if timeline.selection and not bars.by_product:
            # A line under each run of the same product shows its rhythm.
            same = bars.run_product == bars.run_product[bars.number[timeline.selection[-1]]]
            boxes, seen = self._place(bars.run_start[same], bars.run_end[same], bars.run_lane[same])
            height = self._bar_height
            self._fill(boxes[seen] + (0, height + 1, 0, 2 - height), self._scheme.accent)
        for key in timeline.selection[-300:]:
            box = timeline.run_box(key)
            self._outline(box, self._scheme.base)
            self._outline(box.adjusted(-1, -1, 1, 1), self._scheme.text)

    def _outline(self, box: QRectF, colour: QColor, fill: QColor | None = None) -> None:
        self._painter.setPen(QPen(colour, 2, j=Qt.PenJoinStyle.MiterJoin))
        self._painter.setBrush(fill or Qt.BrushStyle.NoBrush)
        self._painter.drawRect(box.intersected(self._area.adjusted(-9, -99, 9, 99)) if box.width() else box)
