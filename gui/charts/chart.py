"""What every chart shares: the theme, a tooltip, a menu, and copying as a picture."""

from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QHelpEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QGraphicsView, QMenu, QSizePolicy, QToolTip, QWidget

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


class Chart(pg.GraphicsView):  # type: ignore[misc]
    """A box and two axes. pyqtgraph's PlotWidget would also build some sixty widgets for a menu that is never shown."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.menu_actions: list[QAction] = []
        self.picture_of: QWidget = self
        """What is copied, where the chart's legend stands outside it."""
        self.box, self.grid = pg.ViewBox(enableMenu=False), self.centralLayout
        self.left_axis, self.bottom_axis = NumberAxis("left"), NumberAxis("bottom")
        self._lay_out()
        self.box.setMouseEnabled(False, False)
        self.box.disableAutoRange()
        self.setAccessibleName(name)
        self.setAcceptDrops(False)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self._recolour()
        theme.watch(self._on_theme)

    def _lay_out(self) -> None:
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.grid.setContentsMargins(1, 1, 1, 1)
        self.grid.setSpacing(0)
        self.grid.addItem(self.box, 0, 1)
        for axis, row, column in ((self.left_axis, 0, 0), (self.bottom_axis, 1, 1)):
            axis.linkToView(self.box)
            self.grid.addItem(axis, row, column)
        for at in range(2):
            self.grid.setRowPreferredHeight(at, 0)
            self.grid.setColumnPreferredWidth(at, 0)
        self.grid.setRowStretchFactor(0, 100)
        self.grid.setColumnStretchFactor(1, 100)
        self.left_axis.setZValue(self.box.zValue() - 1)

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
        for axis in (self.left_axis, self.bottom_axis):
            axis.setPen(pg.mkPen(None))
            axis.setTickPen(pg.mkPen(scheme.line))
            axis.setTextPen(scheme.muted)
        self.left_axis.setGrid(255)
