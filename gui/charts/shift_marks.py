"""Optional shifts on the timeline. Each has a tab above the bars, which says how it is decided and takes the click."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from gui.charts.bars import Bars
from gui.charts.lane_chart import LaneChart
from gui.look import theme
from gui.look.icons import draw_icon
from lotline.shifts.words import decision

_ICON = 12


def paint_shifts(timeline: LaneChart, bars: Bars, painter: QPainter) -> None:
    """Filled where it is worked, and dashed where not. What is forced is dark and has a lock."""
    scheme, area = theme.colours(), timeline.area
    for shift in bars.shifts:
        box, tab = timeline.shift_boxes(shift)
        if not box.intersects(area):
            continue
        box, tab = (each.intersected(area.adjusted(-4, -999, 4, 999)) for each in (box, tab))
        colour = scheme.text if shift.forced else scheme.accent
        if shift.worked:
            painter.fillRect(box, theme.faded(scheme.accent, 0.14))
        elif not shift.forced:
            painter.fillRect(box, scheme.base)
        painter.fillRect(tab, colour if shift.worked else scheme.base)
        width = 3 if shift.key in timeline.chosen_shifts else 1
        painter.setPen(QPen(colour, width, Qt.PenStyle.SolidLine if shift.worked else Qt.PenStyle.DashLine))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box.adjusted(0, 0, -1, 0))
        if shift.forced and not shift.worked:
            painter.setPen(scheme.muted)
            painter.drawLine(tab.bottomLeft(), box.bottomRight())
            painter.drawLine(tab.bottomRight(), box.bottomLeft())
        ink, text = scheme.base if shift.worked else colour, f"{shift.name or 'Extra shift'}: {decision(shift).lower()}"
        text = next((each for each in (text, decision(shift)) if _fits(painter, each, tab)), "")
        left = tab.left() + 3 if text else tab.center().x() - _ICON / 2
        if tab.width() >= _ICON - 2:
            picture = "lock" if shift.forced else "tick" if shift.worked else "add"
            draw_icon(painter, picture, QRectF(left, tab.center().y() - _ICON / 2, _ICON, _ICON), ink)
        painter.setPen(ink)
        painter.drawText(tab.adjusted(_ICON + 6, -2, 0, 2), Qt.AlignmentFlag.AlignVCenter, text)


def _fits(painter: QPainter, text: str, tab: QRectF) -> bool:
    return painter.fontMetrics().horizontalAdvance(text) + _ICON + 9 <= tab.width()
