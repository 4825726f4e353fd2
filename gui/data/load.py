"""Load against capacity, period by period."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from gui.charts.legend import Key, Legend
from gui.charts.time_chart import TimeChart
from gui.data.scenario_page import ScenarioPage
from gui.look import theme
from gui.widgets.labels import column, label, row, tooltip
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.days import working_days
from solver import Problem
from solver.problem import Floats
from solver.tolerances import SLIVER


class LoadChart(TimeChart):
    def __init__(self) -> None:
        super().__init__("Load against capacity", 2)
        self.legend = Legend()
        self._series: dict[str, Floats] = {}

    def show_load(self, problem: Problem, series: dict[str, Floats]) -> None:
        """The first series is the capacity, and the others stand side by side under it."""
        self._series = series
        self.set_problem(problem)
        self.redraw()

    def redraw(self) -> None:
        if self.ruler is None:
            return
        scheme, edges = theme.colours(), np.array(self.ruler.edges)
        (title, capacity), *loads = self._series.items()
        keys = [Key(title, scheme.text, Qt.PenStyle.SolidLine)]
        self.box.clear()
        for number, (name, load) in enumerate(loads):
            keys.append(Key(name, scheme.accent if name.startswith("Planned") else scheme.edge))
            width = 0.72 / len(loads) * np.diff(edges)
            left = edges[:-1] + 0.14 * np.diff(edges) + number * width
            over = np.maximum(load - capacity, 0)
            self.box.addItem(
                pg.BarGraphItem(x0=left, width=width, height=load, brush=keys[-1].colour, pen=pg.mkPen(None))
            )
            if (beyond := over > SLIVER).any():
                top = pg.BarGraphItem(x0=left[beyond], width=width[beyond], y0=capacity[beyond], height=over[beyond])
                top.setOpts(brush=scheme.warning, pen=pg.mkPen(None))
                self.box.addItem(top)
        if any((load - capacity > SLIVER).any() for _, load in loads):
            keys.append(Key("Above capacity", scheme.warning))
        if loads or capacity.any():
            self.box.addItem(pg.PlotCurveItem(edges, capacity, stepMode="center", pen=pg.mkPen(scheme.text, width=2)))
        self.box.setYRange(0, 1.08 * max(values.max() for values in self._series.values()) or 1, padding=0.02)
        self.legend.set_keys(keys)

    def details_at(self, position: QPointF) -> str:
        period = self.ruler.period_at(self.time_at(position.x())) if self.ruler else None
        if self.ruler is None or period is None:
            return ""
        problem = self.ruler.problem
        lines = (f"{name}: {formats.quantity(one[period])} {problem.time_unit}" for name, one in self._series.items())
        return tooltip(*lines, heading=formats.period_title(problem, period))


class LoadPage(ScenarioPage):
    def __init__(self) -> None:
        super().__init__()
        self.chart, self.summary = LoadChart(), label(role="muted", wrap=True)
        self.chart.picture_of = self
        header = row(label("Load against capacity", "heading"), self.line, None, self.chart.legend, spacing=10)
        layout = column(header, self.summary, self.chart, margin=10)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def draw(self, scenario: Scenario) -> None:
        evaluation = scenario.evaluation
        problem = evaluation.problem if evaluation else scenario.book.problem
        # Before there is a plan, demand has no line.
        names = [line.name for line in problem.lines] if evaluation and len(problem.lines) > 1 else []
        chosen = self.list_lines(["All lines", *names])
        lines = slice(chosen - 1, chosen) if chosen else slice(None)
        series = {"Capacity": np.sum([line.capacity for line in problem.lines[lines]], axis=0)}
        available = f"{formats.amount(series['Capacity'].sum())} {problem.time_unit} available"
        sentences = []
        if not chosen:
            series["Needed for demand"] = needed = _time_for_demand(problem)
            sentences.append(
                f"Demand needs {formats.amount(needed.sum())} of the {available}, at the fastest rates, after opening "
                "stock and receipts and before any changeover. What is above capacity has to be made earlier."
            )
        if evaluation:
            series["Planned, with changeovers"] = used = evaluation.used[lines].sum(axis=0)
            sentences.append(f"The plan uses {formats.amount(used.sum())}{f' of the {available}' if chosen else ''}.")
        if problem.period_columns:
            sentences.append("Periods that are not planned by day show their mean working day.")
            series = {name: values / working_days(problem) for name, values in series.items()}
        self.summary.setText(" ".join(sentences))
        self.chart.show_load(problem, series)


def _time_for_demand(problem: Problem) -> Floats:
    fastest = [
        min((line.rates[product].time_per_unit for line in problem.lines if product in line.rates), default=0.0)
        for product in range(len(problem.products))
    ]
    uncovered = problem.opening_left - problem.position
    return np.diff(np.array(fastest) @ uncovered, prepend=0)
