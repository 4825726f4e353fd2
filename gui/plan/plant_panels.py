"""The panels that come with their data: tanks, crews, and all that the selected run is tied to."""

from collections.abc import Mapping

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from gui.charts.levels import LevelChart
from gui.charts.time_chart import TimeChart
from gui.frame.shell import Shell
from gui.frame.views import Listing
from gui.widgets.controls import refill
from gui.widgets.labels import headed, row
from gui.widgets.when_seen import WhenSeen
from lotline.plant.links import Link, run_links
from lotline.why.slack import reasons
from solver import Evaluation
from solver.plan import RunKey
from solver.scheduling.timetable import Timetable


class LevelPanel(QWidget):
    def __init__(self, chart: LevelChart, choice: QComboBox, timeline: TimeChart) -> None:
        super().__init__()
        self.chart, self.choice, self._timeline = chart, choice, timeline
        chart.picture_of = self
        timeline.link_to(chart)
        self._table: Timetable | None = None
        self.choice.currentIndexChanged.connect(self._draw)
        self.setLayout(headed(row(self.choice, chart.legend, None, spacing=14), chart))

    def show_plan(self, table: Timetable | None, subjects: Mapping[int, str]) -> None:
        self._table = table if subjects else None
        refill(self.choice, ((name, subject) for subject, name in subjects.items()))
        self._draw()

    def choose(self, subjects: list[int]) -> None:
        """The one that is listed first, unless one of them is shown."""
        places = [place for subject in subjects if (place := self.choice.findData(subject)) >= 0]
        if places and self.choice.currentIndex() not in places:
            self.choice.setCurrentIndex(min(places))

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def _draw(self) -> None:
        if self._table and self.isVisible():
            shown = self._timeline.shown_times
            self.chart.show_subject(self._table, self.choice.currentData())
            for chart in (self._timeline, self.chart):
                chart.show_times(*shown)


class LinksPanel(Listing):
    chosen = Signal(object)

    def __init__(self, window: Shell) -> None:
        super().__init__("The selected run")
        self._window = window
        self._run: tuple[Evaluation, RunKey] | None = None
        self._explained: tuple[Evaluation, RunKey] | None = None
        self._is_busy = False
        self.links: list[Link] = []
        self._listing = WhenSeen(self, lambda: self._show([]))
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.activated.connect(self._choose)

    def show_run(self, evaluation: Evaluation | None, key: RunKey | None) -> None:
        if (run := (evaluation, key) if evaluation and key else None) != self._run or run is None:
            self._run, self._explained = run, None
            self._listing.ask()
            self._explain()

    def showEvent(self, event: QShowEvent) -> None:
        self._explain()

    def _show(self, why: list[Link]) -> None:
        self.links = [*why, *run_links(*self._run)] if self._run else []
        otherwise = "" if self._run else "Select a run, to see why it is there and what it is tied to."
        self.show_rows(("Tie", "What", "Amount", "Detail"), [link[:4] for link in self.links], otherwise)

    def _explain(self) -> None:
        """Trying the moves takes a while on a large plan, so it is done for one run at a time, and only in view."""
        if (run := self._run) is None or run == self._explained or self._is_busy or not self.isVisible():
            return

        def done(why: list[Link]) -> None:
            self._is_busy = False
            if run == self._run:
                self._explained = run
                self._listing.catch_up()
                self._show(why)
            self._explain()

        self._is_busy = True
        self._window.tasks.start("", lambda _: reasons(*run), done)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(self.links[index.row()])
