"""The Cover view: what each cover would really have delivered. A click on a point sets it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QStackedWidget

from gui.charts.cover import CoverChart
from gui.charts.legend import Key, Legend
from gui.data.view import DataView
from gui.frame.shell import Shell
from gui.frame.views import Listing, ScenarioView, placeholder
from gui.look import theme
from gui.solve.solving import Solving
from gui.widgets import dialogs
from gui.widgets.controls import push_button
from gui.widgets.labels import card, column, label, row
from gui.workers import Worker
from io_excel.book import InputError
from lotline import formats
from lotline.sales.cover import Point, cover_curve, present_cover, usual_policies
from lotline.sales.replay import Replay, with_cover
from lotline.sales.words import cover_needed, cover_table, in_order, policy_title, replay_method
from solver.sales.expected import expected_service
from solver.sales.words import method_text

_ABOUT = (
    "Lotline plans your past weeks one by one, at several days of cover, and lets their real sales happen.\n"
    "It does the same by a simple rule, to show what planning gains. That takes a few minutes, and can be stopped."
)


class CoverView(ScenarioView):
    def __init__(self, window: Shell, data: DataView, solving: Solving) -> None:
        super().__init__(window)
        self._data, self._solving = data, solving
        self.points: list[Point] = []
        self._replay: Replay | None = None
        self._asked = 0
        self.charts = (
            CoverChart("Service against stock", lambda point: point.days_of_stock),
            CoverChart("Service against changeovers", lambda point: point.changeover_time),
        )
        self.listing, self._empty = Listing("Covers"), placeholder()
        self._changeovers, self._method = label(role="muted"), label(role="muted", wrap=True)
        self._legend = Legend()
        self.expected = label(role="muted", wrap=True)
        self.button = push_button("Replay the history", self.start, primary=True)
        for chart in self.charts:
            chart.chosen.connect(self._choose)
        for signal in (self.listing.table.activated, self.listing.table.clicked):
            signal.connect(lambda index: self._choose(index.row()))
        self.listing.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        titles = label("Days of stock →", "muted"), self._changeovers
        charts = row(*(column(chart, row(None, title)) for chart, title in zip(self.charts, titles, strict=True)))
        top = row(label("↑ Really on time, %", "muted"), None, self._legend)
        picture = column(top, charts, self.listing, self._method, margin=12)
        picture.setStretch(1, 1)
        self._pages = QStackedWidget()
        self._pages.addWidget(card(column(self._empty)))
        self._pages.addWidget(page := card(picture))
        for chart in self.charts:
            chart.picture_of = page
        heading = row(label("What cover do I need?", "heading"), self.expected, self.button, spacing=16)
        heading.setStretch(1, 1)
        self.setLayout(column(heading, self._pages, spacing=8))
        window.add_action("plan", "What cover do I need?", self.start, needs="book")
        self._document.opened.connect(self._forget)
        self._document.changed.connect(self._offer)

    def explain(self) -> None:
        """Where the expected service comes from, or why there is none."""
        if self._has_history:
            self._window.show_view(self)
        else:
            dialogs.tell(self._window, "Expected service", self._expected_text())

    def start(self) -> None:
        if (scenario := self._data.scenario_to_be("replayed")) is None or self._document.solving:
            return
        try:
            replay = self._replay = Replay.of(scenario.book)
        except InputError as error:
            dialogs.tell(self._window, "The history cannot be replayed.", str(error))
            return
        policies, cores = usual_policies(present_cover(scenario.book)), self._solving.options.current().cores
        self.points, self._asked = [], len(policies)

        def job(worker: Worker) -> list[Point]:
            found: list[Point] = []
            for point in cover_curve(
                replay, policies, cores, worker.stop, lambda done: worker.report((done, [*found]))
            ):
                found.append(point)  # noqa: PERF402  (each is reported as it comes)
            return found

        def progressed(progress: tuple[float, list[Point]]) -> None:
            self._window.status.show_progress(progress[0], f"Replaying, {len(progress[1])} of {len(policies)} done")
            self._take(progress[1])

        self._solving.run("Replaying the history", job, self._take, progressed)
        self._window.show_view(self)

    def refresh(self) -> None:
        if (scenario := self._document.current) is None:
            return
        problem, busy = scenario.book.problem, self._document.solving
        self.button.setEnabled(not busy)
        self.expected.setText(self._expected_text())
        self._empty.setText("The points appear here as they are found." if busy and self._replay else _ABOUT)
        self._pages.setCurrentIndex(int(bool(self.points)))
        for chart in self.charts:
            chart.show_points(self.points, present_cover(scenario.book))
        headers, rows = cover_table(problem, self.points)
        self._changeovers.setText(f"{headers[3]} →")
        self.listing.show_rows(headers, rows, "")
        self.listing.setFixedHeight(7 * self.listing.table.verticalHeader().defaultSectionSize() + 6)
        partial = "It was stopped early. " if 0 < len(self.points) < self._asked and not busy else ""
        self._method.setText(
            f"{cover_needed(self.points)} {partial}{replay_method(self._replay)}" if self._replay else ""
        )
        scheme = theme.colours()
        keys = "Lotline, with so many days of cover: click to set it", "A simple rule, with runs for so many days"
        self._legend.set_keys(
            [Key(keys[0], scheme.accent, Qt.PenStyle.SolidLine), Key(keys[1], scheme.muted, Qt.PenStyle.DashLine)]
        )

    @property
    def _has_history(self) -> bool:
        outlook = self._document.current and self._document.current.book.outlook
        return bool(outlook and outlook.history)

    def _expected_text(self) -> str:
        scenario = self._document.current
        if scenario is None or (outlook := scenario.book.outlook) is None:
            return ""
        expected = scenario.evaluation and expected_service(scenario.evaluation, outlook)
        return (
            f"Expected now: {formats.service(expected.on_time)}. {method_text(expected, outlook)}"
            if expected
            else outlook.flaw
        )

    def _offer(self) -> None:
        self._window.offer_view(self, self._has_history)

    def _forget(self) -> None:
        self.points, self._replay = [], None

    def _take(self, found: list[Point]) -> None:
        if len(found) != len(self.points):
            self.points = in_order(found)
            self.refresh()

    def _choose(self, number: int) -> None:
        policy, scenario = self.points[number].policy, self._document.current
        if self._document.solving:
            self._window.say("Wait for the other points, or press Stop.")
        elif policy.is_rule:
            self._window.say("The rule is only there to compare with. Choose one of Lotline's points.")
        elif scenario and policy.days != present_cover(scenario.book):
            self._data.editor.apply(policy_title(policy), with_cover(scenario.tables, policy.days))
            text = f"Days of cover is now {formats.quantity(policy.days)}, for every product that is sold."
            self._window.notices.post("outcome", text, {"Solve": self._solving.start})
