"""What every chart shares: the theme, a tooltip, a menu, and copying as a picture."""

from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QHelpEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QGraphicsView, QMenu, QToolTip, QWidget

from gui.look import theme
from gui.widgets.clipboard import copy_picture
from lotline import formats
from solver.tolerances import ROUNDING


class NumberAxis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=0, maxTickLevel=0, maxTextLevel=0, tickTextOffset=5, hideOverlappingLabels=False)

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        largest = max(map(abs, values), default=0)
        return [formats.axis_number(value if abs(value) > spacing * ROUNDING else 0, largest) for value in values]


class Chart(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self, name: str) -> None:
        axes = {side: NumberAxis(side) for side in ("left", "bottom")}
        super().__init__(axisItems=axes, enableMenu=False)
        self.menu_actions: list[QAction] = []
        self.picture_of: QWidget = self
        """What is copied, where the chart's legend stands outside it."""
        self.box = self.plotItem.vb
        self.box.setMouseEnabled(False, False)
        self.box.disableAutoRange()
        self.plotItem.hideButtons()
        axes["left"].setZValue(self.box.zValue() - 1)
        self.setAccessibleName(name)
        self.setAcceptDrops(False)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self._recolour()
        theme.watch(self._on_theme)

    def redraw(self) -> None:
        """Builds the chart's items again, in the theme's colours."""
        self.viewport().update()

    def details_at(self, position: QPointF) -> str:
        return ""

    def offered_actions(self) -> list[QAction]:
        return self.menu_actions

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.details_at(QPointF(event.pos())), self)
            return True
        return bool(super().viewportEvent(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            copy_picture(self.picture_of)
        else:
            event.ignore()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.offered_actions())
        menu.addSeparator()
        menu.addAction("Copy as picture\tCtrl+C", lambda: copy_picture(self.picture_of))
        menu.popup(event.globalPos())

    def _on_theme(self) -> None:
        self._recolour()
        self.redraw()

    def _recolour(self) -> None:
        scheme = theme.colours()
        self.setBackground(scheme.base)
        for side in ("left", "bottom"):
            axis = self.plotItem.getAxis(side)
            axis.setPen(pg.mkPen(None))
            axis.setTickPen(pg.mkPen(scheme.line))
            axis.setTextPen(scheme.muted)
        self.plotItem.getAxis("left").setGrid(255)
