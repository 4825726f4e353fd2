"""Goes through the week of the guide and saves its pictures: `python -m docs.screenshots [SECONDS [FOLDER]]`.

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
from itertools import chain, cycle
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFont, QImage, QPainter
from PySide6.QtWidgets import QApplication, QWidget

import resources
from benchmarks.service.plants import history_table
from gui.application import collect_garbage_on_this_thread
from gui.look import theme
from gui.widgets.date_fields import qt_time
from gui.window import MainWindow
from io_excel import build_book, read_book, write_plan
from io_excel.saved.work import Scenario, Work
from lotline.plant.feeds import feeds
from lotline.runs import RunSpan, run_spans
from solver.best.native.warmup import compile_kernels
from solver.scheduling.clock import to_axis

DAIRY = next(example.path for example in resources.examples() if example.path.stem == "dairy")
POT_ROOM = Path(__file__).parents[1] / "tests/data/week"
WITH_ORDERS = Path(__file__).parents[1] / "benchmarks/workbooks/days/daily-50x13x2.xlsx"
RUSH_PRODUCT, RUSH_DAY, RUSH_CASES = "Ketchup jar", 7, 9000
EXTRA_COLUMNS: dict[str, tuple[float | str, ...]] = {
    "Std cost £/case": (4.1, 4.35, 6.2),
    "Label design": ("Meadow", "Orchard", "Athens"),
}
NOTE = "CIP every 24 running hours: 120 min. An allergen CIP resets the clock."


def march(day: int, hour: int = 0) -> float:
    return to_axis(datetime(2027, 3, day, hour))


class Week:
    def __init__(self, seconds: str, folder: Path) -> None:
        self.window, self._folder = MainWindow(), folder
        self.plan, self.data = self.window.plan_view, self.window.data_view
        self.window.solving.options.time_limit.setEditText(f"{seconds} s")
        self.window.resize(1366, 730)
        self.window.show()
        collect_garbage_on_this_thread(self.window)

    def bottling_hall(self) -> None:
        self.save("start")
        self.open(resources.examples()[0].path)
        self.solve()
        self.plan.timeline.zoom(2)
        spans = [span for span in self.spans() if span.first_period in (4, 5, 6)]
        self.plan.select([max(spans, key=lambda span: span.quantity).key])
        self.save("plan")
        self.plan.panels.setCurrentWidget(self.plan.master)
        self.save("master")
        self.choose("How your plant works", lambda form: self.save("setup", form), accept=False)
        self.choose("Draw the trade-off")
        self.save("trade-off")

    def monday(self) -> None:
        self.open(resources.examples()[1].path)
        self.data.show_page("Changeover map")
        page = self.data.heat_map
        page.map.setCurrentIndex(page.heat.index(page.heat.names.index("Hot chilli jar"), 0))
        self.save("changeovers")
        self.solve()
        self.plan.timeline.show_times(march(1), march(6))
        self.plan.select([next(span.key for span in self.spans() if span.first_period >= 3)])
        self.save("monday")

        def thursday(preview: Any) -> None:
            preview.filter.choose_days(3, 3)
            self.save("paper", preview)

        self.choose("Print", thursday, accept=False)

    def breakdown(self) -> None:
        def stop_the_line(form: Any) -> None:
            form.fields["&From"].setValue(march(4, 6))
            form.fields["&Until"].setValue(march(4, 14))

        self.choose("Freeze", lambda form: next(iter(form.fields.values())).setValue(march(4)))
        self.choose("Add downtime", stop_the_line)
        self.plan.select([])
        self.plan.timeline.show_times(march(2), march(7))
        self.save("breakdown")
        self.choose("Push runs later to fit")
        self.solve()

    def rush_order(self) -> None:
        self.choose("New scenario from this one", lambda dialog: dialog.setTextValue("Rush order"))
        self.window.show_view(self.data)
        self.data.show_page("Demand")
        grid = self.data.grid
        product = [row[0] for row in grid.cells.table.rows].index(RUSH_PRODUCT)
        grid.go_to(product, RUSH_DAY + 1)
        grid.cells.setData(grid.currentIndex(), str(RUSH_CASES))
        self.save("rush-order")
        self.window.show_view(self.plan)
        today = [span.key for span in self.spans() if span.line == 1 and span.first_period <= 3 <= span.last_period]
        self.plan.select(today)
        self.choose("Lock")
        self.solve()
        self.plan.select([span.key for span in self.spans() if span.locked])
        self.plan.panels.setCurrentWidget(self.plan.runs_panel)
        self.save("locks")
        self.window.show_view(self.window.compare)
        self.window.compare.timelines[0].show_times(march(4), march(9))
        self.save("compare")

    def question(self) -> None:
        self.choose("Ask why")
        self.save("why")

    def tuesday(self) -> None:
        def fill(dialog: Any) -> None:
            dialog.moment.setDateTime(qt_time(datetime(2026, 12, 29, 10, 40)))
            dialog.down.button(2).click()
            dialog.stop.start.setDateTime(qt_time(datetime(2026, 12, 29, 8)))
            dialog.stop.end.setDateTime(qt_time(datetime(2026, 12, 29, 14)))
            dialog.confirm.setFocus()
            self.save("update", dialog)

        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(POT_ROOM / "monday", folder, dirs_exist_ok=True)
            self.open(*sorted(Path(folder).iterdir()))
            self.choose("How your plant works", lambda form: None)
            self.solve()
            scenario = self.window.document.current
            assert scenario and scenario.evaluation
            write_plan(plan := Path(folder, "Plan.xlsx"), scenario.book, scenario.evaluation)
            subprocess.run([sys.executable, POT_ROOM / "tuesday.py", plan, folder], check=True)
            self.choose("Update", fill)
        self.window.notices.clear("unread")
        self.save("tuesday")
        self.window.show_view(self.window.keeping)
        self.window.notices.clear("update")
        theme.apply("Dark")
        self.save("keeping")

    def safety(self) -> None:
        def ask(dialog: Any) -> None:
            self.save("what-if", dialog)

        book = read_book(resources.examples()[1].path)
        problem, chance = book.problem, np.random.default_rng(0)
        swings = np.repeat(chance.gamma(12, 1 / 12, (len(problem.products), 20)), 7, axis=1)
        sold = 0.9 * np.tile(problem.demand[:, :7], 20) * swings * chance.gamma(6, 1 / 6, swings.shape)
        history = history_table([each.name for each in problem.products], datetime(2026, 10, 12), sold.round())
        book = build_book({**book.tables, "History": history})
        self.window.document.open(Path("Sauce plant.xlsx"), Work((Scenario.from_book(book),)))
        self.solve()
        self.plan.timeline.show_times(march(1), march(15))
        risks = (each.product for each in self.plan.side.attention.concerns if each.kind == "risk")
        self.plan.select_product(next(risks) or 0)
        self.save("expected")
        self.choose("What if", ask, accept=False)
        self.choose("What cover do I need?")
        self.save("cover")

    def orders(self) -> None:
        def ask(dialog: Any) -> None:
            dialog.product.setCurrentIndex(7)
            dialog.quantity.setValue(6000)
            dialog.wished.setCurrentIndex(2)
            dialog.customer.setText("Harbour Foods")
            self.settle()
            dialog.find_date.click()
            self.save("promise", dialog)

        self.open(WITH_ORDERS)
        self.solve()
        self.window.orders.show_order(None)
        self.window.orders.filters.clear()
        self.save("orders")
        self.choose("Promise a date", ask, accept=False)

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
        self.plan.panels.setCurrentWidget(self.plan.crews)
        self.plan.select([])
        self.save("crews")

    def dairy(self) -> None:
        self.open(DAIRY)
        self.solve()
        assert self.plan.evaluation
        saturday = [key for key in self.plan.evaluation.problem.optional_shifts if key[1].day == 16]
        self.window.shifts.editor.decide(saturday[:2], True)
        self.solve()
        self.plan.colours.setCurrentText("Colours by Allergen")
        self.plan.timeline.show_times(*(to_axis(datetime(2027, 1, day, hour)) for day, hour in ((14, 4), (16, 16))))
        self.plan.panels.setCurrentWidget(self.plan.buying)
        self.save("dairy")
        self.plan.colours.setCurrentIndex(0)
        self.choose("Do we need the extra shifts?")
        self.save("shifts")

    def unread(self) -> None:
        """The dairy, with what a plant's own file has besides."""
        workbook = openpyxl.load_workbook(DAIRY)
        products = workbook["Products"]
        for header, values in EXTRA_COLUMNS.items():
            at = products.max_column + 1
            for row, value in zip(range(1, products.max_row + 1), chain([header], cycle(values)), strict=False):
                products.cell(row, at, value)
        workbook["Demand"].cell(workbook["Demand"].max_row + 2, 1, NOTE)
        stops = workbook.create_sheet("Engineering")
        line = workbook["Lines"]["A2"].value
        for cells in (("Line", "Start", "End"), (line, datetime(2027, 1, 13, 6), datetime(2027, 1, 13, 14))):
            stops.append(cells)
        with tempfile.TemporaryDirectory() as folder:
            workbook.save(path := Path(folder, "Pot room.xlsx"))
            self.open(path)
            self.choose("Unread data", lambda review: self.save("unread", review), accept=False)

    def spans(self) -> list[RunSpan]:
        assert self.plan.evaluation
        return list(run_spans(self.plan.evaluation).values())

    def open(self, *paths: Path) -> None:
        self.window.document.mark_saved()
        self.window.files.open(*paths)
        self.settle()

    def solve(self) -> None:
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
        week = Week(sys.argv[1] if sys.argv[1:] else "30", target)
        sauce_week = week.monday, week.breakdown, week.rush_order, week.question
        others = week.bottling_hall, week.orders, week.make_and_pack, week.dairy, week.unread, week.safety
        for step in (*others, *sauce_week, week.tuesday):
            step()
        week.window.close_now()
