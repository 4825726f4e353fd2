"""Load against capacity, period by period."""

import numpy as np

from gui.charts.load import LoadChart
from gui.data.scenario_page import ScenarioPage
from gui.widgets.labels import column, label, row
from io_excel.saved.work import Scenario
from lotline import formats
from lotline.days import working_days
from solver import Problem
from solver.problem import Floats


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
