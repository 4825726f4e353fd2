"""The Trade-off view: fewer changeovers or less stock. A click makes a point the plan."""

from PySide6.QtWidgets import QHeaderView, QStackedWidget

from gui.charts.trade_off import TradeOffChart, letter
from gui.data.view import DataView
from gui.frame.shell import Shell
from gui.frame.views import Listing, ScenarioView, placeholder
from gui.solve.solving import Solving
from gui.widgets.controls import push_button
from gui.widgets.labels import card, column, label, row
from gui.workers import Worker
from lotline import formats
from lotline.trade_off import WEIGHTS, Point, cheapest, distinct, takes_time, trade_off
from solver import Plan
from solver.scheduling.locks import Locks

_ONE_PLAN = "No other plan was found. A longer time limit, or fewer locks, may find some."


class TradeOffView(ScenarioView):
    def __init__(self, window: Shell, data: DataView, solving: Solving) -> None:
        super().__init__(window)
        self._data, self._solving = data, solving
        self._found: tuple[Point, ...] = ()
        self.chart, self.listing = TradeOffChart(), Listing("Plans")
        self._across, self._up, self._key = label(role="muted"), label(role="muted"), label(role="muted")
        self._empty = placeholder()
        self.button = push_button("Draw the trade-off", self.start, primary=True)
        self.chart.chosen.connect(self._choose)
        self.listing.table.activated.connect(lambda index: self._choose(index.row()))
        self.listing.table.clicked.connect(lambda index: self._choose(index.row()))
        self.listing.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        picture = column(row(self._up, None, self._key), self.chart, row(None, self._across), self.listing, margin=12)
        picture.setStretch(1, 1)
        self._pages = QStackedWidget()
        self._pages.addWidget(card(column(self._empty)))
        self._pages.addWidget(page := card(picture))
        self.chart.picture_of = page
        heading = label("Fewer changeovers, or less stock?", "heading")
        self.setLayout(column(row(heading, None, self.button), self._pages, spacing=8))
        window.add_action("plan", "Draw the trade-off", self.start, "F8", needs="book")

    def start(self) -> None:
        scenario = self._data.scenario_to_be("solved")
        if scenario is None or self._document.solving:
            return
        options, evaluation = self._solving.options.current(), scenario.evaluation
        self._found = first = (Point.of(evaluation),) if evaluation and evaluation.valid else ()

        def job(worker: Worker) -> tuple[Point, ...]:
            found = list(first)

            def report(share: float) -> None:
                worker.report((share, tuple(found)))

            problem, standby = scenario.book.problem, self._window.standby
            for point in trade_off(problem, options, scenario.plan, worker.stop, report, standby):
                found.append(point)  # noqa: PERF402  (each is reported as it comes)
            return tuple(found)

        def progressed(progress: tuple[float, tuple[Point, ...]]) -> None:
            number = min(int(progress[0] * len(WEIGHTS)) + 1, len(WEIGHTS))
            self._window.status.show_progress(progress[0], f"Solving plan {number} of {len(WEIGHTS)}")
            self._take(progress[1])

        self._solving.run("Drawing the trade-off", job, self._take, progressed)
        self._window.show_view(self)

    def refresh(self) -> None:
        scenario, busy = self._document.current, self._document.solving
        if scenario is None:
            return
        problem, evaluation = scenario.book.problem, scenario.evaluation
        # A point is no choice once the data has changed, or if it would undo a lock.
        locks = Locks.of(problem, scenario.plan)
        fitting = (one for one in self._found if one.evaluation.problem.products is problem.products)
        points = [
            one for one in fitting if locks.kept_by(plan := one.evaluation.plan) and _same_forced(plan, scenario.plan)
        ]
        points = distinct([Point.of(evaluation), *points] if points and evaluation and evaluation.valid else points)
        current = next((at for at, point in enumerate(points) if point.evaluation.plan == scenario.plan), None)
        self.button.setEnabled(not busy)
        self._empty.setText(
            "The plans appear here as they are found."
            if busy
            else f"Lotline solves {len(WEIGHTS)} plans, from long runs to short ones, and draws their changeovers "
            "against their stock.\nThat takes about twice the time limit. You then click the plan that suits you."
        )
        self._pages.setCurrentIndex(int(bool(points)))
        self.chart.show_points(points, current)
        across = f"Changeover {problem.time_unit}" if takes_time(problem) else "Changeovers"
        up, best = f"{'Days' if problem.period_dates else 'Periods'} of stock", cheapest(points)
        self._across.setText(f"{across} →")
        self._up.setText(f"↑ {up}")
        key = "Click a point to make it the plan.    ◯ the plan" + ("    ★ the cheapest" if best else "")
        self._key.setText(_ONE_PLAN if len(points) == 1 and not busy else key)
        headers = ["Plan", across, up, "Late", "Short", "Cost"][: 5 if problem.priced_in_time else 6]
        rows = [
            (
                letter(at) + (", the plan" if at == current else "") + (", the cheapest" if point is best else ""),
                *(round(value, 1) for value in point[1:3]),
                *(
                    round(formats.counted(problem, units), 0 if units >= 100 else 2)
                    for units in (point.late, point.evaluation.total_short)
                ),
                point.evaluation.cost,
            )[: len(headers)]
            for at, point in enumerate(points)
        ]
        self.listing.show_rows(headers, rows, "")
        self.listing.setFixedHeight((len(rows) + 1) * self.listing.table.verticalHeader().defaultSectionSize() + 6)

    def _take(self, found: tuple[Point, ...]) -> None:
        if len(found) != len(self._found):
            self._found = found
            self.refresh()

    def _choose(self, number: int) -> None:
        scenario, chosen = self._document.current, self.chart.points[number].evaluation
        if self._document.solving:
            self._window.say("Wait for the other plans, or press Stop.")
        elif scenario and chosen.plan != scenario.plan:
            self._document.set_plan("Choose from the trade-off", chosen.plan)
            effect = f": {formats.effect(scenario.evaluation, chosen)}" if scenario.evaluation else ""
            self._window.say(f"This is now the plan{effect}.")


def _same_forced(plan: Plan, other: Plan | None) -> bool:
    return other is None or all(
        key in plan.locked_shifts and (key in plan.shifts) == (key in other.shifts) for key in other.locked_shifts
    )
