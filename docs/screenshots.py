"""Goes through the guide's week and saves its pictures: `python -m docs.screenshots [SECONDS [FOLDER [STEP ...]]]`.

SECONDS is the time limit of each solve. With no display, run it under `xvfb-run -s "-screen 0 1600x900x24"`.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFont, QImage, QPainter
from PySide6.QtWidgets import QApplication, QPushButton, QWidget

import resources
from benchmarks.service.plants import history_table
from gui.application import collect_garbage_on_this_thread
from gui.look import theme
from gui.widgets.date_fields import qt_time
from gui.window import MainWindow
from io_excel import build_book, read_book, write_plan
from io_excel.saved.work import Scenario, Work
from lotline.floor.issuing import after_issue
from lotline.plant.feeds import feeds
from lotline.runs import RunSpan, run_spans
from solver.best.native.warmup import compile_kernels
from solver.scheduling.clock import to_axis

POT_ROOM = Path(__file__).parents[1] / "tests/data/week"
STEPS = ("bottling_hall", "new_plant", "make_and_pack", "safety", "monday", "tuesday", "questions")
BAKERY = (
    "Oven 1|Mon-Fri|06:00|14:00\nOven 2|Mon-Sat|06:00|14:00",
    "B100|White tin loaf|900|600|1200\nB110|Wholemeal loaf|800|550|400\n"
    "R200|Soft rolls x6||1500|2000\nR210|Seeded rolls x4||1300|0",
)


def at(month: int, day: int) -> float:
    """In the winter of the pot room's week, or in the March after it."""
    return to_axis(datetime(2026 if month == 12 else 2027, month, day))


