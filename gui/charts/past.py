"""Paints the line for now, and behind it what was made."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from gui.charts.lane_chart import LaneChart
from gui.charts.run_labels import Lettering, fitted
from gui.look import theme
from gui.look.product_colours import product_fill
from gui.widgets.labels import tooltip
from gui.widgets.tables import LEFT
from lotline import formats
from solver import Problem
from solver.reporting.log import UNPLANNED, Log, Made
from solver.scheduling.clock import SECONDS, to_axis

_DAY = SECONDS["days"]
_BASES = {
    "assumed": "Taken to have gone to plan: there is no actual for it",
    "confirmed": "Confirmed",
    "typed": "Typed under Actuals",
}


def recent_output(problem: Problem, log: Log) -> list[Made]:
    """That of the last day with work before today, and of today."""
    if not problem.period_dates or log.until is None:
        return []
    today, made = problem.period_edges[0], [each for each in log.made if each.quantity > 0 and each.end <= log.until]
    last = max((each.start for each in made if today - 4 * _DAY <= each.start < today), default=today)
    return [each for each in made if each.start >= last // _DAY * _DAY]


def paint_past(chart: LaneChart, painter: QPainter, bottom: float) -> None:
    assert chart.bars
    problem, area, scheme = chart.bars.evaluation.problem, chart.area, theme.colours()
    now = to_axis(problem.plan_from) if problem.plan_from else problem.period_edges[0]
    if not (problem.plan_from or chart.made) or (x := round(chart.x_of(now))) <= area.left():
        return
    painter.fillRect(QRectF(QPointF(area.left(), area.top()), QPointF(min(x, area.right() + 4), bottom)), scheme.hover)
    widest: dict[object, tuple[QRectF, int]] = {}
    for each, product, box in _boxes(chart):
        fill, sure = product_fill(problem, product), each.basis != "assumed"
        painter.setPen(Qt.PenStyle.NoPen if sure else QPen(fill, 1, Qt.PenStyle.DashLine))
        painter.setBrush(theme.faded(fill, 0.75 if sure else 0.2))
        painter.drawRect(box.adjusted(0, 0, -1 if box.width() > 3 else 0, 0))
        if box.width() > widest.get((each.id, product), (QRectF(), 0))[0].width():
            widest[each.id, product] = box, product
    painter.setPen(scheme.text)
    for box, product in widest.values():
        own = problem.products[product]
        text, upright = fitted((own.name,), own.description, box.width(), box.height(), Lettering.of(painter))
        painter.drawText(box.adjusted(3, 0, 0, 0), LEFT, "" if upright else text)


def paint_now(chart: LaneChart, painter: QPainter, bottom: float) -> None:
    assert chart.bars
    problem, area, scheme = chart.bars.evaluation.problem, chart.area, theme.colours()
    if not (problem.plan_from or chart.made):
        return
    x = round(chart.x_of(to_axis(problem.plan_from) if problem.plan_from else problem.period_edges[0]))
    if area.left() <= x <= area.right():
        text = f"Now {problem.plan_from:%H:%M}" if problem.plan_from else "Now"
        width, height = painter.fontMetrics().horizontalAdvance(text) + 10, painter.fontMetrics().height()
        tag = QRectF(x - width if x - width >= area.left() else x, area.top(), width, height)
        painter.setPen(QPen(scheme.text, 2))
        painter.drawLine(QLineF(x, area.top(), x, bottom))
        painter.fillRect(tag, scheme.text)
        painter.setPen(scheme.base)
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)


def past_details(chart: LaneChart, position: QPointF) -> str:
    """Blank for a place that is not in the past."""
    assert chart.bars
    problem, begins = chart.bars.evaluation.problem, chart.bars.evaluation.problem.plan_from
    if chart.time_at(position.x()) >= (to_axis(begins) if begins else problem.period_edges[0]):
        return ""
    lines = [line.name for line in problem.lines]
    for each, product, _ in (found for found in _boxes(chart) if found[2].contains(position)):
        same = [each] if each.id == UNPLANNED else _same_day(chart.made, each)
        made = formats.units(problem, product, sum(other.quantity for other in same))
        times = formats.time_span(problem, lines.index(each.line), same[0].start, same[-1].end)
        named = "Not planned" if each.id == UNPLANNED else f"Run {each.id}"
        heading = formats.product(problem, product)
        return tooltip(f"{made} made on {each.line}", times, named, _BASES[each.basis], heading=heading)
    return tooltip(f"The plan begins on {formats.day_and_time(begins)}." if begins else "", heading="The past")


def _same_day(made: Sequence[Made], one: Made) -> list[Made]:
    return [
        each
        for each in made
        if each[:3] == one[:3] and each.basis == one.basis and each.start // _DAY == one.start // _DAY
    ]


def _boxes(chart: LaneChart) -> list[tuple[Made, int, QRectF]]:
    assert chart.bars
    bars, boxes = chart.bars, []
    problem = bars.evaluation.problem
    lines = {line.name: index for index, line in enumerate(problem.lines)} if chart.made else {}
    products = {product.name: index for index, product in enumerate(problem.products)} if chart.made else {}
    lanes = {subject: lane for lane, subject in enumerate(bars.subjects)}
    for each in (each for each in chart.made if each.line in lines and each.product in products):
        if (lane := lanes.get(products[each.product] if bars.by_product else lines[each.line])) is not None:
            left, right = round(chart.x_of(each.start)), round(chart.x_of(each.end))
            box = QRectF(left, chart.bar_top(lane), max(right - left, 2), chart.bar_height)
            boxes.append((each, products[each.product], box))
    return boxes
