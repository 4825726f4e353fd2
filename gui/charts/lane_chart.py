"""Where the timeline's lanes and runs are, in pixels."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtWidgets import QScrollBar

from gui.charts.bars import Bars
from gui.charts.time_chart import GUTTER, TimeChart
from lotline.runs import RunSpan
from solver import Evaluation
from solver.plan import RunKey
from solver.reporting.extra_shifts import ExtraShift
from solver.reporting.log import Made
from solver.shifts import ShiftKey

_TALLEST_LANE = 150
_SHIFT_TAB = 13
_GAUGE = 7


class LaneChart(TimeChart):
    def __init__(self) -> None:
        super().__init__("Timeline", 2)
        self.evaluation: Evaluation | None = None
        self.by_product = False
        self._bars: Bars | None = None
        self.selection: list[RunKey] = []
        self.chosen_shifts: list[ShiftKey] = []
        self.made: Sequence[Made] = ()
        """What lies behind now."""
        self.due: float | None = None
        """Where the selected order is due."""
        self._scroll = QScrollBar(Qt.Orientation.Vertical, self)
        self._scroll.valueChanged.connect(lambda: self.redraw())
        self._scroll.hide()

    @property
    def bars(self) -> Bars | None:
        """Worked out when first needed, which for a hidden chart may be never."""
        if self._bars is None and self.evaluation:
            self._bars = Bars(self.evaluation, self.by_product)
        return self._bars

    @property
    def least_height(self) -> int:
        """That at which no lane is hidden."""
        return int(self.height() - self.area.height()) + self._least_lane * (len(self.bars.names) if self.bars else 0)

    @property
    def _least_lane(self) -> int:
        least = self.fontMetrics().height() + 8 + (_SHIFT_TAB if self.bars and self.bars.shifts else 0)
        if self.bars and self.by_product and any(self.bars.notes):
            least = 2 * self.fontMetrics().height() + 4
        return int(least)

    @property
    def lane_height(self) -> int:
        least = self._least_lane
        return max(min(int(self.area.height() / len(self.bars.names)), _TALLEST_LANE), least) if self.bars else least

    @property
    def bar_inset(self) -> int:
        return min(max(round(self.lane_height * 0.1), 3), 8)

    @property
    def head(self) -> int:
        """The room above the bars, which holds the tabs of optional shifts."""
        return _SHIFT_TAB + 5 if self.bars and self.bars.shifts else self.bar_inset

    @property
    def captioned(self) -> bool:
        """Whether changeovers are named under the bars, which takes a lane that is tall enough."""
        return (
            bool(self.bars and self.bars.captioned) and self.lane_height - self.head > 3 * self.fontMetrics().height()
        )

    @property
    def foot(self) -> int:
        return self.fontMetrics().height() + 3 + self.gauge_height if self.captioned else self.bar_inset

    @property
    def gauge_height(self) -> int:
        """Of the foot, what the running time until a cleaning takes, under the names."""
        return _GAUGE if self.bars and any(line.cleaning for line in self.bars.evaluation.problem.lines) else 0

    @property
    def bar_height(self) -> int:
        return self.lane_height - self.head - self.foot

    def bar_top(self, lane: int) -> float:
        return self.lane_top(lane) + self.head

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
        span, top = self.bars.runs[number], self.bar_top(int(self.bars.run_lane[number]))
        left, right = round(self.x_of(span.start)), round(self.x_of(span.end))
        return QRectF(left, top, max(right - left, 1), self.bar_height)

    def shift_boxes(self, shift: ExtraShift) -> tuple[QRectF, QRectF]:
        """All of it, and its tab."""
        left, right = round(self.x_of(shift.spans[0][0])), round(self.x_of(shift.spans[-1][1]))
        tab = QRectF(left, self.line_top(shift.line) + 2, max(right - left, 3), _SHIFT_TAB)
        return QRectF(left, tab.top(), tab.width(), self.head + self.bar_height - 1), tab

    def shift_at(self, position: QPointF) -> ExtraShift | None:
        """One that is worked is reached by its tab, since runs fill the rest."""
        if self.bars is None or not self.area.contains(position):
            return None
        boxes = ((shift, self.shift_boxes(shift)[shift.worked]) for shift in self.bars.shifts)
        return next((shift for shift, box in boxes if box.contains(position)), None)

    def run_at(self, position: QPointF) -> RunSpan | None:
        lane, time = self.lane_at(position.y()), self.time_at(position.x())
        if self.bars is None or lane is None or position.x() < GUTTER or self.shift_at(position):
            return None
        number = self.bars.run_at(lane, time, self.time_at(position.x() + 3) - time)
        return None if number is None else self.bars.runs[number]