class Week:
    def __init__(self, seconds: int, folder: Path, files: Path) -> None:
        self.window, self._seconds, self._folder, self._files = MainWindow(), seconds, folder, files
        self.plan, self.data = self.window.plan_view, self.window.data_view
        self.window.resize(1366, 730)
        self.window.show()
        collect_garbage_on_this_thread(self.window)

    def bottling_hall(self) -> None:
        self.save("start")
        self.open(resources.examples()[0].path)
        self.solve(30)
        start = self.plan.timeline.horizon[0]
        self.plan.timeline.show_times(start, start + 12 * 86_400)
        spans = [span for span in self.spans() if span.first_period in (1, 2, 3)]
        self.plan.select([max(spans, key=lambda span: span.quantity).key])
        self.save("plan")

    def new_plant(self) -> None:
        def fill(dialog: Any) -> None:
            for at, block in enumerate(BAKERY):
                dialog.tabs.setCurrentIndex(at)
                QApplication.clipboard().setText(block.replace("|", "\t"))
                dialog.sheets[at].paste()
            dialog.resize(900, 420)
            self.save("new-plant", dialog)

        self.window.document.mark_saved()
        self.choose("New plant", fill, accept=False)
        QApplication.clipboard().clear()

    def monday(self) -> None:
        def review(dialog: Any) -> None:
            self.save("unread", dialog)
            self.click(dialog, "Dismiss the rest")

        def set_up(form: Any) -> None:
            for field, value in zip(
                (form.clean_every, form.cleaning_time, form.cleaning_cost), (24, 120, 180), strict=True
            ):
                field.setValue(value)
            form.added_cost.setValue(60)
            self.save("setup", form)

        def first_day(preview: Any) -> None:
            preview.filter.choose_days(0, 6)
            self.save("paper", preview)

        shutil.copytree(POT_ROOM / "monday", self._files)
        self.open(*sorted(self._files.iterdir()))
        self.save("data")
        self.choose("How your plant works", set_up)
        self.choose("Unread data", review)
        self.data.show_page("Changeover rules")
        self.save("changeovers")
        self.solve()
        self.plan.select([max((span for span in self.spans() if span.first_period == 2), key=lambda s: s.quantity).key])
        self.save("monday")
        self.choose("Issue to the floor", first_day, accept=False)
        document, evaluation = self.window.document, self.plan.evaluation
        assert document.current and evaluation
        week = [(line.name, at(12, 28), at(1, 4)) for line in evaluation.problem.lines]
        document.issued = after_issue(None, evaluation, week, datetime(2026, 12, 28, 5, 30))
        write_plan(self._files / "Plan.xlsx", document.current.book, evaluation)

    def tuesday(self) -> None:
        def fill(dialog: Any) -> None:
            dialog.moment.setDateTime(qt_time(datetime(2026, 12, 29, 10, 40)))
            dialog.down.button(2).click()
            dialog.stop.start.setDateTime(qt_time(datetime(2026, 12, 29, 8)))
            dialog.stop.end.setDateTime(qt_time(datetime(2026, 12, 29, 14)))
            dialog.confirm.setFocus()
            self.save("update", dialog)

        def second_line(preview: Any) -> None:
            self.click(preview, "Next")
            self.save("notice", preview)

        subprocess.run([sys.executable, POT_ROOM / "tuesday.py", self._files / "Plan.xlsx", self._files], check=True)
        self.choose("Update", fill)
        self.save("tuesday")
        self.choose("Change notice", second_line, accept=False)
        self.window.notices.clear("update")
        self.window.show_view(self.window.keeping)
        theme.apply("Dark")
        self.save("keeping")
        theme.apply("Light")

    def questions(self) -> None:
        def promise(dialog: Any) -> None:
            dialog.product.setCurrentIndex(dialog.product.findText("Greek Strawberry", Qt.MatchFlag.MatchContains))
            dialog.quantity.setValue(3000)
            dialog.wished.setCurrentIndex(2)
            dialog.customer.setText("North depot")
            self.settle()
            dialog.find_date.click()
            self.save("promise", dialog)

        self.window.orders.show_order(None)
        self.window.orders.filters.clear()
        self.save("orders")
        self.choose("Ask why")
        self.save("why")
        self.choose("Promise a date", promise, accept=False)
        self.window.show_view(self.plan)
        self.plan.colours.setCurrentText("Colours by Allergen")
        self.plan.timeline.show_times(at(1, 4), at(1, 7))
        self.plan.panels.setCurrentWidget(self.plan.buying)
        self.save("dairy")
        self.plan.colours.setCurrentIndex(0)
        self.choose("What if", lambda dialog: self.save("what-if", dialog))
        self.window.show_view(self.window.compare)
        self.window.compare.timelines[0].show_times(at(12, 29), at(1, 2))
        self.save("compare")
        assert self.plan.evaluation
        saturday = [key for key in self.plan.evaluation.problem.optional_shifts if key[1].day == 2]
        self.window.shifts.editor.decide(saturday[1:2], True)
        self.solve()
        self.choose("Do we need the extra shifts?")
        self.save("shifts")
        self.window.document.select(0)
        self.window.notices.clear("update")
        self.choose("Draw the trade-off")
        self.save("trade-off")

    def safety(self) -> None:
        book = read_book(resources.examples()[1].path)
        problem, chance = book.problem, np.random.default_rng(0)
        swings = np.repeat(chance.gamma(12, 1 / 12, (len(problem.products), 20)), 7, axis=1)
        sold = 0.9 * np.tile(problem.demand[:, :7], 20) * swings * chance.gamma(6, 1 / 6, swings.shape)
        history = history_table([each.name for each in problem.products], datetime(2026, 10, 12), sold.round())
        book = build_book({**book.tables, "History": history})
        self.window.document.open(Path("Sauce plant.xlsx"), Work((Scenario.from_book(book),)))
        self.solve()
        self.plan.timeline.show_times(at(3, 1), at(3, 15))
        risks = (each.product for each in self.plan.side.attention.concerns if each.kind == "risk")
        self.plan.select_product(next(risks) or 0)
        self.save("expected")
        self.choose("What cover do I need?")
        self.save("cover")

    def make_and_pack(self) -> None:
        self.open(resources.examples()[2].path)
        self.solve()
        assert self.plan.evaluation
        fed = Counter(feed.source[2:] for feed in feeds(self.plan.evaluation) if feed.source.kind == "run")
        mixing = max((span for span in self.spans() if span.last_period < 4), key=lambda span: fed[span.key])
        start = self.plan.timeline.horizon[0]
        self.plan.timeline.show_times(start, start + 5 * 86_400)
        self.plan.select([mixing.key])
        self.plan.panels.setCurrentWidget(self.plan.tanks)
        self.save("stages")

    def spans(self) -> list[RunSpan]:
        assert self.plan.evaluation
        return list(run_spans(self.plan.evaluation).values())

    def open(self, *paths: Path) -> None:
        self.window.document.mark_saved()
        self.window.files.open(*paths)
        self.settle()

    def solve(self, least_seconds: int = 0) -> None:
        self.window.solving.options.time_limit.setEditText(f"{max(self._seconds, least_seconds)} s")
        self.window.solving.start()
        self.settle()

    def choose(self, text: str, fill: Callable[[Any], None] | None = None, accept: bool = True) -> None:
        def work_dialog() -> None:
            dialog: Any = QApplication.activeModalWidget()
            if dialog is None:
                QTimer.singleShot(200, work_dialog)
                return
            if fill:
                fill(dialog)
            dialog.done(accept)

        if fill:
            QTimer.singleShot(200, work_dialog)
        actions = (action for menu in self.window.menus.values() for action in menu.actions())
        next(action for action in actions if action.text().replace("&", "").rstrip("…") == text).trigger()
        self.settle()

    def click(self, dialog: QWidget, text: str) -> None:
        next(button for button in dialog.findChildren(QPushButton) if button.text().replace("&", "") == text).click()

    def settle(self) -> None:
        until = time.monotonic() + 0.3
        while time.monotonic() < until or self.window.tasks.running:
            until = time.monotonic() + 0.3 if self.window.tasks.running else until
            QApplication.processEvents()
            time.sleep(0.01)

    def save(self, name: str, widget: QWidget | None = None) -> None:
        self.settle()
        picture = (widget or self.window).grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
        with QPainter(picture) as painter:
            painter.setPen(theme.colours().edge)
            painter.drawRect(picture.rect().adjusted(0, 0, -1, -1))
        picture.save(str(self._folder / f"{name}.png"))


if __name__ == "__main__":
    target = Path(sys.argv[2]) if sys.argv[2:] else Path(__file__).parent / "images"
    target.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["LOTLINE_HOME"] = home
        compile_kernels()
        application = QApplication([])
        if sys.platform != "win32":
            # The nearest to the letters of Windows.
            QApplication.setFont(QFont("Noto Sans", 9))
        week = Week(int(sys.argv[1]) if sys.argv[1:] else 15, target, Path(home, "Pot room"))
        for step in sys.argv[3:] or STEPS:
            getattr(week, step)()
        week.window.close_now()
