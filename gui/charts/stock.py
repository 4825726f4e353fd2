"""One product's stock against its demand, and the limits that it has to keep."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush

from gui.charts.legend import Key, Legend
from gui.charts.time_chart import TimeChart
from gui.look import theme
from gui.look.product_colours import product_fill
from gui.widgets.labels import tooltip
from gui.widgets.when_seen import WhenSeen
from lotline import formats
from lotline.sales.forecast import by_period
from solver import Evaluation
from solver.problem import Floats
from solver.sales.expected import stock_band
from solver.sales.outlook import Outlook
from solver.scheduling.clock import SECONDS
from solver.tolerances import ROUNDING


class StockChart(TimeChart):
    def __init__(self) -> None:
        super().__init__("Stock chart", 1)
        self.legend = Legend()
        self._evaluation: Evaluation | None = None
        self._outlook: Outlook | None = None
        self._product = 0
        self._keys: list[Key] = []
        self.drawing = WhenSeen(self, self._draw)
        self.setMinimumHeight(44)

    def show_product(self, evaluation: Evaluation, product: int, outlook: Outlook | None = None) -> None:
        self._evaluation, self._product, self._outlook = evaluation, product, outlook
        self.set_problem(evaluation.problem)
        self.redraw()

    def redraw(self) -> None:
        self.drawing.ask()

    def _draw(self) -> None:
        if self._evaluation is None or self.ruler is None:
            return
        evaluation, index, scheme = self._evaluation, self._product, theme.colours()
        problem, edges = evaluation.problem, self.ruler.places
        product, made, bought = problem.products[index], evaluation.made[index], evaluation.plan.external[index]
        demand, short, nothing = problem.demand[index], evaluation.short[index], np.zeros_like(made)
        level = np.concatenate(([product.opening_stock], evaluation.stock[index] - evaluation.backlog[index]))
        self.box.clear()
        self._keys = []
        band = self._band()
        self._bars(Key("Made", product_fill(problem, index)), edges, 0.16, nothing, made)
        self._bars(Key("Bought in", scheme.warning, Qt.BrushStyle.BDiagPattern), edges, 0.16, made, bought)
        received = problem.receipts[index]
        self._bars(Key("Received", scheme.accent, Qt.BrushStyle.FDiagPattern), edges, 0.16, made + bought, received)
        self._bars(Key("Demand", scheme.edge), edges, 0.52, nothing, demand)
        self._bars(Key("Short", scheme.bad, Qt.BrushStyle.DiagCrossPattern), edges, 0.52, demand - short, short)
        self._recent_sales(edges)
        self._line(Key("Closing stock", scheme.text, Qt.PenStyle.SolidLine), edges, level)
        if (late := level < 0).any():
            self._keys.append(Key("Late (below 0)", scheme.bad, height=4))
            self.box.addItem(pg.ScatterPlotItem(edges[late], level[late], symbol="t", brush=scheme.bad, pen=None))
        broken = [
            one.period + 1
            for one in evaluation.breaches
            if one.product == index and one.line is None and one.period is not None
        ]
        if broken:
            self.box.addItem(
                pg.ScatterPlotItem(edges[broken], level[broken], symbol="x", size=13, brush=scheme.bad, pen=None)
            )
        top = (
            max(level.max(), demand.max(), (made + bought + received).max(), problem.safety_target[index].max()) or 1.0
        )
        top = max(top, self._limits(edges, top), min(band.max(), 1.5 * top))
        self.box.setYRange(min(level.min() * 1.15, max(band.min(), -0.5 * top), -0.07 * top), top * 1.1, padding=0)
        self.box.updateMatrix()
        self.legend.set_keys(self._keys)

    def _band(self) -> Floats:
        """Draws where the stock may really be, and returns those heights."""
        assert self._evaluation
        outlook, problem = self._outlook, self._evaluation.problem
        if not (outlook and outlook.varies and outlook.forecast[self._product].any()):
            return np.zeros(1)
        band = np.column_stack(
            [[problem.opening_stock[self._product]] * 2, stock_band(self._evaluation, outlook, self._product)]
        )
        # The chart has demand due its Hold days earlier.
        band = np.column_stack([band[:, 0], band[:, 1 + problem.products[self._product].hold_days :]])
        times = np.minimum(
            problem.period_edges[0] + SECONDS["days"] * np.arange(band.shape[1]), problem.period_edges[-1]
        )
        times, colour = self.folding.place(times), theme.faded(theme.colours().accent, 0.2)
        self.box.addItem(pg.FillBetweenItem(*(pg.PlotCurveItem(times, each) for each in band), brush=colour))
        self._keys.append(Key("Likely stock", colour))
        return band

    def _recent_sales(self, edges: Floats) -> None:
        """A stroke on each bar of demand."""
        assert self._evaluation
        history, dates = self._outlook and self._outlook.usable_history, self._evaluation.problem.period_dates
        if history and dates and history.weekly_level[self._product]:
            times = (edges[:-1, None] + np.outer(np.diff(edges), (0.48, 0.88))).ravel()
            key = Key("Recent sales", theme.colours().warning, Qt.PenStyle.SolidLine)
            heights = np.repeat(by_period(history, dates)[self._product], 2)
            self.box.addItem(pg.PlotCurveItem(times, heights, pen=pg.mkPen(key.colour, width=2), connect="pairs"))
            self._keys.append(key)

    def _limits(self, edges: Floats, top: float) -> float:
        """Draws them, and returns the height that the lowest needs. One far above the stock is only named."""
        assert self._evaluation
        problem, scheme = self._evaluation.problem, theme.colours()
        product, ends, needed = problem.products[self._product], edges[[0, -1]], [0.0]
        if product.days_of_cover:
            key = Key(f"Days of cover: {formats.quantity(product.days_of_cover)}", scheme.accent, Qt.PenStyle.DashLine)
            self._line(key, edges[1:], problem.safety_target[self._product])
        elif product.safety_stock > 0:
            key = Key(f"Safety {formats.quantity(product.safety_stock)}", scheme.accent, Qt.PenStyle.DashLine)
            self._line(key, ends, np.full(2, product.safety_stock))
        if math.isfinite(product.max_stock):
            key = Key(f"Max {formats.quantity(product.max_stock)}", scheme.bad, Qt.PenStyle.DashDotLine)
            self._line(key, ends, np.full(2, product.max_stock))
            needed.append(product.max_stock)
        if product.shelf_life is not None and product.shelf_life <= problem.columns[-1]:
            limit = problem.stock_limit[
                self._product, np.add(problem.columns, product.shelf_life) <= problem.columns[-1]
            ]
            self._line(Key("Shelf-life limit", scheme.accent, Qt.PenStyle.DotLine), edges[1 : len(limit) + 1], limit)
            needed.append(float(limit.max()))
        return max(height for height in needed if height <= 2.5 * top)

    def _bars(self, key: Key, edges: Floats, offset: float, base: Floats, height: Floats) -> None:
        shown = height > ROUNDING
        if shown.any():
            assert isinstance(key.style, Qt.BrushStyle)
            starts, lengths = edges[:-1][shown], np.diff(edges)[shown]
            solid = key.style == Qt.BrushStyle.SolidPattern
            bars = pg.BarGraphItem(
                x0=starts + offset * lengths,
                width=0.32 * lengths,
                y0=base[shown],
                height=height[shown],
                brush=QBrush(key.colour, key.style),
                pen=pg.mkPen(key.colour.darker(115) if solid else key.colour),
            )
            self.box.addItem(bars)
            self._keys.append(key)

    def _line(self, key: Key, times: Floats, values: Floats) -> None:
        pen = pg.mkPen(key.colour, width=1.6, style=key.style)
        self.box.addItem(pg.PlotCurveItem(times, values, pen=pen, antialias=True))
        self._keys.append(key)

    def details_at(self, position: QPointF) -> str:
        period = self.ruler.period_at(self.time_at(position.x())) if self.ruler else None
        if self._evaluation is None or period is None:
            return ""
        evaluation, at = self._evaluation, (self._product, period)
        always = {"Demand": evaluation.problem.demand[at], "Made": evaluation.made[at]}
        seldom = {
            "Bought in": evaluation.plan.external[at],
            "Received": evaluation.problem.receipts[at],
            "Safety target": evaluation.problem.safety_target[at],
            "Late": evaluation.backlog[at],
            "Short": evaluation.short[at],
        }
        amounts = always | {name: value for name, value in seldom.items() if value > ROUNDING}
        amounts["Closing stock"] = evaluation.stock[at]
        return tooltip(
            *(f"{name}: {formats.quantity(value)}" for name, value in amounts.items()),
            *(f"⚠ {one.message}" for one in evaluation.breaches if (one.product, one.period) == at),
            heading=formats.period_title(evaluation.problem, period),
        )
