"""How a solve is getting on: cost and bound over time, and for the two-phase method, cost against K*."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from gui.charts.chart import Chart
from gui.charts.legend import Key, Legend
from gui.look import theme
from gui.widgets.labels import tooltip
from lotline import formats
from solver.reporting.notation import written
from solver.result import BatchTrial


class Sample(NamedTuple):
    seconds: float
    cost: float | None
    bound: float | None


class _SmallChart(Chart):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.legend = Legend()
        self.setMinimumHeight(100)
        self.setMaximumHeight(240)
        self.grid.setContentsMargins(0, 8, 10, 0)

    def show_range(self, left: float, right: float, low: float, high: float) -> None:
        margin = 0.08 * (high - low) or 0.02 * abs(high) or 1.0
        self.box.setRange(xRange=(left, right), yRange=(low - margin, high + margin), padding=0)


class SearchChart(_SmallChart):
    def __init__(self) -> None:
        super().__init__("Cost and bound over time")
        self.samples: Sequence[Sample] = ()
        self._cost, self._bound = pg.PlotCurveItem(antialias=True), pg.PlotCurveItem(antialias=True)
        self.box.addItem(self._cost)
        self.box.addItem(self._bound)

    def show_samples(self, samples: Sequence[Sample]) -> None:
        self.samples = samples
        self.redraw()

    def redraw(self) -> None:
        scheme = theme.colours()
        seconds, cost, bound = np.array(self.samples, dtype=float).reshape(-1, 3).T
        keys = [Key("Cost", scheme.accent, Qt.PenStyle.SolidLine), Key("Bound", scheme.muted, Qt.PenStyle.DashLine)]
        for curve, values, key in zip((self._cost, self._bound), (cost, bound), keys, strict=True):
            known = np.isfinite(values)
            pen = pg.mkPen(key.colour, width=2, style=key.style)
            curve.setData(np.repeat(seconds[known], 2)[1:], np.repeat(values[known], 2)[:-1], pen=pen)
        self.legend.set_keys(keys if np.isfinite(bound).any() else keys[:1])
        values = np.concatenate((cost[np.isfinite(cost)], bound[np.isfinite(bound)]))
        if len(values):
            # The first rough plans and bounds would flatten all that follows.
            last = [series[-1] for series in (cost, bound) if np.isfinite(series[-1])] or [values[-1]]
            reach = max(2 * (max(last) - min(last)), 0.15 * max(last))
            low, high = max(values.min(), min(last) - reach / 2), min(values.max(), max(last) + reach)
            lately = cost[np.isfinite(cost) & (seconds >= seconds[-1] / 2)]
            high = max(high, lately.max(initial=high))
            self.show_range(0, max(seconds[-1], 0.1), low, high)

    def details_at(self, position: QPointF) -> str:
        seconds = self.box.mapSceneToView(position).x()
        sample = next((one for one in reversed(self.samples) if one.seconds <= seconds), None)
        if sample is None:
            return ""
        figures = {"Cost": sample.cost, "Bound": sample.bound}
        lines = (f"{name}: {formats.amount(value)}" for name, value in figures.items() if value is not None)
        return tooltip(*lines, heading=f"After {written(seconds, '.1f')} s")


class BatchChart(_SmallChart):
    def __init__(self) -> None:
        super().__init__("Cost against K*")
        self.trials: Sequence[BatchTrial] = ()

    def show_trials(self, trials: Sequence[BatchTrial]) -> None:
        if trials != self.trials:
            self.trials = trials
            self.redraw()

    def redraw(self) -> None:
        scheme = theme.colours()
        self.box.clear()
        if not self.trials:
            return
        points = sorted((trial.batch_time, trial.cost) for trial in self.trials if trial.cost is not None)
        failed = [trial.batch_time for trial in self.trials if trial.cost is None]
        times, costs = np.array(points).reshape(-1, 2).T
        low, high = (costs.min(), costs.max()) if points else (0.0, 1.0)
        keys = [Key("Cost", scheme.accent, Qt.PenStyle.SolidLine)]
        if points:
            self.box.addItem(pg.PlotCurveItem(times, costs, pen=pg.mkPen(scheme.accent, width=1.5), antialias=True))
            self.box.addItem(pg.ScatterPlotItem(times, costs, size=6, brush=scheme.accent, pen=None))
            best = pg.ScatterPlotItem([times[costs.argmin()]], [low], size=14, brush=None, pen=pg.mkPen(scheme.text))
            self.box.addItem(best)
        if failed:
            high += 0.15 * (high - low) or 0.02 * high
            self.box.addItem(pg.ScatterPlotItem(failed, [high] * len(failed), symbol="x", brush=scheme.bad, pen=None))
            keys.append(Key("× No plan", scheme.bad, Qt.PenStyle.NoPen))
        self.legend.set_keys(keys)
        first, last = min([*times, *failed]), max([*times, *failed])
        margin = 0.06 * (last - first) or 0.1 * last
        self.show_range(first - margin, last + margin, low, high)

    def details_at(self, position: QPointF) -> str:
        if not self.trials:
            return ""
        time = self.box.mapSceneToView(position).x()
        trial = min(self.trials, key=lambda one: abs(one.batch_time - time))
        return tooltip(
            "No plan" if trial.cost is None else f"Cost: {formats.amount(trial.cost)}",
            "" if trial.phase_one_gap is None else f"Phase-one gap: {formats.gap(trial.phase_one_gap)}",
            trial.outcome,
            heading=f"K* = {formats.quantity(trial.batch_time)}",
        )
