"""Where the timeline's lanes and runs are, in pixels."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtWidgets import QScrollBar

from gui.charts.bars import Bars
from gui.charts.time_chart import GUTTER, TimeChart
from lotline.runs import RunKey, RunSpan

_TALLEST_LANE = 150


class LaneChart(TimeChart):
    def __init__(self) -> None:
        super().__init__("Timeline", 2)
        self.bars: Bars | None = None
        self.selection: list[RunKey] = []
        self.due: float | None = None
        """Where the selected order is due."""
        self._scroll = QScrollBar(Qt.Orientation.Vertical, self)
        self._scroll.valueChanged.connect(lambda: self.redraw())
        self._scroll.hide()

    @property
    def lane_height(self) -> int:
        least = self.fontMetrics().height() + 8
        return max(min(int(self.area.height() / len(self.bars.names)), _TALLEST_LANE), least) if self.bars else least

    @property
    def bar_inset(self) -> int:
        return min(max(round(self.lane_height * 0.1), 3), 8)

    def lane_top(self, lane: int) -> float:
        return self.area.top() + lane * self.lane_height - self._scroll.value()

    def lane_at(self, y: float) -> int | None:
        lane = int((y - self.lane_top(0)) // self.lane_height)
        return lane if self.bars and y >= self.area.top() and lane < len(self.bars.names) else None

    def line_at(self, y: float) -> int | None:
        lane = self.lane_at(y)
        return None if lane is None or self.bars is None or self.bars.by_product else self.bars.subjects[lane]

    def line_top(self, line: int) -> float:
        assert self.bars
        return self.lane_top(int(self.bars.line_lane[line]))

    def run_box(self, key: RunKey) -> QRectF:
        assert self.bars
        number = self.bars.number[key]
        span, top = self.bars.runs[number], self.lane_top(int(self.bars.run_lane[number])) + self.bar_inset
        left, right = round(self.x_of(span.start)), round(self.x_of(span.end))
        return QRectF(left, top, max(right - left, 1), self.lane_height - 2 * self.bar_inset)

    def run_at(self, position: QPointF) -> RunSpan | None:
        lane, time = self.lane_at(position.y()), self.time_at(position.x())
        if self.bars is None or lane is None or position.x() < GUTTER:
            return None
        number = self.bars.run_at(lane, time, self.time_at(position.x() + 3) - time)
        return None if number is None else self.bars.runs[number]
