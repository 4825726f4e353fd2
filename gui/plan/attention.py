"""The list of what needs attention, beside the timeline."""

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate

from gui.look import theme
from gui.look.icons import draw_icon
from gui.widgets.labels import tooltip
from gui.widgets.tables import Index, ItemOption
from lotline.attention import Concern, concerns
from solver import Evaluation
from solver.sales.expected import Expected

_WRAPPED = Qt.TextFlag.TextWordWrap
_MARKS = {
    "overload": ("fault", "bad"),
    "order": ("late", "bad"),
    "component": ("fault", "bad"),
    "full lines": ("warning", "warning"),
    "empty shelf": ("warning", "warning"),
    "risk": ("warning", "accent"),
    "purchase": ("buy", "warning"),
    "expiring": ("delete", "warning"),
    "shelf life": ("info", "accent"),
}


class AttentionList(QListWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.concerns: list[Concern] = []
        self.setAccessibleName("Needs attention")
        self.setItemDelegate(_Entry(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(40)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setWordWrap(True)
        for signal in (self.itemClicked, self.itemActivated):
            signal.connect(lambda item: self.chosen.emit(self.concerns[self.row(item)]))

    def show_plan(self, evaluation: Evaluation | None, expected: Expected | None = None) -> None:
        self.clear()
        self.concerns = concerns(evaluation, expected) if evaluation else []
        for concern in self.concerns:
            item = QListWidgetItem(f"{concern.title}. {concern.detail}", self)
            item.setToolTip(tooltip(concern.detail, *concern.members, heading=concern.title))


class _Entry(QStyledItemDelegate):
    def __init__(self, listing: AttentionList) -> None:
        super().__init__(listing)
        self._listing = listing

    def sizeHint(self, option: ItemOption, index: Index) -> QSize:
        concern, room = self._listing.concerns[index.row()], QRect(0, 0, self._listing.viewport().width() - 26, 999)
        boxes = (option.fontMetrics.boundingRect(room, _WRAPPED, text) for text in (concern.title, concern.detail))
        return QSize(100, sum(box.height() for box in boxes) + 8)

    def paint(self, painter: QPainter, option: ItemOption, index: Index) -> None:
        concern, scheme = self._listing.concerns[index.row()], theme.colours()
        self._listing.style().drawPrimitive(
            QStyle.PrimitiveElement.PE_PanelItemViewItem, option, painter, self._listing
        )
        box = QRect(option.rect.left() + 24, option.rect.top() + 4, option.rect.width() - 26, 999)
        if concern.period is not None:
            name, role = _MARKS[concern.kind]
            draw_icon(painter, name, QRect(box.left() - 21, box.top() + 1, 16, 16).toRectF(), getattr(scheme, role))
        for text, colour in ((concern.title, scheme.text), (concern.detail, scheme.muted)):
            painter.setPen(colour)
            painter.drawText(box, _WRAPPED, text)
            box.translate(0, option.fontMetrics.boundingRect(box, _WRAPPED, text).height())
